//! The grid and the end that suit an added potential.

use super::{PotentialPeak, Relief, UserPotential};
use crate::error::Result;
use crate::feature::{Domain, Feature, GridWishes, Outline, OutputWishes, Wish};
use crate::geometry::{Background, BuiltIn, Slicing};
use crate::physics::Mode;
use crate::solver::length_scale;
use crate::spacetime::{FarEnd, LAYER_START, LAYER_WIDTH, Resolution, STATIC_INNER_EDGE};

/// As a rule, and at least, however modest the accuracy.
const CELLS_PER_WIDTH: [f64; 2] = [8.0, 3.5];
/// In M: below this r*, slices that enter the horizon squeeze a peak too much to be refined for it.
const SQUEEZED: f64 = -6.0;
/// In M: a peak this far from the barrier makes separate echoes.
const ECHOING: f64 = 12.0;
/// In M: the usual end. It is put off by the time of two echoes and of the way out.
const USUAL_END: f64 = 300.0;
const CROSSINGS: f64 = 5.0;

impl UserPotential {
    /// The l for which it is examined: the lowest, and the highest if it depends on l.
    pub(super) fn degrees(&self, modes: &[Mode]) -> Vec<u32> {
        let [lowest, highest] = [modes[0].l, modes[modes.len() - 1].l];
        if self.term.depends_on_l() && lowest < highest {
            vec![lowest, highest]
        } else {
            vec![lowest]
        }
    }

    /// Its largest size in the equation in r*.
    pub fn height(&self, modes: &[Mode]) -> f64 {
        self.relief(modes).height
    }

    /// It is found once, since a problem has one list of modes.
    pub(super) fn relief(&self, modes: &[Mode]) -> &Relief {
        self.relief.get_or_init(|| self.term.relief(&self.degrees(modes)))
    }
}

impl Feature for UserPotential {
    fn excites(&self, _: Mode, _: &[Mode]) -> bool {
        false
    }

    /// The grid holds each peak before its layer, and resolves it.
    fn grid_wishes(&self, outline: &Outline) -> Result<GridWishes> {
        let (peaks, slicing) = (&self.relief(outline.modes).peaks, outline.slicing);
        let (scale, unit) = (length_scale(self.mass), slicing.unit());
        let is_static = matches!(slicing.slicing, Slicing::BuiltIn(BuiltIn::Schwarzschild));
        let static_slices = Background::built_in(BuiltIn::Schwarzschild, self.mass);
        let x_of = |tortoise: f64| {
            let radius = static_slices.metric(0.0, tortoise).r;
            let found = || slicing.coordinate_of_radius(radius, outline.grid_keys).ok();
            if is_static { Some(tortoise) } else { found() }
        };
        let cells = CELLS_PER_WIDTH[0].max(CELLS_PER_WIDTH[1] * self.coarsening);
        let spacing = |&PotentialPeak { center, width, .. }: &PotentialPeak| {
            let length = x_of(center + width)? - x_of(center - width)?;
            (is_static || center > SQUEEZED * scale).then_some(length / (2.0 * cells))
        };
        let finest = peaks.iter().filter_map(spacing).reduce(f64::min);

        let first = peaks.iter().map(|peak| peak.center - peak.reach).fold(0.0, f64::min);
        let last = peaks.iter().map(|peak| peak.center + peak.reach).fold(0.0, f64::max);
        let is_deep = is_static && first < STATIC_INNER_EDGE * scale;
        let far_end = x_of(last).filter(|_| last > ECHOING * scale).map(|x| {
            let start = ((x / unit).ceil() * unit).max(slicing.near_radius(LAYER_START * scale));
            FarEnd { outer: start + LAYER_WIDTH * unit, layer_start: Some(start) }
        });
        Ok(GridWishes {
            inner: is_deep.then(|| Wish::AtLeast((first / scale).floor() * scale)),
            far_end,
            resolution: finest.map(Resolution::Spacing),
        })
    }

    fn output_wishes(&self, domain: Domain) -> OutputWishes {
        let (scale, peaks) = (length_scale(self.mass), &self.relief(domain.modes).peaks);
        let distance = peaks.iter().map(|peak| peak.center.abs()).fold(0.0, f64::max);
        let per_killing_time = domain.background.operator(0.0, domain.grid.outer).killing_t;
        let end = USUAL_END * scale + CROSSINGS * distance * per_killing_time;
        let end = (distance > ECHOING * scale).then_some(Wish::AtLeast(end));
        OutputWishes { end, ..OutputWishes::default() }
    }
}
