//! The computer that the simulator runs on.

use std::path::PathBuf;
use std::sync::OnceLock;

use pdmlab_simulator::Clock;

/// What the lab may use of the computer. The program that holds the lab fills it in, so the lab itself asks no operating
/// system, and works in a browser too. None of it changes a count.
#[derive(Clone, Copy)]
pub struct Host {
    /// Times the stages.
    pub clock: Clock,
    /// How many threads can run at once; `None` if no thread can be started.
    pub cores: fn() -> Option<usize>,
    /// The bytes of RAM that can be had now, if this many more threads are started.
    pub free_bytes: fn(usize) -> u64,
}

impl Host {
    /// How many points run at once: as asked, or else one for each core.
    pub fn workers(&self, asked: Option<usize>) -> usize {
        (self.cores)().map_or(1, |cores| asked.unwrap_or(cores).max(1))
    }
}

/// A number of bytes, such as `1.50 GiB`.
pub fn bytes_text(bytes: u64) -> String {
    const UNITS: [&str; 6] = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog2() / 10 {
        0 => format!("{bytes} B"),
        power => format!("{:.2} {}", bytes as f64 / (1u64 << (10 * power)) as f64, UNITS[power as usize - 1]),
    }
}

static HOSTED: OnceLock<(String, PathBuf)> = OnceLock::new();

/// For pdmlab in a shared library, where the executable is only its host: printed commands begin with `command`, and a
/// sweep is resumed only while the file `library` is unchanged. The first call decides.
pub fn hosted_as(command: &str, library: PathBuf) {
    HOSTED.get_or_init(|| (command.into(), library));
}

/// The file that holds the running code.
pub fn program_file() -> std::io::Result<PathBuf> {
    HOSTED.get().map_or_else(std::env::current_exe, |(_, library)| Ok(library.clone()))
}

/// What the running program is called.
pub fn program_name() -> String {
    if let Some((command, _)) = HOSTED.get() {
        return command.clone();
    }
    let path = std::env::current_exe().unwrap_or("pdmlab".into());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.trim_end_matches(std::env::consts::EXE_SUFFIX).into()
}
