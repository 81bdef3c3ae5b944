//! Straight-line programs of t and x.

use super::symbol::{Symbol, Tape};
use crate::math::{DoubleDouble, Real};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Neg,
    Recip,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tanh,
    Atan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
}

/// One operation. Its operands are the positions of earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ProgramNode {
    T,
    X,
    /// The bits of a [`DoubleDouble`].
    Constant([u64; 2]),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

impl Unary {
    #[inline(always)]
    pub fn apply<T: Real>(self, a: T) -> T {
        match self {
            Self::Neg => -a,
            Self::Recip => a.recip(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tanh => a.tanh(),
            Self::Atan => a.atan(),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply<T: Real>(self, a: T, b: T) -> T {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
        }
    }
}

impl ProgramNode {
    pub fn operands(self) -> impl Iterator<Item = usize> {
        match self {
            Self::Unary(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
            _ => [None, None],
        }
        .into_iter()
        .flatten()
    }
}

/// Several functions of t and x, without repeated or unused operations.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) nodes: Vec<ProgramNode>,
    pub(super) outputs: Vec<usize>,
}

impl Program {
    /// Records the arithmetic of `formula`, which must not branch on a value.
    pub fn record<const N: usize>(formula: impl FnOnce(Symbol, Symbol) -> [Symbol; N]) -> Self {
        let mut tape = Tape::default();
        let outputs = tape.record(|| formula(Symbol::t(), Symbol::x()));
        tape.program(&outputs)
    }

    /// The part of `nodes` that `outputs` need.
    pub(super) fn pruned(nodes: &[ProgramNode], outputs: &[usize]) -> Self {
        let mut needed = vec![false; nodes.len()];
        outputs.iter().for_each(|&output| needed[output] = true);
        for (index, node) in nodes.iter().enumerate().rev() {
            if needed[index] {
                node.operands().for_each(|operand| needed[operand] = true);
            }
        }
        let (mut kept, mut moved) = (Vec::new(), vec![0; nodes.len()]);
        for (index, &node) in nodes.iter().enumerate().filter(|&(index, _)| needed[index]) {
            moved[index] = kept.len();
            kept.push(match node {
                ProgramNode::Unary(operation, a) => ProgramNode::Unary(operation, moved[a]),
                ProgramNode::Binary(operation, a, b) => {
                    ProgramNode::Binary(operation, moved[a], moved[b])
                }
                leaf => leaf,
            });
        }
        Self { nodes: kept, outputs: outputs.iter().map(|&output| moved[output]).collect() }
    }

    pub fn depends_on_time(&self) -> bool {
        self.nodes.contains(&ProgramNode::T)
    }

    /// A function from the number of an output to its value.
    pub fn evaluate<T: Real>(&self, t: T, x: T) -> impl Fn(usize) -> T {
        let mut values: Vec<T> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            values.push(match node {
                ProgramNode::T => t,
                ProgramNode::X => x,
                ProgramNode::Constant(bits) => T::of_wide(bytemuck::cast::<_, DoubleDouble>(bits)),
                ProgramNode::Unary(operation, a) => operation.apply(values[a]),
                ProgramNode::Binary(operation, a, b) => operation.apply(values[a], values[b]),
            });
        }
        move |output| values[self.outputs[output]]
    }
}
