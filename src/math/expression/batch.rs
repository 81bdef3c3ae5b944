//! A program evaluated at fixed places and many times.
//!
//! What depends on x alone is computed once, and what depends on t alone once for each time. The
//! rest runs one operation at a time over a batch of places, in vector instructions. None of them
//! is fused or approximate, so the bits depend neither on the processor nor on the batch.

use super::program::{Binary, Program, ProgramNode, Unary};

const LANES: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Batch([f64; LANES]);

/// Where a batch of values is kept.
#[derive(Clone, Copy)]
enum Slot {
    /// Scratch space. The first registers hold the functions of t alone.
    Register(usize),
    /// A stored function of x alone.
    Column(usize),
}

enum Operation {
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
}

pub struct BatchProgram {
    of_time: Program,
    /// For each batch of places, `width` columns.
    columns: Vec<Batch>,
    width: usize,
    places: usize,
    /// Operations, each with the register that takes its result.
    steps: Vec<(Operation, usize)>,
    registers: usize,
    outputs: Vec<Slot>,
}

impl BatchProgram {
    pub fn new(program: &Program, xs: &[f64]) -> Self {
        let nodes = &program.nodes;
        let [of_t, of_x] =
            [ProgramNode::T, ProgramNode::X].map(|variable| dependence(nodes, variable));
        let mixed: Vec<usize> = (0..nodes.len()).filter(|&i| of_t[i] && of_x[i]).collect();
        let mut last_use = vec![None; nodes.len()];
        for &index in &mixed {
            nodes[index].operands().for_each(|operand| last_use[operand] = Some(index));
        }
        program.outputs.iter().for_each(|&output| last_use[output] = Some(nodes.len()));

        let hoisted = (0..nodes.len()).filter(|&i| last_use[i].is_some() && !(of_t[i] && of_x[i]));
        let (stored, uniform): (Vec<usize>, Vec<usize>) = hoisted.partition(|&i| of_x[i]);
        let mut slots = vec![Slot::Column(0); nodes.len()];
        stored.iter().enumerate().for_each(|(k, &node)| slots[node] = Slot::Column(k));
        uniform.iter().enumerate().for_each(|(k, &node)| slots[node] = Slot::Register(k));

        // Registers are reused, which keeps them all in the first-level cache.
        let (mut steps, mut free, mut registers) = (Vec::new(), Vec::new(), uniform.len());
        for &index in &mixed {
            for operand in nodes[index].operands() {
                if let Slot::Register(register) = slots[operand]
                    && register >= uniform.len()
                    && last_use[operand].take_if(|last| *last == index).is_some()
                {
                    free.push(register);
                }
            }
            let target = free.pop().unwrap_or(registers);
            registers = registers.max(target + 1);
            slots[index] = Slot::Register(target);
            let operation = match nodes[index] {
                ProgramNode::Unary(operation, a) => Operation::Unary(operation, slots[a]),
                ProgramNode::Binary(operation, a, b) => {
                    Operation::Binary(operation, slots[a], slots[b])
                }
                leaf => unreachable!("{leaf:?} depends on both t and x"),
            };
            steps.push((operation, target));
        }

        Self {
            of_time: Program::pruned(nodes, &uniform),
            columns: tabulate(&Program::pruned(nodes, &stored), xs),
            width: stored.len(),
            places: xs.len(),
            steps,
            registers,
            outputs: program.outputs.iter().map(|&output| slots[output]).collect(),
        }
    }

    /// How many doubles are stored for each place.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Calls `receive(output, first, values)` with an output's values at the places from `first` on.
    pub fn evaluate(&self, t: f64, mut receive: impl FnMut(usize, usize, &[f64])) {
        let of_time = self.of_time.evaluate(t, f64::NAN);
        let mut registers = Vec::with_capacity(self.registers);
        registers.extend((0..self.of_time.outputs.len()).map(|k| Batch([of_time(k); LANES])));
        registers.resize(self.registers, Batch([0.0; LANES]));
        let arch = pulp::Arch::new();
        for (batch, first) in (0..self.places).step_by(LANES).enumerate() {
            let columns = &self.columns[batch * self.width..][..self.width];
            arch.dispatch(BatchRun { steps: &self.steps, registers: &mut registers, columns });
            for (output, slot) in self.outputs.iter().enumerate() {
                let values = &slot.read(&registers, columns).0;
                receive(output, first, &values[..LANES.min(self.places - first)]);
            }
        }
    }
}

impl Slot {
    #[inline(always)]
    fn read<'a>(self, registers: &'a [Batch], columns: &'a [Batch]) -> &'a Batch {
        match self {
            Self::Register(index) => &registers[index],
            Self::Column(index) => &columns[index],
        }
    }
}

/// The steps on one batch.
struct BatchRun<'a> {
    steps: &'a [(Operation, usize)],
    registers: &'a mut [Batch],
    columns: &'a [Batch],
}

impl pulp::WithSimd for BatchRun<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { steps, registers, columns } = self;
        for (operation, target) in steps {
            // A macro and not a closure, which would be compiled without the vector instructions.
            macro_rules! lanes {
                ($($value:ident = $slot:ident),* => $formula:expr) => {{
                    let mut result = Batch([0.0; LANES]);
                    $(let $slot = S::as_simd_f64s(&$slot.read(registers, columns).0).0;)*
                    for (i, out) in S::as_mut_simd_f64s(&mut result.0).0.iter_mut().enumerate() {
                        $(let $value = $slot[i];)*
                        *out = $formula;
                    }
                    registers[*target] = result;
                }};
            }
            match *operation {
                Operation::Binary(Binary::Add, a, b) => lanes!(p = a, q = b => simd.add_f64s(p, q)),
                Operation::Binary(Binary::Sub, a, b) => lanes!(p = a, q = b => simd.sub_f64s(p, q)),
                Operation::Binary(Binary::Mul, a, b) => lanes!(p = a, q = b => simd.mul_f64s(p, q)),
                Operation::Unary(Unary::Neg, a) => lanes!(p = a => simd.neg_f64s(p)),
                Operation::Unary(Unary::Sqrt, a) => lanes!(p = a => simd.sqrt_f64s(p)),
                Operation::Unary(Unary::Recip, a) => {
                    lanes!(p = a => simd.div_f64s(simd.splat_f64s(1.0), p))
                }
                Operation::Unary(function, a) => {
                    let values = a.read(registers, columns).0;
                    registers[*target] = Batch(values.map(|value| function.apply(value)));
                }
            }
        }
    }
}

/// For each node, whether it depends on `variable`.
fn dependence(nodes: &[ProgramNode], variable: ProgramNode) -> Vec<bool> {
    let mut depends = Vec::with_capacity(nodes.len());
    for &node in nodes {
        depends.push(node == variable || node.operands().any(|operand| depends[operand]));
    }
    depends
}

/// The outputs of a program of x alone, batch after batch. The last is padded with ones.
fn tabulate(program: &Program, xs: &[f64]) -> Vec<Batch> {
    let width = program.outputs.len();
    let mut columns = vec![Batch([1.0; LANES]); width * xs.len().div_ceil(LANES)];
    for (place, &x) in xs.iter().enumerate() {
        let output = program.evaluate(f64::NAN, x);
        for (k, column) in columns[place / LANES * width..][..width].iter_mut().enumerate() {
            column.0[place % LANES] = output(k);
        }
    }
    columns
}
