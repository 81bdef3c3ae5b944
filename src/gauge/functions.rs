//! Users' expressions for up to three functions of each mode.
//!
//! `p_t` is that function's real part in every mode with l ≥ 2, `p_t_im` its imaginary part where
//! m > 0, and `p_t_l3_m1` and `p_t_l3_m1_im` take their place in one mode.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::{Complex, Complex64};

use crate::error::{Error, Result};
use crate::math::Dual;
use crate::math::expression::{Expression, Scope};
use crate::physics::perturbation::Field;
use crate::physics::{Mode, Parity};

/// The names of a mode's functions.
pub type Names = fn(Mode) -> &'static [&'static str];

/// The paper's gauge functions.
pub fn gauge_names(mode: Mode) -> &'static [&'static str] {
    match (mode.parity, mode.l) {
        (Parity::Even, 0) => &["p_t", "p_x"],
        (Parity::Even, _) => &["p_t", "p_x", "G"],
        (Parity::Odd, 1) => &["f"],
        (Parity::Odd, _) => &["k"],
    }
}

/// Whatever has no expression is zero.
#[derive(Default)]
pub struct ModeFunctions(BTreeMap<Mode, Vec<FunctionPart>>);

struct FunctionPart {
    key: String,
    function: usize,
    /// 1 or i.
    unit: Complex64,
    expression: Expression,
}

impl ModeFunctions {
    /// Errors blame `prefix` followed by the entry's name.
    pub fn parse(
        prefix: &str,
        entries: &BTreeMap<String, String>,
        names: Names,
        modes: &[Mode],
        mass: f64,
    ) -> Result<Self> {
        let mut functions = Self::default();
        let mut unused: BTreeSet<&String> = entries.keys().collect();
        for &mode in modes.iter().filter(|_| !entries.is_empty()) {
            let mut scope = Scope::new(mass);
            scope.define(prefix, "l", &mode.l.to_string())?;
            scope.define(prefix, "m", &mode.m.to_string())?;
            for (function, name) in names(mode).iter().enumerate() {
                for &(suffix, unit) in
                    &[("", Complex64::ONE), ("_im", Complex64::I)][..mode.parts()]
                {
                    let own = format!("{name}_l{}_m{}{suffix}", mode.l, mode.m);
                    let is_general = mode.l >= 2 || (*name == "f" && mode.m == 0);
                    let general = entries.get_key_value(&format!("{name}{suffix}"));
                    let entry = entries.get_key_value(&own).or(general.filter(|_| is_general));
                    let Some((entry, text)) = entry else { continue };
                    unused.remove(entry);
                    let key = format!("{prefix}{entry}");
                    let part =
                        FunctionPart { expression: scope.parse(&key, text)?, key, function, unit };
                    functions.0.entry(mode).or_default().push(part);
                }
            }
        }
        let Some(entry) = unused.first() else { return Ok(functions) };
        let known: BTreeSet<&str> = modes.iter().flat_map(|&mode| names(mode)).copied().collect();
        let message = format!(
            "is no function of any mode here; those are {}, with _l2_m1 added for one mode and \
             then _im for an imaginary part where m > 0",
            Vec::from_iter(known).join(", ")
        );
        Err(Error::key(format!("{prefix}{entry}"), message))
    }

    pub fn has(&self, mode: Mode) -> bool {
        self.0.contains_key(&mode)
    }

    pub fn depends_on_time(&self, mode: Mode) -> bool {
        self.parts(mode).iter().any(|part| part.expression.depends_on_time())
    }

    /// The entries that depend on t, each as its highest mode has it.
    pub fn changing(&self) -> BTreeMap<&str, &Expression> {
        let parts = self.0.values().flatten().filter(|part| part.expression.depends_on_time());
        parts.map(|part| (part.key.as_str(), &part.expression)).collect()
    }

    pub fn expressions(&self, mode: Mode) -> [Complex<Option<&Expression>>; 3] {
        let mut expressions = [Complex::new(None, None); 3];
        for part in self.parts(mode) {
            let Complex { re, im } = &mut expressions[part.function];
            *(if part.unit == Complex64::ONE { re } else { im }) = Some(&part.expression);
        }
        expressions
    }

    pub fn values(&self, mode: Mode, t: f64, x: f64) -> [Complex64; 3] {
        let mut values = [Complex64::ZERO; 3];
        for part in self.parts(mode) {
            values[part.function] += part.unit * part.expression.evaluate(t, x);
        }
        values
    }

    /// The functions with their derivatives.
    pub fn fields(&self, mode: Mode, t: f64, x: f64) -> [Field<Complex64>; 3] {
        let mut fields = [Field::<Complex64>::default(); 3];
        for part in self.parts(mode) {
            let (real, field) = (part.field(t, x), &mut fields[part.function]);
            field.value += part.unit * real.value;
            field.t += part.unit * real.t;
            field.x += part.unit * real.x;
            field.xx += part.unit * real.xx;
        }
        fields
    }

    /// Refuses an expression that is not finite, with its derivatives, at one of the places.
    pub fn check(&self, t: f64, places: &[f64]) -> Result<()> {
        let is_finite = |f: Field<f64>| [f.value, f.t, f.x, f.xx].iter().all(|v| v.is_finite());
        for (mode, parts) in &self.0 {
            for part in parts {
                if let Some(x) = places.iter().find(|&&x| !is_finite(part.field(t, x))) {
                    let message =
                        format!("it or a derivative is not finite at t = {t}, x = {x} for {mode}");
                    return Err(Error::key(&part.key, message));
                }
            }
        }
        Ok(())
    }

    fn parts(&self, mode: Mode) -> &[FunctionPart] {
        self.0.get(&mode).map_or(&[], Vec::as_slice)
    }
}

impl FunctionPart {
    fn field(&self, t: f64, x: f64) -> Field<f64> {
        let (t, x) = Dual::coordinates(t, x);
        let (t, x) = Dual::coordinates(t, x);
        Field::of(self.expression.evaluate(t, x))
    }
}
