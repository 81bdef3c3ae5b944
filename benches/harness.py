"""Runs the binary for a benchmark, and measures it."""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent

# Lets Open MPI run as any user and with more ranks than cores, on this machine alone.
LOCAL_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


@dataclass
class Cost:
    """Seconds on the clock and on the processor, and the most bytes in memory."""

    wall: float
    cpu: float
    memory: int


@dataclass
class Run(Cost):
    summary: dict[str, Any]

    @property
    def rate(self) -> float:
        """Updates a second, with edges, observers and monitors."""
        return float(self.summary["updates_per_second"])


@dataclass
class Bench:
    binary: str
    folder: Path
    repeats: int

    def command(self, *arguments: str, ranks: int = 1, simd: str = "") -> Cost:
        """Calls rwz in the scratch folder."""
        launcher = [os.environ.get("MPIRUN", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, self.binary, *arguments]
        environment = {**LOCAL_MPI, "RUST_LOG": "error", **os.environ, "RWZ_SIMD": simd}
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=self.folder, env=environment, stdout=subprocess.DEVNULL
        ) as job:
            _, status, usage = os.wait4(job.pid, 0)
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        wall = time.perf_counter() - began
        return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)

    def run(
        self,
        keys: Mapping[str, Any],
        *,
        text: str = "mass: 1",
        ranks: int = 1,
        threads: int = 1,
        simd: str = "",
    ) -> Run:
        """Runs the input `text` with these dotted keys set, into the folder `run`."""
        (self.folder / "input.yaml").write_text(text, encoding="utf-8")
        shutil.rmtree(self.folder / "run", ignore_errors=True)
        arguments = ["run", "input.yaml", "-o", "run", f"--threads={threads}"]
        arguments += [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
        cost = self.command(*arguments, ranks=ranks, simd=simd)
        summary = json.loads((self.folder / "run/summary.json").read_text())
        return Run(cost.wall, cost.cpu, cost.memory, summary)

    def seconds_per_update(self, keys: Mapping[str, Any], **options: Any) -> float:
        return 1 / self.run(keys, **options).rate

    def side_by_side(self, *timings: Callable[[], float]) -> list[float]:
        """The least value of each timing. They take turns, so that noise strikes all alike."""
        rounds = [[timing() for timing in timings] for _ in range(self.repeats)]
        return [min(values) for values in zip(*rounds, strict=True)]


def pulse(points: int, steps: int) -> dict[str, Any]:
    """Keys for so many steps of a pulse on the default domain, seen by three observers.

    A row is written every 0.5 M, or ten times if the run is shorter than that allows.
    """
    dt = 60 / (points - 1)
    steps_per_row = max(min(round(0.5 / dt), steps // 10), 1)
    return {
        "initial_data": {"kind": "gaussian", "center": 20, "width": 3},
        "grid.cells": points - 1,
        "time.step": dt,
        "time.end": steps * dt,
        "output.interval": steps_per_row * dt,
        "output.observers": ["horizon", 20, "infinity"],
    }


def main(description: str | None, parts: Sequence[Callable[[Bench], None]]) -> None:
    """The command line of a benchmark whose parts each print a table."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", choices=[part.__name__ for part in parts])
    parser.add_argument("--repeats", type=int, default=5, help="the best of so many counts")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(str(arguments.binary.resolve()), Path(folder), arguments.repeats)
        for part in parts:
            if arguments.only in (None, part.__name__):
                print(f"\n{part.__doc__}", flush=True)
                part(bench)
