use super::{Sections, Strings};
use core::cmp::Ordering;
use core::ops::Range;

/// The most patterns in a grammar. It bounds the classes of one token, which live on the stack.
pub const MAX_PATTERNS: usize = 1000;

/// What a grammar's terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Text,
    Bytes,
    Words,
    Tokens,
}

/// Gives symbols their meaning.
///
/// Words are numbered: those spelled exactly, sorted; then those that ignore ASCII case, in lower
/// case and sorted; then one symbol for every other word. Patterns count as exact words.
#[derive(Clone, Copy)]
pub struct Vocabulary<'t> {
    pub(crate) kind: InputKind,
    pub(crate) exact: usize,
    pub(crate) entries: Strings<'t>,
}

impl<'t> Vocabulary<'t> {
    pub const fn new(bytes: &'t [u8]) -> Self {
        const KINDS: [InputKind; 4] =
            [InputKind::Text, InputKind::Bytes, InputKind::Words, InputKind::Tokens];
        let mut sections = Sections::new(bytes);
        Self {
            kind: KINDS[sections.number() as usize],
            exact: sections.number() as usize,
            entries: sections.strings(),
        }
    }

    /// The highest symbol.
    pub const fn last_symbol(&self) -> u32 {
        match self.kind {
            InputKind::Text => crate::terminal::char_symbol(char::MAX),
            InputKind::Bytes => u8::MAX as u32,
            InputKind::Words | InputKind::Tokens => self.entries.len() as u32,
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
