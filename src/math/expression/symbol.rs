//! A number type that records its arithmetic instead of doing it.
//!
//! Any formula over [`Real`] thereby becomes a [`Program`], and one over `Dual<Symbol>` becomes
//! the program of its derivatives.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::program::{Binary, Program, ProgramNode, Unary};
use crate::math::{DoubleDouble, Real};

thread_local! {
    /// The tape that is recording. Operators have no argument through which to pass it.
    static ACTIVE: RefCell<Tape> = RefCell::default();
}

/// The distinct operations recorded so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Tape {
    nodes: Vec<ProgramNode>,
    positions: HashMap<ProgramNode, usize>,
}

impl Tape {
    /// Runs `action` with the arithmetic of symbols going onto this tape.
    pub fn record<R>(&mut self, action: impl FnOnce() -> R) -> R {
        let outer = ACTIVE.replace(std::mem::take(self));
        let result = action();
        *self = ACTIVE.replace(outer);
        result
    }

    pub fn operations(&self) -> usize {
        self.nodes.len()
    }

    pub fn program(&mut self, outputs: &[Symbol]) -> Program {
        let outputs: Vec<usize> = self.record(|| outputs.iter().map(|s| s.position()).collect());
        Program::pruned(&self.nodes, &outputs)
    }
}

/// A known number, or the position of a node on the active tape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Constant(DoubleDouble),
    Recorded(usize),
}

fn push(node: ProgramNode) -> usize {
    ACTIVE.with_borrow_mut(|Tape { nodes, positions }| {
        *positions.entry(node).or_insert_with(|| {
            nodes.push(node);
            nodes.len() - 1
        })
    })
}

impl Symbol {
    pub(super) fn t() -> Self {
        Self::Recorded(push(ProgramNode::T))
    }

    pub(super) fn x() -> Self {
        Self::Recorded(push(ProgramNode::X))
    }

    fn position(self) -> usize {
        match self {
            Self::Constant(value) => push(ProgramNode::Constant(bytemuck::cast(value))),
            Self::Recorded(position) => position,
        }
    }

    /// Double-double numbers have no infinity, so a double stands in where they fail.
    fn folded(wide: DoubleDouble, narrow: f64) -> Self {
        Self::Constant(if wide.hi.is_finite() { wide } else { DoubleDouble::of(narrow) })
    }

    fn is(self, value: f64) -> bool {
        self == Self::of(value)
    }

    /// y, if this is −y.
    fn negative_of(self) -> Option<Self> {
        let Self::Recorded(position) = self else { return None };
        match ACTIVE.with_borrow(|tape| tape.nodes[position]) {
            ProgramNode::Unary(Unary::Neg, y) => Some(Self::Recorded(y)),
            _ => None,
        }
    }

    fn unary(self, operation: Unary) -> Self {
        match self {
            Self::Constant(a) => Self::folded(operation.apply(a), operation.apply(a.hi)),
            Self::Recorded(a) => Self::Recorded(push(ProgramNode::Unary(operation, a))),
        }
    }

    /// Drops the zeros and ones that derivatives are full of, and moves signs outwards, where
    /// a sum absorbs them.
    fn binary(self, operation: Binary, other: Self) -> Self {
        use Binary::{Add, Mul, Sub};
        if let (Self::Constant(a), Self::Constant(b)) = (self, other) {
            return Self::folded(operation.apply(a, b), operation.apply(a.hi, b.hi));
        }
        match (operation, self.negative_of(), other.negative_of()) {
            (Add | Sub, ..) if other.is(0.0) => self,
            (Add, ..) if self.is(0.0) => other,
            (Sub, ..) if self.is(0.0) => -other,
            (Mul, ..) if self.is(0.0) || other.is(1.0) => self,
            (Mul, ..) if other.is(0.0) || self.is(1.0) => other,
            (Add, _, Some(b)) => self - b,
            (Sub, _, Some(b)) => self + b,
            (Mul, _, Some(b)) => -(self * b),
            (Add, Some(a), _) => other - a,
            (Sub, Some(a), _) => -(a + other),
            (Mul, Some(a), _) => -(a * other),
            _ => {
                let (a, b) = (self.position(), other.position());
                let (a, b) = if operation == Sub { (a, b) } else { (a.min(b), a.max(b)) };
                Self::Recorded(push(ProgramNode::Binary(operation, a, b)))
            }
        }
    }
}

macro_rules! operators {
    ($($trait:ident::$method:ident($a:ident, $b:ident) => $body:expr;)*) => {$(
        impl $trait for Symbol {
            type Output = Self;
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
        impl $trait<f64> for Symbol {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(Self::of(other))
            }
        }
    )*};
}

// Quotients with one denominator share its reciprocal.
operators! {
    Add::add(a, b) => a.binary(Binary::Add, b);
    Sub::sub(a, b) => a.binary(Binary::Sub, b);
    Mul::mul(a, b) => a.binary(Binary::Mul, b);
    Div::div(a, b) => a.binary(Binary::Mul, b.recip());
}

impl Neg for Symbol {
    type Output = Self;
    fn neg(self) -> Self {
        self.negative_of().unwrap_or_else(|| self.unary(Unary::Neg))
    }
}

macro_rules! functions {
    ($($method:ident: $operation:ident),*) => {$(
        fn $method(self) -> Self {
            self.unary(Unary::$operation)
        }
    )*};
}

impl Real for Symbol {
    fn of(value: f64) -> Self {
        Self::Constant(DoubleDouble::of(value))
    }
    fn of_wide(value: DoubleDouble) -> Self {
        Self::Constant(value)
    }
    /// NaN, unless the symbol is a constant.
    fn value(self) -> f64 {
        match self {
            Self::Constant(value) => value.hi,
            Self::Recorded(_) => f64::NAN,
        }
    }
    functions!(recip: Recip, sqrt: Sqrt, exp: Exp, ln: Ln, sin: Sin, cos: Cos, tanh: Tanh, atan: Atan);
}
