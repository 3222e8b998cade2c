//! Errors that speak of a lexer's tokens.

use super::{Detail, Error, Symbol};
use crate::input::Grammar;
use crate::lexer::{Chunk, Failure, Memory, Mismatch, Reader};
use crate::limits::{ErrorKind, Limits};

impl<G: Grammar> Error<G> {
    /// The error, without what was expected.
    #[cold]
    pub(crate) fn from_failure(
        failure: Failure,
        reader: &Reader<'_>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        limits: Limits,
    ) -> Self {
        let (kind, span, detail) = match failure {
            Failure::Limit(kind, at) => (kind, at..at, Detail::None),
            Failure::Refused(kind @ ErrorKind::UnexpectedEnd, _, span) => {
                (kind, span, Detail::None)
            }
            Failure::Refused(kind, symbol, span) => {
                let text = reader.text(span.clone(), chunk, memory);
                let within = reader.unfinished_around(span.start);
                (kind, span, Detail::Token { text, symbol, within })
            }
            Failure::Text(Mismatch::NoMode { start, end }) => (
                ErrorKind::UnexpectedSymbol,
                start..end,
                Detail::NoMode(reader.text(start..end, chunk, memory)),
            ),
            Failure::Text(Mismatch::Indentation { at, fault }) => {
                (ErrorKind::UnexpectedSymbol, at..at, Detail::Indentation(fault))
            }
            Failure::Text(Mismatch::NoToken { start, end, unfinished }) => {
                let next = reader.symbol(end, chunk, memory);
                let then =
                    next.map(|(bytes, length)| symbol(&bytes[..length], reader.lexer.is_text));
                let kind = if then.is_some() {
                    ErrorKind::UnexpectedSymbol
                } else {
                    ErrorKind::UnexpectedEnd
                };
                match unfinished {
                    Some(token) => (
                        kind,
                        start..end,
                        Detail::Unfinished {
                            token,
                            text: reader.text(start..end, chunk, memory),
                            then,
                        },
                    ),
                    None => (
                        kind,
                        start..end + next.map_or(0, |(_, length)| length as u64),
                        match (then, reader.unfinished_around(start)) {
                            (Some(symbol), Some(within)) => Detail::Stray { symbol, within },
                            _ => then.map_or(Detail::None, Detail::Symbol),
                        },
                    ),
                }
            }
        };
        let length = usize::try_from(span.end - span.start).unwrap_or(usize::MAX);
        Self::new(kind, reader.position(span.start, chunk, memory), limits)
            .with_found(length, detail)
    }
}

fn symbol(bytes: &[u8], is_text: bool) -> Symbol {
    match str::from_utf8(bytes).map(|it| it.chars().next()) {
        Ok(Some(character)) if is_text => Symbol::Char(character),
        _ => Symbol::Byte(bytes[0]),
    }
}
