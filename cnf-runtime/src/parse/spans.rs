//! From the indices of symbols to offsets in the input.

use super::log::Event;
use alloc::vec::Vec;
use cnf_tables::{LayoutRole, Lexer};
use core::ops::Range;

/// Where each symbol lies in the input.
#[derive(Clone, Default)]
pub(crate) struct Spans {
    /// The span of each symbol, and last an empty one at the end of the input. Without a lexer the
    /// list is empty, and the offsets of symbols are those of the input.
    places: Vec<[u32; 2]>,
    /// Whether `#[indent]` makes empty tokens. Skipped text can lie between one of those and its
    /// neighbour, and no span is to begin or end with that.
    has_layout: bool,
}

impl Spans {
    /// An empty token that ends a line or a block is moved to the end of the token before it.
    /// `symbol` gives the symbol at an index, if it is known.
    pub(crate) fn new(
        mut places: Vec<[u32; 2]>,
        lexer: Option<&Lexer<'_>>,
        symbol: impl Fn(usize) -> Option<u32>,
    ) -> Self {
        let steering = lexer.and_then(|it| it.steering.as_ref());
        let Some((steering, layout)) = steering.and_then(|it| Some((it, it.layout?))) else {
            return Self { places, has_layout: false };
        };
        for index in 1..places.len() - 1 {
            let [start, end] = places[index];
            if start == end
                && let Some(kind) = symbol(index).map(|it| steering.kind_of(it))
                && (kind == layout.dedent || steering.role(kind) == LayoutRole::LineEnd)
            {
                places[index] = [places[index - 1][1]; 2];
            }
        }
        Self { places, has_layout: true }
    }

    pub(super) fn are_offsets(&self) -> bool {
        self.places.is_empty()
    }

    /// The part of the input that some symbols cover. No symbols lie where the next begins.
    #[inline(always)]
    pub(super) fn of(&self, symbols: Range<u32>) -> Range<u32> {
        let Some(&[start, _]) = self.places.get(symbols.start as usize) else { return symbols };
        start..if symbols.is_empty() { start } else { self.places[symbols.end as usize - 1][1] }
    }

    /// Like [`Self::of`], but without the empty tokens at either end, unless all are empty.
    fn of_text(&self, symbols: Range<u32>) -> Range<u32> {
        let own = &self.places[symbols.start as usize..symbols.end as usize];
        let mut solid = own.iter().filter(|[start, end]| start < end);
        match solid.next() {
            Some(first @ &[start, _]) => start..solid.next_back().unwrap_or(first)[1],
            None => self.of(symbols.start..symbols.start),
        }
    }

    pub(crate) fn apply(&self, log: &mut [Event]) {
        if self.has_layout {
            return self.apply_with_layout(log);
        }
        if !self.are_offsets() {
            for event in log {
                Range { start: event.start, end: event.end } = self.of(event.start..event.end);
            }
        }
    }

    fn apply_with_layout(&self, log: &mut [Event]) {
        let mut has_strays = false;
        for event in &mut *log {
            let text = self.of_text(event.start..event.end);
            has_strays |= text != self.of(event.start..event.end);
            Range { start: event.start, end: event.end } = text;
        }
        if !has_strays {
            return;
        }
        // Some empty token lies outside the event that holds it, and is moved to its edge.
        let mut around: Vec<Event> = Vec::new();
        for (index, event) in log.iter_mut().enumerate().rev() {
            while around.pop_if(|it| it.first as usize > index).is_some() {}
            if let Some(outer) = around.last() {
                event.start = event.start.clamp(outer.start, outer.end);
                event.end = event.end.clamp(outer.start, outer.end);
            }
            around.push(*event);
        }
    }
}
