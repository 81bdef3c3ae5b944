//! The second order of a run, or the sum of both orders, as a run with one observer.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::record::{RecordedRun, RunLabels, SeriesStore};
use crate::error::{Error, Result};
use crate::solver::series::{BY_MODE, PSI4, RETARDED_TIME, STRAIN, TIME, observer_path};

const OBSERVER: &str = "infinity";

#[derive(Clone, Copy, PartialEq)]
pub enum ExportedOrder {
    First,
    Second,
    Sum,
}

#[derive(Default)]
struct HeldSeries {
    real: BTreeMap<String, Vec<f64>>,
    complex: BTreeMap<String, Array2<Complex64>>,
}

impl ExportedOrder {
    pub fn of(self, record: RecordedRun<'static>) -> Result<RecordedRun<'static>> {
        let (second, note) = match (self, &record.second_order) {
            (Self::First, _) => return Ok(record),
            (_, None) => {
                return Err(Error::input(
                    "the run has no second order; set second_order in its input",
                ));
            }
            (Self::Second, Some(second)) => (second, "the second order alone"),
            (Self::Sum, Some(second)) => (second, "the sum of the first and the second order"),
        };
        let first = record.observers.iter().filter(|it| self == Self::Sum && it.name == OBSERVER);
        let parts: Vec<_> = first.chain([second]).collect();
        let harmonics: BTreeSet<_> =
            parts.iter().flat_map(|part| record.harmonics_at(part)).collect();
        let harmonics = Vec::from_iter(harmonics);

        let (mut held, path) = (HeldSeries::default(), |name| observer_path(OBSERVER, name));
        held.real.extend([
            (TIME.into(), record.time.clone()),
            (path(RETARDED_TIME), second.clock.clone()),
        ]);
        for quantity in [STRAIN, PSI4] {
            let mut sum = Array2::zeros((record.time.len(), harmonics.len()));
            for part in &parts {
                let table = record.table(part, quantity)?;
                for (harmonic, values) in record.harmonics_at(part).iter().zip(table.columns()) {
                    let mut column = sum.column_mut(harmonics.partition_point(|it| it < harmonic));
                    column += &values;
                }
            }
            held.complex.insert(path(quantity), sum);
        }
        // The sum of the master functions would lack the memory.
        for quantity in BY_MODE.into_iter().filter(|_| self == Self::Second) {
            held.complex.insert(path(quantity), record.table(second, quantity)?);
        }
        let labels = RunLabels {
            input_text: format!("# This file holds {note}.\n{}", record.labels.input_text),
            modes: record.labels.children,
            children: Vec::new(),
            harmonics,
            observers: vec![OBSERVER.into()],
            ..record.labels
        };
        RecordedRun::new(held, labels)
    }
}

impl SeriesStore for HeldSeries {
    fn has(&self, path: &str) -> bool {
        self.real.contains_key(path) || self.complex.contains_key(path)
    }

    fn real(&self, path: &str) -> Result<Vec<f64>> {
        self.real.get(path).cloned().ok_or_else(|| Error::input(format!("there is no {path}")))
    }

    fn complex(&self, path: &str) -> Result<Array2<Complex64>> {
        self.complex.get(path).cloned().ok_or_else(|| Error::input(format!("there is no {path}")))
    }
}
