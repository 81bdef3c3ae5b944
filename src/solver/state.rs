//! The evolved fields of one rank, and their translation from and to master functions.

use std::ops::Range;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::{Datum, InitialData, System};
use crate::error::{Error, Result};
use crate::math::gregory::RunningIntegral;
use crate::numerics::{Number, Strip, V, Y, Z};
use crate::parallel::Share;
use crate::physics::Mode;

/// The real or the imaginary part of a mode.
#[derive(Clone, Copy)]
pub struct Label {
    pub mode: Mode,
    /// The places of its mode and of itself among this rank's.
    pub local_mode: usize,
    pub local: usize,
    /// Its number among all functions of the problem.
    pub global: usize,
    imaginary: bool,
}

impl Label {
    pub fn part<T: Copy>(&self, value: Complex<T>) -> T {
        if self.imaginary { value.im } else { value.re }
    }
}

pub struct RealFunction<T> {
    pub label: Label,
    pub strip: Strip<T>,
    /// The energy flux through each edge that this rank owns, summed over steps.
    pub flux: [RunningIntegral; 2],
}

pub struct State<T> {
    pub system: Arc<System>,
    pub share: Share,
    /// The number in the problem of this rank's first function.
    pub first_function: usize,
    pub functions: Vec<RealFunction<T>>,
}

impl<T: Number> State<T> {
    pub fn zeros(system: Arc<System>, share: Share, blocks: Range<usize>) -> Self {
        let (first_function, mut functions) =
            (system.functions.of(share.modes.clone()).start, Vec::new());
        let modes = if share.points.is_empty() { &[] } else { &system.modes[share.modes.clone()] };
        for (local_mode, &mode) in modes.iter().enumerate() {
            for part in 0..mode.parts() {
                let (local, imaginary) = (functions.len(), part == 1);
                let label =
                    Label { mode, local_mode, local, global: first_function + local, imaginary };
                let strip = Strip::zeros(blocks.clone(), system.sets());
                functions.push(RealFunction { label, strip, flux: Default::default() });
            }
        }
        Self { system, share, first_function, functions }
    }

    pub fn set_initial_data(&mut self, data: Option<&dyn InitialData>) {
        let System { grid, gauge, damping, .. } = &*self.system;
        for parts in self.functions.chunk_by_mut(|a, b| a.label.mode == b.label.mode) {
            let mode = parts[0].label.mode;
            for point in self.share.points.clone() {
                if let Some(data) = data {
                    let Datum { z, z_x, z_t } = sample::<T>(data, mode, grid.x(point));
                    for RealFunction { label, strip, .. } in &mut *parts {
                        strip.set(Z, point, label.part(z));
                        strip.set(Y, point, label.part(z_x));
                        strip.set(V, point, label.part(z_t) + label.part(z) * *damping);
                    }
                }
                let gauge = gauge.as_ref().map(|gauge_system| {
                    let x = grid.x(point);
                    data.and_then(|data| data.gauge(mode, x))
                        .unwrap_or_else(|| gauge_system.initial(mode, x))
                });
                for (field, value) in (3..).zip(gauge.into_iter().flatten()) {
                    for RealFunction { label, strip, .. } in &mut *parts {
                        strip.set(field, point, T::of(label.part(value)));
                    }
                }
            }
        }
    }

    /// A plane's function among this rank's, and its place among that function's planes.
    fn locate(&self, plane: usize) -> (usize, usize) {
        let planes = self.system.planes_per_function();
        (plane / planes - self.first_function, plane % planes)
    }

    pub fn read(&self, plane: usize, points: Range<usize>, values: &mut [f64]) {
        let (function, plane) = self.locate(plane);
        for (value, point) in values.iter_mut().zip(points) {
            *value = self.functions[function].strip.word(plane, point);
        }
    }

    pub fn write(&mut self, plane: usize, points: Range<usize>, values: &[f64]) {
        let (function, plane) = self.locate(plane);
        for (&value, point) in values.iter().zip(points) {
            self.functions[function].strip.set_word(plane, point, value);
        }
    }

    /// Joins what `read` gives for the real and the imaginary part of a mode.
    fn complex<const N: usize>(
        &self,
        mode: usize,
        read: impl Fn(&Strip<T>) -> [T; N],
    ) -> [Complex64; N] {
        let mut parts = self.system.functions.of(mode..mode + 1).map(|function| {
            read(&self.functions[function - self.first_function].strip).map(T::value)
        });
        let [re, im] = [(); 2].map(|()| parts.next().unwrap_or([0.0; N]));
        std::array::from_fn(|i| Complex64::new(re[i], im[i]))
    }

    pub fn datum(&self, mode: usize, point: usize) -> Datum<f64> {
        let [z, z_x, z_t] =
            self.complex(mode, |strip| master_at(strip, point, self.system.damping));
        Datum { z, z_x, z_t }
    }

    pub fn gauge(&self, mode: usize, point: usize) -> Option<[Complex64; 3]> {
        let read = |strip: &Strip<T>| [3, 4, 5].map(|field| strip.get(field, point));
        self.system.gauge.is_some().then(|| self.complex(mode, read))
    }

    /// Names the first value of this rank that is not finite.
    pub fn check_finite(&self, time: f64) -> Result<()> {
        for RealFunction { label, strip, .. } in &self.functions {
            if let Some(point) = strip.first_not_finite(&self.share.points) {
                return Err(not_finite(label.mode, self.system.grid.x(point), time));
            }
        }
        Ok(())
    }
}

pub fn not_finite(mode: Mode, x: f64, time: f64) -> Error {
    Error::numerical(format!(
        "the solution is no longer finite: mode {mode}, at x = {x}, t = {time}"
    ))
}

/// Z, Z' and ∂t Z at a grid point.
#[inline(always)]
pub fn master_at<T: Number>(strip: &Strip<T>, point: usize, damping: f64) -> [T; 3] {
    let z = strip.get(Z, point);
    [z, strip.get(Y, point), strip.get(V, point) - z * damping]
}

fn sample<T: Number>(data: &dyn InitialData, mode: Mode, x: T) -> Datum<T> {
    if T::WORDS == 1 {
        return data.at(mode, x.value()).map(T::of);
    }
    let datum = data.at_full_precision(mode, x.widened());
    datum.expect("double-double is refused for other data").map(T::of_wide)
}
