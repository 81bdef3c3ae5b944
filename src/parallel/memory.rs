//! How much memory this process may have.

use std::fs::read_to_string;
use std::path::Path;

use crate::error::{Error, Result};
use crate::input::byte_count;

/// Refuses a problem that needs more memory than this process may have.
pub fn check_memory(key: &str, bytes: u64) -> Result<()> {
    check_node_memory(key, bytes, 1)
}

/// The same where each of some `ranks` on this node needs as much. They share the node's memory and
/// its control group, but `ulimit` is for each process.
pub fn check_node_memory(key: &str, bytes: u64, ranks: usize) -> Result<()> {
    let together = bytes.saturating_mul(ranks as u64);
    let bounds = [
        (physical_memory(), together, "this machine has"),
        (control_group_limit(), together, "the job's control group allows"),
        (address_space_limit(), bytes, "ulimit allows"),
    ];
    let passed = bounds.into_iter().filter_map(|(available, needed, source)| {
        Some((available.filter(|&available| needed > available)?, needed, source))
    });
    match passed.min() {
        Some((available, needed, source)) => Err(Error::key(
            key,
            format!(
                "the problem needs {} of memory, and {source} {}; use fewer cells or modes, or more nodes",
                byte_count(needed),
                byte_count(available),
            ),
        )),
        None => Ok(()),
    }
}

fn physical_memory() -> Option<u64> {
    // SAFETY: sysconf only reads constants of the system.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
}

/// The tightest limit of this process's Linux control groups (version 1 or 2) and their parents.
fn control_group_limit() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group| read_to_string(Path::new(root).join(group).join(file)).ok();
        Path::new(group).ancestors().filter_map(|group| limit(group)?.trim().parse().ok()).min()
    });
    limits.min()
}

/// The lower of the soft limits `ulimit -v` and `ulimit -d`.
fn address_space_limit() -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let soft = |line: &str| {
        let values =
            line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        values.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(soft).min()
}
