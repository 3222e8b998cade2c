//! The inner loop of the lexer, which finds a run of ordinary tokens.
//!
//! A lexer that branches at the end of each token mispredicts that branch once a token. Here the
//! table leads straight from the end of one token into the next, through states that are marked as
//! boundaries. On `ab+c` the loop writes the offset into the same slot after each symbol, and moves
//! on to the next slot by adding 1 at `+` and at `c`, and 0 at `b`. A second loop then turns the
//! boundaries into tokens.
//!
//! Where the table would have to back up, change mode or call, its state is dead, and the scanner
//! takes that one token.

use crate::input::{Octets, Symbols};
use cnf_tables::{Kind, Lexer, LexerState};
use core::ops::Range;

/// The most tokens in a batch, which is also the most bytes that one walk reads.
const CAPACITY: usize = 256;

/// A run of neighbouring tokens, of which some may have been left out as skipped.
#[derive(Clone)]
pub(crate) struct Batch {
    count: usize,
    /// How many have been taken one by one.
    taken: usize,
    symbols: [u16; CAPACITY],
    /// Offsets from `base`. Only the first token can start before that, and then it has
    /// [`Self::EARLIER`].
    spans: [[u16; 2]; CAPACITY],
    base: u64,
    earlier_start: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    /// What the rules get, unless it is skipped. It tells the kind and the gap before the token.
    pub(crate) symbol: u16,
    pub(crate) start: u64,
    pub(crate) end: u64,
}

impl Token {
    /// A token with no gap before it.
    #[inline(always)]
    pub(crate) fn new(kind: Kind, span: Range<u64>) -> Self {
        Self { kind, symbol: kind.0, start: span.start, end: span.end }
    }
}

/// A walk that has stopped within a token.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub(super) state: LexerState,
    /// An index into the chunk.
    pub(super) at: usize,
}

impl Batch {
    const EARLIER: u16 = u16::MAX;

    pub(crate) fn new() -> Self {
        Self { count: 0, taken: 0, symbols: [0; _], spans: [[0; 2]; _], base: 0, earlier_start: 0 }
    }

    /// The symbol of each token. For a token that the reader has found, that is its [`Kind`].
    #[inline(always)]
    pub(crate) fn symbols(&self) -> &[u16] {
        &self.symbols[..self.count]
    }

    #[inline(always)]
    pub(crate) fn span(&self, index: usize) -> Range<u64> {
        let [start, end] = self.spans[index % CAPACITY];
        let start =
            if start == Self::EARLIER { self.earlier_start } else { self.base + u64::from(start) };
        start..self.base + u64::from(end)
    }

    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<Token> {
        let kind = Kind(*self.symbols().get(self.taken)?);
        let span = self.span(self.taken);
        self.taken += 1;
        Some(Token::new(kind, span))
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.taken = 0;
    }

    /// Drops the tokens up to an offset. Returns false, and drops all, unless one of them ends
    /// there.
    pub(super) fn skip_to(&mut self, end: u64) -> bool {
        while let Some(token) = self.take() {
            if token.end == end {
                return true;
            } else if token.end > end {
                self.clear();
            }
        }
        false
    }

    #[inline(always)]
    pub(super) fn has_room_for(&self, token: Token) -> bool {
        self.count == 0 || self.count < CAPACITY && token.end - self.base < Self::EARLIER.into()
    }

    /// Adds a token after the others.
    #[inline(always)]
    pub(super) fn push(&mut self, token: Token) {
        debug_assert!(self.has_room_for(token));
        self.spans[self.count] = if self.count == 0 {
            self.base = token.end;
            self.earlier_start = token.start;
            [Self::EARLIER, 0]
        } else {
            [token.start, token.end].map(|offset| (offset - self.base) as u16)
        };
        self.symbols[self.count] = token.symbol;
        self.count += 1;
    }

    /// Walks on through a chunk that begins at the offset `origin`, within a token that began at
    /// `start`. Returns the start of the token that it stops in. The walk's state is dead if that
    /// token needs the scanner.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        lexer: &Lexer<'_>,
        symbols: Octets<'_>,
        origin: u64,
        start: u64,
        walk: &mut Walk,
        keeps_skipped: bool,
    ) -> u64 {
        let Walk { mut state, at: first } = *walk;
        let mut at = first;
        let end = symbols.length().min(first + CAPACITY - 1);
        // The state before each boundary, and the offset of the boundary.
        let mut boundaries = [(LexerState::DEAD, 0u16); CAPACITY];
        let mut count = 0u8;
        while at < end {
            let (class, after) = symbols.class(&lexer.alphabet, at);
            let next = lexer.step(state, class);
            boundaries[usize::from(count)] = (state, (at - first) as u16);
            state = next;
            if next == LexerState::DEAD {
                break;
            }
            count += u8::from(lexer.is_boundary(next));
            at = after;
        }
        *walk = Walk { state, at };

        self.base = origin + first as u64;
        self.earlier_start = start;
        // The boundary before a walk's first token ends nothing.
        let is_new = start == self.base && count > 0;
        let mut kept = 0u8;
        let mut previous = Self::EARLIER;
        for &(state, end) in &boundaries[usize::from(is_new)..usize::from(count)] {
            let kind = lexer.kind(state);
            self.symbols[usize::from(kept)] = kind.0;
            self.spans[usize::from(kept)] = [previous, end];
            kept += u8::from(keeps_skipped | !kind.is_skipped());
            previous = end;
        }
        self.count = kept.into();
        self.taken = 0;
        if previous == Self::EARLIER { start } else { self.base + u64::from(previous) }
    }
}
