"""Draws ordinary problems, each with the means to find its true answer."""

import json
import random
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

REFERENCES = Path(__file__).resolve().parents[2] / "reference"
ORBITS = json.loads((REFERENCES / "bound_orbits.json").read_text())["orbits"]
ENCOUNTERS = json.loads((REFERENCES / "particle_more.json").read_text())["encounters"]["cases"]
INFALL = json.loads((REFERENCES / "particle_flux.json").read_text())["radial_infall"]

# Kerr-Schild slices with a shifted x, whose t is not Killing time.
CUSTOM = {
    "slicing": "custom",
    "define": {"R": "x + M", "H": "2*M/R"},
    "alpha": "1.25/sqrt(1 + H)",
    "beta": "1.25*H/(1 + H)",
    "gamma": "sqrt(1 + H)",
    "r": "R",
}
BUILT_IN = ["kerr-schild", "painleve-gullstrand", "schwarzschild"]


@dataclass
class Problem:
    kind: str
    keys: dict
    files: dict = field(default_factory=dict)
    # An independent answer: the energies by end, each with its uncertainty, ...
    energies: dict | None = None
    # ... a bound orbit's row of bound_orbits.json, ...
    orbit: dict | None = None
    # ... or else the same problem with exact data and no coarse key, to be run far finer.
    exact: "Problem | None" = None
    # The factor by which that run's grid is longer, where the default one causes an error.
    reach: float = 1
    # Whether that run's waveforms have the same clock and the same start.
    has_waves: bool = True


def rounded(value):
    return float(f"{value:.3g}")


def table(header, columns, style="%.17g"):
    rows = (" ".join(style % value for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows, ""])


def with_accuracy(draw, keys, finest):
    """Two problems in three ask for an accuracy, from 1e-3 to 10^-finest."""
    if draw.random() < 2 / 3:
        return keys | {"accuracy": 10.0 ** -draw.randint(3, finest)}
    return keys


def some_mass(draw):
    return draw.choice([1, 1, 0.5, 2, 10])


def pulse(draw):
    mass = some_mass(draw)
    slicing = draw.choice([*BUILT_IN, "kerr-schild", "minimal-gauge", CUSTOM])
    center, width = draw.uniform(9, 25) * mass, draw.uniform(0.7, 3) * mass
    if slicing == "minimal-gauge":
        center, width = draw.uniform(0.4, 0.6), draw.uniform(0.03, 0.06)
    data = {"center": rounded(center), "width": rounded(width)}
    data["direction"] = draw.choice(["static", "ingoing", "outgoing"])
    modes = {"l": draw.choice([2, 2, 2, 3, 4, 6, 9]), "parity": draw.choice(["even", "odd"])}
    exact = {"mass": mass, "background": slicing, "initial_data": data, "modes": modes}
    if draw.random() < 0.3:
        exact["output"] = {"observers": ["horizon", draw.choice([5, 20, 50]) * mass, "infinity"]}
    order = draw.choice([8, 8, 8, 8, 6, 4])
    keys = with_accuracy(draw, exact | {"scheme": {"order": order}}, order + 2)
    if "accuracy" not in keys and draw.random() < 0.6:
        share = draw.uniform(0.25, 0.8)
        keys["grid"] = {"cells": round(share * (400 if slicing == "minimal-gauge" else 1400))}
    if draw.random() < 0.12 and slicing != "minimal-gauge":
        keys["time"] = {"end": draw.randint(130, 200) * mass}
    return Problem("pulse", keys, exact=Problem("", exact))


def other_field(draw):
    mass, name = some_mass(draw), draw.choice(["scalar", "electromagnetic"])
    data = {"center": draw.randint(9, 20) * mass, "width": rounded(draw.uniform(1, 3) * mass)}
    data["direction"] = draw.choice(["static", "ingoing"])
    modes = {"l": draw.randint(0 if name == "scalar" else 1, 3)}
    exact = {"mass": mass, "field": name, "initial_data": data, "modes": modes}
    height = rounded(draw.uniform(1e-3, 1e-2) / mass**2)
    bump = {"height": height, "center": draw.randint(12, 30) * mass, "width": 2 * mass}
    exact |= draw.choice(
        [
            *[{"background": slicing} for slicing in BUILT_IN],
            {"potential": bump | {"kind": draw.choice(["poschl-teller", "gaussian"])}},
            {"potential": {"kind": "formula", "dv": "0.1*(2*M/r)^3/M^2"}},
            {"field": {"kind": "scalar", "mass": 0.2 / mass}, "time": {"end": 150 * mass}},
        ]
    )
    return Problem("other field", with_accuracy(draw, exact, 10), exact=Problem("", exact))


