//! The files of GR-Athena++ for one sphere. All its series have one header, so only their names
//! tell them apart.

use std::path::{Path, PathBuf};

use super::cce::radius_in_name;
use super::formats::{TubeRecord, refuse};
use super::segments::{TubeSegment, joined, read_segments};
use super::{CompanionFile, WorldtubeInput};
use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::formats::worldtube::AthenaFile;
use crate::input::{DataPaths, read_text};
use crate::math::median;
use crate::physics::{Mode, Parity};
use crate::warning::Warnings;

type AthenaSeries = Vec<TubeSegment<AthenaFile>>;

pub struct AthenaTube {
    /// By parity.
    series: [Option<AthenaSeries>; 2],
    diagnostic: Option<AthenaSeries>,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The parity of the master function that a name stands for: `psie` or `psio`, perhaps with `_dyn`,
/// must come just before the radius or the extension.
fn parity_in_name(path: &Path) -> Option<Parity> {
    let name = file_name(path);
    let is_master = |mark: &str| {
        let Some((_, rest)) = name.rsplit_once(mark) else { return false };
        let rest = rest.strip_prefix("_dyn").unwrap_or(rest);
        let has_radius =
            rest.strip_prefix("_r").is_some_and(|r| r.starts_with(|c: char| c.is_ascii_digit()));
        has_radius || rest.is_empty() || rest.starts_with('.')
    };
    [("psie", Parity::Even), ("psio", Parity::Odd)]
        .into_iter()
        .find_map(|(mark, parity)| is_master(mark).then_some(parity))
}

/// Fills in the odd series and the diagnostic file, if they lie beside the even series.
pub fn find_companions(tube: &mut WorldtubeInput) -> Result<()> {
    let beside = |rename: fn(&str) -> Option<String>| {
        let wanted = |file: &Path| Some(file.with_file_name(rename(&file_name(file))?));
        let (found, absent): (Vec<PathBuf>, Vec<_>) =
            tube.file.iter().filter_map(wanted).partition(|path| path.is_file());
        match absent.first() {
            _ if found.is_empty() => Ok(None),
            None => Ok(Some(CompanionFile { file: found.into_iter().collect() })),
            Some(path) => {
                refuse("file", &format!("{} is missing, which other segments have", path.display()))
            }
        }
    };
    if tube.odd.is_none() {
        tube.odd = beside(|name| name.contains("psie").then(|| name.replace("psie", "psio")))?;
    }
    if tube.diagnostic.is_none() {
        tube.diagnostic =
            beside(|name| Some(format!("diagnostic_r{}", name.rsplit_once("_r")?.1)))?;
    }
    Ok(())
}

/// Refuses a file whose name is not that of the master function of this `parity`. A stored input
/// gets a warning instead, so that its run can continue.
fn check_names(
    tube: &WorldtubeInput,
    (key, files): (&str, &DataPaths),
    parity: Parity,
    warnings: &mut Warnings,
) -> Result<()> {
    let Some(path) = files.iter().find(|path| parity_in_name(path) != Some(parity)) else {
        return Ok(());
    };
    let held = parity_in_name(path).map_or("no master function".into(), |p| format!("{p} parity"));
    let wanted = if parity == Parity::Even { "wave_psie" } else { "wave_psio" };
    let message = format!(
        "by its name, {} holds {held}; give the {wanted}_r….txt file, under that name",
        file_name(path)
    );
    if !tube.is_complete() {
        return refuse(key, &message);
    }
    warnings.push(format!("worldtube.{key}: {message}"));
    Ok(())
}

impl AthenaTube {
    pub fn open(tube: &WorldtubeInput, warnings: &mut Warnings) -> Result<Self> {
        let [odd, diagnostic] = [&tube.odd, &tube.diagnostic].map(|it| Some(&it.as_ref()?.file));
        let is_odd_alone = odd.is_none() && file_name(tube.file.first()).contains("psio");
        let parity = if is_odd_alone { Parity::Odd } else { Parity::Even };
        check_names(tube, ("file", &tube.file), parity, warnings)?;
        if let Some(odd) = odd {
            check_names(tube, ("odd.file", odd), Parity::Odd, warnings)?;
        }
        let named = radius_in_name(tube.file.first(), 'r');
        let is_elsewhere = |path: &&Path| {
            radius_in_name(path, 'r').zip(named).is_some_and(|(own, named)| own != named)
        };
        if let Some(path) =
            odd.into_iter().chain(diagnostic).flat_map(DataPaths::iter).find(is_elsewhere)
        {
            warnings.push(format!(
                "by its name, {} is of another sphere than {}; give the files of one radius",
                path.display(),
                tube.file
            ));
        }

        let parse = |path: &Path, _: &mut Warnings| {
            AthenaFile::parse(&read_text(path)?).map_err(|error| error.at(path.display()))
        };
        let mut read = |files: Option<&DataPaths>| {
            files.map(|files| read_segments(files, parse, AthenaFile::times, warnings)).transpose()
        };
        let first = read(Some(&tube.file))?;
        let series = if is_odd_alone { [None, first] } else { [first, read(odd)?] };
        Ok(Self { series, diagnostic: read(diagnostic)? })
    }

