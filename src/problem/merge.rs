//! The one rule by which the wishes of several features become a default.
//!
//! A key that the input gives is kept. Otherwise a value that a feature's data fix is taken, or else
//! the most demanding wish: all modes, the widest extent, the finest spacing, the shortest interval
//! and the latest end. Without any wish, the usual default holds. The footprint of the initial data
//! and the highest l then make the result more demanding where they need that, and never less.
//! An `accuracy` scales the cells, the end and the rows that come of this.

use super::{Input, waves};
use crate::error::Result;
use crate::feature::{Aim, Domain, Feature, Footprint, ModeChoice, Outline, Wish};
use crate::physics::Mode;
use crate::solver::{Grid, ObserverInput, ROUNDING, default_observers, length_scale};
use crate::spacetime::{BackgroundInput, FarEnd, GridDefaults, LAYER_WIDTH, OuterBoundary};

/// In M.
const USUAL_END: f64 = 300.0;
const USUAL_INTERVAL: f64 = 0.5;
/// With an accuracy, the layer begins here unless the data reach further.
const NEAR_LAYER_START: f64 = 12.0;

/// The features of one problem.
pub struct Wishes<'a>(pub Vec<&'a dyn Feature>);

/// The first exact wish, or else the others, joined by `more_demanding`.
fn merge<T>(
    wishes: impl Iterator<Item = Wish<T>>,
    more_demanding: fn(T, T) -> T,
) -> Option<Wish<T>> {
    wishes.reduce(|a, b| match (a, b) {
        (Wish::AtLeast(a), Wish::AtLeast(b)) => Wish::AtLeast(more_demanding(a, b)),
        (exact @ Wish::Exactly(_), _) | (_, exact) => exact,
    })
}

fn value<T>((Wish::AtLeast(value) | Wish::Exactly(value)): Wish<T>) -> T {
    value
}

/// `interval`, halved until it is at most `longest`. Whole steps must fill a row, so with a given
/// `step` it is divided by a factor of their number.
fn divided(interval: f64, longest: f64, step: Option<f64>) -> f64 {
    const MOST_PARTS: u32 = 1 << 20;
    let parts = match step.map(|step| interval / step) {
        Some(steps) if (steps - steps.round()).abs() <= ROUNDING * steps => {
            let mut factors = (1..=MOST_PARTS).map(f64::from).filter(|n| steps.round() % n == 0.0);
            factors.find(|&n| interval / n <= longest || n == steps.round())
        }
        _ => (0..=MOST_PARTS.ilog2()).map(|k| f64::from(1 << k)).find(|n| interval / n <= longest),
    };
    interval / parts.unwrap_or(1.0)
}

pub struct OutputDefaults {
    pub interval: f64,
    pub end: f64,
    pub observers: Vec<ObserverInput>,
}

