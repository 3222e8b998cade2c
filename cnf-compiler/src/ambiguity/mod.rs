//! Finds a sentence with two trees, or proves that there is none.
//!
//! No algorithm decides that for every grammar, so there are three answers, and all work is counted
//! against a budget.
//!
//! 1. `rules` rewrites the grammar into plain rules that have just the derivations of its forest.
//! 2. `automaton` builds their LALR(1) automaton. Two derivations of one sentence part at a
//!    **conflict**: a state in which two actions apply. Most grammars have none, which is a proof.
//! 3. `walk` follows two copies of the automaton from a conflict, and forgets their stacks. If they
//!    can never meet again, the conflict is harmless.
//! 4. `search` follows them with their stacks, until both have made one nonterminal.
//! 5. `witness` completes that to a sentence, which `spelling` has the real lexer confirm.
//! 6. `report` shows the two readings.

mod automaton;
mod budget;
mod classes;
mod driver;
mod lookaheads;
mod report;
mod rules;
mod search;
mod sets;
mod spelling;
mod terminals;
mod terms;
mod tree;
mod walk;
mod witness;

pub(crate) use driver::{Subject, check_ambiguity};
