//! The bounds of the tests of worldtubes and matching. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// Extracted Z and its derivatives, against the packet.
pub const EXTRACTED_MASTER: f64 = 1e-6;
/// The modes that the packet lacks; absolute.
pub const EMPTY_MODES: f64 = 1e-10;
/// The tube's mass.
pub const TUBE_MASS: f64 = 1e-9;
/// Its areal radius; absolute.
pub const TUBE_RADIUS: f64 = 1e-11;
/// Its retarded time; absolute.
pub const TUBE_TIME: f64 = 1e-9;
/// The residual that `rwz extract` prints.
pub const TUBE_RESIDUAL: f64 = 1e-6;
/// J of Kerr with a spin and a displacement of size ε, in units of ε³.
pub const KERR_SPIN: f64 = 0.1;
/// Its mass, in units of ε².
pub const KERR_MASS: f64 = 0.1;
/// Its master functions at ε = 0.01; absolute.
pub const KERR_WAVES: f64 = 1e-5;
/// How far their order in ε may be from 2, and that of the nonlinearity from 1.
pub const KERR_ORDER: f64 = 0.01;
/// The nonlinearity, against its closed form.
pub const NONLINEARITY: f64 = 1e-10;
/// Z from an old SpEC file, against a plain one.
pub const OLD_SPEC: f64 = 1e-4;

/// A recorded table at null infinity, against the run that recorded it.
pub const RECORDED_SERIES: f64 = 1e-7;
/// Tubes at two radii, against each other and the packet.
pub const TWO_TUBES: f64 = 1e-6;
/// Exteriors on other slicings, against the packet.
pub const EXTERIOR_SLICINGS: f64 = 1e-6;
/// GR-Athena++'s series on a fixed sphere, against the packet.
pub const ATHENA_FIXED: f64 = 1e-7;
/// The same on a drifting sphere.
pub const ATHENA_DRIFTING: f64 = 1e-5;
/// Data that start in mid-wave, against the exact wave.
pub const SWITCHED_ON: f64 = 1e-7;
/// The peak of their Ψ4 over its late value.
pub const SWITCH_ON_SPIKE: f64 = 3.0;
/// The least order of a study on a drifting tube.
pub const DRIVEN_ORDER: f64 = 7.0;
/// The energy of that run, against the packet's.
pub const DRIVEN_ENERGY: f64 = 1e-4;

/// The least order of a matched evolution whose host has differences of order 6.
pub const MATCHING_ORDER: f64 = 5.7;
/// Its error with 32 cells in M, against a single-domain run.
pub const MATCHING_ERROR: f64 = 1e-8;
/// What is left of it after t = 4,000 M; absolute.
pub const MATCHING_DECAYED: f64 = 1e-11;
/// The data and the waveform for a drifting host, against the packet.
pub const DRIFTING_HOST: f64 = 1e-8;
