//! What this process has used so far.

/// The time that all its threads have spent on processors.
pub fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes to `time` and nothing else.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// The most bytes that it has had in memory, on Linux; elsewhere 0.
pub fn peak_memory() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    1024 * line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok()).unwrap_or(0)
}

/// What a rank's own calls of MPI have cost. Those of HDF5 are not counted.
#[derive(Clone, Copy, Default)]
pub struct MessageCost {
    /// On processors. MPI spins while it waits, so this is mostly the time that other ranks took.
    pub seconds: f64,
    pub bytes_sent: u64,
}
