//! The walk over a regular grammar's minimal state table.

use crate::input::Symbols;
use cnf_tables::{Alphabet, Automaton, Class, State};

/// Goes as far as the input allows. Returns the state there, and the offset.
#[inline]
pub(crate) fn walk(
    automaton: &Automaton<'_>,
    alphabet: &Alphabet<'_>,
    mut state: State,
    symbols: impl Symbols,
) -> (State, usize) {
    let mut at = 0;
    let length = symbols.length();
    // Whole blocks of one-byte symbols need no test between steps, since the dead row holds on
    // to whatever enters it.
    while let Some(block) = symbols.block_at(at) {
        let row = block.iter().fold(usize::from(state.0), |row, &byte| {
            automaton.cell(row, alphabet.byte_class(byte)).into()
        });
        if row == 0 {
            break;
        }
        state = State(row as u16);
        at += block.len();
    }
    while at < length {
        let (class, after) = symbols.class(alphabet, at);
        let Some(next) = automaton.step(state, class) else { break };
        state = next;
        at = after;
    }
    (state, at)
}

pub(crate) fn expected(
    automaton: &Automaton<'_>,
    alphabet: &Alphabet<'_>,
    state: State,
    classes: &mut [u8],
) {
    (0..alphabet.class_count as u32)
        .map(Class)
        .filter(|&class| automaton.step(state, class).is_some())
        .for_each(|class| class.add_to(classes));
}
