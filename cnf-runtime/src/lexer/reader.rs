//! Turns chunks into batches of tokens, with the inner loop where it can and the scanner where it
//! must.
//!
//! In a stream, a token can begin in one chunk and end in the next, and the lexer may have to back
//! up across the cut. So at the end of a chunk the reader **holds back** a copy of the text since
//! the last match. That is all that it keeps of earlier chunks.

use super::attempt::{Interruption, Match};
use super::batch::{Batch, Token, Walk};
use super::failure::Failure;
use super::memory::{Memory, Part};
use super::scanner::{Fault, Overrun, Progress, Scanner};
use super::snippet::Snippet;
use super::window::Window;
use crate::input::{Input, Octets, Position};
use crate::limits::Budget;
use cnf_tables::{Lexer, LexerState, ScanFunction};
use core::ops::Range;

/// A part of the input, which is text or bytes.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) start: Position,
    pub(crate) sequel: Sequel,
}

/// What comes after a chunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sequel {
    /// Another chunk, which may go on with the token under way.
    More,
    /// The token under way ends here, but its line and its block may go on.
    Pause,
    End,
}

impl<'a> Chunk<'a> {
    pub(crate) fn whole(input: Input<'a>) -> Self {
        Self { input, start: Position::START, sequel: Sequel::End }
    }

    /// Whether no more text is to be read after it.
    pub(super) fn is_last(&self) -> bool {
        self.sequel != Sequel::More
    }

    /// The end that a `#[scan]` function finds for a token at `start`, unless no token can end
    /// there. A grammar with such functions has no streams, so the chunk is the whole input.
    pub(super) fn scan(&self, lexer: &Lexer<'_>, function: u16, start: u64) -> Option<u64> {
        debug_assert!(self.start.offset == 0 && self.is_last());
        let start = start as usize;
        let end = match (lexer.scan_functions.get(usize::from(function))?, self.input) {
            (ScanFunction::Text(scan), Input::Text(text)) => {
                scan(text, start).filter(|&end| text.is_char_boundary(end))
            }
            (ScanFunction::Bytes(scan), Input::Bytes(bytes)) => {
                scan(bytes, start).filter(|&end| end <= bytes.len())
            }
            _ => None,
        };
        end.filter(|&end| end > start).map(|end| end as u64)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'t> {
    pub(crate) lexer: &'t Lexer<'t>,
    pub(super) scanner: Scanner,
    /// A walk that the next batch goes on with.
    walk: Option<Walk>,
    /// Whether the next token is the scanner's to find.
    needs_scanner: bool,
    chunk_start: u64,
    /// The offset and the position of the first byte that is held back.
    held_start: (u64, Position),
    /// A token under way may have begun before the held bytes. An error must still be able to show
    /// it, so this keeps its position, and its text up to them.
    token_start: (Position, Snippet),
}

impl<'t> Reader<'t> {
    pub(crate) fn new(lexer: &'t Lexer<'t>) -> Self {
        let held_start = (0, Position::START);
        let token_start = (Position::START, Snippet::default());
        Self {
            lexer,
            scanner: Scanner::NEW,
            walk: None,
            needs_scanner: false,
            chunk_start: 0,
            held_start,
            token_start,
        }
    }

    pub(super) fn window<'a>(&self, held: &'a [u64], chunk: &Chunk<'a>) -> Window<'a> {
        Window {
            held,
            held_start: self.held_start.0,
            chunk: chunk.input.bytes(),
            chunk_start: self.chunk_start,
            is_last: chunk.is_last(),
        }
    }

    /// The offset at which a chunk ends.
    pub(super) fn end_of(&self, chunk: &Chunk<'_>) -> u64 {
        self.chunk_start + chunk.input.length() as u64
    }

    /// The mode of the next token. A change of mode ends a batch, so it holds for all of that too.
    pub(super) fn mode(&self) -> u16 {
        self.scanner.mode
    }

    /// The next token, which may be a skipped one, or `None` once the chunk is used up.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        batch: &mut Batch,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Token>, Failure> {
        loop {
            if let Some(token) = batch.take() {
                return Ok(Some(token));
            }
            if !self.fill(batch, chunk, memory, budget, true)? {
                return Ok(None);
            }
        }
    }

    /// Finds the next tokens, perhaps none. Returns false once the chunk is used up.
    pub(super) fn fill(
        &mut self,
        batch: &mut Batch,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        budget: &mut Budget,
        keeps_skipped: bool,
    ) -> Result<bool, Failure> {
        let lexer = self.lexer;
        let origin = self.chunk_start;
        let start = self.scanner.start;
        let can_walk = !self.needs_scanner && self.scanner.is_between_tokens() && start >= origin;
        if !can_walk {
            return self.scan(batch, chunk, memory, budget, keeps_skipped);
        }
        let mut walk = self.walk.unwrap_or(Walk {
            state: lexer.entry(self.scanner.mode),
            at: (start - origin) as usize,
        });
        let octets = match chunk.input {
            Input::Text(text) => Octets::of_text(text),
            input => Octets::of_bytes(input.bytes()),
        };
        let stop = batch.fill(lexer, octets, origin, start, &mut walk, keeps_skipped);
        self.scanner.restart_at(stop);
        budget.earn((stop - start) as usize);
        self.needs_scanner = walk.state == LexerState::DEAD || walk.at == chunk.input.length();
        self.walk = (!self.needs_scanner).then_some(walk);
        Ok(true)
    }

