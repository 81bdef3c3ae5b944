//! How the gauge functions change when lapse and shift are prescribed (Sarbach and Tiglio, section
//! III.C). The paper has equations for a given lapse and coshift. Those for a densitised lapse and
//! for a given shift vector follow by substitution. [`Even`] defines the amplitudes.

use super::{BackgroundFrame, Even, EvenGauge, EvenInvariants, Field, Linear, OddInvariants};

/// Which form of the shift is prescribed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// δβ_i = δg_ti: b, b1 and b2.
    Coshift,
    /// δβ^i: u = (b − β h1)/r², u1 = (b1 − β h)/γ² and u2 = (b2 − β q)/r².
    Vector,
}

/// Which forms of the lapse and the shift are given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prescription {
    /// ν in α = Q (det g_ij)^ν, with Q given; 0 for the lapse itself.
    pub density_weight: f64,
    pub shift: Shift,
}

impl Prescription {
    /// The prescribed even amplitudes: α δQ/Q = a − ν α (h/γ² + 2K), then b1, b2 or u1, u2.
    pub fn even_values<V: Linear>(self, frame: &BackgroundFrame, data: &Even<V>) -> [V; 3] {
        let BackgroundFrame { alpha, beta, gamma, r, .. } = *frame;
        let volume = data.h / (gamma * gamma) + data.k * 2.0;
        let lapse = data.a - volume * (self.density_weight * alpha);
        match self.shift {
            Shift::Coshift => [lapse, data.b1, data.b2],
            Shift::Vector => [
                lapse,
                (data.b1 - data.h * beta) / (gamma * gamma),
                (data.b2 - data.q * beta) / (r * r),
            ],
        }
    }

    /// ∂t (p_n, p_s, G) that gives [`even_values`](Self::even_values) the values `given`: Eqs. (59)
    /// to (61), solved for the rates. The paper prints only the principal part, Eqs. (64) to (66),
    /// in terms of p_t and p_x. The time derivatives in `gauge` are not read.
    pub fn even_rates<V: Linear>(
        self,
        frame: &BackgroundFrame,
        l: u32,
        parts: &EvenInvariants<V>,
        gauge: &EvenGauge<V>,
        given: [V; 3],
    ) -> [V; 3] {
        // given[i] = values[i] + factors[i] × rate[i], where `values` are those of zero rates.
        let rest = |field: Field<V>| Field { t: V::default(), ..field };
        let at_rest = EvenGauge { p_n: rest(gauge.p_n), p_s: rest(gauge.p_s), g: rest(gauge.g) };
        let values = self.even_values(frame, &frame.even_amplitudes(l, parts, &at_rest));
        let factors = match self.shift {
            Shift::Coshift => [-1.0, frame.gamma, frame.r * frame.r / 2.0],
            Shift::Vector => [-1.0, 1.0 / frame.gamma, 0.5],
        };
        std::array::from_fn(|i| (given[i] - values[i]) / factors[i])
    }

    /// ∂t (k/r²) for the shift `given`, from `slope` = (k/r²)'. For l = 1, k is f. For the coshift
    /// it is (b − h_t)/r², Eqs. (62) and (63); the first is misprinted with ∂t k on the left. For
    /// the shift vector it is u + β (k/r²)' − (h_t − β h_x)/r².
    pub fn odd_rate<V: Linear>(
        self,
        frame: &BackgroundFrame,
        parts: &OddInvariants<V>,
        slope: V,
        given: V,
    ) -> V {
        let area = frame.r * frame.r;
        match self.shift {
            Shift::Coshift => (given - parts.h_t) / area,
            Shift::Vector => {
                given + slope * frame.beta - (parts.h_t - parts.h_x * frame.beta) / area
            }
        }
    }

    /// The two speeds dx/dt of (p_n, p_s), the lesser first. With c = α/γ they are ±√(β² + 2ν c²)
    /// for the coshift, which for ν = 0 is that of Eqs. (65) and (66), and −β ± √(2ν) c for the
    /// shift vector. The field that moves with speed s is c p_n + (β + s) p_s.
    pub fn speeds(self, frame: &BackgroundFrame) -> [f64; 2] {
        let spread = 2.0 * self.density_weight * (frame.alpha / frame.gamma).powi(2);
        let (centre, width) = match self.shift {
            Shift::Coshift => (0.0, (frame.beta * frame.beta + spread).sqrt()),
            Shift::Vector => (-frame.beta, spread.sqrt()),
        };
        [centre - width, centre + width]
    }

    /// The speed dx/dt of G and of k/r².
    pub fn angular_speed(self, frame: &BackgroundFrame) -> f64 {
        match self.shift {
            Shift::Coshift => 0.0,
            Shift::Vector => -frame.beta,
        }
    }
}
