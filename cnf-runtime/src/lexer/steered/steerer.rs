//! Passes on one token at a time, and keeps the context that decides the next.

use super::stage::{Contest, Ground, Outcome};
use crate::lexer::batch::{Batch, Token};
use crate::lexer::failure::{Failure, Mismatch};
use crate::lexer::layout::{Block, Layout, Measured};
use crate::lexer::memory::{Memory, Part};
use crate::lexer::reader::{Chunk, Reader, Sequel};
use crate::lexer::rules::{Edges, Rules};
use cnf_tables::{Kind, LayoutKinds, LayoutRole, Steering};

/// What stands at an offset.
#[derive(Clone, Copy)]
pub(super) enum Found {
    Token(Token),
    Mismatch(Mismatch),
    /// The chunk is used up. If it is not the last, the next one tells.
    Nothing,
}

/// All that lasts from one token to the next.
#[derive(Clone, Copy)]
pub(in crate::lexer) struct Context {
    /// Where the next token starts.
    pub(super) at: u64,
    /// The filter of the candidates that can follow the last token that the rules got.
    pub(super) followers: u64,
    /// What has been skipped since that token, as far as a lookahead can see it.
    pub(in crate::lexer) gap: u32,
    pub(super) layout: Layout,
    /// What begins a line, while the edges of blocks that stand before it are passed on.
    pub(super) first_of_line: Option<Found>,
    pub(super) contest: Contest,
}

impl Context {
    pub(in crate::lexer) const NEW: Self = Self {
        at: 0,
        followers: u64::MAX,
        gap: 0,
        layout: Layout::NEW,
        first_of_line: None,
        contest: Contest::NEW,
    };

    /// The offset from which the next chunk may need text that the reader does not.
    pub(in crate::lexer) fn needed_from(&self, tables: &Steering<'_>) -> Option<u64> {
        let is_at_line_start = tables.layout.is_some() && !self.layout.has_begun_line();
        (self.contest.needs_text() || is_at_line_start).then_some(self.at)
    }
}

/// A lexer at work on one chunk.
pub(in crate::lexer) struct Steerer<'a, 't, 'm> {
    pub(in crate::lexer) tables: &'t Steering<'t>,
    pub(in crate::lexer) context: &'a mut Context,
    pub(in crate::lexer) reader: &'a mut Reader<'t>,
    pub(in crate::lexer) memory: &'a mut Memory<'m>,
    pub(in crate::lexer) batch: &'a mut Batch,
    pub(in crate::lexer) chunk: &'a Chunk<'a>,
}

