//! From derivatives along Schwarzschild's T and r* to derivatives in the host's coordinates.

use num_complex::Complex64;

use crate::physics::perturbation::{BackgroundFrame, Field, Jet};

/// `[i][j]` is ∂T^i ∂r*^j Z, for i + j ≤ 3.
pub type StaticDerivatives = [[Complex64; 4]; 4];

/// With N = 1 − 2M/r, ∂s = (r_n ∂T + r_s ∂r*)/N and ∂n = (r_s ∂T + r_n ∂r*)/N.
/// Every `Field` here is a function of x on the host's slice.
pub fn to_host(frame: &BackgroundFrame, z: &StaticDerivatives) -> Jet<Complex64> {
    let BackgroundFrame { mass, r_n, r_s, k_ss, k_ss_s, metric, .. } = *frame;
    let factor = Field { value: frame.r - 2.0 * mass, ..metric.r }.over(metric.r);
    // Einstein's equations give ∂s r_n = K_ss r_s and ∂s r_s = K_ss r_n + M/r².
    let (r_ns, r_ss, gamma) = (k_ss * r_s, k_ss * r_n + mass / (frame.r * frame.r), metric.gamma);
    let over_factor = |value: f64, s: f64, ss: f64| {
        let xx = gamma.x * s + gamma.value * gamma.value * ss;
        Field { value, t: 0.0, x: gamma.value * s, xx }.over(factor)
    };
    let gravity_s = -2.0 * mass * r_s / (frame.r * frame.r * frame.r);
    let normal = over_factor(r_n, r_ns, k_ss_s * r_s + k_ss * r_ss);
    let radial = over_factor(r_s, r_ss, k_ss_s * r_n + k_ss * r_ns + gravity_s);

    let (time_x, tortoise_x) = (normal.times(gamma), radial.times(gamma));
    let along_slice = |i: usize, j: usize| {
        let (a, b) = (time_x.value, tortoise_x.value);
        let curved =
            z[i + 2][j] * (a * a) + z[i + 1][j + 1] * (2.0 * a * b) + z[i][j + 2] * (b * b);
        Field {
            value: z[i][j],
            t: Complex64::ZERO,
            x: z[i + 1][j] * a + z[i][j + 1] * b,
            xx: curved + z[i + 1][j] * time_x.x + z[i][j + 1] * tortoise_x.x,
        }
    };
    let plus = |a: Field<Complex64>, b: Field<Complex64>| a.minus(Field::default().minus(b));
    let (z_time, z_tortoise) = (along_slice(1, 0), along_slice(0, 1));
    let z_x = plus(z_time.times(time_x), z_tortoise.times(tortoise_x));
    let z_n = plus(z_time.times(radial), z_tortoise.times(normal));
    let z_t = plus(z_n.times(metric.alpha), z_x.times(metric.beta));
    Jet {
        value: z[0][0],
        t: z_t.value,
        x: z_x.value,
        tx: z_t.x,
        xx: z_x.x,
        txx: z_t.xx,
        xxx: z_x.xx,
    }
}
