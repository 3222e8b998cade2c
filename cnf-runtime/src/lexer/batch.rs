//! The inner loop of the lexer. It walks the table and notes each boundary between tokens without a
//! branch, so that no token costs a wrong prediction.

use crate::input::Symbols;
use cnf_tables::{Kind, Lexer, LexerState};

/// The most tokens in a batch, which is also the most bytes that one walk reads.
const CAPACITY: usize = 256;

/// A run of neighbouring tokens, of which some may have been left out as skipped.
#[derive(Clone)]
pub(crate) struct Batch {
    count: usize,
    /// How many have been taken one by one.
    taken: usize,
    kinds: [u16; CAPACITY],
    /// Offsets from `base`. Only the first token can start before that, and then it has
    /// [`Self::EARLIER`].
    spans: [[u16; 2]; CAPACITY],
    base: u64,
    earlier_start: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) start: u64,
    pub(crate) end: u64,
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
        Self { count: 0, taken: 0, kinds: [0; _], spans: [[0; 2]; _], base: 0, earlier_start: 0 }
    }

    /// The bits of each token's [`Kind`].
    #[inline(always)]
    pub(crate) fn kinds(&self) -> &[u16] {
        &self.kinds[..self.count]
    }

    #[inline(always)]
    pub(crate) fn span(&self, index: usize) -> core::ops::Range<u64> {
        let [start, end] = self.spans[index % CAPACITY];
        let start =
            if start == Self::EARLIER { self.earlier_start } else { self.base + u64::from(start) };
        start..self.base + u64::from(end)
    }

    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<Token> {
        let kind = Kind(*self.kinds().get(self.taken)?);
        let span = self.span(self.taken);
        self.taken += 1;
        Some(Token { kind, start: span.start, end: span.end })
    }

    /// Drops the tokens that have not been taken, and returns whether there were any.
    pub(super) fn clear(&mut self) -> bool {
        core::mem::replace(&mut self.taken, self.count) < self.count
    }

    pub(super) fn set_single(&mut self, kind: Kind, start: u64, end: u64, keeps_skipped: bool) {
        self.kinds[0] = kind.0;
        self.spans[0] = [Self::EARLIER, 0];
        self.base = end;
        self.earlier_start = start;
        self.taken = 0;
        self.count = usize::from(keeps_skipped || !kind.is_skipped());
    }

    /// Walks on through a chunk that begins at the offset `origin`, within a token that began at
    /// `start`. Returns the start of the token that it stops in. The walk's state is dead if that
    /// token needs the scanner.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        lexer: &Lexer<'_>,
        symbols: impl Symbols,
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
            self.kinds[usize::from(kept)] = kind.0;
            self.spans[usize::from(kept)] = [previous, end];
            kept += u8::from(keeps_skipped | !kind.is_skipped());
            previous = end;
        }
        self.count = kept.into();
        self.taken = 0;
        if previous == Self::EARLIER { start } else { self.base + u64::from(previous) }
    }
}
