"""Runs rwz on a problem, and finds the true errors of what it gives."""

import hashlib
import json
import math
import pickle
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from scipy.interpolate import make_interp_spline

ENDS = ["infinity", "horizon"]
# Relative: smaller errors are round-off, or below what the references know.
ROUND_OFF = 2e-12
# The far finer run's cells, end and rows, over those of the default one.
FINER_CELLS, LATER_END, MORE_ROWS = 1.8, 1.5, 4
# Its cells over those that rwz chose for an accuracy.
FINER_THAN_CHOSEN = 1.4


@dataclass
class Answer:
    report: dict
    # By observer: its clock and the master functions.
    waves: dict
    modes: np.ndarray
    # Its grid and rows.
    choices: dict

    def energy(self, end):
        means = self.report.get("orbit", {}).get("mean_flux")
        return self.report["energy"][end] if means is None else (means[end] or {}).get("energy")


@dataclass
class Error:
    """The relative errors of one result. The true one is uncertain by `doubt`."""

    result: str
    stated: float | None
    true: float
    doubt: float
    largest_part: str = ""

    def __str__(self):
        stated = "unknown" if self.stated is None else f"{self.stated:.1e}"
        true = f"{self.true:.1e} ± {self.doubt:.0e}"
        return f"{self.result}: {true}, stated {stated} {self.largest_part}"


class Runner:
    def __init__(self, binary, cache):
        self.binary, self.cache = binary, cache

    def call(self, problem, keys, *commands):
        folder = tempfile.TemporaryDirectory()
        for name, text in (problem.files | {"input.yaml": json.dumps(keys)}).items():
            Path(folder.name, name).write_text(text)
        for command in commands:
            done = subprocess.run(
                [self.binary, *command.split()], cwd=folder.name, capture_output=True, text=True
            )
            if done.returncode != 0:
                raise RuntimeError(done.stderr)
        return folder, done.stdout

    def run(self, problem, keys):
        folder, _ = self.call(problem, keys, "run input.yaml -o run --threads 1", "report run")
        with folder, h5py.File(Path(folder.name, "run/waveforms.h5")) as file:
            waves = {}
            for name, group in file["observers"].items():
                clock = "retarded_time" if "retarded_time" in group else "advanced_time"
                waves[name] = (group[clock][:], group["master"][:])
            report = json.loads(Path(folder.name, "run/report.json").read_text())
            resolved = Path(folder.name, "run/input.yaml").read_text()
            return Answer(report, waves, file["modes"][:], choices_in(resolved))

    def far_finer(self, problem, answer):
        """A run that outdoes both the defaults and the `answer`."""
        folder, text = self.call(problem, problem.keys, "check input.yaml")
        folder.cleanup()
        usual, grid = choices_in(text), {}
        inner, outer, spacing = usual["inner"], usual["outer"], usual["spacing"] / FINER_CELLS
        if problem.reach > 1:
            inner, outer = min(inner, problem.reach * inner), problem.reach * answer.choices["outer"]
            grid = {"inner": inner, "outer": outer}
        if answer.choices["order"] == usual["order"]:
            spacing = min(spacing, answer.choices["spacing"] / FINER_THAN_CHOSEN)
        grid["cells"] = round((outer - inner) / spacing)
        interval = min(usual["interval"] / MORE_ROWS, answer.choices["interval"])
        keys = problem.keys | {"grid": grid}
        keys["output"] = keys.get("output", {}) | {"interval": interval}
        if "worldtube" not in keys and "time" not in keys:
            keys["time"] = {"end": LATER_END * usual["end"] + outer - usual["outer"]}

        name = hashlib.sha256(repr((keys, problem.files)).encode()).hexdigest()
        path = self.cache / f"{name}.pickle" if self.cache else None
        if path and path.exists():
            return pickle.loads(path.read_bytes())
        finer = self.run(problem, keys)
        if path:
            path.write_bytes(pickle.dumps(finer))
        return finer

    def errors(self, problem):
        """The run's answer, and its errors."""
        answer = self.run(problem, problem.keys)
        energies, waves = problem.energies, {}
        if problem.orbit:
            energies, waves = orbit_energies(problem, answer), orbit_waves(problem, answer)
        elif problem.exact:
            finer = self.far_finer(problem.exact, answer)
            energies = {
                end: (finer.energy(end), finer.report["energy_error"][end] or 0)
                for end in ENDS
                if finer.energy(end) is not None
            }
            if problem.has_waves:
                waves = {name: difference(answer, finer, name) for name in answer.waves}
        errors = []
        for end, (exact, doubt) in energies.items():
            if (energy := answer.energy(end)) is not None:
                stated = answer.report["energy_error"][end]
                stated = None if stated is None else stated / exact
                true, doubt = abs(energy / exact - 1), doubt / exact + ROUND_OFF
                parts = answer.report["error_budget"][end]
                largest = max(parts, key=lambda cause: parts[cause] or 0)
                errors.append(Error(f"energy at {end}", stated, true, doubt, f"({largest})"))
        if check := answer.report.get("accuracy"):
            for name, (true, doubt) in waves.items():
                stated = check["observers"][name]["waveform"]
                errors.append(Error(f"waveform at {name}", stated, true, doubt))
        return answer, errors


