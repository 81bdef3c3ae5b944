//! From a file's rows to the profiles of a run's modes, with the checks that they belong to it.

use std::collections::BTreeMap;
use std::ops::Range;

use num_complex::Complex64;

use super::findings::Findings;
use super::profiles::{Profile, Profiles, Taper};
use super::{
    AdmDataInput, FileData, FileKeys, FileMasters, FileSlice, NEGLIGIBLE, Nodes, SliceFile,
    describe, invert, nodes,
};
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::initial_data::{BENT, SMALLEST_AMPLITUDE};
use crate::math::{modulus, peak, plain};
use crate::physics::Mode;
use crate::physics::perturbation::BackgroundFrame;
use crate::solver::{Grid, length_scale};
use crate::warning::Warnings;

/// Data off the grid above this fraction of their peak are warned of.
const LEFT_OUT: f64 = 1e-5;

/// Collective. Each rank reads the modes that are its `own`.
pub(super) fn profiles(
    run: &FileData,
    domain: Domain,
    own: &[Mode],
    warnings: &mut Warnings,
) -> Result<Profiles> {
    let (world, mut found, local) = (&run.world, Findings::default(), &mut Warnings::silent());
    let mut read = || {
        let file = run.keys.file(local)?;
        let window = Taper::new(&file, domain.grid, run.keys.taper(), local)?;
        let reader =
            ModeReader { run, file: &file, domain, own, found: &mut found, warnings: local };
        let profiles = match &run.keys {
            FileKeys::Masters(_) => from_masters(reader, window),
            FileKeys::Amplitudes(keys) => from_amplitudes(reader, window, keys),
        }?;
        Ok((file, profiles))
    };
    let outcome = read();
    Findings { warnings: local.texts(), ..found }.report(world, warnings);
    let (file, mut profiles) = world.all_ok(outcome)?;
    profiles.estimate_error(world);
    let size = profiles.size(world);
    if size != 0.0 && size < SMALLEST_AMPLITUDE {
        return Err(file.refuse(format!(
            "data of the size {size:.1e} would lose digits; scale them to at least \
             {SMALLEST_AMPLITUDE:e}"
        )));
    }
    warn_of_rows_left_out(run, &file, domain, warnings);
    Ok(profiles)
}

/// One rank's reading of its modes.
struct ModeReader<'a> {
    run: &'a FileData,
    file: &'a SliceFile,
    domain: Domain<'a>,
    own: &'a [Mode],
    found: &'a mut Findings,
    warnings: &'a mut Warnings,
}

/// Collective. What lies inside the horizon is not missed.
fn warn_of_rows_left_out(
    run: &FileData,
    file: &SliceFile,
    Domain { background, grid, modes }: Domain,
    warnings: &mut Warnings,
) {
    let is_open = background.operator(0.0, grid.inner).speed_out > 0.0;
    let is_left_out = |x: f64| x > grid.outer || (is_open && x < grid.inner);
    if file.x().iter().any(|&x| is_left_out(x))
        && let Ok(masters) = FileMasters::read(run, file, background, modes)
        && let Some((share, x)) = masters.largest_among(background, is_left_out)
        && share > LEFT_OUT
    {
        warnings.push(format!(
            "{}: the grid leaves out data of {share:.1e} of their peak, at x = {}; move {} beyond \
             the data",
            file.path.display(),
            plain(x),
            if x > grid.outer { "grid.outer" } else { "grid.inner" }
        ));
    }
}

fn from_masters(reader: ModeReader, window: Taper) -> Result<Profiles> {
    let ModeReader { run, file, domain, own, found, warnings } = reader;
    let Domain { background, grid, modes } = domain;
    let held = file.reader().map_or(&modes[..1], |reader| &reader.modes);
    let rows = rows_near(file.x(), grid);
    let mut profiles = BTreeMap::new();
    let common = common_modes(file, held, modes, (run.lowest_l, false), warnings)?;
    for mode in common.into_iter().filter(|mode| own.binary_search(mode).is_ok()) {
        let [value, rate] = file.masters(mode, &rows)?;
        profiles.insert(mode, Profile { value, rate, gauge: None });
    }
    if let Some(slice) = FileSlice::stored(file, rows.clone())? {
        found.in_layer = compare_slices(file, &slice, domain, &profiles)?;
    } else if let Some(start) = background.layer_start() {
        let is_bent = |column: &Vec<Complex64>| {
            let (limit, mut samples) =
                (BENT * peak(column), file.x()[rows.clone()].iter().zip(column));
            samples.any(|(&x, &value)| background.layer_stretch(x) * modulus(value) > limit)
        };
        if profiles.values().any(|profile| is_bent(&profile.value) || is_bent(&profile.rate)) {
            warnings.push(format!(
                "{}: the data reach into the layer from x = {start}, where x is no longer the \
                 slicing's own, which changes the solution; move grid.layer_start beyond the data",
                file.path.display()
            ));
        }
    }
    let (nodes, time) = (Nodes::new(file.x()[rows].to_vec()), length_scale(background.mass()));
    Ok(Profiles {
        nodes,
        modes: profiles,
        window,
        time,
        violations: Vec::new(),
        sampling_error: None,
    })
}

