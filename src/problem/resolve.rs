//! From an [`Input`] to a [`Problem`]. Every default that depends on another key is found here.

use std::sync::Arc;

use super::combinations::Combination;
use super::edges::AbsorbingEdges;
use super::far_edge::FarEdge;
use super::field::FurtherTerms;
use super::merge::{OutputDefaults, Wishes};
use super::modes::{self, KeptModes};
use super::time_step::{self, StepLimits};
use super::validate::validate;
use super::{Input, OutputInput, Problem, SchemeInput, SecondOrderInput, TimeInput};
use crate::boundaries::worldtube::Worldtube;
use crate::error::Result;
use crate::feature::{Aim, Domain, Feature, Given, Outline, Timing};
use crate::gauge::{GaugeEvolution, GaugeInput};
use crate::initial_data::InitialDataInput;
use crate::math::plain;
use crate::parallel::World;
use crate::solver::{
    FunctionIndex, GaugeSystem, Observer, ObserverInput, ObserverPlace, System, length_scale,
};
use crate::sources::SourceInput;
use crate::spacetime::{ChosenSlicing, GridDefaults, OuterBoundary, Spacetime};
use crate::warning::Warnings;

/// The rate κ at which the constraint y = Z' is damped, in units of 1/M. From 0.05 to 1, every
/// eigenvalue of the discrete operator had a negative real part, for l = 2 and 12 at all orders.
const DAMPING: f64 = 0.2;

/// What the caller knows that an input cannot say.
#[derive(Default)]
pub struct Circumstances {
    /// A host code drives the inner edge.
    pub has_host: bool,
    pub kept_modes: KeptModes,
    /// The run began under version 0.1.0.
    pub is_inherited: bool,
    /// The `output.interval` that a continued run began with, which set its time step.
    pub first_interval: Option<f64>,
    /// The ranks that resolve the problem together, and divide its data files among them.
    pub world: World,
}

