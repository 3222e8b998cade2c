//! The state table of a regular grammar.

use crate::{Class, Sections};

/// The offset of a state's row in the table.
#[derive(Clone, Copy)]
pub struct State(pub u16);

/// A row for each state and a cell for each class. Row 0 is the one state that starts no sentence.
#[derive(Clone, Copy)]
pub struct Automaton<'t> {
    pub start: State,
    cells: &'t [[u8; 2]],
}

impl<'t> Automaton<'t> {
    pub(crate) const fn read(sections: &mut Sections<'t>) -> Self {
        Self { start: State(sections.number() as u16), cells: sections.bytes().as_chunks().0 }
    }

    /// Slicing by the class first takes the addition off the chain of loads from state to state.
    #[inline(always)]
    pub const fn cell(&self, row: usize, class: Class) -> u16 {
        u16::from_le_bytes(self.cells.split_at(class.0 as usize).1[row])
    }

    #[inline(always)]
    pub const fn step(&self, from: State, class: Class) -> Option<State> {
        match self.cell(from.0 as usize, class) {
            0 => None,
            row => Some(State(row)),
        }
    }
}
