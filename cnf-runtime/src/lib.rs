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
#![cfg_attr(not(feature = "engine"), allow(dead_code, reason = "the engine reads the tables"))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "engine")]
mod automaton;
#[cfg(feature = "alloc")]
mod cache;
#[cfg(feature = "engine")]
mod chart;
mod cnf;
#[cfg(feature = "engine")]
mod constant;
#[cfg(feature = "engine")]
mod error;
mod excerpt;
#[cfg(feature = "engine")]
mod expected;
#[cfg(feature = "alloc")]
mod forest;
#[cfg(feature = "engine")]
mod grammar;
#[cfg(feature = "engine")]
mod input;
#[cfg(feature = "engine")]
mod limits;
#[cfg(feature = "engine")]
mod machine;
#[cfg(feature = "alloc")]
mod oneshot;
#[cfg(feature = "alloc")]
mod parsing;
#[cfg(feature = "engine")]
mod position;
mod print;
#[cfg(feature = "std")]
mod reader;
#[cfg(feature = "engine")]
mod recognizer;
#[allow(missing_docs, reason = "public only through `internal`")]
mod tables;
mod terminal;
#[cfg(feature = "alloc")]
mod tree;
#[cfg(feature = "engine")]
mod utf8;

pub use cnf::{Cnf, CnfRule, CnfRules, TerminalClass};
#[cfg(feature = "std")]
pub use reader::ReadError;
pub use terminal::Terminal;
#[cfg(feature = "engine")]
pub use {
    error::{Error, ErrorKind},
    expected::Expected,
    grammar::Grammar,
    limits::Limits,
    recognizer::Recognizer,
};
#[cfg(feature = "alloc")]
pub use {
    forest::{Ambiguity, Count, Forest, Trees},
    tree::{Children, Descendants, Node, Tree},
};

/// What generated code, the compiler and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::__cnf_with_alloc as with_alloc;
    pub use crate::cnf::CnfTables;
    pub use crate::excerpt::Excerpt;
    pub use crate::print::{write_name, write_terminal};
    pub use crate::tables::*;
    pub use crate::terminal::{char_symbol, symbol_char};
    #[cfg(feature = "engine")]
    pub use crate::{
        chart::Vectors,
        constant::{accepts_const_bytes, accepts_const_text},
        grammar::{Bytes, ClassSet, Classify, Text, Tokens, Words},
        input::{Input, Items, Matches, TokenItems, WordItems},
        recognizer::recognizer_in,
    };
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
