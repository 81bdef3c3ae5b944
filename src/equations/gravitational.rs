//! The Regge-Wheeler and Zerilli equations, and the strain and curvature that observers record.

use num_complex::Complex64;

use crate::geometry::{Background, WaveOperator};
use crate::math::Real;
use crate::physics::perturbation::{BackgroundFrame, Jet, Tetrad};
use crate::physics::potential::scaled_potential;
use crate::physics::radiation::{energy_flux, strain_of_mode};
use crate::physics::{Mode, Parity};
use crate::solver::series::{PSI0, PSI4, STRAIN};
use crate::solver::{
    Equation, FarField, FieldDescription, Observables, Observer, ObserverPlace, Potential,
};

const DESCRIPTION: FieldDescription = FieldDescription {
    masters: "The master functions Z are Zerilli's Ψ for even parity and Regge and Wheeler's Φ for odd.",
    conventions: "The strain is h = h₊ − i h×, and Ψ4 = −d²h/du² at null infinity.",
    far_fields: &[
        FarField {
            series: STRAIN,
            name: "r h",
            parts: &[("h₊", Complex64::ONE), ("h×", Complex64::I)],
        },
        FarField {
            series: PSI4,
            name: "r Ψ4",
            parts: &[("real part", Complex64::ONE), ("imaginary part", Complex64::new(0.0, -1.0))],
        },
    ],
};

pub struct Gravitational {
    /// Whether a potential is added. The equation is then a model, which has no curvature.
    pub is_model: bool,
}

impl Potential for Gravitational {
    #[inline(always)]
    fn scaled<T: Real>(&self, mode: Mode, mass: f64, inverse_radius: T) -> T {
        scaled_potential(mode, inverse_radius * mass)
    }
}

impl Equation for Gravitational {
    fn spin(&self) -> u32 {
        2
    }

    fn below_lowest_l(&self) -> &'static str {
        "does not radiate and has no master function: l = 0 changes the mass, and l = 1 adds spin \
         or moves the centre; use l ≥ 2 (`rwz extract` finds the mass and spin in ADM data, and \
         `rwz reconstruct --delta-mass --spin` adds them)"
    }

    fn description(&self) -> &'static FieldDescription {
        &DESCRIPTION
    }

    fn energy_weight(&self, mode: Mode) -> f64 {
        energy_flux(mode, Complex64::ONE)
    }

    fn observable_names(&self, observer: &Observer) -> &'static [&'static str] {
        match (observer.looks_inwards(), self.is_model) {
            (true, false) => &[PSI0],
            (false, false) => &[STRAIN, PSI4],
            (true, true) => &[],
            (false, true) => &[STRAIN],
        }
    }

    fn observables(
        &self,
        observer: &Observer,
        background: &Background,
        t: f64,
        x: f64,
    ) -> Box<dyn Observables> {
        if self.is_model {
            return Box::new(StrainAlone);
        }
        let (mass, looks_inwards) = (background.mass(), observer.looks_inwards());
        let frame = if let ObserverPlace::Throat | ObserverPlace::Infinity = observer.place {
            ObserverFrame::Singular(background.operator(t, x))
        } else {
            ObserverFrame::Regular(BackgroundFrame::at(background, t, x))
        };
        Box::new(Radiation { frame, mass, looks_inwards })
    }
}

/// The strain, for an observer that records it.
struct StrainAlone;

impl Observables for StrainAlone {
    fn evaluate(&self, mode: Mode, z: &Jet<Complex64>, values: &mut [Complex64]) {
        values.fill(strain_of_mode(mode, z.value)[0]);
    }
}

/// The strain and the Weyl scalar at one event.
struct Radiation {
    frame: ObserverFrame,
    mass: f64,
    looks_inwards: bool,
}

enum ObserverFrame {
    Regular(BackgroundFrame),
    /// At null infinity or far down the throat, where the wave moves one way only.
    Singular(WaveOperator<f64>),
}

impl Observables for Radiation {
    fn evaluate(&self, mode: Mode, z: &Jet<Complex64>, values: &mut [Complex64]) {
        let weyl = self.weyl_scalar(mode, z);
        if self.looks_inwards {
            values.copy_from_slice(&[weyl]);
        } else {
            values.copy_from_slice(&[strain_of_mode(mode, z.value)[0], weyl]);
        }
    }
}

impl Radiation {
    /// A mode's share of the Hartle-Hawking Ψ0, or of r Ψ4 in twice Kinnersley's normalisation,
    /// which tends to −r ḧ on every slicing.
    fn weyl_scalar(&self, mode: Mode, z: &Jet<Complex64>) -> Complex64 {
        match &self.frame {
            ObserverFrame::Regular(frame) if self.looks_inwards => {
                frame.weyl(mode, z, Tetrad::HartleHawking).psi0
            }
            ObserverFrame::Regular(frame) => {
                frame.weyl(mode, z, Tetrad::Kinnersley).psi4 * (2.0 * frame.r)
            }
            ObserverFrame::Singular(o) => {
                let mass = self.mass;
                let potential =
                    o.potential_weight * scaled_potential(mode, mass * o.inverse_radius);
                let z_tt =
                    z.tx * o.c1 + z.xx * o.c2 + z.t * o.c3 + z.x * o.c4 - z.value * potential;
                let (first, second) = (z.t * o.killing_t, z_tt * o.killing_t.squared());
                // With U = Ψ − i Φ: r Ψ4 = σ Ü, and Ψ0 = σ (Ü − U̇/4M)/4M.
                let size = if self.looks_inwards {
                    (second - first / (4.0 * mass)) / (4.0 * mass)
                } else {
                    second
                };
                let phase =
                    if mode.parity == Parity::Even { Complex64::ONE } else { -Complex64::I };
                size * phase * mode.sigma()
            }
        }
    }
}
