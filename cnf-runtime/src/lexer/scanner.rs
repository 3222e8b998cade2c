//! Finds one token: it reads on while any token could, and then backs up to the longest match.

use super::Window;
use super::doomed::{Doomed, Resume};
use super::memory::{Part, Scratch};
use super::nested::{Event, Full, Threads};
use cnf_tables::{Class, Kind, Lexer, LexerState, ModeChange};

/// After backing up this far, the scanner remembers the way that led nowhere.
const LONG_WAY_BACK: u64 = 16;

/// Nested tokens stop to have their work paid for after this many steps.
const MOST_UNPAID_WORK: u64 = 1 << 20;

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
pub(crate) enum Mismatch {
    /// No token matches the text from `start` on. It stopped making sense at `end`, and up to there
    /// it was the start of the token `unfinished`.
    NoToken { start: u64, end: u64, unfinished: Option<u16> },
    /// A token leaves a mode that was never entered.
    NoMode { start: u64, end: u64 },
    /// The line whose first token is at this offset is not indented like any open block.
    Indentation { at: u64, fault: Misindented },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Misindented {
    /// Neither this indentation nor the open one begins with the other.
    Mixed,
    /// It is shorter than the open one, but is none of those before that.
    NoLevel,
}

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Mismatch(Mismatch),
    /// The same call can be made again, with more memory.
    Full(Part),
    /// The same call can be made again, once the work has been paid for.
    Tired,
}

/// What a mode has at one offset.
pub(super) enum Tried {
    Match { action: u16, end: u64 },
    NoMatch,
    NeedsMore,
}

/// The text of a token that did not end, so that a shorter one was taken.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) token: u16,
}

/// A token under way.
#[derive(Clone, Copy)]
struct Attempt {
    start: u64,
    at: u64,
    state: LexerState,
    /// The token that was under way before the last symbol.
    unfinished: Option<u16>,
    /// The action and the end of the longest match so far, and the state there.
    action: u16,
    end: u64,
    state_at_end: LexerState,
    /// Whether finding no match is no error.
    is_trial: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Scanner {
    /// Where the next token starts.
    pub(super) start: u64,
    pub(super) mode: u16,
    depth: usize,
    attempt: Attempt,
    threads: Threads,
    pub(super) doomed: Doomed,
    has_matched_end: bool,
    pub(super) overrun: Option<Overrun>,
    empty_matches: u8,
    /// Steps of work beyond reading each symbol once, since the caller last took them.
    pub(crate) work: u64,
}

impl Attempt {
    const fn at(start: u64) -> Self {
        let dead = LexerState::DEAD;
        Self {
            start,
            at: start,
            state: dead,
            unfinished: None,
            action: 0,
            end: start,
            state_at_end: dead,
            is_trial: false,
        }
    }
}

impl Scanner {
    pub(crate) const NEW: Self = Self {
        start: 0,
        mode: 0,
        depth: 0,
        attempt: Attempt::at(0),
        threads: Threads::NONE,
        doomed: Doomed::NONE,
        has_matched_end: false,
        overrun: None,
        empty_matches: 0,
        work: 0,
    };

    /// Whether the next token owes nothing to what came before, so that a batch can find it.
    pub(super) fn is_between_tokens(&self) -> bool {
        self.attempt.at == self.start && self.doomed.count == 0
    }

    /// Whether the next long way back could not be remembered. Most inputs never back up.
    pub(super) fn wants_room_for_doomed(&self, scratch: &Scratch<'_>) -> bool {
        self.work >= 2 * LONG_WAY_BACK && self.doomed.count == scratch.doomed.len()
    }

    pub(super) fn restart_at(&mut self, start: u64) {
        if start != self.start {
            self.start = start;
            self.attempt = Attempt::at(start);
            self.empty_matches = 0;
        }
    }

