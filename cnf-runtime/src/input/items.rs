//! Words and tokens as input.

use super::{ClassBuffer, Symbols};
use cnf_tables::{Alphabet, Class, Lookahead};
use core::marker::PhantomData;

/// Implemented by the enum of a grammar `for [T]`, and by nothing else. Use it as a bound.
pub trait Classify<T> {
    /// Reports each pattern that `token` matches.
    #[doc(hidden)]
    fn classify(token: &T, matches: &mut Matches<'_>);
}

/// A slice of words or tokens.
pub trait Items {
    /// How many there are.
    fn count(&self) -> usize;
    /// Reports the symbols of one.
    fn classify(&self, index: usize, matches: &mut Matches<'_>);
}

/// A symbol by its number.
pub(crate) struct OneSymbol(pub(crate) u32);

impl Items for OneSymbol {
    fn count(&self) -> usize {
        1
    }

    fn classify(&self, _: usize, matches: &mut Matches<'_>) {
        matches.add(self.0);
    }
}

/// A slice of words.
pub struct WordItems<'a, W>(pub &'a [W]);

impl<W: AsRef<str>> Items for WordItems<'_, W> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn classify(&self, index: usize, matches: &mut Matches<'_>) {
        matches.add(matches.alphabet.vocabulary.word_symbol(self.0[index].as_ref()));
    }
}

/// A slice of tokens for the grammar `G`.
pub struct TokenItems<'a, G, T>(&'a [T], PhantomData<G>);

impl<'a, G, T> TokenItems<'a, G, T> {
    /// Wraps the slice.
    pub fn new(tokens: &'a [T]) -> Self {
        Self(tokens, PhantomData)
    }
}

impl<G: Classify<T>, T> Items for TokenItems<'_, G, T> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn classify(&self, index: usize, matches: &mut Matches<'_>) {
        G::classify(&self.0[index], matches);
    }
}

/// Collects the classes of one word or token.
pub struct Matches<'a> {
    alphabet: &'a Alphabet<'a>,
    first: Class,
    several: bool,
    /// Written only once a second class turns up.
    all: Option<&'a mut ClassBuffer>,
}

impl Matches<'_> {
    /// Notes that the item is, among other things, `symbol`.
    #[inline]
    pub fn add(&mut self, symbol: u32) {
        let class = self.alphabet.class(symbol);
        if self.first == Class::NOTHING {
            self.first = class;
        } else if class != self.first && class != Class::NOTHING {
            if let Some(all) = &mut self.all {
                if !self.several {
                    **all = ClassBuffer::new();
                    all.add(self.first);
                }
                all.add(class);
            }
            self.several = true;
        }
    }
}

impl Symbols for &dyn Items {
    fn length(self) -> usize {
        self.count()
    }

    #[inline(never)]
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
        let mut matches = Matches { alphabet, first: Class::NOTHING, several: false, all: None };
        self.classify(at, &mut matches);
        (if matches.several { Class::NOTHING } else { matches.first }, at + 1)
    }

    fn lookahead<'b>(
        self,
        alphabet: &Alphabet<'_>,
        at: usize,
        buffer: &'b mut ClassBuffer,
    ) -> (Lookahead<'b>, usize) {
        let all = Some(&mut *buffer);
        let mut matches = Matches { alphabet, first: Class::NOTHING, several: false, all };
        self.classify(at, &mut matches);
        let Matches { first, several, .. } = matches;
        (if several { Lookahead::Several(&buffer.0) } else { Lookahead::One(first) }, at + 1)
    }
}
