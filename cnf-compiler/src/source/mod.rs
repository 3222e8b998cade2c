//! A grammar as its author gave it: its text, its notation, and the syntax that is read from it.

mod conventions;
mod encoding;
mod notation;
#[allow(missing_docs, reason = "public only through `internal`")]
mod syntax;
mod text;

pub(crate) use conventions::Conventions;
pub use notation::Notation;
pub use syntax::*;
pub use text::Source;
