//! The part of a chart that lies outside its memory, and how a step can fail.

use super::column::{Column, SLOT_WORDS};
use cnf_tables::Class;

/// Why a step was not taken.
#[derive(Clone, Copy)]
pub(crate) enum StepError {
    /// No sentence goes on with this symbol.
    Mismatch,
    Full,
}

/// The part of a chart that lies outside its memory.
#[derive(Clone, Copy)]
pub(crate) struct Stack {
    /// Zero until the chart is started.
    pub(crate) slots: usize,
    pub(super) frontier: Column,
    /// The height at which to look for dead columns next.
    pub(super) collect_at: usize,
    /// How many columns the last step left in place.
    pub(super) kept: usize,
    /// The class of the last step, if it had just one, and how many steps before it had that too.
    pub(super) last_class: Class,
    pub(super) repeats: u8,
    /// Whether the last step is known to have changed nothing, so that another like it can be
    /// skipped.
    pub(super) is_settled: bool,
    /// The last step depended on no column below this one.
    pub(crate) lowest_read: usize,
    /// Steps of work since the caller last took them.
    pub(crate) work: u64,
}

impl Stack {
    pub(crate) const NEW: Self = Self {
        slots: 0,
        frontier: Column::NONE,
        collect_at: 0,
        kept: 0,
        last_class: Class::END,
        repeats: 0,
        is_settled: false,
        lowest_read: 0,
        work: 0,
    };

    /// The words at the end of the memory that must move when it grows.
    pub(crate) const fn slot_table_words(&self) -> usize {
        self.slots * SLOT_WORDS
    }
}
