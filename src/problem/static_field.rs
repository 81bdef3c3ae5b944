//! The static field of the modes that a source drives at full strength from the start.
//!
//! Switching a static mode on leaves a tail that falls only as u^−(l+1), whatever the switch-on.
//! Such a mode starts from its solution instead. With s = α/γ, f = 1 − 2M/r and the source F,
//!
//! ```text
//! Z(x) = (ψ₊(x) ∫ˣ ψ₋ F/s dx + ψ₋(x) ∫ₓ ψ₊ F/s dx)/w        w = f (ψ₋′ ψ₊ − ψ₋ ψ₊′)/k
//! ```
//!
//! where ψ₋ and ψ₊ solve (f ψ′)′ = V ψ in r, are regular at the horizon and at infinity, and k is
//! dt per unit of Killing time.

use std::collections::BTreeMap;

use nalgebra::Vector2;
use num_complex::Complex64;

use crate::initial_data::InitialDataOrZero;
use crate::math::lagrange::{Interpolator, window};
use crate::math::ode::rk4_step;
use crate::math::power_series::TERMS;
use crate::physics::Mode;
use crate::solver::{Datum, Grid, InitialData, PotentialIn, System};

/// ψ is followed in y = ln|r/2M − 1|, between these two and in steps of at most this size.
const SPAN: [f64; 2] = [-25.0, 22.0];
const STEP: f64 = 0.02;
/// The integral over a cell from the 8 points around it, times 120960.
const CELL_RULE: [f64; 8] = [-191.0, 1879.0, -9531.0, 68323.0, 68323.0, -9531.0, 1879.0, -191.0];

struct StaticField {
    other: InitialDataOrZero,
    grid: Grid,
    /// Z and ∂x Z at each point.
    profiles: BTreeMap<Mode, Vec<[Complex64; 2]>>,
}

/// A grid point as the radial equation sees it.
struct RadialPoint {
    y: f64,
    /// −1 inside the horizon, and else 1.
    side: f64,
    light: f64,
}

/// The `other` data, with the static field added where the system has one.
pub fn add_to(other: InitialDataOrZero, system: &System, own: &[Mode]) -> InitialDataOrZero {
    let Some(source) = &system.source else { return other };
    let modes = own.iter().copied().filter(|&mode| source.starts_static(mode));
    let (modes, grid) = (modes.collect::<Vec<_>>(), system.grid);
    let sample = source.sample(0.0, &modes, &(0..grid.points()));
    let Some(sample) = sample.filter(|_| !modes.is_empty()) else { return other };
    let points: Vec<_> = (0..grid.points()).map(|point| radial_point(system, point)).collect();
    if let Some((x, jump)) =
        source.sharp().and_then(|it| it.position(0.0).zip(it.jump(0.0, &modes)))
    {
        let profile = |(&mode, data): (&Mode, &[Complex64; 2 * TERMS])| {
            (mode, solve_sharp(system, mode, &points, x, [data[0], data[TERMS]]))
        };
        let profiles = modes.iter().zip(&jump.data).map(profile).collect();
        return Some(Box::new(StaticField { other, grid, profiles }));
    }
    let profile = |(&mode, amplitudes): (&Mode, &[Complex64])| {
        let mut force = vec![Complex64::ZERO; points.len()];
        for (shape, amplitude) in sample.shapes.iter().zip(amplitudes) {
            force[sample.first..].iter_mut().zip(shape).for_each(|(f, s)| *f += amplitude * s);
        }
        (mode, solve(system, mode, &points, &force))
    };
    let profiles = modes.iter().zip(sample.amplitudes.chunks(sample.shapes.len())).map(profile);
    Some(Box::new(StaticField { other, grid, profiles: profiles.collect() }))
}

fn radial_point(System { background, grid, .. }: &System, point: usize) -> RadialPoint {
    let operator = background.operator(0.0, grid.x::<f64>(point));
    let horizon = 2.0 * background.mass();
    let r = operator.inverse_radius.abs().recip().min(horizon * libm::exp(SPAN[1]));
    RadialPoint {
        y: libm::log((r / horizon - 1.0).abs()).clamp(SPAN[0], SPAN[1]),
        side: if r < horizon { -1.0 } else { 1.0 },
        light: 0.5 * (operator.speed_out - operator.speed_in),
    }
}

