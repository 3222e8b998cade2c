//! Turns symbols into a sentence, and checks it.

use crate::input::{Grammar, Input, WordItems};
use crate::limits::{ErrorKind, Limits};
use crate::parse::parse;
use alloc::string::String;
use alloc::vec::Vec;
use cnf_tables::{Generator, ParseTables, Vocabulary, symbol_char};

/// The tables that sentences come from.
#[derive(Clone, Copy)]
pub struct Source {
    /// The rules that sentences are made from.
    pub generator: &'static Generator<'static>,
    /// The tables that each sentence is parsed with before it is handed out.
    pub parse_tables: &'static ParseTables<'static>,
}

impl Source {
    pub(super) fn spell<S: Sentence>(self, symbols: &[u32]) -> S {
        S::from_symbols(self.generator.vocabulary, symbols)
    }

    /// The sentence, if it is one. One that is too hard for `parse` need only be recognized.
    pub(super) fn checked<G: Grammar, S: Sentence>(self, symbols: &[u32]) -> Option<S> {
        let sentence: S = self.spell(symbols);
        let limits = Limits::DEFAULT.work(1 << 22);
        let refusal = sentence.with_input(|input| {
            match parse::<G, ()>(self.parse_tables, &(), input, limits) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::WorkLimit | ErrorKind::MemoryLimit) =>
                {
                    crate::verdict::recognize::<G>(input, Limits::DEFAULT).err()
                }
                result => result.err(),
            }
        });
        refusal.is_none().then_some(sentence)
    }
}

/// An input that owns its symbols.
pub trait Sentence {
    /// The input that has these symbols.
    fn from_symbols(vocabulary: Vocabulary<'static>, symbols: &[u32]) -> Self;

    /// Lends it to the engine.
    fn with_input<T>(&self, job: impl FnOnce(Input<'_>) -> T) -> T;
}

impl Sentence for String {
    fn from_symbols(_: Vocabulary<'static>, symbols: &[u32]) -> Self {
        symbols.iter().copied().map(symbol_char).collect()
    }

    fn with_input<T>(&self, job: impl FnOnce(Input<'_>) -> T) -> T {
        job(Input::Text(self))
    }
}

impl Sentence for Vec<u8> {
    fn from_symbols(_: Vocabulary<'static>, symbols: &[u32]) -> Self {
        symbols.iter().map(|&it| it as u8).collect()
    }

    fn with_input<T>(&self, job: impl FnOnce(Input<'_>) -> T) -> T {
        job(Input::Bytes(self))
    }
}

impl Sentence for Vec<&'static str> {
    fn from_symbols(vocabulary: Vocabulary<'static>, symbols: &[u32]) -> Self {
        let word = |&symbol: &u32| {
            let entry = (symbol < vocabulary.last_symbol())
                .then(|| vocabulary.entries.get(symbol as usize));
            // The last symbol is every other word. An entry may also be taken by an exact one.
            let others = ["word", "<word>", "\u{FFFD}"];
            let mut spellings = entry.into_iter().chain(others);
            spellings.find(|it| vocabulary.word_symbol(it) == symbol).or(entry).unwrap_or_default()
        };
        symbols.iter().map(word).collect()
    }

    fn with_input<T>(&self, job: impl FnOnce(Input<'_>) -> T) -> T {
        job(Input::Items(&WordItems(self)))
    }
}
