//! From a checked grammar to plain rules.

mod end_of_input;
mod labels;
mod terms;
mod usefulness;

pub(crate) use end_of_input::confine_to_end;
pub(crate) use labels::{add_markers, write_labels};
pub(crate) use terms::{Lowered, lower};
pub(crate) use usefulness::{empty_language, report_unproductive};
