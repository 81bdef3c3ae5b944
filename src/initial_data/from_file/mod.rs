//! Initial data from files: master functions (`kind: table`) and ADM amplitudes (`kind: adm`).

mod keys;
pub use keys::*;
mod file;
mod inversion;
mod nodes;
mod profiles;
mod slice;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub use file::{
    EVEN_AMPLITUDES, MASTER_COLUMNS, MASTER_DATASETS, ODD_AMPLITUDES, SliceFile, has_harmonic,
};
pub use inversion::{Inversion, charge, describe, invert};
pub use nodes::{Nodes, Stencil};
pub use slice::FileSlice;

use super::InitialDataInput;
use crate::error::{Error, Result};
use crate::feature::Indices;
use crate::formats::hdf::is_hdf5;
use crate::gauge::GaugeInput;
use crate::geometry::Background;
use crate::math::peak;
use crate::physics::Mode;
use crate::physics::perturbation::BackgroundFrame;
use crate::problem::Input;
use crate::solver::{Grid, InitialData};
use profiles::{Profile, Profiles, Taper};

const KEY: &str = "initial_data.file";
/// Data below this fraction of their peak count as zero.
const NEGLIGIBLE: f64 = 1e-8;

/// Takes unset `modes` keys from the file, which is opened only then.
pub fn defaults(input: &mut Input) -> Result<()> {
    let keys = &mut input.modes;
    let is_open = keys.l.is_none() || keys.m.is_none() || keys.parity.is_none();
    let file = match &input.initial_data {
        Some(InitialDataInput::Table(data)) if is_open && is_hdf5(&data.file) => {
            SliceFile::of_masters(&data.file)
        }
        Some(InitialDataInput::Adm(data))
            if keys.parity.is_none() || is_open && is_hdf5(&data.file) =>
        {
            SliceFile::of_amplitudes(&data.file)
        }
        _ => return Ok(()),
    };
    let mut modes = file.and_then(|file| file.modes(2, 0)).map_err(blame)?;
    modes.retain(|mode| mode.l >= 2);
    if modes.is_empty() {
        let message = "it has only l = 0 and 1, which do not radiate; `rwz extract` finds δM and J";
        return Err(Error::key(KEY, message));
    }
    keys.l.get_or_insert_with(|| Indices::List(distinct(&modes, |mode| mode.l)));
    keys.m.get_or_insert_with(|| Indices::List(distinct(&modes, |mode| mode.m)));
    keys.parity.get_or_insert_with(|| distinct(&modes, |mode| mode.parity));
    Ok(())
}

