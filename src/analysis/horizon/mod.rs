//! The geometry of the horizon, from the master functions on it.

mod growth;
mod recorded;
mod surface;

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};
use num_complex::Complex64;

pub use recorded::{MOMENT_DEFINITION, RecordedHorizon, horizon_observer};
pub use surface::{HorizonShape, HorizonSurface};

use crate::error::{Error, Result};
use crate::physics::horizon::{area_per_energy, displacement, embedding, moment};
use crate::physics::radiation::strain_of_mode;
use crate::physics::{Mode, Parity};
use growth::{Absorbed, HorizonWaves};

/// The perturbed horizon in vacuum, with a row for each advanced time.
///
/// The complex arrays have a column for each of the `harmonics`. All but `shear` are the modes of
/// real fields. Growth is of second order, and is measured from the apparent horizon in the first row.
///
/// ```
/// use rwz::{Horizon, Parameters, Simulation};
///
/// let mut run = Simulation::new(&Parameters::new().set("time.end", 100.0))?;
/// run.run()?;
/// let [z, z_dot] = ["master", "master_dot"].map(|name| run.waveform("horizon", name));
/// let horizon = Horizon::new(1.0, run.modes(), run.null_times("horizon")?, z?, z_dot?)?;
/// assert!(horizon.area_event[0] > horizon.area_apparent[0]);
/// # Ok::<(), rwz::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Horizon {
    /// The background's mass M.
    pub mass: f64,
    /// v.
    pub advanced_time: Array1<f64>,
    /// Each (l, m) that has a mode, and its (l, −m), in order.
    pub harmonics: Vec<(u32, i32)>,
    /// I_lm, of I_lm + i L_lm = −∮ Ψ2 conj Y_lm dA in angles with a round sphere's area element.
    pub mass_moments: Array2<Complex64>,
    /// L_lm.
    pub spin_moments: Array2<Complex64>,
    /// The generators' shear σ_AB m^A m^B, in harmonics of spin weight +2.
    pub shear: Array2<Complex64>,
    /// r − 2M of the apparent and the event horizon, in Regge-Wheeler gauge.
    pub displacement: Array2<Complex64>,
    /// r − 2M of the surface in flat space that has the horizon's metric.
    pub embedding: Array2<Complex64>,
    /// The growth of the apparent horizon's area.
    pub area_apparent: Array1<f64>,
    /// The event horizon's area. It depends on the future, for which the last row's flux stands in,
    /// so the last 75 M have fewer than eight digits.
    pub area_event: Array1<f64>,
    /// The growth of the irreducible mass.
    pub mass_growth: Array1<f64>,
    /// The growth of (Jx, Jy, Jz).
    pub spin_growth: Array2<f64>,
    /// An estimate of the error that the rows' spacing causes in the growth, relative to its total.
    pub growth_error: f64,
}

impl Horizon {
    /// From Z and dZ/dv at r = 2M, with a row for each time and a column for each mode: the
    /// `master` and `master_dot` of the observer `horizon`. The times need not be evenly spaced.
    ///
    /// # Errors
    /// If the shapes differ, a value is not finite, the times do not increase, or a mode is
    /// repeated, has no waves, or is not real although m = 0.
    pub fn new(
        mass: f64,
        modes: &[Mode],
        advanced_time: ArrayView1<f64>,
        master: ArrayView2<Complex64>,
        master_dot: ArrayView2<Complex64>,
    ) -> Result<Self> {
        let times = advanced_time.to_vec();
        let waves =
            HorizonWaves { modes, times: &times, z: master.view(), z_dot: master_dot.view() };
        check(mass, &waves)?;
        let both = |mode: &Mode| [1, -1].map(|sign| (mode.l, sign * mode.m as i32));
        let mut harmonics: Vec<_> = modes.iter().flat_map(both).collect();
        harmonics.sort_unstable();
        harmonics.dedup();

        // `parts` gives a mode's share of the harmonics m and −m from Z and Ż.
        let sum = |parts: &dyn Fn(Mode, Complex64, Complex64) -> [Complex64; 2]| {
            let mut table = Array2::zeros((times.len(), harmonics.len()));
            for (k, mode) in modes.iter().enumerate() {
                let columns = both(mode).map(|own| harmonics.partition_point(|&it| it < own));
                for row in 0..times.len() {
                    let parts = parts(*mode, master[[row, k]], master_dot[[row, k]]);
                    (0..mode.parts()).for_each(|side| table[[row, columns[side]]] += parts[side]);
                }
            }
            table
        };
        let real_field = |parity, of: &dyn Fn(Mode, Complex64, Complex64) -> Complex64| {
            sum(&|mode, z, z_dot| {
                let value = if mode.parity == parity { of(mode, z, z_dot) } else { 0.0.into() };
                [value, mode.mirrored(value)]
            })
        };
        let Absorbed { energy, awaited, spin, error } = waves.absorbed(mass);
        Ok(Self {
            mass,
            mass_moments: real_field(Parity::Even, &|mode, z, _| moment(mode, mass, z)),
            spin_moments: real_field(Parity::Odd, &|mode, z, _| moment(mode, mass, z)),
            // −σ (Ψ̇ − i Φ̇)/4M, which has the form of the news.
            shear: sum(&|mode, _, z_dot| strain_of_mode(mode, z_dot / (4.0 * mass))),
            displacement: real_field(Parity::Even, &|_, _, z_dot| displacement(mass, z_dot)),
            embedding: real_field(Parity::Even, &|mode, z, _| embedding(mode, z)),
            area_apparent: &energy * area_per_energy(mass),
            area_event: (awaited + &energy) * area_per_energy(mass),
            mass_growth: energy,
            spin_growth: spin,
            growth_error: error,
            advanced_time: advanced_time.to_owned(),
            harmonics,
        })
    }
}

fn check(mass: f64, HorizonWaves { modes, times, z, z_dot }: &HorizonWaves) -> Result<()> {
    let shape = [times.len(), modes.len()];
    let mut sorted = modes.to_vec();
    sorted.sort();
    let is_complex = |k: usize| z.column(k).iter().chain(z_dot.column(k)).any(|z| z.im != 0.0);
    let problem = if !(mass > 0.0 && mass.is_finite()) {
        format!("the mass is {mass}, but a horizon needs a positive one")
    } else if z.shape() != shape || z_dot.shape() != shape {
        let shapes = format!("{:?} and {:?}", z.shape(), z_dot.shape());
        format!("master and master_dot have the shapes {shapes}, but need {shape:?}")
    } else if times.is_empty() || !times.iter().all(|v| v.is_finite()) {
        "the advanced times must be finite, and there must be at least one".into()
    } else if !times.is_sorted_by(|a, b| a < b) {
        "the advanced times must increase".into()
    } else if !z.iter().chain(z_dot.iter()).all(|z| z.is_finite()) {
        "the master functions at the horizon are not finite".into()
    } else if let Some(mode) = modes.iter().find(|mode| mode.l < 2 || mode.m > mode.l) {
        format!("the mode {mode} has no master function")
    } else if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        format!("the mode {} is given twice", pair[0])
    } else if let Some(k) = (0..modes.len()).find(|&k| modes[k].m == 0 && is_complex(k)) {
        format!("the mode {} must be real, since the perturbation is", modes[k])
    } else {
        return Ok(());
    };
    Err(Error::input(problem))
}
