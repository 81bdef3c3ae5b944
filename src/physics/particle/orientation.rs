//! The rotation that takes a path from the equator, or from the z axis, to where it lies.

use std::f64::consts::PI;

use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use num_complex::Complex64;

use crate::physics::Mode;
use crate::physics::radiation::spin_harmonic_profiles;

#[derive(Clone, Copy, Debug)]
pub struct Orientation(UnitQuaternion<f64>);

/// The unit vector with the angles θ and φ.
pub fn direction(theta: f64, phi: f64) -> Vector3<f64> {
    let ((across, along), (sine, cosine)) = (libm::sincos(theta), libm::sincos(phi));
    Vector3::new(across * cosine, across * sine, along)
}

impl Orientation {
    fn about(axis: Vector3<f64>, angle: f64) -> Self {
        let (sine, cosine) = libm::sincos(0.5 * angle);
        Self(UnitQuaternion::new_unchecked(Quaternion::from_parts(cosine, axis * sine)))
    }

    /// A right-handed turn about the x axis, which lifts the y axis towards z.
    pub fn inclined(angle: f64) -> Self {
        Self::about(Vector3::x(), angle)
    }

    /// It takes the z axis to `normal`, and the x axis to the ascending node.
    pub fn with_normal(normal: Vector3<f64>) -> Self {
        let inclination = libm::atan2(libm::hypot(normal.x, normal.y), normal.z);
        Self::inclined(inclination)
            .then(Self::about(Vector3::z(), libm::atan2(normal.x, -normal.y)))
    }

    pub fn then(self, second: Self) -> Self {
        Self(second.0 * self.0)
    }

    pub fn turn(&self, vector: Vector3<f64>) -> Vector3<f64> {
        self.0 * vector
    }

    pub fn turn_back(&self, vector: Vector3<f64>) -> Vector3<f64> {
        self.0.inverse_transform_vector(&vector)
    }

    /// The angle by which the z axis is turned, from 0 to π.
    pub fn inclination(&self) -> f64 {
        let q = &self.0;
        2.0 * libm::atan2(libm::hypot(q.i, q.j), libm::hypot(q.w, q.k))
    }

    /// Whether the equator stays where it is, if upside down.
    pub fn keeps_equator(&self) -> bool {
        libm::sin(self.inclination()).abs() < 1e-15
    }

    /// Wigner's D^l_mn = exp(−i m α) d^l_mn(β) exp(−i n γ), for the Euler angles about z, y and z.
    /// A turned field has the amplitudes Z_lm = Σ_n D^l_mn Z_ln.
    pub fn wigner(&self, l: u32, m: i32, n: i32) -> Complex64 {
        let q = &self.0;
        // (α + γ)/2 and (α − γ)/2.
        let (sum, difference) = (libm::atan2(q.k, q.w), libm::atan2(-q.i, q.j));
        let (sine, cosine) = libm::sincos(f64::from(m + n) * sum + f64::from(m - n) * difference);
        let harmonic = spin_harmonic_profiles(-n, l, m, self.inclination())[l as usize];
        let sign = if n % 2 == 0 { 1.0 } else { -1.0 };
        Complex64::new(cosine, -sine) * (sign * harmonic * (4.0 * PI / f64::from(2 * l + 1)).sqrt())
    }

    /// The factors with which the amplitude of the mode `flat`, and that of its mirror image, enter
    /// the turned mode with this `m`.
    pub fn shares(&self, m: u32, flat: Mode) -> [Complex64; 2] {
        let share = |sign: i32| self.wigner(flat.l, m as i32, sign * flat.m as i32);
        [share(1), if flat.m == 0 { Complex64::ZERO } else { share(-1) }]
    }
}