def choices_in(resolved):
    found = {
        key: float(re.search(rf"^  {key}: (.*)", resolved, re.MULTILINE)[1])
        for key in ["inner", "outer", "cells", "order", "end", "interval"]
    }
    return found | {"spacing": (found["outer"] - found["inner"]) / found["cells"]}


def difference(answer, finer, name):
    (clock, z), (finer_clock, exact) = answer.waves[name], finer.waves[name]
    rows = (clock >= finer_clock[0]) & (clock <= finer_clock[-1])
    exact = make_interp_spline(finer_clock, exact, k=11)(clock[rows])
    return np.abs(z[rows] - exact).max() / np.abs(exact).max(), 10 * ROUND_OFF


def orbit_energies(problem, answer):
    fluxes = np.array(problem.orbit["fluxes"])
    scale = (problem.keys["source"]["mass"] / problem.keys["mass"]) ** 2
    exact, rest = fluxes[0], np.zeros(2)
    if "modes" not in problem.keys:
        ratio = fluxes[-1] / fluxes[-2]
        rest = fluxes[-1] * ratio / (1 - ratio)
        exact = fluxes.sum(axis=0) + rest
    doubt = 0.1 * rest + (1e-11 if problem.orbit["e"] else 1e-12) * exact
    return {end: (scale * exact[k], scale * doubt[k]) for k, end in enumerate(ENDS)}


def orbit_waves(problem, answer):
    """The error of l = 2 and 3 at null infinity, in the last period."""
    source, mass = problem.keys["source"], problem.keys["mass"]
    if "inclination" in source:
        return {}
    clock, z = answer.waves["infinity"]
    rows = clock >= clock[-1] - answer.report["orbit"]["period"]
    error, radius = 0, problem.orbit["p"]
    for column, (degree, m, parity) in enumerate(answer.modes):
        if degree > 3:
            break
        terms = [row[2:] for row in problem.orbit["harmonics"] if row[:2] == [degree, m]]
        strain = np.zeros(rows.sum(), complex)
        for listed, real, imaginary in terms:
            # The listed frequencies have 13 digits, which a long run's phase outgrows.
            omega = listed if problem.orbit["e"] else m * radius**-1.5
            strain += (real + 1j * imaginary) * np.exp(-1j * omega * clock[rows] / mass)
        if m == 0:
            strain += (-1) ** degree * strain.conj()
        exact = -source["mass"] * 1j**parity * strain / math.sqrt(math.perm(degree + 2, 4))
        error = max(error, np.abs(z[rows, column] - exact).max())
    return {"infinity": (error / np.abs(z[rows]).max(), 1e-9 if problem.orbit["e"] else 1e-11)}
