//! Hands the events of the chosen tree to a grammar's `value`, which is generated code.
//!
//! That code keeps a stack of values for each rule with a type. The stack of spans and marks is
//! here.

use super::entry::{find, log, subject};
use super::log::{Event, pull_inside, trim_trivia};
use super::meter::Meter;
use super::spans::Spans;
use crate::error::Error;
use crate::input::{Grammar, Input, Position};
use crate::limits::{Limits, Stop};
use alloc::vec::{self, Vec};
use cnf_tables::{EventTag, ParseTables, char_symbol};
use core::ops::Range;

/// The reductions of one tree, children first and from left to right.
pub struct Reductions {
    events: vec::IntoIter<Event>,
    /// Spans, and marks as their first number.
    stack: Vec<[u32; 2]>,
    span: [u32; 2],
}

/// Parses the input. `tokens` are the tables of the tokens that are parsed again.
pub fn reductions<G: Grammar>(
    tables: &ParseTables<'static>,
    tokens: &[ParseTables<'static>],
    input: Input<'_>,
    limits: Limits,
) -> Result<Reductions, Error<G>> {
    let subject = subject(tables, input, limits)?;
    let log = log(tables, &subject, limits)?;
    Reductions::new(log, tables, tokens, &subject.spans, input, limits)
}

impl Reductions {
    /// From a log with the offsets of symbols.
    pub(crate) fn new<G: Grammar>(
        mut log: Vec<Event>,
        tables: &ParseTables<'_>,
        tokens: &[ParseTables<'static>],
        spans: &Spans,
        input: Input<'_>,
        limits: Limits,
    ) -> Result<Self, Error<G>> {
        if tables.has_trivia {
            trim_trivia(&mut log);
        }
        spans.apply(&mut log);
        if tables.has_enclosing {
            pull_inside(&mut log);
        }
        if !tokens.is_empty() {
            log = reparse(&log, tokens, input, limits).map_err(|Stop { at, kind }| {
                Error::new(kind, Position::START.after(input, at), limits)
            })?;
        }
        Ok(Self { events: log.into_iter(), stack: Vec::new(), span: [0; 2] })
    }
}

/// Replaces each token that is to be parsed again by its events. All share one budget.
fn reparse(
    log: &[Event],
    tables: &[ParseTables<'static>],
    input: Input<'_>,
    limits: Limits,
) -> Result<Vec<Event>, Stop> {
    let mut meter = Meter::new(limits);
    meter.earn_memory(input.length());
    let mut whole = Vec::new();
    for &event in log {
        let offset = event.start;
        let stop = |kind| Stop { at: offset as usize, kind };
        if !event.tag.has(EventTag::REPARSE) {
            meter.push(&mut whole, event).map_err(stop)?;
            continue;
        }
        let span = event.start as usize..event.end as usize;
        let (text, next) = match input {
            Input::Text(text) => {
                (Input::Text(&text[span.clone()]), text[span.end..].chars().next().map(char_symbol))
            }
            _ => (
                Input::Bytes(&input.bytes()[span.clone()]),
                input.bytes().get(span.end).map(|&it| it.into()),
            ),
        };
        let own = tables[event.tag.number() as usize].before(next);
        let inner =
            find(&own, text, &mut meter.budget, &mut || true).map_err(|it| stop(it.stop.kind))?;
        for inner in inner {
            let moved = Event { start: offset + inner.start, end: offset + inner.end, ..inner };
            meter.push(&mut whole, moved).map_err(stop)?;
        }
    }
    Ok(whole)
}

impl Iterator for Reductions {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        loop {
            let Event { tag, start, end, .. } = self.events.next()?;
            if !tag.has(EventTag::LEAF | EventTag::HIDDEN) {
                self.span = [start, end];
                return Some(tag.number());
            } else if !tag.is_idle() {
                self.stack.push([if tag.has(EventTag::LEAF) { start } else { tag.number() }, end]);
            }
        }
    }
}

impl Reductions {
    /// The span of the alternative that is being reduced.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span[0] as usize..self.span[1] as usize
    }

    /// Takes a span off the stack.
    #[inline]
    pub fn covered(&mut self) -> Range<usize> {
        let [start, end] = pop(&mut self.stack);
        start as usize..end as usize
    }

    /// Takes a mark off the stack.
    #[inline]
    pub fn mark(&mut self) -> u32 {
        pop(&mut self.stack)[0]
    }

    /// Takes the values of a repetition of one rule, whose iterations left nothing else.
    #[inline]
    pub fn iterations<T>(&mut self, values: &mut Vec<T>) -> Vec<T> {
        let mut first = values.len();
        while self.mark() != 0 {
            first -= 1;
        }
        values.drain(first..).collect()
    }
}

/// Takes the top of a stack, where the compiler has seen to it that there is one.
#[inline]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("each reduction finds what its alternative left")
}

/// Runs an action. As a closure it can use `return` and `?`.
#[inline(always)]
pub fn run<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// Stands beside an action, so that the code after one that always panics is not called
/// unreachable.
pub fn never<T>() -> T {
    unreachable!("only an arm that is never taken calls this")
}

/// The words of a grammar `for [&str]`, in the one type that actions can name.
pub fn words<W: AsRef<str>>(words: &[W]) -> Vec<&str> {
    words.iter().map(W::as_ref).collect()
}
