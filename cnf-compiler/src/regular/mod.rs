//! Finite automata, for all that is regular: whole grammars, a lexer's tokens, and `A - B`.

mod alphabet;
mod automata;
mod difference;
mod from_rules;
mod from_terms;
mod lookahead;
mod minimize;
mod subsets;

pub(crate) use alphabet::Alphabet;
pub(crate) use automata::{Dfa, Nfa, NfaState};
pub(crate) use difference::{replace_differences, without_ambiguity};
pub(crate) use from_rules::nfa_of_grammar;
pub(crate) use from_terms::{NfaBuilder, Recursion};
pub(crate) use lookahead::replace_lookaheads;
pub(crate) use minimize::minimize;
pub(crate) use subsets::determinize;
