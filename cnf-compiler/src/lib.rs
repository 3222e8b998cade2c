//! Reads grammars and converts them to Chomsky normal form: what `cnf_grammar!` does while it
//! expands, for use at run time.
//!
//! A [`Source`] is read into a [`Grammar`] of plain rules. Each [`Pass`] rewrites one grammar into
//! another of the same language, in any order. A grammar in the right form becomes a [`Cnf`].

#![forbid(unsafe_code)]

// A folder imports only from those above it in this list.
//
//   base      ids, sets, graphs, limits and diagnostics
//   source    a grammar's text, and its `Syntax`
//   readers   text → `Syntax`, one for each notation
//   check     `Syntax` → `Checked`: names, terminals, precedence, values
//   grammar   plain rules: `Grammar` and `Cnf`
//   lower     `Checked` → `Grammar`
//   passes    `Grammar` → `Cnf`, a file a pass
//   regular   automata, for regular grammars, differences and tokens
//   lexer     `Checked` → a lexer, and a `Checked` over its tokens
//   routines  `Checked` → the state machines that trees and values come from
//   layout    all of these → tables
//   generate  `Cnf` → the table that sentences come from
//   ambiguity `Checked` → a sentence with two trees, or a proof that there is none
//   driver    the stages in order
//   api       what users call at run time
mod ambiguity;
#[cfg(feature = "api")]
mod api;
mod base;
mod check;
#[allow(missing_docs, reason = "public only through `internal`")]
mod driver;
mod generate;
mod grammar;
mod layout;
mod lexer;
mod lower;
mod passes;
mod readers;
mod regular;
mod routines;
mod source;

#[cfg(feature = "api")]
pub use api::{Options, Triangle};
pub use base::Error;
pub use grammar::{Cnf, Grammar};
pub use grammar::{Rule, Symbol, Terminal};
pub use passes::{Pass, Step};
pub use source::{Notation, Source};

/// What the macro and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {

    pub use crate::base::{Diagnostic, Lint, Location, Severity, SourceId};
    pub use crate::base::{MAX_NESTING, too_deep};
    pub use crate::check::{
        AmbiguityCheck, IgnoreCase, Indent, Overlap, Overlaps, Part, Recipe, Reduction, Request,
        TokenName, ascii_case_only,
    };
    pub use crate::driver::{Compiled, Output, RuleInfo, compile};
    pub use crate::lower::Compound;
    pub use crate::readers::{Loaded, load, read};
    pub use crate::source::{
        ActionId, Annotations, Associativity, BindingId, Definition, Expr, ExprKind, Level, Member,
        Name, Origin, ScanId, Syntax, TypeId, Unit,
    };
    pub use cnf_tables::InputKind;

    /// `name:line:column` of an offset, then its line with a caret.
    pub fn describe(source: &crate::Source, offset: u32) -> String {
        source.describe(offset)
    }
}
