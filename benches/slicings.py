"""The cost of a time-dependent slicing."""

from functools import partial

from harness import REPOSITORY, Bench, main


def time_dependent(bench: Bench) -> None:
    """Nanoseconds an update: the time-dependent example, and the same on Kerr-Schild slices."""
    moving = (REPOSITORY / "inputs/time-dependent.yaml").read_text(encoding="utf-8")
    still = moving[moving.index("initial_data:") :]
    one = {"l": 2}
    both = {"l": {"min": 2, "max": 11}, "parity": ["even", "odd"]}
    even = {"l": {"min": 2, "max": 21}}
    print(f"{'':40}stationary  time-dependent  ratio")
    for name, modes, order, cells in [
        ("20 modes, both parities", both, 8, 1200),
        ("20 modes, all even", even, 8, 1200),
        ("20 modes, both parities, RK4", both, 4, 1200),
        ("20 modes, both parities, 12,000 cells", both, 8, 12000),
        ("one mode", one, 8, 1200),
    ]:
        keys = {
            "scheme.time_order": order,
            "grid.cells": cells,
            "modes": modes,
            "time.end": 50 * (1200 / cells) ** 2,
        }
        fixed, varying = bench.side_by_side(
            *(partial(bench.seconds_per_update, keys, text=text) for text in (still, moving))
        )
        costs = f"{1e9 * fixed:10.1f}{1e9 * varying:16.1f}{varying / fixed:7.2f}"
        print(f"{name:40}{costs}", flush=True)


if __name__ == "__main__":
    main(__doc__, [time_dependent])
