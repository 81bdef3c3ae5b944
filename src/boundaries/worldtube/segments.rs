//! Joins the files that the segments of one simulation wrote.

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::worldtube::is_before;
use crate::input::DataPaths;
use crate::warning::Warnings;

/// A gap between two segments is reported if it is this many times as wide as those beside it.
const WIDE_GAP: f64 = 2.5;

/// A file's content, and how many of its first rows no later segment replaces.
pub struct TubeSegment<T> {
    pub content: T,
    pub rows: usize,
}

/// Reads the files, and puts them in the order of their times. Each replaces what the earlier ones
/// wrote from its first time on.
pub fn read_segments<T>(
    files: &DataPaths,
    mut read: impl FnMut(&Path, &mut Warnings) -> Result<T>,
    times: impl Fn(&T) -> Vec<f64>,
    warnings: &mut Warnings,
) -> Result<Vec<TubeSegment<T>>> {
    let mut all = Vec::new();
    for path in files.iter() {
        let content = read(path, warnings)?;
        all.push((path.display(), times(&content), content));
    }
    // A job may have ended before its first row.
    if all.iter().any(|(_, times, _)| !times.is_empty()) {
        all.retain(|(_, times, _)| !times.is_empty());
        all.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    } else {
        all.truncate(1);
    }
    for next in 1..all.len() {
        let [.., (name, earlier, _), (next_name, later, _)] = &mut all[..=next] else { continue };
        let start = later[0];
        earlier.retain(|&time| is_before(time, start));
        let Some(&end) = earlier.last() else {
            return Err(Error::input(format!(
                "{name} and {next_name} both begin at t = {start}, so they are not segments of \
                 one series; name only one of them"
            )));
        };
        let beside = earlier.windows(2).rev().take(1).chain(later.windows(2).take(1));
        let spacing = beside.map(|pair| pair[1] - pair[0]).reduce(f64::max);
        if spacing.is_some_and(|spacing| start - end > WIDE_GAP * spacing) {
            warnings.push(format!(
                "{name} ends at t = {end}, but {next_name} begins at {start}, and the data \
                 between them are guessed; add the missing segment"
            ));
        }
    }
    let segment =
        |(_, times, content): (_, Vec<f64>, T)| TubeSegment { content, rows: times.len() };
    Ok(all.into_iter().map(segment).collect())
}

/// One column of all the segments, if each has it.
pub fn joined<T, V>(
    segments: &[TubeSegment<T>],
    column: impl Fn(&T) -> Option<Vec<V>>,
) -> Option<Vec<V>> {
    let mut all = Vec::new();
    for segment in segments {
        all.extend(column(&segment.content)?.into_iter().take(segment.rows));
    }
    Some(all)
}
