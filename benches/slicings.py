"""The cost of a time-dependent slicing."""

from functools import partial

from harness import REPOSITORY, Bench, main


def time_dependent(bench: Bench) -> None:
    """Nanoseconds an update: the time-dependent example, and the same on Kerr-Schild slices."""
    moving = (REPOSITORY / "inputs/time-dependent.yaml").read_text(encoding="utf-8")
    still = moving[moving.index("initial_data:") :]
    print("time order   cells  modes  stationary  time-dependent  ratio")
    for order, cells, modes in [(8, 1200, 1), (8, 1200, 20), (8, 12000, 20), (4, 1200, 20)]:
        keys = {
            "scheme.time_order": order,
            "grid.cells": cells,
            "modes.l": {"min": 2, "max": modes + 1},
            "time.end": 200 * (1200 / cells) ** 2,
        }
        fixed, varying = bench.side_by_side(
            *(partial(bench.seconds_per_update, keys, text=text) for text in (still, moving))
        )
        costs = f"{1e9 * fixed:12.1f}{1e9 * varying:16.1f}{varying / fixed:7.2f}"
        print(f"{order:10}{cells:8}{modes:7}{costs}", flush=True)


if __name__ == "__main__":
    main(__doc__, [time_dependent])
