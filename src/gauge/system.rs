//! The gauge equations of a run.
//!
//! An even mode evolves (p_n, p_s, G). An odd mode evolves k/r² and, in its second field, the f/r²
//! of a unit spin, so that a spin of any size and direction can be added in the run's gauge.

use std::array::from_fn;

use num_complex::Complex64;

use super::ModeFunctions;
use super::row::{GIVEN, LinearForm, MASTER, SLOPE, VALUE};
use crate::geometry::Background;
use crate::physics::perturbation::{
    BackgroundFrame, EvenGauge, EvenInvariants, Field, Jet, OddInvariants, Prescription,
};
use crate::physics::{Mode, Parity};
use crate::solver::{GaugeEquations, GaugeInflow, GaugeSystem, Grid};

/// The field of an odd mode that holds f/r² − `spin_drift` t, for J = 1.
const SPIN_FIELD: usize = 1;

pub struct GaugeEvolution {
    pub(super) prescription: Prescription,
    /// The values of the lapse and the shift.
    pub(super) prescribed: ModeFunctions,
    /// The gauge functions at t = 0 and where they enter the grid.
    pub(super) data: ModeFunctions,
    pub(super) background: Background,
    pub(super) grid: Grid,
    /// The first ∂t (f/r²) at the outer edge. With it taken off, f enters there without a kink.
    pub(super) spin_drift: f64,
    pub(super) fastest_speed: f64,
}

/// ∂t (f/r²) of a unit spin, from (f/r²)'.
pub(super) fn spin_rate(prescription: Prescription, frame: &BackgroundFrame, slope: f64) -> f64 {
    prescription.odd_rate(frame, &frame.spin_invariants(1.0), slope, 0.0)
}

impl GaugeEvolution {
    /// The gauge of an even mode from its evolved fields, whose time derivatives it supplies.
    pub fn even_gauge(
        &self,
        frame: &BackgroundFrame,
        (mode, t, x): (Mode, f64, f64),
        parts: &EvenInvariants<Complex64>,
        fields: [Field<Complex64>; 3],
    ) -> EvenGauge<Complex64> {
        let given = self.prescribed.values(mode, t, x);
        let rates = self.prescription.even_rates(frame, mode.l, parts, &fields.into(), given);
        from_fn(|i| Field { t: rates[i], ..fields[i] }).into()
    }

    /// The same for k of an odd mode.
    pub fn odd_gauge(
        &self,
        frame: &BackgroundFrame,
        (mode, t, x): (Mode, f64, f64),
        parts: &OddInvariants<Complex64>,
        [field, ..]: [Field<Complex64>; 3],
    ) -> Field<Complex64> {
        let [given, ..] = self.prescribed.values(mode, t, x);
        let rate = self.prescription.odd_rate(frame, parts, field.x, given);
        Field { t: rate, ..field }.times(frame.area())
    }

    /// The f of a spin, from the evolved fields of any odd mode.
    pub fn spin_gauge(
        &self,
        frame: &BackgroundFrame,
        t: f64,
        spin: Complex64,
        fields: [Field<Complex64>; 3],
    ) -> Field<Complex64> {
        let Field { value, x, xx, .. } = fields[SPIN_FIELD];
        let unit = Field {
            value: value.re + self.spin_drift * t,
            t: spin_rate(self.prescription, frame, x.re),
            x: x.re,
            xx: xx.re,
        };
        Field { value: spin, ..Field::default() }.times(unit).times(frame.area())
    }

    /// The evolved fields, as `data` gives them.
    fn data_at(&self, frame: &BackgroundFrame, mode: Mode, t: f64, x: f64) -> [Complex64; 3] {
        let fields = self.data.values(mode, t, x).map(|value| Field { value, ..Field::default() });
        match mode.parity {
            Parity::Even => frame.even_gauge(fields).values(),
            Parity::Odd => fields.map(|field| field.value / (frame.r * frame.r)),
        }
    }