    /// The first offset that may have to be read again.
    pub(super) fn needed_from(&self) -> u64 {
        if self.attempt.action == 0 { self.attempt.at } else { self.attempt.end }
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
            match self.read_on(lexer, self.mode, window, scratch) {
                Ok(true) => {}
                Ok(false) => return Ok(Progress::Done),
                Err(fault) => return Err(fault),
            }
            let Attempt { at, action, end, unfinished, .. } = self.attempt;
            debug_assert!(
                self.start <= self.attempt.start && self.attempt.start <= end && end <= at
            );
            let is_empty = end == self.attempt.start;
            if action == 0 || is_empty && self.empty_matches == MAX_EMPTY_MATCHES {
                return Err(Fault::Mismatch(Mismatch::NoToken {
                    start: self.start,
                    end: at,
                    unfinished,
                }));
            }
            let depth = self.depth;
            if lexer.has_modes()
                && let Err(fault) = self.change_mode(lexer, scratch.modes)
            {
                return Err(fault);
            }
            self.has_matched_end = is_at_end;
            if !is_empty {
                self.empty_matches = 0;
            } else if self.depth >= depth {
                self.empty_matches += 1;
            }

            self.work += 2 * (at - end);
            self.note_overrun();
            self.doomed.resume(scratch.doomed, Resume::AtMatch);
            if at - end >= LONG_WAY_BACK {
                self.doomed.add(scratch.doomed, self.attempt.state_at_end);
            }
            self.attempt = Attempt::at(end);
            if !lexer.action(action).is_partial {
                let start = core::mem::replace(&mut self.start, end);
                return Ok(Progress::Token { kind: lexer.action(action).kind, start, end });
            }
        }
    }

    /// The longest match in a mode, without moving on.
    pub(super) fn try_mode(
        &mut self,
        lexer: &Lexer<'_>,
        mode: u16,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
    ) -> Result<Tried, Fault> {
        self.attempt.is_trial = true;
        if !self.read_on(lexer, mode, window, scratch)? {
            return Ok(Tried::NeedsMore);
        }
        let Attempt { at, action, end, .. } =
            core::mem::replace(&mut self.attempt, Attempt::at(self.start));
        self.work += 2 * (at - end);
        self.doomed.resume(scratch.doomed, Resume::AtStart);
        if action != 0 && end > self.start {
            return Ok(Tried::Match { action, end });
        }
        if at - end >= LONG_WAY_BACK {
            self.doomed.add(scratch.doomed, lexer.start(mode));
        }
        Ok(Tried::NoMatch)
    }

    /// Goes to another offset between tokens. The doomed states come along if it lies ahead.
    #[inline]
    pub(super) fn jump_to(
        &mut self,
        to: u64,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        doomed: &mut [u64],
    ) {
        if to < self.start {
            self.doomed = Doomed::NONE;
        }
        if self.doomed.count > 0 {
            self.doomed.resume(doomed, Resume::AtStart);
            let mut at = self.start;
            while at < to {
                let class;
                (class, at) = window.class(lexer, at);
                self.doomed.step(doomed, lexer, class, LexerState::DEAD);
            }
            self.doomed.note_match(doomed);
            self.doomed.resume(doomed, Resume::AtMatch);
        }
        self.start = to;
        self.attempt = Attempt::at(to);
    }

