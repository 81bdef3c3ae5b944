//! The three kinds of data file, each read into master functions along a worldline.

use std::io::Read;
use std::path::Path;

use num_complex::Complex64;

use super::athena::{AthenaTube, find_companions};
use super::cce::{CceTube, radius_in_name};
use super::segments::{TubeSegment, joined, read_segments};
use super::{TubeSamples, WorldtubeFormat, WorldtubeInput, wishes};
use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::formats::hdf::is_hdf5;
use crate::formats::worldtube::AthenaFile;
use crate::geometry::tortoise_radius;
use crate::input::Table;
use crate::math::median;
use crate::parallel::{Message, World, check_memory};
use crate::physics::sphere::advanced_derivative;
use crate::physics::{Mode, Parity};
use crate::warning::Warnings;

/// What a file says about a rank's portion of the chosen modes.
#[derive(Default)]
pub struct TubeRecord {
    /// The file's own time of each sample.
    pub time: Vec<f64>,
    pub line: TubeSamples,
    /// The median over time, if the file knows a mass.
    pub mass: Option<f64>,
    pub warnings: Vec<String>,
}

pub enum TubeFile {
    Table(Vec<TubeSegment<Table>>),
    Cce(Box<CceTube>),
    Athena(AthenaTube),
}

/// The keys with patterns expanded, and with the format and the companion files filled in. It
/// refuses keys that the format does not have.
pub fn identify(keys: &WorldtubeInput) -> Result<WorldtubeInput> {
    use WorldtubeFormat::*;
    let mut tube = keys.clone();
    tube.file = tube.file.expanded("worldtube.file")?;
    let first = tube.file.first();
    let format = *tube.format.get_or_insert_with(|| {
        let mut head = Vec::new();
        // A file that cannot be read is reported when it is opened.
        std::fs::File::open(first).and_then(|file| file.take(64).read_to_end(&mut head)).ok();
        match String::from_utf8_lossy(&head) {
            _ if is_hdf5(first) => Cce,
            text if AthenaFile::recognises(&text) => GrAthena,
            _ => Table,
        }
    });
    for (key, given, owner, name) in [
        ("m_order", tube.m_order.is_some(), Cce, "cce"),
        ("radial_derivative", tube.radial_derivative.is_some(), Cce, "cce"),
        ("odd", tube.odd.is_some(), GrAthena, "gr-athena"),
        ("diagnostic", tube.diagnostic.is_some(), GrAthena, "gr-athena"),
    ] {
        if given && format != owner {
            let message = format!("has no effect unless the format is {name}; remove the key");
            return refuse(key, &message);
        }
    }
    for (key, companion) in [("odd", &mut tube.odd), ("diagnostic", &mut tube.diagnostic)] {
        if let Some(companion) = companion {
            companion.file = companion.file.expanded(&format!("worldtube.{key}.file"))?;
        }
    }
    if format != Table {
        let mark = if format == Cce { 'R' } else { 'r' };
        let mut radii = tube.file.iter().filter_map(|path| radius_in_name(path, mark));
        if let Some(first) = radii.next()
            && let Some(other) = radii.find(|&radius| radius != first)
        {
            let message = format!(
                "by their names, these files are of the radii {first} and {other}; give the \
                 segments of one sphere"
            );
            return refuse("file", &message);
        }
    }
    if format == GrAthena {
        find_companions(&mut tube)?;
    }
    Ok(tube)
}

impl TubeFile {
    pub fn open(tube: &WorldtubeInput, warnings: &mut Warnings) -> Result<Self> {
        match tube.format {
            Some(WorldtubeFormat::Cce) => {
                let spell = |name: &str| format!("worldtube.{name}");
                let cce = CceTube::open(&tube.file, tube.cce_options(), spell, warnings)?;
                Ok(Self::Cce(Box::new(cce)))
            }
            Some(WorldtubeFormat::GrAthena) => AthenaTube::open(tube, warnings).map(Self::Athena),
            _ => {
                let read = |path: &Path, warnings: &mut Warnings| {
                    Table::read(path, &["t", "z"], &["r"], warnings)
                };
                let times = |table: &Table| table.real("t").unwrap_or_default().to_vec();
                read_segments(&tube.file, read, times, warnings).map(Self::Table)
            }
        }
    }

    /// Every mode that the data hold. A table does not say, and is taken to hold `unlabelled`.
    pub fn all_modes(&self, unlabelled: Mode) -> ModeChoice {
        match self {
            Self::Table(_) => ModeChoice::only(unlabelled),
            Self::Cce(tube) => {
                ModeChoice::up_to(2, tube.decomposer.l_max(), vec![Parity::Even, Parity::Odd])
            }
            Self::Athena(tube) => tube.all_modes(),
        }
    }

