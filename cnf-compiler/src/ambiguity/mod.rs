//! Finds a sentence with two trees, or proves that there is none.
//!
//! No algorithm decides that for every grammar, so there are three answers, and all work is counted
//! against a budget.
//!
//! 1. `terms` rewrites the grammar into plain `rules` that have just the derivations of its forest.
//! 2. `automaton` builds their LALR(1) automaton. Two derivations of one sentence part at a
//!    **conflict**: a state in which two actions apply. Most grammars have none, which is a proof.
//! 3. `walk` and `pushdown` follow two copies of the automaton from a conflict, the first without
//!    their stacks and the second with them. If the two can never meet again, it is harmless.
//! 4. `search` looks for letters of which both make one nonterminal, and `hunt` shares the steps
//!    among those searches.
//! 5. `witness` completes the letters to a sentence, which `spelling` has the real lexer confirm.
//! 6. `report` shows the two readings, or else the `parties` to each conflict that is left.
//!
//! A **letter** is what the automaton moves on: a class of symbols, or a whole nonterminal.
//! `docs/how-the-ambiguity-check-works.md` follows two grammars through the stages.

mod automaton;
mod budget;
mod classes;
mod driver;
mod hunt;
mod lookaheads;
mod parties;
mod pushdown;
mod report;
mod rules;
mod search;
mod sets;
mod spelling;
mod subject;
mod terminals;
mod terms;
mod terrain;
mod tree;
mod walk;
mod witness;

pub(crate) use driver::check_ambiguity;
pub(crate) use subject::Subject;
