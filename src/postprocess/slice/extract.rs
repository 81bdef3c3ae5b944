//! From a slice's ADM data to its master functions, δM and J.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::write_columns;
use crate::analysis::reconstruction::named_gauge;
use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::formats::disk::{Durability, replace_text};
use crate::formats::hdf::{self, HdfWriter};
use crate::formats::slice::{SliceHeader, group_name};
use crate::geometry::Background;
use crate::initial_data::from_file::{
    CurvatureSign, FileSlice, Inversion, MASTER_COLUMNS, MASTER_DATASETS, SliceFile, charge,
    describe, invert,
};
use crate::physics::{Mode, Parity};
use crate::problem::Input;
use crate::spacetime::{BackgroundInput, OuterBoundary};
use crate::warning::Warnings;

/// What a file may fail to say about its slice.
#[derive(Default, PartialEq)]
pub struct ExtractOptions {
    /// The mode of a text table.
    pub l: Option<u32>,
    pub m: Option<u32>,
    /// An input that gives the mass and the slicing, and `KEY=VALUE`s that replace its keys.
    pub input: Option<PathBuf>,
    pub sets: Vec<String>,
    pub time: Option<f64>,
    pub curvature_sign: Option<CurvatureSign>,
}

/// A file's slice with its background, modes and time, from the file or else from the options.
struct IdentifiedSlice {
    slice: FileSlice,
    modes: Vec<Mode>,
    input: String,
    time: f64,
    null_infinity: Option<f64>,
    /// Where the background comes from, for the summary.
    origin: String,
}

/// Writes `output`, as a text table if its name ends in `.csv`, and returns a summary.
pub fn extract(
    path: &Path,
    output: &Path,
    options: &ExtractOptions,
    warnings: &mut Warnings,
) -> Result<String> {
    let file = SliceFile::of_amplitudes(path, warnings)?;
    let sign = file.curvature_sign(options.curvature_sign)?;
    let setting = options.setting(&file, warnings)?;
    let IdentifiedSlice { slice, modes, .. } = &setting;
    let x = slice.nodes.x();
    if x.len() < file.x().len() {
        let (left, first, last) = (file.x().len() - x.len(), x[0], x[x.len() - 1]);
        warnings.push(format!(
            "{left} points are left out: the slicing is finite only from x = {first} to {last}"
        ));
    }
    let mut summary = format!(
        "{}: {} points on {}, with K_ij = {}½ Lie_n g_ij",
        path.display(),
        x.len(),
        setting.origin,
        if sign > 0.0 { '+' } else { '−' }
    );
    let mut inverted = |mode: Mode| {
        let inversion = invert(&file, slice, mode, sign, warnings)?;
        write!(summary, "\n{}", describe(mode, &inversion, slice)).ok();
        Ok::<_, Error>(inversion)
    };

    if output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
        let &[mode @ Mode { l: 2.., .. }] = &modes[..] else {
            let problem = "a text table holds one master function; choose a name that ends in .h5";
            return Err(Error::input(problem).at(output.display()));
        };
        replace_text(output, &table(mode, x, &inverted(mode)?), Durability::Cached)?;
        return Ok(summary);
    }
    let header = SliceHeader {
        input: &setting.input,
        time: setting.time,
        modes,
        x,
        frames: &slice.frames,
        layer_start: file.number("layer_start")?,
        null_infinity: setting.null_infinity,
        curvature_sign: 1.0,
    };
    hdf::fill_file(output, |writer| {
        header.write(writer)?;
        let mut spin = None;
        for &mode in modes {
            let inversion = inverted(mode)?;
            write_mode(writer, slice, mode, &inversion)?;
            let found = || charge(&inversion, slice).0;
            match (mode.l, mode.m, mode.parity) {
                (0, ..) => writer.dataset("delta_mass", &[found().re][..])?,
                (1, 0, Parity::Odd) => spin.get_or_insert([0.0; 3])[2] = found().re,
                (1, _, Parity::Odd) => {
                    spin.get_or_insert([0.0; 3])[..2].copy_from_slice(&[found().re, found().im]);
                }
                _ => {}
            }
        }
        spin.map_or(Ok(()), |spin| writer.dataset("spin", &spin[..]))
    })?;
    Ok(summary)
}

fn write_mode(writer: &HdfWriter, slice: &FileSlice, mode: Mode, found: &Inversion) -> Result<()> {
    let (names, has_gauge): (&[&str], _) = match (mode.l, mode.parity) {
        (0, _) => (&["delta_mass"], false),
        (1, Parity::Odd) => (&["spin"], false),
        (1, Parity::Even) => (&[], true),
        _ => (&MASTER_DATASETS, true),
    };
    let points = slice.frames.iter().enumerate().map(|(node, frame)| {
        let scale = if mode.parity == Parity::Odd { frame.r * frame.r } else { 1.0 };
        let gauge = found.gauge.each_ref().map(|column| column[node] * scale);
        let values = names.iter().copied().zip([found.value[node], found.rate[node]]);
        values.chain(named_gauge(mode, frame, gauge).filter(move |_| has_gauge))
    });
    write_columns(writer, mode, points)?;
    writer.attribute(&group_name(mode), "constraint_violation", found.violation.unwrap_or(f64::NAN))
}

