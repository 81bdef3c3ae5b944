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
    """So many modes of so many points. Either the points or the modes lie side by side in memory."""

    def __init__(self, points: int, modes: int = 1, *, modes_adjacent: bool = False) -> None:
        self.updates = points * modes
        # Devito vectorises a loop only if there is another around it, so one mode has an axis too.
        self.mode, self.x = (
            devito.SpaceDimension(name, devito.Constant(name=f"h_{name}")) for name in "ox"
        )
        self.sizes = {self.mode: modes, self.x: points}
        self.axes = (self.x, self.mode) if modes_adjacent else (self.mode, self.x)
        shape = tuple(self.sizes[axis] for axis in self.axes)
        self.grid = devito.Grid(shape, dimensions=self.axes, dtype=np.float64)
        self.arrays = 0

        # The Regge-Wheeler equation for l = 2 on Kerr-Schild slices, for (∂t Z, Z', Z).
        r = 1.8 + DX * np.arange(points)
        numerators: list[np.ndarray] = [4 + 0 * r, r - 2, -2 / r, 2 / r]
        # The modes share every coefficient but the potential.
        self.coefficients = [self.array(part / (r + 2), (self.x,)) for part in numerators]
        r = r[:, None] if modes_adjacent else r
        self.coefficients.append(self.array((6 / r**2 - 6 / r) / (r + 2), self.axes))
        self.initial = [np.sin(r + phase) for phase in range(3)]
        self.state, first, second = (
            [self.array(0 * r, self.axes) for _ in range(3)] for _ in range(3)
        )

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

    def array(self, values: np.ndarray, axes: tuple[devito.Dimension, ...]) -> devito.Function:
        """Each array starts at another offset. Aligned alike, they run at half the speed."""
        # Short rows would be mostly padding, and their lengths stagger them anyway.
        offset = 24 * self.arrays if self.sizes[self.mode] == 1 else 0
        self.arrays += 1
        array = devito.Function(
            name=f"f{self.arrays}",
            grid=self.grid,
            dimensions=axes,
            shape=tuple(self.sizes[axis] for axis in axes),
            space_order=0,
            halo=tuple((8 + offset, 8) if axis is self.x else (0, 0) for axis in axes),
        )
        array.data[:] = values
        return array

    def at(self, array: devito.Function, shift: int = 0) -> devito.Function:
        return array[tuple(axis + shift if axis is self.x else axis for axis in array.dimensions)]

    def rates(self, fields: list[devito.Function]) -> list[devito.Function]:
        at = self.at
        w, y, z = fields
        w_x, y_x = (sum(c / DX * (at(f, k) - at(f, -k)) for k, c in SLOPE.items()) for f in (w, y))
        terms = zip(self.coefficients, [w_x, y_x, at(w), at(y), at(z)], strict=True)
        physical = [sum(at(c) * term for c, term in terms), w_x, at(w)]
        smoothing = [
            sum(c / DX * (at(f, k) + at(f, -k) if k else at(f)) for k, c in SMOOTHING.items())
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
        return seconds / (steps * self.updates)
