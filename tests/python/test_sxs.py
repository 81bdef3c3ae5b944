"""sxs and scri read the SXS export and find rwz's strain, Psi4, energy and momenta."""

import unittest

import numpy as np
import scri
import sxs
from example_run import INSPIRAL, MASS, SPHERES, ExportTest, Run

STRAIN = "rhOverM_Asymptotic_GeometricUnits.h5"


def load(path, **options):
    assert path.exists(), "sxs would look for it online"
    return sxs.load(str(path), download=False, **options)


def load_with_scri(run):
    return scri.SpEC.read_from_h5(str(run.export / STRAIN / "Extrapolated_N2.dir"))


class SxsExport(ExportTest):
    export_format = "sxs"

    def test_sxs_finds_the_signed_strain_in_units_of_the_mass(self):
        finite = self.pulse.export / "rhOverM_FiniteRadii_GeometricUnits.h5"
        for observer, h in (
            ("infinity", load(self.pulse.export / STRAIN, extrapolation_order=2)),
            ("r40", load(finite, h5_group="R0040.dir")),
        ):
            self.assert_close(MASS * h.t, self.pulse.read(observer, "retarded_time"), 1e-15)
            for (ell, m), ours in self.pulse.harmonics(observer, "strain").items():
                self.assert_close(MASS * h.ndarray[:, h.index(ell, m)], ours, 1e-15)
            self.assertFalse(h.ndarray[:, h.index(3, -3)].any())

    def test_sxs_finds_psi4_to_be_minus_the_strains_second_derivative(self):
        h = load(self.pulse.export / STRAIN, extrapolation_order=2)
        psi4 = load(
            self.pulse.export / "rMPsi4_Asymptotic_GeometricUnits.h5", extrapolation_order=2
        )
        self.assert_close(-np.asarray(h.ddot), psi4.ndarray, 5e-3)

    def test_scri_finds_the_strain_energy_and_momentum(self):
        h = load_with_scri(self.pulse)
        for (ell, m), ours in self.pulse.harmonics("infinity", "strain").items():
            self.assert_close(MASS * h.data[:, h.index(ell, m)], ours, 1e-15)
        report = self.pulse.report
        energy = MASS * np.trapezoid(h.energy_flux(), h.t)
        self.assert_close(energy, report["energy"]["infinity"], 1e-5)
        momentum = MASS * np.trapezoid(h.momentum_flux(), h.t, axis=0)
        self.assert_close(momentum, report["linear_momentum"]["infinity"], 1e-5)

    def test_scri_finds_the_angular_momentum_with_its_sign(self):
        h = load_with_scri(self.turning)
        spin = MASS**2 * np.trapezoid(h.angular_momentum_flux()[:, 2], h.t)
        self.assertGreater(spin, 0)
        self.assert_close(spin, self.turning.report["angular_momentum"]["infinity"], 1e-5)

    def test_sxs_finds_the_merger_of_an_inspiral(self):
        run = Run(self.scratch, "inspiral", INSPIRAL, "sxs")
        h = load(run.export / STRAIN, extrapolation_order=2)
        (peak,) = (peak for peak in run.report["orbit"]["peaks"] if peak["m"] == 2)
        self.assertLess(abs(h.max_norm_time() - peak["retarded_time"] / MASS), 5)
        merger = h.interpolate(np.array([peak["retarded_time"] / MASS]))
        self.assert_close(abs(merger.ndarray[0, h.index(2, 2)]), 0.02 * peak["amplitude"], 1e-5)

    def test_scri_extrapolates_the_finite_radii_to_null_infinity(self):
        run = Run(self.scratch, "spheres", SPHERES, "sxs")
        (h,) = scri.extrapolation.extrapolate(
            InputDirectory=str(run.export),
            OutputDirectory="",
            DataFile="rhOverM_FiniteRadii_GeometricUnits.h5",
            ChMass=1.0,
            ExtrapolationOrders=[3],
            DifferenceFiles="",
            PlotFormat="",
            EarliestTime=-10.0,
            LatestTime=80.0,
        )
        self.assert_close(h.data, load_with_scri(run).interpolate(h.t).data, 1e-3)


if __name__ == "__main__":
    unittest.main()
