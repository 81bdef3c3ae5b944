//! The zone in which an evolved gauge fades to Regge and Wheeler's, so that the grid can go on.
//!
//! There the equations ∂t g = R become ∂t g = w R − σ (1 − w) g, where w falls smoothly from 1 to 0.
//! Gauge waves slow down and die out, and none of them meets an edge.

use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::{plain, switch_on};
use crate::solver::Grid;

const KEY: &str = "gauge.outer";
/// The zone's share of the grid that lies beyond its start. Slices that reach null infinity by
/// themselves keep the gauge on the same share of theirs.
const SHARE: f64 = 0.8;
const FEWEST_CELLS: f64 = 20.0;
/// σ, in units of the fastest speed over the zone's width. A wave has lost a factor of about 1e5
/// where w = 0.1, before the slowing has made it too short for the grid.
const DAMPING: f64 = 30.0;

#[derive(Clone, Copy)]
pub struct Fade {
    pub start: f64,
    pub end: f64,
    /// σ.
    damping: f64,
}

/// w and σ (1 − w) at one place.
#[derive(Clone, Copy)]
pub struct Fading {
    pub weight: f64,
    pub decay: f64,
}

impl Fading {
    pub const NONE: Self = Self { weight: 1.0, decay: 0.0 };
}

impl Fade {
    /// The zone, still without damping, for a value of `gauge.outer`. There is none if the gauge
    /// holds up to an absorbing edge.
    pub fn locate(
        given: Option<f64>,
        background: &Background,
        grid: &Grid,
    ) -> Result<Option<Self>> {
        let Grid { inner, outer, cells } = *grid;
        let usual = match (background.layer_start(), background.null_infinity()) {
            (Some(start), _) => start,
            (None, Some(_)) => inner + SHARE * (outer - inner),
            (None, None) => outer,
        };
        let start = given.unwrap_or(usual);
        let (last, name) =
            background.layer_start().map_or((outer, "grid.outer"), |x| (x, "grid.layer_start"));
        if !(inner < start && start <= last) {
            let message = format!(
                "{start} must lie above grid.inner = {inner}, and at most at {name} = {last}"
            );
            return Err(Error::key(KEY, message));
        }
        if start == outer && background.null_infinity().is_none() {
            return Ok(None);
        }
        let width = SHARE * (outer - start);
        let found = (width / (outer - inner) * cells as f64).round();
        if found < FEWEST_CELLS {
            let message = format!(
                "beyond x = {} the gauge has {found} cells in which to fade, and it needs \
                 {FEWEST_CELLS}; lower this key, or raise grid.cells",
                plain(start)
            );
            return Err(Error::key(KEY, message));
        }
        Ok(Some(Self { start, end: start + width, damping: 0.0 }))
    }

    /// With the damping that suits gauge waves of up to this speed.
    pub fn damped_for(self, speed: f64) -> Self {
        Self { damping: DAMPING * speed / (self.end - self.start), ..self }
    }

    pub fn at(&self, x: f64) -> Fading {
        let faded = match (x - self.start) / (self.end - self.start) {
            ..=0.0 => 0.0,
            1.0.. => 1.0,
            depth => switch_on::error_function(depth),
        };
        Fading { weight: 1.0 - faded, decay: self.damping * faded }
    }
}
