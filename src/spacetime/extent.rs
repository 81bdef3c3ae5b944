//! The grid's edges, layer and cells: their defaults, and the values that make no sense.

use super::{ChosenSlicing, GridInput, OuterBoundary};
use crate::error::{Error, Result};
use crate::geometry::{BuiltIn, OuterEnd, Slicing};
use crate::input::limits::MAX_CELLS;
use crate::solver::{Grid, length_scale};

/// Default lengths, in units of the mass.
pub const LAYER_START: f64 = 36.5;
pub const LAYER_WIDTH: f64 = 25.0;
const CELLS_PER_MASS: f64 = 20.0;
pub const STATIC_INNER_EDGE: f64 = -60.0;
/// Data may reach through this share of the layer, which bends the slices by 3e-6 up to there.
const UNBENT: f64 = 0.2;
/// The default number of cells on a compactified slicing, and the least on any other.
const COMPACT_CELLS: u64 = 400;
const FEWEST_CELLS: u64 = 200;
/// The least after a refinement below 1.
const FEWEST_REFINED_CELLS: u64 = 48;

/// What takes the place of the slicing's usual grid where the input leaves a key unset.
#[derive(Default)]
pub struct GridDefaults {
    pub outer_boundary: OuterBoundary,
    pub inner: Option<f64>,
    /// Whether nothing else will do for `inner`.
    pub is_inner_exact: bool,
    /// The grid grows to hold these, as far as the input leaves its edges unset.
    pub data: Option<DataSpan>,
    /// It counts only if neither `outer` nor `layer_start` is given.
    pub far_end: Option<FarEnd>,
    /// The finest of them counts.
    pub resolutions: Vec<Resolution>,
    /// A factor on the cells that they give.
    pub refinement: Option<f64>,
    /// In M: where the usual layer begins.
    pub layer_start: Option<f64>,
}

/// Where initial data lie in x.
#[derive(Clone, Copy)]
pub struct DataSpan {
    /// The data are negligible outside these two.
    pub first: f64,
    pub last: f64,
    /// The grid cannot reach beyond these two, because the data are unknown there.
    pub known: [f64; 2],
}

#[derive(Clone, Copy)]
pub struct FarEnd {
    pub outer: f64,
    /// `None` for the layer that an input with this `outer` would get.
    pub layer_start: Option<f64>,
}

#[derive(Clone, Copy)]
pub enum Resolution {
    /// In x.
    Spacing(f64),
    /// This many twelfths of the slicing's usual cells.
    Twelfths(u64),
}

impl Resolution {
    pub const USUAL: Self = Self::Twelfths(12);
}

/// What is known of a slicing's coordinate x.
#[derive(Clone, Copy, PartialEq)]
enum RadialCoordinate {
    /// x is the areal radius.
    Areal,
    /// The horizon lies at x = −∞.
    Tortoise,
    /// Null infinity lies at this x.
    Compact(f64),
    /// The slicing is given between these two.
    Bounded([f64; 2]),
    Unknown,
}

pub fn resolve(
    chosen: &ChosenSlicing,
    keys: &GridInput,
    defaults: &GridDefaults,
) -> Result<(Grid, OuterEnd)> {
    let (slicing, scale) = (&chosen.slicing, length_scale(chosen.mass));
    let coordinate = match (slicing, keys.outer) {
        (Slicing::BuiltIn(BuiltIn::Schwarzschild), _) => RadialCoordinate::Tortoise,
        (Slicing::BuiltIn(BuiltIn::MinimalGauge), _) => RadialCoordinate::Compact(1.0),
        (Slicing::BuiltIn(_), _) => RadialCoordinate::Areal,
        (Slicing::Table(table), _) => RadialCoordinate::Bounded(table.range()),
        (_, Some(outer)) if slicing.has_pole(chosen.mass, outer) => {
            RadialCoordinate::Compact(outer)
        }
        (_, None) => {
            chosen.usual_pole().map_or(RadialCoordinate::Unknown, RadialCoordinate::Compact)
        }
        (Slicing::Custom(_), _) => RadialCoordinate::Unknown,
    };
    let unit = chosen.unit();
    let boundary = keys.outer_boundary.unwrap_or(defaults.outer_boundary);
    let inner = keys.inner.unwrap_or_else(|| default_inner(chosen, coordinate, defaults));
    let width = LAYER_WIDTH * unit;
    let far_end = match (keys.outer, keys.layer_start, coordinate) {
        (Some(outer), layer_start, _)
        | (
            _,
            layer_start,
            RadialCoordinate::Compact(outer) | RadialCoordinate::Bounded([_, outer]),
        ) => FarEnd { outer, layer_start },
        (None, Some(start), _) => FarEnd { outer: start + width, layer_start: Some(start) },
        (None, None, _) => {
            let far_end = defaults.far_end.unwrap_or_else(|| {
                let (start, room) =
                    defaults.layer_start.map_or((LAYER_START, width), |it| (it, 0.4 * width));
                let outer = chosen.near_radius(start * scale).max(inner + room) + width;
                FarEnd { outer, layer_start: Some(outer - width) }
            });
            defaults.data.map_or(far_end, |data| beyond(data, far_end, boundary, unit))
        }
    };
    let outer = far_end.outer;
    check_edges(coordinate, boundary, inner, outer)?;

    let end = match (boundary, coordinate) {
        (OuterBoundary::Absorbing, _) => OuterEnd::Finite,
        (_, RadialCoordinate::Compact(_)) => OuterEnd::Compactified,
        _ => OuterEnd::Layer(far_end.layer_start.unwrap_or_else(|| {
            // On a short grid the layer takes the share that it has of the usual one.
            let length = outer - if inner < 0.0 && outer > 0.0 { 0.0 } else { inner };
            outer - (length * 5.0 / 12.0).min(width)
        })),
    };
    if let Some(start) =
        keys.layer_start.or(if let OuterEnd::Layer(start) = end { Some(start) } else { None })
    {
        check_layer(end, start, inner, outer)?;
    }

    let at_least = |cells: f64| (cells.round() as u64).max(FEWEST_CELLS);
    let usual = match coordinate {
        RadialCoordinate::Compact(_) => COMPACT_CELLS,
        _ => at_least((outer - inner) / unit * CELLS_PER_MASS),
    };
    let wished = defaults.resolutions.iter().map(|resolution| match *resolution {
        Resolution::Spacing(spacing) => at_least((outer - inner) / spacing),
        Resolution::Twelfths(twelfths) => usual.saturating_mul(twelfths) / 12,
    });
    let wished = wished.max().unwrap_or(usual);
    let refined = |factor: f64| ((wished as f64 * factor).ceil() as u64).max(FEWEST_REFINED_CELLS);
    let cells = keys.cells.unwrap_or(defaults.refinement.map_or(wished, refined));
    if cells > MAX_CELLS {
        let message = format!(
            "the default for a grid from {inner:?} to {outer:?} is above the limit of {MAX_CELLS}; \
             shorten the grid, or give fewer cells"
        );
        return Err(Error::key("grid.cells", message));
    }
    let grid = Grid { inner, outer, cells: cells as usize };
    if grid.spacing::<f64>() < 16.0 * f64::EPSILON * inner.abs().max(outer.abs()) {
        let message =
            format!("{cells} from {inner:?} to {outer:?} are closer than 16 digits can tell apart");
        return Err(Error::key("grid.cells", message));
    }
    Ok((grid, end))
}

