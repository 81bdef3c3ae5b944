//! A worldline from samples of r and φ in Schwarzschild time T, continued by a geodesic.

use super::samples::{PathCurve, PathRows, STENCIL};
use super::{Event, Geodesic, Orientation, PlanarPath, Worldline};

/// Below this radius, in M, samples in T say too little about the velocity.
const HANDOVER_RADIUS: f64 = 2.05;
/// In M: a fall is left to the geodesic from as far out as this, if its rows are in doubt.
const EARLIEST_HANDOVER: f64 = 4.0;
/// The error of the motion that puts a row in doubt.
const DOUBT: f64 = 1e-4;
/// In M: rows below this radius do not even steady the fit.
const LOWEST_ROW: f64 = 2.001;
/// Of the spline that is followed, and of the one that it is checked against.
const DEGREES: [usize; 2] = [7, 9];

/// An event's parameter is T on the samples, and infinite on the geodesic that continues them.
pub struct Trajectory {
    mass: f64,
    curve: PathCurve,
    first: Event,
    /// The last row that is followed.
    last: Event,
    error: f64,
    orientation: Option<Orientation>,
}

impl Trajectory {
    /// Fits the rows within their rounding, or else goes through each. An error says what is wrong
    /// with them.
    pub fn new(mass: f64, rows: PathRows, fit: bool) -> Result<Self, String> {
        let above = |least: f64| rows.r.iter().take_while(|&&r| r >= least * mass).count();
        let mut followed = above(HANDOVER_RADIUS);
        if followed < STENCIL {
            let limit = HANDOVER_RADIUS * mass;
            return Err(format!(
                "begins with {followed} rows that have r ≥ {limit}; {STENCIL} are needed"
            ));
        }
        // Rows that have stopped falling are padding, or have been rounded to one radius.
        let falling = (followed..above(LOWEST_ROW)).take_while(|&i| rows.r[i] < rows.r[i - 1]);
        let fitted = rows.first(followed + falling.count());
        // The fewest rows allow no higher degree, so a lower one is the check.
        let degrees = if fitted.time.len() > STENCIL { DEGREES } else { [DEGREES[0], 5] };
        let [spline, check] = PathCurve::fits(mass, fitted, degrees);
        let curve = if fit { spline } else { PathCurve::through(rows.first(followed)) };
        let doubt = |time: f64| difference(&curve.event(mass, time), &check.event(mass, time));

        if fit && followed < rows.r.len() {
            let falling = (STENCIL - 1..followed).rev().take_while(|&row| {
                rows.r[row] < (EARLIEST_HANDOVER * mass).min(rows.r[row - 1]) || row == followed - 1
            });
            let plunging = falling.filter(|&row| {
                Geodesic { mass, start: curve.event(mass, rows.time[row]) }.plunges()
            });
            // Two fits may cross at one row, so the step that leads to it counts too.
            let doubt_at = |row: usize| {
                let (before, time) = (rows.time[row - 1], rows.time[row]);
                doubt(time).max(doubt(0.5 * (before + time))).max(DOUBT)
            };
            let best = plunging.min_by(|&a, &b| doubt_at(a).total_cmp(&doubt_at(b)));
            followed = best.map_or(followed, |row| row + 1);
        }

        let time = &rows.time[..followed];
        let midpoints = time.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let times = time.iter().copied().chain(midpoints);
        if let Some(when) = times.clone().find(|&t| !curve.event(mass, t).energy.is_finite()) {
            return Err(format!(
                "moves faster than light at t = {when}; t must be Schwarzschild time, r the areal \
                 radius and phi in radians, and the rows must be close enough to follow the motion"
            ));
        }
        // The waves of a place weaken with its distance, and with its redshift.
        let strength = |r: f64| (1.0 - 2.0 * mass / r) / r;
        let strongest = rows.r[..followed].iter().map(|&r| strength(r)).fold(0.0, f64::max);
        let errors = times.map(|t| doubt(t) * strength(curve.event(mass, t).r) / strongest);
        let error = errors.fold(0.0, f64::max);
        let [first, last] = [time[0], time[followed - 1]].map(|t| curve.event(mass, t));
        Ok(Self { mass, curve, first, last, error, orientation: None })
    }

    /// The same path in the plane that its rows were projected on. A quadrupole's waves change by
    /// twice the angle by which they missed it.
    pub fn in_plane(self, plane: &PlanarPath) -> Self {
        Self { orientation: Some(plane.orientation), error: self.error + 2.0 * plane.miss, ..self }
    }

    fn continuation(&self) -> Geodesic {
        Geodesic { mass: self.mass, start: Event { parameter: f64::INFINITY, ..self.last } }
    }
}

/// The relative change of a quadrupole's waves, which go as r² exp(2iφ) and as the square of the
/// four-velocity. It is 1 if either event is not timelike.
fn difference(a: &Event, b: &Event) -> f64 {
    let sideways = |event: &Event| event.angular_momentum / event.r;
    let speed = libm::hypot(a.radial_velocity, sideways(a));
    let velocity = libm::hypot(a.radial_velocity - b.radial_velocity, sideways(a) - sideways(b));
    // A particle at rest still has a field, so a slow one is measured against a tenth of light's speed.
    let change = velocity / speed.max(0.1) + (a.r / b.r - 1.0).abs() + (a.phi - b.phi).abs();
    (2.0 * change).min(1.0)
}

impl Worldline for Trajectory {
    fn start(&self) -> Event {
        self.first
    }

    fn after(&self, event: &Event, proper_time: f64) -> Event {
        let geodesic = self.continuation();
        if event.parameter.is_infinite() {
            return geodesic.after(event, proper_time);
        }
        let dilation = event.energy / (1.0 - 2.0 * self.mass / event.r);
        let time = event.parameter + proper_time * dilation;
        if time <= self.last.parameter {
            self.curve.event(self.mass, time)
        } else {
            geodesic.after(&geodesic.start, (time - self.last.parameter) / dilation)
        }
    }

    fn is_over(&self, event: &Event) -> bool {
        let geodesic = self.continuation();
        event.parameter.is_infinite() && (geodesic.is_over(event) || !geodesic.plunges())
    }

    fn orientation(&self) -> Option<Orientation> {
        self.orientation
    }

    fn sampling_error(&self) -> f64 {
        self.error
    }
}