    pub fn all_modes(&self) -> ModeChoice {
        let segments = self.series.iter().flatten().flatten();
        let max = segments.filter_map(|segment| segment.content.l_max()).min().unwrap_or(2);
        let is_held = |parity: &Parity| self.series[*parity as usize].is_some();
        ModeChoice::up_to(2, max, [Parity::Even, Parity::Odd].into_iter().filter(is_held).collect())
    }

    /// `mass` is the run's, by which an areal radius may differ from the one in the name.
    pub fn read(&self, tube: &WorldtubeInput, modes: &[Mode], mass: f64) -> Result<TubeRecord> {
        let Self { series, diagnostic } = self;
        let mut record = TubeRecord::default();
        // A killed run may leave one file a row longer than another.
        let files = || series.iter().chain([diagnostic]).flatten();
        let clocks: Vec<_> = files().filter_map(|all| joined(all, |file| file.column(1))).collect();
        let count = clocks.iter().map(Vec::len).min().unwrap_or(0);
        if files().any(|all| all[all.len() - 1].content.is_cut_off)
            || clocks.iter().any(|clock| clock.len() > count)
        {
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
            let Some(segments) = &series[mode.parity as usize] else {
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
            let values = joined(segments, |file| file.mode(mode.l, mode.m)).ok_or_else(missing)?;
            record.line.z.push(values[..count].iter().map(|value| value * sign).collect());
        }

        let named = radius_in_name(tube.file.first(), 'r');
        let column = |all: &AthenaSeries, index| joined(all, |file| file.column(index));
        match diagnostic
            .as_ref()
            .map(|all| (all[0].content.l_max(), column(all, 2), column(all, 3)))
        {
            Some((None, Some(radius), Some(mass))) => {
                if tube.radius.is_some_and(|r| named.is_none_or(|named| (r - named).abs() > 0.005))
                {
                    return refuse("radius", "has no effect: the diagnostic file gives the radius");
                }
                record.line.radius = radius[..count].to_vec();
                record.mass = median(mass);
            }
            Some(_) => return refuse("diagnostic.file", "has no columns of areal radius and mass"),
            None => {
                let Some(radius) = tube.radius else {
                    let message =
                        "is needed, as the areal radius, because there is no diagnostic file";
                    return refuse("radius", message);
                };
                // In the usual gauges the areal radius exceeds the coordinate by about M.
                if let Some(named) =
                    named.filter(|named| (radius - named).abs() > 2.0 * mass + 0.02 * named)
                {
                    record.warnings.push(format!(
                    "worldtube.radius is {radius}, but the name says {named}; give the areal radius of that sphere"
                ));
                }
                record.line.radius = vec![radius; count];
            }
        }
        Ok(record)
    }
}
