//! The perturbation of each mode, in a chosen gauge, anywhere on a stored slice.

use std::collections::BTreeMap;
use std::sync::Arc;

use ndarray::Array2;
use num_complex::Complex64;

use super::{Snapshot, named_gauge};
use crate::gauge::{GaugeEvolution, ModeFunctions};
use crate::geometry::Background;
use crate::initial_data::from_file::{
    EVEN_AMPLITUDES, MASTER_DATASETS, Nodes, ODD_AMPLITUDES, Stencil, has_harmonic,
};
use crate::physics::perturbation::{
    BackgroundFrame, Even, EvenInvariants, Field, Jet, Odd, Tetrad, Weyl,
};
use crate::physics::{Mode, Parity};
use crate::solver::JumpOnSlice;

pub enum GaugeChoice {
    /// Regge and Wheeler's, for a mode without functions.
    Given(ModeFunctions),
    /// The one that the run evolved.
    Evolved(Arc<GaugeEvolution>),
}

pub struct SliceSolution {
    pub snapshot: Snapshot,
    pub nodes: Nodes,
    /// Of each mode, across a sharp particle.
    pub jumps: Option<Vec<JumpOnSlice>>,
    pub background: Background,
    pub gauge: GaugeChoice,
    /// The modes with l < 2 that are added, each with its δM or J.
    pub stationary: BTreeMap<Mode, Complex64>,
    /// The evolved gauge fields of those modes. A spin may take its own from an odd mode instead.
    pub low_gauges: BTreeMap<Mode, [Vec<Complex64>; 3]>,
    pub tetrad: Tetrad,
    /// Multiplies K_ij.
    pub curvature_sign: f64,
}

/// A place on the slice.
pub struct SlicePoint<'a> {
    pub x: f64,
    pub frame: &'a BackgroundFrame,
    pub stencil: Stencil,
}

/// One mode at one place.
pub struct ModePerturbation {
    pub amplitudes: ModeAmplitudes,
    /// (p_n, p_s, G) or (k, 0, 0).
    gauge: [Complex64; 3],
    master: Jet<Complex64>,
    pub weyl: Weyl,
}

pub enum ModeAmplitudes {
    Even(Even<Complex64>),
    Odd(Odd<Complex64>),
}

impl SliceSolution {
    /// Sorted.
    pub fn modes(&self) -> Vec<Mode> {
        self.stationary.keys().chain(&self.snapshot.modes).copied().collect()
    }

    /// The row of the snapshot whose gauge fields give the f of a spin.
    pub fn first_odd_row(&self) -> Option<usize> {
        self.snapshot.modes.iter().position(|mode| mode.parity == Parity::Odd)
    }

    pub fn at(&self, mode: Mode, place: &SlicePoint) -> ModePerturbation {
        let (frame, t, sign) = (place.frame, self.snapshot.time, self.curvature_sign);
        let row = self.snapshot.modes.binary_search(&mode).ok();
        let master = row.map(|row| self.master(row, place)).unwrap_or_default();
        let (charge, event) = (|| self.stationary[&mode], (mode, t, place.x));
        let (amplitudes, gauge) = match mode.parity {
            Parity::Even => {
                let parts = match mode.l {
                    0 => frame.mass_invariants(charge()),
                    1 => EvenInvariants::default(),
                    _ => frame.even_invariants(mode.l, &master),
                };
                let gauge = match &self.gauge {
                    GaugeChoice::Given(functions) => {
                        frame.even_gauge(functions.fields(mode, t, place.x))
                    }
                    GaugeChoice::Evolved(system) => {
                        let value = if mode.l == 0 { charge() } else { master.value };
                        system.even_gauge(
                            event,
                            &Jet { value, ..master },
                            self.evolved(mode, place),
                        )
                    }
                };
                let mut data = frame.even_amplitudes(mode.l, &parts, &gauge);
                for pi in [&mut data.pi_h, &mut data.pi_q, &mut data.pi_k, &mut data.pi_g] {
                    *pi *= sign;
                }
                (ModeAmplitudes::Even(data), gauge.values())
            }
            Parity::Odd => {
                let parts = match mode.l {
                    1 => frame.spin_invariants(charge()),
                    _ => frame.odd_invariants(mode.l, &master),
                };
                let k = match &self.gauge {
                    GaugeChoice::Given(functions) => functions.fields(mode, t, place.x)[0],
                    GaugeChoice::Evolved(system) => {
                        let fields = self.evolved(mode, place);
                        let own = system.odd_gauge(frame, event, &master, fields);
                        let spin = || system.spin_gauge(frame, (t, place.x), charge(), fields);
                        if mode.l == 1 { own.plus(spin()) } else { own }
                    }
                };
                let data = frame.odd_amplitudes(&parts, &k);
                let data = Odd { pi1: data.pi1 * sign, pi2: data.pi2 * sign, ..data };
                (ModeAmplitudes::Odd(data), [k.value, Complex64::ZERO, Complex64::ZERO])
            }
        };
        let weyl = row.map(|_| frame.weyl(mode, &master, self.tetrad)).unwrap_or_default();
        ModePerturbation { amplitudes, gauge, master, weyl }
    }

