"""The cost of the second order."""

import re
import subprocess
from functools import partial
from typing import Any

from harness import Bench, main

PULSE = {"initial_data": {"direction": "ingoing"}}


def seconds(bench: Bench, keys: dict[str, Any]) -> float:
    return bench.run(PULSE | keys).cpu


def one_coupling(bench: Bench) -> None:
    """Processor time of (2,2) x (2,2) -> (4,4), over that of two such modes at first order."""
    common = {"time.end": 3000}
    linear, coupled = bench.side_by_side(
        partial(seconds, bench, common | {"modes": {"l": [2, 4], "m": 2}}),
        partial(seconds, bench, common | {"modes": {"l": 2, "m": 2}, "second_order": {"m": 4}}),
    )
    print(f"{coupled:.2f} s / {linear:.2f} s = {coupled / linear:.2f}", flush=True)


def all_couplings(bench: Bench) -> None:
    """All parents up to an l and all their children: what a coupling adds to a step at one point."""
    for highest in (2, 3, 4):
        modes = {"l": {"min": 2, "max": highest}, "m": "all", "parity": "both"}
        first = {"modes": modes, "time.end": 360 // (highest - 1) ** 2}
        both = first | {"second_order": "all"}
        linear, coupled = bench.side_by_side(
            partial(seconds, bench, first), partial(seconds, bench, both)
        )
        check = [bench.binary, "check", "run/input.yaml"]
        text = subprocess.check_output(check, cwd=bench.folder, text=True)
        couplings, points, steps = (
            int(re.findall(pattern, text)[0])
            for pattern in (r"(\d+) couplings", r"(\d+) points", r"steps: +(\d+)")
        )
        each = 1e9 * (coupled - linear) / (couplings * points * steps)
        print(f"l <= {highest}: {couplings:5} couplings, {each:5.2f} ns each", flush=True)


if __name__ == "__main__":
    main(__doc__, [one_coupling, all_couplings])
