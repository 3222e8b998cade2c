//! The calls whose tree the search cannot vouch for.
//!
//! An attempt that finds such a call **doubts** it. The next attempt **delegates** it: the forest
//! lists its matches in the preferred order, and the search goes on from each in turn.

use super::outcome::GaveUp;
use crate::parse::forest::Invocation;
use crate::parse::hash::HashSet;
use crate::parse::meter::Meter;

/// A loop that backtracking has come back into.
#[derive(Clone, Copy)]
pub(super) struct ReenteredLoop {
    pub(super) start: u32,
    /// The call to doubt on its account, if the forest can take over any.
    pub(super) suspect: Option<Invocation>,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// The calls that earlier attempts have doubted.
    delegated: HashSet<Invocation>,
    /// Those that this attempt has.
    raised: HashSet<Invocation>,
    /// Of the loops that this attempt has come back into, the one that begins last.
    reentered: Option<ReenteredLoop>,
}

impl Doubts {
    #[inline(always)]
    pub(super) fn delegates_any(&self) -> bool {
        !self.delegated.is_empty()
    }

    pub(super) fn is_delegated(&self, call: Invocation) -> bool {
        self.delegated.contains(&call)
    }

    pub(super) fn is_raised(&self, call: Invocation) -> bool {
        self.raised.contains(&call)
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
        if self.raised.insert(call) {
            meter.charge(4 * size_of::<Invocation>())?;
        }
        Ok(())
    }

    /// Delegates what this attempt has doubted, and returns whether there was anything.
    pub(super) fn delegate_raised(&mut self) -> bool {
        let has_doubts = !self.raised.is_empty();
        self.delegated.extend(self.raised.drain());
        self.reentered = None;
        has_doubts
    }

    pub(super) fn note_reentered(&mut self, reentered: ReenteredLoop) {
        self.reentered = Some(reentered);
    }

    /// The last loop that backtracking has come back into, if it begins at this offset or later.
    pub(super) fn reentered_from(&self, start: u32) -> Option<ReenteredLoop> {
        self.reentered.filter(|it| it.start >= start)
    }
}
