//! The types of finite automata.

use super::Alphabet;
use crate::base::{SymbolSet, TerminalId, Terminals};
use crate::check::Ahead;

#[derive(Clone)]
pub(crate) enum NfaState {
    /// Moves to each of these without consuming anything. A lexer prefers the earlier.
    Fork(Vec<u32>),
    Symbol(TerminalId, u32),
    /// Accepts, with a number that says what was matched.
    Accept(u32),
    /// Moves on at once, having passed the choice of a lazy repetition.
    Lazy(u32),
    /// Moves on without consuming anything, if the next symbol passes the test.
    Ahead(Ahead, u32),
    /// For a rule that embeds itself, which makes the automaton need a stack.
    Call {
        entry: u32,
        next: u32,
    },
    Return,
}

/// A nondeterministic automaton.
#[derive(Default)]
pub(crate) struct Nfa {
    pub(crate) states: Vec<NfaState>,
    /// Just those in use, so that the alphabet is as coarse as can be.
    pub(crate) terminals: Terminals,
}

impl Nfa {
    /// The alphabet, and the classes of each terminal in it.
    pub(crate) fn alphabet(
        &self,
        last_symbol: u32,
        extra: &[&SymbolSet],
    ) -> (Alphabet, Vec<Vec<u32>>) {
        let sets: Vec<_> = self.terminals.all().iter().chain(extra.iter().copied()).collect();
        let alphabet = Alphabet::new(&sets, last_symbol);
        let classes: Vec<_> =
            self.terminals.all().iter().map(|set| alphabet.classes_of(set).members()).collect();
        (alphabet, classes)
    }
}

/// A complete deterministic automaton. State 0 is dead, and a state accepts if it moves on the
/// class of the end of the input.
pub(crate) struct Dfa {
    /// A row for each state.
    pub(crate) cells: Vec<u32>,
    pub(crate) classes: usize,
    pub(crate) start: u32,
}

impl Dfa {
    pub(crate) fn states(&self) -> usize {
        self.cells.len() / self.classes
    }

    pub(crate) fn row(&self, state: u32) -> &[u32] {
        &self.cells[state as usize * self.classes..][..self.classes]
    }
}
