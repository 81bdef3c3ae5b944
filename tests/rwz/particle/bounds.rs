//! The bounds of the tests of point masses. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// A mode's mean flux, against Teukolsky's equation.
pub const FLUX_OF_A_MODE: f64 = 1e-6;
/// The sum of those fluxes.
pub const TOTAL_FLUX: f64 = 1e-6;
/// A circular orbit's strain on any slicing, in the norm over all harmonics.
pub const CIRCULAR_STRAIN: f64 = 1e-7;
/// An eccentric orbit's strain; absolute.
pub const ECCENTRIC_STRAIN: f64 = 3e-6;
/// Its period, frequency, energy and angular momentum.
pub const ORBITAL_CONSTANTS: f64 = 1e-12;
/// The master function, against a run with other masses.
pub const MASS_SCALING: f64 = 1e-9;

/// The energy of radial infall, against the frequency domain.
pub const INFALL_ENERGY: f64 = 2e-4;
/// That energy along the equator, against the axis.
pub const INFALL_DIRECTION: f64 = 1e-9;
/// The news at a plunge's end.
pub const PLUNGE_FADED: f64 = 1e-4;
/// Mω of its ringdown, against Leaver's; absolute.
pub const PLUNGE_FREQUENCY: f64 = 1e-6;
/// Its strain on one slicing, against another.
pub const PLUNGE_SLICINGS: f64 = 1e-5;

/// How far the order in space or in time may fall below the scheme's.
pub const ORDER_SHORTFALL: f64 = 0.4;
/// The static field of l = 3, m = 0, against the exact solution.
pub const STATIC_FIELD: f64 = 1e-6;
/// That field after an abrupt start, against a gentle one.
pub const ABRUPT_START: f64 = 1e-8;

/// A tabulated plunge, against the geodesic.
pub const SAMPLED_PLUNGE: f64 = 1e-7;
/// A slow inspiral's strain, against the circular orbit that it passes.
pub const SLOW_INSPIRAL: f64 = 2e-4;
/// Its number of turns; absolute.
pub const TURNS: f64 = 0.01;

/// The (2, 2) energy of an encounter, against the frequency domain: at E = 1, and at E = 1.25.
pub const PARABOLIC_ENERGY: f64 = 1e-5;
pub const HYPERBOLIC_ENERGY: f64 = 1e-3;
/// Its Jz at E = 1, whose flux falls off more slowly.
pub const PARABOLIC_SPIN: f64 = 1e-4;
/// Its deflection, against the elliptic integral; absolute.
pub const DEFLECTION: f64 = 1e-10;

/// An inspiral's peak amplitudes and frequencies.
pub const PEAKS: f64 = 1e-4;
pub const RECOIL: f64 = 1e-3;
/// The times of its peaks and of the light ring, in M; absolute.
pub const MERGER_TIME: f64 = 5e-3;
/// Its strain 70 M after the merger, against the fitted tone.
pub const RINGDOWN_AMPLITUDE: f64 = 1e-3;
/// Its energy, against a run that starts further out.
pub const INSPIRAL_START: f64 = 1e-6;
/// The errors that it states of its energy and its recoil, on the default grid.
pub const STATED_FOR_INSPIRAL: f64 = 1e-5;

/// A tilted path's strain and energies, against the flat one turned.
pub const TURNED: f64 = 1e-10;
/// The same for a table with 15 decimals, and with 5.
pub const TURNED_TABLE: f64 = 1e-9;
pub const ROUNDED_TURNED_TABLE: f64 = 1e-4;

/// The least order of the sharp profile on an eccentric orbit.
pub const SHARP_ORDER: f64 = 7.0;
/// The field next to a sharp particle, against the frequency domain; absolute.
pub const BESIDE_PARTICLE: f64 = 1e-7;
/// What an observer records and what is reconstructed there, against twice the cells.
pub const BESIDE_ON_TWO_GRIDS: f64 = 1e-6;
/// A sharp particle's strain, against a smooth one's.
pub const SHARP_AGAINST_SMOOTH: f64 = 1e-5;
/// U1, against Dolan et al. or the frequency domain.
pub const REDSHIFT: f64 = 1e-6;
/// U0, and U1 against the same orbit turned or in other units.
pub const SAME_REDSHIFT: f64 = 1e-9;
/// A mode's flux into the horizon at high l, against Teukolsky's equation.
pub const ABSORBED: f64 = 1e-5;