    /// One symbol too many is ordinary lookahead. Of several overruns the furthest is kept.
    const fn note_overrun(&mut self) {
        let Attempt { start, at, end, unfinished, .. } = self.attempt;
        if let Some(token) = unfinished
            && at - end > 1
            && !matches!(self.overrun, Some(known) if known.end >= at)
        {
            self.overrun = Some(Overrun { start, end: at, token });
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

    /// Goes on with the attempt, among the tokens of a mode. Returns whether it is over. If not, it
    /// needs the next chunk.
    #[inline(always)]
    const fn read_on(
        &mut self,
        lexer: &Lexer<'_>,
        mode: u16,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
    ) -> Result<bool, Fault> {
        if self.attempt.at == self.attempt.start
            && self.begin(lexer, mode, window, scratch).is_err()
        {
            return Err(Fault::Full(Part::Threads));
        }
        while self.attempt.state.0 != LexerState::DEAD.0 || self.threads.count > 0 {
            if self.attempt.at == window.end() && !window.is_last {
                return Ok(false);
            }
            if self.threads.count > 0 && self.work > MOST_UNPAID_WORK {
                return Err(Fault::Tired);
            }
            let (class, after) = window.class(lexer, self.attempt.at);
            if self.peek(lexer, class, scratch).is_err()
                || self.consume(lexer, class, after, scratch).is_err()
            {
                return Err(Fault::Full(Part::Threads));
            }
        }
        Ok(true)
    }

    #[inline(always)]
    const fn begin(
        &mut self,
        lexer: &Lexer<'_>,
        mode: u16,
        window: &Window<'_>,
        scratch: &mut Scratch<'_>,
    ) -> Result<(), Full> {
        self.attempt.state = lexer.start(mode);
        self.threads.count = 0;
        let class = window.class(lexer, self.attempt.at).0;
        if let Some(entry) = lexer.nested_entry(mode, class)
            && self
                .threads
                .advance(lexer, scratch.threads, Event::Start(entry), &mut self.work)
                .is_err()
        {
            return Err(Full);
        }
        self.note_match(lexer, lexer.accepts(self.attempt.state), 0, scratch);
        Ok(())
    }

    /// Settles the lookaheads that wait for the next symbol.
    #[inline(always)]
    const fn peek(
        &mut self,
        lexer: &Lexer<'_>,
        class: Class,
        scratch: &mut Scratch<'_>,
    ) -> Result<(), Full> {
        let Attempt { state, at, start, end, action, .. } = self.attempt;
        self.attempt.unfinished = if at == self.start {
            None
        } else if self.threads.count > 0 {
            Some(self.threads.token)
        } else {
            Some(lexer.unfinished(state))
        };
        let mut nested = 0;
        if self.threads.count > 0 && self.threads.is_waiting {
            let Ok(action) =
                self.threads.advance(lexer, scratch.threads, Event::Peek(class), &mut self.work)
            else {
                return Err(Full);
            };
            nested = if at > start { action } else { 0 };
        }
        let regular = lexer.accepts_before(state, class);
        if regular | nested != 0 {
            // A match of the same text may be there already. At the end of the input, the table has
            // put the two in order.
            let rival = if end == at && class.0 != Class::END.0 { action } else { 0 };
            self.note_match(lexer, better(lexer, regular, nested), rival, scratch);
        }
        Ok(())
    }

    #[inline(always)]
    const fn consume(
        &mut self,
        lexer: &Lexer<'_>,
        class: Class,
        after: u64,
        scratch: &mut Scratch<'_>,
    ) -> Result<(), Full> {
        if class.0 == Class::END.0 {
            self.threads.count = 0;
            self.attempt.state = LexerState::DEAD;
            return Ok(());
        }
        let mut nested = 0;
        if self.threads.count > 0 {
            let Ok(action) =
                self.threads.advance(lexer, scratch.threads, Event::Symbol(class), &mut self.work)
            else {
                return Err(Full);
            };
            nested = action;
        }
        let mut next = lexer.step_within_token(self.attempt.state, class);
        // An attempt that ends in an error goes on, to find where its text stops making sense.
        if self.doomed.step(scratch.doomed, lexer, class, next)
            && (self.attempt.action != 0 || self.attempt.is_trial)
        {
            next = LexerState::DEAD;
        }
        self.attempt.state = next;
        if next.0 != LexerState::DEAD.0 || self.threads.count > 0 || nested != 0 {
            self.attempt.at = after;
            self.note_match(lexer, lexer.accepts(next), nested, scratch);
        }
        Ok(())
    }

    /// Takes the better of two actions that end here, if there is any.
    #[inline(always)]
    const fn note_match(
        &mut self,
        lexer: &Lexer<'_>,
        first: u16,
        second: u16,
        scratch: &mut Scratch<'_>,
    ) {
        if first | second != 0 {
            self.attempt.action = better(lexer, first, second);
            self.attempt.end = self.attempt.at;
            self.attempt.state_at_end = self.attempt.state;
            self.doomed.note_match(scratch.doomed);
        }
    }

    const fn change_mode(&mut self, lexer: &Lexer<'_>, stack: &mut [u64]) -> Result<(), Fault> {
        let changes = lexer.mode_changes.get(self.attempt.action as usize);
        if self.depth + changes.len() > stack.len() {
            return Err(Fault::Full(Part::Modes));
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
                    return Err(Fault::Mismatch(Mismatch::NoMode {
                        start: self.start,
                        end: self.attempt.end,
                    }));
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

/// Of two actions, either of which may be none, that of the lower token, or else the first.
#[inline(always)]
pub(super) const fn better(lexer: &Lexer<'_>, first: u16, second: u16) -> u16 {
    if first == 0 || second != 0 && lexer.action(second).token < lexer.action(first).token {
        second
    } else {
        first
    }
}
