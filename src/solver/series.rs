//! The names and the shapes of a run's time series. A name is also the path in `waveforms.h5`.

use std::ops::Range;

use crate::physics::particle::METRIC_AMPLITUDES;

pub const TIME: &str = "time";

// The observers that a source may add: one that moves with a bound particle, and one below its orbit.
pub const PARTICLE: &str = "particle";
pub const BELOW_ORBIT: &str = "below_orbit";
pub const OWN_OBSERVERS: [&str; 2] = [PARTICLE, BELOW_ORBIT];

// What an observer records, under `observer_path`.
pub const RETARDED_TIME: &str = "retarded_time";
/// The retarded time of the simulation that wrote a worldtube.
pub const WORLDTUBE_TIME: &str = "worldtube_retarded_time";
pub const ADVANCED_TIME: &str = "advanced_time";
pub const MASTER: &str = "master";
pub const MASTER_DOT: &str = "master_dot";
pub const STRAIN: &str = "strain";
pub const PSI4: &str = "psi4";
pub const PSI0: &str = "psi0";
pub const PHI: &str = "phi";
pub const PHI_RSTAR: &str = "phi_rstar";
pub const PHI0: &str = "phi0";
pub const PHI1: &str = "phi1";
pub const PHI2: &str = "phi2";

/// The complex series with a column for each mode.
pub const BY_MODE: [&str; 2] = [MASTER, MASTER_DOT];
/// The complex series with a column for each harmonic.
pub const BY_HARMONIC: [&str; 13] = {
    let [a, b, c, d, e] = METRIC_AMPLITUDES;
    [STRAIN, PSI4, PSI0, PHI, PHI_RSTAR, PHI0, PHI1, PHI2, a, b, c, d, e]
};

/// The name that stands for an observer's in the second order's series, and is also their folder.
pub const SECOND_ORDER: &str = "second_order/infinity";
/// In the order of a row.
pub const SECOND_ORDER_SERIES: [&str; 4] = [MASTER, MASTER_DOT, STRAIN, PSI4];

// What the monitors record besides their own `TIME`, under `monitor_path`.
pub const CONSTRAINT: &str = "constraint";
pub const ENERGY_ON_SLICE: &str = "energy_on_slice";
pub const ENERGY_THROUGH_INNER: &str = "energy_through_inner";
pub const ENERGY_THROUGH_OUTER: &str = "energy_through_outer";
pub const ENERGY_BALANCE: &str = "energy_balance";
pub const GAUGE_SIZE: &str = "gauge_size";
pub const GAUGE_ROUGHNESS: &str = "gauge_roughness";
pub const GAUGE_GROWTH_RATE: &str = "gauge_growth_rate";

/// In the order of a row.
pub const MONITORS: [&str; 9] = [
    TIME,
    CONSTRAINT,
    ENERGY_ON_SLICE,
    ENERGY_THROUGH_INNER,
    ENERGY_THROUGH_OUTER,
    ENERGY_BALANCE,
    GAUGE_SIZE,
    GAUGE_ROUGHNESS,
    GAUGE_GROWTH_RATE,
];

pub fn observer_path(observer: &str, quantity: &str) -> String {
    let folder = if observer == SECOND_ORDER { "" } else { "observers/" };
    format!("{folder}{observer}/{quantity}")
}

pub fn monitor_path(quantity: &str) -> String {
    format!("monitors/{quantity}")
}

/// The series that holds the low words of a series in double-double.
pub fn low_words(quantity: &str) -> String {
    format!("{quantity}_low")
}

/// One dataset of `waveforms.h5`. A table is a list of series, and its row holds the numbers of
/// each series in turn, with real and imaginary parts next to each other.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SeriesSpec {
    /// Such as `observers/infinity/master`.
    pub path: String,
    pub complex: bool,
    /// The shape is T × columns, or T without them.
    pub columns: Option<usize>,
}

impl SeriesSpec {
    /// The `f64`s that it takes in a row.
    pub fn width(&self) -> usize {
        self.columns.unwrap_or(1) * if self.complex { 2 } else { 1 }
    }
}

/// The `f64`s in a row of a table.
pub fn row_width(table: &[SeriesSpec]) -> usize {
    table.iter().map(SeriesSpec::width).sum()
}

/// Each series with its place in a row.
pub fn placed(table: &[SeriesSpec]) -> impl Iterator<Item = (&SeriesSpec, Range<usize>)> {
    table.iter().scan(0, |end, series| {
        *end += series.width();
        Some((series, *end - series.width()..*end))
    })
}
