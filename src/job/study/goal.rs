//! When a study has levels enough.

use serde::{Deserialize, Serialize};

use super::MAX_LEVELS;
use crate::analysis::convergence::{Regime, Verdict};
use crate::analysis::record::epsilon;
use crate::error::{Error, Result};
use crate::solver::Precision;

#[derive(Clone, Copy)]
pub struct Goal {
    pub least_levels: u32,
    tolerance: Option<f64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Next {
    Refine,
    Stop,
    /// The tolerance is out of reach, for this reason.
    GiveUp(String),
}

impl Goal {
    pub fn new(least_levels: u32, tolerance: Option<f64>, precision: Precision) -> Result<Self> {
        let least = 10.0 * epsilon(precision);
        match tolerance {
            Some(tolerance) if !(least..1.0).contains(&tolerance) => Err(Error::input(format!(
                "--tolerance {tolerance:e} must lie between {least:.0e}, the round-off of this \
                 scheme.precision, and 1"
            ))),
            _ => Ok(Self { least_levels, tolerance }),
        }
    }

    /// What follows the `latest` level, given the verdicts on the `earlier` ones.
    pub fn next(self, earlier: &[Verdict], latest: Verdict) -> Next {
        let Some(tolerance) = self.tolerance else { return Next::Stop };
        // Outside the convergent regime only the difference itself can be trusted.
        let is_guess = latest.regime == Regime::NotConvergent;
        let error = if is_guess { latest.error.max(latest.difference) } else { latest.error };
        let sampling = latest.sampling_error.unwrap_or(0.0);
        let error = error + sampling;
        if error <= tolerance {
            return Next::Stop;
        }
        let levels = self.least_levels + earlier.len() as u32;
        let stalled = |[first, ..]: &[Verdict; 3]| latest.difference > 0.25 * first.difference;
        let obstacle = if sampling >= tolerance {
            "no grid lowers the part that comes from the sampling of the data"
        } else if latest.regime == Regime::RoundOff {
            "it has hit round-off"
        } else if earlier.last_chunk().is_some_and(stalled) {
            "the last three levels have hardly lowered it"
        } else if levels == MAX_LEVELS {
            "no more levels are allowed"
        } else {
            return Next::Refine;
        };
        Next::GiveUp(format!(
            "the tolerance {tolerance:e} is not met: the error is {error:.1e} after {levels} levels, \
             and {obstacle}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_does_not_meet_a_tolerance_and_a_stalled_study_ends() {
        let goal = Goal::new(3, Some(1e-6), Precision::Double).unwrap();
        let guess = Verdict {
            order: Some(0.2),
            error: 1e-7,
            regime: Regime::NotConvergent,
            difference: 1e-5,
            sampling_error: Some(0.0),
        };
        assert_eq!(goal.next(&[], Verdict { regime: Regime::Convergent, ..guess }), Next::Stop);
        assert_eq!(goal.next(&[guess; 2], guess), Next::Refine);
        assert!(matches!(goal.next(&[guess; 3], guess), Next::GiveUp(_)));
    }
}
