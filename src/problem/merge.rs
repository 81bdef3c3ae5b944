//! The one rule by which the wishes of several features become a default.
//!
//! A key that the input gives is kept. Otherwise a value that a feature's data fix is taken, or else
//! the most demanding wish: all modes, the widest extent, the finest spacing, the shortest interval
//! and the latest end. Without any wish, the usual default holds.

use crate::error::Result;
use crate::feature::{Domain, Feature, ModeChoice, Outline, Wish};
use crate::physics::Mode;
use crate::solver::{ObserverInput, default_observers, length_scale};
use crate::spacetime::{BackgroundInput, FarEnd, GridDefaults, LAYER_WIDTH, OuterBoundary};

/// In M.
const USUAL_END: f64 = 300.0;
const USUAL_INTERVAL: f64 = 0.5;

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

    pub fn grid(&self, outline: &Outline, outer_boundary: OuterBoundary) -> Result<GridDefaults> {
        let wishes = self.0.iter().map(|feature| feature.grid_wishes(outline));
        let wishes = wishes.collect::<Result<Vec<_>>>()?;
        let width = LAYER_WIDTH * length_scale(outline.slicing.mass);
        let layer_start = |end: FarEnd| end.layer_start.unwrap_or(end.outer - width);
        let far_ends = wishes.iter().filter_map(|wish| wish.far_end);
        Ok(GridDefaults {
            outer_boundary,
            inner: merge(wishes.iter().filter_map(|wish| wish.inner), f64::min).map(value),
            far_end: far_ends.reduce(|a, b| FarEnd {
                outer: a.outer.max(b.outer),
                layer_start: Some(layer_start(a).max(layer_start(b))),
            }),
            resolutions: wishes.iter().filter_map(|wish| wish.resolution).collect(),
        })
    }

    /// A wished end is moved to a row, whose spacing may be `given_interval`.
    pub fn output(&self, domain: Domain, given_interval: Option<f64>) -> OutputDefaults {
        let wishes: Vec<_> = self.0.iter().map(|feature| feature.output_wishes(domain)).collect();
        let scale = length_scale(domain.background.mass());
        let shortest = wishes.iter().filter_map(|wish| wish.interval).reduce(f64::min);
        let interval = given_interval.or(shortest).unwrap_or(USUAL_INTERVAL * scale);
        let end = match merge(wishes.iter().filter_map(|wish| wish.end), f64::max) {
            Some(Wish::AtLeast(end)) => (end / interval).ceil().max(1.0) * interval,
            Some(Wish::Exactly(end)) => (end / interval + 1e-7).floor().max(1.0) * interval,
            None => USUAL_END * scale,
        };
        let mut observers = default_observers(domain.background, domain.grid);
        if wishes.iter().any(|wish| wish.avoids_horizon) {
            observers.retain(|&observer| observer != ObserverInput::Horizon);
        }
        OutputDefaults { interval, end, observers }
    }
}
