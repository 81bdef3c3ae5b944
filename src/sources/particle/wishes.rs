//! The modes, grid, observers and times that suit a point mass.

use super::start::is_beyond_grid;
use super::{PointMass, aimed};
use crate::error::Result;
use crate::feature::{Domain, Feature, GridWishes, ModeChoice, Outline, OutputWishes, Wish};
use crate::geometry::tortoise_radius;
use crate::physics::particle::{ARRIVING, Event, Plane};
use crate::physics::{Mode, Parity};
use crate::spacetime::{BackgroundInput, FarEnd, OuterBoundary, Resolution};

/// The cells that stay between the particle and null infinity.
const CLEARANCE: f64 = 50.0;
/// In M: a shorter layer does not resolve the near zone of slow modes.
const SHORTEST_GRID: f64 = 40.0;
/// In M: the time in which a ringdown fades by 1e-6.
const RINGDOWN: f64 = 150.0;
/// The cells that an ingoing wave as long as the switch-on spans where the particle starts. At
/// E = 1.5, junk that spanned 7 lingered and added 6 % to the energy, and with 28 it did not.
const CELLS_IN_SWITCH_ON: f64 = 30.0;
/// In M: the minimal gauge's cost grows as r³, so its grid is not refined for a path that was only
/// traced back beyond this.
const FARTHEST_TRACED: f64 = 80.0;

impl Feature for PointMass {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        let highest = if self.path.plane == Plane::Axis { 8 } else { 4 };
        let highest = self.aim.map_or(highest, |aim| self.aimed_l(aim));
        let highest = if self.has_redshift() { self.redshift_l(highest) } else { highest };
        Some(Wish::AtLeast(ModeChoice::up_to(2, highest, vec![Parity::Even, Parity::Odd])))
    }

    fn excites(&self, mode: Mode, _: &[Mode]) -> bool {
        self.drives(mode)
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
        let spacing = self.aim.map_or(spacing, |aim| self.aimed_spacing(aim, highest));
        let spacing =
            if self.has_redshift() { self.redshift_spacing(highest, spacing) } else { spacing };
        let clearance = self.aim.map_or(CLEARANCE, |aim| aimed::CLEARANCE * aim.coarsening());
        let spacing = match slicing.keys {
            BackgroundInput::KerrSchild | BackgroundInput::PainleveGullstrand => spacing,
            // The tortoise radius is stretched near the hole, which makes the smoothed δ narrower in r.
            BackgroundInput::Schwarzschild => 1.5 * spacing,
            BackgroundInput::MinimalGauge => {
                // dx = 2M dr/r², and null infinity is 2M/r away.
                let own = self.path.events.iter().filter(|event| event.parameter != ARRIVING);
                let farthest =
                    own.fold(farthest.min(FARTHEST_TRACED * mass), |r, event| r.max(event.r));
                let spacing =
                    2.0 * mass * (spacing / (nearest * nearest)).min(1.0 / (farthest * clearance));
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
        } else if self.has_redshift() {
            self.redshift_far_end(spacing)
        } else if let Some(aim) = self.aim {
            self.aimed_far_end(aim, spacing)
        } else {
            // In a layer from 0.6 S to S, the radius r lies about S²/20r below S.
            let clear = (20.0 * farthest * CLEARANCE * spacing).sqrt();
            // A cell there spans 20 (r/S)² dx of the radius.
            let first = &self.path.events[0];
            let resolving = self.path.climax(mass).map_or(0.0, |climax| {
                let rise = (climax.advanced_time - first.advanced_time) / 3.0;
                first.r * (20.0 * spacing * CELLS_IN_SWITCH_ON / rise).sqrt().min(1.0)
            });
            let outer = (clear.max(resolving) / mass).max(SHORTEST_GRID).ceil();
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
        let aim = self.aim.filter(|_| path.cycle.is_some());
        let last_retarded = match path.cycle {
            Some(cycle) if aim.is_some() => {
                self.aimed_settling(switch_on, domain.modes) + cycle.period
            }
            // The switch-on leaves a tail of relative size (r/u)³, which must fall below 1e-7.
            Some(cycle) => switch_on + (270.0 * nearest).max(50.0 * farthest) + cycle.period,
            None if falls_in => path.last().advanced_time + RINGDOWN * mass,
            None => path.last().advanced_time - 2.0 * tortoise_radius(mass, path.last().r),
        };
        let end = (last_retarded - background.retarded_time(0.0, grid.outer)) * killing_t;
        let usual = if falls_in { 0.5 } else { 1.0 } * mass;
        OutputWishes {
            interval: Some(aim.map_or(usual, |aim| self.aimed_interval(aim, domain)) * killing_t),
            end: Some(Wish::AtLeast(end)),
            // The particle itself would pass through an observer on the horizon.
            avoids_horizon: falls_in && background.null_infinity().is_some(),
        }
    }

    fn outlasts_ringing(&self) -> bool {
        self.aim.is_some() && self.path.cycle.is_some()
    }
}

impl PointMass {
    /// The coordinate time that the switch-on takes.
    pub(super) fn switch_on(&self, domain: Domain) -> f64 {
        let Domain { background, grid, .. } = domain;
        let (mass, [_, farthest]) = (background.mass(), self.path.radii());
        let killing_t = background.operator(0.0, grid.inner).killing_t;
        self.keys.particle().switch_on.unwrap_or_else(|| {
            if self.path.cycle.is_some() {
                let usual = (20.0 * farthest).min(400.0 * mass).max(4.0 * farthest);
                return self.aimed_switch_on(usual) * killing_t;
            }
            let first = self.first_event(domain);
            let climax = self.path.climax(mass).filter(|c| c.advanced_time > first.advanced_time);
            let duration = climax.unwrap_or(self.path.last()).advanced_time - first.advanced_time;
            let usual = (duration / 3.0).min(20.0 * farthest).max(mass);
            // The hole sees the switch-on in advanced time. Near null infinity, little of that passes
            // for a fast particle in a given t, and the switch-on would strike the hole as a pulse.
            let mut events = self.path.events.iter();
            let done = events.find(|event| event.advanced_time >= first.advanced_time + usual);
            let time = |event| killing_time(domain, event);
            let needed = done.and_then(time).zip(time(first)).map_or(0.0, |(to, from)| to - from);
            killing_t * if needed > 2.0 * usual { needed } else { usual }
        })
    }

    /// The first event that is not before the slice t = 0.
    fn first_event(&self, domain: Domain) -> &Event {
        let is_early = |event: &Event| {
            is_beyond_grid(domain, event)
                || killing_time(domain, event).is_some_and(|time| time < 0.0)
        };
        self.path.events.iter().find(|event| !is_early(event)).unwrap_or(self.path.last())
    }
}

/// The Killing time from the slice t = 0 to an event, if that is on the grid.
fn killing_time(Domain { background, grid, .. }: Domain, event: &Event) -> Option<f64> {
    let x = background.locate(0.0, event.r, grid.inner, grid.outer)?;
    Some(event.advanced_time - background.advanced_time(0.0, x))
}
