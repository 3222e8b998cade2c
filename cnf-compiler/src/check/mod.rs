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
mod report;
#[allow(missing_docs, reason = "public only through `internal`")]
mod request;
mod resolve;
mod stages;
mod term;
mod terminals;
mod unicode;
#[allow(missing_docs, reason = "public only through `internal`")]
mod values;
mod weights;

pub(crate) use checked::*;
pub(crate) use context::{Selector, TokenContext};
pub(crate) use driver::check;
pub use ignore_case::ascii_case_only;
pub(crate) use precedence::with_preferred_levels;
pub use request::{
    AmbiguityCheck, IgnoreCase, Indent, Overlap, Overlaps, Part, Request, TokenName,
};
pub(crate) use term::{Ahead, Desugared, Place, Role, Stage, TableState, Tag, Term, Written};
pub use values::{Recipe, Reduction};