fn default_inner(
    chosen: &ChosenSlicing,
    coordinate: RadialCoordinate,
    defaults: &GridDefaults,
) -> f64 {
    let scale = length_scale(chosen.mass);
    let inner = defaults.inner.unwrap_or_else(|| match coordinate {
        RadialCoordinate::Areal => 1.5 * scale,
        RadialCoordinate::Unknown => chosen.inner_edge(1.5 * scale),
        RadialCoordinate::Tortoise => STATIC_INNER_EDGE * scale,
        RadialCoordinate::Compact(_) => chosen.inner_edge(0.0),
        RadialCoordinate::Bounded([first, _]) => first,
    });
    match defaults.data {
        Some(data) if coordinate == RadialCoordinate::Tortoise && !defaults.is_inner_exact => {
            inner.min(((data.first / scale).floor() * scale).max(data.known[0]))
        }
        _ => inner,
    }
}

/// The far end, moved out until the data end before the layer, or before an absorbing edge.
fn beyond(data: DataSpan, end: FarEnd, boundary: OuterBoundary, unit: f64) -> FarEnd {
    let width = LAYER_WIDTH * unit;
    let start = end.layer_start.unwrap_or(end.outer - width);
    let room = match boundary {
        OuterBoundary::NullInfinity => start + UNBENT * (end.outer - start),
        OuterBoundary::Absorbing => end.outer,
    };
    let width = width.max(end.outer - start);
    let outer = ((data.last / unit).ceil() * unit + width).min(data.known[1]);
    if data.last > room && outer > end.outer {
        FarEnd { outer, layer_start: Some(outer - width) }
    } else {
        end
    }
}

/// Refuses edges that lie where the slicing does not.
fn check_edges(
    coordinate: RadialCoordinate,
    boundary: OuterBoundary,
    inner: f64,
    outer: f64,
) -> Result<()> {
    let (key, message) = match (coordinate, boundary) {
        _ if !(inner < outer && (outer - inner).is_finite()) => {
            ("grid.inner", format!("{inner:?} must be below grid.outer, {outer:?}"))
        }
        (RadialCoordinate::Areal, _) if inner <= 0.0 => {
            ("grid.inner", format!("{inner:?} must be positive, because x is the areal radius"))
        }
        (RadialCoordinate::Bounded([first, _]), _) if inner < first => (
            "grid.inner",
            format!("{inner:?} is off the slicing's table, which starts at {first:?}"),
        ),
        (RadialCoordinate::Bounded([_, last]), _) if outer > last => {
            ("grid.outer", format!("{outer:?} is off the slicing's table, which ends at {last:?}"))
        }
        (RadialCoordinate::Compact(end), OuterBoundary::NullInfinity) if outer != end => (
            "grid.outer",
            format!("{outer:?} is not null infinity; use {end}, or an absorbing outer boundary"),
        ),
        (RadialCoordinate::Compact(end), OuterBoundary::Absorbing) if outer >= end => (
            "grid.outer",
            format!("an absorbing boundary must lie below null infinity, {end}, not at {outer:?}"),
        ),
        _ => return Ok(()),
    };
    Err(Error::key(key, message))
}

fn check_layer(end: OuterEnd, start: f64, inner: f64, outer: f64) -> Result<()> {
    let fault = match end {
        OuterEnd::Layer(_) if (inner..outer).contains(&start) => return Ok(()),
        OuterEnd::Layer(_) => format!("must lie on the grid, from {inner:?} to below {outer:?}"),
        OuterEnd::Finite => "has no effect with an absorbing outer boundary; remove it".into(),
        OuterEnd::Compactified => {
            "has no effect, since this slicing reaches null infinity by itself; remove it".into()
        }
    };
    Err(Error::key("grid.layer_start", format!("{start:?} {fault}")))
}
