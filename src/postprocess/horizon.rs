//! From a run's folder to a file of its horizon's geometry.

use std::path::Path;

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::slice::check_output;
use crate::analysis::horizon::{HorizonShape, MOMENT_DEFINITION, RecordedHorizon};
use crate::analysis::run::AnalysedRun;
use crate::error::{Error, Result};
use crate::formats::hdf::{self, HdfWriter};
use crate::formats::slice::xdmf;
use crate::job::study::finest_run;
use crate::math::plain;
use crate::physics::horizon::multipole_per_moment;
use crate::storage::{recorded, waveforms};
use crate::warning::Warnings;

/// The surface at the time of one row.
pub struct SurfaceChoice {
    pub time: f64,
    /// In θ.
    pub cells: u32,
    pub magnification: Option<f64>,
}

/// Writes the file `output` for a run, or for the finest level of a study, and returns a summary.
pub fn write_horizon(
    directory: &Path,
    output: &Path,
    overwrite: bool,
    surface: Option<SurfaceChoice>,
    warnings: &mut Warnings,
) -> Result<String> {
    let folder = finest_run(directory);
    let (record, source) = (recorded::open(&folder)?, waveforms::path(&folder));
    check_output(output, &source, overwrite)?;
    let run = AnalysedRun::new(&record);
    let horizon = RecordedHorizon::new(&run).map_err(|error| error.at(directory.display()))?;
    let surface = surface.map(|choice| {
        check_output(&xdmf::path_for(output)?, &source, overwrite)?;
        choice.shape(&horizon, &record.time, warnings)
    });
    let surface = surface.transpose()?;

    record.labels.warnings.iter().for_each(|warning| warnings.push(warning));
    if record.labels.status.as_ref().is_some_and(|status| status != "finished") {
        warnings.push("the run has not finished; the file ends at its last row so far");
    }
    if record.labels.input.gauge.is_some() {
        warnings
            .push("the displacement is in Regge-Wheeler gauge, not in the one that was evolved");
    }
    horizon.doubts(&run).into_iter().for_each(|doubt| warnings.push(doubt));

    let fields = hdf::fill_file(output, |writer| {
        writer.labels("horizon", &record.labels.input_text, &horizon.series.harmonics)?;
        writer.dataset("time", &record.time)?;
        write_series(writer, &horizon)?;
        let Some((row, shape)) = &surface else { return Ok(Vec::new()) };
        let fields = write_surface(writer, shape, run.mass)?;
        writer.attribute("points", "time", record.time[*row])?;
        writer.attribute("points", "advanced_time", horizon.observer.clock[*row]).map(|()| fields)
    })?;

    let (clock, harmonics) = (&horizon.observer.clock, horizon.series.harmonics.len());
    let [first, last] = [clock[0], clock[clock.len() - 1]].map(plain);
    let mut summary = format!(
        "{}: {} rows from v = {first} to {last}, harmonics: {harmonics}",
        output.display(),
        clock.len()
    );
    horizon.limits().iter().for_each(|(name, text)| summary += &format!("\n{name}: {text}"));
    if let Some((row, shape)) = surface {
        let (points, cells) = (shape.fields.embedding.len(), shape.cells().count());
        xdmf::write(output, record.time[row], points, cells, &fields)?;
        summary += &format!(
            "\n{}: the surface at v = {}, drawn with {} times its deformation",
            xdmf::path_for(output)?.display(),
            plain(clock[row]),
            plain(shape.magnification)
        );
    }
    Ok(summary)
}

