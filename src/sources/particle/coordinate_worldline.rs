//! A worldline as a table in the slicing's time, which is quick to read at any t.
//!
//! A later end of the run only appends rows, so it changes no bit of what came before.

use super::sampled_worldline::{MAX_EVENTS, SampledWorldline, too_long};
use super::smoothed_delta::SmoothedDelta;
use super::start::is_beyond_grid;
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::geometry::Background;
use crate::math::lagrange::{Interpolator, newton_form, window};
use crate::math::power_series::{PowerSeries, TERMS};
use crate::math::{Dual, Real};
use crate::physics::particle::{Event, Motion, MotionSeries};

/// Rows in one interpolating polynomial.
const STENCIL: usize = 8;
/// Rows in the polynomial that gives a Taylor series. Its high derivatives would amplify round-off if
/// light crossed a cell much more slowly than the rows follow each other, so they lie about this
/// share of that time apart, but at most so many rows.
const SERIES_NODES: usize = 10;
const NODE_SPACING: f64 = 0.5;
const MOST_STRIDE: usize = 16;
/// The rows that such a polynomial may need on either side.
const SERIES_REACH: usize = (SERIES_NODES / 2 + 1) * MOST_STRIDE;
/// In M: a plunge is followed no further towards the singularity.
const SMALLEST_RADIUS: f64 = 0.25;
/// On slices that avoid the horizon the source fades with dτ/dt, and is dropped below this.
const FADED: f64 = 1e-11;

/// What is tabulated of the particle. The fields are those of [`ParticleState`] and [`Motion`].
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct WorldlineRow {
    x: f64,
    light: f64,
    light_slope: f64,
    r: f64,
    phi: f64,
    energy: f64,
    angular_momentum: f64,
    proper_rate: f64,
    normal_t: f64,
    normal_x: f64,
}

const COLUMNS: usize = size_of::<WorldlineRow>() / size_of::<f64>();

/// The particle at one time.
pub struct ParticleState {
    pub x: f64,
    /// s = α/γ and its derivative in x.
    pub light: f64,
    pub light_slope: f64,
    pub motion: Motion,
}

pub struct CoordinateWorldline {
    times: Vec<f64>,
    rows: Vec<WorldlineRow>,
    /// For each row, how many rows lie between the nodes of a Taylor series there.
    strides: Vec<u8>,
    /// The period in t of a bound orbit, and the angle that it turns through.
    cycle: Option<(f64, f64)>,
    /// Whether the last row is the end of the particle, and not only of the run.
    vanishes: bool,
    /// The time at which a trajectory's file ends and a geodesic takes over.
    pub leaves_table: Option<f64>,
}

