//! Whole slices of the master functions.

use std::path::{Path, PathBuf};

use ndarray::{Array1, s};
use num_complex::Complex64;

use super::StepFiles;
use super::shared::{MatrixBlock, SharedFile, allocate};
use crate::analysis::reconstruction::Snapshot;
use crate::analysis::record::{ModeProfile, SliceStore};
use crate::error::Result;
use crate::formats::hdf;
use crate::simulation::Simulation;

const KIND: &str = "snapshot";
const MASTER_FIELDS: [&str; 3] = ["master", "master_x", "master_t"];
const GAUGE_FIELDS: [&str; 3] = ["gauge_1", "gauge_2", "gauge_3"];

/// Collective. Writes this step's snapshot in a run's folder.
pub fn write(simulation: &Simulation, run: &Path) -> Result<()> {
    let (system, solver) = (&simulation.problem.system, &simulation.solver);
    let (share, time) = (simulation.ranks.share(), simulation.time());
    let own = MatrixBlock { rows: share.modes, columns: share.points };
    let gauge_fields = if system.gauge.is_some() { &GAUGE_FIELDS[..] } else { &[] };
    let fields = || MASTER_FIELDS.iter().chain(gauge_fields);
    let define = |file: &hdf5::File| {
        hdf::write_standard_attributes(file, KIND, &simulation.input())?;
        hdf::write_attribute(file, "step", &solver.step())?;
        hdf::write_attribute(file, "time", &time)?;
        hdf::write_modes(file, &system.modes)?;
        allocate::<f64>(file, "x", &[system.grid.points()])?;
        allocate::<f64>(file, "radius", &[system.grid.points()])?;
        let shape = [system.modes.len(), system.grid.points()];
        fields().try_for_each(|name| allocate::<Complex64>(file, name, &shape).map(drop))
    };
    let position = |point| [system.grid.x(point), system.radius(time, point)];
    let master = |mode, point| {
        let datum = solver.datum(mode, point);
        [datum.z, datum.z_x, datum.z_t]
    };
    SharedFile::create(simulation, &StepFiles::snapshots(run).path(solver.step()), define, |file| {
        let line = MatrixBlock { rows: 0..usize::from(own.rows.contains(&0)), ..own.clone() };
        for (index, name) in ["x", "radius"].into_iter().enumerate() {
            file.write(name, &line, |_, points, values| {
                points.zip(values).for_each(|(point, out)| *out = position(point)[index]);
            })?;
        }
        for (index, name) in fields().enumerate() {
            let value = |mode, point| match index.checked_sub(MASTER_FIELDS.len()) {
                None => master(mode, point)[index],
                Some(index) => solver.gauge(mode, point).expect("the input has a gauge")[index],
            };
            file.write(name, &own, |mode, points, values| {
                points.zip(values).for_each(|(point, out)| *out = value(mode, point));
            })?;
        }
        Ok(())
    })
}

/// The time and the path of each snapshot in a run's folder, in order.
pub fn list(run: &Path) -> Result<Vec<(f64, PathBuf)>> {
    let files = StepFiles::snapshots(run);
    let entry = |path: PathBuf| {
        let file = hdf::open_own(&path, KIND)?;
        Ok((hdf::read_attribute(&file, "time")?, path))
    };
    files.steps()?.into_iter().map(|step| entry(files.path(step))).collect()
}

/// The snapshots in a run's folder. Each is read when it is asked for.
pub struct StoredSlices {
    times: Vec<f64>,
    paths: Vec<PathBuf>,
}

impl StoredSlices {
    pub fn open(run: &Path) -> Result<Self> {
        let (times, paths) = list(run)?.into_iter().unzip();
        Ok(Self { times, paths })
    }
}

impl SliceStore for StoredSlices {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn profile(&self, slice: usize, mode: usize, max_points: usize) -> Result<ModeProfile> {
        let file = hdf::open_own(&self.paths[slice], KIND)?;
        let x = hdf::dataset(&file, "x", 1)?;
        let shape = [hdf::read_modes(&file)?.len(), x.size()];
        let master = hdf::shaped_dataset(&file, MASTER_FIELDS[0], &shape)?;
        let stride = x.size().div_ceil(max_points).max(1);
        let places = x.read_slice_1d(s![..;stride]).map_err(|error| hdf::unreadable(&x, &error))?;
        let values = master.read_slice_1d(s![mode, ..;stride]);
        let values = values.map_err(|error| hdf::unreadable(&master, &error))?;
        Ok(ModeProfile { x: places.to_vec(), master: values.to_vec() })
    }
}

pub fn read(path: &Path) -> Result<Snapshot> {
    let file = hdf::open_own(path, KIND)?;
    let x: Array1<f64> = hdf::read_array(&file, "x")?;
    let modes = hdf::read_modes(&file)?;
    let field = |name| hdf::read_all(&hdf::shaped_dataset(&file, name, &[modes.len(), x.len()])?);
    let fields = |[a, b, c]: [&'static str; 3]| Ok([field(a)?, field(b)?, field(c)?]);
    let [master, master_x, master_t] = fields(MASTER_FIELDS)?;
    let gauge = file.link_exists(GAUGE_FIELDS[0]).then(|| fields(GAUGE_FIELDS)).transpose()?;
    let input = hdf::read_text(&file, "input")?;
    let time = hdf::read_attribute(&file, "time")?;
    Ok(Snapshot { input, time, x: x.to_vec(), modes, master, master_x, master_t, gauge })
}
