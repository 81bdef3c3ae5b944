//! Writes a slice file.

use std::path::Path;

use hdf5::{File, H5Type};
use ndarray::{ArrayView, Dimension};

use super::{BACKGROUND, KIND, SIGN};
use crate::error::Result;
use crate::formats::disk::Durability;
use crate::formats::hdf;
use crate::physics::Mode;
use crate::physics::perturbation::BackgroundFrame;

const CONVENTIONS: &str = "K_ij = extrinsic_curvature_sign Lie_n g_ij / 2 in every pi amplitude \
    and in delta_K; most codes have -1. background/kappa = K_xx / gamma^2 always has +1. Here psi4 \
    and psi0 have no factor of r. Harmonics of l >= 2 are orthonormal, with the Condon-Shortley \
    phase, and S_A = (-Y_phi / sin theta, sin theta Y_theta). Y = 1 for l = 0. For l = 1, m = 0 has \
    Y = cos theta; the real and imaginary parts of m = 1 have sin theta cos phi and sin theta sin phi.";

/// What every slice file holds.
pub struct SliceHeader<'a> {
    pub input: &'a str,
    pub time: f64,
    pub modes: &'a [Mode],
    pub x: &'a [f64],
    /// One for each x.
    pub frames: &'a [BackgroundFrame],
    pub layer_start: Option<f64>,
    /// The x of null infinity, if the slice goes on to it from its last point.
    pub null_infinity: Option<f64>,
    pub curvature_sign: f64,
}

pub struct SliceWriter<'a> {
    file: &'a File,
    path: &'a Path,
}

/// Writes the header and whatever `fill` adds; nothing is left behind if either fails.
pub fn write(
    path: &Path,
    header: &SliceHeader,
    fill: impl FnOnce(&SliceWriter) -> Result<()>,
) -> Result<()> {
    let mut filled = Ok(());
    let written = hdf::write_file(path, Durability::Cached, |file| {
        write_header(file, header)?;
        filled = fill(&SliceWriter { file, path });
        filled.as_ref().copied().map_err(|error| error.to_string().into())
    });
    filled.and(written)
}

fn write_header(file: &File, header: &SliceHeader) -> hdf5::Result<()> {
    hdf::write_standard_attributes(file, KIND, header.input)?;
    hdf::write_text(file, "slice_conventions", CONVENTIONS)?;
    let numbers = [
        ("time", Some(header.time)),
        ("mass", header.frames.first().map(|frame| frame.mass)),
        (SIGN, Some(header.curvature_sign)),
        ("layer_start", header.layer_start),
        ("null_infinity", header.null_infinity),
    ];
    for (name, number) in numbers {
        number.map_or(Ok(()), |number| hdf::write_attribute(file, name, &number))?;
    }
    hdf::write_modes(file, header.modes)?;
    file.new_dataset_builder().with_data(header.x).create("x")?;
    let group = file.create_group("background")?;
    for (index, name) in BACKGROUND.into_iter().enumerate() {
        let column: Vec<f64> = header.frames.iter().map(|frame| frame.samples()[index]).collect();
        group.new_dataset_builder().with_data(&column).create(name)?;
    }
    Ok(())
}

impl SliceWriter<'_> {
    /// The dataset `name`, whose groups are made as needed.
    pub fn dataset<'d, T: H5Type, D: Dimension>(
        &self,
        name: &str,
        values: impl Into<ArrayView<'d, T, D>>,
    ) -> Result<()> {
        self.check(self.file.new_dataset_builder().with_data(values).create(name).map(drop))
    }

    pub fn text(&self, name: &str, text: &str) -> Result<()> {
        self.check(hdf::write_text(self.file, name, text))
    }

    /// An attribute of an existing group.
    pub fn attribute(&self, group: &str, name: &str, value: f64) -> Result<()> {
        self.check(
            self.file.group(group).and_then(|group| hdf::write_attribute(&group, name, &value)),
        )
    }

    fn check(&self, outcome: hdf5::Result<()>) -> Result<()> {
        outcome.map_err(|error| hdf::write_failure(self.path, &error))
    }
}
