"""Halo traffic, checkpoint speed, the cost of many modes, each rank's load, disk, and slow networks.

Runs go into a temporary folder; TMPDIR chooses the file system.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from harness import REPOSITORY, Bench, main, pulse

# The seconds between the ranks' meetings.
MEETING_INTERVAL = 0.15
# The delays that an exchange of halos and a meeting take, as `waits` finds them.
EXCHANGE_WAITS, MEETING_WAITS = 1.2, 7

# The least time of a byte to node2 and back. With an argument, it is the echo there.
ROUND_TRIP = """
import socket, sys, time
link = socket.socket(type=socket.SOCK_DGRAM)
link.settimeout(60)
if sys.argv[1:]:
    link.bind(("node2", 7000))
    print(flush=True)
    for _ in range(200):
        link.sendto(*link.recvfrom(1))
else:
    link.connect(("node2", 7000))
    times = []
    for _ in range(200):
        began = time.perf_counter()
        link.send(b".")
        link.recv(1)
        times.append(time.perf_counter() - began)
    print(min(times))
"""


def all_modes(highest: int) -> dict[str, object]:
    return {"l": {"min": 2, "max": highest}, "m": "all", "parity": ["even", "odd"]}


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
        run = bench.run({**keys, "modes": all_modes(highest)})
        functions, memory = 2 * ((highest + 1) ** 2 - 4), run.memory - base
        each = f"{run.wall / functions * 1e3:>9.2f}{memory / functions / 1e3:>9.1f}"
        print(f"{highest:>3}{functions:>11}{run.wall:>9.2f}{memory / 1e6:>7.0f}{each}")


def busiest_rank(bench: Bench, steps: int = 240) -> None:
    """All modes up to l = 60 on 1,201 points, with a row every 6 steps: the busiest rank."""
    keys = {**pulse(1201, steps), "modes": all_modes(60), "checkpoint.io": "independent"}
    keys["output.interval"] = 6 * keys["time.step"]
    times = ["seconds_for_steps", "seconds_outside_steps", "seconds_for_rows"]
    sizes = ["bytes_sent", "bytes_written", "memory"]
    print(f"{'ranks':6}{'s steps':>9}{'outside':>9}{'for rows':>9}", end="")
    print(f"{'MB sent':>9}{'written':>9}{'memory':>9}{'meetings':>9}")
    for ranks in [1, 8, 64]:
        summary = bench.run(keys, ranks=ranks).summary
        most = summary["busiest_rank"]
        print(f"{ranks:<6}", *(f"{most[key]:>9.4f}" for key in times), sep="", end="")
        print(*(f"{most[key] / 1e6:>9.3f}" for key in sizes), f"{summary['meetings']:>9}", sep="")


def disk_bytes(folder: Path) -> tuple[int, int]:
    """The bytes that a run's checkpoints take on disk, and those of its other files."""
    sizes = {True: 0, False: 0}
    for path in folder.rglob("*"):
        with suppress(FileNotFoundError):
            sizes[path.parent.name == "checkpoints"] += 512 * path.stat().st_blocks
    return sizes[True], sizes[False]


