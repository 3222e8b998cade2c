//! Tokens that depend on their context, one at a time.
//!
//! The ordinary tokens still come in batches. Before each is passed on, `contest` may put a
//! contextual token in its place, and the layout may put the edge of a block before it.

mod contest;
#[cfg(feature = "alloc")]
mod recovery;

use super::layout::{Block, Layout, Measured};
use super::memory::Part;
use super::{Batch, Chunk, Failure, Memory, Mismatch, Reader, Scanner, Token};
use crate::limits::Budget;
use cnf_tables::{Action, Kind, LayoutKinds, LayoutRole, Steering};
use contest::Contest;

/// The recognizer, as a lexer sees it. It has been given all the tokens so far.
pub(crate) trait Rules {
    /// `at` is the offset to report if a limit strikes.
    fn can_take(&mut self, symbol: u16, at: u64) -> Result<bool, Failure>;
    fn budget(&mut self) -> &mut Budget;
}

/// What the ordinary lexer has at an offset.
#[derive(Clone, Copy)]
enum Ordinary {
    Token(Token),
    Mismatch(Mismatch),
    End,
}

/// How far the search for a contextual token at an offset has got.
#[derive(Clone, Copy)]
enum Trial {
    /// The tokens before `next` have been tried. `best` is an action and its end.
    UnderWay {
        next: usize,
        best: Option<(Action, u64)>,
    },
    Lost,
}

impl Trial {
    const NEW: Self = Self::UnderWay { next: 0, best: None };
}

/// All that lasts from one chunk to the next.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// Where the next token starts.
    at: u64,
    /// The filter of what can follow the last token that the rules got, and the gap since then.
    followers: u64,
    gap: u32,
    layout: Layout,
    /// What has been taken from the batch, but not passed on.
    ordinary: Option<Ordinary>,
    trial: Trial,
    /// It scans the contextual tokens, and has doomed states of its own.
    scanner: Scanner,
    doomed: [u64; 8],
}

impl Context {
    pub(crate) const NEW: Self = Self {
        at: 0,
        followers: u64::MAX,
        gap: 0,
        layout: Layout::NEW,
        ordinary: None,
        trial: Trial::NEW,
        scanner: Scanner::NEW,
        doomed: [0; _],
    };

    /// The offset from which the next chunk may need text that the reader does not.
    pub(crate) fn needed_from(&self) -> Option<u64> {
        let is_needed = matches!(self.trial, Trial::UnderWay { .. })
            || self.ordinary.is_some()
            || self.scanner.doomed.count > 0;
        is_needed.then_some(self.at)
    }
}

/// A token, and its symbol unless it is skipped.
#[derive(Clone, Copy)]
pub(crate) struct Steered {
    pub(crate) token: Token,
    pub(crate) symbol: u16,
}

/// A lexer at work on one chunk.
pub(crate) struct Steerer<'a, 't, 'm> {
    pub(crate) tables: &'t Steering<'t>,
    pub(crate) context: &'a mut Context,
    pub(crate) reader: &'a mut Reader<'t>,
    pub(crate) memory: &'a mut Memory<'m>,
    pub(crate) batch: &'a mut Batch,
    pub(crate) chunk: &'a Chunk<'a>,
}

