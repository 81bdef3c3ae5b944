//! Initial data from files: master functions (`kind: table`) and ADM amplitudes (`kind: adm`).

mod file;
mod findings;
mod footprint;
mod inversion;
mod keys;
mod nodes;
mod profiles;
mod reading;
mod slice;

use std::sync::OnceLock;

pub use file::{
    EVEN_AMPLITUDES, MASTER_COLUMNS, MASTER_DATASETS, ODD_AMPLITUDES, SliceFile, has_harmonic,
};
pub use inversion::{Inversion, charge, describe, invert};
pub use keys::*;
pub use nodes::{Nodes, Stencil};
pub use slice::FileSlice;

use super::{InitialDataKind, InitialDataOrZero};
use crate::error::{Error, Result};
use crate::feature::{
    Domain, Feature, Footprint, Given, KindKeys, ModeChoice, ModesInput, Need, Needs, Outline, Wish,
};
use crate::formats::hdf::is_hdf5;
use crate::parallel::World;
use crate::physics::Mode;
use crate::solver::Grid;
use crate::warning::Warnings;
use footprint::FileMasters;

const KEY: &str = "initial_data.file";
/// Data below this fraction of their peak count as zero.
const NEGLIGIBLE: f64 = 1e-8;

impl KindKeys<dyn InitialDataKind> for TableDataInput {
    const NEEDS: Needs = Needs { feature: "initial data from a file", list: &[Need::Double] };

    fn open(&self, given: Given, warnings: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        FileKeys::Masters(self.clone()).open(given, warnings).map_err(blame)
    }
}

impl KindKeys<dyn InitialDataKind> for AdmDataInput {
    const NEEDS: Needs =
        Needs { feature: "ADM initial data from a file", list: &[Need::Double, Need::Metric] };

    fn open(&self, given: Given, warnings: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        FileKeys::Amplitudes(self.clone()).open(given, warnings).map_err(blame)
    }
}

enum FileKeys {
    Masters(TableDataInput),
    Amplitudes(AdmDataInput),
}

struct FileData {
    keys: FileKeys,
    is_text: bool,
    /// The modes that the file holds, if a `modes` key is unset and the file tells.
    held: Option<ModeChoice>,
    footprint: OnceLock<Option<Footprint>>,
    /// The least l that the field has.
    lowest_l: u32,
    has_source: bool,
    evolves_gauge: bool,
    has_gauge_data: bool,
    /// The ranks that divide the file's modes among them.
    world: World,
}

impl FileKeys {
    fn file(&self, warnings: &mut Warnings) -> Result<SliceFile> {
        match self {
            Self::Masters(keys) => SliceFile::of_masters(&keys.file, warnings),
            Self::Amplitudes(keys) => SliceFile::of_amplitudes(&keys.file, warnings),
        }
    }

    fn taper(&self) -> Option<f64> {
        let (Self::Masters(TableDataInput { taper, .. })
        | Self::Amplitudes(AdmDataInput { taper, .. })) = self;
        *taper
    }

    /// The file is opened only to fill in defaults, so a restart does not need it.
    fn open(self, given: Given, warnings: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        let Given { default_mode, has_source, evolves_gauge, has_gauge_data, .. } = given;
        let (Self::Masters(TableDataInput { file, .. })
        | Self::Amplitudes(AdmDataInput { file, .. })) = &self;
        let is_text = !is_hdf5(file);
        let file = match (&self, given.modes) {
            (_, ModesInput { l: Some(_), m: Some(_), parity: Some(_) }) => None,
            (Self::Masters(_), _) if is_text => None,
            _ => Some(self.file(warnings)?),
        };
        let mut held = file.map(|file| file.modes(default_mode.l, default_mode.m)).transpose()?;
        if let Some(modes) = &mut held {
            modes.retain(|mode| mode.l >= default_mode.l);
            if modes.is_empty() {
                let message =
                    "it has only l = 0 and 1, which do not radiate; `rwz extract` finds δM and J";
                return Err(Error::key(KEY, message));
            }
        }
        let held = held.as_deref().map(ModeChoice::covering);
        let (keys, footprint) = (self, OnceLock::new());
        Ok(Box::new(FileData {
            keys,
            is_text,
            held,
            footprint,
            lowest_l: default_mode.l,
            has_source,
            evolves_gauge,
            has_gauge_data,
            world: given.world.clone(),
        }))
    }
}

impl Feature for FileData {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        self.held.clone().map(if self.is_text { Wish::Exactly } else { Wish::AtLeast })
    }

    /// A file that cannot be read has none. It is refused when the data are built.
    fn footprint(&self, outline: &Outline, _: Option<&Grid>) -> Option<Footprint> {
        *self.footprint.get_or_init(|| {
            let file = self.world.all_ok(self.keys.file(&mut Warnings::silent())).ok()?;
            let background = outline.slicing.between([file.x()[0], *file.x().last()?]);
            let masters = FileMasters::read(self, &file, &background, outline.modes).ok()?;
            masters.footprint(&file, &background, self.keys.taper().is_some())
        })
    }

    /// A text table has no labels. Among several chosen modes it claims none, and so goes into the
    /// one that the source drives.
    fn excites(&self, mode: Mode, chosen: &[Mode]) -> bool {
        match self.keys {
            _ if !self.is_text => true,
            FileKeys::Masters(_) => chosen.len() == 1,
            FileKeys::Amplitudes(_) => {
                chosen.iter().all(|other| (other.l, other.m) == (mode.l, mode.m))
            }
        }
    }
}

impl InitialDataKind for FileData {
    fn build(&self, domain: Domain, warnings: &mut Warnings) -> Result<InitialDataOrZero> {
        self.build_some(domain, domain.modes, warnings)
    }

    fn build_some(
        &self,
        domain: Domain,
        own: &[Mode],
        warnings: &mut Warnings,
    ) -> Result<InitialDataOrZero> {
        Ok(Some(Box::new(reading::profiles(self, domain, own, warnings).map_err(blame)?)))
    }
}

/// An error that names no key is put down to the file.
fn blame(error: Error) -> Error {
    if error.offending_key().is_some() { error } else { Error::key(KEY, error) }
}
