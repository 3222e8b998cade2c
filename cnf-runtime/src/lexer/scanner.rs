//! Finds one token: it makes an [`Attempt`], backs up to the longest match, and carries out that
//! match's commands. It works during const evaluation too.
//!
//! With the tokens `1`, `1.5` and `..`, the attempt on `1..` reads `1.` before it fails. The
//! scanner then takes `1`, and the `.` is read again. That work is counted, and `doomed` keeps it
//! linear.

use super::Window;
use super::attempt::{Attempt, Interruption, Match, Next};
use super::doomed::{Doomed, LONG_WAY_BACK};
use super::failure::Mismatch;
use super::memory::{Part, Scratch};
use cnf_tables::{Class, Kind, Lexer, ModeChange};

/// The most empty matches in a row that may change the mode without leaving one.
const MAX_EMPTY_MATCHES: u8 = 64;

#[derive(Clone, Copy)]
pub(crate) enum Progress {
    Token {
        kind: Kind,
        start: u64,
        end: u64,
    },
    /// The window is used up. If it is not the last, a token may be under way.
    Done,
}

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Mismatch(Mismatch),
    Interrupted(Interruption),
}

/// The text of a token that did not end, so that a shorter one was taken.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) token: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct Scanner {
    /// Where the next token starts. After ANTLR's `more`, that is before the attempt does.
    pub(super) start: u64,
    pub(super) mode: u16,
    /// The number of modes on the stack.
    depth: usize,
    /// What those two were before the first `more` of the token under way.
    before_more: (u16, usize),
    attempt: Attempt,
    doomed: Doomed,
    has_matched_end: bool,
    pub(super) overrun: Option<Overrun>,
    empty_matches: u8,
    /// Steps of work beyond reading each symbol once, since the caller last took them.
    pub(crate) work: u64,
}

impl Scanner {
    pub(crate) const NEW: Self = Self {
        start: 0,
        mode: 0,
        depth: 0,
        before_more: (0, 0),
        attempt: Attempt::at(0),
        doomed: Doomed::NONE,
        has_matched_end: false,
        overrun: None,
        empty_matches: 0,
        work: 0,
    };

    /// Whether the next token owes nothing to what came before, so that a batch can find it.
    pub(super) fn is_between_tokens(&self) -> bool {
        self.attempt.at == self.start && self.doomed.is_empty()
    }

    /// Whether the next long way back could not be remembered. Most inputs never back up.
    pub(super) fn wants_room_for_doomed(&self, scratch: &Scratch<'_>) -> bool {
        self.work >= 2 * LONG_WAY_BACK && self.doomed.is_full(scratch.doomed)
    }

    /// Goes on where a batch has stopped.
    pub(super) fn restart_at(&mut self, start: u64) {
        debug_assert!(self.doomed.is_empty());
        if start != self.start {
            self.start = start;
            self.attempt = Attempt::at(start);
            self.empty_matches = 0;
        }
    }

    /// The first offset that may have to be read again.
    pub(super) fn needed_from(&self) -> u64 {
        let Match { action, end } = self.attempt.longest;
        if action == 0 { self.attempt.at } else { end }
    }

    pub(crate) const fn next(
        &mut self,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
    ) -> Result<Progress, Fault> {
        loop {
            let is_at_end = self.attempt.start == window.end();
            if is_at_end && !self.may_match_end(lexer, window) {
                return Ok(Progress::Done);
            }
            match self.read_on(lexer, window, scratch) {
                Ok(true) => {}
                Ok(false) => return Ok(Progress::Done),
                Err(interruption) => return Err(Fault::Interrupted(interruption)),
            }
            let Match { action, end } = self.attempt.longest;
            debug_assert!(self.start <= self.attempt.start && self.attempt.start <= end);
            let is_empty = end == self.attempt.start;
            if action == 0 || is_empty && self.empty_matches == MAX_EMPTY_MATCHES {
                return Err(Fault::Mismatch(self.no_token(scratch)));
            }
            let depth = self.depth;
            if self.start == self.attempt.start {
                self.before_more = (self.mode, depth);
            }
            if lexer.has_modes()
                && let Err(fault) = self.change_mode(lexer, self.attempt.longest, scratch.modes)
            {
                return Err(fault);
            }
            self.has_matched_end = is_at_end;
            if !is_empty {
                self.empty_matches = 0;
            } else if self.depth >= depth {
                self.empty_matches += 1;
            }

            self.note_overrun();
            self.doomed.move_to(scratch.doomed, lexer, window, end);
            self.back_up(scratch);
            self.attempt = Attempt::at(end);
            if !lexer.action(action).is_partial {
                let start = core::mem::replace(&mut self.start, end);
                return Ok(Progress::Token { kind: lexer.action(action).kind, start, end });
            }
        }
    }

