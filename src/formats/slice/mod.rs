//! Slice files: amplitudes of many modes along x, with the background that they belong to.

mod reader;
pub mod xdmf;

pub use reader::SliceReader;

use super::hdf::{self, HdfWriter};
use crate::error::Result;
use crate::physics::Mode;
use crate::physics::perturbation::BackgroundFrame;

const KIND: &str = "slice";
const SIGN: &str = "extrinsic_curvature_sign";

/// The datasets of the group `background`, in the order of `BackgroundFrame::samples`.
const BACKGROUND: [&str; 8] = ["alpha", "beta", "gamma", "r", "r_t", "r_x", "gamma_x", "kappa"];

/// A mode's group, such as `l2_m0_even`.
pub fn group_name(mode: Mode) -> String {
    format!("l{}_m{}_{}", mode.l, mode.m, mode.parity)
}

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

impl SliceHeader<'_> {
    pub fn write(&self, writer: &HdfWriter) -> Result<()> {
        writer.check(hdf::write_standard_attributes(writer.file, KIND, self.input))?;
        writer.text("slice_conventions", CONVENTIONS)?;
        for (name, number) in [
            ("time", Some(self.time)),
            ("mass", self.frames.first().map(|frame| frame.mass)),
            (SIGN, Some(self.curvature_sign)),
            ("layer_start", self.layer_start),
            ("null_infinity", self.null_infinity),
        ] {
            let Some(number) = number else { continue };
            writer.check(hdf::write_attribute(writer.file, name, &number))?;
        }
        writer.check(hdf::write_modes(writer.file, self.modes))?;
        writer.dataset("x", self.x)?;
        writer.check(writer.file.create_group("background"))?;
        for (index, name) in BACKGROUND.into_iter().enumerate() {
            let column: Vec<f64> = self.frames.iter().map(|frame| frame.samples()[index]).collect();
            writer.dataset(&format!("background/{name}"), &column)?;
        }
        Ok(())
    }
}
