//! The calls whose tree the search cannot vouch for.
//!
//! A search that finds such a call **doubts** it. The next search **delegates** it: the forest
//! lists its matches in the preferred order, and the search goes on from each in turn.

use super::outcome::GaveUp;
use crate::parse::forest::Invocation;
use crate::parse::hash::HashMap;
use crate::parse::meter::Meter;

/// A search finds all its doubts at once, so it takes more only where their calls nest.
const MAX_SEARCHES: u32 = 6;

/// A loop that backtracking has come back into.
#[derive(Clone, Copy)]
pub(super) struct ReenteredLoop {
    pub(super) start: u32,
    /// The call to doubt on its account, if the forest can take over any.
    pub(super) suspect: Option<Invocation>,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// For each call in doubt, the number of the search that doubted it.
    calls: HashMap<Invocation, u32>,
    /// The number of the search under way, from zero.
    number: u32,
    has_new_doubts: bool,
    /// Of the loops that this search has come back into, the one that begins last.
    reentered: Option<ReenteredLoop>,
}

impl Doubts {
    #[inline(always)]
    pub(super) fn delegates_any(&self) -> bool {
        self.number > 0
    }

    pub(super) fn is_delegated(&self, call: Invocation) -> bool {
        self.calls.get(&call).is_some_and(|&number| number < self.number)
    }

    pub(super) fn is_raised(&self, call: Invocation) -> bool {
        self.calls.get(&call) == Some(&self.number)
    }

    /// Doubts a call that reaches to the offset `end` of an input of this `length`. It gives up if
    /// there is no call to doubt, or if the call holds most of the input: one forest is then
    /// cheaper.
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
            self.calls.insert(call, self.number);
        }
        self.has_new_doubts = true;
        Ok(())
    }

    /// Ends a search that has found a tree, and returns whether it takes another.
    pub(super) fn end_search(&mut self) -> Result<bool, GaveUp> {
        self.number += 1;
        self.reentered = None;
        let has_doubts = core::mem::take(&mut self.has_new_doubts);
        if has_doubts && self.number == MAX_SEARCHES {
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
