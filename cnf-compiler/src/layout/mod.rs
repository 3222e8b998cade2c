//! Lays out the byte strings that `cnf-runtime` reads. Each function here writes its sections in
//! the order in which the matching view takes them.

mod alphabet;
mod automaton;
mod chart;
mod printable;
mod program;
mod sets;

pub(crate) use automaton::automaton;
pub(crate) use chart::chart;
pub(crate) use printable::cnf_tables;
pub(crate) use program::program;
