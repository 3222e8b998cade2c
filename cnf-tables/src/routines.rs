//! What a program and a plan have in common.

use crate::{Alphabet, Class, Lookahead, Numbers, Sections, SetRef, Sets, Vocabulary};

/// What a [`Program`](crate::Program) and a [`Plan`](crate::Plan) have in common: a record for each
/// state, which each reads in its own way, and the options of their choices.
#[derive(Clone, Copy)]
pub struct Routines<'t> {
    pub alphabet: Alphabet<'t>,
    /// The first state of the routine that matches the whole input.
    pub entry: u32,
    /// The first state of that routine for each start. `entry` is one of these.
    entries: Numbers<'t>,
    /// What a lookahead sees at the end of the input, which may be only the end of a token.
    pub beyond: Class,
    pub(crate) records: &'t [[[u8; 8]; 2]],
    /// A state, and then its lookahead again, so that those of one choice lie in a row.
    options: &'t [[[u8; 8]; 2]],
    pub sets: Sets<'t>,
}

impl<'t> Routines<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        let alphabet = Alphabet::read(vocabulary, sections);
        let entries = sections.numbers();
        Self {
            alphabet,
            entry: entries.get(0),
            entries,
            beyond: Class::END,
            records: sections.records(),
            options: sections.records(),
            sets: Sets::new(sections.records()),
        }
    }

    pub(crate) const fn start_at(&mut self, start: usize) {
        self.entry = self.entries.get(start);
    }

    #[inline(always)]
    pub(crate) fn record(&self, state: u32) -> [u64; 2] {
        let [head, rest] = self.records[state as usize];
        [u64::from_le_bytes(head), u64::from_le_bytes(rest)]
    }

    /// Whether a lookahead finds this symbol in its set.
    pub fn sees(&self, set: SetRef, next: Lookahead<'_>) -> bool {
        match next {
            Lookahead::One(Class::END) => self.sets.contains(set, self.beyond.0),
            other => self.sets.admits(set, other),
        }
    }

    /// The state of an option, and its lookahead.
    #[inline(always)]
    pub fn option(&self, index: u32) -> (u32, SetRef) {
        let [state, lookahead] = &self.options[index as usize];
        (u64::from_le_bytes(*state) as u32, SetRef(u64::from_le_bytes(*lookahead)))
    }
}
