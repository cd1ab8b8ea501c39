//! How the command ends when it is interrupted, or runs out of RAM: at once, and without leaving part of a file.

use pdmlab_lab::output::{abandon, tell};

/// The exit status after Ctrl-C, as shells report it.
#[cfg(not(target_family = "wasm"))]
const INTERRUPTED: i32 = 130;

fn without_ram(stage: &'static str, is_open: bool) -> ! {
    let advice = match stage {
        "verify" => "the checker holds the whole input, so leave out --verify",
        "draw" => "leave out --draw",
        _ => "take an external algorithm with --backend file and a smaller -M",
    };
    let _abandoned = abandon();
    let (when, remedy) = (if is_open { "in" } else { "after" }, "or allow the process more memory");
    match stage {
        "" => tell(format_args!("error: out of RAM; {advice}, {remedy}")),
        _ => tell(format_args!("error: out of RAM {when} the stage `{stage}`; {advice}, {remedy}")),
    }
    std::process::exit(1)
}

/// Whether the process was started to outlive this signal, as by `nohup`. Only Linux tells that without unsafe code.
#[cfg(unix)]
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

#[cfg(unix)]
fn handle_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    let unless_ignored = [SIGHUP, SIGQUIT].into_iter().filter(|&signal| is_ignored(signal) == Some(false));
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(unless_ignored))?;
    // Past a limit on the size of files, the write fails too, and that is an error like any other.
    let wait = move || {
        signals.forever().find(|&signal| signal != SIGXFSZ).into_iter().for_each(|signal| {
            let _abandoned = abandon();
            if signal != SIGINT {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
            std::process::exit(INTERRUPTED)
        });
    };
    std::thread::Builder::new().stack_size(1 << 17).spawn(wait).map(drop)
}

#[cfg(windows)]
fn handle_signals() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        let _abandoned = abandon();
        std::process::exit(INTERRUPTED)
    })
}

pub(super) fn prepare() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        pdmlab_simulator::exhaustion::end_with(without_ram);
        // Without a handler, a partial file stays until the next write to its folder.
        #[cfg(any(unix, windows))]
        let _ = handle_signals();
    });
}
