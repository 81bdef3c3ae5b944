//! A plain scalar version of one step, and tests that the tiled vector kernel equals it.

use pulp::Arch;

use super::*;
use crate::math::DoubleDouble;

type Fields<T> = [Vec<T>; 3];

/// A smooth, aperiodic stand-in for coefficients and data.
fn ripple<T: Number>(seed: usize, point: usize) -> T {
    T::of((0.37 * seed as f64 + (0.011 + 0.003 * seed as f64) * point as f64).sin())
}

/// a₁ to a₅ at a node of the step; the speeds stay below 1.4.
fn coefficient<T: Number>(k: usize, node: usize, point: usize) -> T {
    ripple::<T>(k + 5 * node, point) * 0.2 + [0.0, 1.0, 0.0, 0.0, -0.5][k]
}

fn penalties<T: Number>(scheme: &Scheme<T>) -> Vec<Penalty<T>> {
    let penalty = |edge, stage, sign: f64| Penalty {
        edge,
        stage,
        set: 0,
        measure: [-0.2, sign, 1.0].map(T::of),
        target: T::of(0.1 * stage as f64),
        response: [0.0, sign / 2.0, 0.5].map(|part| T::of(part) / scheme.dx),
    };
    let stages = 0..scheme.integrator.stages.len();
    stages.flat_map(|s| [penalty(Edge::Inner, s, -1.0), penalty(Edge::Outer, s, 1.0)]).collect()
}

fn forcing<T>(scheme: &Scheme<T>) -> Forcing {
    let points = scheme.points / 3..scheme.points / 2;
    let values = (0..points.len() * scheme.integrator.stages.len()).map(|i| ripple(9, i)).collect();
    Forcing { stride: points.len(), points, values }
}

/// Σ weights[k] (u(i + k) + `sign` u(i − k)), with extrapolated ghost points.
fn apply<T: Number>(order: usize, weights: &[T], sign: f64, u: &[T]) -> Vec<T> {
    let ghosts = order / 2 + 1;
    let ghost = |edge: Edge, distance| {
        let terms = stencil::extrapolation::<T>(order, distance).into_iter().enumerate();
        terms.fold(T::of(0.0), |sum, (depth, w)| sum + w * u[edge.point(depth, u.len())])
    };
    let before = (1..=ghosts).rev().map(|distance| ghost(Edge::Inner, distance));
    let after = (1..=ghosts).map(|distance| ghost(Edge::Outer, distance));
    let padded: Vec<T> = before.chain(u.iter().copied()).chain(after).collect();
    let at = |i: usize| {
        let terms = weights.iter().enumerate();
        terms.fold(T::of(0.0), |sum, (k, &w)| sum + w * (padded[i + k] + padded[i - k] * sign))
    };
    (ghosts..ghosts + u.len()).map(at).collect()
}

fn rates<T: Number>(scheme: &Scheme<T>, stage: usize, u: &Fields<T>) -> Fields<T> {
    let (node, kappa) = (scheme.integrator.stages[stage].node, scheme.damping);
    let weights = [vec![T::of(0.0)], stencil::derivative(scheme.order)].concat();
    let weights: Vec<T> = weights.iter().map(|&weight| weight / scheme.dx).collect();
    let [y_x, v_x] = [Y, V].map(|field| apply(scheme.order, &weights, -1.0, &u[field]));
    let mut rates = u.clone();
    for i in 0..scheme.points {
        let terms = [v_x[i], y_x[i], u[V][i], u[Y][i], u[Z][i]];
        rates[Z][i] = u[V][i] - kappa * u[Z][i];
        rates[Y][i] = v_x[i] - kappa * u[Y][i];
        rates[V][i] =
            (0..5).fold(T::of(0.0), |sum, k| sum + terms[k] * coefficient::<T>(k, node, i));
    }
    let Forcing { points, values, stride } = forcing(scheme);
    for (i, &value) in points.clone().zip(&values[stage * stride..]) {
        rates[V][i] = rates[V][i] + value;
    }
    for penalty in penalties(scheme).iter().filter(|penalty| penalty.stage == stage) {
        let point = |depth| penalty.edge.point(depth, scheme.points);
        let shortfall =
            (0..3).fold(penalty.target, |rest, f| rest - penalty.measure[f] * u[f][point(0)]);
        for (depth, &share) in stencil::penalty_profile(scheme.order).iter().enumerate() {
            for (rate, response) in rates.iter_mut().zip(penalty.response) {
                rate[point(depth)] = rate[point(depth)] + shortfall * response * share;
            }
        }
    }
    rates
}

fn scalar_step<T: Number>(scheme: &Scheme<T>, u: Fields<T>) -> Fields<T> {
    let mut values = vec![u];
    for (index, stage) in scheme.integrator.stages.iter().enumerate() {
        let mut next = rates(scheme, index, &values[index]);
        let base = if stage.base.is_empty() { &[T::of(1.0)][..] } else { &stage.base };
        for (field, next) in next.iter_mut().enumerate() {
            for (i, next) in next.iter_mut().enumerate() {
                let terms = base.iter().zip(&values).map(|(&weight, y)| weight * y[field][i]);
                *next = terms.fold(*next * stage.weight * scheme.dt, |sum, term| sum + term);
            }
        }
        values.push(next);
    }
    let mut filter = scheme.filter[..scheme.order / 2 + 2].to_vec();
    filter[0] = (filter[0] + 1.0) / 2.0;
    values.pop().unwrap().map(|field| apply(scheme.order, &filter, 1.0, &field))
}

