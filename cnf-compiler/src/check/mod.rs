//! From syntax to a checked grammar: sources combined, names resolved, terminals made sets.

mod checked;
mod combine;
mod driver;
mod names;
mod precedence;
mod report;
#[allow(missing_docs, reason = "public only through `internal`")]
mod request;
mod resolve;
mod terminals;

pub(crate) use checked::*;
pub(crate) use driver::check;
pub(crate) use precedence::Operator;
pub use request::{Part, Request};
