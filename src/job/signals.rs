//! Signals that ask for a checkpoint and a clean stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::flag;

use crate::error::{Context, Result};

static STOP_REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on SIGUSR1, SIGTERM and SIGINT stop runs cleanly. A second SIGINT ends the process.
pub fn stop_on_signals() -> Result<()> {
    let register = || {
        let interrupted = Arc::new(AtomicBool::new(false));
        flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))?;
        flag::register(SIGINT, interrupted)?;
        for signal in [SIGUSR1, SIGTERM, SIGINT] {
            flag::register(signal, Arc::clone(&STOP_REQUESTED))?;
        }
        // With a handler, passing `ulimit -f` is an error of the write and not the process's end.
        flag::register(SIGXFSZ, Arc::default()).map(drop)
    };
    register().context("cannot handle signals")
}

pub(super) fn stop_requested() -> bool {
    STOP_REQUESTED.load(Ordering::Relaxed)
}
