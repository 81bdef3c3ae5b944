//! The accuracy that a run aims at, from which its first choices follow.

use serde::{Deserialize, Serialize};

/// The error that the usual grids leave at order 8, with a margin.
const USUAL_ERROR: f64 = 2e-9;
/// A first grid of low order has at most this many times the usual cells. Its check tells the rest.
const MOST_REFINEMENT: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Aim {
    pub accuracy: f64,
    /// The lower of the scheme's orders in space and in time.
    pub order: u32,
    pub effort: Effort,
}

/// What the checks of earlier attempts have added to the first choices.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    /// Factors on the cells, on the end, and on how far out a particle or a pair's layer starts.
    pub cells: f64,
    pub duration: f64,
    pub approach: f64,
    /// How often the time between rows is halved.
    pub row_halvings: u32,
    pub highest_l: Option<u32>,
    pub earlier_attempts: u32,
    /// For each cause of error: its size when more was last spent on it, and how often that failed.
    pub history: [(Option<f64>, u32); 6],
    /// Whether the search has ended, so that no later check replaces the run.
    pub is_final: bool,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            cells: 1.0,
            duration: 1.0,
            approach: 1.0,
            row_halvings: 0,
            highest_l: None,
            earlier_attempts: 0,
            history: Default::default(),
            is_final: false,
        }
    }
}

impl Aim {
    /// The first grid's spacing, in units of the one that the features wish for. A scheme of order p
    /// is taken to err by (N₁/N)^p on N cells, with one N₁ for all orders.
    pub fn coarsening(self) -> f64 {
        let factor =
            libm::pow(self.accuracy, 1.0 / f64::from(self.order)) / libm::pow(USUAL_ERROR, 0.125);
        factor.max(MOST_REFINEMENT.recip())
    }

    /// (`reference`/accuracy)^`power`: how a size that suits one accuracy grows for this one.
    pub fn growth(self, reference: f64, power: f64) -> f64 {
        libm::pow(reference / self.accuracy, power)
    }
}
