//! The evolved fields of one rank, and their translation from and to master functions.

use std::ops::Range;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::{Datum, InitialData, System};
use crate::error::{Error, Result};
use crate::math::gregory::RunningIntegral;
use crate::numerics::{Number, Packing, Strip, V, Y, Z};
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

pub struct RealFunction {
    pub label: Label,
    /// The energy flux through each edge that this rank owns, summed over steps.
    pub flux: [RunningIntegral; 2],
}

pub struct State<T> {
    pub system: Arc<System>,
    pub share: Share,
    /// The number in the problem of this rank's first function.
    pub first_function: usize,
    pub functions: Vec<RealFunction>,
    /// They hold the functions in order.
    pub strips: Vec<Strip<T>>,
    packing: Packing,
}

impl<T: Number> State<T> {
    /// It stores these `points`: the share's, and the halo around them.
    pub fn zeros(
        system: Arc<System>,
        share: Share,
        packing: Packing,
        points: &Range<usize>,
    ) -> Self {
        let (first_function, mut functions) =
            (system.functions.of(share.modes.clone()).start, Vec::new());
        let modes = if share.points.is_empty() { &[] } else { &system.modes[share.modes.clone()] };
        for (local_mode, &mode) in modes.iter().enumerate() {
            for part in 0..mode.parts() {
                let (local, imaginary) = (functions.len(), part == 1);
                let label =
                    Label { mode, local_mode, local, global: first_function + local, imaginary };
                functions.push(RealFunction { label, flux: Default::default() });
            }
        }
        let strip = |_| {
            let blocks = packing.blocks_of(points);
            Strip::zeros(packing, blocks.start - 1..blocks.end + 1, system.sets())
        };
        let strips = functions.chunks(packing.functions()).map(strip).collect();
        Self { system, share, first_function, functions, strips, packing }
    }

    /// The functions in a strip. The last strip may have lanes to spare, which stay zero.
    pub fn functions_of(&self, strip: usize) -> &[RealFunction] {
        let rest = &self.functions[strip * self.packing.functions()..];
        &rest[..rest.len().min(self.packing.functions())]
    }

    /// The strip that holds one of this rank's functions, and its place there.
    fn place_of(&self, local: usize) -> (usize, usize) {
        (local / self.packing.functions(), local % self.packing.functions())
    }

    pub fn set_initial_data(&mut self, data: Option<&dyn InitialData>) {
        let System { grid, gauge, damping, .. } = &*self.system;
        for parts in self.functions.chunk_by(|a, b| a.label.mode == b.label.mode) {
            let mode = parts[0].label.mode;
            let parts: Vec<_> =
                parts.iter().map(|part| (part.label, self.place_of(part.label.local))).collect();
            for point in self.share.points.clone() {
                if let Some(data) = data {
                    let Datum { z, z_x, z_t } = sample::<T>(data, mode, grid.x(point));
                    for &(label, (strip, place)) in &parts {
                        let strip = &mut self.strips[strip];
                        strip.set(place, Z, point, label.part(z));
                        strip.set(place, Y, point, label.part(z_x));
                        strip.set(place, V, point, label.part(z_t) + label.part(z) * *damping);
                    }
                }
                let gauge = gauge.as_ref().map(|gauge_system| {
                    let x = grid.x(point);
                    gauge_system.initial(mode, x, data.and_then(|data| data.gauge(mode, x)))
                });
                for (field, value) in (3..).zip(gauge.into_iter().flatten()) {
                    for &(label, (strip, place)) in &parts {
                        self.strips[strip].set(place, field, point, T::of(label.part(value)));
                    }
                }
            }
        }
    }

    /// The [`place_of`](Self::place_of) a plane's function, and its place among that function's planes.
    fn locate(&self, plane: usize) -> ((usize, usize), usize) {
        let planes = self.system.planes_per_function();
        (self.place_of(plane / planes - self.first_function), plane % planes)
    }

    pub fn read(&self, plane: usize, points: Range<usize>, values: &mut [f64]) {
        let ((strip, place), plane) = self.locate(plane);
        for (value, point) in values.iter_mut().zip(points) {
            *value = self.strips[strip].word(place, plane, point);
        }
    }

    pub fn write(&mut self, plane: usize, points: Range<usize>, values: &[f64]) {
        let ((strip, place), plane) = self.locate(plane);
        for (&value, point) in values.iter().zip(points) {
            self.strips[strip].set_word(place, plane, point, value);
        }
    }

    /// Three fields of a mode from `first_field` on, after `convert` has acted on each real part.
    fn complex(
        &self,
        (mode, first_field, point): (usize, usize, usize),
        convert: impl Fn([T; 3]) -> [T; 3],
    ) -> [Complex64; 3] {
        let mut parts = self.system.functions.of(mode..mode + 1).map(|function| {
            let (strip, place) = self.place_of(function - self.first_function);
            convert([0, 1, 2].map(|k| self.strips[strip].get(place, first_field + k, point)))
        });
        let [re, im] = [(); 2].map(|()| parts.next().unwrap_or_default());
        std::array::from_fn(|i| Complex64::new(re[i].value(), im[i].value()))
    }

    pub fn datum(&self, mode: usize, point: usize) -> Datum<f64> {
        let [z, z_x, z_t] =
            self.complex((mode, Z, point), |[z, y, v]| [z, y, v - z * self.system.damping]);
        Datum { z, z_x, z_t }
    }

    pub fn gauge(&self, mode: usize, point: usize) -> Option<[Complex64; 3]> {
        self.system.gauge.is_some().then(|| self.complex((mode, 3, point), |fields| fields))
    }

    /// Names the first value of this rank that is not finite.
    pub fn check_finite(&self, time: f64) -> Result<()> {
        for (index, strip) in self.strips.iter().enumerate() {
            let Some((place, point)) = strip.first_not_finite(&self.share.points) else { continue };
            // A spare lane fails only together with all the others.
            let mode = self.functions_of(index)[place].label.mode;
            let error = not_finite(mode, self.system.grid.x(point), time);
            if (0..3).any(|field| !strip.get(place, field, point).value().is_finite()) {
                return Err(error);
            }
            return Err(Error::numerical(format!(
                "{error}, in its gauge functions; they grow too fast, or an expression of \
                 gauge.prescribed or gauge.data is not finite"
            )));
        }
        Ok(())
    }
}

pub fn not_finite(mode: Mode, x: f64, time: f64) -> Error {
    Error::numerical(format!(
        "the solution is no longer finite: mode {mode}, at x = {x}, t = {time}"
    ))
}

/// Z, Z' and ∂t Z of all `N` functions of a strip at a grid point.
#[inline(always)]
pub fn master_at<T: Number, const N: usize>(
    strip: &Strip<T>,
    point: usize,
    damping: f64,
) -> [[T; N]; 3] {
    let (z, mut z_t) = (strip.get_all::<N>(Z, point), strip.get_all::<N>(V, point));
    for function in 0..N {
        z_t[function] = z_t[function] - z[function] * damping;
    }
    [z, strip.get_all(Y, point), z_t]
}

fn sample<T: Number>(data: &dyn InitialData, mode: Mode, x: T) -> Datum<T> {
    if T::WORDS == 1 {
        return data.at(mode, x.value()).map(T::of);
    }
    let datum = data.at_full_precision(mode, x.widened());
    datum.expect("double-double is refused for other data").map(T::of_wide)
}