def pair(draw):
    mass, ratio = some_mass(draw), rounded(draw.uniform(0.3, 1))
    separation = rounded(draw.uniform(0.4, 1) * mass)
    data = draw.choice(
        [
            {"kind": "misner", "mu0": rounded(draw.uniform(0.8, 1.6))},
            {"kind": "brill-lindquist", "separation": separation, "mass_ratio": ratio},
            {"kind": "bowen-york", "separation": separation, "inward_momentum": 0.1 * mass},
            {"kind": "kerr-schild-pair", "quadrupole": rounded(0.25 * ratio * mass**3)},
        ]
    )
    exact = {"mass": mass, "initial_data": data, "modes": {"l": 2, "m": 0}}
    # Finer figures move the layer so far out that the true answer would take minutes.
    keys = with_accuracy(draw, exact, 8 if data["kind"] in ["misner", "brill-lindquist"] else 4)
    return Problem("pair", keys, exact=Problem("", exact, reach=2))


def data_table(draw):
    center, width = rounded(draw.uniform(10, 20)), rounded(draw.uniform(1, 2.5))
    x = np.arange(1.5, 81.5, width / draw.choice([2, 3, 5, 10]))
    z = np.exp(-0.5 * ((x - center) / width) ** 2)
    style = draw.choice(["%.17g", "%.17g", "%.8e", "%.6f"])
    direction = draw.choice(["ingoing", "static", "outgoing"])
    speed = {"ingoing": -1, "static": 0, "outgoing": (x - 2) / (x + 2)}[direction]
    text = table("x z z_dot", [x, z, speed * (x - center) / width**2 * z], style)
    modes = {"l": draw.choice([2, 3]), "parity": draw.choice(["even", "odd"])}
    keys = {"initial_data": {"kind": "table", "file": "data.txt"}, "modes": modes}
    formula = {"center": center, "width": width, "direction": direction}
    exact = Problem("", {"initial_data": formula, "modes": modes})
    return Problem("table", with_accuracy(draw, keys, 10), {"data.txt": text}, exact=exact)


def tube(draw):
    mass, frequency, length = some_mass(draw), draw.uniform(0.2, 0.9), draw.uniform(3, 6)

    def samples(step, end, style="%.17g"):
        t = np.arange(0, end, step)
        z = np.exp(-0.5 * (t / length - 8) ** 2) * np.cos(frequency * t)
        return {"tube.txt": table("t z", [t * mass, z], style)}

    exact = {
        "mass": mass,
        "background": draw.choice(BUILT_IN[:2]),
        "worldtube": {"file": "tube.txt", "radius": draw.choice([15, 24, 50]) * mass},
        "modes": {"l": draw.choice([2, 3, 4])},
    }
    style = draw.choice(["%.17g", "%.17g", "%.9e", "%.6f"])
    files = samples(draw.choice([0.125, 0.25, 0.5, 1]), draw.choice([160, 300]), style)
    keys = with_accuracy(draw, exact, 10)
    return Problem("tube", keys, files, exact=Problem("", exact, samples(0.0625, 500)))


def bound_orbit(draw, is_circular, is_inclined=False):
    orbit = draw.choice([orbit for orbit in ORBITS if (orbit["e"] == 0) == is_circular])
    mass = some_mass(draw)
    if is_circular:
        source = {"kind": "circular", "radius": orbit["p"] * mass}
    else:
        source = {"kind": "eccentric", "p": orbit["p"], "e": orbit["e"]}
    source["mass"] = draw.choice([1, 1e-3]) * mass
    if is_inclined:
        source["inclination"] = draw.choice([30, 90, 140, 180])
    keys = {"mass": mass, "background": draw.choice([*BUILT_IN, "kerr-schild"]), "source": source}
    if draw.random() < 0.4:
        keys["output"] = {"observers": ["infinity"]}
    keys = with_accuracy(draw, keys, 10 if is_circular else 7)
    # Without `modes`, the true answer is the sum over all l.
    is_cheap = keys.get("accuracy", 1e-3) >= 1e-6 and "inclination" not in source
    if not (is_circular and is_cheap and draw.random() < 0.5):
        keys["modes"] = {"l": 2}
    if "accuracy" not in keys and draw.random() < 0.5:
        keys |= draw.choice([{"grid": {"cells": draw.randint(200, 400)}}, {"scheme": {"order": 4}}])
    kind = "inclined" if is_inclined else "circular" if is_circular else "eccentric"
    return Problem(f"{kind} orbit", keys, orbit=orbit)


