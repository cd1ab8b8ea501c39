//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use flate2::write::GzEncoder;
use tempfile::TempPath;

const PREFIX: &str = ".pdmlab-";
const RANDOM_LETTERS: usize = 6;
/// How often a lock is tried before it is taken to be the caller's own.
const PATIENCE: usize = 100_000;

/// The hidden files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes the hidden files, for a process that is about to end without running destructors. No other can be made while the
/// result is held.
pub fn abandon() -> impl Sized {
    // The thread that has run out of RAM may hold the list itself.
    let paths = (0..PATIENCE).find_map(|_| UNFINISHED.try_lock().inspect_err(|_| std::thread::yield_now()).ok());
    paths.iter().flat_map(|paths| paths.iter()).for_each(|path| drop(fs::remove_file(path)));
    paths
}

/// Removes the hidden files that killed processes have left in a folder. A living one holds a lock on its own.
fn remove_leftovers(folder: &Path) {
    let is_hidden = |name: &str| {
        name.strip_prefix(PREFIX)
            .is_some_and(|rest| rest.len() == RANDOM_LETTERS && rest.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let hidden = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_hidden));
    for path in hidden.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())).map(|entry| entry.path()) {
        // It is removed while this lock is held.
        if let Some(_locked) = File::open(&path).ok().filter(|file| file.try_lock().is_ok()) {
            let _ = fs::remove_file(path);
        }
    }
}

/// A new file with a lock on it, where the file system has locks.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    // Before the lock, another process may have taken it for a leftover. This error asks for another name.
    if file.lock().is_ok() && !path.exists() { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
}

/// The name of an output without the ending that has it packed.
pub fn unpacked(path: &Path) -> PathBuf {
    let is_packed = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
    if is_packed { path.with_extension("") } else { path.into() }
}

/// Whether an output's path stands for standard output.
pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// The file that an output of this path would replace or create.
pub fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Creates a folder for outputs, unless it exists.
pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

enum Target {
    Plain(Box<dyn Write>),
    Packed(Box<GzEncoder<File>>),
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(out) => out.write(bytes),
            Self::Packed(out) => out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(out) => out.flush(),
            Self::Packed(out) => out.flush(),
        }
    }
}

/// Writes beside its path, and takes that name in [`AtomicFile::commit`]. Dropped before, it leaves nothing.
///
/// `-` is standard output, and a device or pipe is written directly. A file whose name ends in `.gz` is packed.
pub struct AtomicFile {
    writer: BufWriter<Target>,
    path: PathBuf,
    temporary: Option<(TempPath, File)>,
}

impl AtomicFile {
    /// Fails at once if the path cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let direct =
            |target| Self { writer: BufWriter::new(Target::Plain(target)), path: path.into(), temporary: None };
        let existing = fs::metadata(path).ok();
        if is_stdout(path) {
            return Ok(direct(Box::new(io::stdout())));
        } else if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(direct(Box::new(File::options().write(true).open(path)?)));
        }
        let is_packed = unpacked(path) != path;
        // Through a symbolic link, the file is replaced and the link stays.
        let path = resolved(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::metadata(folder)?;
        remove_leftovers(folder);
        let (mut builder, mut unfinished) =
            (tempfile::Builder::new(), UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
        let (file, temporary) =
            builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS).make_in(folder, create_locked)?.into_parts();
        unfinished.retain(|path| path.exists());
        unfinished.push(temporary.to_path_buf());
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        let target = match is_packed {
            true => Target::Packed(Box::new(GzEncoder::new(file.try_clone()?, flate2::Compression::default()))),
            false => Target::Plain(Box::new(file.try_clone()?)),
        };
        Ok(Self { writer: BufWriter::new(target), path, temporary: Some((temporary, file)) })
    }

    /// Puts it in place.
    pub fn commit(mut self) -> Result<()> {
        let finish = || {
            self.writer.flush()?;
            let Some((temporary, file)) = self.temporary else { return Ok(()) };
            if let Target::Packed(packer) = self.writer.get_mut() {
                packer.try_finish()?;
            }
            file.sync_all()?;
            temporary.persist(&self.path).map_err(io::Error::from)
        };
        finish().with_context(|| format!("cannot write {}", self.path.display()))
    }

    fn name_in(&self, cause: io::Error) -> io::Error {
        io::Error::new(cause.kind(), format!("cannot write {}: {cause}", self.path.display()))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|cause| self.name_in(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|cause| self.name_in(cause))
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref())?;
    file.commit()
}

/// A line on standard error. If nobody reads that any more, the run goes on.
pub fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