/// ψ₋ and ψ₊ at each point, with their derivatives in r.
fn homogeneous(system: &System, mode: Mode, points: &[RadialPoint]) -> [Vec<[f64; 2]>; 2] {
    let (mass, outside) = (system.background.mass(), points.partition_point(|p| p.side < 0.0));
    let barrier = |r: f64| PotentialIn::<f64>::at(&*system.equation, mode, mass, r.recip());
    let radius = |y: f64, side: f64| 2.0 * mass * (1.0 + side * libm::exp(y));
    // ψ and dψ/dr at each of the points, from their values at `y`.
    let follow = |mut y: f64, start: [f64; 2], points: &mut dyn Iterator<Item = &RadialPoint>| {
        let mut state = Vector2::from(start);
        let reach = |point: &RadialPoint| {
            let rate = |y: f64, state: &Vector2<f64>| {
                let (r, psi, slope) = (radius(y, point.side), state[0], state[1]);
                Vector2::new((r - 2.0 * mass) * slope, (barrier(r) * psi - 2.0 * mass * slope) / r)
            };
            let steps = ((point.y - y).abs() / STEP).ceil();
            let step = (point.y - y) / steps;
            for _ in 0..steps as u32 {
                (state, y) = (rk4_step(rate, y, state, step), y + step);
            }
            [state[0], state[1]]
        };
        points.map(reach).collect::<Vec<_>>()
    };
    let at_horizon = [1.0, barrier(2.0 * mass) / (2.0 * mass)];
    let mut inner = follow(SPAN[0], at_horizon, &mut points[..outside].iter().rev());
    inner.reverse();
    inner.extend(follow(SPAN[0], at_horizon, &mut points[outside..].iter()));
    let far = [1.0, -f64::from(mode.l) / radius(SPAN[1], 1.0)];
    let mut outer = follow(SPAN[1], far, &mut points[outside..].iter().rev());
    outer.resize(points.len(), [0.0; 2]);
    outer.reverse();
    [inner, outer]
}

/// A multiple of ψ₋ below a sharp source at `x` and one of ψ₊ beyond it, with these jumps of Z and ∂x Z.
fn solve_sharp(
    system: &System,
    mode: Mode,
    points: &[RadialPoint],
    x: f64,
    [jump, slope_jump]: [Complex64; 2],
) -> Vec<[Complex64; 2]> {
    let (sides, place) = (homogeneous(system, mode, points), system.grid.jump_place(x));
    let at = |side: &[[f64; 2]], index: f64| {
        let width = system.method.order as usize + 2;
        Interpolator::<f64, 2>::uniform(points.len(), place.spacing, width, index)
            .apply(|i| side[i][0])
    };
    let [inner, outer] = sides.each_ref().map(|side| at(side, place.index));
    let wronskian = inner[0] * outer[1] - inner[1] * outer[0];
    let sizes = [outer, inner].map(|other| (slope_jump * other[0] - jump * other[1]) / wronskian);
    let field = |point: usize| {
        let side = usize::from(place.is_beyond(point as f64));
        at(&sides[side], point as f64).map(|value| sizes[side] * value)
    };
    (0..points.len()).map(field).collect()
}

fn solve(
    system: &System,
    mode: Mode,
    points: &[RadialPoint],
    force: &[Complex64],
) -> Vec<[Complex64; 2]> {
    let (mass, outside) = (system.background.mass(), points.partition_point(|p| p.side < 0.0));
    let radius = |y: f64, side: f64| 2.0 * mass * (1.0 + side * libm::exp(y));
    let [inner, outer] = homogeneous(system, mode, points);
    let middle = (outside + points.len()) / 2;
    let killing_t = system.background.operator(0.0, system.grid.inner).killing_t;
    let wronskian = (1.0 - 2.0 * mass / radius(points[middle].y, 1.0)) / killing_t
        * (inner[middle][1] * outer[middle][0] - inner[middle][0] * outer[middle][1]);
    let scale = system.grid.spacing::<f64>() / wronskian;
    let weighted = |psi: &[[f64; 2]]| -> Vec<Complex64> {
        (0..points.len()).map(|i| scale * psi[i][0] * force[i] / points[i].light).collect()
    };
    let below = running_integral(weighted(&inner));
    let mut above = running_integral(weighted(&outer).into_iter().rev().collect());
    above.reverse();
    let z = |i: usize| outer[i][0] * below[i] + inner[i][0] * above[i];
    // The scheme's own derivative keeps its constraint, where the kernel is only a few cells wide.
    let at = |i: usize| {
        let nodes = window(points.len(), i, system.method.order as usize + 1);
        let [_, slope] = Interpolator::<f64, 2>::through(nodes, |j| j as f64, i as f64).apply(z);
        [z(i), slope / system.grid.spacing::<f64>()]
    };
    (0..points.len()).map(at).collect()
}

/// Of values one apart, which vanish beyond both ends.
fn running_integral(values: Vec<Complex64>) -> Vec<Complex64> {
    let value = |i: usize| i.checked_sub(4).and_then(|i| values.get(i)).unwrap_or(&Complex64::ZERO);
    let cell =
        |end: usize| (end..).zip(CELL_RULE).map(|(i, weight)| weight * value(i)).sum::<Complex64>();
    let sums = (0..values.len()).scan(Complex64::ZERO, |sum, end| {
        *sum += cell(end) / 120_960.0;
        Some(*sum)
    });
    sums.collect()
}

impl InitialData for StaticField {
    fn at(&self, mode: Mode, x: f64) -> Datum<f64> {
        let mut datum = self.other.as_ref().map_or_else(Datum::default, |data| data.at(mode, x));
        let point = ((x - self.grid.inner) / self.grid.spacing::<f64>()).round() as usize;
        if let Some(&[z, z_x]) = self.profiles.get(&mode).and_then(|profile| profile.get(point)) {
            datum.z += z;
            datum.z_x += z_x;
        }
        datum
    }

    fn sampling_error(&self) -> Option<f64> {
        self.other.as_ref().map_or(Some(0.0), |data| data.sampling_error())
    }
}
