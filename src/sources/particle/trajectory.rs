//! A path from a table.

use super::keys::{MAX_RADIUS, PathKeys, path_keys};
use crate::error::{Error, Result};
use crate::input::{DataPath, Table};
use crate::physics::particle::{Trajectory, Worldline};
use crate::warning::Warnings;

path_keys! {
    /// Any timelike path, such as an inspiral. A geodesic continues it after its last row.
    TrajectoryInput {
        /// A table with the columns t (Schwarzschild time), r and phi.
        file: DataPath,
    }
}

impl PathKeys for TrajectoryInput {
    fn worldline(&self, mass: f64, warnings: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let table = Table::read(&self.file, &["t", "r", "phi"], &[], warnings)?;
        let [time, r, phi] =
            ["t", "r", "phi"].map(|name| table.real(name).expect("it is required"));
        let refuse =
            |reason| Error::key("source.file", format!("{} {reason}", self.file.display()));
        if r.iter().any(|&r| r > MAX_RADIUS * mass) {
            return Err(refuse(format!("goes beyond the limit of r = {MAX_RADIUS:e} M")));
        }
        Ok(Box::new(Trajectory::new(mass, time, r, phi).map_err(refuse)?))
    }
}
