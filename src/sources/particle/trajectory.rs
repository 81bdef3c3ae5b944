//! A path from a table.

use std::f64::consts::PI;

use super::keys::{MAX_RADIUS, PathKeys, path_keys};
use super::latitudes::equatorial_values;
use crate::error::{Error, Result};
use crate::input::{DataPath, Table};
use crate::math::smoothing::last_digits;
use crate::physics::particle::{PathRows, PlanarPath, Trajectory, Worldline};
use crate::warning::Warnings;

const COLUMNS: [&str; 3] = ["t", "r", "phi"];
/// A constant column may be off by this much, as 1.57 is for π/2, and one that varies by its square.
const ROUNDED: f64 = 1e-3;
/// The rows that fix a path's plane are rounded too, so a row may miss it by this many last digits.
const DIGITS_OFF_PLANE: f64 = 4.0;
/// Columns that give the particle's mass.
const MASSES: [&str; 2] = ["mass", "mu"];
/// A larger error of the waves, relative to their peak, draws a warning.
const TOLERATED_ERROR: f64 = 1e-3;

path_keys! {
    /// Any timelike path in a plane through the hole, such as an inspiral. A geodesic continues it after its last row.
    TrajectoryInput {
        /// A table with the columns t (Schwarzschild time), r and phi, and perhaps theta.
        file: DataPath,
        /// The names of all the file's columns in order, in place of its header.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        columns: Option<Vec<String>>,
        /// Whether the rows are fitted within their rounding, as by default, or interpolated.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        fit: Option<bool>,
        /// What is added to the table's times. Unless it is 0, a geodesic leads up to a path that
        /// begins on its way in. By default it leaves time for the switch-on.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        time_shift: Option<f64>,
    }
}

impl PathKeys for TrajectoryInput {
    fn worldline(&self, mass: f64, warnings: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let known = [&["theta"][..], &MASSES].concat();
        let read = |optional: &[&str], warnings: &mut Warnings| {
            Table::read_named(&self.file, self.columns.as_deref(), &COLUMNS, optional, warnings)
        };
        // The header tells which other columns must be checked.
        let titles = read(&known, &mut Warnings::silent())?;
        let others = titles.unread().filter(|title| equatorial_values(title).is_some());
        let optional: Vec<&str> = known.iter().copied().chain(others).collect();
        let table = read(&optional, warnings)?;
        let [time, r, phi] = COLUMNS.map(|name| table.real(name).expect("it is required"));
        let of_file = |reason: String| format!("{} {reason}", self.file.display());
        let refuse = |reason| Error::key("source.file", of_file(reason));
        let outside = r.iter().take_while(|&&r| r > 2.0 * mass).count();
        if r[..outside].iter().any(|&r| r > MAX_RADIUS * mass) {
            return Err(refuse(format!("goes beyond the limit of r = {MAX_RADIUS:e} M")));
        }
        // A run that was stored without `fit` did not follow θ.
        let is_flat = !leaves_equator(&table, outside, "theta");
        let theta = table.real("theta").filter(|_| self.fit.is_some() && !is_flat);
        let tilted = theta.map(|theta| plane_of(&theta[..outside], &phi[..outside], r));
        let tilted = tilted.transpose().map_err(refuse)?;
        match self.unfollowed_column(
            &table,
            outside,
            if tilted.is_some() { &[] } else { &optional },
        ) {
            // Only a run that was stored without the key has none, and it must go on.
            Some(reason) if self.fit.is_none() => warnings.push(of_file(reason)),
            Some(reason) => return Err(refuse(reason)),
            None => {}
        }
        let fit = self.fit == Some(true);
        let rows = PathRows { time, r, phi, phi_digits: None };
        let path = match &tilted {
            None => Trajectory::new(mass, rows, fit),
            Some((plane, digits)) => {
                let rows = PathRows { phi: &plane.phi, phi_digits: Some(digits), ..rows };
                Trajectory::new(mass, rows, fit).map(|path| path.in_plane(plane))
            }
        };
        let path = path.map_err(refuse)?;
        let error = path.sampling_error();
        if error > TOLERATED_ERROR {
            let remedy = if fit { "" } else { ", or set source.fit to true" };
            warnings.push(of_file(format!(
                "is too coarse or too rounded: the waves may be off by {error:.0e} of their peak; \
                 give closer rows with more digits{remedy}"
            )));
        }
        Ok(Box::new(path))
    }

