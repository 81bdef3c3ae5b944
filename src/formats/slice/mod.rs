//! Slice files: amplitudes of many modes along x, with the background that they belong to.

mod reader;
mod writer;
pub mod xdmf;

pub use reader::SliceReader;
pub use writer::{SliceHeader, SliceWriter, write};

use crate::physics::Mode;

const KIND: &str = "slice";
const SIGN: &str = "extrinsic_curvature_sign";

/// The datasets of the group `background`, in the order of `BackgroundFrame::samples`.
const BACKGROUND: [&str; 8] = ["alpha", "beta", "gamma", "r", "r_t", "r_x", "gamma_x", "kappa"];

/// A mode's group, such as `l2_m0_even`.
pub fn group_name(mode: Mode) -> String {
    format!("l{}_m{}_{}", mode.l, mode.m, mode.parity)
}
