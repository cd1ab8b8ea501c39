//! The computer that the simulator runs on.

/// The RAM that can be had: what is available now, within any limit of the control group.
pub(crate) fn available_bytes() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // A group's own `free_memory` counts its file cache as used.
    let in_group = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(in_group)).filter(|&known| known > 0).unwrap_or(u64::MAX)
}
