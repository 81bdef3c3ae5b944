//! The gauge equations of a run.
//!
//! An even mode evolves (p_n, p_s, G). An odd mode evolves k/r² and, in its second field, the f/r²
//! of a unit spin, so that a spin of any size and direction can be added in the run's gauge.

use std::array::from_fn;

use num_complex::{Complex, Complex64};

use super::ModeFunctions;
use super::fade::{Fade, Fading};
use super::row::{GIVEN, LinearForm, MASTER, SLOPE, VALUE};
use super::spin::{SpinInflow, spin_rate};
use crate::geometry::Background;
use crate::math::expression::Expression;
use crate::physics::perturbation::{BackgroundFrame, EvenGauge, Field, Jet, Linear, Prescription};
use crate::physics::{Mode, Parity};
use crate::solver::{GaugeEquations, GaugeInflow, GaugeSystem, Grid, ROUNDING};

/// The field of an odd mode that holds f/r² − `spin_drift` t, for J = 1.
const SPIN_FIELD: usize = 1;

pub struct GaugeEvolution {
    pub(super) prescription: Prescription,
    /// The values of the lapse and the shift.
    pub(super) prescribed: ModeFunctions,
    /// The gauge functions at t = 0 and where they enter the grid.
    pub(super) data: ModeFunctions,
    /// Without a layer.
    pub(super) background: Background,
    pub(super) grid: Grid,
    pub(super) fade: Option<Fade>,
    /// Places on the first slice, from the inner edge to where the equations end, with their frames.
    pub(super) survey: Vec<(f64, BackgroundFrame)>,
    /// The first ∂t (f/r²) at the outer edge, or 0 if the gauge fades.
    pub(super) spin_drift: f64,
    /// At the inner and at the outer edge.
    pub(super) spin_inflows: [Option<SpinInflow>; 2],
    pub(super) damping_rate: f64,
    pub(super) is_inherited: bool,
}

impl GaugeEvolution {
    /// The gauge of an even mode from its evolved fields, whose time derivatives it supplies.
    pub fn even_gauge(
        &self,
        event: (Mode, f64, f64),
        master: &Jet<Complex64>,
        fields: [Field<Complex64>; 3],
    ) -> EvenGauge<Complex64> {
        self.with_rates(event, master, fields).into()
    }

    /// The same for k of an odd mode. `frame` is that of the run's own slice.
    pub fn odd_gauge(
        &self,
        frame: &BackgroundFrame,
        event: (Mode, f64, f64),
        master: &Jet<Complex64>,
        fields: [Field<Complex64>; 3],
    ) -> Field<Complex64> {
        self.with_rates(event, master, fields)[0].times(frame.area())
    }

    /// The f of a spin, from the evolved fields of any odd mode.
    pub fn spin_gauge(
        &self,
        frame: &BackgroundFrame,
        (t, place): (f64, f64),
        spin: Complex64,
        fields: [Field<Complex64>; 3],
    ) -> Field<Complex64> {
        let Field { value, x, xx, .. } = fields[SPIN_FIELD];
        let rate =
            self.frame_at(t, place).map_or(0.0, |at| spin_rate(self.prescription, &at, x.re));
        let Fading { weight, decay } = self.fading(place);
        let unit = Field {
            value: value.re + self.spin_drift * t,
            t: weight * rate - decay * value.re,
            x: x.re,
            xx: xx.re,
        };
        Field { value: spin, ..Field::default() }.times(unit).times(frame.area())
    }

    pub(super) fn fading(&self, x: f64) -> Fading {
        self.fade.map_or(Fading::NONE, |fade| fade.at(x))
    }

    /// The frame of the equations, unless nothing is left of them at `x`.
    fn frame_at(&self, t: f64, x: f64) -> Option<BackgroundFrame> {
        (self.fading(x).weight > 0.0).then(|| BackgroundFrame::at(&self.background, t, x))
    }

    fn with_rates(
        &self,
        (mode, t, x): (Mode, f64, f64),
        master: &Jet<Complex64>,
        fields: [Field<Complex64>; 3],
    ) -> [Field<Complex64>; 3] {
        let rates =
            |frame| self.rates(&frame, mode, master, fields, self.prescribed.values(mode, t, x));
        let rates = self.frame_at(t, x).map(rates).unwrap_or_default();
        let Fading { weight, decay } = self.fading(x);
        from_fn(|i| Field { t: rates[i] * weight - fields[i].value * decay, ..fields[i] })
    }

    /// ∂t of the evolved fields in the interior, but for the spin's constant term. For l = 0 the
    /// `master` is δM, and for l = 1 it is not read.
    fn rates<V: Linear>(
        &self,
        frame: &BackgroundFrame,
        mode: Mode,
        master: &Jet<V>,
        fields: [Field<V>; 3],
        given: [V; 3],
    ) -> [V; 3] {
        match mode.parity {
            Parity::Even => {
                let parts = match mode.l {
                    0 => frame.mass_invariants(master.value),
                    1 => Default::default(),
                    _ => frame.even_invariants(mode.l, master),
                };
                let [p_n, p_s, g] =
                    self.prescription.even_rates(frame, mode.l, &parts, &fields.into(), given);
                [p_n, p_s, if mode.l == 0 { V::default() } else { g }]
            }
            Parity::Odd => {
                let parts = if mode.l == 1 {
                    Default::default()
                } else {
                    frame.odd_invariants(mode.l, master)
                };
                [
                    self.prescription.odd_rate(frame, &parts, fields[0].x, given[0]),
                    fields[SPIN_FIELD].x * -self.prescription.angular_speed(frame),
                    V::default(),
                ]
            }
        }
    }

