//! What the solver needs to know of a master equation ∇^a ∇_a Z = V Z.

use num_complex::Complex64;

use super::Observer;
use crate::geometry::{Background, WaveOperator};
use crate::math::{DoubleDouble, Real};
use crate::numerics::{LANES, Number, Row, Scheme};
use crate::physics::perturbation::Jet;
use crate::physics::radiation::quasinormal_frequency;
use crate::physics::{Mode, Parity};

/// A kind of field. Implementing [`Potential`] supplies both [`PotentialIn`] bounds.
pub trait Equation: PotentialIn<f64> + PotentialIn<DoubleDouble> {
    /// 0, 1 or 2. It is the least l, and the waves far away have minus this spin weight.
    fn spin(&self) -> u32;

    /// The μ of a term μ² in V.
    fn field_mass(&self) -> f64 {
        0.0
    }

    /// The mode with the least l, which is the one that an input without `modes` evolves.
    fn lowest_mode(&self) -> Mode {
        Mode { l: self.spin(), m: 0, parity: Parity::Even }
    }

    /// Why there is no mode below that l, and what to do instead.
    fn below_lowest_l(&self) -> &'static str;

    /// The same for a parity, if the field has no such modes.
    fn lacks_parity(&self, _parity: Parity) -> Option<&'static str> {
        None
    }

    /// A bound on r² V, for the potential's effect on the time step.
    fn barrier(&self, l: u32, _mass: f64, _inverse_radius: f64) -> f64 {
        Mode { l, ..self.lowest_mode() }.angular()
    }

    /// ω of the fundamental or the first overtone, for a hole of this mass, if it is known.
    fn quasinormal_frequency(&self, l: u32, overtone: u32, mass: f64) -> Option<Complex64> {
        Some(quasinormal_frequency(self.spin(), l, overtone) / mass)
    }

    fn description(&self) -> &'static FieldDescription;

    /// The c in dE/dt = c |Ż|², summed over m and −m.
    fn energy_weight(&self, mode: Mode) -> f64;

    /// The names of what an observer records for each harmonic.
    fn observable_names(&self, observer: &Observer) -> &'static [&'static str];

    /// How an observer at the event (t, x) finds them.
    fn observables(
        &self,
        observer: &Observer,
        background: &Background,
        t: f64,
        x: f64,
    ) -> Box<dyn Observables>;
}

/// What a report says of a field.
pub struct FieldDescription {
    /// Sentences on its master functions, and on its far fields.
    pub masters: &'static str,
    pub conventions: &'static str,
    pub far_fields: &'static [FarField],
}

/// An observable that is drawn as it is seen from one direction.
pub struct FarField {
    pub series: &'static str,
    pub name: &'static str,
    /// The name of each real quantity, and the factor that makes it the real part.
    pub parts: &'static [(&'static str, Complex64)],
}

/// A term dV that is added to V, on a stationary slicing.
pub trait AddedPotential: Send + Sync {
    /// α² dV where the background has this operator.
    fn weighted(&self, l: u32, operator: &WaveOperator<DoubleDouble>) -> DoubleDouble;
}

pub trait Observables {
    /// Writes one mode's share of each observable. `z` has the derivatives up to `tx` and `xx`.
    fn evaluate(&self, mode: Mode, z: &Jet<Complex64>, values: &mut [Complex64]);
}

pub trait Potential: Send + Sync {
    /// r² V, which is finite at null infinity. Mark it `#[inline(always)]`, so that it is vectorised.
    fn scaled<T: Real>(&self, mode: Mode, mass: f64, inverse_radius: T) -> T;
}

/// A [`Potential`] in one precision, which unlike it can be a trait object.
pub trait PotentialIn<T>: Send + Sync {
    /// r² V.
    fn at(&self, mode: Mode, mass: f64, inverse_radius: T) -> T;

    /// Sets a₅ = −α² V − κ a₃ on some rows of a profile, from a₁ to a₄ and from α²/r² and 1/r.
    fn fill(
        &self,
        scheme: &Scheme<T>,
        mode: Mode,
        mass: f64,
        shared: &[[Row<T>; 4]],
        radial: &[[Row<T>; 2]],
        a5: &mut [Row<T>],
    );
}

impl<T: Number, P: Potential> PotentialIn<T> for P {
    fn at(&self, mode: Mode, mass: f64, inverse_radius: T) -> T {
        self.scaled(mode, mass, inverse_radius)
    }

    fn fill(
        &self,
        scheme: &Scheme<T>,
        mode: Mode,
        mass: f64,
        shared: &[[Row<T>; 4]],
        radial: &[[Row<T>; 2]],
        a5: &mut [Row<T>],
    ) {
        let damping = scheme.damping.value();
        scheme.vectorised(
            #[inline(always)]
            || {
                for ((a5, [.., a3, _]), [weight, inverse_radius]) in
                    a5.iter_mut().zip(shared).zip(radial)
                {
                    for lane in 0..LANES {
                        let scaled = self.scaled(mode, mass, inverse_radius.get(lane));
                        let sum = weight.get(lane) * scaled + a3.get(lane) * damping;
                        a5.set(lane, -sum);
                    }
                }
            },
        );
    }
}
