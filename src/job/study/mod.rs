//! Convergence studies on disk: the levels `level-0`, `level-1`, … and when to stop adding them.

mod goal;
mod levels;
mod results;

pub use goal::{Goal, Next};
pub use levels::{MAX_LEVELS, check_folder, finest_run, finished_levels, level_directory, refined};
pub use results::{compare, remove_results, write_results};
