"""What a point mass costs: its share of a step, and a circular orbit up to l = 20 on two ranks.

Usage: python3 benches/sources.py target/release/rwz [--quick]
"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

ORBIT = {"kind": "eccentric", "p": 8, "e": 0.3}


def processor_time() -> float:
    """Seconds that finished child processes have computed for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(
    launch: list[str], problem: dict[str, Any], clock: Callable[[], float]
) -> tuple[float, int]:
    """The seconds that a run takes by a clock, and its steps."""
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = Path(scratch, "input.yaml"), Path(scratch, "out")
        path.write_text(json.dumps(problem))
        command = [*launch, "run", str(path), "-o", str(folder), "--threads", "1"]
        start = clock()
        done = subprocess.run(command, check=False, capture_output=True, text=True)
        seconds = clock() - start
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        return seconds, json.loads((folder / "summary.json").read_text())["steps"]


def step_costs(binary: str, modes: dict[str, Any], end: int, repeats: int) -> list[float]:
    """Microseconds a step without and with a source, less the cost of starting and stopping."""
    common = {
        "grid": {"inner": 1.5, "outer": 101.5, "cells": 1999},
        "modes": modes,
        "output": {"interval": 20, "observers": ["infinity"]},
    }
    # A wide pulse fills the grid as the orbit's field does.
    pulse = {"kind": "gaussian", "center": 20, "width": 10}
    problems = [{**common, "initial_data": pulse}, {**common, "source": ORBIT}]
    timings: list[list[list[tuple[float, int]]]] = [[[], []], [[], []]]
    for _ in range(repeats):
        for problem, lengths in zip(problems, timings, strict=True):
            for time, samples in zip((20, end), lengths, strict=True):
                samples.append(run([binary], {**problem, "time": {"end": time}}, processor_time))
    best = [(min(short), min(long)) for short, long in timings]
    return [1e6 * (long[0] - short[0]) / (long[1] - short[1]) for short, long in best]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--quick", action="store_true", help="short runs, to try the script")
    arguments = parser.parse_args()
    end, repeats, highest = (2000, 1, 2) if arguments.quick else (8000, 5, 20)

    print(f"{'2,000 points':<22}{'free, us':>10}{'source, us':>12}{'added':>8}")
    cases = {
        "one real function": {"l": 2, "m": 0, "parity": "even"},
        "one complex mode": {"l": 2, "m": 2, "parity": "even"},
        "four complex modes": {"l": [2, 4, 6, 8], "m": 2, "parity": "even"},
    }
    for name, modes in cases.items():
        free, driven = step_costs(arguments.binary, modes, end, repeats)
        print(f"{name:<22}{free:>10.1f}{driven:>12.1f}{driven / free - 1:>8.0%}")

    orbit = {
        "source": {"kind": "circular", "radius": 10},
        "modes": {"l": {"min": 2, "max": highest}, "m": "all"},
    }
    print(f"\ncircular orbit at r = 10, every m up to l = {highest}")
    for ranks in (1, 2):
        launch = [os.environ.get("MPIRUN", "mpirun"), "-n", str(ranks), arguments.binary]
        seconds, steps = run(launch, orbit, perf_counter)
        print(f"ranks: {ranks}, steps: {steps}, wall seconds: {seconds:.1f}")


if __name__ == "__main__":
    main()
