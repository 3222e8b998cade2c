//! One attempt to match the tokens of a mode at an offset.
//!
//! It reads on for as long as any token could match, and keeps the longest match so far. The
//! regular tokens run on the state table, and those that use themselves run beside them as
//! [`Threads`]. An attempt can stop at the end of a chunk, and go on with the next.

use super::Window;
use super::doomed::{Doom, Doomed};
use super::memory::{Part, Scratch};
use super::nested::{Event, Threads};
use cnf_tables::{Class, Lexer, LexerState};

/// Nested tokens stop to have their work paid for after this many steps.
const MOST_UNPAID_WORK: u64 = 1 << 20;

/// Why the caller must act before it makes the same call again.
#[derive(Clone, Copy)]
pub(crate) enum Interruption {
    /// This part of the memory must grow.
    Full(Part),
    /// The work so far must be paid for.
    Tired,
}

/// A token's action, which is 0 if nothing has matched, and the end of its text.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) action: u16,
    pub(super) end: u64,
}

/// What comes next for an attempt.
#[derive(Clone, Copy)]
pub(super) enum Next {
    /// A symbol of this class, or the end of the input, and the offset after it.
    Symbol(Class, u64),
    /// No token can match any more.
    Over,
    Chunk,
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) start: u64,
    /// The offset up to which it has read.
    pub(super) at: u64,
    state: LexerState,
    threads: Threads,
    has_begun: bool,
    /// Whether a token that uses itself has taken part.
    pub(super) had_threads: bool,
    /// The best token that was under way before the last symbol.
    unfinished: Option<u16>,
    pub(super) longest: Match,
    /// The table's state at the end of the longest match, or else at the start.
    pub(super) state_at_end: LexerState,
    /// How the table's run ended: the offset, and the token under way there. If it met a doomed
    /// state, this is how it would have ended had it read on. Its `state` and `from` are not used.
    ending: Doom,
}

impl Attempt {
    pub(super) const fn at(start: u64) -> Self {
        let dead = LexerState::DEAD;
        Self {
            start,
            at: start,
            state: dead,
            threads: Threads::NONE,
            has_begun: false,
            had_threads: false,
            unfinished: None,
            longest: Match { action: 0, end: start },
            state_at_end: dead,
            ending: Doom { state: dead, from: start, until: start, unfinished: 0, exception: None },
        }
    }

    /// Of an attempt that is over: the offset at which its text stops making sense, and the token
    /// that it was the start of up to there.
    pub(super) const fn extent(&self) -> (u64, Option<u16>) {
        if self.ending.until > self.at {
            (self.ending.until, Some(self.ending.unfinished))
        } else {
            (self.at, self.unfinished)
        }
    }

    /// Of an attempt that is over: what follows from a state that it has been in. It leaves out the
    /// matches that the attempt itself has seen since then.
    pub(super) const fn doom(&self, state: LexerState, from: u64) -> Doom {
        Doom { state, from, ..self.ending }
    }

    /// Looks at the next symbol, and settles the lookaheads that wait for it. Afterwards
    /// [`Self::longest`] is final for the text that has been read.
    #[inline(always)]
    pub(super) const fn peek(
        &mut self,
        lexer: &Lexer<'_>,
        mode: u16,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
        work: &mut u64,
    ) -> Result<Next, Interruption> {
        if self.has_begun && self.state.0 == LexerState::DEAD.0 && self.threads.count == 0 {
            return Ok(Next::Over);
        }
        if self.at == window.end() && !window.is_last {
            return Ok(Next::Chunk);
        }
        let (class, after) = window.class(lexer, self.at);
        if !self.has_begun && !self.begin(lexer, mode, class, scratch, work) {
            return Err(Interruption::Full(Part::Threads));
        }
        let mut nested = 0;
        if self.threads.count == 0 {
            self.unfinished = Some(lexer.unfinished(self.state));
        } else if *work > MOST_UNPAID_WORK {
            return Err(Interruption::Tired);
        } else {
            self.unfinished = Some(self.threads.token);
            if self.threads.is_waiting {
                match self.threads.advance(lexer, scratch.threads, Event::Peek(class), work) {
                    Ok(action) if self.at > self.start => nested = action,
                    Ok(_) => {}
                    Err(_) => return Err(Interruption::Full(Part::Threads)),
                }
            }
        }
        let regular = lexer.accepts_before(self.state, class);
        if regular | nested != 0 {
            // A match of the same text may be there already. At the end of the input, the table has
            // put the two in order.
            let has_rival = self.longest.end == self.at && class.0 != Class::END.0;
            let rival = if has_rival { self.longest.action } else { 0 };
            self.note_match(lexer, better(lexer, regular, nested), rival);
        }
        Ok(Next::Symbol(class, after))
    }