/// What `initial_data.kind: table` reads.
fn table(mode: Mode, x: &[f64], found: &Inversion) -> String {
    let parts = |value: Complex64| [value.re, value.im].into_iter().take(mode.parts());
    let names =
        MASTER_COLUMNS.map(|name| [name.into(), format!("{name}_im")][..mode.parts()].join(","));
    let mut text = format!("# {mode}\nx,{}\n", names.join(","));
    for ((x, value), rate) in x.iter().zip(&found.value).zip(&found.rate) {
        write!(text, "{x:e}").ok();
        for part in parts(*value).chain(parts(*rate)) {
            write!(text, ",{part:e}").ok();
        }
        text.push('\n');
    }
    text
}

impl ExtractOptions {
    fn setting(&self, file: &SliceFile, warnings: &mut Warnings) -> Result<IdentifiedSlice> {
        let rows = 0..file.x().len();
        if file.reader().is_some() && (self.l.is_some() || self.m.is_some()) {
            return Err(file.refuse("it names its own modes; leave out --l and --m"));
        }
        let time = self.time.or(file.number("time")?).unwrap_or(0.0);
        if let (Some(slice), Some(reader)) = (FileSlice::stored(file, rows.clone())?, file.reader())
        {
            if self.input.is_some() || !self.sets.is_empty() || self.time.is_some() {
                return Err(
                    file.refuse("it holds its own background; leave out --input, --set and --time")
                );
            }
            return Ok(IdentifiedSlice {
                origin: format!("its own background, M = {}", slice.frames[0].mass),
                slice,
                modes: reader.modes.clone(),
                input: reader.input().unwrap_or_default(),
                time,
                null_infinity: file.number("null_infinity")?,
            });
        }

        let (mut input, origins) = match &self.input {
            Some(path) => Input::load(path, &self.sets)?,
            None => Input::parse("mass: 1", "the default input", Path::new(""), &self.sets)?,
        };
        if let Some(reason) = input.lacks_metric() {
            return Err(Error::input(reason + ", so ADM data give none of them"));
        }
        let background =
            slicing(&mut input, file.x(), warnings).map_err(|error| origins.locate(error))?;
        let modes = match file.reader() {
            Some(reader) => reader.modes.clone(),
            None => self.table_modes(file, &input)?,
        };
        let slice = FileSlice::on(file, rows, &background, time)?;
        let x = slice.nodes.x();
        background.check(time, x[x.len() / 2])?;
        let name = serde_json::to_value(&input.background).unwrap_or_default();
        let name = name["slicing"].as_str().unwrap_or("?");
        Ok(IdentifiedSlice {
            origin: format!("{name} slices, M = {}", input.mass),
            modes,
            input: input.to_yaml(),
            time,
            null_infinity: background.null_infinity().filter(|end| file.x().contains(end)),
            slice,
        })
    }

    fn table_modes(&self, file: &SliceFile, input: &Input) -> Result<Vec<Mode>> {
        let chosen =
            input.modes.or(ModeChoice::only(input.given().default_mode)).expand(|_, _| true)?;
        let label = |option: Option<u32>, name: &str, of: fn(&Mode) -> u32| match option {
            Some(value) => Ok(value),
            None if chosen.iter().all(|mode| of(mode) == of(&chosen[0])) => Ok(of(&chosen[0])),
            None => Err(Error::input(format!(
                "the input has several {name}; give the table's with --{name}"
            ))),
        };
        let (l, m) = (label(self.l, "l", |mode| mode.l)?, label(self.m, "m", |mode| mode.m)?);
        if m > l {
            return Err(Error::key("--m", format!("m = {m} is above l = {l}")));
        }
        let modes = file.modes(l, m)?;
        if l == 0 && modes.iter().any(|mode| mode.parity == Parity::Odd) {
            return Err(file.refuse("it has columns of odd parity, which l = 0 lacks"));
        }
        Ok(modes)
    }
}

/// The input's slicing in its own coordinates. Unless it is built in, it is checked where the data lie.
fn slicing(input: &mut Input, x: &[f64], warnings: &mut Warnings) -> Result<Background> {
    let is_built_in = !matches!(
        input.background,
        Some(BackgroundInput::Custom(_) | BackgroundInput::Table { .. })
    );
    let grid = &mut input.grid;
    if !is_built_in && grid.outer.is_none() && grid.layer_start.is_none() {
        grid.inner.get_or_insert(x[0]);
        grid.outer = x.last().copied();
        grid.outer_boundary.get_or_insert(OuterBoundary::Absorbing);
    }
    Ok(input.resolve_spacetime(warnings)?.background.without_layer())
}
