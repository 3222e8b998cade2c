//! Lays out the byte strings that the views of `cnf-tables` read. Each function here writes its
//! sections in the order in which the matching view takes them.

mod automaton;
mod chart;
mod lexer;
mod lexer_states;
mod parsing;
mod printable;
mod rows;
mod sets;

pub(crate) use automaton::automaton;
pub(crate) use chart::chart;
pub(crate) use lexer::lexer;
pub(crate) use parsing::parse_tables;
pub(crate) use printable::cnf_tables;
