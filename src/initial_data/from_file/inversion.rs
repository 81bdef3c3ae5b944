//! From the ADM amplitudes of one mode along a slice to what they stand for.

use num_complex::Complex64;

use super::file::{MASTER_DATASETS, SliceFile};
use super::slice::FileSlice;
use crate::error::Result;
use crate::math::{median, modulus, peak};
use crate::physics::perturbation::{BackgroundFrame, Constraint, Even, Odd};
use crate::physics::{Mode, Parity};
use crate::warning::Warnings;

/// A relative violation of the constraints above this is warned of.
const TOLERANCE: f64 = 1e-4;

pub struct Inversion {
    /// Z; δM for l = 0, J for odd l = 1, and zero for even l = 1.
    pub value: Vec<Complex64>,
    /// ∂t Z; zero for l < 2.
    pub rate: Vec<Complex64>,
    /// (p_n, p_s, G) or (k/r², 0, 0); zero where the data do not determine them.
    pub gauge: [Vec<Complex64>; 3],
    /// The constraints' largest residual over their largest sum of terms' moduli. It is `None` if
    /// all the data lie where they cannot be checked.
    pub violation: Option<f64>,
}

/// Reads and inverts a mode, and warns if it violates the constraints. `sign` multiplies its π.
pub fn invert(
    file: &SliceFile,
    slice: &FileSlice,
    mode: Mode,
    sign: f64,
    warnings: &mut Warnings,
) -> Result<Inversion> {
    let columns = file.amplitudes(mode, &slice.rows, warnings)?;
    let mut inversion = invert_columns(&columns, slice, mode, sign);
    if !(inversion.value.iter().chain(&inversion.rate).all(|value| value.is_finite())) {
        return Err(file.refuse(format!("{mode}: the amplitudes are too large to work with")));
    }
    let path = file.path.display();
    if inversion.violation.is_none() {
        warnings.push(format!(
            "{path}: {mode}: the constraints could not be checked, because the data lie only far \
             down the throat or next to null infinity; give rows from in between"
        ));
    }
    if let Some(violation) = inversion.violation.filter(|&violation| violation > TOLERANCE) {
        let flipped = invert_columns(&columns, slice, mode, -sign).violation.unwrap_or(violation);
        let advice = if flipped < 0.1 * violation {
            format!(
                "with the other sign of K_ij they do so by {flipped:.1e}; set the curvature sign"
            )
        } else {
            "check the slicing, the mass, l and the spacing of the points".into()
        };
        warnings.push(format!(
            "{path}: {mode}: the data violate the linearised constraints by {violation:.1e} of \
             their terms; {advice}"
        ));
    }
    let sound = slice.sound_nodes();
    if mode.l >= 2
        && sound < slice.frames.len()
        && !mend_far_zone(file, slice, mode, &mut inversion)?
        && peak(&inversion.value[sound..]) > TOLERANCE * TOLERANCE * peak(&inversion.value)
    {
        warnings.push(format!(
            "{path}: {mode}: beyond x = {} the slice is nearly null, and a master function that \
             comes from ADM data loses digits towards null infinity",
            slice.nodes.x()[sound]
        ));
    }
    Ok(inversion)
}

/// One node's share of an [`Inversion`].
struct Local {
    value: Complex64,
    rate: Complex64,
    gauge: [Complex64; 3],
    /// Each with the weight that gives all of them one dimension.
    constraints: [(Constraint, f64); 3],
}

/// Far down the throat of a static slice the gradient of r vanishes, and the constraints divide
/// rounding by its fourth power.
const THROAT: f64 = 0.03;

fn invert_columns(
    columns: &[Vec<Complex64>],
    slice: &FileSlice,
    mode: Mode,
    sign: f64,
) -> Inversion {
    let (mut value, mut rate, mut gauge) = (Vec::new(), Vec::new(), <[Vec<_>; 3]>::default());
    let (mut residual, mut scale, sound) = (0.0_f64, 0.0_f64, slice.sound_nodes());
    let mut skips_data = false;
    for (node, frame) in slice.frames.iter().enumerate() {
        let stencil = slice.nodes.stencil_of(node);
        // The second half of the columns are those of K_ij.
        let amplitude = |index: usize| {
            let factor = if 2 * index < columns.len() { 1.0 } else { sign };
            stencil.apply(&columns[index]).map(|term| term * factor)
        };
        let local = match mode.parity {
            Parity::Even => even(frame, mode.l, std::array::from_fn(amplitude)),
            Parity::Odd => odd(frame, mode.l, std::array::from_fn(amplitude)),
        };
        value.push(local.value);
        rate.push(local.rate);
        gauge.iter_mut().zip(local.gauge).for_each(|(column, value)| column.push(value));
        let counts = node < sound && libm::hypot(frame.r_s, frame.r_n) > THROAT;
        skips_data |= !counts && columns.iter().any(|column| column[node] != Complex64::ZERO);
        for (constraint, weight) in local.constraints.into_iter().filter(|_| counts) {
            residual = residual.max(constraint.residual * weight);
            scale = scale.max(constraint.scale * weight);
        }
    }
    if (mode.l, mode.parity) == (1, Parity::Even) {
        let [_, p_s, g] = &mut gauge;
        for (node, frame) in slice.frames.iter().enumerate() {
            let [_, g_x, _] = slice.nodes.stencil_of(node).apply(g);
            p_s[node] -= g_x * (frame.r * frame.r / (2.0 * frame.gamma));
        }
    }
    let violation = if scale > 0.0 { Some(residual / scale) } else { (!skips_data).then_some(0.0) };
    Inversion { value, rate, gauge, violation }
}

