"""The solver's speed, beside the same scheme compiled by Devito."""

from functools import partial

from accuracy import error_at_infinity, ringdown
from baseline import Baseline
from harness import Bench, main, pulse

RK4 = {"scheme.order": 8, "scheme.time_order": 4}


def throughput(bench: Bench) -> None:
    """Millions of updates a second on one core: order 8, RK4, real modes."""
    print(f"{'':20}{'Devito':>8}{'widest':>8}{'ratio':>7}{'AVX2':>8}{'ratio':>7}")
    # 77 real functions. The potential of l = 78 needs a short step.
    many: dict[str, object] = {"modes.l": {"min": 2, "max": 78}, "time.step": 1 / 32}
    many |= {"output.interval": 0.5, "time.end": 256}
    layouts = [Baseline(201, 77, modes_adjacent=adjacent) for adjacent in (False, True)]
    for name, keys, baselines, steps in [
        ("2,000 points", pulse(2000, 100_000), [Baseline(2000)], 50_000),
        ("4,000,000 points", pulse(4_000_000, 256), [Baseline(4_000_000)], 10),
        ("77 modes, 200 cells", pulse(201, 1) | many, layouts, 4000),
    ]:
        widest, avx2, *forms = bench.side_by_side(
            partial(bench.seconds_per_update, keys | RK4),
            partial(bench.seconds_per_update, keys | RK4, simd="avx2"),
            *(partial(baseline.seconds_per_update, steps) for baseline in baselines),
        )
        devito = min(forms)
        ours = "".join(f"{1e-6 / cost:>8.0f}{devito / cost:>7.2f}" for cost in (widest, avx2))
        print(f"{name:20}{1e-6 / devito:>8.0f}{ours}", flush=True)


def whole_process(bench: Bench) -> None:
    """The whole process of an l = 2 ringdown to t = 250, with the default scheme."""
    baseline = Baseline(2000)
    devito, wall = bench.side_by_side(
        partial(baseline.seconds_per_update, 50_000),
        lambda: min(bench.run(ringdown(280)).wall for _ in range(5)),
    )
    error = error_at_infinity(bench)
    print(
        f"error {error:.1e} in {1e3 * wall:.0f} ms: {wall / devito / 1e6:.1f} million of Devito's"
    )


def double_double(bench: Bench) -> None:
    """The cost of an update in double-double, over that in double: 2,000 points."""
    for simd in ["", "avx2"]:
        wide = pulse(2000, 2000) | {"scheme.precision": "double-double"}
        double, extended = bench.side_by_side(
            partial(bench.seconds_per_update, pulse(2000, 30_000), simd=simd),
            partial(bench.seconds_per_update, wide, simd=simd),
        )
        print(f"{simd or 'widest':10}{extended / double:>6.1f}")


if __name__ == "__main__":
    main(__doc__, [throughput, whole_process, double_double])
