//! The CCE metric modal format: 30 datasets of rows (t, Re c_00, Im c_00, Re c_1,−1, …).

use std::ops::Range;
use std::path::Path;

use hdf5::types::{FixedAscii, FixedUnicode, VarLenAscii, VarLenUnicode};
use hdf5::{Attribute, Dataset, File, H5Type};
use ndarray::{Array1, Array2, s};
use num_complex::Complex64;

use super::latest_rows;
use crate::error::{Error, Result};
use crate::formats::hdf::{self, unfit, unreadable};

const FIELDS: [&str; 10] =
    ["gxx", "gxy", "gxz", "gyy", "gyz", "gzz", "Shiftx", "Shifty", "Shiftz", "Lapse"];
const BONDI_MARKS: [&str; 3] = ["Beta.dat", "DrJ.dat", "DuR.dat"];
const ADM_NODAL_MARKS: [&str; 2] = ["Kxx.dat", "Dxgxx.dat"];
const MAX_BAND: usize = 128;
const MAX_ROWS: usize = 10_000_000;
/// This much of each label of a legend is read, if their length is fixed.
const LABEL_BYTES: usize = 256;
/// About this much of the file is in memory at once.
const PIECE_BYTES: usize = 8 << 20;

/// Whether this is a worldtube in any of the CCE layouts.
pub fn is_cce(path: &Path) -> bool {
    let marks = ["gxx.dat", "Lapse.dat"].iter().chain(&BONDI_MARKS);
    hdf::open(path).is_ok_and(|file| marks.clone().any(|name| file.link_exists(name)))
}

pub struct CceFile {
    /// The fields, then their radial derivatives, then their time derivatives.
    datasets: Vec<Dataset>,
    /// The highest l of the scalar harmonics.
    pub band: u32,
    /// They increase strictly.
    pub times: Vec<f64>,
    rows: Vec<usize>,
    /// How many rows a restart replaced.
    pub replaced: usize,
    /// Says so if some rows are left out because not every dataset has them.
    pub warning: Option<String>,
    /// Whether it has `VersionHist.ver`, which SpEC writes since its `Dr` is the plain derivative.
    pub has_version_history: bool,
}

impl CceFile {
    pub fn open(path: &Path) -> Result<Self> {
        let file = hdf::open(path)?;
        refuse_other_layouts(&file)?;
        let names = ["", "Dr", "Dt"].map(|kind| FIELDS.map(|field| format!("{kind}{field}.dat")));
        let datasets = names.as_flattened().iter().map(|name| hdf::dataset(&file, name, 2));
        let datasets = datasets.collect::<Result<Vec<_>>>()?;
        let columns = datasets[0].shape()[1];
        if let Some(other) = datasets.iter().find(|dataset| dataset.shape()[1] != columns) {
            let (name, count) = (name_of(other), other.shape()[1]);
            return Err(unfit(&file, format!("{name} has {count} columns, but gxx.dat {columns}")));
        }
        let band = band_of(&file, columns)?;

        let lengths = || datasets.iter().map(|dataset| dataset.shape()[0]);
        let (count, longest) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
        if !(1..=MAX_ROWS).contains(&count) {
            return Err(unfit(&file, format!("it has {count} rows; 1 to {MAX_ROWS} can be read")));
        }
        let warning = (count < longest)
            .then(|| format!("datasets have up to {longest} rows; the {count} in all are used"));
        let first = &datasets[0];
        let all: Array1<f64> =
            first.read_slice_1d(s![..count, 0]).map_err(|error| unreadable(first, &error))?;
        if let Some(row) = all.iter().position(|time| !time.is_finite()) {
            return Err(unfit(&file, format!("gxx.dat, row {row}: the time is {}", all[row])));
        }
        let rows = latest_rows(&all.to_vec());
        let times = rows.iter().map(|&row| all[row]).collect();
        let (replaced, has_version_history) =
            (count - rows.len(), file.link_exists("VersionHist.ver"));
        Ok(Self { datasets, band, times, replaced, rows, warning, has_version_history })
    }

