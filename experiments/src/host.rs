//! The clock, cores and RAM of this computer, as its operating system tells them.

use std::num::NonZero;
use std::path::Path;

use pdmlab_lab::host::Host;
use pdmlab_simulator::system_clock;

pub(crate) const SYSTEM: Host = Host { clock: system_clock, cores, free_bytes };

/// The address space that a thread reserves without using it: its stack, and the allocator's arena while it is aligned.
const THREAD_RESERVE: u64 = 136 << 20;

/// The first number after `key` at the start of a line. `unlimited` and `max` are none.
fn figure(path: &Path, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What `ulimit -v` and `ulimit -d` leave, as Linux tells it under `root`.
fn left_by_limits(root: &Path, threads: usize) -> Option<u64> {
    let left = |(limit, used, reserve): (&str, &str, u64)| {
        let used = figure(&root.join("proc/self/status"), used)? << 10;
        Some(figure(&root.join("proc/self/limits"), limit)?.saturating_sub(used + reserve * threads as u64))
    };
    [("Max address space", "VmSize:", THREAD_RESERVE), ("Max data size", "VmData:", 4 << 20)]
        .into_iter()
        .filter_map(left)
        .min()
}

/// What the process's control group and each group around it leave. A file cache can be given up, so it is not counted.
fn left_by_groups(root: &Path) -> Option<u64> {
    let memberships = std::fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let left = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, used) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max", "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ")
            }
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(mount).join(group));
        let used = |folder: &Path| figure(&folder.join("memory.stat"), used).unwrap_or(0);
        folders.filter_map(|folder| Some(figure(&folder.join(limit), "")?.saturating_sub(used(&folder)))).min()
    };
    memberships.lines().filter_map(left).min()
}

#[cfg(target_os = "linux")]
fn left_by_system() -> Option<u64> {
    figure(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10)
}

#[cfg(not(target_os = "linux"))]
fn left_by_system() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.available_memory()).filter(|&known| known > 0)
}

/// The RAM that can be had now, with `threads` more threads, within the limits of the process and its control groups.
fn free_bytes(threads: usize) -> u64 {
    let root = Path::new("/");
    [left_by_system(), left_by_limits(root, threads), left_by_groups(root)]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

fn cores() -> Option<usize> {
    let has_threads = cfg!(not(target_family = "wasm"));
    has_threads.then(|| std::thread::available_parallelism().map_or(1, NonZero::get))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root_with(files: &[(&str, &str)]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(path), text).unwrap();
        }
        root
    }

    #[test]
    fn the_tightest_of_nested_groups_counts() {
        let second_version = root_with(&[
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000\nfile 3000\nanon_thp 7\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
        ]);
        assert_eq!(left_by_groups(second_version.path()), Some(4000));
        let first_version = root_with(&[
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "5000\n"),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.stat", "rss 1\ntotal_rss 2000\n"),
        ]);
        assert_eq!(left_by_groups(first_version.path()), Some(3000));
        assert_eq!(left_by_groups(root_with(&[]).path()), None);
    }

    #[test]
    fn a_limit_on_the_address_space_counts() {
        let root = root_with(&[
            (
                "proc/self/limits",
                "Max data size  unlimited  unlimited  bytes\nMax address space  1073741824  unlimited  bytes\n",
            ),
            ("proc/self/status", "VmSize:\t 1024 kB\nVmData:\t 10 kB\n"),
        ]);
        assert_eq!(left_by_limits(root.path(), 2), Some((1023 << 20) - 2 * THREAD_RESERVE));
    }
}
