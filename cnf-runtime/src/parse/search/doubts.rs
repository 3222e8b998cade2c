//! The calls whose tree the search cannot vouch for.
//!
//! An attempt that finds such a call **doubts** it. The next attempt **delegates** it: the forest
//! lists its matches in the preferred order, and the search goes on from each in turn.

use super::outcome::GaveUp;
use crate::parse::forest::Invocation;
use crate::parse::hash::HashMap;
use crate::parse::meter::Meter;

/// An attempt finds all its doubts at once, so it takes more only where their calls nest.
const MAX_ATTEMPTS: u32 = 6;

/// A loop that backtracking has come back into.
#[derive(Clone, Copy)]
pub(super) struct ReenteredLoop {
    pub(super) start: u32,
    /// The call to doubt on its account, if the forest can take over any.
    pub(super) suspect: Option<Invocation>,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// For each call in doubt, the number of the attempt that doubted it.
    calls: HashMap<Invocation, u32>,
    attempt: u32,
    has_new_doubts: bool,
    /// Of the loops that this attempt has come back into, the one that begins last.
    reentered: Option<ReenteredLoop>,
}

impl Doubts {
    #[inline(always)]
    pub(super) fn delegates_any(&self) -> bool {
        self.attempt > 0
    }

    pub(super) fn is_delegated(&self, call: Invocation) -> bool {
        self.calls.get(&call).is_some_and(|&attempt| attempt < self.attempt)
    }

    pub(super) fn is_raised(&self, call: Invocation) -> bool {
        self.calls.get(&call) == Some(&self.attempt)
    }

    /// Doubts a call that reaches to the offset `end` of an input of this `length`. It gives up if
    /// there is no call to doubt, or if the call holds most of the input: one forest is then cheaper.
    pub(super) fn raise(
        &mut self,
        suspect: Option<Invocation>,
        end: u32,
        length: u32,
        meter: &mut Meter,
    ) -> Result<(), GaveUp> {
        let call = suspect.ok_or(GaveUp::Unproved)?;
        if end.saturating_sub(call.start) > length - length / 4 {
            return Err(GaveUp::Unproved);
        }
        if !self.calls.contains_key(&call) {
            meter.charge(4 * size_of::<Invocation>())?;
            self.calls.insert(call, self.attempt);
        }
        self.has_new_doubts = true;
        Ok(())
    }

    /// Ends an attempt that has found a tree, and returns whether it takes another.
    pub(super) fn end_attempt(&mut self) -> Result<bool, GaveUp> {
        self.attempt += 1;
        self.reentered = None;
        let has_doubts = core::mem::take(&mut self.has_new_doubts);
        if has_doubts && self.attempt == MAX_ATTEMPTS {
            Err(GaveUp::Unproved)
        } else {
            Ok(has_doubts)
        }
    }

    pub(super) fn note_reentered(&mut self, reentered: ReenteredLoop) {
        self.reentered = Some(reentered);
    }

    /// The last loop that backtracking has come back into, if it begins at this offset or later.
    pub(super) fn reentered_from(&self, start: u32) -> Option<ReenteredLoop> {
        self.reentered.filter(|it| it.start >= start)
    }
}
