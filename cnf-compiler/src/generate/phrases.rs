//! The phrases that sentences are made from, while they are being built.

use cnf_tables::{Expansion, Phrase};
use rustc_hash::FxHashMap;

/// The rules of a generator while they are made.
#[derive(Default)]
pub(super) struct Phrases {
    pub(super) expansions: Vec<Vec<Expansion>>,
    /// The classes of each set.
    pub(super) sets: Vec<Vec<u32>>,
    of_set: FxHashMap<Vec<u32>, Phrase>,
}

impl Phrases {
    pub(super) fn with(&mut self, expansions: Vec<Expansion>) -> Phrase {
        self.expansions.push(expansions);
        Phrase(self.expansions.len() as u32 - 1)
    }

    /// So many phrases that have no expansion yet.
    pub(super) fn several(&mut self, count: usize) -> Vec<Phrase> {
        (0..count).map(|_| self.with(Vec::new())).collect()
    }

    pub(super) fn add(&mut self, phrase: Phrase, expansion: Expansion) {
        self.expansions[phrase.0 as usize].push(expansion);
    }

    /// The phrase of one symbol from these classes.
    pub(super) fn symbol(&mut self, classes: Vec<u32>) -> Phrase {
        if let Some(&known) = self.of_set.get(&classes) {
            return known;
        }
        let symbol = (!classes.is_empty()).then_some(Expansion::Symbol(self.sets.len() as u32));
        let phrase = self.with(symbol.into_iter().collect::<Vec<_>>());
        self.sets.push(classes.clone());
        *self.of_set.entry(classes).or_insert(phrase)
    }
}

pub(super) fn parts(expansion: Expansion) -> impl Iterator<Item = Phrase> {
    match expansion {
        Expansion::Symbol(_) => [None, None],
        Expansion::Same(only) => [Some(only), None],
        Expansion::Pair(left, right) => [Some(left), Some(right)],
    }
    .into_iter()
    .flatten()
}
