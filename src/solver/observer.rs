//! Observers: where they are, and the time that they keep.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::series::{ADVANCED_TIME, BELOW_ORBIT, RETARDED_TIME};
use super::{Grid, Observables, SURVEYED_TIME, SharpSource, System, length_scale};
use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::{Real, to_digits};

const KEY: &str = "output.observers";

/// Static slices never reach the horizon. Their inner edge stands for it if 1 − 2M/r is below
/// this there, which is then the relative size of the potential that is left out.
const THROAT: f64 = 1e-8;

/// How many times of a run are tried before it starts, to see that observers stay on the grid.
const TRIED_TIMES: u32 = 256;

/// An areal radius, or one of the two ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ObserverInput {
    Horizon,
    Infinity,
    #[serde(untagged)]
    Radius(f64),
}

#[derive(Clone, Debug)]
pub struct Observer {
    /// `horizon`, `infinity`, or such as `r12.5`.
    pub name: String,
    pub place: ObserverPlace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ObserverPlace {
    /// An areal radius outside the horizon.
    Outside(f64),
    /// An areal radius on or inside the horizon.
    Inside(f64),
    /// The inner edge, in place of the horizon.
    Throat,
    Infinity,
    /// The outer side of a sharp source.
    Particle,
}

/// The horizon and null infinity, as far as the grid has them; else its outer edge.
pub fn default_observers(background: &Background, grid: &Grid) -> Vec<ObserverInput> {
    let far = match background.null_infinity() {
        Some(_) => ObserverInput::Infinity,
        None if background.is_stationary() => {
            // The observer is named after its radius, so a round one sheds its round-off.
            let radius = radius_at(background, 0.0, grid.outer);
            let round = to_digits(radius, 6);
            ObserverInput::Radius(if (round / radius - 1.0).abs() < 1e-14 { round } else { radius })
        }
        None => {
            // A little inside the least radius that the moving edge is seen to have.
            let span = SURVEYED_TIME * length_scale(background.mass());
            let at = |trial: u32| {
                radius_at(background, span * f64::from(trial) / f64::from(TRIED_TIMES), grid.outer)
            };
            let least = (0..=TRIED_TIMES).map(at).fold(f64::INFINITY, f64::min);
            ObserverInput::Radius(to_digits(0.98 * least, 3))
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
                let place =
                    if throat { ObserverPlace::Throat } else { ObserverPlace::Inside(horizon) };
                ("horizon".into(), place)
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
            ObserverPlace::Particle => {
                return Err(Error::failure("only the source knows its place"));
            }
            ObserverPlace::Outside(radius) | ObserverPlace::Inside(radius) => radius,
        };
        background.locate(t, radius, grid.inner, grid.outer).ok_or_else(|| {
            let t = t.value();
            let [inner, outer] = [grid.inner, grid.outer].map(|x| radius_at(background, t, x));
            let when =
                if background.is_stationary() { String::new() } else { format!(" at t = {t}") };
            let name = if self.name == "horizon" { "horizon".into() } else { radius.to_string() };
            let radii = format!("areal radii from {inner} to {outer}");
            Error::key(KEY, format!("{name} is off the grid{when}, which has {radii}"))
        })
    }

    /// The series that holds its [`null_time`](Self::null_time).
    pub fn clock_name(&self) -> &'static str {
        if self.looks_inwards() { ADVANCED_TIME } else { RETARDED_TIME }
    }

    /// Advanced or retarded time.
    pub fn null_time(&self, background: &Background, t: f64, x: f64) -> f64 {
        if self.looks_inwards() {
            background.advanced_time(t, x)
        } else {
            background.retarded_time(t, x)
        }
    }
}

/// An observer that moves with the source takes its place and its observables from it.
impl System {
    fn followed_by(&self, observer: &Observer) -> Option<&dyn SharpSource> {
        self.sharp_source().filter(|_| observer.place == ObserverPlace::Particle)
    }

    pub(super) fn position_of<T: Real>(&self, observer: &Observer, t: T) -> Result<T> {
        let followed = self.followed_by(observer).and_then(|source| source.position(t.value()));
        followed
            .map_or_else(|| observer.position(&self.background, &self.grid, t), |x| Ok(T::of(x)))
    }

    pub(super) fn observable_names(&self, observer: &Observer) -> &'static [&'static str] {
        match self.followed_by(observer) {
            Some(source) => source.observable_names(),
            None if observer.name == BELOW_ORBIT => &[],
            None => self.equation.observable_names(observer),
        }
    }

    pub(super) fn observables(&self, observer: &Observer, t: f64, x: f64) -> Box<dyn Observables> {
        match self.followed_by(observer) {
            Some(source) => source.observables(&self.background, x),
            None => self.equation.observables(observer, &self.background, t, x),
        }
    }
}
