"""A short run with both parities, several m and a mass that is not 1, and its export."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np

MASS = 2.0
RADIUS = 40.0

INPUT = f"""
mass: {MASS}
grid: {{cells: 600}}
modes: {{l: [2, 3], m: [0, 1, 2], parity: [even, odd]}}
initial_data: {{kind: gaussian, center: 16, width: 3, amplitude: 0.1}}
time: {{end: 600}}
output: {{interval: 0.25, observers: [horizon, {RADIUS}, infinity]}}
"""

# A pulse with dZ/dt = -0.2i Z turns about the axis, so that its waves carry Jz.
TURNING = f"""
mass: {MASS}
grid: {{cells: 600}}
modes: {{l: 2, m: 2}}
initial_data: {{kind: table, file: turning.csv}}
time: {{end: 600}}
output: {{interval: 0.25, observers: [infinity]}}
"""


# Radii to extrapolate from. scri needs a wave that turns, to find its corotating frame.
SPHERES = f"""
mass: {MASS}
grid: {{outer: 230}}
modes: {{l: 2, m: 2}}
initial_data: {{kind: table, file: turning.csv}}
time: {{end: 450}}
output: {{observers: [80, 100, 130, 170, infinity]}}
"""

INSPIRAL = f"""
mass: {MASS}
source: {{kind: inspiral, mass: {0.02 * MASS}, radius: {7.5 * MASS}}}
modes: {{l: 2}}
"""


class Run:
    """Evolves an input, reports on it and exports it."""

    def __init__(self, scratch, name, text, export_format):
        self.export = scratch / f"{name}-export"
        (scratch / f"{name}.yaml").write_text(text)
        for arguments in (
            f"run {name}.yaml -o {name} --threads 1",
            f"report {name}",
            f"export {name} --format {export_format} -o {self.export.name}",
        ):
            command = [os.environ["RWZ"], *arguments.split()]
            done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr
        self.report = json.loads((scratch / name / "report.json").read_text())
        self.path = scratch / name / "waveforms.h5"

    def read(self, observer, quantity):
        with h5py.File(self.path) as file:
            return file[f"observers/{observer}/{quantity}"][:]

    def harmonics(self, observer, quantity):
        """Each (l, m) with its series."""
        with h5py.File(self.path) as file:
            labels = [(int(ell), int(m)) for ell, m in file["harmonics"]]
        return dict(zip(labels, self.read(observer, quantity).T, strict=True))


class ExportTest(unittest.TestCase):
    export_format = ""

    @classmethod
    def setUpClass(cls):
        scratch = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.scratch = scratch
        x = np.linspace(2.0, 232.0, 4601)
        z = 0.1 * np.exp(-((x - 16) ** 2) / 18)
        columns = np.column_stack([x, z, 0 * z, 0 * z, -0.2 * z])
        header = "x,z,z_im,z_dot,z_dot_im"
        np.savetxt(scratch / "turning.csv", columns, delimiter=",", header=header, comments="")
        cls.pulse = Run(scratch, "pulse", INPUT, cls.export_format)
        cls.turning = Run(scratch, "turning", TURNING, cls.export_format)

    def assert_close(self, actual, expected, tolerance):
        self.assertLess(np.max(np.abs(actual - expected)), tolerance * np.max(np.abs(expected)))
