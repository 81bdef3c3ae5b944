//! The kinds of initial data. Each keeps its keys, its wishes and its code together.

mod close_limit;
pub mod from_file;
mod gaussian;
mod quasinormal;
mod zero;

pub use close_limit::StrayWave;
pub use zero::ZeroInput;

use crate::error::Result;
use crate::feature::{Domain, Feature, kinds};
use crate::physics::Mode;
use crate::solver::InitialData;
use crate::warning::Warnings;

kinds! {
    /// The master functions on the slice t = 0.
    InitialDataInput opens dyn InitialDataKind {
        Zero(ZeroInput),
        Gaussian(gaussian::GaussianInput),
        Quasinormal(quasinormal::QuasinormalInput),
        Table(from_file::TableDataInput),
        Adm(from_file::AdmDataInput),
        Misner(close_limit::MisnerInput),
        BrillLindquist(close_limit::BrillLindquistInput),
        BowenYork(close_limit::BowenYorkInput),
        KerrSchildPair(close_limit::KerrSchildPairInput),
        PainleveGullstrandPair(close_limit::PainleveGullstrandPairInput),
    }
}

/// The kernel rounds values below 1e-136 away, and 31 digits must fit above that.
const SMALLEST_AMPLITUDE: f64 = 1e-100;

/// Data are warned of where the layer's stretch, times their fraction of their peak, exceeds this.
const BENT: f64 = 1e-3;

pub type InitialDataOrZero = Option<Box<dyn InitialData>>;

pub trait InitialDataKind: Feature {
    /// Checks it against the domain, and returns its keys if that fills in defaults. It reads no file.
    fn resolve(&self, _: Domain, _: &mut Warnings) -> Result<Option<InitialDataInput>> {
        Ok(None)
    }

    /// A restart does not ask for the data.
    fn build(&self, domain: Domain, warnings: &mut Warnings) -> Result<InitialDataOrZero>;

    /// Collective. The same for a rank that evolves the modes `own`, and may leave the others zero.
    fn build_some(
        &self,
        domain: Domain,
        _own: &[Mode],
        warnings: &mut Warnings,
    ) -> Result<InitialDataOrZero> {
        self.build(domain, warnings)
    }

    /// The junk at an areal radius, if the data reach into the layer and are only approximate there.
    fn stray_wave(&self, _: Domain, _radius: f64) -> StrayWave {
        StrayWave::NONE
    }
}

impl InitialDataInput {
    /// Whether the data are a series in l that diverges near the two holes.
    pub fn is_conformal_pair(&self) -> bool {
        matches!(self, Self::Misner(_) | Self::BrillLindquist(_) | Self::BowenYork(_))
    }

    /// Whether the data come from a file that is gone, so that no default can follow them.
    pub fn has_lost_its_file(&self) -> bool {
        match self {
            Self::Table(from_file::TableDataInput { file, .. })
            | Self::Adm(from_file::AdmDataInput { file, .. }) => !file.exists(),
            _ => false,
        }
    }

    /// Whether the data are those of two holes, which choose their own modes.
    pub fn is_pair(&self) -> bool {
        self.is_conformal_pair() || self.is_steep_pair()
    }

    /// Whether they are such data on a slice that enters the horizon, where they are steep.
    pub fn is_steep_pair(&self) -> bool {
        matches!(self, Self::KerrSchildPair(_) | Self::PainleveGullstrandPair(_))
    }

    /// Whether the data come from a metric, which has a second order of its own.
    pub fn is_metric(&self) -> bool {
        self.is_pair() || matches!(self, Self::Adm(_))
    }

    /// The overtone of data that are single tones.
    pub fn single_overtone(&self) -> Option<usize> {
        if let Self::Quasinormal(tone) = self { Some(tone.overtone as usize) } else { None }
    }

    /// The center of a resolved pulse that has ∂t Z = 0.
    pub fn center_at_rest(&self) -> Option<f64> {
        let Self::Gaussian(pulse) = self else { return None };
        pulse.center.filter(|_| pulse.direction == gaussian::PulseDirection::Static)
    }

    /// For an input that names none: a pulse, unless something else makes waves.
    pub fn usual(has_other_waves: bool) -> Self {
        if has_other_waves {
            ZeroInput {}.into()
        } else {
            gaussian::GaussianInput::default().into()
        }
    }
}
