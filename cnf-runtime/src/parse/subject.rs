//! The symbols that are parsed: the input itself, or the tokens that a lexer has found in it.

use super::log::Event;
use super::meter::Meter;
use crate::input::Input;
use crate::lexer::{Batch, Chunk, Failure, Memory, Reader, Steered, Token};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::recognize::Engine;
use crate::verdict::{Ending, Lexing, with_engine};
use alloc::vec::Vec;
use cnf_tables::{Lexer, Tables};
use core::ops::Range;

/// Where each token lies in the input, and last an empty span at its end. Without a lexer it is
/// empty, and the offsets of symbols are those of the input.
#[derive(Clone, Default)]
pub(crate) struct Spans(pub(crate) Vec<[u32; 2]>);

impl Spans {
    /// The part of the input that some symbols cover. No symbols lie where the next begins.
    #[inline(always)]
    pub(super) fn of(&self, symbols: Range<u32>) -> Range<u32> {
        let Some(&[start, _]) = self.0.get(symbols.start as usize) else { return symbols };
        start..if symbols.is_empty() { start } else { self.0[symbols.end as usize - 1][1] }
    }

    /// The span of the next token. One that ends a block goes with the token before it, so that no
    /// node ends with skipped text.
    fn place(&self, token: Token, lexer: &Lexer<'_>) -> [u32; 2] {
        let dedent = lexer.steering.as_ref().and_then(|it| Some(it.layout?.dedent));
        match self.0.last() {
            Some(&[_, end]) if Some(token.kind) == dedent => [end; 2],
            _ => [token.start as u32, token.end as u32],
        }
    }

    pub(crate) fn apply(&self, log: &mut [Event]) {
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
        tables: &'static Tables<'static>,
        marker: Option<u32>,
        input: Input<'a>,
        limits: Limits,
    ) -> Result<Self, Stop> {
        if input.length() >= Meter::MAX_LENGTH {
            return Err(Stop { at: 0, kind: ErrorKind::MemoryLimit });
        }
        let mut subject = Self { input, kinds: Vec::new(), spans: Spans::default() };
        match &tables.lexer {
            Some(lexer) if lexer.steering.is_some() => with_engine(tables, limits, |engine| {
                engine.choose_start(marker).map_err(|kind| Stop { at: 0, kind })?;
                subject.lex_steered(lexer, engine)
            })?,
            Some(lexer) => subject.lex(lexer, limits)?,
            None => {}
        }
        Ok(subject)
    }

    fn lex_steered(&mut self, lexer: &Lexer<'_>, engine: &mut Engine<'_>) -> Result<(), Stop> {
        let mut meter = Meter::new(engine.limits());
        meter.earn_memory(self.input.length());
        let chunk = Chunk::whole(self.input);
        let keep = |Steered { token, symbol }| {
            if token.kind.is_skipped() {
                return Ok(());
            }
            let span = self.spans.place(token, lexer);
            meter
                .push(&mut self.kinds, symbol)
                .and_then(|_| meter.push(&mut self.spans.0, span))
                .map(drop)
                .map_err(|kind| Failure::Limit(kind, token.start))
        };
        Lexing::new(lexer, Memory::on_heap())
            .feed_steered(engine, &chunk, Ending::Closed, keep)
            .map_err(stop)?;
        self.spans.0.push([self.input.length() as u32; 2]);
        Ok(())
    }

    fn lex(&mut self, lexer: &Lexer<'_>, limits: Limits) -> Result<(), Stop> {
        let mut reader = Reader::new(lexer);
        let chunk = Chunk::whole(self.input);
        let mut memory = Memory::on_heap();
        let mut batch = Batch::new();
        let mut meter = Meter::new(limits);
        let length = self.input.length();
        meter.earn_memory(length);

        while reader
            .fill(&mut batch, &chunk, &mut memory, &mut meter.budget, false)
            .map_err(stop)?
        {
            let count = batch.kinds().len();
            let at = batch.span(0).end as usize;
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
        // Long comments and strings leave most of the room unused.
        if self.kinds.capacity() > 2 * self.kinds.len() + 4096 {
            self.kinds.shrink_to_fit();
            self.spans.0.shrink_to_fit();
        }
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

fn stop(failure: Failure) -> Stop {
    let at = match &failure {
        Failure::Limit(_, at) => *at,
        Failure::Refused(_, _, span) => span.start,
        Failure::Text(_) => 0,
    };
    Stop { at: at as usize, kind: failure.limit().unwrap_or(ErrorKind::UnexpectedSymbol) }
}
