//! The grammar of expressions. Signs and powers bind as in Python: −x^2 is −(x^2), 2^3^2 is 512.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom [("^" | "**") signed]
//! atom    = number | name | function "(" sum ")" | "(" sum ")"
//! ```

use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, opt};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

use super::symbol::Symbol;
use crate::math::{DoubleDouble, Real};

/// The deepest nesting of brackets, signs and powers.
pub(super) const DEEPEST_NESTING: usize = 100;

type NamedFunction = fn(Symbol) -> Symbol;

pub(super) const FUNCTIONS: [(&str, NamedFunction); 16] = [
    ("sqrt", Symbol::sqrt),
    ("exp", Symbol::exp),
    ("log", Symbol::ln),
    ("ln", Symbol::ln),
    ("sin", Symbol::sin),
    ("cos", Symbol::cos),
    ("tan", |a| a.sin() / a.cos()),
    ("asin", arcsine),
    ("acos", |a| Symbol::of_wide(DoubleDouble::PI * 0.5) - arcsine(a)),
    ("atan", Symbol::atan),
    ("sinh", |a| a.tanh() * cosh(a)),
    ("cosh", cosh),
    ("tanh", Symbol::tanh),
    ("asinh", |a| (a + (a.squared() + 1.0).sqrt()).ln()),
    ("acosh", |a| (a + (a - 1.0).sqrt() * (a + 1.0).sqrt()).ln()),
    ("atanh", |a| ((a + 1.0) / (-a + 1.0)).ln() * 0.5),
];

fn arcsine(a: Symbol) -> Symbol {
    (a / (((a + 1.0) * (-a + 1.0)).sqrt() + 1.0)).atan() * 2.0
}

fn cosh(a: Symbol) -> Symbol {
    (a.exp() + (-a).exp()) * 0.5
}

/// Integer and half-integer exponents need no logarithm, so integer ones allow a negative base.
fn power(base: Symbol, exponent: Symbol) -> Symbol {
    let halves = (2.0 * exponent.value()).round();
    if halves.abs() > 1e9 || exponent != Symbol::of(0.5 * halves) {
        (base.ln() * exponent).exp()
    } else if halves % 2.0 == 0.0 {
        base.powi(halves as i32 / 2)
    } else {
        base.sqrt().powi(halves as i32)
    }
}

/// What is wrong, and how many bytes before the end of the text.
pub(super) struct SyntaxFault {
    pub remaining: usize,
    pub message: String,
}

type Parsed = Result<Symbol, SyntaxFault>;

pub(super) fn name<'a>(input: &mut &'a str) -> Result<&'a str, EmptyError> {
    let first = one_of(|c: char| c.is_alphabetic() || c == '_');
    (first, take_while(0.., |c: char| c.is_alphanumeric() || c == '_')).take().parse_next(input)
}

/// The digits before and after the point, and the exponent, which Fortran may have written.
fn number<'a>(input: &mut &'a str) -> Result<(&'a str, &'a str, &'a str), EmptyError> {
    let with_point = (digit0, '.', digit0)
        .map(|(whole, _, fraction)| (whole, fraction))
        .verify(|&(whole, fraction): &(&str, &str)| !whole.is_empty() || !fraction.is_empty());
    let digits = alt((with_point, digit1.map(|whole| (whole, ""))));
    let exponent = (one_of(['e', 'E', 'd', 'D']), (opt(one_of(['+', '-'])), digit1).take());
    (digits, opt(exponent))
        .map(|((whole, fraction), exponent)| (whole, fraction, exponent.map_or("0", |e| e.1)))
        .parse_next(input)
}

/// A decimal number to 30 digits, if it is finite.
fn decimal(whole: &str, fraction: &str, exponent: &str) -> Option<DoubleDouble> {
    let hi: f64 = format!("{whole}.{fraction}e{exponent}").parse().ok()?;
    let digits = whole.bytes().chain(fraction.bytes()).map(|digit| f64::from(digit - b'0'));
    let integer = digits.fold(DoubleDouble::of(0.0), |sum, digit| sum * 10.0 + digit);
    let shift = exponent.parse().unwrap_or(i32::MIN).saturating_sub(fraction.len() as i32);
    let scale = DoubleDouble::of(10.0).powi(shift.saturating_abs());
    let lo = (if shift < 0 { integer / scale } else { integer * scale } - hi).hi;
    hi.is_finite().then_some(DoubleDouble { hi, lo: if lo.is_finite() { lo } else { 0.0 } })
}