impl Steerer<'_, '_, '_> {
    /// The next token, which may be a skipped one. `None` once the chunk is used up.
    #[inline(always)]
    pub(in crate::lexer) fn next(
        &mut self,
        rules: &mut dyn Rules,
    ) -> Result<Option<Token>, Failure> {
        if let Some(kinds) = self.tables.layout
            && !self.context.layout.has_begun_line()
        {
            return self.next_at_line_start(kinds, rules);
        }
        let found = match self.context.first_of_line.take() {
            Some(found) => found,
            None => self.find(Ground::within_line(self.context.followers), rules)?,
        };
        self.pass_found(found)
    }

    #[inline(always)]
    fn pass_found(&mut self, found: Found) -> Result<Option<Token>, Failure> {
        match found {
            Found::Token(token) => Ok(Some(self.pass(token))),
            Found::Mismatch(mismatch) => Err(Failure::Text(mismatch)),
            Found::Nothing => Ok(self.next_closing()),
        }
    }

    /// The winner of the contest, or else the reader's token.
    #[inline(always)]
    fn find(&mut self, ground: Ground, rules: &mut dyn Rules) -> Result<Found, Failure> {
        let found = match self.contest(ground, rules) {
            Ok(Outcome::Won(token)) => Ok(Some(token)),
            Ok(Outcome::Lost) => {
                self.reader.next(self.batch, self.chunk, self.memory, rules.budget())
            }
            Ok(Outcome::NextChunk) => Ok(None),
            Err(failure) => Err(failure),
        };
        match found {
            Ok(token) => Ok(token.map_or(Found::Nothing, Found::Token)),
            Err(Failure::Text(mismatch)) => Ok(Found::Mismatch(mismatch)),
            Err(failure) => Err(failure),
        }
    }

    /// While a line has had no token, the next one is skipped text, the edge of a block, or the
    /// line's first token.
    fn next_at_line_start(
        &mut self,
        kinds: LayoutKinds,
        rules: &mut dyn Rules,
    ) -> Result<Option<Token>, Failure> {
        if !self.measure_indentation(rules)? {
            return Ok(None);
        }
        let found = match self.context.first_of_line.take() {
            Some(found) => found,
            None => {
                let ground = self.ground_at_line_start(kinds);
                self.find(ground, rules)?
            }
        };
        match found {
            Found::Token(token) if self.tables.role(token.kind) == LayoutRole::LineEnd => {
                return Ok(Some(self.pass(token)));
            }
            Found::Token(token) if token.kind.is_skipped() => {
                let window = self.reader.window(self.memory.columns().1, self.chunk);
                self.context.layout.note_skipped(&window, token.start..token.end);
                return Ok(Some(self.pass(token)));
            }
            // What the line could begin with is asked as if a token came next.
            Found::Nothing if self.chunk.sequel == Sequel::Pause => {}
            Found::Nothing => return Ok(self.next_closing()),
            Found::Token(_) | Found::Mismatch(_) => {}
        }
        let edge = match self.context.layout.next_block(self.memory.columns().0) {
            Ok(None) => return self.pass_found(found),
            Ok(Some(Block::Begins)) => Ok(Some(self.block_token(kinds.indent))),
            Ok(Some(Block::Ends)) => Ok(Some(self.block_token(kinds.dedent))),
            Err(fault) => Err(Failure::Text(Mismatch::Indentation { at: self.context.at, fault })),
        };
        self.context.first_of_line = Some(found);
        edge
    }

    /// Returns false if that needs the next chunk.
    fn measure_indentation(&mut self, rules: &mut dyn Rules) -> Result<bool, Failure> {
        loop {
            let (columns, held) = self.memory.columns();
            let window = self.reader.window(held, self.chunk);
            match self.context.layout.measure(self.reader.lexer, &window, columns) {
                Measured::Done => return Ok(true),
                Measured::NeedsMore => return Ok(false),
                Measured::NeedsRoom => self
                    .memory
                    .grow(Part::Columns, rules.budget().limits.memory)
                    .map_err(|kind| Failure::Limit(kind, self.context.at))?,
            }
        }
    }

    /// A contextual token can begin a line if the rules can take it after the edges that it would
    /// bring about. Indentation that is skipped is no part of it.
    fn ground_at_line_start(&mut self, kinds: LayoutKinds) -> Ground {
        let Context { at, gap, followers, layout, .. } = &*self.context;
        if self.tables.candidate_count() == 0 {
            return Ground::within_line(0);
        }
        let (columns, held) = self.memory.columns();
        let window = self.reader.window(held, self.chunk);
        let is_indentation = layout.is_skipped_indentation(self.reader.lexer, &window, *at);
        match layout.blocks_ahead(columns) {
            Ok((_, 0)) if !is_indentation => Ground::within_line(*followers),
            Ok((block, count)) if !is_indentation => {
                let kind = if block == Block::Begins { kinds.indent } else { kinds.dedent };
                let edges = Edges { symbol: self.tables.symbol(kind, *gap), count };
                Ground { filter: self.tables.followers(kind), edges: Some(edges) }
            }
            _ => Ground { filter: u64::MAX, edges: None },
        }
    }

    /// The next of the empty tokens that the end of the input makes, if it ends here.
    fn next_closing(&mut self) -> Option<Token> {
        if self.chunk.sequel != Sequel::End {
            return None;
        }
        if let Some(kinds) = self.tables.layout
            && !self.context.layout.is_in_brackets()
        {
            if self.context.layout.has_begun_line() {
                let at = self.context.at;
                return Some(self.pass(Token::new(kinds.line_end, at..at)));
            }
            if self.context.layout.end_block(self.memory.columns().0).is_some() {
                return Some(self.block_token(kinds.dedent));
            }
        }
        let trailing = self.block_token(self.tables.trailing());
        (core::mem::take(&mut self.context.gap) != 0).then_some(trailing)
    }

    /// Moves past a token, and gives it its symbol.
    #[inline(always)]
    pub(super) fn pass(&mut self, mut token: Token) -> Token {
        let context = &mut *self.context;
        if self.tables.layout.is_some() {
            let role = self.tables.role(token.kind);
            let passes = context.layout.passes(role, token.kind.is_skipped(), token.end);
            token.kind = token.kind.with_skipped(!passes);
        }
        token.symbol = self.tables.symbol(token.kind, context.gap);
        if token.kind.is_skipped() {
            context.gap |= self.tables.gap_of(token.kind);
        } else {
            context.gap = 0;
            context.followers = self.tables.followers(token.kind);
        }
        debug_assert!(context.at <= token.end, "the lexer never moves back");
        context.at = token.end;
        self.open_next_contest();
        token
    }

    /// An empty token that takes no part of the gap from the next.
    fn block_token(&mut self, kind: Kind) -> Token {
        let Context { at, gap, .. } = *self.context;
        self.context.followers = self.tables.followers(kind);
        Token { kind, symbol: self.tables.symbol(kind, gap), start: at, end: at }
    }
}
