//! A small host code: l = m = 2 around a hole of unit mass, on Painlevé-Gullstrand slices.
//!
//! It shares no numerics with rwz. Each parity has a master function Z and an ingoing field
//! w = ∂t Z + (1 − β) Z', with β = √(2/r):
//!
//! ∂t Z = (β − 1) Z' + w,    ∂t w = (β + 1) w' − β w/2r − V Z.
//!
//! A 3D code would evolve the metric itself. This one turns Z into ADM data, in a gauge of its own.

use num_complex::Complex64;
use rwz::Error;
use rwz::matching::{AdmData, Exterior, Gauge, Settings};
use rwz::pointwise::{Jet, Point};

/// The inner edge is inside the horizon, and needs no data.
const INNER: f64 = 1.5;
const TUBE: f64 = 15.0;
const OUTER: f64 = 20.0;
const GHOSTS: usize = 4;
/// At first Z = amplitude exp(−(r − 8)²/2) and ∂t Z = 0, in both parities.
const AMPLITUDE: Complex64 = Complex64::new(1.0, 0.5);

/// Z and w of even parity, then of odd parity, at each point.
type State = Vec<[Complex64; 4]>;

pub struct Host {
    pub time: f64,
    spacing: f64,
    state: State,
    /// β, β/2r and the two potentials at each point.
    coefficients: Vec<[f64; 4]>,
    pub exterior: Exterior,
}

impl Host {
    /// `resolution` is the number of cells in a unit of length, and must be even.
    pub fn new(resolution: u32) -> Result<Self, Error> {
        let spacing = 1.0 / f64::from(resolution);
        let points = ((OUTER - INNER) / spacing).round() as usize + 1 + 2 * GHOSTS;
        let radii = (0..points).map(|i| radius(i, spacing));
        let initial = |r: f64| {
            let z = (-(r - 8.0).powi(2) / 2.0).exp();
            let w = (1.0 - shift(r)) * (8.0 - r) * z;
            [z, w, z, w].map(|field| AMPLITUDE * field)
        };
        let coefficients = |r: f64| {
            let zerilli =
                (96.0 * r * r * (r + 1.0) + 72.0 * (2.0 * r + 1.0)) / (4.0 * r + 6.0).powi(2);
            [shift(r), shift(r) / (2.0 * r), zerilli / r.powi(3), 6.0 * (r - 1.0) / r.powi(3)]
        };
        let mut settings = Settings::new(1.0, TUBE, radius(points - 1, spacing), &[(2, 2)]);
        settings.overlap_cells = 5 * resolution + GHOSTS as u32;
        let mut host = Self {
            time: 0.0,
            spacing,
            state: radii.clone().map(initial).collect(),
            coefficients: radii.map(coefficients).collect(),
            exterior: Exterior::new(&settings)?,
        };
        host.send_tube()?;
        Ok(host)
    }

    /// Z of both parities at a grid point.
    pub fn master(&self, r: f64) -> [Complex64; 2] {
        let [even, _, odd, _] = self.state[self.index(r)];
        [even, odd]
    }

