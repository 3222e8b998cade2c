//! The conversion to Chomsky normal form, a file to a pass.

mod empty_rules;
mod equal_nonterminals;
mod fresh_start;
mod long_rules;
mod notes;
mod pass;
mod terminals;
mod unit_rules;
mod useless_symbols;

pub(crate) use notes::Notes;
pub use pass::{Pass, Step};
