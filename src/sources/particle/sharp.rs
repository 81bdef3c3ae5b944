//! A point mass without smoothing: the jump that it makes, and what it needs of the grid.

use num_complex::Complex64;

use super::{Particle, PointMass};
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::geometry::{Background, WaveOperator};
use crate::math::power_series::{PowerSeries, TERMS};
use crate::math::{plain, switch_on};
use crate::physics::Mode;
use crate::physics::particle::{METRIC_AMPLITUDES, metric_amplitudes};
use crate::physics::perturbation::Jet;
use crate::solver::{JumpSample, Observables, SharpSource, Source};
use crate::spacetime::FarEnd;

/// The jump is a polynomial across a stencil, so the switch-on's ingoing wave must span this many
/// cells. With fewer the error has no bound.
const FEWEST_CELLS: f64 = 15.0;
/// The sum for the redshift needs the modes up to this l.
pub const LEAST_REDSHIFT_L: u32 = 6;
/// The highest l with which the sum for the redshift meets each accuracy, and the usual one.
const DEGREES: [(f64, u32); 4] = [(1e-4, 8), (1e-5, 10), (1e-6, 12), (0.0, 14)];
const USUAL_L: u32 = 12;
/// The redshift's stated error is this share of it with so many cells, times the highest l, in
/// √(r (r − 2M)).
const USUAL_ERROR: f64 = 7e-7;
const CELLS_PER_L: f64 = 10.0;
/// In M: the widest spacing, which gives the flux into the horizon to 1e-8, and the shortest grid.
const WIDEST_SPACING: f64 = 0.25;
const SHORTEST_GRID: f64 = 25.0;
const LAYER_START: f64 = 4.0;

impl PointMass {
    /// Whether the run records the field at the particle, from which the redshift follows.
    pub fn has_redshift(&self) -> bool {
        self.is_sharp() && self.path.cycle.is_some()
    }

    /// The harmonic mean of the turning radii, which is p M.
    fn mean_radius(&self) -> f64 {
        2.0 / self.path.radii().iter().map(|r| r.recip()).sum::<f64>()
    }

    /// The radius of the circular orbit whose redshift has the same error from a grid. It is
    /// p M/(1 + 0.8 e²), as measured at e = 0.3 and 0.6.
    pub fn redshift_radius(&self) -> f64 {
        let [nearest, farthest] = self.path.radii();
        let e = (farthest - nearest) / (farthest + nearest);
        self.mean_radius() / (1.0 + 0.8 * e * e)
    }

    /// The highest l, if the waves alone would have this one.
    pub(super) fn redshift_l(&self, for_waves: u32) -> u32 {
        let suited = self.aim.and_then(|aim| DEGREES.iter().find(|it| aim.accuracy >= it.0));
        suited.map_or(USUAL_L, |it| it.1).max(for_waves)
    }

    /// The spacing in r to wish for, if the waves alone would have this one.
    pub(super) fn redshift_spacing(&self, highest_l: f64, for_waves: f64) -> f64 {
        let (r, mass) = (self.redshift_radius(), self.hole_mass);
        let spacing = (r * (r - 2.0 * mass)).sqrt() / (CELLS_PER_L * highest_l.max(8.0));
        match self.aim {
            None => spacing.min(WIDEST_SPACING * mass),
            Some(_) if highest_l < f64::from(LEAST_REDSHIFT_L) => for_waves,
            Some(aim) => {
                for_waves.min(spacing / aim.growth(USUAL_ERROR, 1.0 / 7.0) / aim.coarsening())
            }
        }
    }

    /// The layer hardly stretches the inner half of such a grid, where the particle stays.
    pub(super) fn redshift_far_end(&self, wished_spacing: f64) -> FarEnd {
        let mass = self.hole_mass;
        let outer = (2.5 * self.mean_radius()).max(1.75 * self.path.radii()[1]) / mass;
        let for_waves = self.aim.map_or(0.0, |aim| self.aimed_far_end(aim, wished_spacing).outer);
        let outer = for_waves.max(outer.max(SHORTEST_GRID).ceil() * mass);
        FarEnd { outer, layer_start: Some(LAYER_START * mass) }
    }
}

impl Particle {
    /// Refuses a grid on which the jump cannot be followed.
    pub(super) fn check_sharp(&self, point_mass: &PointMass, domain: Domain) -> Result<()> {
        let Domain { background, grid, .. } = domain;
        let is_outside =
            2.0 * self.hole_mass * background.operator(0.0, grid.inner).inverse_radius < 1.0 + 1e-6;
        let last = self.worldline.at(self.worldline.end().min(f64::MAX));
        let cells = self.cells_in_switch_on(domain);
        let message = if point_mass.path.enters_horizon(self.hole_mass) && is_outside {
            "a sharp particle must leave the grid inside the horizon; take a slicing that enters it, \
             such as kerr-schild, with grid.inner below the horizon, or the profile `smooth`"
                .into()
        } else if point_mass.path.cycle.is_none() && last.is_some_and(|it| it.x >= grid.inner) {
            "a sharp particle must leave the grid before r = M/4; raise grid.inner".into()
        } else if cells < FEWEST_CELLS {
            format!(
                "a sharp particle needs {FEWEST_CELLS} cells across the waves of its switch-on, and \
                 has {}; raise grid.cells, grid.outer or source.switch_on",
                plain(cells.floor())
            )
        } else {
            return Ok(());
        };
        Err(Error::key("source.profile", message))
    }
}

impl SharpSource for Particle {
    fn position(&self, t: f64) -> Option<f64> {
        let is_on_grid = |&x: &f64| x >= self.inner_edge;
        self.worldline.at(t.max(self.worldline.start())).map(|state| state.x).filter(is_on_grid)
    }

    fn risen(&self) -> f64 {
        self.worldline.start() + self.switch_on
    }

    fn jump(&self, t: f64, modes: &[Mode]) -> Option<JumpSample> {
        let progress = (t - self.worldline.start()) / self.switch_on;
        if progress <= 0.0 && !self.has_static_start {
            return None;
        }
        let (path, motion) = self.worldline.series_at(t)?;
        let step = switch_on::error_function_terms(progress, self.switch_on.recip());
        let data = self.couplings.amplitudes(modes, |flat, coupling| {
            let rise = if flat.m == 0 && self.starts_static(flat) {
                (PowerSeries::default() + 1.0).with_imaginary(PowerSeries::default())
            } else if progress <= 0.0 {
                PowerSeries::default()
            } else {
                let frequency = f64::from(flat.m) * motion.phi.0[1];
                let lag = if self.is_tail_free && flat.m > 0 { frequency.recip() } else { 0.0 };
                switch_on::tail_free_terms(&step, lag)
            };
            let jumps = coupling.jumps(self.hole_mass, &motion, rise);
            std::array::from_fn(|term| jumps[term / TERMS].0[term % TERMS])
        });
        Some(JumpSample { path, data })
    }

    fn observable_names(&self) -> &'static [&'static str] {
        &METRIC_AMPLITUDES
    }

    fn observables(&self, background: &Background, x: f64) -> Box<dyn Observables> {
        Box::new(MetricAtParticle { mass: self.hole_mass, operator: background.operator(0.0, x) })
    }
}

struct MetricAtParticle {
    mass: f64,
    operator: WaveOperator<f64>,
}

impl Observables for MetricAtParticle {
    fn evaluate(&self, mode: Mode, z: &Jet<Complex64>, values: &mut [Complex64]) {
        values.copy_from_slice(&metric_amplitudes(mode, self.mass, &self.operator, z));
    }
}
