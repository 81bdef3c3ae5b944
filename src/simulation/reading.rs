//! What a program reads from a simulation. Names and shapes are those of a run's files.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};
use num_complex::Complex64;

use super::Simulation;
use crate::analysis::record::{RecordedRun, RunLabels};
use crate::error::{Context, Error, Result};
use crate::physics::Mode;
use crate::report;
use crate::solver::Datum;
use crate::solver::series::{RETARDED_TIME, TIME, monitor_path, observer_path};

/// The master functions at one time. Each has a row for each mode and a column for each point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slice {
    /// The coordinate time t.
    pub time: f64,
    /// The points' coordinate.
    pub x: Array1<f64>,
    /// The points' areal radius, which is infinite at null infinity.
    pub radius: Array1<f64>,
    /// Z.
    pub master: Array2<Complex64>,
    /// ∂x Z.
    pub master_x: Array2<Complex64>,
    /// ∂t Z.
    pub master_t: Array2<Complex64>,
}

impl Simulation {
    /// The evolved modes, sorted by l, m and parity.
    pub fn modes(&self) -> &[Mode] {
        &self.problem.system.modes
    }

    /// Each (l, m) that has a mode, and its (l, −m), in order.
    pub fn harmonics(&self) -> Vec<(u32, i32)> {
        self.problem.system.harmonics()
    }

    /// The modes of the second order, likewise sorted. There are none without the key `second_order`.
    pub fn second_order_modes(&self) -> &[Mode] {
        self.problem.system.children.as_ref().map_or(&[], |children| &children.modes)
    }

    /// Their harmonics.
    pub fn second_order_harmonics(&self) -> Vec<(u32, i32)> {
        Mode::harmonics(self.second_order_modes())
    }

    /// The observers' names: `horizon`, `infinity`, or such as `r20`.
    pub fn observers(&self) -> Vec<&str> {
        self.problem.system.observers.iter().map(|observer| &*observer.name).collect()
    }

    /// The coordinate time of each row so far.
    pub fn times(&self) -> ArrayView1<'_, f64> {
        self.rows.real_view(TIME).expect("every run records its time")
    }

    /// An observer's own time at each row: advanced time on and inside the horizon, and retarded
    /// time outside.
    ///
    /// # Errors
    /// If there is no such observer.
    pub fn null_times(&self, observer: &str) -> Result<ArrayView1<'_, f64>> {
        let found = self.problem.system.observers.iter().find(|known| known.name == observer);
        self.rows
            .real_view(&observer_path(observer, found.map_or(RETARDED_TIME, |it| it.clock_name())))
    }

    /// At each row of an observer, the retarded time of the 3D simulation that wrote the worldtube.
    /// Unlike [`null_times`](Self::null_times), it does not depend on the slicing or on
    /// `worldtube.start`.
    ///
    /// # Errors
    /// If there is no such observer, or no worldtube whose clock is Killing time.
    pub fn worldtube_retarded_times(&self, observer: &str) -> Result<Array1<f64>> {
        let problem = "there is no worldtube whose clock is that of distant observers";
        let offset = self.problem.system.worldtube_offset.ok_or_else(|| Error::input(problem))?;
        Ok(&self.rows.real_view(&observer_path(observer, RETARDED_TIME))? + offset)
    }

    /// What an observer has recorded, with a row for each time.
    ///
    /// `master` and `master_dot` have a column for each of the [`modes`](Self::modes). `strain` and
    /// `psi4`, or `psi0` on and inside the horizon, have one for each of the
    /// [`harmonics`](Self::harmonics). So have a scalar field's `phi` and `phi_rstar`, and an
    /// electromagnetic field's `phi0`, `phi1` and `phi2`.
    ///
    /// The name `second_order/infinity` gives the second order's `master`, `master_dot`, `strain`
    /// and `psi4`, with columns for [its own modes](Self::second_order_modes).
    ///
    /// # Errors
    /// If there is no such observer, or it does not record this quantity.
    pub fn waveform(&self, observer: &str, quantity: &str) -> Result<ArrayView2<'_, Complex64>> {
        self.rows.complex_view(&observer_path(observer, quantity))
    }

    /// A series of the monitors, such as `constraint`, `energy_balance` or their `time`.
    ///
    /// # Errors
    /// If there is no such series.
    pub fn monitor(&self, name: &str) -> Result<ArrayView1<'_, f64>> {
        self.rows.real_view(&monitor_path(name))
    }

    /// The solution on the whole grid, now.
    pub fn slice(&self) -> Slice {
        let (system, time) = (&self.problem.system, self.time());
        let points = 0..system.grid.points();
        let field = |part: fn(Datum<f64>) -> Complex64| {
            Array2::from_shape_fn((system.modes.len(), points.len()), |(mode, point)| {
                part(self.solver.datum(mode, point))
            })
        };
        Slice {
            time,
            x: points.clone().map(|point| system.grid.x(point)).collect(),
            radius: points.clone().map(|point| system.radius(time, point)).collect(),
            master: field(|datum| datum.z),
            master_x: field(|datum| datum.z_x),
            master_t: field(|datum| datum.z_t),
        }
    }

    /// What `rwz report` would write to `report.json` for the rows so far: energies, fluxes,
    /// ringdown frequencies, tails and warnings.
    ///
    /// # Errors
    /// If the rows cannot be analysed.
    pub fn report(&self) -> Result<serde_json::Value> {
        // The fits run in parallel, and must not start the process's global pool.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.solver.threads()).build();
        let labels = self.labels();
        pool.context("starting threads")?
            .install(|| report::results(&RecordedRun::new(&self.rows, labels)?))
    }

    pub(super) fn record(&self) -> Result<RecordedRun<'_>> {
        RecordedRun::new(&self.rows, self.labels())
    }

    fn labels(&self) -> RunLabels {
        let status = match self.failure {
            Some(_) => "failed",
            None if self.solver.step() == self.problem.system.schedule.end_step => "finished",
            None => "running",
        };
        RunLabels {
            input: self.problem.resolved.clone(),
            input_text: self.input(),
            modes: self.modes().to_vec(),
            harmonics: self.harmonics(),
            children: self.second_order_modes().to_vec(),
            observers: self.observers().into_iter().map(String::from).collect(),
            status: Some(status.into()),
            warnings: self.warnings.texts(),
            sampling_error: self.sampling_error(),
            last_monitors: self.solver.monitors_now(&self.ranks).filter(|_| self.failure.is_none()),
            accuracy: self.accuracy.clone(),
        }
    }
}