    /// The coefficients of [`rates`](Self::rates), and the spin's constant term.
    pub(super) fn unfaded_equations(&self, frame: &BackgroundFrame, mode: Mode) -> GaugeEquations {
        let [z, z_x, z_t, z_xx, z_tx] = from_fn(|i| LinearForm::unit(MASTER + i));
        let master = Jet { value: z, t: z_t, x: z_x, tx: z_tx, xx: z_xx, ..Jet::default() };
        let fields = from_fn(|i| Field {
            value: LinearForm::unit(VALUE + i),
            x: LinearForm::unit(SLOPE + i),
            ..Field::default()
        });
        let rates =
            self.rates(frame, mode, &master, fields, from_fn(|i| LinearForm::unit(GIVEN + i)));
        let mut drive: [_; 3] = from_fn(|i| [rates[i].part::<3>(GIVEN)[i], 0.0]);
        if mode.parity == Parity::Odd {
            drive[SPIN_FIELD][1] = spin_rate(self.prescription, frame, 0.0) - self.spin_drift;
        }
        GaugeEquations {
            master: rates.map(|rate| rate.part(MASTER)),
            value: rates.map(|rate| rate.part(VALUE)),
            slope: rates.map(|rate| rate.part(SLOPE)),
            drive,
        }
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
    pub(super) fn characteristics(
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
    fn initial(&self, mode: Mode, x: f64, given: Option<[Complex64; 3]>) -> [Complex64; 3] {
        let fields = |frame| given.unwrap_or_else(|| self.data_at(&frame, mode, 0.0, x));
        let fields = self.frame_at(0.0, x).map(fields).unwrap_or_default();
        fields.map(|field| field * self.fading(x).weight)
    }

    fn equations(&self, mode: Mode, t: f64, point: usize) -> GaugeEquations {
        let x = self.grid.x(point);
        let unfaded = self.frame_at(t, x).map(|frame| self.unfaded_equations(&frame, mode));
        let GaugeEquations { master, value, slope, drive } = unfaded.unwrap_or_default();
        let Fading { weight, decay } = self.fading(x);
        GaugeEquations {
            master: master.map(|row| row.map(|term| term * weight)),
            value: from_fn(|i| from_fn(|j| value[i][j] * weight - f64::from(i == j) * decay)),
            slope: slope.map(|row| row.map(|term| term * weight)),
            drive: drive.map(|row| row.map(|term| term * weight)),
        }
    }

    fn prescribed(&self, mode: Mode) -> [Complex<Option<&Expression>>; 3] {
        self.prescribed.expressions(mode)
    }

    fn inflow(&self, mode: Mode, t: f64, point: usize) -> Vec<GaugeInflow> {
        let (x, edge) = (self.grid.x(point), usize::from(point > 0));
        let Some(frame) = self.frame_at(t, x) else { return Vec::new() };
        let mut data = self.data_at(&frame, mode, t, x);
        if let (Parity::Odd, Some(spin)) = (mode.parity, &self.spin_inflows[edge]) {
            data[SPIN_FIELD] = spin.at(t, self.spin_drift).into();
        }
        self.characteristics(&frame, mode.parity)
            .into_iter()
            .filter(|(speed, ..)| speed * [1.0, -1.0][edge] > 0.0)
            .map(|(speed, measure, direction)| {
                let target = data.iter().zip(measure).map(|(value, weight)| value * weight).sum();
                GaugeInflow { speed, measure, direction, target }
            })
            .collect()
    }

    fn has_steady_inflow(&self, mode: Mode) -> bool {
        let has_spin = mode.parity == Parity::Odd && self.spin_inflows.iter().any(Option::is_some);
        self.background.is_stationary() && !self.data.depends_on_time(mode) && !has_spin
    }

    fn damping_rate(&self) -> f64 {
        self.damping_rate
    }

    fn is_inherited(&self) -> bool {
        self.is_inherited
    }

    fn interior_points(&self) -> usize {
        let Some(outer) = self.outer() else { return self.grid.points() };
        ((outer - self.grid.inner) / self.grid.spacing::<f64>() * (1.0 + ROUNDING)) as usize + 1
    }

    /// The spin is left out, because the run does not know its size.
    fn lengths(&self, mode: Mode, r: f64) -> [f64; 3] {
        match mode.parity {
            Parity::Even => [1.0, 1.0, r / 2.0],
            Parity::Odd => [r, 0.0, 0.0],
        }
    }

    fn given_squares(&self, mode: Mode, t: f64, point: usize) -> f64 {
        let values =
            [&self.prescribed, &self.data].map(|given| given.values(mode, t, self.grid.x(point)));
        // After t = 0 the data need to be finite only at the edges.
        values
            .as_flattened()
            .iter()
            .map(Complex64::norm_sqr)
            .filter(|square| square.is_finite())
            .sum()
    }
}
