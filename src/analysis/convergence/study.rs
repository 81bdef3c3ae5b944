//! The comparison of a study's levels.

use num_complex::{Complex, Complex64};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::estimate::{Estimate, Regime, SchemeAccuracy};
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::error::{Error, Result};
use crate::math::{DoubleDouble, Real, peak};
use crate::physics::Mode;
use crate::solver::series::{MASTER, low_words};

/// The waves may not have reached an observer. Its errors are therefore taken relative to its own
/// peak or to this share of the strongest observer's, whichever is larger.
const FAINT: f64 = 1e-8;

#[derive(Serialize)]
pub struct LevelGrid {
    pub cells: u64,
    pub dt: f64,
}

/// One mode's master function at one observer.
pub struct ModeConvergence {
    pub observer: String,
    pub mode: Mode,
    pub peak: f64,
    pub estimate: Estimate,
    /// The peak of all modes at this observer.
    scale: f64,
}

/// The series with the largest error, relative to the peak of all modes at its observer.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Verdict {
    pub order: Option<f64>,
    pub error: f64,
    pub regime: Regime,
    /// The largest difference between the two finest levels, on the same scale.
    pub difference: f64,
    /// What the sampling of the user's data adds. All levels share it, so `error` leaves it out.
    pub sampling_error: Option<f64>,
}

impl Verdict {
    pub fn total_error(self) -> f64 {
        self.error + self.sampling_error.unwrap_or(0.0)
    }
}

pub struct Study {
    pub records: Vec<RecordedRun<'static>>,
    pub levels: Vec<LevelGrid>,
    pub design: SchemeAccuracy,
    pub time: Vec<f64>,
    /// The series that are not zero, the largest error first.
    pub series: Vec<ModeConvergence>,
    /// The first one's differences between neighbouring levels.
    pub worst_differences: Vec<Vec<Complex64>>,
}

/// A quantity at zero spacing, by column.
pub struct Extrapolation {
    pub high: Vec<Vec<Complex64>>,
    /// The low words, if the levels store them.
    pub low: Option<Vec<Vec<Complex64>>>,
    /// The finest level minus the extrapolation.
    pub error: Vec<Vec<Complex64>>,
}

/// One column of a quantity: the finest level, and the differences between neighbouring levels.
struct RefinedColumn {
    finest: Vec<Complex<DoubleDouble>>,
    peak: f64,
    differences: Vec<Vec<Complex64>>,
}

impl Study {
    /// Compares two or more levels of one problem, the coarsest first, over the rows that all have.
    pub fn compare(records: Vec<RecordedRun<'static>>) -> Result<Self> {
        let level = |record: &RecordedRun| LevelGrid {
            cells: record.labels.input.grid.cells.unwrap_or(0),
            dt: record.labels.input.time.step.unwrap_or(f64::NAN),
        };
        let levels: Vec<LevelGrid> = records.iter().map(level).collect();
        let finest = &records[records.len() - 1];
        let rows = records.iter().map(|record| record.time.len()).min().unwrap_or(0);
        let time = finest.time[..rows].to_vec();
        let scheme = &finest.labels.input.scheme;
        let steps = time.last().map_or(0.0, |end| end / levels[levels.len() - 1].dt);
        let design = SchemeAccuracy {
            lowest: scheme.lowest_order().into(),
            space: scheme.order.into(),
            round_off: finest.epsilon() * steps.max(100.0).sqrt(),
        };
        let (series, worst_differences) = (Vec::new(), Vec::new());
        let mut study = Self { records, levels, design, time, series, worst_differences };
        study.estimate_errors()?;
        Ok(study)
    }

