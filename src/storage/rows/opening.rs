//! How a job comes by its waveform file: a new one, the stored one, or a copy of that.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::catalogue::{Catalogue, FRONT_BYTES};
use super::placement::{PlacedTable, band_rows};
use super::stored::RowSource;
use super::{Panels, RowFile, StoredRows, journals};
use crate::error::{Context, Error, Result};
use crate::formats::disk::{self, Durability, cannot_read, cannot_write};
use crate::parallel::World;
use crate::problem::Problem;
use crate::simulation::Simulation;
use crate::solver::{Output, Rows};
use crate::storage::{check_is_shared, waveforms};

/// A run that is extended is copied if that makes its chunks this many times as high. It is then
/// to grow as many times, so the copy never sets the peak of its use of the disk.
const OUTGROWN: usize = 4;

/// All these are collective.
impl RowFile {
    /// The file of a run that starts, with the rows of t = 0.
    pub fn create(simulation: &Simulation, run: &Path, first: &Rows) -> Result<Self> {
        let is_alone = simulation.ranks.world.size() == 1;
        // No checkpoint relies on it yet. Only another node's cache could hide its rows.
        let durability = if is_alone { Durability::Cached } else { Durability::Synced };
        Self::anew(simulation, run, [1; 2], durability, |file| file.append(first))
    }

    /// The file of a run that goes on in the folder `run`, from these rows. Any later ones are dropped.
    pub fn resume(simulation: &Simulation, run: &Path, stored: StoredRows) -> Result<Self> {
        let (world, problem, record) =
            (&simulation.ranks.world, &simulation.problem, &stored.record);
        let planned = planned_rows(simulation, record.counts);
        let wanted_height = band_rows(&problem.system.tables().waveforms, planned[0]);
        let file = match &stored.source {
            RowSource::Placed { catalogue, end }
                if stored.run == run
                    && wanted_height < OUTGROWN * catalogue.tables[0].band_rows =>
            {
                let mut catalogue = catalogue.clone();
                for (table, (kept, count)) in
                    catalogue.tables.iter_mut().zip(record.series.iter().zip(record.counts))
                {
                    table.go_back(kept, count);
                }
                let path = waveforms::path(run);
                let mut file =
                    Self::open(world, problem, (&path, &path), (catalogue, *end), planned)?;
                file.counts = record.counts;
                file.checksum = if world.is_root() { record.checksum } else { 0 };
                // What lies beyond the end is of a job that was killed, and no reader has seen it.
                file.on_root(|disk| disk.set_len(*end))?;
                file.publish(Durability::Synced).map(|()| file)
            }
            _ => Self::anew(simulation, run, record.counts, Durability::Synced, |file| {
                file.copy(&stored)
            }),
        }?;
        let mut stale = journals(run).into_iter().chain([disk::partial(&file.path)]);
        world.on_root(|| stale.try_for_each(|path| disk::remove(&path)))?;
        Ok(file)
    }

    /// A new file, which takes its name once `fill` has given it `counts` rows.
    fn anew(
        simulation: &Simulation,
        run: &Path,
        counts: [usize; 2],
        durability: Durability,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Self> {
        let (world, problem) = (&simulation.ranks.world, &simulation.problem);
        let (path, planned) = (waveforms::path(run), planned_rows(simulation, counts));
        let (partial, tables) = (disk::partial(&path), problem.system.tables());
        let catalogue = Catalogue::new([0, 1].map(|table| PlacedTable {
            panels: Panels::of(&problem.system),
            band_rows: band_rows(tables.both()[table], planned[table]),
            series: Vec::new(),
        }));
        let write = || {
            world.on_root(|| File::create(&partial).map(drop).context(cannot_write(&path)))?;
            check_is_shared(world, &partial)?;
            let start = (catalogue, FRONT_BYTES as u64);
            let mut file = Self::open(world, problem, (&path, &partial), start, planned)?;
            fill(&mut file)?;
            file.publish(durability)?;
            world.on_root(|| disk::put_in_place(&path, durability)).map(|()| file)
        };
        write().inspect_err(|_| {
            if world.is_root() {
                disk::discard_partial(&path);
            }
        })
    }

    /// Opens the file that is to be `path`, and is now `current`, on the ranks that write it.
    fn open(
        world: &World,
        problem: &Arc<Problem>,
        (path, current): (&Path, &Path),
        (catalogue, end): (Catalogue, u64),
        planned: [usize; 2],
    ) -> Result<Self> {
        let writes = !catalogue.tables[0].panels.own(world).is_empty();
        let disk = writes.then(|| File::options().write(true).open(current)).transpose();
        Ok(Self {
            disk: world.all_ok(disk.context(cannot_write(path)))?,
            tables: problem.system.tables().both().map(Vec::clone),
            world: world.clone(),
            problem: problem.clone(),
            path: path.into(),
            catalogue,
            end,
            planned,
            counts: [0; 2],
            checksum: 0,
            published: None,
            bytes_written: 0,
        })
    }

    fn copy(&mut self, stored: &StoredRows) -> Result<()> {
        let (world, record) = (self.world.clone(), &stored.record);
        for (number, table) in self.catalogue.tables.iter_mut().enumerate() {
            let all: Vec<usize> = record.series[number].iter().map(|s| table.include(s)).collect();
            table.make_room(&all, 0..record.counts[number], self.planned[number], &mut self.end);
        }
        let mut sum = [0_i64];
        world.all_ok(stored.read(&world, self.panels(), |table, at, values| {
            let series = self.catalogue.tables[table].include(at.series);
            sum[0] = sum[0].wrapping_add(self.write(table, series, at.panel, at.rows, values)?);
            Ok(())
        }))?;
        (self.counts, self.checksum) = (record.counts, sum[0]);
        world.sum(&mut sum);
        if sum[0] != record.checksum && !matches!(stored.source, RowSource::Format1(_)) {
            let problem = Error::failure("its rows changed while they were copied; try again");
            return Err(problem.at(cannot_read(&waveforms::path(&stored.run))));
        }
        Ok(())
    }
}

/// The rows of each table at the end of a run that has `counts` of them now.
fn planned_rows(simulation: &Simulation, counts: [usize; 2]) -> [usize; 2] {
    let (schedule, step) = (&simulation.problem.system.schedule, simulation.solver.step());
    let every = [schedule.steps_per_row, schedule.steps_per_monitor];
    [0, 1].map(|k| counts[k] + (schedule.end_step / every[k] - step / every[k]) as usize)
}
