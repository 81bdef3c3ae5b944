//! Observers: where they are, and what they make of the master functions.

use num_complex::Complex64;

use super::Grid;
use super::schedule::SURVEYED_TIME;
use crate::error::{Error, Result};
use crate::geometry::{Background, WaveOperator};
use crate::math::{Dual, Real, to_digits};
use crate::physics::perturbation::{BackgroundFrame, Jet, Tetrad};
use crate::physics::potential::scaled_potential;
use crate::physics::{Mode, Parity};
use crate::problem::ObserverInput;
use crate::spacetime::length_scale;

const KEY: &str = "output.observers";

/// Static slices never reach the horizon. Their inner edge stands for it if 1 − 2M/r is below
/// this there, which is then the relative size of the potential that is left out.
const THROAT: f64 = 1e-8;

/// How many times of a run are tried before it starts, to see that observers stay on the grid.
const TRIED_TIMES: u32 = 256;

#[derive(Clone, Debug)]
pub struct Observer {
    /// `horizon`, `infinity`, or such as `r12.5`.
    pub name: String,
    place: ObserverPlace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ObserverPlace {
    /// An areal radius outside the horizon.
    Outside(f64),
    /// An areal radius on or inside the horizon.
    Inside(f64),
    /// The inner edge, in place of the horizon.
    Throat,
    Infinity,
}

/// The horizon and null infinity, as far as the grid has them; else its outer edge.
pub fn default_observers(background: &Background, grid: &Grid) -> Vec<ObserverInput> {
    let far = match background.null_infinity() {
        Some(_) => ObserverInput::Infinity,
        None if background.is_stationary() => {
            ObserverInput::Radius(radius_at(background, 0.0, grid.outer))
        }
        None => {
            // A little inside the least radius that the moving edge is seen to have.
            let span = SURVEYED_TIME * length_scale(background.mass());
            let at = |trial: u32| {
                radius_at(background, span * f64::from(trial) / f64::from(TRIED_TIMES), grid.outer)
            };
            ObserverInput::Radius(to_digits(
                0.98 * (0..=TRIED_TIMES).map(at).fold(f64::INFINITY, f64::min),
                3,
            ))
        }
    };
    let exists = |&choice: &ObserverInput| Observer::new(choice, background, grid, 0.0).is_ok();
    [ObserverInput::Horizon, far].into_iter().filter(exists).collect()
}

fn radius_at(background: &Background, t: f64, x: f64) -> f64 {
    match background.null_infinity() {
        Some(infinity) if x == infinity => f64::INFINITY,
        _ => background.metric(t, x).r,
    }
}

impl Observer {
    /// Refuses an observer that is off the grid at some time up to `end`.
    pub fn new(
        choice: ObserverInput,
        background: &Background,
        grid: &Grid,
        end: f64,
    ) -> Result<Self> {
        let horizon = 2.0 * background.mass();
        let (name, place) = match choice {
            ObserverInput::Infinity if background.null_infinity().is_none() => {
                let message =
                    "infinity is off the grid; use grid.outer_boundary: null-infinity, or a radius";
                return Err(Error::key(KEY, message));
            }
            ObserverInput::Infinity => ("infinity".into(), ObserverPlace::Infinity),
            ObserverInput::Horizon if horizon == 0.0 => {
                return Err(Error::key(KEY, "horizon does not exist with mass 0; use a radius"));
            }
            ObserverInput::Horizon => {
                let edge = background.operator(0.0, grid.inner);
                let redshift = 1.0 - horizon * edge.inverse_radius;
                let open = edge.speed_out > -1e-3 * edge.speed_in;
                let throat = background.is_stationary() && open && redshift.abs() < THROAT;
                (
                    "horizon".into(),
                    if throat { ObserverPlace::Throat } else { ObserverPlace::Inside(horizon) },
                )
            }
            ObserverInput::Radius(r) if r <= horizon => (format!("r{r}"), ObserverPlace::Inside(r)),
            ObserverInput::Radius(r) => (format!("r{r}"), ObserverPlace::Outside(r)),
        };
        let observer = Self { name, place };
        for trial in 0..=if background.is_stationary() { 0 } else { TRIED_TIMES } {
            observer.position(background, grid, end * f64::from(trial) / f64::from(TRIED_TIMES))?;
        }
        Ok(observer)
    }

