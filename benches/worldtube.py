"""Extraction from a long CCE worldtube. It needs 1 GB of scratch space."""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from harness import Bench, main

FIELDS = ["gxx", "gxy", "gxz", "gyy", "gyz", "gzz", "Shiftx", "Shifty", "Shiftz", "Lapse"]
RADIUS = 100.0
PIECE = 1000


def write_tube(path: Path, rows: int, band: int) -> None:
    """Schwarzschild in isotropic coordinates, with a small oscillation in every coefficient."""
    # Imported here, in a process of its own: a child's peak memory starts at its parent's.
    import h5py
    import numpy as np

    labels = [(ell, m) for ell in range(band + 1) for m in range(-ell, ell + 1)]
    legend = ["time"] + [f"{part}({ell},{m})" for ell, m in labels for part in ("Re", "Im")]
    mirror = [labels.index((ell, -m)) for ell, m in labels]
    signs = np.array([(-1) ** m for _, m in labels])
    psi = 1 + 0.5 / RADIUS
    spherical = dict.fromkeys(["gxx", "gyy", "gzz"], psi**4)
    spherical |= dict.fromkeys(["Drgxx", "Drgyy", "Drgzz"], -2 * psi**3 / RADIUS**2)
    spherical |= {"Lapse": 2 / psi - 1, "DrLapse": 1 / (psi * RADIUS) ** 2}
    random = np.random.default_rng(1)
    with h5py.File(path, "w") as file:
        for name in (kind + field for kind in ("", "Dr", "Dt") for field in FIELDS):
            # The Einstein Toolkit's chunks.
            shape = (rows, len(legend))
            dataset = file.create_dataset(f"{name}.dat", shape, "f8", chunks=(10, shape[1]))
            dataset.attrs.create("Legend", legend, dtype=h5py.string_dtype("ascii"))
            amplitudes = 1e-7 * np.exp(2j * np.pi * random.random(len(labels)))
            for first in range(0, rows, PIECE):
                times = 0.25 * np.arange(first, min(first + PIECE, rows))
                modes = np.outer(np.exp(-0.1j * times), amplitudes)
                modes += signs * modes[:, mirror].conj()
                modes[:, 0] += math.sqrt(4 * math.pi) * spherical.get(name, 0.0)
                dataset[first : first + PIECE] = np.column_stack([times, modes.view(float)])


def plain_read(path: Path) -> float:
    start = time.perf_counter()
    with path.open("rb", buffering=0) as file:
        while file.read(1 << 20):
            pass
    return time.perf_counter() - start


def extraction(bench: Bench) -> None:
    """rwz extract at L = 8, beside a plain read of the file"""
    tube = bench.folder / f"CceR{RADIUS:04.0f}.h5"
    command = partial(bench.command, "extract", tube.name, "-o", "out.h5", "--overwrite")
    print("   rows  file MB  extract s  read s  ratio  peak MB")
    for rows in (2_000, 20_000):
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_tube, tube, rows, 8).result()
        seconds, read = bench.side_by_side(lambda: command().wall, partial(plain_read, tube))
        size, peak = tube.stat().st_size / 1e6, command().memory / 1e6
        print(f"{rows:7} {size:8.0f} {seconds:10.2f} {read:7.2f} {seconds / read:6.1f} {peak:8.0f}")


if __name__ == "__main__":
    main(__doc__, [extraction])
