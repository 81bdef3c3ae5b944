"""Error against processor time for each order, drawn as docs/figures/accuracy.svg."""

import json
from typing import Any

import h5py
import numpy as np
from harness import REPOSITORY, Bench, main

CELLS = {
    2: [280, 560, 1120, 2240, 4480, 8960],
    4: [140, 280, 560, 1120, 2240, 4480],
    6: [140, 280, 560, 1120, 2240, 4480],
    8: [140, 200, 280, 400, 560, 800, 1120],
}


def ringdown(cells: int) -> dict[str, Any]:
    """A unit-width Gaussian at r = 10 to t = 250, on a grid just large enough for it."""
    return {
        "grid": {"inner": 1.5, "outer": 25.5, "layer_start": 15.5, "cells": cells},
        "time.end": 250,
        "output": {"interval": 0.25, "observers": ["infinity"]},
    }


def error_at_infinity(bench: Bench) -> float:
    """The last run's largest error against the spectral reference, relative to its peak."""
    reference = json.loads((REPOSITORY / "tests/reference/waveforms.json").read_text())
    case = next(c for c in reference["cases"] if (c["l"], c["parity"]) == (2, "even"))
    with h5py.File(bench.folder / "run/waveforms.h5") as file:
        times = file["observers/infinity/retarded_time"][:]
        master = file["observers/infinity/master"][:, 0].real
    errors = []
    for time, expected in zip(reference["retarded_time"], case["infinity"], strict=True):
        row = int(np.searchsorted(times, time))
        # Before the first rows the wave has not arrived.
        if row >= 10:
            near = slice(row - 10, row + 10)
            actual = np.polynomial.Chebyshev.fit(times[near], master[near], 19)(time)
            errors.append(abs(actual - expected))
    return float(max(errors) / np.abs(case["infinity"]).max())


def orders(bench: Bench) -> None:
    """Error at null infinity, and processor seconds of the whole process."""
    import matplotlib.pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rwz"})
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    for order, grids in CELLS.items():
        seconds, errors = [], []
        for cells in grids:
            keys = ringdown(cells) | {"scheme.order": order}
            seconds.append(min(bench.run(keys).cpu for _ in range(min(bench.repeats, 3))))
            errors.append(error_at_infinity(bench))
            print(f"order {order}{cells:>7} cells{errors[-1]:>10.1e}{seconds[-1]:>9.3f}")
        axes.loglog(seconds, errors, "o-", label=f"order {order}")
    axes.set(xlabel="CPU seconds, whole process", ylabel="error at null infinity, relative to peak")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(REPOSITORY / "docs/figures/accuracy.svg", metadata={"Date": None})


if __name__ == "__main__":
    main(__doc__, [orders])
