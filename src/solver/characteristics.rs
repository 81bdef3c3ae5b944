//! Checks of a background over the whole grid and a span of time.

use super::{Grid, length_scale};
use crate::error::{Error, Result};
use crate::geometry::Background;

/// The step of a time-dependent slicing allows for its speeds up to this time, in units of M.
/// It is fixed, so that the step does not depend on `time.end`.
pub const SURVEYED_TIME: f64 = 100.0;
/// The golden ratio's fraction, whose multiples fill an interval most evenly.
pub const GOLDEN: f64 = 0.618_033_988_749_895;
/// Places sampled on a stationary slicing, and on each slice of a time-dependent one.
const PLACES: usize = 1024;
const PLACES_PER_SLICE: usize = 128;
/// Slices are sampled this often in a time M, up to a limit for one survey.
const SLICES_PER_MASS: f64 = 4.0;
const MAX_SLICES: f64 = 512.0;
/// A characteristic slower than this fraction of the light cone's width stands still.
const STANDSTILL: f64 = 1e-12;

/// What the solver must know of the characteristics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CharacteristicSpeeds {
    /// The largest |dx/dt| of light.
    pub fastest_speed: f64,
    /// Whether a characteristic enters the grid at the inner and at the outer edge.
    pub inflow: [bool; 2],
}

impl CharacteristicSpeeds {
    /// Checks the background at sampled places and times. The samples do not depend on the cells.
    pub fn survey(background: &Background, grid: &Grid, from_t: f64, to_t: f64) -> Result<Self> {
        let span = if background.is_stationary() { 0.0 } else { to_t - from_t };
        let slices =
            (span * SLICES_PER_MASS / length_scale(background.mass())).ceil().min(MAX_SLICES);
        let places = if slices > 0.0 { PLACES_PER_SLICE } else { PLACES };
        let mut fastest_speed = 0.0f64;
        let mut inflows = [false; 2];
        for slice in 0..=slices as usize {
            let t = from_t + span * slice as f64 / slices.max(1.0);
            // Steps of the golden ratio make each slice fill the gaps that the others left.
            let stagger = (0.5 + GOLDEN * slice as f64).fract();
            let spacing = (grid.outer - grid.inner) / places as f64;
            let interior = (0..places).map(|place| grid.inner + spacing * (place as f64 + stagger));
            let ends = background.layer_start().into_iter().chain([grid.outer]);
            for x in [grid.inner].into_iter().chain(interior).chain(ends) {
                background.check(t, x)?;
                let operator = background.operator(t, x);
                fastest_speed = fastest_speed.max(operator.speed_out).max(-operator.speed_in);
            }
            inflows = [
                inflow(background, "grid.inner", t, grid.inner, 1.0)?,
                inflow(background, "grid.outer", t, grid.outer, -1.0)?,
            ];
        }
        Ok(Self { fastest_speed, inflow: inflows })
    }
}

/// Whether one characteristic enters at an edge; `inward` is the sign of x into the grid.
fn inflow(background: &Background, key: &str, t: f64, x: f64, inward: f64) -> Result<bool> {
    let entering = |t: f64| {
        let operator = background.operator(t, x);
        let speeds = [operator.speed_in, operator.speed_out];
        let threshold = STANDSTILL * (operator.speed_out - operator.speed_in);
        (speeds.iter().filter(|&&speed| speed * inward > threshold).count(), speeds)
    };
    let ((count, [slow, fast]), (at_first, _)) = (entering(t), entering(0.0));
    let fault = if count == 2 {
        "both characteristics enter the grid".to_string()
    } else if count != at_first {
        format!("the number of entering characteristics has changed from {at_first} to {count}")
    } else {
        return Ok(count == 1);
    };
    let message = format!(
        "at t = {t}, x = {x} {fault} (their speeds are {slow:.3e} and {fast:.3e}); \
         put the edge where either none or one enters at all times"
    );
    Err(Error::key(key, message))
}
