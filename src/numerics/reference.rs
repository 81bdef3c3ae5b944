//! A plain scalar version of one step, and tests that the tiled vector kernel equals it.

use std::array::from_fn;
use std::ops::Range;

use pulp::Arch;

use super::*;
use crate::math::DoubleDouble;

type Fields<T> = [Vec<T>; 3];

const DT: f64 = 0.04;
const PACKINGS: [Packing; 2] = [Packing::Points, Packing::Functions];

/// A smooth, aperiodic stand-in for coefficients and data.
fn ripple<T: Number>(seed: usize, point: usize) -> T {
    T::of(libm::sin(0.37 * seed as f64 + (0.011 + 0.003 * seed as f64) * point as f64))
}

/// A Taylor term of a₁ to a₅, which stop changing at point 128. The speeds stay below 1.4.
fn coefficient<T: Number>(k: usize, term: usize, point: usize) -> T {
    match term {
        0 => ripple::<T>(k, point) * 0.2 + [0.0, 1.0, 0.0, 0.0, -0.5][k],
        _ if point < 2 * BLOCK => ripple::<T>(k + 5 * term, point) * 0.01,
        _ => T::of(0.0),
    }
}

/// The Taylor terms that L has.
fn terms_of<T>(scheme: &Scheme<T>) -> Range<usize> {
    0..if scheme.integrator.is_nested { 1 } else { scheme.integrator.order }
}

/// What a stage takes of a function with these Taylor terms.
fn in_stage<T: Number>(scheme: &Scheme<T>, stage: usize, term: impl Fn(usize) -> T) -> T {
    scheme.shares[stage].iter().enumerate().fold(T::of(0.0), |sum, (k, &w)| sum + w * term(k))
}

fn target<T: Number>(term: usize) -> T {
    T::of(0.125 / (term + 1) as f64)
}

fn penalties<T: Number>(scheme: &Scheme<T>) -> [Penalty<T>; 2] {
    let stages = scheme.integrator.order;
    let targets = |stage: usize| Row::from_lanes(|_| in_stage(scheme, stage % stages, target));
    [(Edge::Inner, -1.0), (Edge::Outer, 1.0)].map(|(edge, sign)| {
        let measure = |term| if term == 0 { [-0.2, sign, 1.0] } else { [0.0, 0.01, 0.02] };
        Penalty {
            edge,
            set: 0,
            measure: terms_of(scheme).map(|term| measure(term).map(T::of)).collect(),
            targets: from_fn(targets),
            response: [0.0, sign / 2.0, 0.5].map(|part| T::of(part) / scheme.dx),
            profile: stencil::penalty_profile(scheme.order),
        }
    })
}

