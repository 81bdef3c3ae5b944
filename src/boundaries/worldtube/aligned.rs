//! Where a file's samples lie in the run's coordinates.

use super::edge_sphere::MAX_L_WITHOUT_SLOPE;
use super::formats::TubeRecord;
use super::{EdgeSphere, TubeSamples};
use crate::error::{Error, Result};
use crate::math::spline::{DEGREE, SplineBasis};
use crate::math::to_digits;
use crate::physics::Mode;

/// The edge is the sphere on which the tube lies at `start`, and the run's t = 0 is that event.
pub struct AlignedWorldtube {
    pub start: f64,
    /// The data's own retarded time at the start.
    pub origin: f64,
    pub edge: EdgeSphere,
    /// From the last sample up to the start on. Its retarded time counts from the start.
    pub line: TubeSamples,
}

impl AlignedWorldtube {
    /// The record holds the modes `own`, of which the run may have more, up to the `last`.
    pub fn new(
        record: &TubeRecord,
        start: Option<f64>,
        mass: f64,
        own: &[Mode],
        last: Mode,
    ) -> Result<Self> {
        let (time, count) = (&record.time, record.time.len());
        if count <= DEGREE {
            let message = format!("it has {count} times, but a run needs at least {}", DEGREE + 1);
            return Err(Error::key("worldtube.file", message));
        }
        let (earliest, latest) = (time[0], time[count - DEGREE - 1]);
        let start = start.unwrap_or(if latest < 0.0 { earliest } else { earliest.max(0.0) });
        if !(earliest..=latest).contains(&start) {
            let message = format!("{start} must lie within the data, from {earliest} to {latest}");
            return Err(Error::key("worldtube.start", message));
        }
        let first = time.partition_point(|&time| time <= start) - 1;
        let mut line = record.line.select(&(first..count).collect::<Vec<_>>());
        let basis = SplineBasis::new(&time[first..=first + DEGREE], DEGREE);
        let at_start = |values: &[f64]| {
            let changes = values[..=DEGREE].iter().map(|value| value - values[0]);
            values[0] + basis.at(start).value(&basis.fit(changes))
        };
        let (origin, radius) = (at_start(&line.u), at_start(&line.radius));
        line.u.iter_mut().for_each(|u| *u -= origin);
        let fixed = line.radius.iter().all(|&other| other == radius) && line.z_v.is_none();
        let radius = if fixed { radius } else { to_digits(radius, 10) };

        if radius <= 2.0 * mass {
            let message = format!("{mass} puts the horizon outside the tube, at r = {radius}");
            return Err(Error::key("mass", message));
        }
        let l = last.l;
        if !fixed && line.z_v.is_none() && l > MAX_L_WITHOUT_SLOPE {
            let message = format!("{l} is above {MAX_L_WITHOUT_SLOPE}, the limit if r drifts");
            return Err(Error::key("modes.l", message));
        }
        let strictest = EdgeSphere::new(mass, radius, &[last]);
        for (time, &radius) in time[first..].iter().zip(&line.radius) {
            strictest.check_drift(radius).map_err(|problem| {
                let message = format!("at t = {time}, {problem}; start later, or use lower l");
                Error::key("worldtube", message)
            })?;
        }
        Ok(Self { start, origin, edge: EdgeSphere::new(mass, radius, own), line })
    }

    /// The last retarded time that a run can reach.
    pub fn last_time(&self) -> f64 {
        self.edge.last_time(&self.line)
    }
}
