//! The three kinds of data file, each read into master functions along a worldline.

use std::io::Read;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::cce::{CceTube, radius_in_name};
use super::{CompanionFile, TubeSamples, WorldtubeFormat, WorldtubeInput};
use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::formats::hdf::is_hdf5;
use crate::formats::worldtube::AthenaFile;
use crate::geometry::tortoise_radius;
use crate::input::{DataPath, Table, read_text};
use crate::math::median;
use crate::parallel::check_memory;
use crate::physics::sphere::advanced_derivative;
use crate::physics::{Mode, Parity};
use crate::warning::Warnings;

/// What a file says about the chosen modes.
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
    Table(Table),
    Cce(Box<CceTube>),
    Athena { series: [Option<AthenaFile>; 2], diagnostic: Option<AthenaFile> },
}

/// The keys with the format and the companion files filled in. It refuses keys that the format does not have.
pub fn identify(keys: &WorldtubeInput) -> Result<WorldtubeInput> {
    use WorldtubeFormat::*;
    let mut tube = keys.clone();
    let format = *tube.format.get_or_insert_with(|| {
        let mut head = Vec::new();
        // A file that cannot be read is reported when it is opened.
        std::fs::File::open(&*tube.file).and_then(|file| file.take(64).read_to_end(&mut head)).ok();
        match String::from_utf8_lossy(&head) {
            _ if is_hdf5(&tube.file) => Cce,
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
    if format == GrAthena {
        let name = file_name(&tube.file);
        let beside = |name: String| Some(tube.file.with_file_name(name)).filter(|p| p.is_file());
        let companion = |file: PathBuf| CompanionFile { file: DataPath(file) };
        if tube.odd.is_none() && name.contains("psie") {
            tube.odd = beside(name.replace("psie", "psio")).map(companion);
        }
        if let (None, Some((_, rest))) = (&tube.diagnostic, name.rsplit_once("_r")) {
            tube.diagnostic = beside(format!("diagnostic_r{rest}")).map(companion);
        }
    }
    Ok(tube)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn read_athena(path: &Path) -> Result<AthenaFile> {
    AthenaFile::parse(&read_text(path)?).map_err(|error| error.at(path.display()))
}

impl TubeFile {
    pub fn open(tube: &WorldtubeInput, warnings: &mut Warnings) -> Result<Self> {
        match tube.format {
            Some(WorldtubeFormat::Cce) => {
                let spell = |name: &str| format!("worldtube.{name}");
                Ok(Self::Cce(Box::new(CceTube::open(&tube.file, tube.cce_options(), spell)?)))
            }
            Some(WorldtubeFormat::GrAthena) => Self::open_athena(tube),
            _ => Table::read(&tube.file, &["t", "z"], &["r"], warnings).map(Self::Table),
        }
    }

    fn open_athena(tube: &WorldtubeInput) -> Result<Self> {
        // All of its series have one header, so only the name tells them apart.
        let name = file_name(&tube.file);
        let others = ["wave_rwz", "Qplus", "Qstar", "_dr_", "_dot_", "diagnostic"];
        if others.iter().any(|other| name.contains(other)) {
            let message = format!("{name} holds no master function; give the wave_psie file");
            return refuse("file", &message);
        }
        let read = |file: &Option<CompanionFile>| file.as_ref().map(|c| read_athena(&c.file));
        let first = Some(read_athena(&tube.file)?);
        let series = match (name.contains("psio"), read(&tube.odd).transpose()?) {
            (false, odd) => [first, odd],
            (true, None) => [None, first],
            (true, Some(_)) => {
                let message = format!("{name} holds odd parity; give the wave_psie file here");
                return refuse("file", &message);
            }
        };
        Ok(Self::Athena { series, diagnostic: read(&tube.diagnostic).transpose()? })
    }

    /// Every mode that the data hold. A table does not say, and is taken to hold `unlabelled`.
    pub fn all_modes(&self, unlabelled: Mode) -> ModeChoice {
        let both = [Parity::Even, Parity::Odd];
        let (max, parity) = match self {
            Self::Table(_) => return ModeChoice::only(unlabelled),
            Self::Cce(tube) => (tube.decomposer.l_max(), both.to_vec()),
            Self::Athena { series, .. } => (
                series.iter().flatten().filter_map(AthenaFile::l_max).min().unwrap_or(2),
                both.into_iter().filter(|&parity| series[parity as usize].is_some()).collect(),
            ),
        };
        ModeChoice::up_to(2, max, parity)
    }

    /// `mass` is the run's, which places the samples unless the file's is adopted.
    pub fn read(&self, tube: &WorldtubeInput, modes: &[Mode], mass: f64) -> Result<TubeRecord> {
        let mut record = match self {
            Self::Table(table) => from_table(table, tube, modes)?,
            Self::Cce(cce) => return from_cce(cce, modes),
            Self::Athena { series, diagnostic } => from_athena(series, diagnostic, tube, modes)?,
        };
        // These files have no lapse, so their time is taken as Schwarzschild's.
        let mass = record.mass.filter(|_| tube.adopt_mass == Some(true)).unwrap_or(mass).max(0.0);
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

fn refuse<T>(key: &str, message: &str) -> Result<T> {
    Err(Error::key(format!("worldtube.{key}"), message))
}

fn from_table(table: &Table, tube: &WorldtubeInput, modes: &[Mode]) -> Result<TubeRecord> {
    let name = tube.file.display();
    let &[mode] = modes else {
        let message = format!("{} are chosen, but a table holds one mode", modes.len());
        return Err(Error::key("modes", message));
    };
    let z = table.complex("z").unwrap_or_default();
    let peak = z.iter().map(|z| z.re.abs()).fold(0.0, f64::max);
    if mode.m == 0 && z.iter().any(|z| z.im.abs() > 1e-12 * peak) {
        let message = format!("a mode with m = 0 is real, but z_im in {name} is not zero");
        return Err(Error::key("modes.m", message));
    }
    let radius = match (table.real("r"), tube.radius) {
        (Some(column), None) => column.to_vec(),
        (None, Some(radius)) => vec![radius; table.rows()],
        (Some(_), Some(_)) => {
            return refuse("radius", &format!("has no effect: {name} has a column r"));
        }
        (None, None) => return refuse("radius", &format!("is needed: {name} has no column r")),
    };
    Ok(TubeRecord {
        time: table.real("t").unwrap_or_default().to_vec(),
        line: TubeSamples { radius, z: vec![z], ..TubeSamples::default() },
        ..TubeRecord::default()
    })
}

fn from_cce(tube: &CceTube, modes: &[Mode]) -> Result<TubeRecord> {
    let all = tube.decomposer.modes();
    let find = |mode: &Mode| {
        let (l, band, highest) = (mode.l, tube.file.band, tube.decomposer.l_max());
        let message = format!("l = {l} is too high: a file with L = {band} supports l ≤ {highest}");
        all.binary_search(mode).map_err(|_| Error::key("modes.l", message))
    };
    let columns = modes.iter().map(find).collect::<Result<Vec<_>>>()?;
    // Z and ∂v Z, in the few copies that it takes to make splines of them.
    let bytes = 8 * size_of::<Complex64>() * modes.len() * tube.file.times.len();
    check_memory("modes", bytes as u64)?;
    let (mut z, mut z_v) = (vec![Vec::new(); modes.len()], vec![Vec::new(); modes.len()]);
    let mut warnings = Vec::new();
    let history = tube.scan(&mut warnings, |sphere| {
        for (k, &column) in columns.iter().enumerate() {
            let jet = &sphere.master[column];
            z[k].push(jet.value);
            z_v[k].push(advanced_derivative(&sphere.frame, jet));
        }
        Ok(())
    })?;
    Ok(TubeRecord {
        time: tube.file.times.clone(),
        line: TubeSamples { u: history.retarded_time, radius: history.areal_radius, z, z_v },
        mass: median(history.mass),
        warnings,
    })
}

fn from_athena(
    series: &[Option<AthenaFile>; 2],
    diagnostic: &Option<AthenaFile>,
    tube: &WorldtubeInput,
    modes: &[Mode],
) -> Result<TubeRecord> {
    let mut record = TubeRecord::default();
    // A killed run may leave one file a row longer than another.
    let files = || series.iter().chain([diagnostic]).flatten();
    let clocks: Vec<_> = files().map(AthenaFile::times).collect();
    let count = clocks.iter().map(Vec::len).min().unwrap_or(0);
    if files().any(|file| file.is_cut_off) || clocks.iter().any(|clock| clock.len() > count) {
        let warning = format!("its files end unevenly; the {count} rows whole in all are used");
        record.warnings.push(warning);
    }
    record.time = clocks[0][..count].to_vec();
    if let Some((a, b)) =
        clocks.iter().flat_map(|clock| clock.iter().zip(&record.time)).find(|(a, b)| a != b)
    {
        let message =
            format!("its files are not of one run: one has t = {a} where another has {b}");
        return Err(Error::key("worldtube", message));
    }
    for &mode in modes {
        let Some(file) = &series[mode.parity as usize] else {
            let message = format!(
                "there is no file for {} parity; worldtube.file is the even series and \
                 worldtube.odd.file the odd one",
                mode.parity
            );
            return Err(Error::key("modes.parity", message));
        };
        let missing = || Error::key("modes.l", format!("the file has no columns for {mode}"));
        // Its strain is σ (Ψe + i Ψo), and ours −σ (Ψ − i Φ).
        let sign = if mode.parity == Parity::Even { -1.0 } else { 1.0 };
        let values = file.mode(mode.l, mode.m).ok_or_else(missing)?;
        record.line.z.push(values[..count].iter().map(|value| value * sign).collect());
    }

    let named = radius_in_name(&tube.file, 'r');
    match diagnostic.as_ref().map(|file| (file.l_max(), file.column(2), file.column(3))) {
        Some((None, Some(radius), Some(mass))) => {
            if tube.radius.is_some_and(|r| named.is_none_or(|named| (r - named).abs() > 0.005)) {
                return refuse("radius", "has no effect: the diagnostic file gives the radius");
            }
            record.line.radius = radius[..count].to_vec();
            record.mass = median(mass);
        }
        Some(_) => return refuse("diagnostic.file", "has no columns of areal radius and mass"),
        None => {
            let Some(radius) = tube.radius else {
                let message = "is needed, as the areal radius, because there is no diagnostic file";
                return refuse("radius", message);
            };
            record.line.radius = vec![radius; count];
        }
    }
    Ok(record)
}
