//! The tables for a verdict.

use crate::{Alphabet, Automaton, ChartRules, Labels, Lexer, ScanFunction, Sections, Vocabulary};

/// All that recognition needs of one grammar.
#[derive(Clone, Copy)]
pub struct Tables<'t> {
    pub alphabet: Alphabet<'t>,
    pub method: Method<'t>,
    pub labels: Labels<'t>,
    pub lexer: Option<Lexer<'t>>,
}

#[derive(Clone, Copy)]
pub enum Method<'t> {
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
        let method = match sections.number() {
            Self::AUTOMATON => Method::Automaton(Automaton::read(&mut sections)),
            _ => Method::Chart(ChartRules::read(&mut sections)),
        };
        let labels = Labels::read(vocabulary, &mut sections);
        let lexer = if sections.number() != 0 {
            Some(Lexer::read(vocabulary, &mut sections))
        } else {
            None
        };
        sections.finish();
        Self { alphabet, method, labels, lexer }
    }

    /// Gives the lexer the functions of its `#[scan]` tokens.
    pub const fn with_scan_functions(mut self, functions: &'t [ScanFunction]) -> Self {
        if let Some(lexer) = &mut self.lexer {
            lexer.scan_functions = functions;
        }
        self
    }

    pub const fn is_automaton(&self) -> bool {
        matches!(self.method, Method::Automaton(_))
    }
}
