//! `extrapolated.h5`, which is laid out as `waveforms.h5` is.

use std::path::Path;

use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::convergence::Study;
use crate::error::Result;
use crate::formats::disk::Durability;
use crate::formats::hdf;
use crate::solver::series::{BY_HARMONIC, BY_MODE, TIME, WORLDTUBE_TIME, low_words};

/// Writes Richardson's extrapolation of every series of the finest level.
pub fn write(path: &Path, study: &Study) -> Result<()> {
    let finest = study.finest();
    hdf::write_file(path, Durability::Cached, |file| {
        let real = |path: &str, values: &[f64]| {
            file.new_dataset_builder().with_data(values).create(path).map(drop)
        };
        let complex = |path: &str, columns: &[Vec<Complex64>]| {
            let shape = (study.time.len(), columns.len());
            let table = Array2::from_shape_fn(shape, |(row, column)| columns[column][row]);
            file.new_dataset_builder().with_data(&table).create(path).map(drop)
        };
        hdf::write_standard_attributes(file, "extrapolated", &finest.labels.input_text)?;
        hdf::write_modes(file, &finest.labels.modes)?;
        hdf::write_harmonics(file, &finest.labels.harmonics)?;
        real(TIME, &study.time)?;
        if let Some(observer) = &finest.second_order {
            let group = file.create_group("second_order")?;
            hdf::write_modes(&group, finest.modes_at(observer))?;
            hdf::write_harmonics(&group, &finest.harmonics_at(observer))?;
        }
        for observer in finest.observers.iter().chain(&finest.second_order) {
            real(&observer.path(observer.clock_name), &observer.clock[..study.time.len()])?;
            if let Some(times) = finest.worldtube_time(observer).map_err(|e| e.to_string())? {
                real(&observer.path(WORLDTUBE_TIME), &times[..study.time.len()])?;
            }
            let quantities = BY_MODE.into_iter().chain(BY_HARMONIC);
            for quantity in quantities.filter(|quantity| finest.has(observer, quantity)) {
                let limit = study.extrapolate(observer, quantity).map_err(|e| e.to_string())?;
                let path = observer.path(quantity);
                if let Some(low) = &limit.low {
                    complex(&low_words(&path), low)?;
                }
                complex(&format!("{path}_error"), &limit.error)?;
                complex(&path, &limit.high)?;
            }
        }
        Ok(())
    })
}
