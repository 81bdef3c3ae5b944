//! Convergence studies on disk: the levels `level-0`, `level-1`, … and when to stop adding them.

mod goal;
mod levels;
mod results;
mod run;

pub use goal::Goal;
pub use levels::{MAX_LEVELS, finest_run, finished_levels};
pub use results::compare;
pub use run::{StudyOutcome, run};
