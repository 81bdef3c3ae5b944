//! A text table or an HDF5 slice file, behind one type.

use std::cell::Cell;
use std::ops::Range;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::CurvatureSign;
use super::nodes::WIDTH;
use crate::error::{Error, Result};
use crate::formats::hdf::is_hdf5;
use crate::formats::slice::SliceReader;
use crate::input::Table;
use crate::math::peak;
use crate::physics::{Mode, Parity};
use crate::warning::Warnings;

/// The amplitudes of g_ij and K_ij, in the order of `Even::on_slice` and `Odd::on_slice`.
pub const EVEN_AMPLITUDES: [&str; 8] = ["h", "q", "K", "G", "pi_h", "pi_q", "pi_K", "pi_G"];
pub const ODD_AMPLITUDES: [&str; 4] = ["h1", "h2", "pi1", "pi2"];
/// Z and ∂t Z, as a text table and a slice file call them.
pub const MASTER_COLUMNS: [&str; 2] = ["z", "z_dot"];
pub const MASTER_DATASETS: [&str; 2] = ["master", "master_t"];
/// Lapse and shift may stand in a table, though no master function depends on them.
const NOT_NEEDED: [&str; 5] = ["a", "b", "b1", "b2", "H_tt"];

/// Whether the harmonic that an amplitude multiplies exists for this l.
pub fn has_harmonic(name: &str, l: u32) -> bool {
    match name {
        "G" | "pi_G" | "h2" | "pi2" => l >= 2,
        "q" | "pi_q" | "b2" => l >= 1,
        _ => true,
    }
}

pub struct SliceFile {
    pub path: PathBuf,
    content: SliceContent,
    /// The largest modulus that has been seen in it.
    size: Cell<f64>,
}

enum SliceContent {
    Text(Table),
    Hdf(SliceReader),
}

impl SliceFile {
    /// A file of master functions.
    pub fn of_masters(path: &Path, warnings: &mut Warnings) -> Result<Self> {
        Self::open(path, &["x", MASTER_COLUMNS[0], MASTER_COLUMNS[1]], &[], warnings)
    }

    /// A file of ADM amplitudes.
    pub fn of_amplitudes(path: &Path, warnings: &mut Warnings) -> Result<Self> {
        let optional = [&EVEN_AMPLITUDES[..], &ODD_AMPLITUDES, &NOT_NEEDED].concat();
        Self::open(path, &["x"], &optional, warnings)
    }

    fn open(
        path: &Path,
        required: &[&str],
        optional: &[&str],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let content = if is_hdf5(path) {
            SliceContent::Hdf(SliceReader::open(path)?)
        } else {
            SliceContent::Text(Table::read(path, required, optional, warnings)?)
        };
        let file = Self { path: path.into(), content, size: Cell::new(0.0) };
        file.check_points(file.x().len())?;
        Ok(file)
    }

    pub fn refuse(&self, problem: impl std::fmt::Display) -> Error {
        Error::input(problem).at(self.path.display())
    }

    pub(super) fn check_points(&self, count: usize) -> Result<()> {
        if count < WIDTH {
            let problem = format!("it has {count} usable points; interpolation needs {WIDTH}");
            return Err(self.refuse(problem));
        }
        Ok(())
    }

    pub fn x(&self) -> &[f64] {
        match &self.content {
            SliceContent::Text(table) => table.real("x").expect("x is required"),
            SliceContent::Hdf(reader) => &reader.x,
        }
    }

    /// `None` for a text table.
    pub fn reader(&self) -> Option<&SliceReader> {
        match &self.content {
            SliceContent::Text(_) => None,
            SliceContent::Hdf(reader) => Some(reader),
        }
    }