struct ExpressionParser<'a> {
    rest: &'a str,
    names: &'a [(String, Symbol)],
    depth: usize,
}

/// Records `text` on the active tape.
pub(super) fn parse(text: &str, names: &[(String, Symbol)]) -> Parsed {
    let mut parser = ExpressionParser { rest: text.trim_start(), names, depth: 0 };
    let value = parser.sum()?;
    match parser.rest.chars().next() {
        None => Ok(value),
        Some(')') => Err(fault(parser.rest, "this ) closes nothing")),
        Some(_) => Err(parser.expected("an operator (+ - * / ^)")),
    }
}

fn fault(rest: &str, message: impl Into<String>) -> SyntaxFault {
    SyntaxFault { remaining: rest.len(), message: message.into() }
}

impl<'a> ExpressionParser<'a> {
    /// Takes a token and the white space after it, if it comes next.
    fn take<O>(&mut self, token: impl Parser<&'a str, O, EmptyError>) -> Option<O> {
        let found = opt(token).parse_next(&mut self.rest).ok()?;
        self.rest = self.rest.trim_start();
        found
    }

    fn expected(&self, what: &str) -> SyntaxFault {
        let found = self.rest.chars().next().map_or("the end".into(), |next| format!("{next:?}"));
        fault(self.rest, format!("expected {what} but found {found}"))
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(operator) = self.take(one_of(['+', '-', '−'])) {
            let term = self.product()?;
            sum = if operator == '+' { sum + term } else { sum - term };
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(operator) = self.take(one_of(['*', '/'])) {
            let factor = self.signed()?;
            product = if operator == '*' { product * factor } else { product / factor };
        }
        Ok(product)
    }

    fn signed(&mut self) -> Parsed {
        if self.depth > DEEPEST_NESTING {
            let message = format!("the nesting is deeper than the limit of {DEEPEST_NESTING}");
            return Err(fault(self.rest, message));
        }
        self.depth += 1;
        let value = match self.take(one_of(['+', '-', '−'])) {
            Some('+') => self.signed()?,
            Some(_) => -self.signed()?,
            None => {
                let base = self.atom()?;
                match self.take(alt(("^", "**"))) {
                    Some(_) => power(base, self.signed()?),
                    None => base,
                }
            }
        };
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed {
        let start = self.rest;
        if let Some((whole, fraction, exponent)) = self.take(number) {
            let value = decimal(whole, fraction, exponent).map(Symbol::Constant);
            return value.ok_or_else(|| fault(start, "this number is too large"));
        }
        let Some(word) = self.take(name) else { return self.bracket("a number, a name or (") };
        if let Some((_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == word) {
            return self.bracket(&format!("( after {word}")).map(function);
        }
        let known = self.names.iter().find(|(known, _)| known == word);
        known.map(|&(_, value)| value).ok_or_else(|| fault(start, self.unknown(word)))
    }

    fn bracket(&mut self, expected: &str) -> Parsed {
        let start = self.rest;
        self.take('(').ok_or_else(|| self.expected(expected))?;
        let value = self.sum()?;
        match self.take(')') {
            Some(_) => Ok(value),
            None if self.rest.is_empty() => Err(fault(start, "this ( is never closed")),
            None => Err(self.expected("an operator (+ - * / ^) or )")),
        }
    }

    /// Suggests the nearest name, or lists those that exist.
    fn unknown(&self, word: &str) -> String {
        let word: String = word.chars().take(40).collect();
        let (kind, known): (_, Vec<&str>) = if self.rest.starts_with(['(', '[']) {
            ("function", FUNCTIONS.iter().map(|function| function.0).collect())
        } else {
            ("name", self.names.iter().map(|name| name.0.as_str()).collect())
        };
        match crate::math::nearest_name(&word, &known) {
            Some(nearest) => format!("unknown {kind} {word} (did you mean {nearest}?)"),
            None => format!("unknown {kind} {word} (known here: {})", known.join(", ")),
        }
    }
}