impl Problem {
    pub fn resolve(
        input: &Input,
        circumstances: Circumstances,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        validate(input)?;
        let (equation, terms) = (input.equation(), FurtherTerms::open(input)?);
        let method = time_step::method(&input.scheme, warnings)?;
        let initial_keys = input.initial_data_or_usual();
        let mut gauge_keys = input.gauge.as_ref().map(GaugeInput::resolve).transpose()?;
        let combination = Combination::of(input, &initial_keys);
        // What needs no slicing is refused before any file is read.
        combination.check(input, true)?;
        input.second_order.iter().try_for_each(|_| SecondOrderInput::check(input, warnings))?;

        // The worldtube comes first, because its data may set the mass.
        let given = Given { world: &circumstances.world, ..input.given() };
        let open = |keys| {
            // A table has no labels, so it takes those of initial data in a single mode.
            let data = initial_keys.open(given, warnings)?;
            let labels = Wishes(vec![&*data]).modes(given.default_mode).expand(|_, _| true)?;
            let default_mode = if let [only] = labels[..] { only } else { given.default_mode };
            Worldtube::open(keys, Given { default_mode, ..given }, warnings)
        };
        let worldtube = input.worldtube.as_ref().map(open).transpose()?;
        let mass = worldtube.as_ref().map_or(input.mass, |tube| tube.mass);
        let given = Given { mass, ..given };
        let initial_data = initial_keys.open(given, warnings)?;
        let source = input.source.as_ref().map(|keys| keys.open(given, warnings)).transpose()?;
        let features = [
            worldtube.as_ref().map(|tube| tube as &dyn Feature),
            Some(&*initial_data as &dyn Feature),
            source.as_deref().map(|source| source as &dyn Feature),
            input.second_order.as_ref().map(|keys| keys as &dyn Feature),
        ];
        let wishes = Wishes(features.into_iter().flatten().chain(terms.features()).collect());

        let (mode_choice, modes) =
            modes::choose(&wishes, features[2], given, &circumstances.kept_modes, warnings)?;

        let slicing_keys = input.background.clone().unwrap_or_else(|| wishes.slicing());
        let slicing = ChosenSlicing::new(&slicing_keys, mass, warnings)?;
        combination.check(input, slicing.slicing.is_stationary())?;
        let outline = Outline { slicing: &slicing, modes: &modes, grid_keys: &input.grid };
        let mut grid_defaults =
            wishes.grid(&outline, combination.default_outer_boundary(input), given.aim)?;
        let boundary = input.grid.outer_boundary.unwrap_or(grid_defaults.outer_boundary);
        let far_edge = (boundary == OuterBoundary::Absorbing && terms.have_long_range(&modes))
            .then(|| FarEdge::place(input, &outline, &mut grid_defaults))
            .transpose()?;
        let Spacetime { background, grid, inflow, grid_keys } =
            Spacetime::new(&slicing, &input.grid, &grid_defaults)?;

        if let Err(fault) = background.check_between_rows(grid.inner, grid.outer) {
            warnings.push(fault);
        }

        let domain = Domain { background: &background, grid: &grid, modes: &modes };
        let initial_keys = initial_data.resolve(domain, warnings)?.unwrap_or(initial_keys);
        let children =
            input.second_order.as_ref().map(|keys| keys.children(domain, inflow[0], warnings));
        let children = children.transpose()?;
        let gauge =
            gauge_keys.as_ref().map(|keys| GaugeEvolution::new(keys, domain)).transpose()?;
        let gauge = if circumstances.is_inherited { gauge.map(|it| it.inherited()) } else { gauge };
        if let (Some(keys), Some(gauge)) = (&mut gauge_keys, &gauge) {
            keys.outer = keys.outer.or(gauge.outer());
        }

        let added = terms.potential.as_ref().map(|it| it.survey(domain, warnings)).transpose()?;

        let mut output = wishes.output(&outline, domain, input);
        far_edge.iter().for_each(|edge| edge.adjust(&mut output, domain));
        let OutputDefaults { interval, end, observers } = output;
        let end = input.time.end.unwrap_or(end);
        let observer_keys = input.output.observers.clone().unwrap_or(observers);
        children.iter().try_for_each(|_| SecondOrderInput::check_observers(&observer_keys))?;
        let damping = DAMPING / length_scale(mass);
        let has_boundary_data = worldtube.is_some() || circumstances.has_host;
        // The highest l limits the step.
        let highest = children.as_ref().map(|it| &it.modes).filter(|it| it.last() > modes.last());
        let limits = StepLimits {
            domain: Domain { modes: highest.unwrap_or(&modes), ..domain },
            method,
            equation: &*equation,
            added_potential: added.unwrap_or(0.0),
            damping,
            gauge: gauge.as_ref(),
            inflow,
            has_boundary_data,
        };
        let intervals = [circumstances.first_interval.unwrap_or(interval), interval];
        let (schedule, cfl) = limits.continued_schedule(input, end, intervals)?;
        limits.warn_of_step(&schedule, warnings);
        let is_continued = !matches!(circumstances.kept_modes, KeptModes::Excited);
        let observer = |&choice| match choice {
            // Version 0.1.0 gave this name to an absorbing edge on the minimal gauge.
            ObserverInput::Infinity if is_continued && background.null_infinity().is_none() => {
                warnings.push(format!(
                    "output.observers: this run's `infinity` is its outer edge, at r = {}",
                    plain(background.metric(0.0, grid.outer).r)
                ));
                Ok(Observer { name: "infinity".into(), place: ObserverPlace::Infinity })
            }
            _ => Observer::new(choice, &background, &grid, schedule.end_time()),
        };
        let mut observers: Vec<_> = observer_keys.iter().map(observer).collect::<Result<_>>()?;

        let timing = Timing { domain, end, observers: &observer_keys };
        let (source_keys, source) =
            source.map(|source| source.build(&timing, warnings)).transpose()?.unzip();
        observers.extend(source.iter().flat_map(|source| source.observers()));
        let boundary_data =
            worldtube.as_ref().map(|tube| tube.build(&timing, &schedule, warnings)).transpose()?;
        let worldtube_offset = worldtube.as_ref().and_then(|tube| tube.retarded_offset(domain));

        let resolved = Input {
            mass,
            effort: None,
            background: Some(slicing.keys),
            grid: grid_keys,
            modes: mode_choice.into(),
            initial_data: Some(initial_keys),
            source: source_keys,
            worldtube: worldtube.map(|tube| tube.keys),
            gauge: gauge_keys,
            scheme: SchemeInput { time_order: Some(method.time_order as u32), cfl, ..input.scheme },
            time: TimeInput { end: Some(end), ..input.time },
            output: OutputInput {
                interval: Some(interval),
                observers: Some(observer_keys),
                ..input.output.clone()
            },
            ..input.clone()
        };
        validate(&resolved)?;
        let functions = FunctionIndex::new(&modes);
        let system = System {
            equation,
            added_potential: terms.potential.clone().map(|potential| potential as _),
            background,
            grid,
            modes,
            functions,
            method,
            schedule,
            observers,
            worldtube_offset,
            inflow,
            damping,
            source,
            gauge: gauge.map(|gauge| Arc::new(gauge) as Arc<dyn GaugeSystem>),
            children,
        };
        let absorbing = AbsorbingEdges::new(inflow, has_boundary_data);
        absorbing.warn_of_cut_barrier(&system, warnings);
        if far_edge.is_some() {
            FarEdge::warn_of_reflection(&resolved, &system, warnings);
        }
        let system = Arc::new(system);
        Ok(Self { system, boundary_data, initial_data, absorbing, given: input.clone(), resolved })
    }
}

