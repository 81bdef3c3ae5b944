//! Convergence studies: the same problem at spacings that halve, in `level-0`, `level-1`, ….

mod estimate;
mod goal;
mod levels;
mod study;

pub use estimate::{Estimate, Regime};
pub use goal::{Goal, Next};
pub use levels::{
    MOST_LEVELS, check_folder, finest_run, finished_levels, level_directory, refined,
    remove_results,
};
pub use study::{Series, Study, Verdict};