    /// The speed, left and right eigenvector of each characteristic field.
    fn characteristics(
        &self,
        frame: &BackgroundFrame,
        parity: Parity,
    ) -> Vec<(f64, [f64; 3], [f64; 3])> {
        let advected = |field: usize| {
            let unit = from_fn(|i| f64::from(i == field));
            (self.prescription.angular_speed(frame), unit, unit)
        };
        if parity == Parity::Odd {
            return vec![advected(0), advected(SPIN_FIELD)];
        }
        let (light, [lesser, greater]) =
            (frame.alpha / frame.gamma, self.prescription.speeds(frame));
        let wave = |speed: f64, other: f64| {
            let determinant = light * (other - speed);
            let direction = [(frame.beta + other) / determinant, -light / determinant, 0.0];
            (speed, [light, frame.beta + speed, 0.0], direction)
        };
        vec![wave(lesser, greater), wave(greater, lesser), advected(2)]
    }
}

impl GaugeSystem for GaugeEvolution {
    fn initial(&self, mode: Mode, x: f64) -> [Complex64; 3] {
        self.data_at(&BackgroundFrame::at(&self.background, 0.0, x), mode, 0.0, x)
    }

    fn equations(&self, mode: Mode, t: f64, point: usize) -> GaugeEquations {
        let x = self.grid.x(point);
        let frame = BackgroundFrame::at(&self.background, t, x);
        let [z, z_x, z_t, z_xx, z_tx] = from_fn(|i| LinearForm::unit(MASTER + i));
        let master = Jet { value: z, t: z_t, x: z_x, tx: z_tx, xx: z_xx, ..Jet::default() };
        let given: [LinearForm; 3] = from_fn(|i| LinearForm::unit(GIVEN + i));
        let rates = match mode.parity {
            Parity::Even => {
                let gauge = from_fn(|i| Field {
                    value: LinearForm::unit(VALUE + i),
                    x: LinearForm::unit(SLOPE + i),
                    ..Field::default()
                });
                let parts = frame.even_invariants(mode.l, &master);
                self.prescription.even_rates(&frame, mode.l, &parts, &gauge.into(), given)
            }
            Parity::Odd => {
                let parts = frame.odd_invariants(mode.l, &master);
                [
                    self.prescription.odd_rate(&frame, &parts, LinearForm::unit(SLOPE), given[0]),
                    LinearForm::unit(SLOPE + SPIN_FIELD) * -self.prescription.angular_speed(&frame),
                    LinearForm::default(),
                ]
            }
        };
        let mut drive = rates.map(|rate| rate.part(GIVEN)).map(|[a, b, c]| [a, b, c, 0.0]);
        if mode.parity == Parity::Odd {
            drive[SPIN_FIELD][3] = spin_rate(self.prescription, &frame, 0.0) - self.spin_drift;
        }
        GaugeEquations {
            master: rates.map(|rate| rate.part(MASTER)),
            value: rates.map(|rate| rate.part(VALUE)),
            slope: rates.map(|rate| rate.part(SLOPE)),
            drive,
        }
    }

    fn prescribed(&self, mode: Mode, t: f64, point: usize) -> [Complex64; 3] {
        self.prescribed.values(mode, t, self.grid.x(point))
    }

    fn inflow(&self, mode: Mode, t: f64, point: usize) -> Vec<GaugeInflow> {
        let x = self.grid.x(point);
        let frame = BackgroundFrame::at(&self.background, t, x);
        let (data, inwards) =
            (self.data_at(&frame, mode, t, x), if point == 0 { 1.0 } else { -1.0 });
        self.characteristics(&frame, mode.parity)
            .into_iter()
            .filter(|(speed, ..)| speed * inwards > 0.0)
            .map(|(speed, measure, direction)| {
                let target = data.iter().zip(measure).map(|(value, weight)| value * weight).sum();
                GaugeInflow { speed, measure, direction, target }
            })
            .collect()
    }

    fn is_stationary(&self) -> bool {
        self.background.is_stationary()
            && !self.prescribed.depends_on_time()
            && !self.data.depends_on_time()
    }

    fn fastest_speed(&self) -> f64 {
        self.fastest_speed
    }
}