fn distinct<T: Ord>(modes: &[Mode], label: impl Fn(&Mode) -> T) -> Vec<T> {
    modes.iter().map(label).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Reads the file of `kind: table` or `kind: adm`.
pub fn build(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Box<dyn InitialData>> {
    let profiles = match &input.initial_data {
        Some(InitialDataInput::Table(data)) => from_masters(data, background, grid, modes),
        Some(InitialDataInput::Adm(data)) => {
            from_amplitudes(data, background, grid, modes, input.gauge.as_ref())
        }
        _ => Err(Error::failure("the initial data come from no file")),
    };
    Ok(Box::new(profiles.map_err(blame)?))
}

/// An error that blames no key belongs to the file's.
fn blame(error: Error) -> Error {
    if error.offending_key().is_some() { error } else { Error::key(KEY, error) }
}

fn from_masters(
    data: &TableDataInput,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Profiles> {
    let file = SliceFile::of_masters(&data.file)?;
    let window = Taper::new(&file, grid, data.taper)?;
    let held = file.reader().map_or(&modes[..1], |reader| &reader.modes);
    let rows = rows_near(&file, grid)?;
    let mut profiles = BTreeMap::new();
    for mode in common_modes(&file, held, modes)? {
        let [value, rate] = file.masters(mode, &rows)?;
        profiles.insert(mode, Profile { value, rate, gauge: None });
    }
    if let Some(slice) = FileSlice::stored(&file, rows.clone())? {
        compare_slices(&file, &slice, background, grid, &profiles)?;
    }
    Ok(Profiles { nodes: Nodes::new(file.x()[rows].to_vec()), modes: profiles, window })
}

fn from_amplitudes(
    data: &AdmDataInput,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
    gauge: Option<&GaugeInput>,
) -> Result<Profiles> {
    let file = SliceFile::of_amplitudes(&data.file)?;
    let window = Taper::new(&file, grid, data.taper)?;
    let sign = file.curvature_sign(data.curvature_sign)?;
    let held = file.modes(modes[0].l, modes[0].m)?;
    let rows = rows_near(&file, grid)?;
    let slice = match FileSlice::stored(&file, rows.clone())? {
        Some(slice) => slice,
        None => FileSlice::on(&file, rows, background, 0.0)?,
    };
    let mut profiles = BTreeMap::new();
    let stationary = held.iter().copied().filter(|mode| mode.l < 2);
    for mode in stationary.chain(common_modes(&file, &held, modes)?) {
        let inversion = invert(&file, &slice, mode, sign)?;
        let line = describe(mode, &inversion, &slice);
        if mode.l < 2 {
            log::info!("initial data: {line}; it is stationary, and is not evolved");
            continue;
        }
        log::info!("initial data: {line}");
        let Inversion { value, rate, gauge: functions, .. } = inversion;
        profiles.insert(mode, Profile { value, rate, gauge: gauge.map(|_| functions) });
    }
    compare_slices(&file, &slice, background, grid, &profiles)?;
    let profiles = Profiles { nodes: slice.nodes, modes: profiles, window };
    if gauge.is_some_and(|gauge| gauge.data.is_empty())
        && let Some((mode, x)) = profiles.gauge_at_an_edge(grid)
    {
        log::warn!(
            "initial data: {mode}: the gauge functions do not vanish at the edge x = {x}; a gauge \
             mode that enters there starts with a jump, unless gauge.data gives their values"
        );
    }
    Ok(profiles)
}

/// The rows on the grid, and those beyond its edges that centred interpolation reads.
fn rows_near(file: &SliceFile, grid: &Grid) -> Result<Range<usize>> {
    let (x, margin) = (file.x(), nodes::WIDTH / 2 + 1);
    let start = x.partition_point(|&x| x < grid.inner).saturating_sub(margin);
    let end = (x.partition_point(|&x| x <= grid.outer) + margin).max(start + nodes::WIDTH);
    let end = end.min(x.len());
    let rows = start.min(end.saturating_sub(nodes::WIDTH))..end;
    file.check_points(rows.len())?;
    Ok(rows)
}

/// The chosen modes that the file holds. The others, on either side, are reported.
fn common_modes(file: &SliceFile, held: &[Mode], chosen: &[Mode]) -> Result<Vec<Mode>> {
    let (common, absent): (Vec<Mode>, Vec<Mode>) =
        chosen.iter().partition(|mode| held.binary_search(mode).is_ok());
    let path = file.path.display();
    if let Some(mode) = absent.first() {
        if file.reader().is_none() || common.is_empty() {
            let advice = match file.reader() {
                None => "a text table holds one mode, and several come from an HDF5 slice file",
                Some(_) => "choose modes that it has, or leave `modes` out",
            };
            return Err(Error::key("modes", format!("{path} has no data for {mode}; {advice}")));
        }
        log::warn!(
            "{path} lacks {} chosen modes, such as {mode}; they start from zero",
            absent.len()
        );
    }
    let mut unused = held.iter().filter(|mode| mode.l >= 2 && chosen.binary_search(mode).is_err());
    if let Some(mode) = unused.next() {
        log::warn!("{path} has {} modes that are not chosen, such as {mode}", unused.count() + 1);
    }
    Ok(common)
}

/// Refuses data of another slice than the run's first. Inside a layer the two may differ, which
/// matters only where the data do not vanish.
fn compare_slices(
    file: &SliceFile,
    slice: &FileSlice,
    background: &Background,
    grid: &Grid,
    profiles: &BTreeMap<Mode, Profile>,
) -> Result<()> {
    let x = slice.nodes.x();
    let differs = |&node: &usize| {
        let (theirs, ours) = (&slice.frames[node], BackgroundFrame::at(background, 0.0, x[node]));
        let close = |a: f64, b: f64, unit: f64| (a - b).abs() <= 1e-6 * (a.abs() + unit);
        !(close(theirs.r, ours.r, 0.0)
            && close(theirs.mass, ours.mass, 0.0)
            && close(theirs.alpha, ours.alpha, 0.0)
            && close(theirs.gamma, ours.gamma, 0.0)
            && close(theirs.beta, ours.beta, ours.alpha / ours.gamma)
            && close(theirs.r_n, ours.r_n, 1.0))
    };
    let on_grid = |node: &usize| (grid.inner..grid.outer).contains(&x[*node]);
    let Some(first) = (0..x.len()).filter(on_grid).find(differs) else { return Ok(()) };
    let layers = [background.layer_start(), file.number("layer_start")?];
    let Some(start) =
        layers.into_iter().flatten().reduce(f64::min).filter(|&start| x[first] > start)
    else {
        return Err(file.refuse(format!(
            "at x = {} its background is not that of this run at t = 0; use the mass and the \
             slicing that the data were made on",
            x[first]
        )));
    };
    let reaches_in = |column: &[_]| peak(&column[first..]) > NEGLIGIBLE * peak(column);
    if let Some((mode, _)) =
        profiles.iter().find(|(_, p)| reaches_in(&p.value) || reaches_in(&p.rate))
    {
        log::warn!(
            "{}: {mode}: the data do not vanish beyond x = {start}, where a layer to null infinity \
             makes this run's slice differ from theirs; there they are taken as functions of x, \
             which changes the solution. Move grid.layer_start beyond the data, or use an \
             absorbing outer boundary",
            file.path.display()
        );
    }
    Ok(())
}
