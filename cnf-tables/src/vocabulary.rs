//! How the symbols of each kind of input are numbered.

use crate::{Sections, Strings};
use core::cmp::Ordering;
use core::ops::Range;

/// The most patterns in a grammar. It bounds the classes of one token, which live on the stack.
pub const MAX_PATTERNS: usize = 1000;

const FIRST_SURROGATE: u32 = 0xD800;
const SURROGATES: u32 = 0x800;

/// Symbols number the characters without the surrogate gap, so every range of them is valid.
#[inline]
pub const fn char_symbol(character: char) -> u32 {
    let code = character as u32;
    if code < FIRST_SURROGATE { code } else { code - SURROGATES }
}

/// The inverse of [`char_symbol`].
pub fn symbol_char(symbol: u32) -> char {
    let code = if symbol < FIRST_SURROGATE { symbol } else { symbol.saturating_add(SURROGATES) };
    char::from_u32(code).unwrap_or(char::MAX)
}

/// What a grammar's terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Text,
    Bytes,
    Words,
    Tokens,
    /// The kinds of token that the grammar's own lexer makes.
    Lexed,
}

/// Gives symbols their meaning.
///
/// Words are numbered: those spelled exactly, sorted; then those that ignore ASCII case, in lower
/// case and sorted; then one symbol for every other word. Patterns and the kinds of a lexer
/// count as exact words, but are not sorted.
#[derive(Clone, Copy)]
pub struct Vocabulary<'t> {
    pub kind: InputKind,
    pub exact: usize,
    pub entries: Strings<'t>,
}

impl<'t> Vocabulary<'t> {
    pub const fn new(bytes: &'t [u8]) -> Self {
        const KINDS: [InputKind; 5] = [
            InputKind::Text,
            InputKind::Bytes,
            InputKind::Words,
            InputKind::Tokens,
            InputKind::Lexed,
        ];
        let mut sections = Sections::new(bytes);
        let read = Self {
            kind: KINDS[sections.number() as usize],
            exact: sections.number() as usize,
            entries: sections.strings(),
        };
        sections.finish();
        read
    }

    /// The highest symbol.
    pub const fn last_symbol(&self) -> u32 {
        match self.kind {
            InputKind::Text => char_symbol(char::MAX),
            InputKind::Bytes => u8::MAX as u32,
            InputKind::Words | InputKind::Tokens | InputKind::Lexed => self.entries.len() as u32,
        }
    }

    pub fn word_symbol(&self, word: &str) -> u32 {
        let folded = || word.bytes().map(|byte| byte.to_ascii_lowercase());
        let others = self.entries.len();
        self.search(0..self.exact, |entry| entry.cmp(word.as_bytes()))
            .or_else(|| self.search(self.exact..others, |e| e.iter().copied().cmp(folded())))
            .unwrap_or(others) as u32
    }

    fn search(&self, mut among: Range<usize>, order: impl Fn(&[u8]) -> Ordering) -> Option<usize> {
        while !among.is_empty() {
            let middle = among.start.midpoint(among.end);
            match order(self.entries.bytes(middle)) {
                Ordering::Less => among.start = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => among.end = middle,
            }
        }
        None
    }
}
