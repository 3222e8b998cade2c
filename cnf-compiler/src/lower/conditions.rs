//! What lookaheads ask of the next symbol, and what is left of a terminal that must pass them.

use crate::base::{SymbolSet, TerminalId, VocabularyBuf};
use crate::check::Ahead;
use crate::grammar::Grammar;
use cnf_tables::InputKind;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A set of tests, all of which the next symbol must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Condition(usize);

impl Condition {
    pub(super) const NONE: Self = Self(0);
}

/// A symbol for the tokens that match one pattern and pass some tests. Patterns may overlap, so
/// that is no plain set of them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Compound {
    pub pattern: u32,
    /// Some patterns, and whether the token must match one of them or none.
    pub tests: Vec<(Vec<u32>, bool)>,
}

pub(super) struct Conditions {
    tests: Vec<BTreeSet<Ahead>>,
    ids: FxHashMap<BTreeSet<Ahead>, Condition>,
    pub(super) compounds: Vec<Compound>,
}

impl Conditions {
    pub(super) fn new() -> Self {
        let mut this = Self { tests: Vec::new(), ids: FxHashMap::default(), compounds: Vec::new() };
        this.intern(BTreeSet::new());
        this
    }

    fn intern(&mut self, tests: BTreeSet<Ahead>) -> Condition {
        *self.ids.entry(tests).or_insert_with_key(|tests| {
            self.tests.push(tests.clone());
            Condition(self.tests.len() - 1)
        })
    }

    pub(super) fn and(&mut self, condition: Condition, test: Ahead) -> Condition {
        let mut tests = self.tests[condition.0].clone();
        tests.insert(test);
        self.intern(tests)
    }

    pub(super) fn allows_end(&self, condition: Condition) -> bool {
        !self.tests[condition.0].iter().any(|test| matches!(test, Ahead::In(_)))
    }

    pub(super) fn allows_only_end(&self, condition: Condition) -> bool {
        self.tests[condition.0].contains(&Ahead::End)
    }

    /// Drops the tests that all of `symbols` pass, so that fewer copies of a rule are made.
    pub(super) fn relevant_to(
        &mut self,
        condition: Condition,
        symbols: &SymbolSet,
        grammar: &Grammar,
    ) -> Condition {
        if grammar.vocabulary.kind == InputKind::Tokens {
            return condition;
        }
        let mut tests = self.tests[condition.0].clone();
        tests.retain(|&test| passing(symbols, test, grammar) != *symbols);
        self.intern(tests)
    }

    /// The part of a terminal that meets a condition, if there is any.
    pub(super) fn restrict(
        &mut self,
        terminal: TerminalId,
        condition: Condition,
        grammar: &mut Grammar,
    ) -> Option<TerminalId> {
        if condition == Condition::NONE {
            return Some(terminal);
        }
        let mut symbols = grammar.terminals.get(terminal).clone();
        if grammar.vocabulary.kind == InputKind::Tokens {
            let patterns = symbols.members().filter_map(|it| self.compound(it, condition, grammar));
            symbols = SymbolSet::of(patterns);
        } else {
            for &test in &self.tests[condition.0] {
                symbols = passing(&symbols, test, grammar);
            }
        }
        (!symbols.is_empty()).then(|| grammar.terminals.intern(symbols))
    }

    fn compound(&mut self, pattern: u32, condition: Condition, grammar: &Grammar) -> Option<u32> {
        let mut compound = Compound { pattern, tests: Vec::new() };
        for &test in &self.tests[condition.0] {
            let (set, is_wanted) = match test {
                Ahead::In(set) => (grammar.terminals.get(set), true),
                Ahead::NotIn(set) => (grammar.terminals.get(set), false),
                Ahead::End => return None,
            };
            if !set.contains(pattern) {
                compound.tests.push((set.members().collect(), is_wanted));
            } else if !is_wanted {
                return None;
            }
        }
        if compound.tests.is_empty() {
            return Some(pattern);
        }
        let index =
            self.compounds.iter().position(|known| *known == compound).unwrap_or_else(|| {
                self.compounds.push(compound);
                self.compounds.len() - 1
            });
        Some((grammar.vocabulary.entries.len() + index) as u32)
    }

    /// Spells each compound as one pattern with a guard, so that `CNF` still reads back.
    pub(super) fn extend_vocabulary(&self, grammar: &mut Grammar) {
        if self.compounds.is_empty() {
            return;
        }
        let patterns = &grammar.vocabulary.entries;
        let matches = |&pattern: &u32| match patterns[pattern as usize].strip_prefix("^ ") {
            Some(negated) => format!("!matches!(it, {negated})"),
            None => format!("matches!(it, {})", patterns[pattern as usize]),
        };
        let mut entries = patterns.clone();
        for Compound { pattern, tests } in &self.compounds {
            let mut text = format!("it if {}", matches(pattern));
            for (set, is_wanted) in tests {
                let any = set.iter().map(matches).collect::<Vec<_>>().join(" || ");
                text += &format!(" && {}({any})", if *is_wanted { "" } else { "!" });
            }
            entries.push(text);
        }
        grammar.vocabulary = Arc::new(VocabularyBuf::new(InputKind::Tokens, entries, Vec::new()));
    }
}

fn passing(symbols: &SymbolSet, test: Ahead, grammar: &Grammar) -> SymbolSet {
    let last = grammar.vocabulary.last_symbol();
    match test {
        Ahead::In(set) => symbols.without(&grammar.terminals.get(set).complement(last), last),
        Ahead::NotIn(set) => symbols.without(grammar.terminals.get(set), last),
        Ahead::End => SymbolSet::default(),
    }
}
