//! The background under a file's points.

use std::ops::Range;

use super::file::SliceFile;
use super::nodes::Nodes;
use crate::error::Result;
use crate::geometry::Background;
use crate::physics::perturbation::BackgroundFrame;

/// Some rows of a file, with the background at each.
pub struct FileSlice {
    pub rows: Range<usize>,
    pub nodes: Nodes,
    pub frames: Vec<BackgroundFrame>,
}

impl FileSlice {
    /// On the background that the file holds, if it holds one.
    pub fn stored(file: &SliceFile, rows: Range<usize>) -> Result<Option<Self>> {
        let Some(reader) = file.reader().filter(|reader| reader.has_background()) else {
            return Ok(None);
        };
        let mut frames = reader.frames()?;
        frames.truncate(rows.end);
        frames.drain(..rows.start);
        Self::new(file, rows, frames).map(Some)
    }

    /// On a slicing in its own coordinates, without the rows at either end that lie outside it.
    pub fn on(
        file: &SliceFile,
        rows: Range<usize>,
        background: &Background,
        t: f64,
    ) -> Result<Self> {
        let background = background.without_layer();
        let frame = |row: &usize| BackgroundFrame::at(&background, t, file.x()[*row]);
        let end = background.null_infinity().unwrap_or(f64::INFINITY);
        let is_inside = |row: &usize| file.x()[*row] < end && frame(row).is_regular();
        let first = rows.clone().find(is_inside).unwrap_or(rows.end);
        let rows = first..rows.rev().find(is_inside).map_or(first, |last| last + 1);
        let frames = rows.clone().map(|row| frame(&row)).collect();
        Self::new(file, rows, frames)
    }

    fn new(file: &SliceFile, rows: Range<usize>, frames: Vec<BackgroundFrame>) -> Result<Self> {
        file.check_points(rows.len())?;
        let x = &file.x()[rows.clone()];
        if let Some(node) = frames.iter().position(|frame| !frame.is_regular()) {
            return Err(file.refuse(format!("the background is singular at x = {}", x[node])));
        }
        Ok(Self { rows, nodes: Nodes::new(x.to_vec()), frames })
    }

    /// How many of the nodes lie short of the zone near null infinity, where the slice is nearly
    /// null. There the amplitudes grow, and the inverse maps cancel away their digits.
    pub fn sound_nodes(&self) -> usize {
        let is_sound = |frame: &BackgroundFrame| frame.r_s <= 3.0 || frame.r <= 10.0 * frame.mass;
        self.frames.iter().rposition(is_sound).map_or(self.frames.len(), |last| last + 1)
    }
}
