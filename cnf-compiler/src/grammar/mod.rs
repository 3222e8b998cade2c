//! Grammars in plain rules, which the passes rewrite, and those in Chomsky normal form.

mod cnf;
mod rules;
mod view;

pub use cnf::Cnf;
pub use rules::Grammar;
pub(crate) use rules::{Atom, Body, Id, Size, join_terminals, remove_repeats};
pub use view::{Rule, Symbol, Terminal};
