//! A step of a small system of ordinary differential equations.

use std::ops::{Add, Mul};

/// y(t + `step`) from y(t), for dy/dt = `rate`(t, y), by the classical Runge-Kutta method.
pub fn rk4_step<V>(rate: impl Fn(f64, &V) -> V, t: f64, y: V, step: f64) -> V
where
    V: Clone + Add<Output = V> + Mul<f64, Output = V>,
{
    let stage = |slope: &V, ahead: f64| rate(t + ahead, &(y.clone() + slope.clone() * ahead));
    let first = rate(t, &y);
    let second = stage(&first, 0.5 * step);
    let third = stage(&second, 0.5 * step);
    let fourth = stage(&third, step);
    y + (first + (second + third) * 2.0 + fourth) * (step / 6.0)
}
