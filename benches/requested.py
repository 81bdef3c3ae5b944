"""The cost of `accuracy: 1e-6`, with its check, and that of the same fluxes by other means."""

import json
import math
import time
from functools import partial
from itertools import count
from typing import Any

from harness import REPOSITORY, Bench, main

ACCURACY = 1e-6
ENDS = ["infinity", "horizon"]
P, E, HIGHEST_L = 8.75455, 0.764124, 5
# That orbit's mean dE/dt at both ends, from pybhpt with harmonics down to 1e-11 of the sum.
ECCENTRIC_FLUXES = [2.102426758e-4, 2.271748923e-6]
# The powers of 2 and of 10 with which pybhpt comes nearest to the accuracy.
# With 512 samples, its harmonics of l = 5 beyond n = 65 are noise.
SAMPLES, CUT = 1024, 1e-7


def relative_error(fluxes: list[float], exact: list[float]) -> float:
    return max(abs(flux / right - 1) for flux, right in zip(fluxes, exact, strict=True))


def timed_run(bench: Bench, keys: dict[str, Any], exact: list[float], errors: list[float]) -> float:
    seconds = bench.run(keys).cpu
    bench.command("report", "run")
    means = json.loads((bench.folder / "run/report.json").read_text())["orbit"]["mean_flux"]
    errors.append(relative_error([means[end]["energy"] for end in ENDS], exact))
    return seconds


def teukolsky_fluxes(samples: int, cut: float) -> list[float]:
    """Sums each mode's harmonics, from the periastron's frequency outwards, until three in a row
    are below `cut` times the sum at both ends."""
    from pybhpt.flux import FluxMode
    from pybhpt.geo import KerrGeodesic
    from pybhpt.teuk import TeukolskyMode

    orbit = KerrGeodesic(0, P, E, 1, samples)
    radial, _, azimuthal = orbit.frequencies
    fastest = (1 + E) ** 2 * (P - 2 - 2 * E) / math.sqrt(P**3 * ((P - 2) ** 2 - 4 * E**2))
    sums = [0.0, 0.0]
    for degree in range(2, HIGHEST_L + 1):
        for m in range(degree, -1, -1):
            peak = max(round(m * (fastest - azimuthal) / radial), 1)
            # Each term stands for its mirror image too, so m = 0 has n > 0 alone.
            for harmonics in [count(peak), count(peak - 1, -1) if m else []]:
                faint = 0
                for n in harmonics:
                    mode = TeukolskyMode(-2, degree, m, 0, n, orbit)
                    mode.solve(orbit)
                    terms = [2 * FluxMode(orbit, mode).energy[end] for end in "IH"]
                    sums = [total + term for total, term in zip(sums, terms, strict=True)]
                    is_faint = all(a < cut * b for a, b in zip(terms, sums, strict=True))
                    faint = faint + 1 if is_faint else 0
                    if faint == 3:
                        break
    return sums


def timed_teukolsky(errors: list[float]) -> float:
    began = time.process_time()
    errors.append(relative_error(teukolsky_fluxes(SAMPLES, CUT), ECCENTRIC_FLUXES))
    return time.process_time() - began


def compare(names: list[str], seconds: list[float], errors: list[float]) -> None:
    for name, spent, error in zip(names, seconds, errors[:2], strict=True):
        print(f"{name:16}{spent:>8.3f} s{error:>10.1e}")
    print(f"{seconds[1] / seconds[0]:.1f} times faster", flush=True)


def circular_orbit(bench: Bench) -> None:
    """A circular orbit at 10 M, l <= 8: processor time, and the fluxes' largest error."""
    orbits = json.loads((REPOSITORY / "tests/reference/particle_flux.json").read_text())["circular"]
    totals = next(orbit for orbit in orbits if orbit["r0"] == 10)["totals"][-1]
    exact = [totals["Edot_inf"], totals["Edot_hor"]]
    keys = {"source": {"kind": "circular", "radius": 10}, "modes.l": {"min": 2, "max": 8}}
    errors: list[float] = []
    seconds = bench.side_by_side(
        *(partial(timed_run, bench, keys | more, exact, errors) for more in [{"accuracy": ACCURACY}, {}])
    )
    compare(["with accuracy", "the defaults"], seconds, errors)


def eccentric_orbit(bench: Bench) -> None:
    """p = 8.75455, e = 0.764124, l <= 5: the same."""
    keys = {
        "source": {"kind": "eccentric", "p": P, "e": E},
        "modes.l": {"min": 2, "max": HIGHEST_L},
        "accuracy": ACCURACY,
    }
    errors: list[float] = []
    seconds = bench.side_by_side(
        partial(timed_run, bench, keys, ECCENTRIC_FLUXES, errors), partial(timed_teukolsky, errors)
    )
    compare(["with accuracy", "pybhpt"], seconds, errors)


if __name__ == "__main__":
    main(__doc__, [circular_orbit, eccentric_orbit])
