//! How the gauge functions change when lapse and shift are prescribed (section III.C).

use super::{BackgroundFrame, Even, EvenGauge, EvenInvariants, Field, Linear, OddInvariants};

/// Which form of the shift is prescribed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// δβ_i = δg_ti: b, b1 and b2.
    Coshift,
    /// δβ^i: u, u1 and u2.
    Vector,
}

/// What is held at given values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prescription {
    /// ν in α = Q (det g_ij)^ν, with Q given; 0 for the lapse itself.
    pub density_weight: f64,
    pub shift: Shift,
}

impl Prescription {
    /// The prescribed combinations of even amplitudes: α δQ/Q, and the radial and angular shift.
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

    /// ∂t (p_n, p_s, G) that gives [`even_values`](Self::even_values) the values `given`. The
    /// time derivatives in `gauge` are not read.
    pub fn even_rates<V: Linear>(
        self,
        frame: &BackgroundFrame,
        l: u32,
        parts: &EvenInvariants<V>,
        gauge: &EvenGauge<V>,
        given: [V; 3],
    ) -> [V; 3] {
        // Each value is its own rate times a factor, plus what it is for a gauge at rest.
        let rest = |field: Field<V>| Field { t: V::default(), ..field };
        let at_rest = EvenGauge { p_n: rest(gauge.p_n), p_s: rest(gauge.p_s), g: rest(gauge.g) };
        let values = self.even_values(frame, &frame.even_amplitudes(l, parts, &at_rest));
        let factors = match self.shift {
            Shift::Coshift => [-1.0, frame.gamma, frame.r * frame.r / 2.0],
            Shift::Vector => [-1.0, 1.0 / frame.gamma, 0.5],
        };
        std::array::from_fn(|i| (given[i] - values[i]) / factors[i])
    }

    /// ∂t (k/r²) for the shift `given`, from (k/r²)'. For l = 1, k is f.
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

    /// The two speeds dx/dt of (p_n, p_s), the lesser first. The field that moves with speed s is
    /// (α/γ) p_n + (β + s) p_s.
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