impl CoordinateWorldline {
    /// Tabulates one cycle of a bound orbit, or else until the particle leaves the grid or the
    /// time `until` has passed. Taylor series need more rows beyond that.
    pub fn new(
        sampled: &SampledWorldline,
        domain @ Domain { background, grid, .. }: Domain,
        delta: &SmoothedDelta,
        until: f64,
        has_series: bool,
    ) -> Result<Self> {
        let (mass, worldline) = (background.mass(), &sampled.worldline);
        let spacing = grid.spacing::<f64>();
        let stride = (2.0 * spacing).max((grid.outer - grid.inner) / 2000.0);
        let killing_t = background.operator(0.0, grid.inner).killing_t;
        let mut table = Self {
            times: Vec::new(),
            rows: Vec::new(),
            strides: Vec::new(),
            cycle: sampled.cycle.map(|cycle| (cycle.period * killing_t, cycle.angle)),
            vanishes: false,
            leaves_table: None,
        };
        // Rows past the run's end, for the solver's last steps and their stencils.
        let (last_needed, mut spare) = (until + 50.0 * mass * killing_t, STENCIL);
        if has_series && sampled.cycle.is_some() {
            spare = 2 * SERIES_REACH + 1;
        }
        let mut event = worldline.start();
        while is_beyond_grid(domain, &event) {
            event = worldline.after(&event, event.short_time(mass));
        }
        while spare > 0 {
            // The smoothed δ is still on the grid when its centre has passed the inner edge.
            let beyond = || {
                let lowest = table.rows.last()?.x - 2.0 * stride;
                let x = background.locate(0.0, event.r, lowest.min(grid.inner), grid.inner)?;
                (sampled.cycle.is_none() && x > grid.inner - delta.reach()).then_some(x)
            };
            let found = background.locate(0.0, event.r, grid.inner, grid.outer).or_else(beyond);
            let Some((t, row, [speed, closing])) =
                found.and_then(|x| tabulate(background, &event, x))
            else {
                table.vanishes = true;
                break;
            };
            if table.rows.len() == MAX_EVENTS {
                return Err(too_long());
            }
            table.times.push(t);
            table.rows.push(row);
            if event.parameter == f64::INFINITY {
                table.leaves_table.get_or_insert(t);
            }
            let step = event.short_time(mass).min(stride / speed);
            let nodes_apart = (NODE_SPACING * spacing / (closing * step)).ceil() as usize;
            let nodes_apart = nodes_apart.clamp(1, MOST_STRIDE);
            table.strides.push(nodes_apart as u8);
            let is_done = if sampled.cycle.is_some() {
                worldline.is_over(&event)
            } else {
                let ahead = if has_series { SERIES_NODES * nodes_apart } else { 0 };
                let earlier = table.times[(table.times.len() - 1).saturating_sub(ahead)];
                earlier > table.start() + last_needed
            };
            spare -= usize::from(is_done);
            event = worldline.after(&event, step);
        }
        if table.vanishes {
            let outermost = background.operator(0.0, grid.outer).inverse_radius;
            let is_plunge = sampled.cycle.is_none() && table.rows.len() >= STENCIL;
            let key = if event.r * outermost > 1.0 { "grid.outer" } else { "grid.inner" };
            if key == "grid.outer" || !is_plunge {
                return Err(Error::key(key, format!("leaves out the particle at r = {}", event.r)));
            }
            if table.end() <= 0.0 {
                let message = "the particle is gone before the first slice, t = 0";
                return Err(Error::key("source", message));
            }
        }
        Ok(table)
    }

    /// The first time of the run at which there is a particle.
    pub fn start(&self) -> f64 {
        if self.cycle.is_some() { 0.0 } else { self.times[0].max(0.0) }
    }

    /// The last such time; infinite if the particle outlasts the run.
    pub fn end(&self) -> f64 {
        if self.vanishes { self.times[self.times.len() - 1] } else { f64::INFINITY }
    }

    /// The first time at which the particle is within `distance` of `x`.
    pub fn first_within(&self, x: f64, distance: f64) -> Option<f64> {
        let steps = self.times.iter().zip(self.rows.windows(2));
        let near = steps.filter(|(_, pair)| {
            let (from, to) = (pair[0].x, pair[1].x);
            from.min(to) - distance < x && x < from.max(to) + distance
        });
        let times = near.map(|(&t, _)| self.cycle.map_or(t, |(period, _)| t.rem_euclid(period)));
        times.filter(|&t| t >= 0.0).reduce(f64::min)
    }

    pub fn period(&self) -> Option<f64> {
        self.cycle.map(|(period, _)| period)
    }

    /// The time within the period that begins at row `first`, and the angle of the periods before.
    fn in_cycle(&self, t: f64, first: usize) -> (f64, f64) {
        self.cycle.map_or((t, 0.0), |(period, angle)| {
            let cycles = ((t - self.times[first]) / period).floor();
            (t - cycles * period, cycles * angle)
        })
    }