    fn fill_defaults(&mut self) {
        self.fit.get_or_insert(true);
    }

    fn time_shift(&mut self) -> Option<&mut Option<f64>> {
        Some(&mut self.time_shift)
    }
}

/// The plane of a path, and the rounding of each row's angle in it; or why there is none.
fn plane_of(
    theta: &[f64],
    phi: &[f64],
    r: &[f64],
) -> std::result::Result<(PlanarPath, Vec<f64>), String> {
    if let Some(angle) = theta.iter().find(|angle| !(-ROUNDED..PI + ROUNDED).contains(angle)) {
        return Err(format!("has theta = {angle}; it must be in radians, from 0 to π"));
    }
    // A constant angle may show few digits, however many it was printed with.
    let digits = |column: &[f64]| {
        let is_constant = column.windows(2).all(|pair| pair[0] == pair[1]);
        last_digits(column, &[r][..usize::from(is_constant)])
    };
    let digits = digits(theta).into_iter().zip(digits(phi));
    let digits: Vec<f64> = digits.map(|(a, b)| libm::hypot(a, b).max(4.0 * f64::EPSILON)).collect();
    let rounding = digits.iter().fold(0.0, |most, unit| unit.max(most)).min(ROUNDED);
    let plane = PlanarPath::new(theta, phi, rounding);
    if plane.miss > (DIGITS_OFF_PLANE * rounding).max(ROUNDED * ROUNDED) {
        return Err(format!(
            "leaves its plane by {:.1e} radians; theta and phi must keep the particle in one plane \
             through the hole, as every orbit of a hole without spin does",
            plane.miss
        ));
    }
    Ok((plane, digits))
}

/// Whether the first `rows` of a column, if it is there, have the `expected` value.
fn stays_at(table: &Table, rows: usize, name: &str, expected: f64, unit: f64) -> bool {
    let column = table.real(name).map_or(&[][..], |column| &column[..rows]);
    let is_constant = column.iter().all(|&value| value == column[0]);
    let allowed = unit * if is_constant { ROUNDED } else { ROUNDED * ROUNDED };
    column.iter().all(|value| (value - expected).abs() <= allowed)
}

fn leaves_equator(table: &Table, rows: usize, name: &str) -> bool {
    let stays = |&value: &f64| stays_at(table, rows, name, value, 1.0);
    equatorial_values(name).is_some_and(|values| !values.iter().any(stays))
}

impl TrajectoryInput {
    /// What is wrong, if the first `rows` of a column would change the waves and cannot be followed.
    /// The columns `flat` must keep to the equator. Where θ is followed, other latitudes only repeat it.
    fn unfollowed_column(&self, table: &Table, rows: usize, flat: &[&str]) -> Option<String> {
        let stays_at = |name: &str, expected, unit| stays_at(table, rows, name, expected, unit);
        let leaves = |name: &&str| leaves_equator(table, rows, name);
        let (name, fault) = if let Some(name) = flat.iter().copied().find(leaves) {
            let fault = match name {
                "theta" => "leaves the equator, and is followed only if source.fit is set",
                _ => {
                    "leaves the equator; give a column `theta` in its place, in radians from the \
                     pole, or source.inclination"
                }
            };
            (name, fault)
        } else if let Some(name) = MASSES.into_iter().find(|n| !stays_at(n, self.mass, self.mass)) {
            (name, "differs from source.mass; set that key to the particle's constant mass")
        } else {
            let name = ["r_im", "phi_im"].into_iter().find(|name| !stays_at(name, 0.0, 0.0))?;
            (name, "is not zero; a path must be real")
        };
        Some(format!(
            "has a column `{name}` that {fault}. If it means something else, rename it in \
             source.columns"
        ))
    }
}
