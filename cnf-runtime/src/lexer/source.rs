//! The one source of tokens for every function but const evaluation.
//!
//! Its callers need not know whether the lexer is plain or steered. They take tokens in one of two
//! ways: [`TokenSource::feed`] hands the rules all that a chunk holds, many at a time, and
//! [`TokenSource::next`] gives them one by one, the skipped ones too.

use super::batch::{Batch, Token};
use super::failure::Failure;
use super::memory::Memory;
use super::reader::{Chunk, Reader};
use super::rules::{Edges, Rules};
use super::steered::{Context, Steerer};
use crate::limits::{Budget, ErrorKind, Stop};
use cnf_tables::{Lexer, Steering};

/// Sees each batch of tokens before the rules take it. Skipped tokens are in none.
pub(crate) type Observer<'o> = &'o mut dyn FnMut(&Batch) -> Result<(), Failure>;

/// A lexer's place in an input. The stacks that it needs lie in a [`Memory`] beside it.
#[derive(Clone)]
pub(crate) struct TokenSource<'t> {
    pub(crate) reader: Reader<'t>,
    /// The tokens that the reader has found ahead. A steered lexer may still overrule them.
    batch: Batch,
    pub(super) context: Context,
}

impl<'t> TokenSource<'t> {
    pub(crate) fn new(lexer: &'t Lexer<'t>) -> Self {
        Self { reader: Reader::new(lexer), batch: Batch::new(), context: Context::NEW }
    }

    pub(super) fn steerer<'a, 'm>(
        &'a mut self,
        tables: &'t Steering<'t>,
        chunk: &'a Chunk<'a>,
        memory: &'a mut Memory<'m>,
    ) -> Steerer<'a, 't, 'm> {
        let Self { reader, batch, context } = self;
        Steerer { tables, context, reader, memory, batch, chunk }
    }

    /// Gives the rules all the tokens that are complete in a chunk.
    pub(crate) fn feed(
        &mut self,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        rules: &mut dyn Rules,
        observe: Observer<'_>,
    ) -> Result<(), Failure> {
        let mut wanted = None;
        if let Some(tables) = &self.reader.lexer.steering {
            self.feed_steered(tables, chunk, memory, rules, observe)?;
            wanted = self.context.needed_from(tables);
        } else {
            while self.reader.fill(&mut self.batch, chunk, memory, rules.budget(), false)? {
                hand_over(&mut self.batch, rules, observe)?;
            }
        }
        if chunk.is_last() {
            return Ok(());
        }
        self.reader.hold_back(wanted, chunk, memory, rules.budget().limits.memory)
    }

    #[inline(never)]
    fn feed_steered(
        &mut self,
        tables: &'t Steering<'t>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        rules: &mut dyn Rules,
        observe: Observer<'_>,
    ) -> Result<(), Failure> {
        let end = self.reader.end_of(chunk);
        let mut steerer = self.steerer(tables, chunk, memory);
        let mut queue = Queue { batch: Batch::new(), rules, observe };
        let mut lex = || {
            while let Some(token) = steerer.next(&mut queue)? {
                if !token.kind.is_skipped() {
                    queue.push(token)?;
                }
            }
            Ok(())
        };
        let lexed = lex();
        // The rules may refuse a token that comes before text which is no token.
        queue.flush().and(lexed).map_err(|failure| match failure {
            // Only the tokens that the end of the input makes begin there.
            Failure::Refused(ErrorKind::UnexpectedSymbol, symbol, span) if span.start == end => {
                Failure::Refused(ErrorKind::UnexpectedEnd, symbol, span)
            }
            other => other,
        })
    }

    /// The next token if it has been found already, which is the common case of [`Self::next`].
    #[inline(always)]
    pub(crate) fn next_at_hand(&mut self) -> Option<Token> {
        if self.reader.lexer.steering.is_none() { self.batch.take() } else { None }
    }

    /// The next token of a whole input, which may be a skipped one. The rules must have taken all
    /// the tokens before it, if the lexer [asks them](Lexer::asks_rules).
    pub(crate) fn next(
        &mut self,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        rules: &mut dyn Rules,
    ) -> Result<Option<Token>, Failure> {
        debug_assert!(chunk.is_last());
        match &self.reader.lexer.steering {
            Some(tables) => self.steerer(tables, chunk, memory).next(rules),
            None => self.reader.next(&mut self.batch, chunk, memory, rules.budget()),
        }
    }

    /// [`Self::next`], for a caller that only looks on: the rules take each token if they have to.
    /// What stands for skipped text at the end of the input is left out.
    pub(crate) fn next_followed(
        &mut self,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        rules: &mut dyn Rules,
    ) -> Result<Option<Token>, Failure> {
        let lexer = self.reader.lexer;
        let is_trailing = |it: &Token| lexer.steering.is_some_and(|own| own.trailing() == it.kind);
        let token = self.next(chunk, memory, rules)?.filter(|it| !is_trailing(it));
        if let Some(Token { kind, symbol, start, end }) = token
            && lexer.asks_rules()
            && !kind.is_skipped()
            // The tokens that the end of the input makes are the last, whatever the rules say.
            && start < self.reader.end_of(chunk)
        {
            rules
                .take(&[symbol])
                .map_err(|stop| Failure::Refused(stop.kind, symbol, start..end))?;
        }
        Ok(token)
    }

    /// After the last token: the start of one that `more` has begun and the input has not ended. As
    /// in ANTLR, the rules never hear of it.
    #[cfg(feature = "alloc")]
    pub(crate) fn forgotten_token(&self) -> Option<u64> {
        self.reader.scanner.is_within_token().then_some(self.reader.scanner.start)
    }

    /// Passes over text that is no token, up to `end`.
    #[cfg(feature = "alloc")]
    pub(crate) fn skip_text(&mut self, end: u64, chunk: &Chunk<'_>, memory: &mut Memory<'_>) {
        self.batch.clear();
        self.reader.scanner.give_up_token();
        self.reader.jump_to(end, chunk, memory);
        if let Some(tables) = &self.reader.lexer.steering {
            self.steerer(tables, chunk, memory).note_skipped_text(end);
        }
    }
}