def geodesic(momentum, start, step):
    """t, r and phi of a fall from rest at infinity, with M = 1."""

    def rates(_, state):
        r, _, velocity = state
        f, sideways = 1 - 2 / r, (momentum / r) ** 2
        return [f * velocity, f * momentum / r**2, f * (sideways * (r - 3) - 1) / r**2]

    def leaves(_, state):
        return (state[0] - 2.001) * (4 * start - state[0])

    leaves.terminal = True
    first = [start, 0, -np.sqrt(1 - (1 - 2 / start) * (1 + (momentum / start) ** 2))]
    path = solve_ivp(
        rates, [0, 1e4], first, "DOP853", rtol=1e-13, atol=1e-14, dense_output=True, events=leaves
    )
    t = np.arange(0, path.t[-1], step)
    return [t, *path.sol(t)[:2]]


def path_from_afar(draw, kind):
    """A particle from infinity, whose energy in l = 2 is known from the frequency domain."""
    known = [
        (case["E"], case["L"], sum(it["E_inf"] for it in case["modes"] if it["l"] == 2), 1e-8)
        for case in ENCOUNTERS
        if (case["E"] == 1 or kind == "encounter") and (case["L"] < 4 or kind != "plunge")
    ]
    radial = [] if kind == "trajectory" else [(1, 0, INFALL["modes"][0]["energy"], 1e-6)]
    gamma, momentum, energy, doubt = draw.choice(known + radial)
    mass, start, files = some_mass(draw), draw.randint(25, 60), {}
    source = {"energy": gamma, "angular_momentum": momentum * mass}
    if kind == "trajectory":
        t, r, phi = geodesic(momentum, start, draw.choice([0.25, 0.5, 1, 2]))
        style = draw.choice(["%.17g", "%.9e", "%.6e"])
        files = {"path.txt": table("t r phi", [t * mass, r * mass, phi], style)}
        source = {"kind": "trajectory", "file": "path.txt"}
    else:
        source |= {"kind": kind} | ({"radius": start * mass} if kind == "plunge" else {})
    if draw.random() < 0.2:
        source["inclination"] = 50
    keys = {
        "mass": mass,
        "background": draw.choice(BUILT_IN[:2]),
        "source": source | {"mass": mass},
        "modes": {"l": 2},
        "output": {"observers": ["infinity"]},
    }
    energies = {"infinity": (energy * mass, doubt * energy * mass)}
    return Problem(kind, with_accuracy(draw, keys, 5 if gamma == 1 else 3), files, energies)


def inspiral(draw):
    mass = some_mass(draw)
    source = {"kind": "inspiral", "mass": draw.choice([0.01, 0.02]) * mass}
    source["radius"] = rounded(draw.uniform(7.1, 7.6) * mass)
    exact = {"mass": mass, "source": source, "modes": {"l": 2, "m": draw.choice([1, 2, 2])}}
    keys = with_accuracy(draw, exact, 6)
    return Problem("inspiral", keys, exact=Problem("", exact), has_waves=False)


# One round of the sweep.
ROUND = [
    *[pulse] * 6,
    *[other_field] * 3,
    *[pair, tube, data_table] * 2,
    *[lambda draw: bound_orbit(draw, True)] * 3,
    lambda draw: bound_orbit(draw, False),
    lambda draw: bound_orbit(draw, draw.random() < 0.6, is_inclined=True),
    *[partial(path_from_afar, kind=kind) for kind in ["plunge", "encounter", "trajectory"]],
    inspiral,
]


def problem(number):
    """The problem of this number, which is also its seed."""
    return ROUND[number % len(ROUND)](random.Random(number))