/// Each amplitude comes with its first two derivatives.
fn even(frame: &BackgroundFrame, l: u32, amplitudes: [[Complex64; 3]; 8]) -> Local {
    let [data, slope, curvature] = [0, 1, 2].map(|k| Even::on_slice(amplitudes.map(|a| a[k])));
    let [hamiltonian, radial, angular] = frame.even_constraints(l, &data, &slope, curvature.k);
    let constraints = [(hamiltonian, frame.r), (radial, frame.r), (angular, f64::from(l))];
    let zero = Complex64::ZERO;
    let (value, rate, gauge) = match l {
        0 => (frame.mass_of(&data, &slope), zero, [zero; 3]),
        1 if frame.mass == 0.0 => (zero, zero, [zero; 3]),
        1 => (zero, zero, frame.dipole_gauge_of(&data, &slope)),
        _ => {
            let master = frame.even_master(l, &data, &slope);
            (master.value, master.t, frame.gauge_of(&data, &slope))
        }
    };
    Local { value, rate, gauge, constraints }
}

fn odd(frame: &BackgroundFrame, l: u32, amplitudes: [[Complex64; 3]; 4]) -> Local {
    let [data, slope] = [0, 1].map(|k| Odd::on_slice(amplitudes.map(|a| a[k])));
    let zero = Complex64::ZERO;
    let (value, rate) = if l == 1 {
        (frame.spin_of(&data), zero)
    } else {
        let master = frame.odd_master(l, &data, &slope);
        (master.value, master.t)
    };
    let constraints = [(frame.odd_constraint(l, &data, &slope), 1.0); 3];
    Local { value, rate, gauge: [data.h2 / (frame.r * frame.r), zero, zero], constraints }
}

/// Near null infinity, takes the master functions that a slice file holds beside the amplitudes,
/// provided that the two agree elsewhere. It returns whether it did.
fn mend_far_zone(
    file: &SliceFile,
    slice: &FileSlice,
    mode: Mode,
    found: &mut Inversion,
) -> Result<bool> {
    if !MASTER_DATASETS.iter().all(|name| file.reader().is_some_and(|file| file.has(mode, name))) {
        return Ok(false);
    }
    let ([value, rate], sound) = (file.masters(mode, &slice.rows)?, slice.sound_nodes());
    let pairs =
        found.value[..sound].iter().zip(&value).chain(found.rate[..sound].iter().zip(&rate));
    let difference = pairs.map(|(a, b)| modulus(a - b)).fold(0.0, f64::max);
    let size = peak(&value).max(peak(&rate)).max(peak(&found.gauge[0][..sound]) * TOLERANCE);
    let agree = difference <= 100.0 * TOLERANCE * size;
    if agree {
        found.value[sound..].copy_from_slice(&value[sound..]);
        found.rate[sound..].copy_from_slice(&rate[sound..]);
    }
    Ok(agree)
}

/// The median of δM or of J along the sound part of a slice, and the largest distance from it.
pub fn charge(inversion: &Inversion, slice: &FileSlice) -> (Complex64, f64) {
    let values = &inversion.value[..slice.sound_nodes()];
    let of = |part: fn(&Complex64) -> f64| median(values.iter().map(part).collect());
    let middle = Complex64::new(of(|z| z.re).unwrap_or(0.0), of(|z| z.im).unwrap_or(0.0));
    (middle, values.iter().map(|value| modulus(value - middle)).fold(0.0, f64::max))
}

/// What a mode stands for, in one line.
pub fn describe(mode: Mode, inversion: &Inversion, slice: &FileSlice) -> String {
    let meaning = if mode.l >= 2 {
        format!("largest |Z| = {:.6e}", peak(&inversion.value))
    } else {
        let (Complex64 { re, im }, spread) = charge(inversion, slice);
        match (mode.l, mode.m, mode.parity) {
            (0, ..) => format!("δM = {re:.12e} ± {spread:.1e}"),
            (_, _, Parity::Even) => "pure gauge".into(),
            (_, 0, Parity::Odd) => format!("Jz = {re:.12e} ± {spread:.1e}"),
            (_, _, Parity::Odd) => format!("Jx = {re:.12e}, Jy = {im:.12e} ± {spread:.1e}"),
        }
    };
    let verdict = match inversion.violation {
        Some(violation) if violation <= TOLERANCE => format!("hold to {violation:.1e}"),
        Some(violation) => format!("are violated by {violation:.1e}"),
        None => "could not be checked".into(),
    };
    format!("{mode}: {meaning}; the constraints {verdict}")
}