    /// Collective. `mass` is the run's, which places the samples unless the file's is adopted.
    pub fn read(
        &self,
        world: &World,
        tube: &WorldtubeInput,
        modes: &[Mode],
        mass: f64,
    ) -> Result<TubeRecord> {
        let own = &modes[world.portion(modes.len())];
        let mut record = match self {
            Self::Table(tables) => from_table(tables, tube, modes)?,
            Self::Cce(cce) => return from_cce(world, cce, modes, tube.is_complete()),
            Self::Athena(athena) => world.all_ok(athena.read(tube, own, mass))?,
        };
        record.line.z.truncate(own.len());
        // These files have no lapse, so their time is taken as Schwarzschild's.
        let adopted = record.mass.filter(|_| tube.adopt_mass == Some(true));
        let mass = adopted.map_or(Ok(mass), |own| wishes::adopted(own, record.line.radius[0]))?;
        for (&time, &radius) in record.time.iter().zip(&record.line.radius) {
            let u = time - tortoise_radius(mass, radius);
            let problem = if radius <= 2.0 * mass {
                format!("the areal radius {radius} is not outside the horizon, {}", 2.0 * mass)
            } else if record.line.u.last().is_some_and(|&last| u <= last) {
                "the areal radius grows faster than light".into()
            } else {
                record.line.u.push(u);
                continue;
            };
            return Err(Error::key("worldtube", format!("at t = {time}, {problem}")));
        }
        Ok(record)
    }
}

pub fn refuse<T>(key: &str, message: &str) -> Result<T> {
    Err(Error::key(format!("worldtube.{key}"), message))
}

fn from_table(
    tables: &[TubeSegment<Table>],
    tube: &WorldtubeInput,
    modes: &[Mode],
) -> Result<TubeRecord> {
    let name = &tube.file;
    let &[mode] = modes else {
        let message = format!("{} are chosen, but a table holds one mode", modes.len());
        return Err(Error::key("modes", message));
    };
    let real = |name: &str| joined(tables, |table| table.real(name).map(<[f64]>::to_vec));
    let z = joined(tables, |table| table.complex("z")).unwrap_or_default();
    let peak = z.iter().map(|z| z.re.abs()).fold(0.0, f64::max);
    if mode.m == 0 && z.iter().any(|z| z.im.abs() > 1e-12 * peak) {
        let message = format!("a mode with m = 0 is real, but z_im in {name} is not zero");
        return Err(Error::key("modes.m", message));
    }
    let radius = match (real("r"), tube.radius) {
        (None, _) if tables.iter().any(|table| table.content.real("r").is_some()) => {
            return refuse("file", "some of these segments have a column r, and some do not");
        }
        (Some(column), None) => column,
        (None, Some(radius)) => vec![radius; z.len()],
        (Some(_), Some(_)) => {
            return refuse("radius", &format!("has no effect: {name} has a column r"));
        }
        (None, None) => return refuse("radius", &format!("is needed: {name} has no column r")),
    };
    Ok(TubeRecord {
        time: real("t").unwrap_or_default(),
        line: TubeSamples { radius, z: vec![z], ..TubeSamples::default() },
        ..TubeRecord::default()
    })
}

/// Collective. Each rank decomposes a portion of the rows, and hands their modes to those who hold them.
fn from_cce(world: &World, tube: &CceTube, modes: &[Mode], is_stored: bool) -> Result<TubeRecord> {
    let all = tube.decomposer.modes();
    let find = |mode: &Mode| {
        let (l, band, highest) = (mode.l, tube.band, tube.decomposer.l_max());
        let message = format!("l = {l} is too high: a file with L = {band} supports l ≤ {highest}");
        all.binary_search(mode).map_err(|_| Error::key("modes.l", message))
    };
    let columns = modes.iter().map(find).collect::<Result<Vec<_>>>()?;
    // Z and ∂v Z, in the few copies that it takes to make splines of them.
    let bytes = 8 * size_of::<Complex64>() * modes.len().div_ceil(world.size()) * tube.times.len();
    world.all_ok(check_memory("modes", bytes as u64))?;
    let holders = world.holders(0..modes.len(), modes.len());
    let mut sends: Vec<_> =
        holders.iter().map(|&(rank, _)| Message { rank, values: Vec::new() }).collect();
    let mut warnings = Vec::new();
    let history = tube.scan(world, &mut warnings, |sphere| {
        for ((_, held), message) in holders.iter().zip(&mut sends) {
            for jet in columns[held.clone()].iter().map(|&column| &sphere.master[column]) {
                let pair = [jet.value, advanced_derivative(&sphere.frame, jet)];
                message.values.extend(bytemuck::cast_slice::<_, f64>(&pair));
            }
        }
        Ok(())
    })?;
    sends.retain(|message| !message.values.is_empty());
    let count = world.portion(modes.len()).len();
    let [mut z, mut z_v] = [(); 2].map(|()| vec![Vec::new(); count]);
    for message in world.deliver(sends) {
        let pairs: &[[Complex64; 2]] = bytemuck::cast_slice(&message.values);
        for (pair, mode) in pairs.iter().zip((0..count).cycle()) {
            z[mode].push(pair[0]);
            z_v[mode].push(pair[1]);
        }
    }
    world.on_root(|| tube.check_settings(&history, is_stored, &mut warnings))?;
    Ok(TubeRecord {
        time: tube.times.clone(),
        line: TubeSamples {
            u: history.retarded_time,
            radius: history.areal_radius,
            z,
            z_v: Some(z_v),
        },
        mass: median(history.mass),
        warnings,
    })
}
