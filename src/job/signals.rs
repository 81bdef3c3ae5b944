//! Signals that ask for a checkpoint and a clean stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::flag;

use crate::error::{Context, Result};

#[derive(Clone, Default)]
pub struct StopRequest(Arc<AtomicBool>);

impl StopRequest {
    /// From now on SIGUSR1, SIGTERM and SIGINT make this request. A second SIGINT ends the process.
    pub fn on_signals(&self) -> Result<()> {
        let register = || {
            let interrupted = Arc::new(AtomicBool::new(false));
            flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))?;
            flag::register(SIGINT, interrupted)?;
            for signal in [SIGUSR1, SIGTERM, SIGINT] {
                flag::register(signal, Arc::clone(&self.0))?;
            }
            // With a handler, passing `ulimit -f` is an error of the write and not the process's end.
            flag::register(SIGXFSZ, Arc::default()).map(drop)
        };
        register().context("cannot handle signals")
    }

    pub(super) fn is_made(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
