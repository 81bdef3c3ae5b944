//! The children's forcing −α² S on one rank, and the flux F whose integral is their memory.

use std::ops::Range;

use crate::numerics::{
    BlockTable, JET_PAIRS, Packing, QuadraticForm, QuadraticScratch, SHARED_JET_WEIGHTS, Scheme,
    Strip, TermGroup,
};
use crate::physics::Mode;
use crate::physics::second_order::{NullFrame, QuadraticTerms, RadialFactors, RealProduct};
use crate::solver::System;
use crate::solver::coefficients::{distinct_potentials, for_each};
use crate::solver::state::{RealFunction, State};

/// F and dF/du of each of a rank's child functions. It is empty unless the rank has null infinity.
pub type MemoryFluxes = Vec<[f64; 2]>;

#[derive(Default)]
pub struct QuadraticSource {
    form: QuadraticForm,
    /// Where the children's sweeps need it.
    pub points: Range<usize>,
    blocks: Range<usize>,
    functions: usize,
    /// The terms of F, on the rank that has null infinity.
    flux: Option<Vec<(RealProduct, f64)>>,
    /// For each thread.
    scratch: Vec<QuadraticScratch>,
}

impl QuadraticSource {
    pub fn new(
        [parents, children]: [&State<f64>; 2],
        scheme: &Scheme<f64>,
        points: Range<usize>,
        threads: usize,
    ) -> Self {
        if children.functions.is_empty() {
            return Self::default();
        }
        let System { background, grid, modes, .. } = &*parents.system;
        let terms =
            QuadraticTerms::new(modes, &children.system.modes[children.share.modes.clone()]);
        let (potentials, blocks) = (distinct_potentials(modes), Packing::Points.blocks_of(&points));
        let around = blocks.start - 1..blocks.end + 1;
        let mut jet_weights =
            BlockTable::zeros(around.clone(), SHARED_JET_WEIGHTS + 2 * potentials.len());
        let mut factors = BlockTable::zeros(blocks.clone(), JET_PAIRS.len() * terms.source.len());
        let radial: Vec<_> = terms.source.keys().map(|&kind| RadialFactors::new(kind)).collect();
        for point in Packing::Points.points_of(around).take_while(|&point| point <= grid.cells) {
            let (operator, mass) =
                (background.operator(0.0, grid.x::<f64>(point)), background.mass());
            let frame = NullFrame::new(&operator, mass);
            let shared = frame.first_jets().into_iter().chain(frame.second_jets());
            let weights = shared.chain(potentials.iter().map(|&mode| frame.potential_terms(mode)));
            for (column, weight) in weights.flatten().enumerate() {
                // The second jets take a difference in place of a derivative.
                let scale = if column == 4 || column == 6 { scheme.per_difference } else { 1.0 };
                jet_weights.set(column, point, weight * scale);
            }
            for (set, radial) in radial.iter().enumerate().filter(|_| points.contains(&point)) {
                let values = radial.at(mass, operator.inverse_radius);
                for (column, (i, j)) in (set * JET_PAIRS.len()..).zip(JET_PAIRS) {
                    factors.set(column, point, -operator.potential_weight * values[i][j]);
                }
            }
        }

        let input = |RealFunction { label, .. }: &RealFunction| {
            let place = potentials.partition_point(|&other| other < Mode { m: 0, ..label.mode });
            (label.local, SHARED_JET_WEIGHTS + 2 * place)
        };
        let (inputs, mut groups) = (parents.functions.iter().map(input).collect(), Vec::new());
        for (factors, products) in terms.source.into_values().enumerate() {
            let products: Vec<_> =
                products.into_iter().filter(|(_, weight)| *weight != 0.0).collect();
            groups.extend(products.chunk_by(|one, next| one.0.b == next.0.b).map(|group| {
                let terms = group.iter().map(|&(it, weight)| (it.a, it.child, weight)).collect();
                TermGroup { factors, b: group[0].0.b, terms }
            }));
        }
        Self {
            form: QuadraticForm { jet_weights, inputs, factors, groups },
            points,
            blocks,
            functions: children.functions.len(),
            flux: children
                .share
                .points
                .contains(&grid.cells)
                .then(|| terms.flux.into_iter().collect()),
            scratch: (0..threads).map(|_| QuadraticScratch::default()).collect(),
        }
    }

    /// It has a column for each child function.
    pub fn empty_table(&self) -> BlockTable {
        BlockTable::zeros(self.blocks.clone(), self.functions)
    }

    /// Samples it from the parents' strips. It uses the current thread pool if `parallel`.
    pub fn sample(
        &mut self,
        scheme: &Scheme<f64>,
        strips: &[Strip<f64>],
        table: &mut BlockTable,
        parallel: bool,
    ) -> MemoryFluxes {
        if self.functions == 0 {
            return Vec::new();
        }
        let (form, span) = (&self.form, self.blocks.len().div_ceil(self.scratch.len()));
        let spans = table.whole().split(span).zip(&mut self.scratch);
        for_each(spans.collect(), parallel, |(span, scratch)| {
            span.split(form.piece_length())
                .for_each(|piece| form.evaluate(scheme, strips, piece, scratch));
        });

        let Some(terms) = &self.flux else { return Vec::new() };
        // There Z₋₁ = 2 dZ/du and Z₋₂ = 4 d²Z/du².
        let last = &self.scratch[(self.blocks.len() - 1) / span];
        let rates = |[second, first, ..]: [f64; 5]| [first / 2.0, second / 4.0];
        let rates: Vec<_> = form.jets_at(last, scheme.points - 1).map(rates).collect();
        let mut fluxes = vec![[0.0; 2]; self.functions];
        for &(RealProduct { a, b, child }, weight) in terms {
            let ([a, a_dot], [b, b_dot]) = (rates[a], rates[b]);
            fluxes[child][0] += weight * a * b;
            fluxes[child][1] += weight * (a_dot * b + a * b_dot);
        }
        fluxes
    }
}
