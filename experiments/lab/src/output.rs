//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use tempfile::TempPath;

/// The hidden files that are being written.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the hidden files and ends the process, which runs no destructor. No other can be made in between.
pub fn abandon_and_exit(status: i32) -> ! {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status)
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

/// Writes beside its path, and takes that name in [`AtomicFile::commit`]. Dropped before, it leaves nothing.
///
/// `-` is standard output, and a device or pipe is written directly.
pub struct AtomicFile {
    writer: BufWriter<Box<dyn Write>>,
    path: PathBuf,
    temporary: Option<(TempPath, File)>,
}

impl AtomicFile {
    /// Fails at once if the path cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let direct = |target| Self { writer: BufWriter::new(target), path: path.into(), temporary: None };
        let existing = fs::metadata(path).ok();
        if is_stdout(path) {
            return Ok(direct(Box::new(io::stdout())));
        } else if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(direct(Box::new(File::options().write(true).open(path)?)));
        }
        // Through a symbolic link, the file is replaced and the link stays.
        let path = resolved(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::metadata(folder)?;
        let (mut builder, mut unfinished) = (tempfile::Builder::new(), unfinished());
        let (file, temporary) = builder.prefix(".pdmlab-").make_in(folder, |path| File::create_new(path))?.into_parts();
        unfinished.retain(|path| path.exists());
        unfinished.push(temporary.to_path_buf());
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(Box::new(file.try_clone()?)), path, temporary: Some((temporary, file)) })
    }

    /// Puts it in place.
    pub fn commit(mut self) -> Result<()> {
        let finish = || {
            self.writer.flush()?;
            let Some((temporary, file)) = self.temporary else { return Ok(()) };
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
