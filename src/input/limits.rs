//! The largest inputs that are accepted. `docs/input.md` states them.

pub const MAX_INPUT_BYTES: u64 = 1 << 20;
pub const MAX_TABLE_BYTES: u64 = 256 << 20;
/// Levels of YAML lists and sections inside one another.
pub const MAX_NESTING: usize = 32;
/// YAML keys and values, counting an alias as all that it stands for.
pub const MAX_NODES: usize = 100_000;
pub const MAX_COLUMNS: usize = 10_000;
/// Lines of titles and comments that may stand above a table's header.
pub const MAX_PREAMBLE_LINES: usize = 10_000;
pub const MAX_L: u32 = 1000;
pub const MAX_MODES: usize = 100_000;
/// The closures of the two edges must not meet.
pub const MIN_CELLS: u64 = 20;
pub const MAX_CELLS: u64 = 1_000_000_000_000;
pub const MAX_OBSERVERS: usize = 1000;
