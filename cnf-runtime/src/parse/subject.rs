//! The symbols that are parsed: the input itself, or the tokens that a lexer has found in it.

use super::meter::Meter;
use super::spans::Spans;
use crate::input::Input;
use crate::lexer::{Batch, Chunk, Failure, Rules};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::verdict::{Lexing, with_rules};
use alloc::vec::Vec;
use cnf_tables::{Lexer, Tables};
use core::ops::Range;

pub(super) struct Subject<'a> {
    pub(super) input: Input<'a>,
    symbols: Vec<u16>,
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
        let mut subject = Self { input, symbols: Vec::new(), spans: Spans::default() };
        if let Some(lexer) = &tables.lexer {
            let lexed = with_rules(tables, marker, limits, |rules| subject.lex(lexer, rules));
            lexed.map_err(|kind| Stop { at: 0, kind })?.map_err(stop)?;
        }
        Ok(subject)
    }

    fn lex(&mut self, lexer: &Lexer<'_>, rules: &mut dyn Rules) -> Result<(), Failure> {
        let Self { input, symbols, spans } = self;
        let mut meter = Meter::new(rules.budget().limits);
        let length = input.length();
        meter.earn_memory(length);
        let mut places = Vec::new();
        let keep = &mut |batch: &Batch| {
            let count = batch.symbols().len();
            if symbols.len() + count >= symbols.capacity() {
                // Most texts have a token in every three bytes or more.
                let rest = length - batch.span(0).end as usize;
                let more = (count + 1).max(symbols.len() / 2).max(rest / 4);
                let reserved =
                    meter.reserve(symbols, more).and_then(|()| meter.reserve(&mut places, more));
                reserved.map_err(|kind| Failure::Limit(kind, batch.span(0).start))?;
            }
            symbols.extend_from_slice(batch.symbols());
            let own = (0..count).map(|index| batch.span(index));
            places.extend(own.map(|it| [it.start as u32, it.end as u32]));
            Ok(())
        };
        let Lexing { mut source, mut memory } = Lexing::on_heap(lexer);
        source.feed(&Chunk::whole(*input), &mut memory, rules, keep)?;
        // Long comments and strings leave most of the room unused.
        let is_sparse = symbols.capacity() > 2 * symbols.len() + 4096;
        places.push([length as u32; 2]);
        if is_sparse {
            symbols.shrink_to_fit();
            places.shrink_to_fit();
        }
        *spans = Spans::new(places, Some(lexer), |index| Some(symbols[index].into()));
        Ok(())
    }

    pub(super) fn symbols(&self) -> Input<'_> {
        if self.spans.are_offsets() { self.input } else { Input::Lexed(&self.symbols) }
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
