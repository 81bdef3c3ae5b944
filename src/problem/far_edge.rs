//! The outer edge of a field that never reaches null infinity.
//!
//! An absorbing edge reflects slow waves almost whole, so it must lie out of causal contact. Light
//! that leaves the data at the retarded time u comes back from r* at the advanced time u + 2r*.

use super::Input;
use super::field::FurtherTerms;
use super::merge::OutputDefaults;
use crate::error::{Error, Result};
use crate::feature::{Domain, Outline};
use crate::math::plain;
use crate::physics::Mode;
use crate::solver::{Observer, ObserverInput, System, length_scale};
use crate::spacetime::{ChosenSlicing, FarEnd, GridDefaults, LAYER_START, LAYER_WIDTH, Spacetime};
use crate::warning::{REFLECTS_IN_TIME, Warnings};

/// In M: the default observer, the usual end, and the room that the edge leaves.
const OBSERVER: f64 = 20.0;
const USUAL_END: f64 = 300.0;
const MARGIN: f64 = 10.0;

/// The defaults that take the place of null infinity.
pub struct FarEdge {
    /// The end for which the edge was placed.
    end: Option<f64>,
}

impl FarEdge {
    /// Moves the default edge out of reach of the observers until the end.
    pub fn place(input: &Input, outline: &Outline, defaults: &mut GridDefaults) -> Result<Self> {
        let slicing = outline.slicing;
        if input.grid.outer.is_some() {
            return Ok(Self { end: None });
        }
        if slicing.is_compactified() {
            let message = "reaches null infinity, where a field with a mass or a 1/r potential has no \
                           waveform; use another, such as kerr-schild, or a grid.outer short of it";
            return Err(Error::key("background.slicing", message));
        }
        let (scale, unit) = (length_scale(slicing.mass), slicing.unit());
        let x_of = |radius: f64| slicing.coordinate_of_radius(radius, &input.grid).ok();
        let radii = input.output.observers.iter().flatten().filter_map(|observer| match observer {
            ObserverInput::Radius(radius) => Some(*radius),
            _ => None,
        });
        let radius = radii.fold(OBSERVER * scale, f64::max);
        let placed = || {
            let (near, observer) = (x_of(3.0 * scale)?, x_of(radius)?);
            let last = defaults.data?.last.max(near);
            let background = slicing.between([near, observer.max(last)]);
            // Data further out than the observer need time to come in.
            let distance = ((background.metric(0.0, last).r / scale - OBSERVER) / MARGIN).ceil();
            let usual = (USUAL_END + 2.0 * MARGIN * distance.max(0.0)) * scale;
            let end = input.time.end.unwrap_or(usual);
            let span =
                background.advanced_time(end, observer) - background.retarded_time(0.0, last);
            // r lies below r*, which adds to the margin.
            let outer = x_of((span / 2.0).max(radius) + MARGIN * scale)?;
            Some((end, (outer / unit).ceil() * unit))
        };
        let Some((end, outer)) = placed() else { return Ok(Self { end: None }) };
        let usual = slicing.near_radius(LAYER_START * scale) + LAYER_WIDTH * unit;
        let outer = outer.max(defaults.far_end.map_or(usual, |wished| wished.outer));
        defaults.far_end = Some(FarEnd { outer, layer_start: None });
        Ok(Self { end: Some(end) })
    }

    /// The edge is no place to observe, and the run must not outlast its reflection.
    pub fn adjust(&self, defaults: &mut OutputDefaults, Domain { background, grid, .. }: Domain) {
        defaults.end = self.end.unwrap_or(defaults.end);
        let inside = ObserverInput::Radius(OBSERVER * length_scale(background.mass()));
        if Observer::new(inside, background, grid, 0.0).is_ok() {
            defaults.observers.retain(|&observer| observer == ObserverInput::Horizon);
            defaults.observers.push(inside);
        }
    }

    pub fn warn_of_reflection(resolved: &Input, system: &System, warnings: &mut Warnings) {
        let System { background, grid, schedule, .. } = system;
        let Some(back) = resolved.reflection_time(&system.modes) else { return };
        let excess = |observer: &Observer| {
            let x = observer.position(background, grid, schedule.end_time()).ok()?;
            Some((background.advanced_time(schedule.end_time(), x) - back, observer.name.clone()))
        };
        let worst = system.observers.iter().filter_map(excess).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((excess, name)) = worst.filter(|worst| worst.0 > 0.0) {
            warnings.push(format!(
                "grid.outer: {REFLECTS_IN_TIME}, and they may reach the \
                 observer {name} in the last {} of the run; move the edge out by half of that, or \
                 leave grid.outer unset in a new run",
                plain(excess.ceil())
            ));
        }
    }
}

impl Input {
    /// Whether the potential falls more slowly than 1/r² in these modes.
    pub fn has_long_range(&self, modes: &[Mode]) -> bool {
        FurtherTerms::open(self).is_ok_and(|terms| terms.have_long_range(modes))
    }

    /// For a resolved input, the advanced time before which nothing comes back from the outer edge.
    /// It is unknown without the initial data.
    pub fn reflection_time(&self, modes: &[Mode]) -> Option<f64> {
        let silent = &mut Warnings::silent();
        let Spacetime { background, grid, .. } = self.clone().resolve_spacetime(silent).ok()?;
        let slicing = ChosenSlicing::new(self.background.as_ref()?, self.mass, silent).ok()?;
        let outline = Outline { slicing: &slicing, modes, grid_keys: &self.grid };
        let data = self.initial_data_or_usual().open(self.given(), silent).ok()?;
        let last = data.footprint(&outline, Some(&grid))?.span.last.min(grid.outer);
        let outside = background.locate(0.0, 3.0 * self.mass, grid.inner, grid.outer);
        let round_trip =
            background.advanced_time(0.0, grid.outer) - background.retarded_time(0.0, grid.outer);
        Some(background.retarded_time(0.0, last.max(outside.unwrap_or(grid.inner))) + round_trip)
    }
}