    /// A numerical attribute. A text table has none.
    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        self.reader().map_or(Ok(None), |reader| reader.number(name))
    }

    /// The modes of ADM amplitudes. A text table has the given l and m, and the parities of its
    /// columns.
    pub fn modes(&self, l: u32, m: u32) -> Result<Vec<Mode>> {
        let table = match &self.content {
            SliceContent::Hdf(reader) => return Ok(reader.modes.clone()),
            SliceContent::Text(table) => table,
        };
        let modes: Vec<Mode> =
            [(Parity::Even, &EVEN_AMPLITUDES[..]), (Parity::Odd, &ODD_AMPLITUDES)]
                .into_iter()
                .filter(|(_, names)| names.iter().any(|name| table.real(name).is_some()))
                .map(|(parity, _)| Mode { l, m, parity })
                .collect();
        if modes.is_empty() {
            return Err(self.refuse(format!(
                "it has neither the columns of even parity ({}) nor those of odd parity ({})",
                EVEN_AMPLITUDES.join(", "),
                ODD_AMPLITUDES.join(", ")
            )));
        }
        Ok(modes)
    }

    /// The factor that turns the file's π amplitudes into those of K_ij = +½ Lie_n g_ij.
    pub fn curvature_sign(&self, claimed: Option<CurvatureSign>) -> Result<f64> {
        let stated = self.reader().map_or(Ok(None), SliceReader::curvature_sign)?;
        match (stated, claimed.map(CurvatureSign::factor)) {
            (Some(stated), Some(claimed)) if stated != claimed => Err(self.refuse(format!(
                "it states that the sign of K_ij is {stated:+}, and the curvature sign that was \
                 given is {claimed:+}; leave that out"
            ))),
            (stated, claimed) => Ok(stated.or(claimed).unwrap_or(1.0)),
        }
    }

    /// Z and ∂t Z in some of the rows.
    pub fn masters(&self, mode: Mode, rows: &Range<usize>) -> Result<[Vec<Complex64>; 2]> {
        let names = if self.reader().is_some() { MASTER_DATASETS } else { MASTER_COLUMNS };
        Ok([self.column(mode, names[0], rows)?, self.column(mode, names[1], rows)?])
    }

    /// The amplitudes of g_ij and K_ij in some of the rows. Those without a harmonic are zero.
    pub fn amplitudes(
        &self,
        mode: Mode,
        rows: &Range<usize>,
        warnings: &mut Warnings,
    ) -> Result<Vec<Vec<Complex64>>> {
        let names = match mode.parity {
            Parity::Even => &EVEN_AMPLITUDES[..],
            Parity::Odd => &ODD_AMPLITUDES,
        };
        if let SliceContent::Text(table) = &self.content {
            let (needed, void): (Vec<&str>, Vec<&str>) =
                names.iter().partition(|name| has_harmonic(name, mode.l));
            if needed.iter().any(|name| table.real(name).is_none()) {
                // The table's own error names the header's line and the likely misspelling.
                Table::read(&self.path, &[&["x"], &needed[..]].concat(), &[], warnings)?;
            }
            let is_used =
                |name: &&str| table.real(name).is_some_and(|c| c.iter().any(|&v| v != 0.0));
            if let Some(name) = void.into_iter().find(is_used) {
                let (path, l) = (self.path.display(), mode.l);
                warnings.push(format!(
                    "{path}: the column `{name}` is not used: l = {l} has no such harmonic"
                ));
            }
        }
        let column = |name: &&str| match has_harmonic(name, mode.l) {
            true => self.column(mode, name, rows),
            false => Ok(vec![Complex64::ZERO; rows.len()]),
        };
        names.iter().map(column).collect()
    }

    /// Whether any amplitude or master function in the file is this large. It reads only as many as
    /// it takes to tell.
    fn reaches(&self, size: f64) -> bool {
        let names =
            [&EVEN_AMPLITUDES[..], &ODD_AMPLITUDES, &MASTER_COLUMNS, &MASTER_DATASETS].concat();
        let is_large = |column: Option<Vec<Complex64>>| {
            self.size.set(self.size.get().max(peak(&column.unwrap_or_default())));
            self.size.get() >= size
        };
        is_large(None)
            || match &self.content {
                SliceContent::Text(table) => names.iter().any(|name| is_large(table.complex(name))),
                SliceContent::Hdf(reader) => reader.modes.iter().any(|&mode| {
                    let mut held = names.iter().filter(|name| reader.has(mode, name));
                    held.any(|name| is_large(reader.amplitude(mode, name).ok()))
                }),
            }
    }

    fn column(&self, mode: Mode, name: &str, rows: &Range<usize>) -> Result<Vec<Complex64>> {
        let mut values = match &self.content {
            SliceContent::Hdf(reader) => reader.amplitude(mode, name)?,
            SliceContent::Text(table) => table
                .complex(name)
                .ok_or_else(|| self.refuse(format!("it has no column `{name}`")))?,
        };
        // Projections of real data leave an imaginary part of the size of their round-off.
        let row =
            (0..values.len()).max_by(|&a, &b| values[a].im.abs().total_cmp(&values[b].im.abs()));
        if let Some(row) = row.filter(|&row| mode.m == 0 && values[row].im != 0.0)
            && values[row].im.abs() > 1e-12 * peak(&values)
            && !self.reaches(1e12 * values[row].im.abs())
        {
            return Err(self.refuse(format!(
                "`{name}` has the imaginary part {:e} at x = {}, but a mode with m = 0 is real; \
                 choose the m of the data",
                values[row].im,
                self.x()[row]
            )));
        }
        if mode.m == 0 {
            values.iter_mut().for_each(|value| value.im = 0.0);
        }
        values.truncate(rows.end);
        values.drain(..rows.start);
        Ok(values)
    }
}
