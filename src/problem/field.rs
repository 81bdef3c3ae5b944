//! The field and the added potential of an input, and the defaults that follow from them.

use std::sync::Arc;

use super::Input;
use crate::equations::UserPotential;
use crate::error::Result;
use crate::feature::{Domain, Feature, GridWishes, Outline, OutputWishes};
use crate::physics::Mode;
use crate::solver::{Equation, length_scale};
use crate::spacetime::Resolution;

/// In 1/M: the usual grid and the usual rows serve potentials up to the squares of these.
const USUAL_WAVENUMBER: f64 = 3.0;
const USUAL_FREQUENCY: f64 = 1.0;
/// In M.
const USUAL_INTERVAL: f64 = 0.5;
/// In 1/M. A formula above its square has a pole, which no grid resolves.
const HIGHEST_WAVENUMBER: f64 = 1e4;

impl Input {
    pub fn equation(&self) -> Arc<dyn Equation> {
        self.field.equation(self.potential.is_some())
    }

    /// Why the run has no perturbed metric, and so no curvature and no horizon's geometry.
    pub fn lacks_metric(&self) -> Option<String> {
        let with_potential = self.potential.as_ref().map(|_| "an added potential");
        let cause = self.field.needs().map(|needs| needs.feature).or(with_potential)?;
        Some(format!("with {cause} the master functions describe no perturbed metric"))
    }
}

/// What an input adds to the potential of a massless field: a mass, and a term of the user's.
pub struct FurtherTerms {
    field_mass: f64,
    pub potential: Option<Arc<UserPotential>>,
}

impl FurtherTerms {
    pub fn open(input: &Input) -> Result<Self> {
        let potential =
            input.potential.as_ref().map(|keys| keys.open(input.mass, input.aim())).transpose()?;
        Ok(Self { field_mass: input.equation().field_mass(), potential: potential.map(Arc::new) })
    }

    pub fn features(&self) -> impl Iterator<Item = &dyn Feature> {
        let own =
            (self.field_mass > 0.0 || self.potential.is_some()).then_some(self as &dyn Feature);
        own.into_iter().chain(self.potential.as_deref().map(|it| it as &dyn Feature))
    }

    /// Whether the potential falls more slowly than 1/r², so that no wave reaches null infinity.
    pub fn have_long_range(&self, modes: &[Mode]) -> bool {
        let reaches = |potential: &Arc<UserPotential>| {
            modes.chunk_by(|a, b| a.l == b.l).any(|modes| potential.has_long_range(modes[0].l))
        };
        self.field_mass > 0.0 || self.potential.as_ref().is_some_and(reaches)
    }

    /// The square root of their largest value in the equation in r*, times M.
    fn wavenumber(&self, modes: &[Mode], mass: f64) -> f64 {
        let height = self.potential.as_ref().map_or(0.0, |potential| potential.height(modes));
        let scale = length_scale(mass);
        libm::hypot(self.field_mass * scale, (height.sqrt() * scale).min(HIGHEST_WAVENUMBER))
    }
}

impl Feature for FurtherTerms {
    fn excites(&self, _: Mode, _: &[Mode]) -> bool {
        false
    }

    fn grid_wishes(&self, outline: &Outline) -> Result<GridWishes> {
        let excess = self.wavenumber(outline.modes, outline.slicing.mass) / USUAL_WAVENUMBER;
        let resolution = Resolution::Twelfths((12.0 * excess.max(1.0)).ceil() as u64);
        Ok(GridWishes { resolution: Some(resolution), ..GridWishes::default() })
    }

    fn output_wishes(&self, Domain { background, modes, .. }: Domain) -> OutputWishes {
        let excess = self.wavenumber(modes, background.mass()) / USUAL_FREQUENCY;
        let usual = USUAL_INTERVAL * length_scale(background.mass());
        let interval = (excess > 1.0).then(|| usual / libm::exp2(libm::log2(excess).ceil()));
        OutputWishes { interval, ..OutputWishes::default() }
    }
}
