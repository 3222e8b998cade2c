//! Recovery from syntax errors, for any grammar.
//!
//! The recognizer knows exactly what can come next, and its state is small enough to copy. So at an
//! error it tries `edits` near that place, and keeps the one with which it gets furthest
//! (`repair`). The repaired symbols are a sentence, which the ordinary parser then turns into a
//! tree.

mod choice;
mod edits;
mod entry;
mod help;
mod indentation;
mod menu;
mod piece;
mod repair;
mod source;
mod trials;

pub use entry::{parse_recovering, reductions_recovering};
