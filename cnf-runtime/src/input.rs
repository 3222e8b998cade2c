//! The four kinds of input, seen as sequences of classes.

use crate::grammar::Classify;
use crate::tables::{Alphabet, Class, Lookahead, MAX_PATTERNS};
use crate::terminal::char_symbol;
use crate::utf8;
use core::marker::PhantomData;

/// Room for the classes of one token, the two reserved ones included.
pub(crate) struct ClassBuffer([u64; (MAX_PATTERNS + 2).div_ceil(64)]);

impl ClassBuffer {
    pub(crate) const fn new() -> Self {
        Self([0; _])
    }

    fn add(&mut self, class: Class) {
        self.0[class.0 as usize / 64] |= 1 << (class.0 % 64);
    }
}

/// Input with its element type erased, so that the engine is compiled once.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Characters, at byte offsets.
    Text(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// Words or tokens.
    Items(&'a dyn Items),
}

/// Runs `$body` with `$source` bound to the input's own [`Source`] type.
macro_rules! with_source {
    ($input:expr, $source:ident => $body:expr) => {
        match $input {
            $crate::input::Input::Text($source) => $body,
            $crate::input::Input::Bytes($source) => $body,
            $crate::input::Input::Items($source) => $body,
        }
    };
}
pub(crate) use with_source;

impl Input<'_> {
    pub(crate) fn length(self) -> usize {
        with_source!(self, source => source.length())
    }
}

/// A slice of words or tokens.
pub trait Items {
    /// How many there are.
    fn count(&self) -> usize;
    /// Reports the symbols of one.
    fn classify(&self, index: usize, matches: &mut Matches<'_>);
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

/// Input that the engine can read at any symbol's offset below its length.
pub(crate) trait Source: Copy {
    /// Whether one symbol can be of several classes.
    #[cfg(feature = "alloc")]
    const MAY_OVERLAP: bool = false;

    fn length(self) -> usize;

    /// The class of the symbol at `at`, and the offset after it. A token of several classes reads
    /// as [`Class::NOTHING`], which sends the caller to [`Self::lookahead`].
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize);

    /// The leading blocks in which each byte is a symbol.
    fn blocks<'a>(self) -> impl Iterator<Item = &'a [u8; 8]>
    where
        Self: 'a,
    {
        core::iter::empty()
    }

    /// The offset of the first symbol from `at` on whose class is not to be skipped.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn skip_while(
        self,
        alphabet: &Alphabet<'_>,
        mut at: usize,
        skips: impl Fn(Class) -> bool,
    ) -> usize {
        while at < self.length() {
            let (class, after) = self.class(alphabet, at);
            if !skips(class) {
                break;
            }
            at = after;
        }
        at
    }

    #[inline(always)]
    fn lookahead<'b>(
        self,
        alphabet: &Alphabet<'_>,
        at: usize,
        _buffer: &'b mut ClassBuffer,
    ) -> (Lookahead<'b>, usize) {
        let (class, next) = self.class(alphabet, at);
        (Lookahead::One(class), next)
    }
}

/// The class of the character at `at` in valid UTF-8, and the offset after it.
#[inline(always)]
pub(crate) const fn text_class(text: &[u8], alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
    if text[at].is_ascii() {
        (alphabet.byte_class(text[at]), at + 1)
    } else {
        wide_class(text, alphabet, at)
    }
}

#[cold]
const fn wide_class(text: &[u8], alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
    let character = utf8::decode_wide(text, at);
    (alphabet.class(char_symbol(character)), at + character.len_utf8())
}

impl Source for &str {
    #[inline(always)]
    fn blocks<'a>(self) -> impl Iterator<Item = &'a [u8; 8]>
    where
        Self: 'a,
    {
        self.as_bytes().as_chunks().0.iter().take_while(|block| block.is_ascii())
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
        text_class(self.as_bytes(), alphabet, at)
    }
}

impl Source for &[u8] {
    #[inline(always)]
    fn blocks<'a>(self) -> impl Iterator<Item = &'a [u8; 8]>
    where
        Self: 'a,
    {
        self.as_chunks().0.iter()
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
        (alphabet.byte_class(self[at]), at + 1)
    }
}

impl Source for &dyn Items {
    #[cfg(feature = "alloc")]
    const MAY_OVERLAP: bool = true;

    fn length(self) -> usize {
        self.count()
    }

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