def disk(bench: Bench, steps: int = 400) -> None:
    """All modes up to l = 60, with a row at every step, and half of them after a restart."""
    keys = {**pulse(121, steps // 2), "modes": all_modes(60)}
    dt, folder = keys["time.step"] / 8, bench.folder / "run"
    keys |= {"time.step": dt, "output.interval": dt, "time.end": steps // 2 * dt}
    keys["checkpoint.interval"] = steps // 8 * dt

    def both_jobs() -> float:
        first = bench.run(keys, ranks=2).summary
        bench.command("restart", "run", f"--set=time.end={steps * dt}")
        second = json.loads((folder / "summary.json").read_text())
        jobs = [first, second]
        return float(sum(job["ranks"] * job["busiest_rank"]["bytes_written"] for job in jobs))

    shutil.rmtree(folder, ignore_errors=True)
    samples = []
    with ThreadPoolExecutor() as pool:
        written = pool.submit(both_jobs)
        while not wait([written], timeout=0.005).done:
            samples.append(disk_bytes(folder))
    size = (folder / "waveforms.h5").stat().st_size
    checkpoint = max(path.stat().st_size for path in folder.glob("checkpoints/*.h5"))
    checkpoints, others = (max(column) for column in zip(*samples, disk_bytes(folder), strict=True))
    print(f"waveforms.h5 has {size / 1e6:.0f} MB, and a checkpoint {checkpoint / 1e6:.0f} MB")
    print(f"written to it, at most: {written.result() / size:.3f} of its size")
    print(
        f"most on disk: {others / size:.3f} of it, and {checkpoints / checkpoint:.2f} checkpoints"
    )


@contextmanager
def hosts(folder: Path, delay: float) -> Iterator[list[str]]:
    """Hosts whose link to node2 is delayed by so many ms. Gives the start of their commands."""
    script = [str(REPOSITORY / "scripts/test-hosts.sh"), str(folder / f"hosts-{delay}")]
    up = [*script, "up", *([str(delay)] if delay else [])]
    with subprocess.Popen(up, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if holder.stdout is None or holder.stdout.readline() != b"ready\n":
            raise SystemExit("this needs network namespaces and tap devices")
        yield script


def one_way_seconds(script: list[str]) -> float:
    echo = [*script, "on", "node2", sys.executable, "-c", ROUND_TRIP, "echo"]
    with subprocess.Popen(echo, stdout=subprocess.PIPE) as server:
        assert server.stdout is not None
        server.stdout.readline()
        timer = [*script, "on", "node1", sys.executable, "-c", ROUND_TRIP]
        return float(subprocess.check_output(timer)) / 2


def on_hosts(bench: Bench, script: list[str]) -> dict[str, Any]:
    """Runs the last input again, across the radius on two hosts. Gives the summary."""
    again = [bench.binary, "run", "run/input.yaml", "-o", "split", "--overwrite", "--threads=1"]
    keys = ["--set=parallel.radial_ranks=2", "--set=checkpoint.io=independent"]
    quiet = {**os.environ, "RUST_LOG": "error", "OMPI_MCA_mpi_yield_when_idle": "1"}
    command = [*script, "launch", "node1:1,node2:1", *again, *keys]
    subprocess.run(command, cwd=bench.folder, env=quiet, stdout=subprocess.DEVNULL, check=True)
    return dict(json.loads((bench.folder / "split/summary.json").read_text()))


def loop_seconds(summary: dict[str, Any]) -> float:
    return float(summary["stepping_seconds"] + summary["output_seconds"])


def step_seconds(summary: dict[str, Any]) -> float:
    return float(summary["busiest_rank"]["seconds_for_steps"])


def waits(bench: Bench) -> None:
    """The delays that an exchange and a meeting take, from a delay of 100 ms."""
    rows = []
    with hosts(bench.folder, 100) as script:
        # The first meeting comes after about 370 steps, and then one follows each exchange.
        for steps in [80, 320, 440]:
            keys = pulse(4001, steps)
            bench.run(keys | {"output.interval": keys["time.step"]})
            run = on_hosts(bench, script)
            rows.append((run["halo_messages"] / 2, run["meetings"], loop_seconds(run) / 0.1))
            print("{:.0f} exchanges, {} meetings, {:.0f} delays".format(*rows[-1]))
    (e0, _, d0), (e1, m1, d1), (e2, m2, d2) = rows
    exchange = (d1 - d0) / (e1 - e0)
    meeting = (d2 - d1 - exchange * (e2 - e1)) / (m2 - m1)
    print(f"an exchange takes {exchange:.2f} delays, and a meeting {meeting:.1f}")


def delays(bench: Bench) -> None:
    """One real mode on two hosts: the efficiency from processor time and waits, and by the clock.

    Other programs hardly change the first. The second needs two idle cores.
    """
    with hosts(bench.folder, 0.1) as script:
        relay = one_way_seconds(script) * 1e3 - 0.1
    print(f"{'points each':12}{'ms':>5}{'steps apart':>13}{'ns an update':>14}", end="")
    print(f"{'counted':>9}{'clock':>7}")
    for each, steps in [(2_000, 1024), (20_000, 1024), (200_000, 128)]:
        alone: list[dict[str, Any]] = []
        split: dict[float, list[dict[str, Any]]] = {}
        for delay in [0, 0.1, 1]:
            with hosts(bench.folder, delay and max(delay - relay, 0.01)) as script:
                runs = split.setdefault(one_way_seconds(script), [])
                for _ in range(bench.repeats):
                    alone.append(bench.run(pulse(2 * each + 1, steps)).summary)
                    runs.append(on_hosts(bench, script))
        # A delay adds no processor time, so the least of all counts.
        ideal = min(map(step_seconds, alone)) / 2
        stepping = min(step_seconds(run) for runs in split.values() for run in runs)
        for latency, runs in split.items():
            exchanges = min(run["halo_messages"] for run in runs) / 2
            seconds = stepping + exchanges * EXCHANGE_WAITS * latency
            counted = ideal / seconds / (1 + MEETING_WAITS * latency / MEETING_INTERVAL)
            clock = min(map(loop_seconds, alone)) / 2 / min(map(loop_seconds, runs))
            print(
                f"{each:<12}{latency * 1e3:>5.2f}{steps / exchanges:>13.1f}"
                f"{ideal / each / steps * 1e9:>14.1f}{counted:>9.0%}{clock:>7.0%}",
                flush=True,
            )


if __name__ == "__main__":
    main(__doc__, [traffic, checkpoints, modes, busiest_rank, disk, waits, delays])
