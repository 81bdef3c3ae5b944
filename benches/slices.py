"""The cost of `rwz reconstruct` and `rwz extract` on large slices."""

from harness import Bench, main


def slices(bench: Bench) -> None:
    """Time and memory for one even mode, beside the size of the slice's file."""
    print("command        points  seconds  memory MB  file MB")
    for points in (100_000, 1_000_000):
        output = {"interval": 1e-5, "snapshot_interval": 1e-5, "observers": [5]}
        bench.run({"grid.cells": points, "time.end": 1e-5, "output": output})
        name = f"slice-{points}.h5"
        for command, source, target in [
            ("reconstruct", "run", name),
            ("extract", name, f"z{name}"),
        ]:
            cost = bench.command(command, source, "-o", target)
            size = (bench.folder / name).stat().st_size
            print(
                f"{command:11}{points:10}{cost.wall:9.2f}{cost.memory / 1e6:11.0f}{size / 1e6:9.0f}"
            )


if __name__ == "__main__":
    main(__doc__, [slices])
