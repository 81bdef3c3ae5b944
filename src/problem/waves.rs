//! The spacing, the rows and the end that a problem's waves need.

use std::f64::consts::PI;

use crate::feature::{Domain, Footprint};
use crate::physics::Mode;
use crate::solver::length_scale;
use crate::spacetime::Resolution;

/// With 4 cells in its width a pulse loses 8e-6 of its energy at order 8, and with 8 cells 3e-8.
const CELLS_PER_WIDTH: f64 = 8.0;
/// The usual grid gives the ringing of this l to about 1e-8. Higher l get cells in proportion.
const HIGHEST_USUAL_L: u64 = 16;
/// Rows this far apart, in units of a Gaussian's duration, give its energy to 2e-6.
const ROW_PER_DURATION: f64 = 0.75;
/// The rows resolve this multiple of the ringing's frequency.
const ABOVE_RINGING: f64 = 1.5;
/// In M: the time in which a ringdown fades by 1e-6.
const RINGDOWN: f64 = 150.0;
/// Light from the last stretch before null infinity takes without bound to come in, so data in
/// this share of the layer, or of a compactified grid, are not waited for.
const LAST_STRETCH: f64 = 0.02;

fn highest_l(modes: &[Mode]) -> u32 {
    modes[modes.len() - 1].l
}

/// What the ringing of an l needs, if that is more than the usual grid.
pub fn ringing_resolution(l: u32) -> Option<Resolution> {
    let twelfths = 12 * u64::from(l) / HIGHEST_USUAL_L;
    (twelfths > 12).then_some(Resolution::Twelfths(twelfths))
}

pub fn resolutions(data: Footprint, modes: &[Mode]) -> Vec<Resolution> {
    let for_ringing = ringing_resolution(highest_l(modes));
    for_ringing.into_iter().chain([Resolution::Spacing(data.width / CELLS_PER_WIDTH)]).collect()
}

/// The longest time between rows that resolves the highest frequency.
pub fn longest_interval(data: Option<Footprint>, domain: Domain) -> f64 {
    let Domain { background, grid, modes } = domain;
    let mass = length_scale(background.mass()) * background.operator(0.0, grid.outer).killing_t;
    let light_ring = (f64::from(highest_l(modes)) + 0.5) / (27f64.sqrt() * mass);
    let pulse = data.map_or(0.0, |data| PI / (ROW_PER_DURATION * data.duration));
    PI / libm::hypot(ABOVE_RINGING * light_ring, pulse)
}

/// The time at which the data have met the hole, and its ringing has left through both edges.
pub fn time_to_leave(data: Footprint, Domain { background, grid, .. }: Domain) -> f64 {
    let far_zone = grid.outer - background.layer_start().unwrap_or(grid.inner);
    let farthest = grid.outer - background.null_infinity().map_or(0.0, |_| LAST_STRETCH * far_zone);
    let [first, last] = [data.span.first, data.span.last].map(|x| x.max(grid.inner).min(farthest));
    // The barrier lies near r* = 0, so a wave that meets it has about equal u and v.
    let mut meeting = background.advanced_time(0.0, last);
    let near = background.operator(0.0, first);
    if near.speed_out > -1e-3 * near.speed_in {
        meeting = meeting.max(background.retarded_time(0.0, first));
    }
    let last_edge =
        background.retarded_time(0.0, grid.outer).min(background.advanced_time(0.0, grid.inner));
    (meeting + RINGDOWN * length_scale(background.mass()) - last_edge)
        * background.operator(0.0, grid.outer).killing_t
}
