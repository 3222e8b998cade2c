//! Keeps the lexer linear where it has to back up (Reps, 1998).
//!
//! Take the tokens `/` and `/* … */`, and the input `/* /* /* …` with no end to any comment. At
//! each `/` the lexer reads to the end of the input before it settles for the short token, which
//! takes quadratic time.
//!
//! But the first attempt has shown that its state leads to no match from there: the state is
//! **doomed**. Reps keeps a table of all such pairs of state and offset. Here only the first pair
//! of each attempt is kept, and the others are found again by moving that state along with each
//! later attempt. An attempt that is in the same state at the same offset has the same future, so
//! it can stop. Each symbol then costs one more step for each doomed state that is still alive.

use super::Window;
use cnf_tables::{Class, Kind, Lexer, LexerState};

/// An attempt is remembered only if it has read at least so many bytes in vain.
pub(super) const LONG_WAY_BACK: u64 = 16;

/// The words that one entry takes.
pub(crate) const ENTRY_WORDS: usize = 3;

/// What an attempt that is in `state` at the offset `from` goes on to do.
#[derive(Clone, Copy)]
pub(super) struct Doom {
    pub(super) state: LexerState,
    pub(super) from: u64,
    /// The offset at which it can go no further, and the token that is under way there.
    pub(super) until: u64,
    pub(super) unfinished: u16,
    /// The only kind of match that lies on the way, if there is any. The state is then doomed only
    /// for an attempt that has no use for this kind.
    pub(super) exception: Option<Kind>,
}

/// A [`Doom`] as it is stored: `from`, `until`, and then four fields of 16 bits. The lowest of
/// those is the state that the attempt under way has moved it to.
type Entry = [u64; ENTRY_WORDS];

/// No lexer has so many kinds that this is one.
const NO_EXCEPTION: u16 = u16::MAX;

impl Doom {
    const fn read(&[from, until, fields]: &Entry) -> Self {
        let exception = (fields >> 48) as u16;
        Self {
            from,
            until,
            state: LexerState((fields >> 16) as u16),
            unfinished: (fields >> 32) as u16,
            exception: if exception == NO_EXCEPTION { None } else { Some(Kind(exception)) },
        }
    }

    const fn entry(self) -> Entry {
        let exception = match self.exception {
            Some(Kind(bits)) => bits,
            None => NO_EXCEPTION,
        };
        let state = self.state.0 as u64;
        let fields =
            state | state << 16 | (self.unfinished as u64) << 32 | (exception as u64) << 48;
        [self.from, self.until, fields]
    }
}

const fn moving_state(&[_, _, fields]: &Entry) -> LexerState {
    LexerState(fields as u16)
}

const fn set_moving_state([_, _, fields]: &mut Entry, state: LexerState) {
    *fields = *fields & !0xFFFF | state.0 as u64;
}

/// The number of doomed states. Their entries lie in words that the caller owns.
#[derive(Clone, Copy)]
pub(super) struct Doomed {
    count: usize,
}

impl Doomed {
    pub(super) const NONE: Self = Self { count: 0 };

    pub(super) const fn is_empty(self) -> bool {
        self.count == 0
    }

    pub(super) const fn is_full(self, words: &[u64]) -> bool {
        self.count == words.len() / ENTRY_WORDS
    }

    /// Moves each state past the symbol at the offset `at`. Returns one that is then in `state`.
    #[inline(always)]
    pub(super) const fn step(
        self,
        words: &mut [u64],
        lexer: &Lexer<'_>,
        (at, class): (u64, Class),
        state: LexerState,
    ) -> Option<Doom> {
        let mut index = 0;
        let mut met = None;
        while index < self.count {
            let entry: &mut Entry = &mut words.as_chunks_mut().0[index];
            if Doom::read(entry).from <= at {
                let next = lexer.step_within_token(moving_state(entry), class);
                set_moving_state(entry, next);
                if next.0 == state.0 && next.0 != LexerState::DEAD.0 {
                    met = Some(Doom::read(entry));
                }
            }
            index += 1;
        }
        met
    }

    /// No later attempt begins before `at`, where the attempt under way stands. So the states are
    /// kept as they are there, and a stream need not hold the text before it.
    pub(super) const fn settle(self, words: &mut [u64], at: u64) {
        let mut index = 0;
        while index < self.count {
            let entry: &mut Entry = &mut words.as_chunks_mut().0[index];
            let doom = Doom::read(entry);
            if doom.from < at {
                *entry = Doom { state: moving_state(entry), from: at, ..doom }.entry();
            }
            index += 1;
        }
    }

    /// Readies the states for an attempt that begins at `start`. Those that have died by then, or
    /// have met another, are dropped.
    pub(super) const fn move_to(
        &mut self,
        words: &mut [u64],
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        start: u64,
    ) {
        let count = core::mem::replace(&mut self.count, 0);
        let mut index = 0;
        while index < count {
            let mut doom = Doom::read(&words.as_chunks().0[index]);
            if start < doom.until {
                while doom.from < start {
                    let (class, after) = window.class(lexer, doom.from);
                    doom.state = lexer.step_within_token(doom.state, class);
                    doom.from = after;
                }
                self.add(words, doom);
            }
            index += 1;
        }
    }

    /// Between attempts only. A state for which there is no room is forgotten, which costs time.
    pub(super) const fn add(&mut self, words: &mut [u64], doom: Doom) {
        let entries: &mut [Entry] = words.as_chunks_mut().0;
        let mut index = 0;
        while index < self.count {
            let known = Doom::read(&entries[index]);
            if known.from == doom.from && known.state.0 == doom.state.0 {
                return;
            }
            index += 1;
        }
        if doom.state.0 != LexerState::DEAD.0 && self.count < entries.len() {
            entries[self.count] = doom.entry();
            self.count += 1;
        }
    }

    /// Readies the states for another attempt at the same offset. Those on whose way lies a match
    /// that the attempt wants take no part in it.
    pub(super) fn restart<E>(
        self,
        words: &mut [u64],
        mut is_wanted: impl FnMut(Kind) -> Result<bool, E>,
    ) -> Result<(), E> {
        for entry in &mut words.as_chunks_mut().0[..self.count] {
            let Doom { state, exception, .. } = Doom::read(entry);
            let is_spared = exception.map_or(Ok(false), &mut is_wanted)?;
            set_moving_state(entry, if is_spared { LexerState::DEAD } else { state });
        }
        Ok(())
    }
}
