//! The text that the lexer can see.

use crate::input::text_class;
use cnf_tables::{Class, Lexer};

/// The input that the lexer can see: what it has held back of earlier chunks, and then one chunk.
/// Offsets count from the start of the whole input.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    /// Eight bytes a word, the first in the lowest bits.
    pub(super) held: &'a [u64],
    pub(super) held_start: u64,
    pub(super) chunk: &'a [u8],
    pub(super) chunk_start: u64,
    /// Whether the input ends with the chunk.
    pub(super) is_last: bool,
}

impl<'a> Window<'a> {
    pub(crate) const fn whole(input: &'a [u8]) -> Self {
        Self { held: &[], held_start: 0, chunk: input, chunk_start: 0, is_last: true }
    }

    #[inline(always)]
    pub(super) const fn end(&self) -> u64 {
        self.chunk_start + self.chunk.len() as u64
    }

    pub(super) const fn byte(&self, at: u64) -> u8 {
        if at >= self.chunk_start {
            return self.chunk[(at - self.chunk_start) as usize];
        }
        let index = (at - self.held_start) as usize;
        (self.held[index / 8] >> (index % 8 * 8)) as u8
    }

    /// The class of the symbol at `at`, or of the end, and the offset after it.
    #[inline(always)]
    pub(super) const fn class(&self, lexer: &Lexer<'_>, at: u64) -> (Class, u64) {
        if at == self.end() {
            return (Class::END, at);
        }
        let first = self.byte(at);
        if first < 0x80 || !lexer.is_text {
            return (lexer.alphabet.byte_class(first), at + 1);
        }
        let (class, length) = text_class(&self.symbol(at, true).0, &lexer.alphabet, 0);
        (class, at + length as u64)
    }

    /// The bytes of the symbol at `at`, and how many they are. Chunks of text hold whole
    /// characters.
    pub(super) const fn symbol(&self, at: u64, is_text: bool) -> ([u8; 4], usize) {
        let mut bytes = [self.byte(at), 0, 0, 0];
        let length = if is_text && bytes[0] >= 0x80 { bytes[0].leading_ones() as usize } else { 1 };
        let mut index = 1;
        while index < length {
            bytes[index] = self.byte(at + index as u64);
            index += 1;
        }
        (bytes, length)
    }
}
