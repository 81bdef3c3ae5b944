//! When a path must begin, so that the switch-on and its junk are over before its waves come.

use super::SampledWorldline;
use crate::feature::Domain;
use crate::physics::particle::{ARRIVING, Event, schwarzschild_time, trace_back};

/// In M of advanced time: the approach that a path is given if its own is less than half as long.
/// A radial infall that takes 240 M has its energy right to 2e-4. The field of a fast particle forms
/// slowly: at E = 1.5, 340 M left an error of 1e-3. So above E = 1 the approach grows as E².
const APPROACH: f64 = 400.0;
/// A wide encounter is slow. Its approach takes this many times r/speed at periastron.
const PASSAGES: f64 = 20.0;
/// In M, and in periastra: a fast particle keeps up with light, and would begin ever further out.
const FARTHEST: f64 = 4000.0;
const FARTHEST_IN_PERIASTRA: f64 = 100.0;
/// A table with no more than this share of its time before 0 keeps its clock.
const SPARE_SHARE: f64 = 0.05;
/// A traced path stays this many cells from the outer edge, and within this share of its radius.
/// The default grids leave more room than that.
const EDGE_CELLS: f64 = 25.0;
const EDGE_SHARE: f64 = 0.55;

/// Whether an event was only traced back, and the grid has no room for it.
pub fn is_beyond_grid(Domain { background, grid, .. }: Domain, event: &Event) -> bool {
    let is_near_edge = |x: f64| {
        grid.outer - x < EDGE_CELLS * grid.spacing::<f64>()
            || event.r * background.operator(0.0, grid.outer).inverse_radius > EDGE_SHARE
    };
    event.parameter == ARRIVING
        && background.locate(0.0, event.r, grid.inner, grid.outer).is_none_or(is_near_edge)
}

/// The default of `time_shift`. It gives the path this many times the usual `approach`, and
/// without that it only brings negative times into the run.
pub fn usual_shift(path: &SampledWorldline, mass: f64, approach: Option<f64>) -> f64 {
    let first = path.events[0];
    let earliest = path.climax(mass).zip(approach).map_or(first, |(climax, factor)| {
        let passage = climax.r * climax.r * climax.energy / climax.angular_momentum.abs();
        let wanted = if climax.r > 2.0 * mass { PASSAGES * passage } else { 0.0 };
        let wanted = factor * wanted.max(APPROACH * mass * (first.energy * first.energy).max(1.0));
        let farthest = (FARTHEST * mass).max(FARTHEST_IN_PERIASTRA * climax.r);
        let approach = |event: &Event| climax.advanced_time - event.advanced_time;
        if approach(&first) >= 0.5 * wanted {
            return first;
        }
        trace_back(mass, first, |event| approach(event) >= wanted || event.r >= farthest)
    });
    let duration = path.last().advanced_time - first.advanced_time;
    let shift = (-schwarzschild_time(mass, &earliest) / mass).ceil() * mass;
    if earliest.advanced_time < first.advanced_time {
        // A shift of 0 would leave the path as it is.
        if shift == 0.0 { mass } else { shift }
    } else if -first.parameter > SPARE_SHARE * duration {
        (-first.parameter / mass).ceil() * mass
    } else {
        0.0
    }
}