    /// Whether the legend lists m = +l first. It is believed if its labels have the form
    /// `Re(1,1)`, with any prefix, case and spaces; other styles are known to be untruthful.
    pub fn legend_descends(&self) -> Option<bool> {
        let legend = self.datasets.iter().find_map(|dataset| dataset.attr("Legend").ok())?;
        fn bytes<T: H5Type + AsRef<[u8]>>(legend: &Attribute) -> hdf5::Result<Vec<u8>> {
            Ok(legend.read_raw::<T>()?.iter().flat_map(|label| label.as_ref().to_vec()).collect())
        }
        let mut text = bytes::<VarLenAscii>(&legend)
            .or_else(|_| bytes::<VarLenUnicode>(&legend))
            .or_else(|_| bytes::<FixedAscii<LABEL_BYTES>>(&legend))
            .or_else(|_| bytes::<FixedUnicode<LABEL_BYTES>>(&legend))
            .ok()?;
        text.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'+');
        let text = String::from_utf8_lossy(&text);
        Some(text.find("(1,1)")? < text.find("(1,-1)")?)
    }

    /// Reads some rows in pieces, and gives `visit` each time with the coefficients of all 30
    /// datasets.
    pub fn for_each_row(
        &self,
        wanted: Range<usize>,
        mut visit: impl FnMut(f64, &mut [Complex64]) -> Result<()>,
    ) -> Result<()> {
        let count = (self.band as usize + 1).pow(2);
        let mut coefficients = vec![Complex64::ZERO; self.datasets.len() * count];
        let span = (PIECE_BYTES / size_of_val(coefficients.as_slice())).max(1);
        let mut times = self.times[wanted.clone()].iter();
        for rows in self.rows[wanted].chunk_by(|a, b| a / span == b / span) {
            let range = rows[0]..rows[rows.len() - 1] + 1;
            let read = |dataset: &Dataset| -> Result<Array2<f64>> {
                dataset.read_slice_2d(s![range.clone(), ..]).map_err(|e| unreadable(dataset, &e))
            };
            let pieces = self.datasets.iter().map(read).collect::<Result<Vec<_>>>()?;
            for (&row, &time) in rows.iter().zip(&mut times) {
                let sources = self.datasets.iter().zip(&pieces);
                for ((dataset, piece), target) in sources.zip(coefficients.chunks_mut(count)) {
                    let values = piece.row(row - range.start).to_slice().expect("rows are packed");
                    unpack(values, time, target).map_err(|problem| {
                        unfit(dataset, format!("{}, row {row}: {problem}", name_of(dataset)))
                    })?;
                }
                visit(time, &mut coefficients)?;
            }
        }
        Ok(())
    }
}

/// Turns descending m into ascending, or back, in the coefficients of any number of fields.
pub fn reverse_m(coefficients: &mut [Complex64], band: u32) {
    for field in coefficients.chunks_mut((band as usize + 1).pow(2)) {
        (0..=band as usize).for_each(|l| field[l * l..(l + 1) * (l + 1)].reverse());
    }
}

fn name_of(dataset: &Dataset) -> String {
    dataset.name().trim_start_matches('/').to_owned()
}

fn refuse_other_layouts(file: &File) -> Result<()> {
    let has = |marks: &[&str]| marks.iter().any(|name| file.link_exists(name));
    let layout = match (has(&BONDI_MARKS) && !has(&["gxx.dat"]), has(&ADM_NODAL_MARKS)) {
        (true, _) => "a Bondi worldtube, which holds no Cartesian metric",
        (_, true) if !has(&["Drgxx.dat"]) => "an ADM nodal worldtube",
        _ => return Ok(()),
    };
    Err(other_layout(file, layout))
}

fn other_layout(file: &File, layout: &str) -> Error {
    unfit(file, format!("this is {layout}; rwz reads the CCE metric modal format only"))
}

/// Modal files have 1 + 2 (L + 1)² columns and nodal ones 1 + (L + 1) (2L + 1), never the same.
fn band_of(file: &File, columns: usize) -> Result<u32> {
    let side = (columns / 2).isqrt();
    if columns == 1 + (side + 1) * (2 * side + 1) {
        return Err(other_layout(file, &format!("a metric nodal worldtube, with L = {side}")));
    }
    let problem = if side == 0 || columns != 1 + 2 * side * side {
        format!("gxx.dat has {columns} columns, but modes up to l = L take 1 + 2 (L + 1)²")
    } else if !(4..=MAX_BAND).contains(&(side - 1)) {
        format!(
            "its modes end at L = {}, but L must be from 4 to {MAX_BAND}: a tensor mode l draws on \
             scalar modes up to l + 2",
            side - 1
        )
    } else {
        return Ok(side as u32 - 1);
    };
    Err(unfit(file, problem))
}

/// Checks one row of one dataset, and copies its coefficients.
fn unpack(values: &[f64], time: f64, target: &mut [Complex64]) -> std::result::Result<(), String> {
    if let Some(column) = values.iter().position(|value| !value.is_finite()) {
        return Err(format!("column {column} is {}", values[column]));
    }
    if (values[0] - time).abs() > 1e-12 * time.abs() {
        return Err(format!("the time is {}, but {time} in gxx.dat", values[0]));
    }
    for (coefficient, pair) in target.iter_mut().zip(values[1..].chunks_exact(2)) {
        *coefficient = Complex64::new(pair[0], pair[1]);
    }
    let slack = 1e-9 + 1e-5 * target.iter().map(|c| c.l1_norm()).fold(0.0, f64::max);
    for (l, m) in (0..target.len().isqrt()).flat_map(|l| (0..=l).map(move |m| (l, m))) {
        let (sign, center) = (if m % 2 == 0 { 1.0 } else { -1.0 }, l * (l + 1));
        if (target[center - m] - target[center + m].conj() * sign).l1_norm() > slack {
            return Err(format!(
                "the modes l = {l}, m = ±{m} break c(l, −m) = (−1)^m conj c(l, m), so they are not \
                 those of a real field in harmonics with the Condon-Shortley phase"
            ));
        }
    }
    Ok(())
}
