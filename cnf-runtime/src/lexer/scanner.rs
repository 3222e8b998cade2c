//! Finds one token: it reads on while any token could, and then backs up to the longest match.

use super::Window;
use super::memory::{Part, Scratch};
use super::nested::{Event, Threads};
use cnf_tables::{Class, Kind, Lexer, LexerState, ModeChange};

/// After backing up this far, the scanner remembers the way that led nowhere.
const LONG_WAY_BACK: u64 = 16;

/// The most empty matches in a row that may change the mode without leaving one.
const MAX_EMPTY_MATCHES: u8 = 64;

#[derive(Clone, Copy)]
pub(crate) enum Step {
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
}

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Mismatch(Mismatch),
    /// The same call can be made again, with more memory.
    Full(Part),
    /// The same call can be made again, once the work has been paid for.
    Tired,
}

/// A token under way.
#[derive(Clone, Copy)]
struct Attempt {
    start: u64,
    at: u64,
    state: LexerState,
    /// The token that was under way before the last symbol.
    unfinished: Option<u16>,
    /// The action and the end of the longest match so far, and the states there.
    action: u16,
    end: u64,
    state_at_end: LexerState,
    doomed_at_end: LexerState,
}

#[derive(Clone, Copy)]
pub(crate) struct Scanner {
    /// Where the next token starts.
    pub(super) start: u64,
    pub(super) mode: u16,
    depth: usize,
    attempt: Attempt,
    threads: Threads,
    /// A state from which an earlier attempt, at this same offset, found no further match. It moves
    /// along with each attempt, which can stop where the two meet. So `/* /* /* …` takes linear
    /// time.
    doomed: LexerState,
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
            doomed_at_end: dead,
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
        doomed: LexerState::DEAD,
        empty_matches: 0,
        work: 0,
    };

    /// Whether the next token owes nothing to what came before, so that a batch can find it.
    pub(super) fn is_between_tokens(&self) -> bool {
        self.attempt.at == self.start && self.doomed == LexerState::DEAD
    }

    pub(super) fn restart_at(&mut self, start: u64) {
        if start != self.start {
            (self.start, self.attempt, self.empty_matches) = (start, Attempt::at(start), 0);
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
    ) -> Result<Step, Fault> {
        loop {
            // Like ANTLR, this forgets a token that only partial matches had begun.
            if self.attempt.start == window.end() {
                return Ok(Step::Done);
            }
            match self.read_on(lexer, window, scratch.threads) {
                Ok(true) => {}
                Ok(false) => return Ok(Step::Done),
                Err(fault) => return Err(fault),
            }
            let Attempt { at, action, end, unfinished, .. } = self.attempt;
            if action == 0 || end == self.attempt.start && self.empty_matches == MAX_EMPTY_MATCHES {
                return Err(Fault::Mismatch(Mismatch::NoToken {
                    start: self.start,
                    end: at,
                    unfinished,
                }));
            }
            let depth = self.depth;
            if let Err(fault) = self.change_mode(lexer, scratch.modes) {
                return Err(fault);
            }
            let is_idle = end == self.attempt.start && self.depth >= depth;
            self.empty_matches = if is_idle {
                self.empty_matches + 1
            } else if end > self.attempt.start {
                0
            } else {
                self.empty_matches
            };
            self.work += 2 * (at - end);
            self.doomed = match self.attempt.doomed_at_end {
                LexerState::DEAD if at - end >= LONG_WAY_BACK => self.attempt.state_at_end,
                doomed => doomed,
            };
            self.attempt = Attempt::at(end);
            if !lexer.action(action).is_partial {
                let start = core::mem::replace(&mut self.start, end);
                return Ok(Step::Token { kind: lexer.action(action).kind, start, end });
            }
        }
    }

    /// Returns whether the attempt is over. If not, it needs the next chunk.
    const fn read_on(
        &mut self,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        memory: &mut [u64],
    ) -> Result<bool, Fault> {
        const DEAD: LexerState = LexerState::DEAD;
        if self.attempt.at == self.attempt.start {
            self.attempt.state = lexer.start(self.mode);
            self.threads.count = 0;
            let class = window.class(lexer, self.attempt.at).0;
            if let Some(entry) = lexer.nested_entry(self.mode)
                && lexer.step(lexer.entry(self.mode), class).0 == DEAD.0
                && self.threads.advance(lexer, memory, Event::Start(entry), &mut self.work).is_err()
            {
                return Err(Fault::Full(Part::Threads));
            }
            self.note_match(lexer, lexer.accepts(self.attempt.state, false), 0);
        }
        while self.attempt.state.0 != DEAD.0 || self.threads.count > 0 {
            let Attempt { at, state, start, .. } = self.attempt;
            if at == window.end() && !window.is_last {
                return Ok(false);
            }
            let (class, after) =
                if at < window.end() { window.class(lexer, at) } else { (Class::END, at) };
            let unfinished =
                if self.threads.count > 0 { self.threads.token } else { lexer.unfinished(state) };
            let mut nested = 0;
            if self.threads.count > 0 {
                if self.work > 1 << 20 {
                    return Err(Fault::Tired);
                }
                let event = if after > at { Event::Symbol(class) } else { Event::End };
                let Ok(action) = self.threads.advance(lexer, memory, event, &mut self.work) else {
                    return Err(Fault::Full(Part::Threads));
                };
                nested = action;
            }
            self.attempt.unfinished = if at > self.start { Some(unfinished) } else { None };
            if after == at {
                self.threads.count = 0;
                self.note_match(lexer, lexer.accepts(state, true), nested);
                self.attempt.state = DEAD;
                break;
            }
            // A fresh state begins the next token, which is no business of this attempt.
            let mut next = lexer.step(state, class);
            next = if at > start && lexer.is_boundary(next) { DEAD } else { next };
            if self.doomed.0 != DEAD.0 {
                self.doomed = lexer.step(self.doomed, class);
                self.doomed = if lexer.is_boundary(self.doomed) { DEAD } else { self.doomed };
                next =
                    if next.0 == self.doomed.0 && self.attempt.action != 0 { DEAD } else { next };
            }
            self.attempt.state = next;
            if next.0 != DEAD.0 || self.threads.count > 0 || nested != 0 {
                self.attempt.at = after;
                self.note_match(lexer, lexer.accepts(next, false), nested);
            }
        }
        Ok(true)
    }

    /// Takes the better of two actions that end here, if there is any.
    #[inline(always)]
    const fn note_match(&mut self, lexer: &Lexer<'_>, regular: u16, nested: u16) {
        if regular | nested != 0 {
            let is_nested = regular == 0
                || nested != 0 && lexer.action(nested).token < lexer.action(regular).token;
            let attempt = &mut self.attempt;
            (attempt.action, attempt.end) = (if is_nested { nested } else { regular }, attempt.at);
            (attempt.state_at_end, attempt.doomed_at_end) = (attempt.state, self.doomed);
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
