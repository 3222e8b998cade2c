//! The words of an error.

use super::Expected;
use crate::input::Grammar;
use crate::lexer::{Misindented, Snippet};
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
    Token {
        text: Snippet,
        /// Its symbol, if it has one.
        symbol: Option<u16>,
        /// A token that began before it and would have held it, but does not end.
        within: Option<u16>,
    },
    /// A symbol that begins no token, inside one that does not end.
    Stray {
        symbol: Symbol,
        within: u16,
    },
    Indentation(Misindented),
    /// The text is the start of this token of the lexer, and then comes a symbol or the end.
    Unfinished {
        token: u16,
        text: Snippet,
        then: Option<Symbol>,
    },
    Limit(u64),
    /// The bytes that a tree had earned by then.
    #[cfg(feature = "alloc")]
    TreeLimit(u64),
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
            (_, Detail::Symbol(found @ Symbol::Char('\u{FEFF}')), _) => {
                write!(f, "unexpected {found}, a byte-order mark")?;
            }
            (_, Detail::Symbol(symbol) | Detail::Stray { symbol, .. }, _) => {
                write!(f, "unexpected {symbol}")?;
            }
            (_, Detail::Token { text, symbol: Some(symbol), .. }, Some(lexer))
                if text.is_empty() =>
            {
                write!(f, "unexpected {}", lexer.token_of(symbol))?;
            }
            (_, Detail::Token { text, .. }, Some(lexer)) => {
                f.write_str("unexpected ")?;
                text.write(f, lexer.is_text)?;
            }
            (_, Detail::Indentation(Misindented::Mixed), _) => {
                return f.write_str(
                    "this line's indentation mixes spaces and tabs in another way than that of \
                     its block",
                );
            }
            (_, Detail::Indentation(Misindented::NoLevel), _) => {
                return f.write_str("this line's indentation returns to no open level");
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
            #[cfg(feature = "alloc")]
            (_, Detail::TreeLimit(bytes), _) => {
                return write!(
                    f,
                    "the memory limit of {bytes} bytes was reached (see `Limits::memory` and \
                     `Limits::tree_memory_per_symbol`)"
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
        let Some(lexer) = &tables.lexer else { return Ok(()) };
        if let Detail::Token { symbol: Some(symbol), .. } = self.detail
            && lexer.beaten_by(symbol).any(|token| self.expected.holds_token(token))
        {
            write!(f, ", but the text was read as {}", lexer.token_of(symbol))?;
        }
        if let Detail::Token { within: Some(token), .. } | Detail::Stray { within: token, .. } =
            self.detail
        {
            write!(f, "; it stands in an unfinished {}", lexer.token(token.into()))?;
        }
        Ok(())
    }
}
