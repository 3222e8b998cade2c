//! From syntax to a checked grammar: sources combined, names resolved, terminals made sets.

mod antlr;
mod checked;
mod combine;
mod context;
mod driver;
mod ignore_case;
mod names;
mod precedence;
mod prose;
#[allow(missing_docs, reason = "public only through `internal`")]
mod reductions;
mod report;
#[allow(missing_docs, reason = "public only through `internal`")]
mod request;
mod resolve;
mod selectors;
mod stages;
mod term;
mod terminals;
mod unicode;
mod values;
mod weights;

pub(crate) use checked::*;
pub(crate) use driver::check;
pub use ignore_case::ascii_case_only;
pub(crate) use precedence::with_preferred_levels;
pub use reductions::{Recipe, Reduction};
pub use request::{
    AmbiguityCheck, IgnoreCase, Indent, Overlap, Overlaps, Part, Request, TokenName,
};
pub(crate) use selectors::{Selector, TokenContext};
pub(crate) use term::{Ahead, Desugared, Place, Role, Stage, TableState, Tag, Term, Written};
