//! Shows that the tree found is the preferred one.
//!
//! Every other derivation parts from it at one of the forks that are left. If no loop surrounds
//! that fork, the other derivation takes a later option after the same choices, and so loses. In a
//! loop the rounds are chosen last but count first, so those forks are followed. One is harmless
//! if it fails, or if it rejoins the tree found before the innermost loop goes on.

use super::state::{GaveUp, Search, Trial};
use crate::input::Symbols;
use crate::parse::log::NONE;

impl<S: Symbols> Search<'_, S> {
    /// Gives up unless all forks are harmless. It leaves the log as it is.
    pub(super) fn prove(&mut self) -> Result<(), GaveUp> {
        let events = self.log.len();
        while let Some(fork) = self.forks.last().filter(|_| self.plan.reorders).copied() {
            let innermost_loop = self.loop_around(&fork);
            if innermost_loop == NONE {
                self.forks.pop();
                continue;
            }
            self.pinned_events = self.pinned_events.max(events as u32);
            self.trial = Trial { forks: self.forks.len() - 1, frames: fork.frames, innermost_loop };
            if let Some(cursor) = self.backtrack(fork.at)?
                && self.run(&cursor)?
            {
                return Err(GaveUp);
            }
        }
        self.log.truncate(events);
        Ok(())
    }
}
