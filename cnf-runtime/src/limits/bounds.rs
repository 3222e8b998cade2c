//! The limits that a caller sets, and what is left of them.

use super::{Aids, ErrorKind};

/// Bounds on what one input may cost.
///
/// Work is counted in steps of a few nanoseconds each, never by a clock. An input starts with
/// [`work`](Self::work) steps in hand and earns [`work_per_symbol`](Self::work_per_symbol) as it
/// goes, up to that same amount. So input that takes linear time is never refused for its length,
/// and input that takes more is refused promptly wherever it begins to.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let limits = cnf_grammar::Limits::DEFAULT.memory(1 << 20);
/// assert!(List::parse_with_limits("[x]", limits).is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) memory: usize,
    pub(crate) tree_memory_per_symbol: usize,
    pub(crate) work: u64,
    pub(crate) work_per_symbol: u64,
    pub(crate) cache: usize,
    pub(crate) aids: Aids,
}

impl Limits {
    /// What `recognize`, `parse`, `forest` and a new recognizer use.
    pub const DEFAULT: Self = Self {
        memory: fitted(256 << 20),
        tree_memory_per_symbol: 1024,
        work: 1 << 28,
        work_per_symbol: 2048,
        // A target without `std` is unlikely to have a megabyte to spare.
        cache: if cfg!(feature = "std") { fitted(16 << 20) } else { 0 },
        aids: Aids::NONE,
    };

    /// No bound on memory or work: what `accepts` uses.
    pub const NONE: Self = Self::DEFAULT.memory(usize::MAX).work(u64::MAX);

    /// Sets the bytes of heap that the chart, a tree or a forest may take. The default is 256 MiB.
    pub const fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Sets the bytes that a tree or forest may take beyond [`memory`](Self::memory) for each byte
    /// or token read. The default is 1,024.
    pub const fn tree_memory_per_symbol(mut self, bytes: usize) -> Self {
        self.tree_memory_per_symbol = bytes;
        self
    }

    /// Sets the steps that an input starts with, and the most it can save up. The default is 2²⁸.
    pub const fn work(mut self, steps: u64) -> Self {
        self.work = steps;
        self
    }

    /// Sets the steps earned by each byte or token read. The default is 2,048.
    pub const fn work_per_symbol(mut self, steps: u64) -> Self {
        self.work_per_symbol = steps;
        self
    }

    /// Sets the bytes that each of a grammar's two caches may grow to, apart from
    /// [`memory`](Self::memory): that of chart steps, and that of the parser's predictions. They
    /// grow only as the grammar needs. With zero, no step is cached and no prediction outlives its
    /// call. The default is 16 MiB with the `std` feature, and zero without.
    pub const fn cache(mut self, bytes: usize) -> Self {
        self.cache = bytes;
        self
    }

    /// Makes the search use these from the start, so that tests reach them with short inputs.
    #[doc(hidden)]
    pub const fn __aids(mut self, least: Aids) -> Self {
        self.aids = least;
        self
    }
}

/// The number, or on a 16-bit target the most that a `usize` holds.
const fn fitted(number: u32) -> usize {
    if number as u64 > usize::MAX as u64 { usize::MAX } else { number as usize }
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The steps that an input has in hand.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    steps: u64,
}

impl Budget {
    pub(crate) const fn new(limits: Limits) -> Self {
        Self { limits, steps: limits.work }
    }

    #[inline]
    pub(crate) fn earn(&mut self, symbols: usize) {
        let earned = self.limits.work_per_symbol.saturating_mul(symbols as u64);
        self.steps = self.steps.saturating_add(earned).min(self.limits.work);
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Pays, as far as it can, for work that is done already.
    #[cfg(feature = "alloc")]
    pub(crate) fn forfeit(&mut self, steps: u64) {
        self.steps = self.steps.saturating_sub(steps);
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), ErrorKind> {
        self.steps = self.steps.checked_sub(steps).ok_or(ErrorKind::WorkLimit)?;
        Ok(())
    }
}
