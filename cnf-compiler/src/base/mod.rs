//! The ground floor: ids, sets, graphs, limits and diagnostics. It imports from no other folder.

mod bitset;
#[allow(missing_docs, reason = "public only through `internal`")]
mod diagnostic;
mod error;
mod graph;
mod ids;

mod limits;
#[allow(missing_docs, reason = "public only through `internal`")]
mod lint;
mod symbols;
mod writer;

pub(crate) use bitset::BitSet;
pub use diagnostic::{Diagnostic, Location, Severity, SourceId};
pub use error::Error;
pub(crate) use graph::{Clauses, Components, Graph};
pub(crate) use ids::RuleId;

pub use limits::*;
pub use lint::Lint;
pub(crate) use symbols::{SymbolSet, TerminalId, Terminals, VocabularyBuf};
pub(crate) use writer::Writer;
