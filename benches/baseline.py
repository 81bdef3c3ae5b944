"""The yardstick: rwz's equations, compiled to C by the stencil compiler Devito.

It has centred differences of order 8, Kreiss-Oliger dissipation of order 10 and RK4 in Horner's
form, which is the quicker one, on one core. It has no edges, observers or output.
"""

import os
import time
import warnings
from math import comb

os.environ.update(DEVITO_LANGUAGE="C", DEVITO_LOGGING="ERROR", OMP_NUM_THREADS="1")

import devito
import numpy as np

DX, DT, DISSIPATION = 0.1, 0.05, 0.1
SLOPE = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}
SMOOTHING = {k: DISSIPATION * (-1) ** (k + 1) * comb(10, 5 + k) / 1024 for k in range(6)}

# An axis of length 1 has no spacing.
warnings.filterwarnings("ignore", message="divide by zero", module="devito")


class Baseline:
    def __init__(self, points: int) -> None:
        self.points = points
        # Devito vectorises a loop only if there is another around it.
        self.axes = [
            devito.SpaceDimension(name, devito.Constant(name=f"h_{name}")) for name in "ox"
        ]
        self.grid = devito.Grid((1, points), dimensions=tuple(self.axes), dtype=np.float64)
        self.arrays = 0

        # The Regge-Wheeler equation for l = 2 on Kerr-Schild slices, for (∂t Z, Z', Z).
        r = 1.8 + DX * np.arange(points)
        numerators: list[np.ndarray] = [4 + 0 * r, r - 2, -2 / r, 2 / r, 6 / r**2 - 6 / r]
        self.coefficients = [self.array(numerator / (r + 2)) for numerator in numerators]
        self.initial = [np.sin(r + phase) for phase in range(3)]
        self.state, first, second = ([self.array(0 * r) for _ in range(3)] for _ in range(3))

        stages = [self.state, first, second, first, self.state]
        loops = (self.grid.time_dim, *self.axes)
        equations = [
            devito.Eq(target, start + DT / (4 - k) * rate, implicit_dims=loops)
            for k in range(4)
            for target, start, rate in zip(
                stages[k + 1], self.state, self.rates(stages[k]), strict=True
            )
        ]
        self.operator = devito.Operator(equations, opt="advanced")
        self.seconds_per_update(1)

    def array(self, values: np.ndarray) -> devito.Function:
        """Each array starts at another offset. Aligned alike, they run at half the speed."""
        halo = ((0, 0), (8 + 24 * self.arrays, 8))
        self.arrays += 1
        array = devito.Function(name=f"f{self.arrays}", grid=self.grid, space_order=0, halo=halo)
        array.data[:] = values
        return array

    def rates(self, fields: list[devito.Function]) -> list[devito.Function]:
        o, x = self.axes
        w, y, z = fields
        w_x, y_x = (
            sum(c / DX * (f[o, x + k] - f[o, x - k]) for k, c in SLOPE.items()) for f in (w, y)
        )
        terms = zip(self.coefficients, [w_x, y_x, w[o, x], y[o, x], z[o, x]], strict=True)
        physical = [sum(c[o, x] * term for c, term in terms), w_x, w[o, x]]
        smoothing = [
            sum(
                c / DX * (f[o, x + k] + f[o, x - k] if k else f[o, x]) for k, c in SMOOTHING.items()
            )
            for f in fields
        ]
        return [a + b for a, b in zip(physical, smoothing, strict=True)]

    def seconds_per_update(self, steps: int) -> float:
        for field, values in zip(self.state, self.initial, strict=True):
            field.data[:] = values
        began = time.process_time()
        self.operator.apply(time_m=0, time_M=steps - 1)
        seconds = time.process_time() - began
        if not all(np.isfinite(field.data).all() for field in self.state):
            raise SystemExit("the baseline is no longer finite")
        return seconds / (steps * self.points)
