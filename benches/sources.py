"""The cost of a point mass."""

import json
from functools import partial

from baseline import Baseline
from harness import Bench, main


def share_of_a_step(bench: Bench) -> None:
    """What an eccentric orbit adds to a step of 2,000 points."""
    common = {
        "grid": {"inner": 1.5, "outer": 101.5, "cells": 1999},
        "output": {"interval": 20, "observers": ["infinity"]},
        "time.end": 2000,
    }
    pulse = {"initial_data": {"kind": "gaussian", "center": 20, "width": 10}}
    orbit = {"source": {"kind": "eccentric", "p": 8, "e": 0.3}}
    for name, degrees, m in [
        ("one real mode", [2], 0),
        ("one complex mode", [2], 2),
        ("four complex modes", [2, 4, 6, 8], 2),
    ]:
        keys = common | {"modes": {"l": degrees, "m": m, "parity": "even"}}
        free, driven = bench.side_by_side(
            *(partial(bench.seconds_per_update, keys | cause) for cause in (pulse, orbit))
        )
        print(f"{name:22}{driven / free - 1:>6.0%}", flush=True)


def circular_orbit(bench: Bench) -> None:
    """A circular orbit at r = 10, with every m up to l = 20."""
    keys = {
        "source": {"kind": "circular", "radius": 10},
        "modes": {"l": {"min": 2, "max": 20}, "m": "all"},
    }
    run = bench.run(keys, ranks=2)
    print(f"{run.summary['steps']} steps on two ranks: {run.wall:.1f} s")


def inspiral(bench: Bench) -> None:
    """An inspiral of mass 1e-3 from r = 7, with every mode to l = 8 and the accuracy 1e-4."""
    keys = {
        "source": {"kind": "inspiral", "mass": 1e-3, "radius": 7},
        "modes.l": {"min": 2, "max": 8},
        "accuracy": 1e-4,
    }
    devito, cpu = bench.side_by_side(
        partial(Baseline(2000).seconds_per_update, 50_000), lambda: bench.run(keys).cpu
    )
    check = json.loads((bench.folder / "run/summary.json").read_text())["accuracy"]
    if not check["met"]:
        raise SystemExit(f"the accuracy is not met: {check['obstacle']}")
    print(
        f"error {check['error']:.1e} in {cpu:.1f} s: {cpu / devito / 1e6:.0f} million of Devito's"
    )


if __name__ == "__main__":
    main(__doc__, [share_of_a_step, circular_orbit, inspiral])
