//! The walk over a regular grammar's minimal state table.

use crate::input::Source;
use crate::tables::automaton::{Automaton, State};
use crate::tables::{Alphabet, Class};

impl Automaton<'_> {
    /// Goes as far as the input allows. Returns the state there, and the offset.
    #[inline]
    pub(crate) fn walk(
        &self,
        alphabet: &Alphabet<'_>,
        mut state: State,
        source: impl Source,
    ) -> (State, usize) {
        let (mut at, length) = (0, source.length());
        // Whole blocks of one-byte symbols need no test between steps, since the dead row holds on
        // to whatever enters it.
        for block in source.blocks() {
            let row = block.iter().fold(usize::from(state.0), |row, &byte| {
                self.cell(row, alphabet.byte_class(byte)).into()
            });
            if row == 0 {
                break;
            }
            (state, at) = (State(row as u16), at + block.len());
        }
        while at < length {
            let (class, after) = source.class(alphabet, at);
            let Some(next) = self.step(state, class) else { break };
            (state, at) = (next, after);
        }
        (state, at)
    }

    pub(crate) fn expected(&self, alphabet: &Alphabet<'_>, state: State, classes: &mut [u8]) {
        (0..alphabet.class_count as u32)
            .map(Class)
            .filter(|&class| self.step(state, class).is_some())
            .for_each(|class| class.add_to(classes));
    }
}
