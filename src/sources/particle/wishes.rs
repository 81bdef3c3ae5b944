//! The modes, grid, observers and times that suit a point mass.

use super::PointMass;
use crate::error::Result;
use crate::feature::{Domain, Feature, GridWishes, ModeChoice, Outline, OutputWishes, Wish};
use crate::geometry::tortoise_radius;
use crate::physics::particle::{Event, Plane};
use crate::physics::{Mode, Parity};
use crate::spacetime::{BackgroundInput, FarEnd, OuterBoundary, Resolution};

/// The cells that stay between the particle and null infinity.
const CLEARANCE: f64 = 50.0;
/// In M: a shorter layer does not resolve the near zone of slow modes.
const SHORTEST_GRID: f64 = 40.0;
/// In M: the time in which a ringdown fades by 1e-6.
const RINGDOWN: f64 = 150.0;

impl Feature for PointMass {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        let highest = if self.path.plane == Plane::Axis { 8 } else { 4 };
        Some(Wish::AtLeast(ModeChoice::up_to(2, highest, vec![Parity::Even, Parity::Odd])))
    }

    fn excites(&self, mode: Mode, _: &[Mode]) -> bool {
        self.path.plane.drives(mode)
    }

    /// Only built-in slicings get a grid that fits the orbit, since the x of others is unknown.
    fn grid_wishes(&self, Outline { slicing, modes, grid_keys }: &Outline) -> Result<GridWishes> {
        let (mass, [nearest, farthest]) = (slicing.mass, self.path.radii());
        let (falls_in, highest) =
            (self.path.enters_horizon(mass), f64::from(modes[modes.len() - 1].l));
        // The field varies as r^±l across the smoothed δ. A plunge radiates from the light ring, and the
        // horizon's flux needs a tenth of M however wide the orbit.
        let spacing = if falls_in {
            mass / highest.max(10.0)
        } else {
            (nearest / (4.0 * highest).max(55.0)).min(0.1 * mass)
        };
        let spacing = match slicing.keys {
            BackgroundInput::KerrSchild | BackgroundInput::PainleveGullstrand => spacing,
            // The tortoise radius is stretched near the hole, which makes the smoothed δ narrower in r.
            BackgroundInput::Schwarzschild => 1.5 * spacing,
            BackgroundInput::MinimalGauge => {
                // dx = 2M dr/r², and null infinity is 2M/r away.
                let spacing =
                    2.0 * mass * (spacing / (nearest * nearest)).min(1.0 / (farthest * CLEARANCE));
                return Ok(GridWishes {
                    inner: falls_in.then_some(Wish::AtLeast(-0.1)),
                    far_end: None,
                    resolution: Some(Resolution::Spacing(spacing)),
                });
            }
            _ => return Ok(GridWishes::USUAL),
        };
        let far_end = if grid_keys.outer_boundary == Some(OuterBoundary::Absorbing) {
            FarEnd { outer: (2.0 * farthest / mass).max(60.0).ceil() * mass, layer_start: None }
        } else {
            // In a layer from 0.6 S to S, the radius r lies about S²/20r below S.
            let outer =
                ((20.0 * farthest * CLEARANCE * spacing).sqrt() / mass).max(SHORTEST_GRID).ceil();
            FarEnd { outer: outer * mass, layer_start: Some((0.6 * outer).round() * mass) }
        };
        Ok(GridWishes {
            inner: None,
            far_end: Some(far_end),
            resolution: Some(Resolution::Spacing(spacing)),
        })
    }

    /// Times are found in Killing time, and `killing_t` turns them into the slicing's.
    fn output_wishes(&self, domain: Domain) -> OutputWishes {
        let (Domain { background, grid, .. }, path) = (domain, &self.path);
        let (mass, killing_t) = (background.mass(), background.operator(0.0, grid.inner).killing_t);
        let (falls_in, [nearest, farthest]) = (path.enters_horizon(mass), path.radii());
        let switch_on = self.switch_on(domain) / killing_t;
        let last_retarded = match path.cycle {
            // The switch-on leaves a tail of relative size (r/u)³, which must fall below 1e-7.
            Some(cycle) => switch_on + (270.0 * nearest).max(50.0 * farthest) + cycle.period,
            None if falls_in => path.last().advanced_time + RINGDOWN * mass,
            None => path.last().advanced_time - 2.0 * tortoise_radius(mass, path.last().r),
        };
        let end = (last_retarded - background.retarded_time(0.0, grid.outer)) * killing_t;
        OutputWishes {
            interval: Some(if falls_in { 0.5 } else { 1.0 } * mass * killing_t),
            end: Some(Wish::AtLeast(end)),
            // The particle itself would pass through an observer on the horizon.
            avoids_horizon: falls_in && background.null_infinity().is_some(),
        }
    }
}

impl PointMass {
    /// The coordinate time that the switch-on takes.
    pub(super) fn switch_on(&self, domain: Domain) -> f64 {
        let Domain { background, grid, .. } = domain;
        let (mass, [_, farthest]) = (background.mass(), self.path.radii());
        self.keys.particle().switch_on.unwrap_or_else(|| {
            let usual = if self.path.cycle.is_some() {
                (20.0 * farthest).min(400.0 * mass).max(4.0 * farthest)
            } else {
                let duration =
                    self.path.last().advanced_time - self.first_event(domain).advanced_time;
                (duration / 3.0).min(20.0 * farthest).max(mass)
            };
            usual * background.operator(0.0, grid.inner).killing_t
        })
    }

    /// The first event that is not before the slice t = 0.
    fn first_event(&self, Domain { background, grid, .. }: Domain) -> &Event {
        let is_early = |event: &Event| {
            let x = background.locate(0.0, event.r, grid.inner, grid.outer);
            x.is_some_and(|x| event.advanced_time < background.advanced_time(0.0, x))
        };
        self.path.events.iter().find(|event| !is_early(event)).unwrap_or(self.path.last())
    }
}
