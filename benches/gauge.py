"""The cost of a prescribed lapse, or of data at the edges, that depend on time."""

from functools import partial
from typing import Any

from harness import Bench, main

BUMP = "exp(-(x - 15)^2/4)"
CONSTANT = {"gauge.prescribed.a": BUMP, "gauge.data.p_t": "1/x"}
CHANGING = [
    {"gauge.prescribed.a": f"sin(t)*{BUMP}"},
    {"gauge.prescribed.a": "sin(t - x)*exp(-(x - t/9)^2/400)"},
    {"gauge.data.p_t": "cos(t)/x"},
]


def changing_values(bench: Bench) -> None:
    """Processor time over that of constants: a product of t and x, a moving wave, edge data."""

    def seconds(keys: dict[str, Any]) -> float:
        return bench.run(keys).cpu

    for cells in (400, 4000, 40000):
        step = 40 / cells
        common = CONSTANT | {
            "grid": {"outer": 41.5, "cells": cells},
            "output": {"interval": 40 * step, "observers": [20]},
            "time": {"step": step, "end": 24e6 / cells * step},
        }
        constant, *changing = bench.side_by_side(
            *(partial(seconds, common | keys) for keys in [{}, *CHANGING])
        )
        ratios = "".join(f"{time / constant:8.2f}" for time in changing)
        print(f"{cells:6} cells{ratios}", flush=True)


if __name__ == "__main__":
    main(__doc__, [changing_values])
