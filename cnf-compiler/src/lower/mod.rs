//! From a checked grammar to plain rules.

mod labels;
mod lookahead;
mod starts;
mod terms;
mod usefulness;

pub(crate) use labels::{add_markers, write_labels};
pub use lookahead::Compound;
pub(crate) use lookahead::apply_lookaheads;
pub(crate) use starts::add_starts;
pub(crate) use terms::{Lowered, lower};
pub(crate) use usefulness::{empty_language, report_unproductive};
