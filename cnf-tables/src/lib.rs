//! The tables of `cnf-grammar`: `cnf-compiler` writes them, and `cnf-runtime` reads them through
//! the views here. Depend on `cnf-grammar`; this crate has no stable interface of its own.
//!
//! A table is a byte string made of sections, each a little-endian `u32` length and that many
//! bytes. The constructors are `const`, so generated statics are cut into slices while the user's
//! crate compiles. All access is bounds-checked: a malformed table can panic, but no worse.
//!
//! # Vocabulary
//!
//! - A **symbol** is one unit of input as a number: a character, a byte, the index of a word, the
//!   index of a pattern that a token matches, or the kind of a token from the lexer.
//! - A **class** is a set of symbols that a table never tells apart. Class 0 is the end of the
//!   input, and class 1 holds the symbols that no terminal matches.

#![no_std]
#![forbid(unsafe_code)]
#![allow(missing_docs, reason = "users see only the items of `print`, which are documented")]

mod alphabet;
mod automaton;
mod calls;
mod directive;
mod events;
mod generation;
mod kind;
mod labels;
mod lexer;
mod nested;
mod parsing;
mod plan;
mod print;
mod program;
mod recognition;
mod routines;
mod rules;
mod sections;
mod sets;
mod steering;
mod vocabulary;

pub use alphabet::{Alphabet, Class};
pub use automaton::{Automaton, State};
pub use calls::CallFlags;
pub use directive::{Call, Choice, Directive, PlanState};
pub use events::EventTag;
pub use generation::{Expansion, Extent, Generator, Phrase};
pub use kind::Kind;
pub use labels::Labels;
pub use lexer::{Action, Lexer, LexerState, ModeChange, TokenStyle};
pub use nested::Nested;
pub use parsing::{ParseTables, Production};
pub use plan::{Brackets, Move, NoPlan, Plan, Row};
pub use print::{
    Cnf, CnfRule, CnfRules, CnfTables, Excerpt, Terminal, TerminalClass, terminals_in, write_name,
    write_terminal,
};
pub use program::{Instruction, Op, Program};
pub use recognition::{Method, Tables};
pub use routines::Routines;
pub use rules::{ChartRules, Nonterminal, Rule};
pub use sections::{Lists, Numbers, Sections, Strings};
pub use sets::{Lookahead, SetRef, Sets};
pub use steering::{Candidate, LayoutKinds, LayoutRole, ScanFunction, Steering};
pub use vocabulary::{InputKind, MAX_PATTERNS, Vocabulary, char_symbol, symbol_char};