/// Empties a batch into the observer and the rules.
#[inline(always)]
fn hand_over(
    batch: &mut Batch,
    rules: &mut dyn Rules,
    observe: Observer<'_>,
) -> Result<(), Failure> {
    if !batch.symbols().is_empty() {
        let taken = observe(batch).and_then(|()| {
            let refusal =
                |Stop { at, kind }| Failure::Refused(kind, batch.symbols()[at], batch.span(at));
            rules.take(batch.symbols()).map_err(refusal)
        });
        batch.clear();
        taken?;
    }
    Ok(())
}

/// A steered lexer's tokens on their way to the rules, which are faster with many at a time. They
/// are handed over at the latest when the rules are asked something.
struct Queue<'q> {
    batch: Batch,
    rules: &'q mut dyn Rules,
    observe: Observer<'q>,
}

impl Queue<'_> {
    #[inline(always)]
    fn push(&mut self, token: Token) -> Result<(), Failure> {
        if !self.batch.has_room_for(token) {
            self.flush()?;
        }
        self.batch.push(token);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Failure> {
        hand_over(&mut self.batch, self.rules, self.observe)
    }
}

impl Rules for Queue<'_> {
    fn take(&mut self, symbols: &[u16]) -> Result<(), Stop> {
        debug_assert!(self.batch.symbols().is_empty());
        self.rules.take(symbols)
    }

    fn can_take(&mut self, edges: Edges, symbol: u16, at: u64) -> Result<bool, Failure> {
        self.flush()?;
        self.rules.can_take(edges, symbol, at)
    }

    fn budget(&mut self) -> &mut Budget {
        self.rules.budget()
    }
}
