"""Parallel efficiency, halo traffic, checkpoint speed, and the cost of many modes.

Usage: python3 benches/cluster.py target/release/rwz [--only PART] [--scale 0.1]
Runs go into a temporary folder; TMPDIR chooses the file system. MPIRUN names the launcher.
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

INPUT = "initial_data: {kind: gaussian, center: 20, width: 3}\n"
REPEATS = 3
# Lets Open MPI run as any user and with more ranks than cores, on this machine alone.
LOCAL_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


@dataclass
class Bench:
    binary: str
    folder: Path
    scale: float

    def run(self, ranks: int, cells: int, steps: int, *sets: str) -> dict[str, float]:
        """The summary of a run with about ten rows, with its `wall` time and `peak` memory."""
        dt = 60 / cells
        per_row = max(steps // 10, 1)
        keys = [
            f"grid.cells={cells}",
            f"time.step={dt}",
            f"time.end={steps * dt}",
            f"output.interval={per_row * dt}",
            *sets,
        ]
        (self.folder / "input.yaml").write_text(INPUT)
        shutil.rmtree(self.folder / "run", ignore_errors=True)
        launcher = [os.environ.get("MPIRUN", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, self.binary, "run", "input.yaml", "-o", "run", "--threads", "1"]
        command += [f"--set={key}" for key in keys]
        environment = {**LOCAL_MPI, "RUST_LOG": "error", **os.environ}
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=self.folder, env=environment, stdout=subprocess.DEVNULL
        ) as job:
            _, status, usage = os.wait4(job.pid, 0)
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        wall = time.perf_counter() - began
        summary = json.loads((self.folder / "run/summary.json").read_text())
        return {**summary, "wall": wall, "peak": usage.ru_maxrss * 1024}


def efficiency(bench: Bench) -> None:
    """Updates a second on two ranks, over twice those on one; the best of alternating runs."""
    print(f"{'split':8}{'points':>10}{'1 rank':>10}{'2 ranks':>10}{'efficiency':>12}")
    for split, parity in [("radial", "even"), ("mode", "[even, odd]")]:
        for cells in [int(2_000_000 * bench.scale), 20_000, 2_000]:
            steps = max(int(3e8 * bench.scale / cells), 16)
            best = {1: 0.0, 2: 0.0}
            for ranks in [1, 2] * REPEATS:
                sets = f"modes.parity={parity}", f"parallel.{split}_ranks={ranks}"
                rate = bench.run(ranks, cells, steps, *sets)["updates_per_second"]
                best[ranks] = max(best[ranks], rate)
            share = best[2] / best[1] / 2
            print(f"{split:8}{cells + 1:>10}{best[1]:>10.2e}{best[2]:>10.2e}{share:>12.0%}")


def traffic(bench: Bench) -> None:
    """Halos sent by 32 ranks with four real modes, for each rank and step."""
    print(f"{'layout':8}{'points':>10}{'messages':>10}{'bytes':>10}")
    for radial, cells in [(32, 320_000), (8, 320_000), (32, 32_000), (32, 3_200)]:
        sets = "modes.l=[2,3,4,5]", f"parallel.radial_ranks={radial}"
        summary = bench.run(32, cells, 256, *sets)
        messages, size = (summary[f"halo_{key}"] / 32 / 256 for key in ["messages", "bytes"])
        print(f"{f'{radial} x {32 // radial}':8}{cells + 1:>10}{messages:>10.2f}{size:>10.0f}")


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


def checkpoints(bench: Bench) -> None:
    """A checkpoint beside a plain write of the same bytes; the best of alternating tries."""
    print(f"{'ranks':6}{'io':13}{'MB':>6}{'MB/s':>8}{'plain':>8}{'ratio':>7}")
    for ranks, io in [(1, "collective"), (2, "collective"), (2, "independent")]:
        ours, plain = [], []
        for _ in range(REPEATS):
            summary = bench.run(ranks, int(1e7 * bench.scale), 1, f"checkpoint.io={io}")
            size = next((bench.folder / "run/checkpoints").iterdir()).stat().st_size
            ours.append(size / 1e6 / summary["checkpoint_seconds"])
            plain.append(size / 1e6 / plain_write(bench.folder / "plain", size))
        speeds = f"{max(ours):>8.0f}{max(plain):>8.0f}{max(ours) / max(plain):>7.2f}"
        print(f"{ranks:<6}{io:13}{size / 1e6:>6.0f}{speeds}")


def modes(bench: Bench) -> None:
    """All modes up to l on 1,201 points: wall time, and memory beyond that of one mode."""
    print(f"{'l':>3}{'functions':>11}{'seconds':>9}{'MB':>7}{'ms each':>9}{'kB each':>9}")
    steps = max(int(400 * bench.scale), 10)
    base = bench.run(1, 1200, steps)["peak"]
    for highest in [15, 30, 60]:
        choice = f"modes={{l: {{min: 2, max: {highest}}}, m: all, parity: [even, odd]}}"
        # The potential of l = 60 needs a smaller step than that of l = 2.
        summary = bench.run(1, 1200, steps, choice, "time.step=0.025", f"time.end={steps * 0.025}")
        functions = 2 * ((highest + 1) ** 2 - 4)
        seconds, memory = summary["wall"], summary["peak"] - base
        each = f"{seconds / functions * 1e3:>9.2f}{memory / functions / 1e3:>9.1f}"
        print(f"{highest:>3}{functions:>11}{seconds:>9.2f}{memory / 1e6:>7.0f}{each}")


def main() -> None:
    parts: list[Callable[[Bench], None]] = [efficiency, traffic, checkpoints, modes]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", choices=[part.__name__ for part in parts])
    parser.add_argument("--scale", type=float, default=1.0, help="shrinks the timed problems")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(str(arguments.binary.resolve()), Path(folder), arguments.scale)
        for part in parts:
            if arguments.only in (None, part.__name__):
                print(f"\n{part.__doc__}")
                part(bench)


if __name__ == "__main__":
    main()
