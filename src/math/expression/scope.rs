//! Expressions, the names that they may use, and the limits on their size.

use winnow::Parser;

use super::parser::{self, FUNCTIONS, SyntaxFault};
use super::symbol::{Symbol, Tape};
use super::{BatchProgram, Program};
use crate::error::{Error, Result};
use crate::math::{DoubleDouble, Real};

/// Limits: characters in one expression; names and distinct operations in one scope.
pub(super) const MAX_TEXT_LENGTH: usize = 20_000;
pub(super) const MAX_DEFINITIONS: usize = 200;
pub(super) const MAX_OPERATIONS: usize = 10_000;
const MAX_NAME_LENGTH: usize = 40;
/// An error shows this many characters on each side of the fault.
const CONTEXT: usize = 40;

/// A function of t and x.
#[derive(Clone, Debug)]
pub struct Expression(Program);

impl Expression {
    pub fn evaluate<T: Real>(&self, t: T, x: T) -> T {
        self.0.evaluate(t, x)(0)
    }

    /// For evaluation at these places and many times.
    pub fn at_places(&self, xs: &[f64]) -> BatchProgram {
        BatchProgram::new(&self.0, xs)
    }

    pub fn depends_on_time(&self) -> bool {
        self.0.depends_on_time()
    }
}

/// The names t, x, M and pi, and whatever has been defined.
pub struct Scope {
    tape: Tape,
    names: Vec<(String, Symbol)>,
    definitions: usize,
}

impl Scope {
    pub fn new(mass: f64) -> Self {
        Self::with_variables(mass, |t, x| vec![("t", t), ("x", x)])
    }

    /// With other names in place of t and x, each a function of the expression's two arguments.
    pub fn with_variables(
        mass: f64,
        variables: impl FnOnce(Symbol, Symbol) -> Vec<(&'static str, Symbol)>,
    ) -> Self {
        let mut tape = Tape::default();
        let mut names = tape.record(|| variables(Symbol::t(), Symbol::x()));
        names.extend([("M", Symbol::of(mass)), ("pi", Symbol::of_wide(DoubleDouble::PI))]);
        let names = names.into_iter().map(|(name, value)| (name.into(), value)).collect();
        Self { tape, names, definitions: 0 }
    }

    /// Names an expression for those that follow. Errors blame the input key `key`.
    pub fn define(&mut self, key: &str, name: &str, text: &str) -> Result<()> {
        let fault = if parser::name.parse(name).is_err() || name.chars().count() > MAX_NAME_LENGTH {
            format!("a name has up to {MAX_NAME_LENGTH} letters, digits and _, and no digit first")
        } else if self.names.iter().any(|known| known.0 == name)
            || FUNCTIONS.iter().any(|known| known.0 == name)
        {
            format!("the name {name} is taken; choose another")
        } else if self.definitions == MAX_DEFINITIONS {
            format!("there are more definitions than the limit of {MAX_DEFINITIONS}")
        } else {
            let value = self.record(key, text)?;
            self.names.push((name.into(), value));
            self.definitions += 1;
            return Ok(());
        };
        Err(Error::key(key, fault))
    }

    /// Errors blame the input key `key`, and show the place in `text`.
    pub fn parse(&mut self, key: &str, text: &str) -> Result<Expression> {
        let value = self.record(key, text)?;
        Ok(Expression(self.tape.program(&[value])))
    }

    fn record(&mut self, key: &str, text: &str) -> Result<Symbol> {
        let too_many = |what, limit| {
            Error::key(key, format!("the expression has more {what} than the limit of {limit}"))
        };
        if text.chars().nth(MAX_TEXT_LENGTH).is_some() {
            return Err(too_many("characters", MAX_TEXT_LENGTH));
        }
        let value = self.tape.record(|| parser::parse(text, &self.names));
        if self.tape.operations() > MAX_OPERATIONS {
            return Err(too_many("operations, with those before it,", MAX_OPERATIONS));
        }
        value.map_err(|fault| Error::key(key, point_at(text, &fault)))
    }
}

/// The message, then an excerpt of the text with a caret under the fault.
fn point_at(text: &str, fault: &SyntaxFault) -> String {
    let position = text[..text.len() - fault.remaining].chars().count();
    let skipped = position.saturating_sub(CONTEXT);
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let excerpt: String = text.chars().skip(skipped).take(2 * CONTEXT).map(printable).collect();
    let indent = " ".repeat(position - skipped);
    format!("{} at character {}\n    {excerpt}\n    {indent}^", fault.message, position + 1)
}