    /// The Taylor series at `t` of x and of the motion.
    pub fn series_at(&self, t: f64) -> Option<(PowerSeries, MotionSeries)> {
        let (t, turned) = self.in_cycle(t, SERIES_REACH);
        let count = self.times.len();
        let row = self.times.partition_point(|&time| time <= t).clamp(1, count) - 1;
        let stride = usize::from(self.strides[row]).min(count / SERIES_NODES).max(1);
        let (offset, nodes) = (row % stride, (count - row % stride).div_ceil(stride));
        let nodes = window(nodes, row / stride + 1, SERIES_NODES);
        let time = |node: usize| self.times[offset + node * stride];
        let rows: &[[f64; COLUMNS]] = bytemuck::cast_slice(&self.rows);
        let changes = |node: usize| -> [f64; COLUMNS] {
            std::array::from_fn(|k| rows[offset + node * stride][k] - rows[row][k])
        };
        let mut terms = Interpolator::<f64, TERMS>::through(nodes, time, t).apply_each(changes);
        terms[0] = std::array::from_fn(|k| terms[0][k] + rows[row][k]);
        let terms: [WorldlineRow; TERMS] = bytemuck::cast(terms);
        let series = |column: fn(WorldlineRow) -> f64| PowerSeries(terms.map(column));
        let motion = MotionSeries {
            r: series(|row| row.r),
            phi: series(|row| row.phi) + turned,
            energy: series(|row| row.energy),
            angular_momentum: series(|row| row.angular_momentum),
            proper_rate: series(|row| row.proper_rate),
            normal_t: series(|row| row.normal_t),
            normal_x: series(|row| row.normal_x),
        };
        (t <= self.times[count - 1]).then(|| (series(|row| row.x), motion))
    }

    pub fn at(&self, t: f64) -> Option<ParticleState> {
        let (t, turned) = self.in_cycle(t, 0);
        if t > self.times[self.times.len() - 1] {
            return None;
        }
        let rows = bytemuck::cast_slice(&self.rows);
        let (value, rate) = newton_form::<STENCIL, COLUMNS>(&self.times, rows, t)?;
        let [row, rate]: [WorldlineRow; 2] = bytemuck::cast([value, rate]);
        let with_rate = |value: f64, t: f64| Dual { value, t, x: 0.0 };
        let motion = Motion {
            r: with_rate(row.r, rate.r),
            phi: with_rate(row.phi, rate.phi) + turned,
            energy: with_rate(row.energy, rate.energy),
            angular_momentum: with_rate(row.angular_momentum, rate.angular_momentum),
            proper_rate: row.proper_rate,
            normal_t: with_rate(row.normal_t, rate.normal_t),
            normal_x: row.normal_x,
        };
        Some(ParticleState { x: row.x, light: row.light, light_slope: row.light_slope, motion })
    }
}

/// The time and the row of an event at `x`, unless the source has ended there. With them come |dx/dτ|,
/// and the slower of the rates dx/dτ at which light leaves the particle.
fn tabulate(
    background: &Background,
    event: &Event,
    x: f64,
) -> Option<(f64, WorldlineRow, [f64; 2])> {
    let (time, place) = Dual::coordinates(0.0, x);
    let operator = background.operator(time, place);
    let light = (operator.speed_out - operator.speed_in) * 0.5;
    let (killing_t, per_radius) =
        (operator.killing_t.value, operator.inverse_radius.recip().x.recip());
    // Ingoing light keeps v, so dt = killing_t dv + dx/c₋; the four-velocity and N share their dv.
    let time_part = |radial: f64| {
        killing_t * event.advanced_rate() + radial * per_radius / operator.speed_in.value
    };
    let proper_rate = time_part(event.radial_velocity).recip();
    let normal_t = time_part(event.energy) * proper_rate;
    let normal_x = (event.energy - normal_t * event.radial_velocity) * per_radius * proper_rate;
    let t = (event.advanced_time - background.advanced_time(0.0, x)) * killing_t;
    let Event { r, phi, energy, angular_momentum, .. } = *event;
    let row = WorldlineRow {
        x,
        light: light.value,
        light_slope: light.x,
        r,
        phi,
        energy,
        angular_momentum,
        proper_rate,
        normal_t,
        normal_x,
    };
    let is_alive = r > SMALLEST_RADIUS * background.mass() && proper_rate * killing_t > FADED;
    let is_finite = bytemuck::cast_slice(&[row]).iter().all(|value: &f64| value.is_finite());
    let speed = (event.radial_velocity * per_radius).abs();
    let leaving = |light: f64| (light / proper_rate - event.radial_velocity * per_radius).abs();
    let closing = leaving(operator.speed_out.value).min(leaving(operator.speed_in.value));
    (is_alive && t.is_finite() && is_finite).then_some((t, row, [speed, closing]))
}
