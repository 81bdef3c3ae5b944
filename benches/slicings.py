"""Cost of an update on the time-dependent example, beside the same problem on Kerr-Schild slices.

Usage: python3 benches/slicings.py target/release/rwz [END_TIME]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent / "inputs" / "time-dependent.yaml"
REPEATS = 3
SHARED = {"grid.cells": "4800", "time.step": "0.0078125", "output.interval": "1"}


def nanoseconds_per_update(binary: str, problem: Path, settings: dict[str, str]) -> float:
    """Runs one problem on one thread."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        command = [binary, "run", str(problem), "-o", str(folder), "--threads", "1"]
        command += [f"--set={key}={value}" for key, value in settings.items()]
        subprocess.run(command, check=True, capture_output=True)
        summary = json.loads((folder / "summary.json").read_text())
    return 1e9 / float(summary["updates_per_second"])


def main() -> None:
    binary = sys.argv[1]
    end = sys.argv[2] if len(sys.argv) > 2 else "20"
    text = EXAMPLE.read_text(encoding="utf-8")
    print("time order  modes  stationary  time-dependent  ratio   (ns an update)")
    with tempfile.TemporaryDirectory() as scratch:
        stationary = Path(scratch) / "stationary.yaml"
        stationary.write_text(text[text.index("initial_data:") :], encoding="utf-8")
        for order in (4, 8):
            for modes in (1, 20):
                settings = SHARED | {
                    "time.end": end,
                    "scheme.time_order": str(order),
                    "modes.l": f"{{min: 2, max: {modes + 1}}}",
                }
                pairs = [
                    [
                        nanoseconds_per_update(binary, path, settings)
                        for path in (stationary, EXAMPLE)
                    ]
                    for _ in range(REPEATS)
                ]
                still, moving = (min(times) for times in zip(*pairs, strict=True))
                print(
                    f"{order:10}  {modes:5}  {still:10.2f}  {moving:14.2f}  {moving / still:5.2f}"
                )


if __name__ == "__main__":
    main()
