//! The errors of a point mass's single modes at the horizon, where high l are far fainter than low ones.

use super::{EnergyBudget, ErrorCause, ErrorPart, GridQuality, multipoles};
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::solver::ObserverInput;

impl<'a> EnergyBudget<'a> {
    /// Adds them, and takes the fluxes at high l from below the orbit where the run has that.
    pub(super) fn with_horizon_modes(
        mut self,
        run: &AnalysedRun<'a>,
        quality: &GridQuality,
        observed: &RadiatedByMode<'a>,
        both_ends: f64,
    ) -> Result<Self> {
        if self.observer.place != ObserverInput::Horizon || run.orbit.is_none() {
            return Ok(self);
        }
        let absorption = run.absorption(self.observer)?;
        let first = absorption.map_or(run.modes.len(), |it| it.first);
        let of_grid = |places| quality.energy_error(run, &observed.of_modes(places), both_ends);
        let common = self.relative_error_of_modes();
        let of_observed = |k: usize| {
            let energy = observed.energy[k];
            let error = of_grid(k..k + 1).size()? + quality.undamped_error(run, energy);
            Some(common?.max(error / energy.max(f64::MIN_POSITIVE)))
        };
        self.mode_errors = (0..first).map(of_observed).collect();
        let Some(absorption) = absorption else { return Ok(self) };

        let mut radiated = observed.of_modes(0..run.modes.len());
        absorption.replace(&mut radiated, 1.0);
        (self.energy, self.is_transferred) = (radiated.totals()[0], first == 0);
        let errors = || absorption.errors.iter();
        for (cause, part) in &mut self.parts {
            let observed = if first == 0 { ErrorPart::NONE } else { *part };
            let (observed, more) = match cause {
                ErrorCause::Grid if first == 0 => {
                    (quality.with_edges(self.observer, 0.0, 0.0), Some(0))
                }
                ErrorCause::Grid => (of_grid(0..first), Some(0)),
                ErrorCause::Junk => (observed, Some(1)),
                ErrorCause::CutInL => (multipoles::beyond_the_cut(run, &radiated), None),
                _ => (observed, None),
            };
            let more: f64 = more.map_or(0.0, |k| errors().map(|error| error[k]).sum());
            *part = observed.size().map_or(observed, |size| ErrorPart::Estimated(size + more));
        }
        let is_known = self.grid_error().is_some();
        let shares = errors().zip(&absorption.fluxes).map(|([grid, junk], [power, _])| {
            is_known.then(|| (grid + junk) / power.max(f64::MIN_POSITIVE))
        });
        self.mode_errors.extend(shares);
        Ok(self)
    }
}
