//! Recovery from syntax errors, for any grammar.
//!
//! The recognizer knows exactly what can come next, and its state is small enough to copy. So at an
//! error it goes back to some places before it (`site`), tries edits there (`candidates`), and keeps
//! the one with the best score (`choice`). The repaired symbols are a sentence, which the ordinary parser then turns into a
//! tree.
//! Each repair is then put in words (`help`), and as changes to the text (`edits`).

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
