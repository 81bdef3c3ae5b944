"""Halo traffic, checkpoint speed, and the cost of many modes.

Runs go into a temporary folder; TMPDIR chooses the file system.
"""

import os
import time
from functools import partial
from pathlib import Path

from harness import Bench, main, pulse


def traffic(bench: Bench) -> None:
    """Halos sent by 32 ranks with four real modes, for each rank and step."""
    ranks, steps = 32, 256
    print(f"{'layout':8}{'points':>10}{'messages':>10}{'bytes':>10}")
    for radial, points in [(32, 320_001), (8, 320_001), (32, 32_001), (32, 3_201)]:
        keys = {**pulse(points, steps), "modes.l": [2, 3, 4, 5], "parallel.radial_ranks": radial}
        summary = bench.run(keys, ranks=ranks).summary
        messages, size = (summary[f"halo_{key}"] / ranks / steps for key in ["messages", "bytes"])
        print(f"{f'{radial} x {ranks // radial}':8}{points:>10}{messages:>10.2f}{size:>10.0f}")


def plain_write(path: Path, size: int) -> float:
    """The seconds to write and sync as many bytes."""
    piece = memoryview(os.urandom(4 << 20))
    began = time.perf_counter()
    with path.open("wb", buffering=0) as file:
        for start in range(0, size, len(piece)):
            file.write(piece[: size - start])
        os.fsync(file.fileno())
    seconds = time.perf_counter() - began
    path.unlink()
    return seconds


def checkpoints(bench: Bench, points: int = 10_000_001) -> None:
    """A checkpoint of one real mode beside a plain write and sync of the same bytes."""
    size = 3 * 8 * points

    def checkpoint(ranks: int, io: str) -> float:
        run = bench.run({**pulse(points, 1), "checkpoint.io": io}, ranks=ranks)
        return float(run.summary["checkpoint_seconds"])

    print(f"{'ranks':6}{'io':13}{'MB':>6}{'MB/s':>8}{'plain':>8}{'ratio':>7}")
    for ranks, io in [(1, "collective"), (2, "collective"), (2, "independent")]:
        timings = partial(checkpoint, ranks, io), partial(plain_write, bench.folder / "plain", size)
        ours, plain = (size / 1e6 / seconds for seconds in bench.side_by_side(*timings))
        print(f"{ranks:<6}{io:13}{size / 1e6:>6.0f}{ours:>8.0f}{plain:>8.0f}{ours / plain:>7.2f}")


def modes(bench: Bench, steps: int = 400) -> None:
    """All modes up to l on 1,201 points: wall time, and memory beyond that of one mode."""
    print(f"{'l':>3}{'functions':>11}{'seconds':>9}{'MB':>7}{'ms each':>9}{'kB each':>9}")
    keys = pulse(1201, steps)
    base = bench.run(keys).memory
    for highest in [15, 30, 60]:
        choice = {"l": {"min": 2, "max": highest}, "m": "all", "parity": ["even", "odd"]}
        run = bench.run({**keys, "modes": choice})
        functions, memory = 2 * ((highest + 1) ** 2 - 4), run.memory - base
        each = f"{run.wall / functions * 1e3:>9.2f}{memory / functions / 1e3:>9.1f}"
        print(f"{highest:>3}{functions:>11}{run.wall:>9.2f}{memory / 1e6:>7.0f}{each}")


if __name__ == "__main__":
    main(__doc__, [traffic, checkpoints, modes])