    #[inline(never)]
    fn scan(
        &mut self,
        batch: &mut Batch,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        budget: &mut Budget,
        keeps_skipped: bool,
    ) -> Result<bool, Failure> {
        self.needs_scanner = false;
        batch.clear();
        loop {
            let (mut scratch, held) = memory.split();
            let window = self.window(held, chunk);
            let before = self.scanner.needed_from();
            let result = self.scanner.next(self.lexer, &window, &mut scratch);
            let start = match result {
                Ok(Progress::Token { start, .. }) => start,
                _ => self.scanner.start,
            };
            let limit = |kind| Failure::Limit(kind, start);
            if self.scanner.wants_room_for_doomed(&scratch) {
                // Without more room, the scanner only forgets more.
                let _ = memory.grow(Part::Doomed, budget.limits.memory);
            }
            budget.earn(self.scanner.needed_from().saturating_sub(before) as usize);
            budget.spend(core::mem::take(&mut self.scanner.work)).map_err(limit)?;
            match result {
                Ok(Progress::Token { kind, start, end }) if keeps_skipped || !kind.is_skipped() => {
                    batch.push(Token::new(kind, start..end))
                }
                Err(Fault::Interrupted(Interruption::Full(part))) => {
                    memory.grow(part, budget.limits.memory).map_err(limit)?
                }
                Ok(_) | Err(Fault::Interrupted(Interruption::Tired)) => {}
                Err(Fault::Mismatch(mismatch)) => return Err(Failure::Text(mismatch)),
            }
            if let Ok(step) = result {
                return Ok(matches!(step, Progress::Token { .. }));
            }
        }
    }

    /// Carries out the commands of a token that another has found in the reader's place.
    pub(super) fn change_mode(
        &mut self,
        found: Match,
        memory: &mut Memory<'_>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        while let Err(fault) = self.scanner.change_mode(self.lexer, found, memory.split().0.modes) {
            if let Fault::Mismatch(mismatch) = fault {
                return Err(Failure::Text(mismatch));
            }
            let grown = memory.grow(Part::Modes, budget.limits.memory);
            grown.map_err(|kind| Failure::Limit(kind, self.scanner.start))?;
        }
        Ok(())
    }

    /// Goes on from another offset between tokens, within the window.
    pub(super) fn jump_to(&mut self, at: u64, chunk: &Chunk<'_>, memory: &mut Memory<'_>) {
        let (scratch, held) = memory.split();
        let window = self.window(held, chunk);
        self.scanner.jump_to(at, self.lexer, &window, scratch.doomed);
        self.walk = None;
        self.needs_scanner = false;
    }

    /// After the last batch of a chunk that is not the last. The text from `wanted` on is kept too.
    pub(super) fn hold_back(
        &mut self,
        wanted: Option<u64>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        limit: usize,
    ) -> Result<(), Failure> {
        let from = self.scanner.needed_from().min(wanted.unwrap_or(u64::MAX));
        let start = self.scanner.start;
        let end = self.end_of(chunk);
        while (memory.split().1.len() as u64) < (end - from).div_ceil(8) {
            memory.grow(Part::Held, limit).map_err(|kind| Failure::Limit(kind, start))?;
        }
        let token_start =
            (self.position(start, chunk, memory), self.text(start..from, chunk, memory));
        let held_start = (from, self.position(from, chunk, memory));
        let held = memory.split().1;
        let unmoved = if from == self.held_start.0 { self.chunk_start } else { from };
        for at in unmoved..end {
            let byte = self.window(held, chunk).byte(at);
            let index = (at - from) as usize;
            let word = &mut held[index / 8];
            let shift = index % 8 * 8;
            *word = *word & !(0xFF << shift) | u64::from(byte) << shift;
        }
        self.walk = None;
        self.chunk_start = end;
        self.held_start = held_start;
        self.token_start = token_start;
        Ok(())
    }

    /// The token that would have held an offset, had it come to an end.
    pub(crate) fn unfinished_around(&self, at: u64) -> Option<u16> {
        let Overrun { start, end, token } = self.scanner.overrun?;
        (start..end).contains(&at).then_some(token)
    }

    /// The position of an offset that is within the window, or is the start of a token.
    pub(crate) fn position(&self, at: u64, chunk: &Chunk<'_>, memory: &mut Memory<'_>) -> Position {
        if let Some(length) = at.checked_sub(self.chunk_start) {
            return chunk.start.after(chunk.input, length as usize);
        }
        let window = self.window(memory.split().1, chunk);
        let (from, position) = self.held_start;
        let step =
            |position: Position, at| position.after_byte(window.byte(at), self.lexer.is_text);
        if at < from {
            return self.token_start.0;
        }
        (from..at).fold(position, step).before(Some(window.byte(at)))
    }

    /// The text of a span that begins as for [`Self::position`].
    pub(crate) fn text(
        &self,
        span: Range<u64>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
    ) -> Snippet {
        let window = self.window(memory.split().1, chunk);
        let mut snippet =
            if span.start < window.held_start { self.token_start.1 } else { Snippet::default() };
        snippet.extend((span.start.max(window.held_start)..span.end).map(|at| window.byte(at)));
        snippet
    }

    /// The bytes of the symbol at an offset within the window, unless the input ends there.
    pub(crate) fn symbol(
        &self,
        at: u64,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
    ) -> Option<([u8; 4], usize)> {
        let window = self.window(memory.split().1, chunk);
        (at < window.end()).then(|| window.symbol(at, self.lexer.is_text))
    }
}