impl Wishes<'_> {
    pub fn modes(&self, lowest: Mode) -> ModeChoice {
        let wishes = self.0.iter().filter_map(|feature| feature.mode_wish());
        merge(wishes, ModeChoice::union).map_or(ModeChoice::only(lowest), value)
    }

    pub fn excite(&self, mode: Mode, chosen: &[Mode]) -> bool {
        self.0.iter().any(|feature| feature.excites(mode, chosen))
    }

    pub fn slicing(&self) -> BackgroundInput {
        self.0.iter().find_map(|feature| feature.slicing_wish()).unwrap_or_default()
    }

    fn footprint(&self, outline: &Outline, grid: Option<&Grid>) -> Option<Footprint> {
        let footprint = self.0.iter().find_map(|feature| feature.footprint(outline, grid));
        footprint.filter(|data| data.width > 0.0 && data.duration > 0.0)
    }

    pub fn grid(
        &self,
        outline: &Outline,
        outer_boundary: OuterBoundary,
        aim: Option<Aim>,
    ) -> Result<GridDefaults> {
        // A footprint may need a file, which a run that has all its keys must do without.
        let keys = outline.grid_keys;
        let is_open = keys.inner.is_none() || keys.outer.is_none() || keys.cells.is_none();
        let data = is_open.then(|| self.footprint(outline, None)).flatten();
        let has_layer =
            keys.outer_boundary.unwrap_or(outer_boundary) == OuterBoundary::NullInfinity;
        let own_layer = data.and_then(|data| data.own_layer).filter(|_| has_layer);
        let wishes = self.0.iter().map(|feature| feature.grid_wishes(outline));
        let wishes = wishes.collect::<Result<Vec<_>>>()?;
        let width = LAYER_WIDTH * length_scale(outline.slicing.mass);
        let layer_start = |end: FarEnd| end.layer_start.unwrap_or(end.outer - width);
        let far_ends = wishes.iter().filter_map(|wish| wish.far_end).chain(own_layer);
        let inner = merge(wishes.iter().filter_map(|wish| wish.inner), f64::min);
        let for_data = data.into_iter().flat_map(|data| waves::resolutions(data, outline.modes));
        Ok(GridDefaults {
            outer_boundary,
            inner: inner.map(value),
            is_inner_exact: matches!(inner, Some(Wish::Exactly(_))),
            data: data.map(|data| data.span),
            far_end: far_ends.reduce(|a, b| FarEnd {
                outer: a.outer.max(b.outer),
                layer_start: Some(layer_start(a).max(layer_start(b))),
            }),
            resolutions: wishes.iter().filter_map(|wish| wish.resolution).chain(for_data).collect(),
            refinement: aim.map(|aim| aim.effort.cells / aim.coarsening()),
            layer_start: aim
                .filter(|_| has_layer && outline.slicing.slicing.is_stationary())
                .map(|_| NEAR_LAYER_START),
        })
    }

    /// A wished end is moved to a row, whose spacing the input may give.
    pub fn output(&self, outline: &Outline, domain: Domain, input: &Input) -> OutputDefaults {
        let is_open = input.output.interval.is_none() || input.time.end.is_none();
        let data = is_open.then(|| self.footprint(outline, Some(domain.grid))).flatten();
        let wishes: Vec<_> = self.0.iter().map(|feature| feature.output_wishes(domain)).collect();
        let scale = length_scale(domain.background.mass());
        let shortest = wishes.iter().filter_map(|wish| wish.interval).reduce(f64::min);
        let effort = input.aim().map(|aim| aim.effort);
        let interval = input.output.interval.unwrap_or_else(|| {
            let mut wished = shortest.unwrap_or(USUAL_INTERVAL * scale);
            // Given steps and snapshots fit the usual rows, and may not fit wider ones.
            if effort.is_some() && input.time.step.or(input.output.snapshot_interval).is_some() {
                wished = wished
                    .min(scale * domain.background.operator(0.0, domain.grid.outer).killing_t);
            }
            let is_steady = data.is_none() && self.0.iter().any(|it| it.outlasts_ringing());
            let longest = if is_steady { wished } else { waves::longest_interval(data, domain) };
            let first = divided(wished, longest, input.time.step);
            let halvings = effort.map_or(0, |effort| effort.row_halvings);
            divided(first, libm::ldexp(first, -(halvings as i32)), input.time.step)
        });
        let needed = data.map_or(0.0, |data| waves::time_to_leave(data, domain));
        let duration = effort.map_or(1.0, |effort| effort.duration);
        let next_row = |end: f64| (duration * end / interval).ceil().max(1.0) * interval;
        let end = match merge(wishes.iter().filter_map(|wish| wish.end), f64::max) {
            Some(Wish::AtLeast(end)) => next_row(end.max(needed)),
            Some(Wish::Exactly(end)) => (end / interval + 1e-7).floor().max(1.0) * interval,
            None if needed > USUAL_END * scale => next_row(needed),
            None if effort.is_some() => {
                next_row(if needed > 0.0 { needed } else { USUAL_END * scale })
            }
            None => USUAL_END * scale,
        };
        let mut observers = default_observers(domain.background, domain.grid);
        if wishes.iter().any(|wish| wish.avoids_horizon) {
            observers.retain(|&observer| observer != ObserverInput::Horizon);
        }
        OutputDefaults { interval, end, observers }
    }
}
