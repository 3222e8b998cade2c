//! A state table made of known steps, for long inputs that stay shallow.
//!
//! A **flat state** is a state together with its whole stack of ids. A step between two of them is
//! one lookup with no branch. A list of records has a few hundred; an input with more, or a deep
//! one, soon gives this up.
//!
//! ```text
//! | row of zeros | hash slots | row, key | row, key | …
//! ```

use super::steps::StateId;
use crate::input::Symbols;
use cnf_tables::{Alphabet, Class};

const SLOTS: usize = 2048;

/// The offset of a row. It holds the next flat state for each class, and then the key: the state,
/// the height and the ids.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FlatState(u32);

impl FlatState {
    /// The row of zeros, which holds on to whatever enters it.
    const UNKNOWN: Self = Self(0);
}

pub(super) struct Flat<'a> {
    pub(super) words: &'a mut [u32],
    /// Zero stands for a table that must be cleared before it is used.
    pub(super) used: &'a mut usize,
    pub(super) row_length: usize,
}

impl Flat<'_> {
    pub(super) const MAX_HEIGHT: usize = 32;

    /// Returns `None` if the stack is too high or the table too small, and then starts afresh.
    pub(super) fn state(&mut self, state: StateId, ids: &[u32]) -> Option<FlatState> {
        let row_length = self.row_length;
        let header = [state.0, ids.len() as u32];
        if *self.used == 0 {
            self.words.get_mut(..row_length + SLOTS)?.fill(FlatState::UNKNOWN.0);
            *self.used = row_length + SLOTS;
        }
        let mix = |hash: u32, &id: &u32| (hash.rotate_left(13) ^ id).wrapping_mul(0x9E37_79B9);
        let mut slot = (ids.iter().fold(mix(0, &state.0), mix) >> 16) as usize % SLOTS;
        for _ in 0..64 {
            let known = FlatState(self.words[row_length + slot]);
            if known == FlatState::UNKNOWN {
                let start = *self.used;
                let end = *self.used + row_length + header.len() + ids.len();
                if ids.len() > Self::MAX_HEIGHT {
                    break;
                }
                let room = self.words.get_mut(start..end);
                let Some((row, key)) = room.map(|it| it.split_at_mut(row_length)) else { break };
                row.fill(FlatState::UNKNOWN.0);
                key.iter_mut().zip(header.iter().chain(ids)).for_each(|(to, from)| *to = *from);
                self.words[row_length + slot] = start as u32;
                *self.used = end;
                return Some(FlatState(start as u32));
            } else if self.parts(known) == (state, ids) {
                return Some(known);
            }
            slot = (slot + 1) % SLOTS;
        }
        *self.used = 0;
        None
    }

    pub(super) fn parts(&self, flat: FlatState) -> (StateId, &[u32]) {
        let key = &self.words[flat.0 as usize + self.row_length..];
        (StateId(key[0]), &key[2..][..key[1] as usize])
    }

    pub(super) fn link(&mut self, from: FlatState, class: Class, to: FlatState) {
        self.words[(from.0 + class.0) as usize] = to.0;
    }

    /// Takes known steps. Returns the state before the first other one, and its offset.
    #[inline(never)]
    pub(super) fn walk(
        &self,
        FlatState(mut state): FlatState,
        alphabet: &Alphabet<'_>,
        symbols: impl Symbols,
        mut at: usize,
    ) -> (FlatState, usize) {
        // Slicing by the class first keeps the addition out of the chain of lookups.
        let step = |state: u32, class: Class| self.words[class.0 as usize..][state as usize];
        let mut idle_blocks = 0;
        while at < symbols.length() {
            while let Some(block) = symbols.block_at(at) {
                let next =
                    block.iter().fold(state, |it, &byte| step(it, alphabet.byte_class(byte)));
                if next == FlatState::UNKNOWN.0 {
                    break;
                }
                idle_blocks = (idle_blocks + 1) * u32::from(next == state);
                state = next;
                at += block.len();
                if idle_blocks > 2 {
                    // With the state fixed, each lookup no longer waits for the one before.
                    at = symbols.skip_while(alphabet, at, |class| step(state, class) == state);
                }
            }
            let end = symbols.length().min(at + 8);
            while at < end {
                let (class, after) = symbols.class(alphabet, at);
                if step(state, class) == FlatState::UNKNOWN.0 {
                    return (FlatState(state), at);
                }
                state = step(state, class);
                at = after;
            }
        }
        (FlatState(state), at)
    }
}
