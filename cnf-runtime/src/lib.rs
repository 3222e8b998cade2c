//! The engine behind `cnf-grammar`. Depend on that crate: this one has no stable interface of its
//! own.
//!
//! | folder | job |
//! | --- | --- |
//! | `limits` | What an input may cost, and why work on it stops. |
//! | `input` | The kinds of input, UTF-8, positions. |
//! | `lexer` | From text to tokens. |
//! | `recognize` | The state table, the CYK chart and its cache. |
//! | `error` | What a rejected input is told. |
//! | `verdict` | `accepts`, `recognize`, streams and const evaluation. |
//! | `parse` | Trees, values and forests. |
//! | `recover` | Repairs of syntax errors. |
//! | `generate` | Sentences from a grammar. |
//!
//! A folder imports only from those above it in this table. `cnf-tables` defines the words
//! *symbol* and *class*.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod error;
#[cfg(feature = "alloc")]
mod generate;
mod input;
mod lexer;
mod limits;
#[cfg(feature = "alloc")]
mod parse;
mod recognize;
#[cfg(feature = "alloc")]
mod recover;
mod verdict;

pub use cnf_tables::{Cnf, CnfRule, CnfRules, Terminal, TerminalClass};
pub use error::{Error, Expected};
pub use input::Grammar;
pub use limits::{ErrorKind, Limits};
pub use verdict::{Lexeme, Lexemes, Recognizer};
#[cfg(feature = "alloc")]
pub use {
    error::Edit,
    parse::{Ambiguity, Children, Count, Descendants, Forest, Node, Tree, Trees},
    recover::Completions,
};
#[cfg(feature = "std")]
pub use {limits::release_caches, verdict::ReadError};

/// The kinds of input, for code that works with any grammar of one kind.
///
/// ```
/// use cnf_grammar::{Error, Grammar, Recognizer, kind};
///
/// fn check<G>(mut stream: Recognizer<'_, G>, lines: &[&str]) -> Result<(), Error<G>>
/// where
///     G: Grammar<Kind = kind::Text>,
/// {
///     lines.iter().try_for_each(|line| stream.feed(line))?;
///     stream.finish()
/// }
///
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
/// assert!(check(List::recognizer(), &["[x,", "[]]"]).is_ok());
/// ```
pub mod kind {
    pub use crate::input::{Bytes, Classify, Text, Tokens, Words};
}

/// What generated code and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::__cnf_with_alloc as with_alloc;
    pub use crate::{input::*, limits::Aids, verdict::*};
    pub use cnf_tables::*;
    #[cfg(feature = "alloc")]
    pub use {
        crate::generate::*, crate::parse::*, crate::recover::*, alloc::string::String,
        alloc::vec::Vec,
    };

    /// Hides a user's type from lints about references to it, which the user did not write.
    pub type Itself<T> = T;
}

/// Keeps its items only where the `alloc` feature is on, which the procedural macro cannot see.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __cnf_with_alloc {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __cnf_with_alloc {
    ($($items:tt)*) => {};
}
