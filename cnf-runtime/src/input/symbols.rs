//! Input as a sequence of classes, and text and bytes as such sequences.

use super::utf8;
use cnf_tables::{Alphabet, Class, Lookahead, MAX_PATTERNS, char_symbol};

/// Room for the classes of one token, the two reserved ones included.
pub(crate) struct ClassBuffer(pub(super) [u64; (MAX_PATTERNS + 2).div_ceil(64)]);

impl ClassBuffer {
    pub(crate) const fn new() -> Self {
        Self([0; _])
    }

    pub(super) fn add(&mut self, class: Class) {
        self.0[class.0 as usize / 64] |= 1 << (class.0 % 64);
    }
}

/// Input that the engine can read at any symbol's offset below its length.
pub(crate) trait Symbols: Copy {
    /// Whether a chunk can be long enough for the step cache's flat table. If not, the code for
    /// that table is left out.
    const CAN_BE_LONG: bool = true;

    fn length(self) -> usize;

    /// The class of the symbol at `at`, and the offset after it. A token of several classes reads
    /// as [`Class::NOTHING`], which sends the caller to [`Self::lookahead`].
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize);

    /// The offset of the symbol that ends at `at`.
    #[cfg(feature = "alloc")]
    fn before(self, at: usize) -> usize {
        at - 1
    }

    /// The next bytes, if there are so many and each is a symbol.
    fn block_at<'a>(self, _at: usize) -> Option<&'a [u8; 8]>
    where
        Self: 'a,
    {
        None
    }

    /// An offset up to which all symbols equal the one at `at`. It is found without a branch for
    /// each, since no predictor can learn how far a line is indented.
    #[inline(always)]
    fn skip_repeats(self, at: usize) -> usize {
        at
    }

    /// The offset of the first symbol from `at` on whose class is not to be skipped.
    #[inline(always)]
    fn skip_while(
        self,
        alphabet: &Alphabet<'_>,
        mut at: usize,
        mut skips: impl FnMut(Class) -> bool,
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
#[inline(never)]
const fn wide_class(text: &[u8], alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
    let character = utf8::decode_wide(text, at);
    (alphabet.class(char_symbol(character)), at + character.len_utf8())
}

/// Text or bytes. The two share one type, so that the loops over them are compiled only once.
#[derive(Clone, Copy)]
pub(crate) struct Octets<'a> {
    bytes: &'a [u8],
    /// The bit that marks a byte as part of a longer symbol: the highest in text, and none in
    /// bytes.
    wide_bit: u8,
}

impl<'a> Octets<'a> {
    #[inline(always)]
    pub(crate) fn of_text(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), wide_bit: 0x80 }
    }

    #[inline(always)]
    pub(crate) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self { bytes, wide_bit: 0 }
    }

    #[inline(always)]
    fn is_symbol(self, byte: u8) -> bool {
        byte & self.wide_bit == 0
    }
}

impl Symbols for Octets<'_> {
    #[cfg(feature = "alloc")]
    fn before(self, at: usize) -> usize {
        let starts_symbol = |&byte: &u8| self.is_symbol(byte) || byte >= 0xC0;
        self.bytes[..at].iter().rposition(starts_symbol).unwrap_or(0)
    }

    #[inline(always)]
    fn block_at<'a>(self, at: usize) -> Option<&'a [u8; 8]>
    where
        Self: 'a,
    {
        let block = self.bytes.get(at..)?.first_chunk()?;
        (u64::from_ne_bytes(*block) & u64::from_ne_bytes([self.wide_bit; 8]) == 0).then_some(block)
    }

    #[inline(always)]
    fn skip_repeats(self, at: usize) -> usize {
        match self.bytes[at..].first_chunk::<16>() {
            Some(&block @ [first, ..]) if self.is_symbol(first) => {
                let differences = u128::from_le_bytes(block) ^ u128::from_le_bytes([first; 16]);
                at + differences.trailing_zeros() as usize / 8
            }
            _ => at,
        }
    }

    #[inline(always)]
    fn length(self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
        if self.is_symbol(self.bytes[at]) {
            (alphabet.byte_class(self.bytes[at]), at + 1)
        } else {
            wide_class(self.bytes, alphabet, at)
        }
    }
}

impl Symbols for &[u16] {
    /// A lexer hands the engine its tokens in small batches.
    const CAN_BE_LONG: bool = false;

    #[inline(always)]
    fn length(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn class(self, alphabet: &Alphabet<'_>, at: usize) -> (Class, usize) {
        (alphabet.class(self[at].into()), at + 1)
    }
}