    pub fn finest(&self) -> &RecordedRun<'static> {
        &self.records[self.records.len() - 1]
    }

    fn estimate_errors(&mut self) -> Result<()> {
        let (mut all, finest) = (Vec::new(), self.finest());
        for observer in finest.observers.iter().chain(&finest.second_order) {
            let columns = self.columns(observer, MASTER)?;
            let scale = columns.iter().map(|column| column.peak).fold(0.0, f64::max);
            for (k, RefinedColumn { peak, differences, .. }) in columns.into_iter().enumerate() {
                let estimate = Estimate::new(&differences, peak, self.design);
                let (name, mode) = (observer.name.clone(), finest.modes_at(observer)[k]);
                let series = ModeConvergence { observer: name, mode, peak, estimate, scale };
                all.push((series, observer, k));
            }
        }
        all.retain(|(series, ..)| series.peak > 0.0);
        // The second order has a scale of its own.
        for order in all.chunk_by_mut(|a, b| a.1.is_second_order() == b.1.is_second_order()) {
            let faint = FAINT * order.iter().map(|(series, ..)| series.scale).fold(0.0, f64::max);
            order.iter_mut().for_each(|(series, ..)| series.scale = series.scale.max(faint));
        }
        let error = |series: &ModeConvergence| series.estimate.error / series.scale;
        all.sort_by(|a, b| error(&b.0).total_cmp(&error(&a.0)));
        let Some(&(_, observer, k)) = all.first() else {
            return Err(Error::input("every waveform is zero, so there is nothing to compare"));
        };
        let differences = self.columns(observer, MASTER)?.swap_remove(k).differences;
        (self.series, self.worst_differences) =
            (all.into_iter().map(|(series, ..)| series).collect(), differences);
        Ok(())
    }

    /// A quantity's columns, with the low words that a run in double-double stores.
    fn columns(&self, observer: &RecordedObserver, quantity: &str) -> Result<Vec<RefinedColumn>> {
        let (mut columns, low_words) = (Vec::<RefinedColumn>::new(), low_words(quantity));
        for record in &self.records {
            let high = record.series(observer, quantity)?;
            let low = record.has(observer, &low_words).then(|| record.series(observer, &low_words));
            let low = low.transpose()?;
            for (k, high) in high.iter().enumerate() {
                let wide = |row: usize| {
                    let low = low.as_ref().map_or(Complex64::ZERO, |low| low[k][row]);
                    let part = |hi, lo| DoubleDouble { hi, lo };
                    Complex::new(part(high[row].re, low.re), part(high[row].im, low.im))
                };
                let finest: Vec<_> = (0..self.time.len()).map(wide).collect();
                let peak = peak(&high[..self.time.len()]);
                let Some(column) = columns.get_mut(k) else {
                    columns.push(RefinedColumn { finest, peak, differences: Vec::new() });
                    continue;
                };
                let pairs = finest.iter().zip(&column.finest);
                let difference = pairs
                    .map(|(a, b)| Complex64::new((a.re - b.re).value(), (a.im - b.im).value()));
                column.differences.push(difference.collect());
                (column.finest, column.peak) = (finest, peak);
            }
        }
        Ok(columns)
    }

    pub fn verdict(&self) -> Verdict {
        let ModeConvergence { estimate, scale, .. } = &self.series[0];
        let last = |series: &ModeConvergence| {
            series.estimate.differences.last().map(|last| last / series.scale)
        };
        Verdict {
            order: estimate.order,
            error: estimate.error / scale,
            regime: estimate.regime,
            difference: self.series.iter().filter_map(last).fold(0.0, f64::max),
            sampling_error: self.finest().labels.sampling_error,
        }
    }

    /// The error of the finest level's energy flux, summed over the rows with these weights.
    pub fn energy_error(&self, observer: &RecordedObserver, weights: &[f64]) -> Result<f64> {
        let total = |record| Ok(RadiatedByMode::sum(record, observer, weights)?.totals()[0]);
        let totals = self.records.iter().map(total).collect::<Result<Vec<f64>>>()?;
        let differences: Vec<_> =
            totals.windows(2).map(|pair| vec![(pair[1] - pair[0]).into()]).collect();
        let finest = totals[totals.len() - 1];
        let estimate = Estimate::new(&differences, finest, self.design.for_doubles());
        // A single number can show a wrong order by chance. Its error is then the last difference.
        let last = estimate.differences[differences.len() - 1];
        Ok(if estimate.regime == Regime::NotConvergent { last } else { estimate.error })
    }

    pub fn json(&self) -> Value {
        let entry = |ModeConvergence { observer, mode, peak, estimate, .. }: &ModeConvergence| {
            let differences: Vec<f64> =
                estimate.differences.iter().map(|size| size / peak).collect();
            json!({
                "observer": observer, "l": mode.l, "m": mode.m, "parity": mode.parity,
                "order": estimate.order, "error": estimate.error / peak, "regime": estimate.regime,
                "peak": peak, "differences": differences,
            })
        };
        let verdict @ Verdict { order, error, regime, sampling_error, .. } = self.verdict();
        json!({
            "order": order, "error": verdict.total_error(), "grid_error": error,
            "sampling_error": sampling_error, "regime": regime, "design_order": self.design.lowest,
            "levels": self.levels, "series": self.series.iter().map(entry).collect::<Vec<_>>(),
        })
    }

    /// Richardson's extrapolation of one quantity to zero spacing.
    pub fn extrapolate(
        &self,
        observer: &RecordedObserver,
        quantity: &str,
    ) -> Result<Extrapolation> {
        let has_low_words = self.finest().has(observer, &low_words(quantity));
        let design = if has_low_words { self.design } else { self.design.for_doubles() };
        let (mut high, mut low, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for RefinedColumn { finest, peak, differences } in self.columns(observer, quantity)? {
            let correction = Estimate::new(&differences, peak, design).correction(&differences);
            let sums = || finest.iter().zip(&correction).map(|(z, c)| (z.re + c.re, z.im + c.im));
            high.push(sums().map(|(re, im)| Complex64::new(re.hi, im.hi)).collect());
            low.push(sums().map(|(re, im)| Complex64::new(re.lo, im.lo)).collect());
            errors.push(correction.iter().map(|correction| -correction).collect());
        }
        Ok(Extrapolation { high, low: has_low_words.then_some(low), error: errors })
    }
}
