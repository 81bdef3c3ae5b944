//! The background at one point, in three forms: metric, light cone and wave operator.

use crate::math::{Dual, Linear, Real};

/// ds² = −α² dt² + γ² (dx + β dt)² + r² dΩ² (Sarbach and Tiglio, Eq. (72)).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric<T> {
    pub alpha: T,
    pub beta: T,
    pub gamma: T,
    pub r: T,
}

/// The same information as a [`Metric`], in functions that are finite at null infinity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone<T> {
    /// dx/dt = −β + α/γ of outgoing light.
    pub speed_out: T,
    /// dx/dt = −β − α/γ of ingoing light.
    pub speed_in: T,
    /// α γ/r².
    pub volume: T,
    pub inverse_radius: T,
}

/// The master equation, Eq. (73): ∂t² Z = c1 ∂t Z' + c2 Z'' + c3 ∂t Z + c4 Z' − α² V Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaveOperator<T> {
    pub c1: T,
    pub c2: T,
    pub c3: T,
    pub c4: T,
    /// α²/r², which multiplies r² V.
    pub potential_weight: T,
    pub inverse_radius: T,
    pub speed_out: T,
    pub speed_in: T,
    /// The static Killing vector is `killing_t` ∂t + `killing_x` ∂x = (r' ∂t − (∂t r) ∂x)/(α γ).
    pub killing_t: T,
    pub killing_x: T,
}

impl<T: Real> Metric<T> {
    pub(super) fn cone(self) -> Cone<T> {
        let (light, inverse_radius) = (self.alpha / self.gamma, self.r.recip());
        Cone {
            speed_out: light - self.beta,
            speed_in: -light - self.beta,
            volume: self.alpha * self.gamma * inverse_radius.squared(),
            inverse_radius,
        }
    }
}

impl<T> From<[T; 4]> for Metric<T> {
    fn from([alpha, beta, gamma, r]: [T; 4]) -> Self {
        Self { alpha, beta, gamma, r }
    }
}

impl<T: Real> Metric<Dual<T>> {
    pub fn operator(self) -> WaveOperator<T> {
        self.cone().operator()
    }
}

impl<T: Real> Cone<T> {
    pub fn components(self) -> [T; 4] {
        [self.speed_out, self.speed_in, self.volume, self.inverse_radius]
    }

    /// α/γ and β.
    #[inline(always)]
    fn light_and_shift(&self) -> (T, T) {
        ((self.speed_out - self.speed_in) * 0.5, (self.speed_out + self.speed_in) * -0.5)
    }

    pub fn metric(self) -> Metric<T> {
        let ((light, beta), r) = (self.light_and_shift(), self.inverse_radius.recip());
        let gamma = r * (self.volume / light).sqrt();
        Metric { alpha: light * gamma, beta, gamma, r }
    }
}

impl<T: Real> Cone<Dual<T>> {
    /// With s = α/γ and ∂0 = ∂t − β ∂x: c1 = 2β, c2 = s² − β², c3 = ∂0(s)/s + β' and
    /// c4 = ∂t β − β ∂t(s)/s + s (c2/s)'. These equal the coefficients of Eq. (73). c2 is computed
    /// as minus the product of the two speeds, so no digits are lost where one vanishes.
    #[inline(always)]
    pub fn operator(self) -> WaveOperator<T> {
        let (light, beta) = self.light_and_shift();
        let c2 = -(self.speed_out * self.speed_in);
        let slowness = light.value.recip();
        let (rate, slope) = (light.t * slowness, light.x * slowness);
        WaveOperator {
            c1: beta.value * 2.0,
            c2: c2.value,
            c3: rate - beta.value * slope + beta.x,
            c4: beta.t - beta.value * rate + (c2.x - c2.value * slope),
            potential_weight: light.value * self.volume.value,
            inverse_radius: self.inverse_radius.value,
            speed_out: self.speed_out.value,
            speed_in: self.speed_in.value,
            killing_t: -self.inverse_radius.x / self.volume.value,
            killing_x: self.inverse_radius.t / self.volume.value,
        }
    }
}

impl WaveOperator<f64> {
    /// ∂T F + ∂r* F and ∂T F − ∂r* F, with T Schwarzschild's time, from ∂t F and F'. They are twice
    /// the derivatives along v and along u, and are finite on the horizon and at null infinity.
    pub fn null_derivatives<V: Linear>(&self, t: V, x: V) -> [V; 2] {
        let Self { speed_out, speed_in, killing_t, killing_x, .. } = *self;
        let per_light = 2.0 / (speed_out - speed_in);
        [
            (t + x * speed_out) * ((killing_x - killing_t * speed_in) * per_light),
            (t + x * speed_in) * ((killing_t * speed_out - killing_x) * per_light),
        ]
    }
}

impl<T: Copy> WaveOperator<T> {
    /// What the master equation needs: c1 to c4, `potential_weight` and `inverse_radius`.
    pub fn coefficients(&self) -> [T; 6] {
        [self.c1, self.c2, self.c3, self.c4, self.potential_weight, self.inverse_radius]
    }
}
