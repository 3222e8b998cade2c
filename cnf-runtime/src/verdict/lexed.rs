//! Recognition behind a lexer: batches of tokens go to the engine, and errors speak of tokens.

use crate::error::{Detail, Error, Symbol};
use crate::input::{Grammar, Input};
use crate::lexer::{Batch, Chunk, Failure, Memory, Mismatch, Reader};
use crate::limits::{ErrorKind, Limits};
use crate::recognize::Engine;
use core::ops::Range;

/// Why a chunk was not consumed.
pub(crate) enum Rejection {
    Lexer(Failure),
    Engine(ErrorKind, Range<u64>),
}

impl Rejection {
    /// The limit that was reached, if that is the reason.
    pub(super) fn limit(&self) -> Option<ErrorKind> {
        let (Self::Lexer(Failure::Limit(kind, _)) | Self::Engine(kind, _)) = *self else {
            return None;
        };
        (kind != ErrorKind::UnexpectedSymbol).then_some(kind)
    }

    /// The error, without what was expected.
    #[cold]
    pub(crate) fn error<G: Grammar>(
        self,
        reader: &Reader<'_>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        limits: Limits,
    ) -> Error<G> {
        let (kind, span, detail) = match self {
            Self::Engine(kind, span) => {
                (kind, span.clone(), Detail::Token(reader.text(span, chunk, memory)))
            }
            Self::Lexer(Failure::Limit(kind, at)) => (kind, at..at, Detail::None),
            Self::Lexer(Failure::Text(Mismatch::NoToken { start, end, unfinished })) => {
                let next = reader.symbol(end, chunk, memory);
                let then = next.map(|(bytes, length)| {
                    match str::from_utf8(&bytes[..length]).map(|it| it.chars().next()) {
                        Ok(Some(character)) if reader.lexer.is_text => Symbol::Char(character),
                        _ => Symbol::Byte(bytes[0]),
                    }
                });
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
                        start..end + next.map_or(0, |it| it.1 as u64),
                        then.map_or(Detail::None, Detail::Symbol),
                    ),
                }
            }
            Self::Lexer(Failure::Text(Mismatch::NoMode { start, end })) => (
                ErrorKind::UnexpectedSymbol,
                start..end,
                Detail::Token(reader.text(start..end, chunk, memory)),
            ),
        };
        let length = usize::try_from(span.end - span.start).unwrap_or(usize::MAX);
        Error::new(kind, reader.position(span.start, chunk, memory), limits)
            .with_found(length, detail)
    }
}

/// Gives the engine all the tokens that are complete in a chunk.
pub(super) fn feed(
    engine: &mut Engine<'_>,
    reader: &mut Reader<'_>,
    chunk: &Chunk<'_>,
    memory: &mut Memory<'_>,
) -> Result<(), Rejection> {
    let mut batch = Batch::new();
    while reader
        .fill(&mut batch, chunk, memory, engine.budget(), false)
        .map_err(Rejection::Lexer)?
    {
        if !batch.kinds().is_empty() {
            engine
                .feed(Input::Lexed(batch.kinds()))
                .map_err(|stop| Rejection::Engine(stop.kind, batch.span(stop.at)))?;
        }
    }
    if chunk.is_last {
        Ok(())
    } else {
        reader.hold_back(chunk, memory, engine.limits().memory).map_err(Rejection::Lexer)
    }
}
