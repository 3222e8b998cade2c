//! How far predictions have looked, for those who draw conclusions from a failure.
//!
//! An option that a prediction rules out fails without the search getting to the symbol that is to
//! blame. Keeping the reach of every prediction would cost too much, so this keeps three bounds.

/// A prediction that reads this far past its offset, or further, is a long one.
const LONG: u32 = 4;

/// Only predictions that read more than one symbol count. An end is one past an offset.
#[derive(Default)]
pub(in crate::parse) struct Sight {
    /// The ends of the offsets at which predictions began: all of them, and the long ones.
    end_of_starts: u32,
    end_of_long_starts: u32,
    /// The offset of the furthest symbol that a short prediction has read.
    short_reach: u32,
}

impl Sight {
    /// A prediction at the offset `start` reads the symbol at `at`.
    #[inline(always)]
    pub(super) fn note(&mut self, start: u32, at: u32) {
        self.end_of_starts = self.end_of_starts.max(start + 1);
        if at - start < LONG {
            self.short_reach = self.short_reach.max(at);
        } else {
            self.end_of_long_starts = self.end_of_long_starts.max(start + 1);
        }
    }

    /// An offset past which no prediction from `start` on has read, if one is known.
    pub(in crate::parse) fn reach_from(&self, start: u32) -> Option<u32> {
        if start >= self.end_of_starts {
            Some(start)
        } else {
            (start >= self.end_of_long_starts).then_some(self.short_reach)
        }
    }
}
