"""How time and memory scale with cores, points, modes and duration.

It imports nothing large, because a child's peak memory starts at that of its parent.
"""

from functools import partial
from typing import Any

from harness import Bench, main, pulse


def two_cores(bench: Bench) -> None:
    """Speed-up over one core: one mode of 500,000 points or two of 250,000, default scheme."""
    keys = pulse(250_000, 256) | {"modes.parity": ["even", "odd"]}
    single = pulse(500_000, 256)
    cost = bench.seconds_per_update
    cases: dict[str, tuple[dict[str, Any], dict[str, Any], dict[str, int]]] = {
        "two threads, across modes": (keys, keys, {"threads": 2}),
        "two threads, across one mode": (single, single, {"threads": 2}),
        "two ranks, across modes": (keys, keys | {"parallel.mode_ranks": 2}, {"ranks": 2}),
        "two ranks, across the radius": (keys, keys | {"parallel.radial_ranks": 2}, {"ranks": 2}),
    }
    for name, (serial, parallel, options) in cases.items():
        one, two = bench.side_by_side(partial(cost, serial), partial(cost, parallel, **options))
        print(f"{name:32}{one / two:>6.2f}", flush=True)


def growth(bench: Bench) -> None:
    """Whole-process time and memory, at ten times the points, the modes and the duration."""
    modes = {"modes": {"l": 2, "m": 0, "parity": ["even", "odd"]}}
    more_modes = {"modes": {"l": {"min": 2, "max": 11}, "m": 0, "parity": ["even", "odd"]}}
    print(f"{'':10}{'seconds':>16}{'MB':>16}")
    for name, small, large in [
        ("points", pulse(400_000, 128), pulse(4_000_000, 128)),
        ("modes", pulse(40_000, 500) | modes, pulse(40_000, 500) | more_modes),
        ("duration", pulse(2000, 20_000), pulse(2000, 200_000)),
    ]:
        before, after = bench.run(small), bench.run(large)
        memory = f"{before.memory / 1e6:>8.0f}{after.memory / 1e6:>8.0f}"
        print(f"{name:10}{before.wall:>8.2f}{after.wall:>8.2f}{memory}")
        if name == "points":
            print(f"{'':10}{after.memory / 4e6:.1f} bytes a point, the whole process included")


if __name__ == "__main__":
    main(__doc__, [two_cores, growth])
