"""Time and memory of `rwz reconstruct` and `rwz extract` on large slices.

Usage: python benches/slices.py PATH_TO_RWZ [POINTS]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

INPUT = """
grid: {{cells: {cells}}}
time: {{end: 1e-5}}
output: {{interval: 1e-5, snapshot_interval: 1e-5, observers: [5]}}
"""


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """The CPU seconds and the peak resident bytes of a command."""
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024.0


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    largest = int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
    print("command        points  wall s   CPU s  memory MB  slice MB  memory/slice")
    for points in (largest // 4, largest):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "input.yaml").write_text(INPUT.format(cells=points))
            run = [binary, "run", "input.yaml", "-o", "run", "--threads", "1"]
            subprocess.run(run, cwd=folder, check=True, capture_output=True)
            for arguments in ("reconstruct run -o slice.h5", "extract slice.h5 -o masters.h5"):
                start = time.perf_counter()
                seconds, memory = measure([binary, *arguments.split()], folder)
                wall = time.perf_counter() - start
                size = (folder / "slice.h5").stat().st_size
                print(
                    f"{arguments.split()[0]:<11} {points:>9} {wall:>7.2f} {seconds:>7.2f}"
                    f" {memory / 1e6:>10.0f} {size / 1e6:>9.0f} {memory / size:>13.2f}"
                )


if __name__ == "__main__":
    main()
