//! The words of an error.

use super::Expected;
use crate::input::Grammar;
use crate::lexer::{Misindented, Snippet};
use crate::limits::ErrorKind;
use cnf_tables::{InputKind, Kind, Lexer, Tables};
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
        symbol: u16,
        /// A token that began before it and would have held it, but does not end.
        within: Option<u16>,
    },
    /// A symbol that begins no token, inside one that does not end.
    Stray {
        symbol: Symbol,
        within: u16,
    },
    /// A token that leaves a mode of ANTLR's, where none has been entered.
    NoMode(Snippet),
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

impl Detail {
    /// The gap before the offending token, if a lookahead can see it.
    pub(super) fn gap(self, tables: &Tables<'_>) -> Option<u8> {
        let steering = tables.lexer.as_ref()?.steering.as_ref().filter(|it| it.gap_count > 1)?;
        let Self::Token { symbol, .. } = self else { return None };
        Some(steering.gap_before(symbol.into()) as u8)
    }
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
            (_, Detail::Token { text, symbol, .. }, Some(lexer)) => {
                let forbidden = self.expected.forbidden_before(symbol);
                match forbidden {
                    Some(skipped) => write!(f, "unexpected {skipped} before ")?,
                    None => f.write_str("unexpected ")?,
                }
                if text.is_empty() {
                    write!(f, "{}", lexer.token_of(symbol))?;
                } else {
                    text.write(f, lexer.is_text)?;
                }
                if forbidden.is_some() {
                    return Ok(());
                }
            }
            (_, Detail::NoMode(text), Some(lexer)) => {
                f.write_str("unexpected ")?;
                text.write(f, lexer.is_text)?;
                return f.write_str(": its `popMode` finds no mode to return to");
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
        if self.expected.classes != Expected::<G>::NOTHING.classes {
            write!(f, "; expected {}", self.expected)?;
        }
        let Some(lexer) = &tables.lexer else { return Ok(()) };
        if let Detail::Token { symbol, .. } = self.detail
            && let Some(loser) = lexer.beaten_by(symbol).find(|&it| self.expected.holds_token(it))
        {
            write_tie::<G>(f, lexer, symbol, loser)?;
        }
        if let Detail::Token { within: Some(token), .. } | Detail::Stray { within: token, .. } =
            self.detail
        {
            write!(f, "; it stands in an unfinished {}", lexer.token(token.into()))?;
        }
        Ok(())
    }
}

/// Says that the text was read as another token than the `loser`, which the rules expected.
fn write_tie<G: Grammar>(
    f: &mut fmt::Formatter<'_>,
    lexer: &Lexer<'_>,
    symbol: u16,
    loser: usize,
) -> fmt::Result {
    let rule = |kind: Kind| lexer.rule(kind).map(|index| G::__rule(index).__name());
    let winning = lexer.steering.map_or(Kind(symbol), |it| it.kind_of(symbol.into()));
    let losing = Kind(lexer.symbols.get(loser).get(0) as u16);
    match (rule(winning), rule(losing)) {
        // ANTLR's tokens are shown by their text, which does not tell these two apart.
        (Some(winner), Some(other)) if lexer.token_of(symbol) == lexer.token(loser) => {
            write!(f, ", but the text was read as {winner}, which is defined before {other}")
        }
        _ => write!(f, ", but the text was read as {}", lexer.token_of(symbol)),
    }
}