fn scheme<T: Number>(order: usize, time_order: usize, constant: bool, points: usize) -> Scheme<T> {
    let integrator = Integrator::new(time_order, constant);
    Scheme::new(order, integrator, points, [0.1, 0.04, 0.2].map(T::of), 0.05)
}

fn initial<T: Number>(points: usize) -> Fields<T> {
    [Z, Y, V].map(|field| (0..points).map(|point| ripple(30 + field, point)).collect())
}

/// The kernel's result for the points `owned`, with the strip split among `spans` workers.
fn vector_steps<T: Number>(
    scheme: &Scheme<T>,
    owned: std::ops::Range<usize>,
    steps: usize,
    spans: usize,
) -> Fields<T> {
    let known = scheme.domain_of_dependence(&owned, steps);
    let blocks = blocks_of(&known).start - 1..blocks_of(&known).end + 1;
    let mut strip = Strip::zeros(blocks.clone(), 1);
    for (field, values) in initial::<T>(scheme.points).iter().enumerate() {
        known.clone().for_each(|point| strip.set(field, point, values[point]));
    }
    let block = |k: usize, node: usize, block: usize| {
        let mut values = Block::default();
        let unit = if k < 2 { scheme.per_difference } else { T::of(1.0) };
        points_of(block..block + 1)
            .for_each(|point| values.set(point, unit * coefficient::<T>(k, node, point)));
        values
    };
    let table = |node| {
        let shared = (0..blocks.end).map(|b| [0, 1, 2, 3].map(|k| block(k, node, b)));
        (shared.collect::<Vec<_>>(), (0..blocks.end).map(|b| block(4, node, b)).collect::<Vec<_>>())
    };
    let tables: [_; MAX_NODES] = std::array::from_fn(table);
    let (penalties, forcing) = (&penalties(scheme), &forcing(scheme));

    let sweep = Sweep { scheme, points: owned.clone(), steps };
    let mut workers: Vec<(Scratch<T>, _)> = (0..spans).map(|_| Default::default()).collect();
    sweep.run(vec![&mut strip], &mut workers, |scratch, _, tile| {
        let first = tile.strip.blocks().start;
        let shared = tables.each_ref().map(|table| &table.0[first..]);
        let own = tables.each_ref().map(|table| &table.1[first..]);
        let terms = Terms { shared, own, coupling: [&[]; MAX_NODES], penalties, forcing };
        for step in 0..steps {
            scheme.step(tile.strip, sweep.active_blocks(&tile, step), &terms, scratch);
        }
    });
    [Z, Y, V].map(|field| owned.clone().map(|point| strip.get(field, point)).collect())
}

fn assert_equals_scalar<T: Number>(tolerance: f64) {
    // Lengths that put the outer edge at the start, in the middle and at the end of a block.
    let cases = [
        (2, 4, 21),
        (4, 4, 2 * BLOCK + 1),
        (6, 6, 3 * BLOCK),
        (8, 4, 5 * BLOCK + 30),
        (8, 8, 7 * BLOCK - 3),
    ];
    for (order, time_order, points) in cases {
        for constant in [true, false] {
            let scheme = scheme::<T>(order, time_order, constant, points);
            let expected = (0..3).fold(initial(points), |u, _| scalar_step(&scheme, u));
            let actual = vector_steps(&scheme, 0..points, 3, 1);
            for (&a, &b) in actual.iter().flatten().zip(expected.iter().flatten()) {
                let error = (a - b).value().abs();
                assert!(error < tolerance, "order {order}, {points} points: {a:?}, {b:?}");
            }
        }
    }
}

#[test]
fn the_kernel_equals_the_scalar_version() {
    assert_equals_scalar::<f64>(1e-11);
    assert_equals_scalar::<DoubleDouble>(1e-27);
}

fn assert_instruction_sets_agree<T: Number>() {
    for (order, constant) in [(4, false), (8, true)] {
        let mut scheme = scheme::<T>(order, 8, constant, 200);
        let widest = vector_steps(&scheme, 0..200, 2, 1);
        let mut narrower = vec![Arch::Scalar];
        #[cfg(target_arch = "x86_64")]
        narrower.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for arch in narrower {
            scheme.arch = arch;
            assert!(vector_steps(&scheme, 0..200, 2, 1) == widest, "{arch:?}");
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    assert_instruction_sets_agree::<f64>();
    assert_instruction_sets_agree::<DoubleDouble>();
}

#[test]
fn tiles_and_threads_leave_no_trace() {
    let scheme = scheme::<f64>(8, 4, true, 15_003);
    let one_tile_at_a_time = vector_steps(&scheme, 0..15_003, 7, 1);
    let expected = (0..7).fold(initial(15_003), |u, _| scalar_step(&scheme, u));
    let pairs = one_tile_at_a_time.iter().flatten().zip(expected.iter().flatten());
    assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-11));
    for spans in [2, 7, 150] {
        assert!(vector_steps(&scheme, 0..15_003, 7, spans) == one_tile_at_a_time, "{spans} spans");
    }
}

#[test]
fn a_cut_at_any_distance_from_an_edge_leaves_no_trace() {
    let points = 3 * BLOCK + 2;
    let scheme = scheme::<f64>(8, 4, true, points);
    let whole = vector_steps(&scheme, 0..points, 2, 1);
    for point in 0..points {
        let alone = vector_steps(&scheme, point..point + 1, 2, 1);
        let expected = whole.each_ref().map(|field| field[point]);
        assert_eq!(alone.map(|field| field[0]), expected, "point {point}");
    }
}
