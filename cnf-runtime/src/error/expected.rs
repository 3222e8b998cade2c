use crate::input::{ClassSet, Grammar};
use cnf_tables::{Class, InputKind, Terminal, char_symbol, terminals_in};
use core::fmt;

/// The most terminals that a message lists.
const SHOWN: usize = 16;

/// Exactly what can stand at one place in the input.
///
/// It prints as a list for a message, cut short after 16 terminals; `{:#}` prints them all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expected<G: Grammar>(pub(crate) G::__Classes);

impl<G: Grammar> Expected<G> {
    pub(crate) const NOTHING: Self = Self(G::__Classes::EMPTY);

    /// The terminals in order, with neighbouring characters or bytes joined into ranges, and the
    /// end of the input last.
    pub fn iter(&self) -> impl Iterator<Item = Terminal<'static>> + Clone {
        terminals_in(G::__tables().alphabet, self.0.as_ref())
    }

    /// Whether the input could have ended here.
    pub fn contains_end(&self) -> bool {
        Class::END.is_in(self.0.as_ref())
    }

    /// Whether this character can stand here. False unless the grammar is over text.
    pub fn contains_char(&self, character: char) -> bool {
        self.contains(InputKind::Text, char_symbol(character))
    }

    /// Whether this byte can stand here. False unless the grammar is over bytes.
    pub fn contains_byte(&self, byte: u8) -> bool {
        self.contains(InputKind::Bytes, byte.into())
    }

    /// Whether this word can stand here. False unless the grammar is over words.
    pub fn contains_word(&self, word: &str) -> bool {
        self.contains(InputKind::Words, G::__tables().alphabet.vocabulary.word_symbol(word))
    }

    fn contains(&self, kind: InputKind, symbol: u32) -> bool {
        let alphabet = &G::__tables().alphabet;
        alphabet.vocabulary.kind == kind && alphabet.class(symbol).is_in(self.0.as_ref())
    }
}

impl<G: Grammar> fmt::Display for Expected<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.iter().count();
        let shown = if f.alternate() || count <= SHOWN + 1 { count } else { SHOWN };
        for (index, terminal) in self.iter().take(shown).enumerate() {
            let separator = match index {
                0 => "",
                _ if index + 1 == count => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{terminal}")?;
        }
        match count {
            0 => f.write_str("nothing"),
            _ if shown < count => write!(f, " or one of {} more", count - shown),
            _ => Ok(()),
        }
    }
}

impl<G: Grammar> fmt::Debug for Expected<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
