//! The bounds of the tests of the perturbed metric. Errors of series are relative to their peak,
//! and others to their value, unless they are called absolute.

/// Halving the spacing lowers an error by at least 2^`order`, to below `error`.
pub struct Convergence {
    pub order: f64,
    pub error: f64,
}

/// The waveform of ADM data, against that of their master function.
pub const ADM_WAVEFORM: f64 = 1e-7;
/// The waveform of pure-gauge data of size 1; absolute.
pub const PURE_GAUGE: f64 = 1e-8;
/// Functions extracted from a reconstructed slice, against those that made it.
pub const EXTRACTED_MASTER: f64 = 1e-7;
/// The same for p_t, inside the layer's start.
pub const EXTRACTED_GAUGE: f64 = 1e-9;
/// The same for δM and J; absolute.
pub const EXTRACTED_CHARGES: f64 = 1e-12;
/// A run from a reconstructed slice, against the unbroken run.
pub const CONTINUED_SLICE: f64 = 1e-7;
/// δM on a static slice; absolute.
pub const MASS_NEAR_THE_THROAT: f64 = 1e-13;
/// J of slowly spinning Kerr, against aM; absolute.
pub const KERR_SPIN: f64 = 1e-14;
/// δM of a shifted mass, against the shift.
pub const SHIFTED_MASS: f64 = 1e-8;

/// A table's waveform, against that of the Gaussian that it samples.
pub const TABLE: Convergence = Convergence { order: 9.0, error: 1e-7 };
/// The same for a short table with a taper.
pub const TAPERED_TABLE: f64 = 1e-9;
/// The same for another code's HDF5 file.
pub const FOREIGN_FILE: f64 = 1e-9;

/// Lapse and shift from the evolved gauge functions, against those prescribed; absolute.
pub const LAPSE_AND_SHIFT: Convergence = Convergence { order: 7.0, error: 1e-8 };
/// A gauge mode that enters, against an exact solution; absolute.
pub const GAUGE_INFLOW: Convergence = Convergence { order: 6.5, error: 1e-7 };
/// Successive grids, with a lapse that changes at the outer edge: in all fields, and absolute.
pub const GAUGE_EDGE: Convergence = Convergence { order: 6.5, error: 1e-8 };
/// The same where the gauge fades before null infinity.
pub const FADED_GAUGE: Convergence = Convergence { order: 7.0, error: 1e-6 };
/// The f/r² of a unit spin, against its closed form; absolute.
pub const SPIN_GAUGE: Convergence = Convergence { order: 6.5, error: 2e-8 };
/// A faded gauge, against one on a long grid, where the fading cannot have been felt.
pub const INTERIOR_GAUGE: f64 = 1e-9;
/// The gauge functions of a long run at dx = 0.3M, against those at a third of that spacing.
pub const COARSE_GAUGE: f64 = 1e-2;
/// The reported rate of a gauge's own growth, against the eigenvalue of a spectral method.
pub const GAUGE_GROWTH: f64 = 0.01;
/// The shift of l = 0 and 1, against that prescribed; absolute.
pub const PRESCRIBED_LOW: f64 = 1e-12;
/// The lapse and the three-metric of δM = 1 on flat slices, against zero; absolute.
pub const FLAT_MASS: Convergence = Convergence { order: 5.5, error: 1e-9 };
/// The three-metric of a Painlevé-Gullstrand pair in its own gauge, relative to its curvature.
pub const FLAT_PAIR: f64 = 1e-6;
/// The first gauge functions, against those of the ADM data.
pub const INITIAL_GAUGE: f64 = 1e-9;

/// The first slice's amplitudes, against the pointwise formulas.
pub const FIRST_SLICE: f64 = 1e-8;
/// δg_θθ on a sphere, against its harmonic; absolute.
pub const SPHERE: f64 = 1e-11;
/// How far a plane's points are off it; absolute.
pub const PLANE_OFFSET: f64 = 1e-13;
/// The area of its cells; absolute.
pub const PLANE_AREA: f64 = 1e-9;

/// The Ricci tensor, K_ij and the Weyl scalars, against differences of the four-metric.
pub const VACUUM: Convergence = Convergence { order: 5.0, error: 1e-7 };

/// The residual of Teukolsky's equations, for schemes of order 4 and 8.
pub const TEUKOLSKY: [(u32, Convergence); 2] =
    [(4, Convergence { order: 3.5, error: 1e-1 }), (8, Convergence { order: 7.5, error: 1e-4 })];
