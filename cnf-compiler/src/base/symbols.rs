//! Terminals as sets of symbols. `cnf-tables` says how symbols are numbered.

use super::Writer;
use cnf_tables::{InputKind, Vocabulary, char_symbol, write_terminal};
use rustc_hash::FxHashMap;
use std::fmt;

/// Sorted inclusive ranges, no two of which touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SymbolSet(Vec<(u32, u32)>);

impl SymbolSet {
    pub(crate) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        Self(ranges)
    }

    pub(crate) fn of(symbols: impl IntoIterator<Item = u32>) -> Self {
        Self::new(symbols.into_iter().map(|symbol| (symbol, symbol)).collect())
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = u32> + Clone {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(crate) fn single(symbol: u32) -> Self {
        Self(vec![(symbol, symbol)])
    }

    pub(crate) fn union<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self {
        let mut ranges = Vec::new();
        for set in sets {
            ranges.extend_from_slice(&set.0);
        }
        Self::new(ranges)
    }

    pub(crate) fn complement(&self, last_symbol: u32) -> Self {
        let mut gaps = Vec::new();
        let mut from = 0;
        for &(first, last) in self.0.iter().chain(&[(last_symbol + 1, last_symbol + 1)]) {
            if from < first {
                gaps.push((from, first - 1));
            }
            from = last + 1;
        }
        Self(gaps)
    }

    pub(crate) fn without(&self, other: &Self, last_symbol: u32) -> Self {
        Self::union([&self.complement(last_symbol), other]).complement(last_symbol)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let mut both = Vec::new();
        let (mut own, mut theirs) = (&self.0[..], &other.0[..]);
        while let ([(own_first, own_last), ..], [(their_first, their_last), ..]) = (own, theirs) {
            let (first, last) = (*own_first.max(their_first), *own_last.min(their_last));
            if first <= last {
                both.push((first, last));
            }
            if own_last < their_last { own = &own[1..] } else { theirs = &theirs[1..] }
        }
        Self(both)
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn contains(&self, symbol: u32) -> bool {
        let index = self.0.partition_point(|&(_, last)| last < symbol);
        self.0.get(index).is_some_and(|&(first, _)| first <= symbol)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TerminalId(pub(crate) u32);

/// The distinct terminals of a grammar. None is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terminals {
    sets: Vec<SymbolSet>,
    ids: FxHashMap<SymbolSet, TerminalId>,
}

impl Terminals {
    pub(crate) fn intern(&mut self, set: SymbolSet) -> TerminalId {
        debug_assert!(!set.is_empty());
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            TerminalId(self.sets.len() as u32 - 1)
        })
    }

    pub(crate) fn union(&mut self, ids: &[TerminalId]) -> TerminalId {
        match ids {
            [only] => *only,
            _ => self.intern(SymbolSet::union(ids.iter().map(|&id| self.get(id)))),
        }
    }

    pub(crate) fn get(&self, id: TerminalId) -> &SymbolSet {
        &self.sets[id.0 as usize]
    }

    pub(crate) fn all(&self) -> &[SymbolSet] {
        &self.sets
    }
}

/// What a grammar's symbols stand for: the owner of a [`Vocabulary`].
#[derive(Debug)]
pub(crate) struct VocabularyBuf {
    pub(crate) kind: InputKind,
    /// Words or patterns, in the order of their symbols.
    pub(crate) entries: Vec<String>,
    pub(crate) bytes: Vec<u8>,
}

impl VocabularyBuf {
    /// For words, both lists must be sorted and free of repeats, and `any_case` in lower case.
    pub(crate) fn new(kind: InputKind, exact: Vec<String>, any_case: Vec<String>) -> Self {
        let mut writer = Writer::default();
        writer.number(kind as u32);
        writer.number(exact.len() as u32);
        let entries = [exact, any_case].concat();
        writer.strings(entries.iter().map(String::as_str));
        Self { kind, entries, bytes: writer.finish() }
    }

    pub(crate) fn view(&self) -> Vocabulary<'_> {
        Vocabulary::new(&self.bytes)
    }

    pub(crate) fn last_symbol(&self) -> u32 {
        self.view().last_symbol()
    }

    /// The symbol of one word, or of one character.
    pub(crate) fn symbol_of(&self, text: &str) -> Option<u32> {
        match self.kind {
            InputKind::Words => Some(self.view().word_symbol(text)),
            InputKind::Lexed => {
                self.entries.iter().position(|entry| entry == text).map(|it| it as u32)
            }
            _ => text.parse().ok().map(char_symbol),
        }
    }

    pub(crate) fn print(&self, set: &SymbolSet) -> String {
        struct Printed<'a>(&'a VocabularyBuf, &'a SymbolSet);
        impl fmt::Display for Printed<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.write(f, self.1)
            }
        }
        Printed(self, set).to_string()
    }

    pub(crate) fn write(&self, f: &mut fmt::Formatter<'_>, set: &SymbolSet) -> fmt::Result {
        write_terminal(f, self.view(), set.0.iter().copied())
    }
}
