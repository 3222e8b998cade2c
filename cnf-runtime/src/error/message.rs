//! The words of an error.

use super::Expected;
use crate::input::Grammar;
use crate::lexer::Snippet;
use crate::limits::ErrorKind;
use cnf_tables::InputKind;
use core::fmt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    Char(char),
    Byte(u8),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    None,
    Symbol(Symbol),
    Token(Snippet),
    /// The text is the start of this token of the lexer, and then comes a symbol or the end.
    Unfinished {
        token: u16,
        text: Snippet,
        then: Option<Symbol>,
    },
    Limit(u64),
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(character) => write!(f, "{character:?}"),
            Self::Byte(byte) => write!(f, "b'{}'", byte.escape_ascii()),
        }
    }
}

pub(super) struct Message<G: Grammar> {
    pub(super) kind: ErrorKind,
    pub(super) offset: usize,
    pub(super) detail: Detail,
    pub(super) expected: Expected<G>,
}

impl<G: Grammar> fmt::Display for Message<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tables = G::__tables();
        match (self.kind, self.detail, &tables.lexer) {
            (_, Detail::Symbol(found), _) => write!(f, "unexpected {found}")?,
            (_, Detail::Token(text), Some(lexer)) => {
                f.write_str("unexpected ")?;
                text.write(f, lexer.is_text)?;
            }
            (_, Detail::Unfinished { token, text, then }, Some(lexer)) => {
                write!(f, "unfinished {}: ", lexer.token(token.into()))?;
                text.write(f, lexer.is_text)?;
                match then {
                    Some(symbol) => write!(f, " cannot go on with {symbol}")?,
                    None => f.write_str(" runs to the end of the input")?,
                }
            }
            (ErrorKind::MemoryLimit, Detail::Limit(bytes), _) => {
                return write!(
                    f,
                    "the memory limit of {bytes} bytes was reached (see `Limits::memory`)"
                );
            }
            (_, Detail::Limit(steps), _) => {
                return write!(
                    f,
                    "the work limit of {steps} steps was reached (see `Limits::work`)"
                );
            }
            (ErrorKind::InvalidUtf8, ..) => {
                return write!(f, "invalid UTF-8 at byte {}", self.offset);
            }
            (ErrorKind::BufferFull, ..) => return f.write_str("the recognizer's buffer is full"),
            (ErrorKind::Precedence, ..) => {
                return f.write_str(
                    "the precedence levels rule out every tree; operators may need brackets",
                );
            }
            (ErrorKind::UnexpectedEnd, ..) => f.write_str("unexpected end of input")?,
            _ if tables.alphabet.vocabulary.kind == InputKind::Words => {
                f.write_str("unexpected word")?
            }
            _ => f.write_str("unexpected token")?,
        }
        // The iterator over tokens knows nothing of what the rules expect.
        if self.expected != Expected::NOTHING {
            write!(f, "; expected {}", self.expected)?;
        }
        Ok(())
    }
}
