//! Sampled master functions as initial data on any grid.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::NEGLIGIBLE;
use super::file::SliceFile;
use super::nodes::Nodes;
use crate::error::{Error, Result};
use crate::math::{Dual, Real, peak, switch_on};
use crate::parallel::World;
use crate::physics::Mode;
use crate::solver::{Datum, Grid, InitialData};
use crate::warning::Warnings;

const TAPER: &str = "initial_data.taper";

pub struct Profile {
    pub value: Vec<Complex64>,
    pub rate: Vec<Complex64>,
    pub gauge: Option<[Vec<Complex64>; 3]>,
}

/// Modes without a profile start from zero.
pub struct Profiles {
    pub nodes: Nodes,
    pub modes: BTreeMap<Mode, Profile>,
    pub window: Taper,
    /// ∂t Z times this is compared with Z.
    pub time: f64,
    /// Each mode's violation of the constraints, if it could be checked, and its size. Only ADM
    /// data have any.
    pub violations: Vec<(Option<f64>, f64)>,
    /// That of all ranks' modes, once it is [estimated](Self::estimate_error).
    pub sampling_error: Option<f64>,
}

/// 1, except that it goes smoothly to zero at each end of the data that lies on the grid.
pub struct Taper {
    ends: [Option<f64>; 2],
    width: f64,
}

impl Taper {
    /// Refuses data that end short of the grid, unless they are to be tapered.
    pub fn new(
        file: &SliceFile,
        grid: &Grid,
        taper: Option<f64>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let x = file.x();
        let (first, last) = (x[0], file.number("null_infinity")?.unwrap_or(x[x.len() - 1]));
        // Enough for an end that was printed with seven digits.
        let slack =
            (1e-6 * grid.inner.abs().max(grid.outer.abs())).min(grid.spacing::<f64>() / 2.0);
        let ends = [
            (first > grid.inner + slack).then_some(first),
            (last < grid.outer - slack).then_some(last),
        ];
        let ranges = format!(
            "the data cover x = {first} to {last}, and the grid {} to {}",
            grid.inner, grid.outer
        );
        if first >= grid.outer || last <= grid.inner {
            return Err(file.refuse(format!("{ranges}; they have nothing in common")));
        }
        let tapered = ends.iter().flatten().count() as f64;
        match taper {
            None if tapered > 0.0 => Err(file.refuse(format!(
                "{ranges}; extend the data, shrink the grid, or set {TAPER} to the width over \
                 which they may go to zero"
            ))),
            Some(width) if width <= 0.0 => {
                Err(Error::key(TAPER, format!("{width} must be positive")))
            }
            Some(width) if width * tapered > last - first => {
                Err(Error::key(TAPER, format!("{width} is too wide: {ranges}")))
            }
            Some(_) if tapered == 0.0 => {
                warnings.push(format!("{TAPER} has no effect: {ranges}"));
                Ok(Self { ends, width: 1.0 })
            }
            _ => Ok(Self { ends, width: taper.unwrap_or(1.0) }),
        }
    }

    /// The window and its slope.
    pub fn at(&self, x: f64) -> Dual<f64> {
        let (_, x) = Dual::coordinates(0.0, x);
        let [inner, outer] = self.ends;
        let distances = inner.map(|end| x - end).into_iter().chain(outer.map(|end| -x + end));
        distances.fold(Dual::of(1.0), |window, distance| {
            window * switch_on::compact(distance / self.width)
        })
    }
}

impl Profiles {
    /// Collective. The largest `measure` of any Z or scaled ∂t Z.
    fn largest(&self, world: &World, measure: impl Fn(&[Complex64]) -> f64) -> f64 {
        let of =
            |profile: &Profile| measure(&profile.value).max(measure(&profile.rate) * self.time);
        world.largest([self.modes.values().map(of).fold(0.0, f64::max)])[0]
    }

    /// Collective.
    pub fn size(&self, world: &World) -> f64 {
        self.largest(world, peak)
    }

    /// Collective. A sample differs from the polynomial through its neighbours by about twice the
    /// rounding, and by 16 times or more the error of interpolation. The derivatives of ADM data add
    /// an error that shows in their constraints, where a weak mode counts in proportion to its size.
    pub fn estimate_error(&mut self, world: &World) {
        let modes = || self.violations.iter().copied();
        let [largest] =
            world.largest([modes().map(|mode| mode.1).fold(f64::MIN_POSITIVE, f64::max)]);
        let shares = modes().filter_map(|(violation, size)| Some(violation? * size / largest));
        let [violation] = world.largest([shares.fold(0.0, f64::max)]);
        let is_known = !world.any(modes().any(|(violation, _)| violation.is_none()));
        let roughness = self.largest(world, |samples| self.nodes.roughness(samples));
        let error = violation.max(0.5 * roughness / self.size(world).max(f64::MIN_POSITIVE));
        self.sampling_error = is_known.then_some(error);
    }

    /// A mode whose gauge functions do not vanish at an edge of the grid, and that edge.
    pub fn gauge_at_an_edge(&self, grid: &Grid) -> Option<(Mode, f64)> {
        self.modes.iter().find_map(|(&mode, profile)| {
            let size = profile.gauge.iter().flatten().chain([&profile.value]).map(|c| peak(c));
            let limit = NEGLIGIBLE * size.fold(0.0, f64::max);
            let is_set = |x: &f64| self.gauge(mode, *x).is_some_and(|gauge| peak(&gauge) > limit);
            [grid.inner, grid.outer].into_iter().find(is_set).map(|x| (mode, x))
        })
    }
}

impl InitialData for Profiles {
    fn at(&self, mode: Mode, x: f64) -> Datum<f64> {
        let window = self.window.at(x);
        let Some(profile) = self.modes.get(&mode).filter(|_| window.value > 0.0) else {
            return Datum::default();
        };
        let stencil = self.nodes.stencil_at(x);
        let ([z, z_x, _], [z_t, ..]) =
            (stencil.apply(&profile.value), stencil.apply(&profile.rate));
        Datum {
            z: z * window.value,
            z_x: z_x * window.value + z * window.x,
            z_t: z_t * window.value,
        }
    }

    fn sampling_error(&self) -> Option<f64> {
        self.sampling_error
    }

    fn gauge(&self, mode: Mode, x: f64) -> Option<[Complex64; 3]> {
        let (columns, window) = (self.modes.get(&mode)?.gauge.as_ref()?, self.window.at(x).value);
        if window == 0.0 {
            return Some([Complex64::ZERO; 3]);
        }
        let stencil = self.nodes.stencil_at(x);
        Some(columns.each_ref().map(|column| stencil.apply(column)[0] * window))
    }
}
