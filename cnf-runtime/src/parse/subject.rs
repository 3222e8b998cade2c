//! The symbols that are parsed: the input itself, or the tokens that a lexer has found in it.

use super::log::Event;
use super::meter::Meter;
use crate::input::Input;
use crate::lexer::{Batch, Chunk, Failure, Memory, Reader};
use crate::limits::{ErrorKind, Limits, Stop};
use alloc::vec::Vec;
use cnf_tables::Lexer;
use core::ops::Range;

/// Where each token lies in the input, and last an empty span at its end. Without a lexer it is
/// empty, and the offsets of symbols are those of the input.
#[derive(Default)]
pub(super) struct Spans(Vec<[u32; 2]>);

impl Spans {
    /// The part of the input that some symbols cover. No symbols lie where the next begins.
    #[inline(always)]
    pub(super) fn of(&self, symbols: Range<u32>) -> Range<u32> {
        let Some(&[start, _]) = self.0.get(symbols.start as usize) else { return symbols };
        start..if symbols.is_empty() { start } else { self.0[symbols.end as usize - 1][1] }
    }

    pub(super) fn apply(&self, log: &mut [Event]) {
        if !self.0.is_empty() {
            log.iter_mut()
                .for_each(|it| Range { start: it.start, end: it.end } = self.of(it.start..it.end));
        }
    }
}

pub(super) struct Subject<'a> {
    pub(super) input: Input<'a>,
    kinds: Vec<u16>,
    pub(super) spans: Spans,
}

impl<'a> Subject<'a> {
    /// Stops with `UnexpectedSymbol` at text that is no token.
    pub(super) fn new(
        lexer: Option<&Lexer<'_>>,
        input: Input<'a>,
        limits: Limits,
    ) -> Result<Self, Stop> {
        if input.length() >= Meter::MAX_LENGTH {
            return Err(Stop { at: 0, kind: ErrorKind::MemoryLimit });
        }
        let mut subject = Self { input, kinds: Vec::new(), spans: Spans::default() };
        lexer.map_or(Ok(()), |lexer| subject.lex(lexer, limits)).map(|()| subject)
    }

    fn lex(&mut self, lexer: &Lexer<'_>, limits: Limits) -> Result<(), Stop> {
        let (mut reader, chunk, mut memory) =
            (Reader::new(lexer), Chunk::whole(self.input), Memory::on_heap());
        let (mut batch, mut meter, length) =
            (Batch::new(), Meter::new(limits), self.input.length());
        meter.earn_memory(length);
        let stop = |failure| match failure {
            Failure::Limit(kind, at) => Stop { at: at as usize, kind },
            Failure::Text(_) => Stop { at: 0, kind: ErrorKind::UnexpectedSymbol },
        };
        while reader
            .fill(&mut batch, &chunk, &mut memory, &mut meter.budget, false)
            .map_err(stop)?
        {
            let (count, at) = (batch.kinds().len(), batch.span(0).end as usize);
            if self.kinds.len() + count >= self.kinds.capacity() {
                // Most texts have a token in every three bytes or more.
                let more = (count + 1).max(self.kinds.len() / 2).max(length.saturating_sub(at) / 4);
                let reserved = meter
                    .reserve(&mut self.kinds, more)
                    .and_then(|()| meter.reserve(&mut self.spans.0, more));
                reserved.map_err(|kind| Stop { at: 0, kind })?;
            }
            self.kinds.extend_from_slice(batch.kinds());
            self.spans.0.extend(
                (0..count)
                    .map(|index| batch.span(index))
                    .map(|it| [it.start as u32, it.end as u32]),
            );
        }
        self.spans.0.push([length as u32; 2]);
        Ok(())
    }

    pub(super) fn symbols(&self) -> Input<'_> {
        if self.spans.0.is_empty() { self.input } else { Input::Lexed(&self.kinds) }
    }

    /// The part of the input that the symbol at an offset covers.
    pub(super) fn span_at(&self, at: usize) -> Range<usize> {
        let length = match self.symbols() {
            Input::Text(text) => text[at..].chars().next().map_or(0, char::len_utf8),
            symbols => usize::from(at < symbols.length()),
        };
        let span = self.spans.of(at as u32..(at + length) as u32);
        span.start as usize..span.end as usize
    }
}