impl SurfaceChoice {
    fn shape(
        &self,
        horizon: &RecordedHorizon,
        times: &[f64],
        warnings: &mut Warnings,
    ) -> Result<(usize, HorizonShape)> {
        let distance = |row: usize| (times[row] - self.time).abs();
        let row =
            (0..times.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        if distance(row) > 1e-9 * times[row].abs() {
            let (last, nearest) = (times[times.len() - 1], times[row]);
            let message = format!(
                "the run has no row at t = {}; they go to t = {last}, and the nearest is at t = {nearest}",
                self.time
            );
            return Err(Error::key("--time", message));
        }
        let shape = HorizonShape::new(&horizon.series, row, self.cells, self.magnification)?;
        if shape.fields.embedding.indexed_iter().any(|(point, _)| shape.radius(point) <= 0.0) {
            let message = "the surface would pass through its centre; choose a smaller factor";
            return Err(Error::key("--magnify", message));
        }
        if !horizon.is_valid(row) {
            warnings.push(format!(
                "the surface at t = {} is not valid, because of start-up junk or the particle",
                self.time
            ));
        }
        Ok((row, shape))
    }
}

fn write_series(writer: &HdfWriter, horizon: &RecordedHorizon) -> Result<()> {
    let series = &horizon.series;
    writer.text("moments", MOMENT_DEFINITION)?;
    writer.attribute("/", "mass", series.mass)?;
    writer.attribute("/", "growth_error", series.growth_error)?;
    let factor = |&(l, _): &(u32, i32)| Complex64::from(multipole_per_moment(l, series.mass));
    let factors: Array1<Complex64> = series.harmonics.iter().map(factor).collect();
    for (name, table) in [
        ("I", &series.mass_moments),
        ("L", &series.spin_moments),
        ("mass_multipoles", &(&series.mass_moments * &factors)),
        ("spin_multipoles", &(&series.spin_moments * &factors)),
        ("shear", &series.shear),
        ("displacement", &series.displacement),
        ("displacement_event", &horizon.event_displacement()),
        ("embedding", &series.embedding),
    ] {
        writer.dataset(name, table)?;
    }
    for (name, column) in [
        ("advanced_time", &series.advanced_time),
        ("area_apparent", &series.area_apparent),
        ("area_event", &series.area_event),
        ("mass_growth", &series.mass_growth),
    ] {
        writer.dataset(name, column)?;
    }
    writer.dataset("spin_growth", &series.spin_growth)?;
    let (growth, event) = (horizon.growth_rows(), horizon.event_rows());
    let flags = |name: &str, holds: &dyn Fn(usize) -> bool| {
        let rows = 0..series.advanced_time.len();
        writer.dataset(name, &rows.map(|row| u8::from(holds(row))).collect::<Vec<_>>())
    };
    flags("valid", &|row| horizon.is_valid(row))?;
    flags("valid_growth", &|row| growth.contains(&row))?;
    flags("valid_area_event", &|row| event.contains(&row))?;
    let Some(crossing) = horizon.crossing else { return Ok(()) };
    let numbers = [
        ("crossing_time", crossing.advanced_time),
        ("crossing_theta", crossing.angles[0]),
        ("crossing_phi", crossing.angles[1]),
        ("crossing_energy", crossing.energy),
        ("crossing_angular_momentum", crossing.angular_momentum),
    ];
    numbers.into_iter().try_for_each(|(name, value)| writer.attribute("/", name, value))
}

/// Writes the group `points`, and returns the names of its scalar fields.
fn write_surface(writer: &HdfWriter, shape: &HorizonShape, mass: f64) -> Result<Vec<&'static str>> {
    let (fields, grid) = (&shape.fields, shape.fields.embedding.dim());
    let scalars = [
        ("curvature", &(&fields.delta_curvature + 0.5 / (mass * mass))),
        ("delta_curvature", &fields.delta_curvature),
        ("im_psi2", &fields.im_psi2),
        ("embedding", &fields.embedding),
        ("displacement", &fields.displacement),
        ("shear_re", &fields.shear.mapv(|shear| shear.re)),
        ("shear_im", &fields.shear.mapv(|shear| shear.im)),
        ("theta", &Array2::from_shape_fn(grid, |(i, _)| shape.theta[i])),
        ("phi", &Array2::from_shape_fn(grid, |(_, j)| shape.phi[j])),
    ];
    for (name, values) in scalars {
        writer.dataset(&format!("points/{name}"), &Array1::from_iter(values.iter().copied()))?;
    }
    let positions = fields.embedding.indexed_iter().map(|(point, _)| shape.position(point));
    writer.dataset("points/position", &Array2::from(positions.collect::<Vec<_>>()))?;
    let cells = shape.cells().map(|corners| corners.map(|(i, j)| (i * grid.1 + j) as i64));
    writer.dataset("points/cells", &Array2::from(cells.collect::<Vec<_>>()))?;
    writer.attribute("points", "magnification", shape.magnification)?;
    Ok(scalars.map(|(name, _)| name).to_vec())
}