    /// Returns whether the attempt is over. If not, it needs the next chunk.
    #[inline(always)]
    const fn read_on(
        &mut self,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
    ) -> Result<bool, Interruption> {
        let Self { attempt, doomed, mode, work, .. } = self;
        loop {
            let next = attempt.peek(lexer, *mode, window, scratch, work);
            if !doomed.is_empty() && attempt.is_at_match() {
                doomed.settle(scratch.doomed, attempt.at);
            }
            let consumed = match next {
                Ok(Next::Symbol(class, after)) => {
                    attempt.consume(lexer, (class, after), *doomed, scratch, work)
                }
                Ok(Next::Over) => return Ok(true),
                Ok(Next::Chunk) => return Ok(false),
                Err(interruption) => Err(interruption),
            };
            if let Err(interruption) = consumed {
                return Err(interruption);
            }
        }
    }

    /// Charges for what the attempt has read past its longest match, and remembers a long way.
    const fn back_up(&mut self, scratch: &mut Scratch<'_>) {
        let Attempt { at, longest, state_at_end, .. } = self.attempt;
        self.work += 2 * (at - longest.end);
        if at - longest.end >= LONG_WAY_BACK {
            self.doomed.add(scratch.doomed, self.attempt.doom(state_at_end, longest.end));
        }
    }

    /// A failed attempt is remembered too, since recovery goes on within its text.
    #[cold]
    const fn no_token(&mut self, scratch: &mut Scratch<'_>) -> Mismatch {
        self.back_up(scratch);
        let (end, unfinished) = self.attempt.extent();
        let unfinished = if end == self.start { None } else { unfinished };
        Mismatch::NoToken { start: self.start, end, unfinished }
    }

    /// Whether matches with `more` have begun a token.
    #[cfg(feature = "alloc")]
    pub(super) fn is_within_token(&self) -> bool {
        self.start < self.attempt.start
    }

    /// Takes back the changes of mode that the token under way has made.
    #[cfg(feature = "alloc")]
    pub(super) fn give_up_token(&mut self) {
        if self.is_within_token() {
            (self.mode, self.depth) = self.before_more;
        }
    }

    /// Goes to another offset between tokens.
    #[inline]
    pub(super) fn jump_to(
        &mut self,
        to: u64,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        doomed: &mut [u64],
    ) {
        self.doomed.move_to(doomed, lexer, window, to);
        self.start = to;
        self.attempt = Attempt::at(to);
    }

    /// One symbol too many is ordinary lookahead. Of several overruns the furthest is kept.
    const fn note_overrun(&mut self) {
        if let (end, Some(token)) = self.attempt.extent()
            && end - self.attempt.longest.end > 1
            && !matches!(self.overrun, Some(known) if known.end >= end)
        {
            self.overrun = Some(Overrun { start: self.attempt.start, end, token });
        }
    }

    /// ANTLR matches `EOF` by itself only after a partial match, or in an empty input. If no rule
    /// does, it forgets the token that partial matches had begun.
    const fn may_match_end(&self, lexer: &Lexer<'_>, window: &Window<'_>) -> bool {
        window.is_last
            && !self.has_matched_end
            && (self.start < window.end() || window.end() == 0)
            && lexer.accepts_before(lexer.start(self.mode), Class::END) != 0
    }

    /// Carries out the commands of a match that begins where the next token does.
    pub(super) const fn change_mode(
        &mut self,
        lexer: &Lexer<'_>,
        Match { action, end }: Match,
        stack: &mut [u64],
    ) -> Result<(), Fault> {
        let changes = lexer.mode_changes.get(action as usize);
        if self.depth + changes.len() > stack.len() {
            return Err(Fault::Interrupted(Interruption::Full(Part::Modes)));
        }
        let mut index = 0;
        while index < changes.len() {
            self.mode = match ModeChange::decode(changes.get(index)) {
                ModeChange::Set(mode) => mode,
                ModeChange::Push(mode) => {
                    stack[self.depth] = self.mode as u64;
                    self.depth += 1;
                    mode
                }
                ModeChange::Pop if self.depth == 0 => {
                    return Err(Fault::Mismatch(Mismatch::NoMode { start: self.start, end }));
                }
                ModeChange::Pop => {
                    self.depth -= 1;
                    stack[self.depth] as u16
                }
            };
            index += 1;
        }
        Ok(())
    }
}
