//! The walk over a regular grammar's minimal state table.

use crate::input::Source;
use crate::tables::{Alphabet, Class, Sections};

/// The offset of a state's row in the table.
#[derive(Clone, Copy)]
pub(crate) struct State(u16);

/// A row for each state and a cell for each class. Row 0 is the one state that starts no sentence.
#[derive(Clone, Copy)]
pub(crate) struct Automaton<'t> {
    pub(crate) start: State,
    cells: &'t [[u8; 2]],
}

impl<'t> Automaton<'t> {
    pub(crate) const fn read(sections: &mut Sections<'t>) -> Self {
        Self { start: State(sections.number() as u16), cells: sections.bytes().as_chunks().0 }
    }

    /// Slicing by the class first takes the addition off the chain of loads from state to state.
    #[inline(always)]
    const fn cell(&self, row: usize, class: Class) -> u16 {
        u16::from_le_bytes(self.cells.split_at(class.0 as usize).1[row])
    }

    #[inline(always)]
    pub(crate) const fn step(&self, from: State, class: Class) -> Option<State> {
        match self.cell(from.0 as usize, class) {
            0 => None,
            row => Some(State(row)),
        }
    }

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
