//! The engine behind `cnf-grammar`. Depend on that crate: this one has no stable interface of its
//! own.
//!
//! # Vocabulary
//!
//! - A **symbol** is one unit of input as a number: a character, a byte, the index of a word, or
//!   the index of a pattern that a token matches.
//! - A **class** is a set of symbols that a grammar never tells apart. Class 0 is the end of the
//!   input, and class 1 holds the symbols that no terminal matches.
//! - A **column** is what the CYK chart remembers of one input position, and a **slot** is its
//!   index on the chart's stack.
//!
//! A regular grammar runs on a state table (`automaton`), any other on the `chart`, behind the
//! step `cache` where there is a heap. Trees come from the rules as written (`tree`, `forest`).

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod automaton;
#[cfg(feature = "alloc")]
mod cache;
mod chart;
mod cnf;
mod constant;
mod error;
mod excerpt;
mod expected;
#[cfg(feature = "alloc")]
mod forest;
mod grammar;
mod input;
mod limits;
mod machine;
#[cfg(feature = "alloc")]
mod oneshot;
#[cfg(feature = "alloc")]
mod parsing;
mod position;
mod print;
#[cfg(feature = "std")]
mod reader;
mod recognizer;
#[allow(missing_docs, reason = "public only through `internal`")]
mod tables;
mod terminal;
#[cfg(feature = "alloc")]
mod tree;
mod utf8;

pub use cnf::{Cnf, CnfRule, CnfRules, TerminalClass};
pub use error::{Error, ErrorKind};
pub use expected::Expected;
#[cfg(feature = "alloc")]
pub use forest::{Ambiguity, Count, Forest, Trees};
pub use grammar::Grammar;
pub use limits::Limits;
#[cfg(feature = "std")]
pub use reader::ReadError;
pub use recognizer::Recognizer;
pub use terminal::Terminal;
#[cfg(feature = "alloc")]
pub use tree::{Children, Descendants, Node, Tree};

/// What generated code, the compiler and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::__cnf_with_alloc as with_alloc;
    pub use crate::chart::Vectors;
    pub use crate::cnf::CnfTables;
    pub use crate::constant::{accepts_const_bytes, accepts_const_text};
    pub use crate::excerpt::Excerpt;
    pub use crate::grammar::{Bytes, ClassSet, Classify, Text, Tokens, Words};
    pub use crate::input::{Input, Items, MAX_PATTERNS, Matches, TokenItems, WordItems};
    pub use crate::machine::{Machine, Stop};
    pub use crate::print::{write_name, write_terminal};
    pub use crate::recognizer::recognizer_in;
    pub use crate::tables::*;
    pub use crate::terminal::{char_symbol, symbol_char};
    #[cfg(feature = "alloc")]
    pub use crate::{
        oneshot::{accepts, recognize},
        parsing::{forest, parse},
        recognizer::recognizer,
    };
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