fn from_amplitudes(reader: ModeReader, window: Taper, data: &AdmDataInput) -> Result<Profiles> {
    let ModeReader { run, file, domain, own, found, warnings } = reader;
    let Domain { background, grid, modes } = domain;
    let sign = file.curvature_sign(data.curvature_sign)?;
    let held = file.modes(modes[0].l, modes[0].m)?;
    let rows = rows_near(file.x(), grid);
    let slice = match FileSlice::stored(file, rows.clone())? {
        Some(slice) => slice,
        None => FileSlice::on(file, rows, background, 0.0)?,
    };
    let mut profiles = BTreeMap::new();
    let mut violations = Vec::new();
    let stationary = held.iter().copied().filter(|mode| mode.l < 2 && run.world.is_root());
    let common = common_modes(file, &held, modes, (2, run.has_source), warnings)?;
    for mode in stationary.chain(common.into_iter().filter(|mode| own.binary_search(mode).is_ok()))
    {
        let inversion = invert(file, &slice, mode, sign, warnings)?;
        let line = describe(mode, &inversion, &slice);
        if mode.l < 2 {
            found.lines.push(format!("{line}; it is stationary, and is not evolved"));
            continue;
        }
        found.lines.push(line);
        violations.push((inversion.violation, peak(&inversion.value).max(peak(&inversion.rate))));
        let gauge = run.evolves_gauge.then_some(inversion.gauge);
        profiles.insert(mode, Profile { value: inversion.value, rate: inversion.rate, gauge });
    }
    found.in_layer = compare_slices(file, &slice, domain, &profiles)?;
    let time = length_scale(background.mass());
    let profiles = Profiles {
        nodes: slice.nodes,
        modes: profiles,
        window,
        time,
        violations,
        sampling_error: None,
    };
    if run.evolves_gauge
        && !run.has_gauge_data
        && let Some((mode, x)) = profiles.gauge_at_an_edge(grid)
    {
        found.gauge_at_edge = Some(format!(
            "initial data: {mode}: the gauge functions do not vanish at the edge x = {x}; a gauge \
             mode that enters there starts with a jump, unless gauge.data gives their values"
        ));
    }
    Ok(profiles)
}

/// The rows on the grid, and those beyond its edges that centred interpolation reads.
fn rows_near(x: &[f64], grid: &Grid) -> Range<usize> {
    let margin = nodes::WIDTH / 2 + 1;
    let start = x.partition_point(|&x| x < grid.inner).saturating_sub(margin);
    let end = (x.partition_point(|&x| x <= grid.outer) + margin).max(start + nodes::WIDTH);
    let end = end.min(x.len());
    // A file has at least `WIDTH` rows.
    start.min(end - nodes::WIDTH)..end
}

/// The chosen modes that the file holds. The others, on either side, are reported.
/// A text table must have them all, except for a parity that a source may drive.
fn common_modes(
    file: &SliceFile,
    held: &[Mode],
    chosen: &[Mode],
    (lowest_l, has_source): (u32, bool),
    warnings: &mut Warnings,
) -> Result<Vec<Mode>> {
    let (common, absent): (Vec<Mode>, Vec<Mode>) =
        chosen.iter().partition(|mode| held.binary_search(mode).is_ok());
    let path = file.path.display();
    if let Some(mode) = absent.first() {
        let is_other_parity =
            has_source && absent.iter().all(|mode| (mode.l, mode.m) == (held[0].l, held[0].m));
        if (file.reader().is_none() && !is_other_parity) || common.is_empty() {
            let advice = match file.reader() {
                None => "a text table holds one mode, and several come from an HDF5 slice file",
                Some(_) => "choose modes that it has, or leave `modes` out",
            };
            return Err(Error::key("modes", format!("{path} has no data for {mode}; {advice}")));
        }
        warnings.push(format!(
            "{path} lacks {} chosen modes, such as {mode}; they start from zero",
            absent.len()
        ));
    }
    let mut unused =
        held.iter().filter(|mode| mode.l >= lowest_l && chosen.binary_search(mode).is_err());
    if let Some(mode) = unused.next() {
        warnings.push(format!(
            "{path} has {} modes that are not chosen, such as {mode}",
            unused.count() + 1
        ));
    }
    Ok(common)
}

/// Refuses data of another slice than the run's first. Inside a layer the two may differ, which
/// matters only where the data do not vanish; then it gives a warning.
fn compare_slices(
    file: &SliceFile,
    slice: &FileSlice,
    Domain { background, grid, .. }: Domain,
    profiles: &BTreeMap<Mode, Profile>,
) -> Result<Option<String>> {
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
    let Some(first) = (0..x.len()).filter(on_grid).find(differs) else { return Ok(None) };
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
    let reaching = profiles.iter().find(|(_, p)| reaches_in(&p.value) || reaches_in(&p.rate));
    Ok(reaching.map(|(mode, _)| {
        format!(
            "{}: {mode}: the data do not vanish beyond x = {start}, where a layer to null infinity \
             makes this run's slice differ from theirs; there they are taken as functions of x, \
             which changes the solution. Move grid.layer_start beyond the data, or use an \
             absorbing outer boundary",
            file.path.display()
        )
    }))
}
