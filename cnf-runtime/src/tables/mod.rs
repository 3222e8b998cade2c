//! Views of the byte strings that the compiler lays out.
//!
//! A table is a run of sections, each a little-endian `u32` length and that many bytes. The
//! constructors are `const`, so generated statics are cut into slices while the user's crate
//! compiles. All access is bounds-checked: a malformed table can panic, but no worse.

mod alphabet;
pub(crate) mod automaton;
mod program;
mod rules;
mod sections;
mod sets;
mod vocabulary;

pub use alphabet::{Alphabet, Class};
pub use program::{Instruction, Op, Production, Program};
pub use rules::{ChartRules, Nonterminal, Rule};
pub use sections::{Numbers, Sections, Strings};
pub use sets::{Lookahead, SetRef, Sets};
pub use vocabulary::{InputKind, MAX_PATTERNS, Vocabulary};

use automaton::Automaton;

/// All that recognition needs of one grammar.
#[derive(Clone, Copy)]
pub struct Tables<'t> {
    pub(crate) alphabet: Alphabet<'t>,
    pub(crate) engine: Engine<'t>,
}

#[derive(Clone, Copy)]
pub(crate) enum Engine<'t> {
    Automaton(Automaton<'t>),
    Chart(ChartRules<'t>),
}

impl<'t> Tables<'t> {
    /// Marks a state table in the section after the alphabet.
    pub const AUTOMATON: u32 = 0;
    /// Marks chart rules in the section after the alphabet.
    pub const CHART: u32 = 1;

    pub const fn new(vocabulary: Vocabulary<'t>, bytes: &'t [u8]) -> Self {
        let mut sections = Sections::new(bytes);
        let alphabet = Alphabet::read(vocabulary, &mut sections);
        let engine = match sections.number() {
            Self::AUTOMATON => Engine::Automaton(Automaton::read(&mut sections)),
            _ => Engine::Chart(ChartRules::read(&mut sections)),
        };
        Self { alphabet, engine }
    }

    pub const fn is_automaton(&self) -> bool {
        matches!(self.engine, Engine::Automaton(_))
    }
}
