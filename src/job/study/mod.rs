//! Convergence studies on disk: the levels `level-0`, `level-1`, … and when to stop adding them.

mod goal;
pub mod levels;

pub use goal::{Goal, Next};
pub use levels::{
    MAX_LEVELS, check_folder, finest_run, finished_levels, level_directory, refined, remove_results,
};
