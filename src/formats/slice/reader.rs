//! Reads a slice file, whether rwz or another program wrote it.

use std::path::Path;

use hdf5::types::TypeDescriptor;
use hdf5::{File, H5Type};
use ndarray::Array1;
use num_complex::Complex64;

use super::{BACKGROUND, KIND, SIGN, group_name};
use crate::error::Result;
use crate::formats::hdf;
use crate::physics::perturbation::BackgroundFrame;
use crate::physics::{Mode, Parity};

pub struct SliceReader {
    file: File,
    /// Finite and strictly ascending.
    pub x: Vec<f64>,
    /// Sorted.
    pub modes: Vec<Mode>,
}

impl SliceReader {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = hdf::open(path)?;
        if file.attr("rwz_format").is_ok() {
            file = hdf::open_own(path, KIND)?;
        }
        let x = hdf::read_array::<f64, ndarray::Ix1>(&file, "x")?.to_vec();
        let is_sound = |i: usize| x[i].is_finite() && (i == 0 || x[i - 1] < x[i]);
        if let Some(index) = (0..x.len()).find(|&i| !is_sound(i)) {
            let problem =
                format!("x[{index}] is {}; x must be finite and rise throughout", x[index]);
            return Err(hdf::unfit(&file, problem));
        }
        let mut modes = hdf::read_modes(&file)?;
        modes.sort_unstable();
        let problem = if modes.is_empty() {
            "its list of modes is empty".into()
        } else if let Some(pair) = modes.windows(2).find(|pair| pair[0] == pair[1]) {
            format!("it lists the mode {} twice", pair[0])
        } else if modes.contains(&Mode { l: 0, m: 0, parity: Parity::Odd }) {
            "it lists l = 0 with odd parity, which does not exist".into()
        } else {
            return Ok(Self { file, x, modes });
        };
        Err(hdf::unfit(&file, problem))
    }

    /// A finite numerical attribute, if the file has it.
    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        if self.file.attr(name).is_err() {
            return Ok(None);
        }
        match hdf::read_attribute::<f64>(&self.file, name)? {
            value if value.is_finite() => Ok(Some(value)),
            value => Err(hdf::unfit(&self.file, format!("its attribute {name} is {value}"))),
        }
    }

    /// The sign of K_ij, if the file states it.
    pub fn curvature_sign(&self) -> Result<Option<f64>> {
        match self.number(SIGN)? {
            Some(sign) if sign.abs() != 1.0 => {
                Err(hdf::unfit(&self.file, format!("{SIGN} is {sign}; it must be 1 or -1")))
            }
            sign => Ok(sign),
        }
    }

    /// The input of the run that the slice comes from, if there is one.
    pub fn input(&self) -> Option<String> {
        hdf::read_text(&self.file, "input").ok()
    }

    pub fn has_background(&self) -> bool {
        self.file.link_exists("background")
    }

    /// The background at each x.
    pub fn frames(&self) -> Result<Vec<BackgroundFrame>> {
        let mass = hdf::read_attribute(&self.file, "mass")?;
        let columns = BACKGROUND.iter().map(|name| {
            self.finite(&format!("background/{name}"), |value: &f64| value.is_finite())
        });
        let columns: Vec<Vec<f64>> = columns.collect::<Result<_>>()?;
        let frame =
            |i: usize| BackgroundFrame::from_samples(std::array::from_fn(|k| columns[k][i]), mass);
        Ok((0..self.x.len()).map(frame).collect())
    }

    pub fn has(&self, mode: Mode, name: &str) -> bool {
        self.file.group(&group_name(mode)).is_ok_and(|group| group.link_exists(name))
    }

    /// A real or complex dataset of a mode.
    pub fn amplitude(&self, mode: Mode, name: &str) -> Result<Vec<Complex64>> {
        let name = format!("{}/{name}", group_name(mode));
        let kind =
            hdf::dataset(&self.file, &name, 1)?.dtype().and_then(|kind| kind.to_descriptor());
        if matches!(kind, Ok(TypeDescriptor::Compound(_))) {
            return self.finite(&name, |value: &Complex64| value.is_finite());
        }
        let real = self.finite(&name, |value: &f64| value.is_finite())?;
        Ok(real.into_iter().map(Complex64::from).collect())
    }

    fn finite<T: H5Type>(&self, name: &str, is_finite: impl Fn(&T) -> bool) -> Result<Vec<T>> {
        let dataset = hdf::shaped_dataset(&self.file, name, &[self.x.len()])?;
        check_members::<T>(&dataset)?;
        let values: Array1<T> = hdf::read_all(&dataset)?;
        if let Some(index) = values.iter().position(|value| !is_finite(value)) {
            let problem = format!("{name}[{index}], at x = {}, is not finite", self.x[index]);
            return Err(hdf::unfit(&self.file, problem));
        }
        Ok(values.into_raw_vec_and_offset().0)
    }
}

/// HDF5 converts compound types member by member, and skips those that it cannot match by name.
fn check_members<T: H5Type>(dataset: &hdf5::Dataset) -> Result<()> {
    let names = |kind| match kind {
        TypeDescriptor::Compound(kind) => kind.fields.into_iter().map(|field| field.name).collect(),
        _ => std::collections::BTreeSet::new(),
    };
    let found =
        dataset.dtype().and_then(|kind| kind.to_descriptor()).map(names).unwrap_or_default();
    if found != names(T::type_descriptor()) {
        let problem =
            format!("{} has the members {found:?}; a complex number has r and i", dataset.name());
        return Err(hdf::unfit(dataset, problem));
    }
    Ok(())
}
