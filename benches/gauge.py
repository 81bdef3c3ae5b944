"""The cost of a prescribed lapse that depends on time."""

from functools import partial
from typing import Any

from harness import Bench, main

LAPSES = ["exp(-(x - 15)^2/4)", "sin(t)*exp(-(x - 15)^2/4)", "sin(t - x)*exp(-(x - t/9)^2/400)"]


def changing_lapse(bench: Bench) -> None:
    """Processor time with a product of t and x, and with a moving wave, over that of a constant."""

    def seconds(keys: dict[str, Any]) -> float:
        return bench.run(keys).cpu

    for cells in (400, 4000, 40000):
        step = 40 / cells
        common = {
            "grid": {"outer": 41.5, "cells": cells},
            "output": {"interval": 40 * step, "observers": [20]},
            "time": {"step": step, "end": 24e6 / cells * step},
        }
        constant, *changing = bench.side_by_side(
            *(partial(seconds, common | {"gauge.prescribed.a": lapse}) for lapse in LAPSES)
        )
        ratios = "".join(f"{time / constant:8.2f}" for time in changing)
        print(f"{cells:6} cells{ratios}", flush=True)


if __name__ == "__main__":
    main(__doc__, [changing_lapse])