/// A Taylor term of the forcing, which covers the whole grid for y and a part of it for v.
fn forcing<T: Number>(points: usize, field: usize, term: usize, point: usize) -> T {
    let is_forced = field == Y || field == V && (points / 3..points / 2).contains(&point);
    if is_forced { ripple(9 + field + term, point) } else { T::of(0.0) }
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

/// The Taylor term L[`term`] applied to u.
fn rates<T: Number>(scheme: &Scheme<T>, term: usize, u: &Fields<T>) -> Fields<T> {
    let weights = [vec![T::of(0.0)], stencil::derivative(scheme.order)].concat();
    let weights: Vec<T> = weights.iter().map(|&weight| weight / scheme.dx).collect();
    let [y_x, v_x] = [Y, V].map(|field| apply(scheme.order, &weights, -1.0, &u[field]));
    let (mut rates, first) = (u.clone(), f64::from(term == 0));
    for i in 0..scheme.points {
        let values = [v_x[i], y_x[i], u[V][i], u[Y][i], u[Z][i]];
        rates[Z][i] = (u[V][i] - scheme.damping * u[Z][i]) * first;
        rates[Y][i] = (v_x[i] - scheme.damping * u[Y][i]) * first;
        rates[V][i] =
            (0..5).fold(T::of(0.0), |sum, k| sum + values[k] * coefficient::<T>(k, term, i));
    }
    for penalty in penalties(scheme) {
        let at_edge = |field: usize| u[field][penalty.edge.point(0, scheme.points)];
        let excess = (0..3).fold(T::of(0.0), |sum, f| sum + penalty.measure[term][f] * at_edge(f));
        feed_back(scheme, &penalty, -excess, &mut rates);
    }
    rates
}

fn feed_back<T: Number>(scheme: &Scheme<T>, penalty: &Penalty<T>, size: T, rates: &mut Fields<T>) {
    for (depth, &share) in stencil::penalty_profile(scheme.order).iter().enumerate() {
        let point = penalty.edge.point(depth, scheme.points);
        for (rate, response) in rates.iter_mut().zip(penalty.response) {
            rate[point] = rate[point] + size * response * share;
        }
    }
}

fn add<T: Number>(mut sum: Fields<T>, other: &Fields<T>) -> Fields<T> {
    sum.iter_mut().flatten().zip(other.iter().flatten()).for_each(|(a, &b)| *a = *a + b);
    sum
}

/// The recursion of the Taylor terms as it is written, even where the kernel uses Horner's rule.
fn scalar_step<T: Number>(scheme: &Scheme<T>, u: Fields<T>) -> Fields<T> {
    let (points, mut terms) = (scheme.points, vec![u]);
    for k in 0..scheme.integrator.order {
        let mut next: Fields<T> =
            [Z, Y, V].map(|field| (0..points).map(|i| forcing(points, field, k, i)).collect());
        for penalty in penalties(scheme) {
            feed_back(scheme, &penalty, target(k), &mut next);
        }
        for j in terms_of(scheme).filter(|&j| j <= k) {
            next = add(next, &rates(scheme, j, &terms[k - j]));
        }
        next.iter_mut().flatten().for_each(|rate| *rate = *rate * DT / (k + 1) as f64);
        terms.push(next);
    }
    let mut filter = scheme.filter[..scheme.order / 2 + 2].to_vec();
    filter[0] = (filter[0] + 1.0) / 2.0;
    let sum = terms[1..].iter().fold(terms[0].clone(), add);
    sum.map(|field| apply(scheme.order, &filter, 1.0, &field))
}

fn scheme<T: Number>(orders: [usize; 2], is_nested: bool, grid: (Packing, usize)) -> Scheme<T> {
    let integrator = Integrator { order: orders[1], is_nested };
    Scheme::new(orders[0], integrator, grid, [0.1, DT, 0.2].map(T::of), 0.05)
}

fn initial<T: Number>(points: usize) -> Fields<T> {
    [Z, Y, V].map(|field| (0..points).map(|point| ripple(30 + field, point)).collect())
}

/// The kernel's result for the points `owned`, with the strip split among `spans` workers. With
/// several functions in the strip, the one that counts lies between others that are zero at first.
fn vector_steps<T: Number>(
    scheme: &Scheme<T>,
    owned: Range<usize>,
    steps: usize,
    spans: usize,
) -> Fields<T> {
    let (packing, known) = (scheme.packing, scheme.domain_of_dependence(&owned, steps));
    let blocks = packing.blocks_of(&known).start - 1..packing.blocks_of(&known).end + 1;
    let (mut strip, function) = (Strip::zeros(packing, blocks.clone(), 1), 5 % packing.functions());
    for (field, values) in initial::<T>(scheme.points).iter().enumerate() {
        known.clone().for_each(|point| strip.set(function, field, point, values[point]));
    }
    let profile = |row: usize, k: usize, term: usize| {
        let unit = if k < 2 { scheme.per_difference } else { T::of(1.0) };
        Row::from_lanes(|lane| unit * coefficient::<T>(k, term, packing.profile_points(row)[lane]))
    };
    let field_row = |row: usize, value: &dyn Fn(usize) -> T| {
        Row::from_lanes(|lane| match packing {
            Packing::Points => value(packing.profile_points(row)[lane]),
            Packing::Functions => value(packing.profile_points(row / ROWS)[row % ROWS]),
        })
    };
    let (rows, stages) = (packing.profile_rows(), scheme.shares.len());
    let shared: Vec<_> =
        (0..blocks.end * rows).map(|row| [0, 1, 2, 3].map(|k| profile(row, k, 0))).collect();
    let own_row = |row, term| field_row(row, &|point| coefficient(4, term, point));
    let own: Vec<_> = (0..blocks.end * ROWS).map(|row| own_row(row, 0)).collect();
    // A few blocks more than change, which must do no harm.
    let changing = if scheme.integrator.is_nested { 0 } else { packing.block_of(2 * BLOCK + 20) };
    let shared_changes: Vec<Blended<T>> = (0..changing * rows * 4)
        .map(|entry| from_fn(|j| profile(entry / 4, entry % 4, j + 1)))
        .collect();
    let own_changes: Vec<Blended<T>> =
        (0..changing * ROWS).map(|row| from_fn(|j| own_row(row, j + 1))).collect();
    let forcings = [(Y, 0..scheme.points), (V, scheme.points / 3..scheme.points / 2)];
    let forcings = &forcings.map(|(field, points)| {
        let blocks = packing.blocks_of(&points);
        let value = |row: usize, stage: usize| {
            let term = |point, term| forcing(scheme.points, field, term, point);
            field_row(row, &|point| in_stage(scheme, stage % stages, |k| term(point, k)))
        };
        let rows = blocks.start * ROWS..blocks.end * ROWS;
        let values = rows.map(|row| from_fn(|s| value(row, s))).collect();
        Forcing { field, blocks, values, ..Forcing::default() }
    });
    let penalties = &penalties(scheme);

    let sweep = Sweep { scheme, points: owned.clone(), steps };
    let mut workers: Vec<(Scratch<T>, _)> = (0..spans).map(|_| Default::default()).collect();
    sweep.run(vec![&mut strip], &mut workers, |scratch, _, tile| {
        let first = tile.strip.blocks().start;
        let terms = Terms {
            shared: &shared[first * rows..],
            own: &own[first * ROWS..],
            shared_changes: shared_changes.get(first * rows * 4..).unwrap_or(&[]),
            own_changes: own_changes.get(first * ROWS..).unwrap_or(&[]),
            penalties,
            forcings,
            ..Terms::default()
        };
        for step in 0..steps {
            scheme.step(tile.strip, sweep.active_blocks(&tile, step), &terms, scratch);
        }
    });
    [Z, Y, V].map(|field| owned.clone().map(|point| strip.get(function, field, point)).collect())
}

fn assert_equals_scalar<T: Number>(tolerance: f64) {
    // Lengths that put the outer edge at the start, in the middle and at the end of a block.
    let cases = [
        ([2, 4], 21),
        ([4, 4], 2 * BLOCK + 1),
        ([6, 6], 3 * BLOCK),
        ([8, 4], 5 * BLOCK + 30),
        ([8, 8], 2 * BLOCK - 3),
    ];
    for (orders, points) in cases {
        for is_nested in [true, false] {
            let scheme = scheme::<T>(orders, is_nested, (Packing::Points, points));
            let expected = (0..3).fold(initial(points), |u, _| scalar_step(&scheme, u));
            let actual = vector_steps(&scheme, 0..points, 3, 1);
            for (&a, &b) in actual.iter().flatten().zip(expected.iter().flatten()) {
                let error = (a - b).value().abs();
                assert!(error < tolerance, "orders {orders:?}, {points} points: {a:?}, {b:?}");
            }
        }
    }
}

#[test]
fn the_kernel_equals_the_scalar_version() {
    assert_equals_scalar::<f64>(1e-11);
    assert_equals_scalar::<DoubleDouble>(1e-27);
}

#[test]
fn both_packings_give_the_same_bits_wherever_the_edge_lies_in_a_block() {
    for orders in [[2, 4], [4, 6], [6, 8], [8, 8]] {
        for points in (21..38).chain([150]) {
            for is_nested in [true, false] {
                let [alone, together] = PACKINGS.map(|packing| {
                    vector_steps(
                        &scheme::<f64>(orders, is_nested, (packing, points)),
                        0..points,
                        2,
                        1,
                    )
                });
                assert!(alone == together, "orders {orders:?}, {points} points, {is_nested}");
            }
        }
    }
}

fn assert_instruction_sets_agree<T: Number>(packing: Packing) {
    for (order, is_nested) in [(4, false), (8, true)] {
        let mut scheme = scheme::<T>([order, 8], is_nested, (packing, 200));
        let widest = vector_steps(&scheme, 0..200, 2, 1);
        // scripts/test-aarch64.sh compares these lines between processors.
        println!("bits: {widest:?}");
        let narrower = [
            Some(Arch::Scalar),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Arch::V3),
        ];
        for arch in narrower.into_iter().flatten() {
            scheme.arch = arch;
            assert!(vector_steps(&scheme, 0..200, 2, 1) == widest, "{arch:?}");
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    println!("\nwidest instructions: {}", instruction_set().1);
    PACKINGS.into_iter().for_each(assert_instruction_sets_agree::<f64>);
    assert_instruction_sets_agree::<DoubleDouble>(Packing::Points);
}

#[test]
fn tiles_and_threads_leave_no_trace() {
    for (is_nested, points, steps) in [(true, 15_003, 7), (false, 7_003, 1)] {
        let scheme = scheme::<f64>([8, 4], is_nested, (Packing::Points, points));
        let one_tile_at_a_time = vector_steps(&scheme, 0..points, steps, 1);
        let expected = (0..steps).fold(initial(points), |u, _| scalar_step(&scheme, u));
        let pairs = one_tile_at_a_time.iter().flatten().zip(expected.iter().flatten());
        assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-11));
        for spans in [2, 7, 150] {
            let split = vector_steps(&scheme, 0..points, steps, spans);
            assert!(split == one_tile_at_a_time, "{spans} spans");
        }
    }
}

#[test]
fn a_cut_at_any_distance_from_an_edge_leaves_no_trace() {
    let points = 3 * BLOCK + 2;
    for packing in PACKINGS {
        let scheme = scheme::<f64>([8, 4], true, (packing, points));
        let whole = vector_steps(&scheme, 0..points, 2, 1);
        for point in 0..points {
            let alone = vector_steps(&scheme, point..point + 1, 2, 1);
            let expected = whole.each_ref().map(|field| field[point]);
            assert_eq!(alone.map(|field| field[0]), expected, "{packing:?}, point {point}");
        }
    }
}
