//! Keeps the lexer linear where it has to back up.
//!
//! An attempt that reads far and finds no further match has shown that its state leads nowhere from
//! there: the state is **doomed**. It moves along with each later attempt, and one that reaches the
//! same state at the same offset can stop. So `/* /* /* …` is read to its end only once, and once
//! more for each other kind of comment.

use cnf_tables::{Class, Lexer, LexerState};

/// A doomed state at three offsets of the attempt under way.
#[derive(Clone, Copy)]
struct Entry {
    at_start: LexerState,
    now: LexerState,
    at_match: LexerState,
}

impl Entry {
    const fn resting(state: LexerState) -> Self {
        Self { at_start: state, now: state, at_match: state }
    }

    const fn read(word: u64) -> Self {
        Self {
            at_start: LexerState(word as u16),
            now: LexerState((word >> 16) as u16),
            at_match: LexerState((word >> 32) as u16),
        }
    }

    const fn word(self) -> u64 {
        self.at_start.0 as u64 | (self.now.0 as u64) << 16 | (self.at_match.0 as u64) << 32
    }
}

/// The offset at which the next attempt begins.
#[derive(Clone, Copy)]
pub(super) enum Resume {
    AtStart,
    AtMatch,
}

/// The entries lie in the scanner's memory, a word each.
#[derive(Clone, Copy)]
pub(super) struct Doomed {
    pub(super) count: usize,
}

impl Doomed {
    pub(super) const NONE: Self = Self { count: 0 };

    /// Moves each past a symbol, and returns whether one of them is then `state`.
    #[inline(always)]
    pub(super) const fn step(
        self,
        words: &mut [u64],
        lexer: &Lexer<'_>,
        class: Class,
        state: LexerState,
    ) -> bool {
        let mut is_met = false;
        let mut index = 0;
        while index < self.count {
            let entry = Entry::read(words[index]);
            let now = lexer.step_within_token(entry.now, class);
            is_met |= now.0 == state.0;
            words[index] = Entry { now, ..entry }.word();
            index += 1;
        }
        is_met
    }

    pub(super) const fn note_match(self, words: &mut [u64]) {
        let mut index = 0;
        while index < self.count {
            let entry = Entry::read(words[index]);
            words[index] = Entry { at_match: entry.now, ..entry }.word();
            index += 1;
        }
    }

    /// Readies them for the next attempt. Those that have died or met another are dropped.
    pub(super) const fn resume(&mut self, words: &mut [u64], place: Resume) {
        let count = core::mem::replace(&mut self.count, 0);
        let mut index = 0;
        while index < count {
            let entry = Entry::read(words[index]);
            self.add(
                words,
                match place {
                    Resume::AtStart => entry.at_start,
                    Resume::AtMatch => entry.at_match,
                },
            );
            index += 1;
        }
    }

    /// Between attempts only. A state for which there is no room is forgotten, which costs time.
    pub(super) const fn add(&mut self, words: &mut [u64], state: LexerState) {
        let new = Entry::resting(state).word();
        let mut index = 0;
        while index < self.count && words[index] != new {
            index += 1;
        }
        if state.0 != LexerState::DEAD.0 && index == self.count && index < words.len() {
            words[index] = new;
            self.count += 1;
        }
    }
}
