//! The clock that times stages and phases. No count depends on it.

use std::time::Duration;

/// Tells the time since any fixed moment.
pub type Clock = fn() -> Duration;

/// The clock of the operating system. Bare WebAssembly has none, so there it stands still.
pub fn system_clock() -> Duration {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Duration::ZERO;
    }
    START.get_or_init(std::time::Instant::now).elapsed()
}
