"""kuibit reads the Multipole export and finds rwz's strain and energy."""

import unittest

import numpy as np
from example_run import MASS, RADIUS, ExportTest
from kuibit.simdir import SimDir

# kuibit integrates Psi4 faithfully only over periods below this one.
LONGEST_PERIOD = 299.0


def detector(run, folder, radius):
    waves = SimDir(str(run.export / folder)).gws
    assert waves.radii == [radius]
    return waves[radius]


class MultipoleExport(ExportTest):
    export_format = "multipole"

    def test_kuibit_finds_the_signed_strain(self):
        waves = detector(self.pulse, "infinity", 1.0)
        for (ell, m), ours in self.pulse.harmonics("infinity", "strain").items():
            h = waves.get_strain_lm(ell, m, LONGEST_PERIOD, trim_ends=False)
            self.assert_close(h.t, self.pulse.read("infinity", "retarded_time"), 1e-12)
            self.assert_close(h.y, ours, 1e-3)

    def test_kuibit_finds_the_energy(self):
        for run in (self.pulse, self.turning):
            energy = detector(run, "infinity", 1.0).get_total_energy(LONGEST_PERIOD).y[-1]
            self.assert_close(energy, run.report["energy"]["infinity"], 1e-5)

    def test_a_finite_radius_has_psi4_itself_against_schwarzschild_time(self):
        psi4 = detector(self.pulse, "finite-radii", RADIUS)[2, -1]
        self.assert_close(-RADIUS * psi4.y, self.pulse.harmonics("r40", "psi4")[2, -1], 1e-15)
        tortoise = RADIUS + 2 * MASS * np.log(RADIUS / (2 * MASS) - 1)
        self.assert_close(psi4.t - tortoise, self.pulse.read("r40", "retarded_time"), 1e-14)


if __name__ == "__main__":
    unittest.main()