    /// Whether it sees what falls in (Ψ0, by advanced time) rather than what goes out.
    pub fn looks_inwards(&self) -> bool {
        matches!(self.place, ObserverPlace::Inside(_) | ObserverPlace::Throat)
    }

    /// Its coordinate x at a time.
    pub fn position<T: Real>(&self, background: &Background, grid: &Grid, t: T) -> Result<T> {
        let radius = match self.place {
            ObserverPlace::Throat => return Ok(T::of(grid.inner)),
            ObserverPlace::Infinity => return Ok(T::of(grid.outer)),
            ObserverPlace::Outside(radius) | ObserverPlace::Inside(radius) => radius,
        };
        background.locate(t, radius, grid.inner, grid.outer).ok_or_else(|| {
            let t = t.value();
            let [inner, outer] = [grid.inner, grid.outer].map(|x| radius_at(background, t, x));
            let when =
                if background.is_stationary() { String::new() } else { format!(" at t = {t}") };
            let name = if self.name == "horizon" { "horizon".into() } else { radius.to_string() };
            Error::key(
                KEY,
                format!(
                    "{name} is off the grid{when}, which has areal radii from {inner} to {outer}"
                ),
            )
        })
    }

    /// Advanced or retarded time.
    pub fn null_time(&self, background: &Background, t: f64, x: f64) -> f64 {
        if self.looks_inwards() {
            background.advanced_time(t, x)
        } else {
            background.retarded_time(t, x)
        }
    }

    pub fn curvature(&self, background: &Background, t: f64, x: f64) -> Curvature {
        let (place, mass) = (self.place, background.mass());
        if let ObserverPlace::Throat | ObserverPlace::Infinity = place {
            return Curvature::Limit {
                operator: background.operator(t, x),
                mass,
                at_horizon: place == ObserverPlace::Throat,
            };
        }
        let (t, x) = Dual::coordinates(t, x);
        let (t, x) = Dual::coordinates(t, x);
        Curvature::Local {
            frame: BackgroundFrame::new(background.metric(t, x), mass),
            ingoing: self.looks_inwards(),
        }
    }
}

/// How an observer at one event finds its Weyl scalar.
pub enum Curvature {
    Local {
        frame: BackgroundFrame,
        ingoing: bool,
    },
    /// At an end where the frame is singular, but the wave moves one way only.
    Limit {
        operator: WaveOperator<f64>,
        mass: f64,
        at_horizon: bool,
    },
}

impl Curvature {
    /// A mode's share of the Hartle-Hawking Ψ0, or of r Ψ4 in twice Kinnersley's normalisation,
    /// which tends to −r ḧ on every slicing.
    pub fn weyl_scalar(&self, mode: Mode, z: &Jet<Complex64>) -> Complex64 {
        match self {
            Self::Local { frame, ingoing: true } => frame.weyl(mode, z, Tetrad::HartleHawking).psi0,
            Self::Local { frame, .. } => {
                frame.weyl(mode, z, Tetrad::Kinnersley).psi4 * (2.0 * frame.r)
            }
            Self::Limit { operator: o, mass, at_horizon } => {
                let potential =
                    o.potential_weight * scaled_potential(mode, mass * o.inverse_radius);
                let z_tt =
                    z.tx * o.c1 + z.xx * o.c2 + z.t * o.c3 + z.x * o.c4 - z.value * potential;
                let (first, second) = (z.t * o.killing_t, z_tt * o.killing_t.squared());
                // With U = Ψ − i Φ: r Ψ4 = σ Ü, and Ψ0 = σ (Ü − U̇/4M)/4M.
                let size = if *at_horizon {
                    (second - first / (4.0 * mass)) / (4.0 * mass)
                } else {
                    second
                };
                let phase =
                    if mode.parity == Parity::Even { Complex64::ONE } else { -Complex64::I };
                size * phase * mode.sigma()
            }
        }
    }
}