impl Steerer<'_, '_, '_> {
    /// The next token, which may be a skipped one. `None` once the chunk is used up; after the last
    /// chunk, [`Self::next_closing`] has the rest.
    #[inline(always)]
    pub(crate) fn next(&mut self, rules: &mut impl Rules) -> Result<Option<Steered>, Failure> {
        if let Some(kinds) = self.tables.layout
            && !self.context.layout.has_begun_line()
        {
            let before = self.begin_line(kinds, rules.budget())?;
            if before.is_some() || !self.context.layout.has_begun_line() {
                return Ok(before);
            }
        }
        if self.context.followers == 0 {
            self.context.trial = Trial::Lost;
        } else {
            match self.contest(rules)? {
                Contest::Won(token) => {
                    self.skip_ordinary_to(token.end);
                    return Ok(Some(self.pass(token)));
                }
                Contest::Lost => self.context.trial = Trial::Lost,
                Contest::NeedsMore => return Ok(None),
            }
        }
        match self.take_ordinary(rules.budget())? {
            Some(Ordinary::Token(token)) => Ok(Some(self.pass(token))),
            Some(Ordinary::Mismatch(mismatch)) => Err(Failure::Text(mismatch)),
            Some(Ordinary::End) | None => Ok(None),
        }
    }

    /// The next of the empty tokens that the end of the input makes.
    pub(crate) fn next_closing(&mut self) -> Option<Steered> {
        if let Some(kinds) = self.tables.layout
            && !self.context.layout.is_in_brackets()
        {
            if self.context.layout.has_begun_line() {
                return Some(self.pass(self.empty(kinds.line_end)));
            }
            if self.context.layout.end_block(self.memory.columns().0).is_some() {
                return Some(self.block_token(kinds.dedent));
            }
        }
        let trailing = self.block_token(self.tables.trailing());
        (core::mem::take(&mut self.context.gap) != 0).then_some(trailing)
    }

    /// Gives the reader back the tokens that it has found ahead, so that the batch can be dropped.
    pub(crate) fn pause(&mut self) {
        if self.batch.clear() {
            let at = match self.context.ordinary {
                Some(Ordinary::Token(token)) => token.end,
                _ => self.context.at,
            };
            self.reader.jump_to(at, self.chunk, self.memory);
        }
    }

    /// The next token before a line's first, if there is any: skipped text, or the edge of a block.
    fn begin_line(
        &mut self,
        kinds: LayoutKinds,
        budget: &mut Budget,
    ) -> Result<Option<Steered>, Failure> {
        let at = self.context.at;
        loop {
            let (columns, held) = self.memory.columns();
            match self.context.layout.measure(&self.reader.window(held, self.chunk), columns) {
                Measured::Done => break,
                Measured::NeedsMore => return Ok(None),
                Measured::NeedsRoom => self
                    .memory
                    .grow(Part::Columns, budget.limits.memory)
                    .map_err(|kind| Failure::Limit(kind, at))?,
            }
        }
        match self.take_ordinary(budget)? {
            None | Some(Ordinary::End) => return Ok(None),
            Some(Ordinary::Token(token))
                if token.kind.is_skipped()
                    || self.tables.role(token.kind) == LayoutRole::LineEnd =>
            {
                return Ok(Some(self.pass(token)));
            }
            first => self.context.ordinary = first,
        }
        match self.context.layout.next_block(self.memory.columns().0) {
            Ok(Some(Block::Begins)) => Ok(Some(self.block_token(kinds.indent))),
            Ok(Some(Block::Ends)) => Ok(Some(self.block_token(kinds.dedent))),
            Ok(None) => Ok(None),
            Err(fault) => Err(Failure::Text(Mismatch::Indentation { at, fault })),
        }
    }

    /// `None` asks for the next chunk.
    #[inline(always)]
    fn take_ordinary(&mut self, budget: &mut Budget) -> Result<Option<Ordinary>, Failure> {
        if self.context.ordinary.is_some() {
            return Ok(self.context.ordinary.take());
        }
        loop {
            if let Some(token) = self.batch.take() {
                return Ok(Some(Ordinary::Token(token)));
            }
            match self.reader.fill(self.batch, self.chunk, self.memory, budget, true) {
                Ok(true) => {}
                Ok(false) => return Ok(self.chunk.is_last.then_some(Ordinary::End)),
                Err(Failure::Text(mismatch)) => return Ok(Some(Ordinary::Mismatch(mismatch))),
                Err(limit) => return Err(limit),
            }
        }
    }

    /// Passes over the text of a contextual token. The batch stays if one of its tokens ends there
    /// too.
    fn skip_ordinary_to(&mut self, end: u64) {
        let mut reached = match self.context.ordinary.take() {
            Some(Ordinary::Token(token)) => token.end,
            _ => self.context.at,
        };
        while reached < end
            && let Some(token) = self.batch.take()
        {
            reached = token.end;
        }
        if reached != end {
            self.batch.clear();
            self.reader.jump_to(end, self.chunk, self.memory);
        }
    }

    /// Moves past a token.
    #[inline(always)]
    fn pass(&mut self, mut token: Token) -> Steered {
        let context = &mut *self.context;
        if self.tables.layout.is_some() {
            let passes = context.layout.passes(
                self.tables.role(token.kind),
                token.kind.is_skipped(),
                token.end,
            );
            token.kind = token.kind.with_skipped(!passes);
        }
        let symbol = self.tables.symbol(token.kind, context.gap);
        if token.kind.is_skipped() {
            context.gap |= self.tables.gap_of(token.kind);
        } else {
            context.gap = 0;
            context.followers = self.tables.followers(token.kind);
        }
        debug_assert!(context.at <= token.end, "the lexer never moves back");
        context.at = token.end;
        context.trial = Trial::NEW;
        if context.scanner.doomed.count > 0 {
            let window = self.reader.window(self.memory.columns().1, self.chunk);
            context.scanner.jump_to(token.end, self.reader.lexer, &window, &mut context.doomed);
        }
        Steered { token, symbol }
    }

    fn empty(&self, kind: Kind) -> Token {
        Token { kind, start: self.context.at, end: self.context.at }
    }

    /// A token that takes no part of the gap from the next.
    fn block_token(&mut self, kind: Kind) -> Steered {
        self.context.followers = self.tables.followers(kind);
        Steered { token: self.empty(kind), symbol: self.tables.symbol(kind, self.context.gap) }
    }
}