    fn master(&self, row: usize, place: &SlicePoint) -> Jet<Complex64> {
        let Snapshot { master, master_x, master_t, .. } = &self.snapshot;
        let jump = self.jumps.as_ref().map(|jumps| &jumps[row]);
        let fields = [(0, master), (1, master_x), (2, master_t)].map(|(k, field)| {
            let Some(jump) = jump else { return sample(field, row, place) };
            let index = (place.x - self.snapshot.x[0]) / jump.place.spacing;
            place.stencil.apply_to(|node| {
                let change = jump.continuation(node, jump.place.is_beyond(index));
                field[[row, node]]
                    + change.map_or(Complex64::ZERO, |it| Complex64::new(it[k][0], it[k][1]))
            })
        });
        let [[value, ..], [x, xx, xxx], [t, tx, txx]] = fields;
        Jet { value, t, x, tx, xx, txx, xxx }
    }

    /// The evolved gauge fields, without time derivatives.
    fn evolved(&self, mode: Mode, place: &SlicePoint) -> [Field<Complex64>; 3] {
        let stored = self.snapshot.gauge.as_ref().expect("an evolved gauge is stored");
        let of_row = |row| stored.each_ref().map(|field| sample(field, row, place));
        let fields = match (self.snapshot.modes.binary_search(&mode), self.low_gauges.get(&mode)) {
            (Ok(row), _) => of_row(row),
            (_, Some(fields)) => fields.each_ref().map(|field| place.stencil.apply(field)),
            (_, None) => {
                let [_, spin, _] = of_row(self.first_odd_row().expect("only a spin has no fields"));
                [Default::default(), spin, Default::default()]
            }
        };
        fields.map(|[value, x, xx]| Field { value, t: Complex64::ZERO, x, xx })
    }
}

fn sample(field: &Array2<Complex64>, row: usize, place: &SlicePoint) -> [Complex64; 3] {
    place.stencil.apply(field.row(row).to_slice().expect("a row is contiguous"))
}

impl ModePerturbation {
    /// The datasets of a slice file that the mode has, with their values.
    pub fn named(&self, mode: Mode, frame: &BackgroundFrame) -> Vec<(&'static str, Complex64)> {
        let mut values = Vec::with_capacity(20);
        match self.amplitudes {
            ModeAmplitudes::Even(Even { a, b1, b2, h_tt, h, q, k, g, pi_h, pi_q, pi_k, pi_g }) => {
                values.extend([("a", a), ("b1", b1), ("b2", b2), ("H_tt", h_tt)]);
                values
                    .extend(EVEN_AMPLITUDES.into_iter().zip([h, q, k, g, pi_h, pi_q, pi_k, pi_g]));
            }
            ModeAmplitudes::Odd(Odd { b, h1, h2, pi1, pi2 }) => {
                values.push(("b", b));
                values.extend(ODD_AMPLITUDES.into_iter().zip([h1, h2, pi1, pi2]));
            }
        }
        values.retain(|(name, _)| has_harmonic(name, mode.l));
        // G is both an amplitude and a gauge function.
        values.extend(
            named_gauge(mode, frame, self.gauge).filter(|(name, _)| *name != "G" || mode.l < 2),
        );
        if mode.l >= 2 {
            values.extend(MASTER_DATASETS.into_iter().zip([self.master.value, self.master.t]));
            values.extend([("psi4", self.weyl.psi4), ("psi0", self.weyl.psi0)]);
        }
        values
    }
}