impl Input {
    pub fn initial_data_or_usual(&self) -> InitialDataInput {
        let has_other_waves = self.source.is_some() || self.worldtube.is_some();
        self.initial_data.clone().unwrap_or_else(|| InitialDataInput::usual(has_other_waves))
    }

    /// The sampling error of the initial data, as far as their keys tell: 0 for formulas.
    pub fn initial_sampling_error(&self) -> Option<f64> {
        let data = &self.initial_data;
        (!matches!(data, Some(InitialDataInput::Table(_) | InitialDataInput::Adm(_))))
            .then_some(0.0)
    }

    /// The same for all that makes waves.
    pub fn sampling_error(&self) -> Option<f64> {
        let has_trajectory = matches!(self.source, Some(SourceInput::Trajectory(_)));
        self.initial_sampling_error().filter(|_| !has_trajectory && self.worldtube.is_none())
    }

    pub(super) fn aim(&self) -> Option<Aim> {
        let (order, effort) = (self.scheme.lowest_order(), self.effort.unwrap_or_default());
        self.accuracy.map(|accuracy| Aim { accuracy, order, effort })
    }

    /// What a feature is told when it is opened.
    pub fn given(&self) -> Given<'_> {
        static ALONE: World = World::serial();
        Given {
            world: &ALONE,
            mass: self.mass,
            aim: self.aim(),
            modes: &self.modes,
            default_mode: self.equation().lowest_mode(),
            observers: self.output.observers.as_deref().unwrap_or_default(),
            starts_from_zero: matches!(self.initial_data_or_usual(), InitialDataInput::Zero(_)),
            has_source: self.source.is_some(),
            evolves_gauge: self.gauge.is_some(),
            has_gauge_data: self.gauge.as_ref().is_some_and(|gauge| !gauge.data.is_empty()),
        }
    }

    /// The background and the grid alone, with no feature's wishes: for an input that is resolved
    /// already, or that is not evolved. Their keys get their defaults.
    pub fn resolve_spacetime(&mut self, warnings: &mut Warnings) -> Result<Spacetime> {
        let slicing =
            ChosenSlicing::new(&self.background.clone().unwrap_or_default(), self.mass, warnings)?;
        let spacetime = Spacetime::new(&slicing, &self.grid, &GridDefaults::default())?;
        (self.background, self.grid) = (Some(slicing.keys), spacetime.grid_keys.clone());
        Ok(spacetime)
    }
}
