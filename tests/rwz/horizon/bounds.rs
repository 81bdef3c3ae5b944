//! The bounds of the tests of the horizon. Errors of series are relative to their peak, and others
//! to their value.

/// Every series of a pulse, against spectral collocation.
pub const PULSE: f64 = 1e-8;
/// An orbit's amplitudes and fields, against the frequency domain, relative to the largest of each
/// kind; and its rates.
pub const ORBIT: f64 = 1e-6;
/// The area's growth, against the energy that the monitors see leave the slice.
pub const ABSORBED: f64 = 1e-8;
/// The moments of close-limit data on the first slice, against closed forms.
pub const CLOSE_LIMIT: f64 = 1e-7;
/// The torque of a pattern that turns about any axis, against m/ω times its energy.
pub const TORQUE: f64 = 1e-12;
/// The event horizon's curvature on the two sides of a particle's crossing, relative to the part
/// of its bulge. Each side is extrapolated across the kernel.
pub const CROSSING: f64 = 0.03;