    /// Returns false if the threads have no room.
    #[inline(always)]
    const fn begin(
        &mut self,
        lexer: &Lexer<'_>,
        mode: u16,
        first: Class,
        scratch: &mut Scratch<'_>,
        work: &mut u64,
    ) -> bool {
        if let Some(entry) = lexer.nested_entry(mode, first)
            && self.threads.advance(lexer, scratch.threads, Event::Start(entry), work).is_err()
        {
            return false;
        }
        self.has_begun = true;
        self.had_threads = self.threads.count > 0;
        self.state = lexer.start(mode);
        self.state_at_end = self.state;
        self.note_match(lexer, lexer.accepts(self.state), 0);
        true
    }

    /// Moves past the symbol that [`Self::peek`] has seen, if any token goes on with it.
    #[inline(always)]
    pub(super) const fn consume(
        &mut self,
        lexer: &Lexer<'_>,
        (class, after): (Class, u64),
        doomed: Doomed,
        scratch: &mut Scratch<'_>,
        work: &mut u64,
    ) -> Result<(), Interruption> {
        let mut nested = 0;
        let mut next = LexerState::DEAD;
        if class.0 == Class::END.0 {
            self.threads.count = 0;
        } else {
            if self.threads.count > 0 {
                match self.threads.advance(lexer, scratch.threads, Event::Symbol(class), work) {
                    Ok(action) => nested = action,
                    Err(_) => return Err(Interruption::Full(Part::Threads)),
                }
            }
            next = lexer.step_within_token(self.state, class);
        }
        if let Some(doom) = doomed.step(scratch.doomed, lexer, (self.at, class), next) {
            self.ending = doom;
            next = LexerState::DEAD;
        } else if next.0 == LexerState::DEAD.0 && self.state.0 != LexerState::DEAD.0 {
            self.ending.until = self.at;
            self.ending.unfinished = lexer.unfinished(self.state);
        }
        self.state = next;
        if next.0 != LexerState::DEAD.0 || self.threads.count > 0 || nested != 0 {
            self.at = after;
            self.note_match(lexer, lexer.accepts(next), nested);
        }
        Ok(())
    }

    /// Whether the longest match ends where the attempt stands.
    #[inline(always)]
    pub(super) const fn is_at_match(&self) -> bool {
        self.longest.action != 0 && self.longest.end == self.at
    }

    /// Takes the better of two actions that end here, if there is any.
    #[inline(always)]
    const fn note_match(&mut self, lexer: &Lexer<'_>, first: u16, second: u16) {
        if first | second != 0 {
            self.longest = Match { action: better(lexer, first, second), end: self.at };
            self.state_at_end = self.state;
        }
    }
}

/// Of two actions, either of which may be none, that of the lower token, or else the first.
#[inline(always)]
const fn better(lexer: &Lexer<'_>, first: u16, second: u16) -> u16 {
    if first == 0 || second != 0 && lexer.action(second).token < lexer.action(first).token {
        second
    } else {
        first
    }
}
