//! Recovery from syntax errors, for any grammar, in the manner of Burke and Fisher (1987).
//!
//! The recognizer knows exactly what can come next, and its state is small enough to copy. So at an
//! error it goes back to some places before it, tries edits there, and keeps the one with the best
//! score. The repaired symbols are a sentence, which the ordinary parser then turns into a tree.
//! `docs/how-recovery-works.md` has an example.
//!
//! A **piece** is a symbol together with its text, or some text that is no token. A **station** is
//! a copy of the recognizer and the lexer between two pieces. All that is tried is paid for in
//! **effort**, of which each error and each input has only so much. So the time is linear, plus a
//! bounded cost for each error.
//!
//! | step | files |
//! | --- | --- |
//! | Read the pieces, up to an error. | `source`, `runner`, `repair` |
//! | Pick the places at which to try edits. | `site`, `lines` |
//! | List the edits, each with its cost. | `candidates`, `menu`, `spelling`, `proposal` |
//! | Try them, and keep the best. | `choice` |
//! | Parse the result. | `entry`, `placing`, `values` |
//! | Put each repair in words, and as changes to the text. | `help`, `edits`, `examples` |

mod candidates;
mod choice;
mod completions;
mod edits;
mod entry;
mod examples;
mod help;
mod lines;
mod menu;
mod piece;
mod placing;
mod proposal;
mod repair;
mod runner;
mod site;
mod source;
mod spelling;
mod values;

pub use completions::{Completions, completions};
pub use entry::parse_recovering;
pub use values::reductions_recovering;