    /// One step of the classical Runge-Kutta method, of a quarter of the spacing.
    pub fn step(&mut self) -> Result<(), Error> {
        let dt = self.spacing / 4.0;
        let (mut stage, mut next) = (self.state.clone(), self.state.clone());
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| self.incoming(self.time + part * dt));
        let (start, middle, end) = (start?, middle?, end?);
        for (ghosts, weight, then) in
            [(&start, 1.0, 0.5), (&middle, 2.0, 0.5), (&middle, 2.0, 1.0), (&end, 1.0, 0.0)]
        {
            fill_ghosts(&mut stage, ghosts);
            for (i, rates) in (GHOSTS..).zip(self.rates(&stage)) {
                for (field, rate) in rates.into_iter().enumerate() {
                    next[i][field] += rate * (dt * weight / 6.0);
                    stage[i][field] = self.state[i][field] + rate * (dt * then);
                }
            }
        }
        (self.state, self.time) = (next, self.time + dt);
        self.send_tube()
    }

    /// Gives the exterior the ADM data on the tube.
    fn send_tube(&mut self) -> Result<(), Error> {
        let center = self.index(TUBE);
        let master = [0, 2].map(|field| {
            let z = |i: usize| self.state[i][field];
            let z_x = |i: usize| slope(z, i) / self.spacing;
            let z_t =
                |i: usize| self.state[i][field + 1] + z_x(i) * (self.coefficients[i][0] - 1.0);
            let (tx, xx) = (slope(z_t, center) / self.spacing, slope(z_x, center) / self.spacing);
            Jet { value: z(center), t: z_t(center), x: z_x(center), tx, xx, ..Jet::default() }
        });
        let point = background(TUBE)?;
        let data = AdmData::new(&point, 2, &master, &gauge(self.time, TUBE))?;
        self.exterior.step(retarded_time(self.time, TUBE), &point, &[data])
    }

    /// The ingoing field of both parities at the outer ghost points, from the exterior's ADM data.
    fn incoming(&self, time: f64) -> Result<Vec<[Complex64; 2]>, Error> {
        let at = |i: usize| {
            let r = radius(i, self.spacing);
            let point = background(r)?;
            let data =
                self.exterior.boundary(retarded_time(time, r), &point, |_| gauge(time, r))?;
            Ok(data[0].master(&point, 2)?.map(|z| z.t + z.x * (1.0 - shift(r))))
        };
        (self.state.len() - GHOSTS..self.state.len()).map(at).collect()
    }

    /// The time derivatives inside the ghost points, with Kreiss-Oliger dissipation.
    fn rates(&self, state: &State) -> Vec<[Complex64; 4]> {
        const EIGHTH_DIFFERENCE: [f64; 9] = [1., -8., 28., -56., 70., -56., 28., -8., 1.];
        let at = |i: usize| {
            let [beta, expansion, potentials @ ..] = self.coefficients[i];
            std::array::from_fn(|field| {
                let (z, w) = (state[i][field & 2], state[i][field | 1]);
                let (speed, source) = match field % 2 {
                    0 => (beta - 1.0, w),
                    _ => (beta + 1.0, -w * expansion - z * potentials[field / 2]),
                };
                let neighbours = state[i - GHOSTS..].iter().zip(EIGHTH_DIFFERENCE);
                let rough: Complex64 =
                    neighbours.map(|(point, weight)| point[field] * weight).sum();
                (slope(|j| state[j][field], i) * speed - rough * 1e-3) / self.spacing + source
            })
        };
        (GHOSTS..state.len() - GHOSTS).map(at).collect()
    }

    fn index(&self, r: f64) -> usize {
        ((r - INNER) / self.spacing).round() as usize + GHOSTS
    }
}

/// Fields that leave the grid are extrapolated. Only the one that enters it is prescribed.
fn fill_ghosts(state: &mut State, incoming: &[[Complex64; 2]]) {
    for (k, [even, odd]) in incoming.iter().enumerate() {
        let (inner, outer) = (GHOSTS - 1 - k, state.len() - GHOSTS + k);
        state[inner] = extrapolate(|j| state[inner + j]);
        state[outer] = extrapolate(|j| state[outer - j]);
        (state[outer][1], state[outer][3]) = (*even, *odd);
    }
}

/// Continues the polynomial through the six points that lie 1 to 6 places away.
fn extrapolate(neighbour: impl Fn(usize) -> [Complex64; 4]) -> [Complex64; 4] {
    let weights = (1..).zip([6., -15., 20., -15., 6., -1.]);
    std::array::from_fn(|field| weights.clone().map(|(j, c)| neighbour(j)[field] * c).sum())
}

/// The centred difference of sixth order, per unit of the index.
fn slope(f: impl Fn(usize) -> Complex64, i: usize) -> Complex64 {
    ((f(i + 1) - f(i - 1)) * 45.0 - (f(i + 2) - f(i - 2)) * 9.0 + f(i + 3) - f(i - 3)) / 60.0
}

fn radius(index: usize, spacing: f64) -> f64 {
    INNER + (index as f64 - GHOSTS as f64) * spacing
}

fn shift(r: f64) -> f64 {
    (2.0 / r).sqrt()
}

/// α = γ = 1 and r = x.
fn background(r: f64) -> Result<Point, Error> {
    let (one, beta) = (Jet { value: 1.0, ..Jet::default() }, shift(r));
    let beta =
        Jet { value: beta, x: -beta / (2.0 * r), xx: 0.75 * beta / (r * r), ..Jet::default() };
    Point::new(1.0, [one, beta, one, Jet { value: r, x: 1.0, ..Jet::default() }])
}

/// u = T − r*.
fn retarded_time(t: f64, r: f64) -> f64 {
    let root = (r / 2.0).sqrt();
    t - r - 4.0 * root - 4.0 * (root - 1.0).ln()
}

/// A passing pulse of coordinate change, which no master function may feel.
fn gauge(t: f64, r: f64) -> Gauge {
    let s = (t - r) / 3.0;
    let value = Complex64::from((-s * s / 2.0).exp());
    let (t, xx) = (value * (-s / 3.0), value * ((s * s - 1.0) / 9.0));
    let pulse = Jet { value, t, x: -t, xx, ..Jet::default() };
    Gauge { even: [pulse; 3], odd: pulse }
}
