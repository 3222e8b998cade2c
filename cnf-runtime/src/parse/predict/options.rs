//! Sets of the options of one choice.

use core::ops::{BitOr, BitOrAssign};

/// A bit for each option, by its rank. The highest bit stands for all options from that rank on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Options(u64);

impl Options {
    pub(in crate::parse) const ALL: Self = Self(u64::MAX);
    const LAST_BIT: u32 = u64::BITS - 1;

    pub(super) fn of(rank: u32) -> Self {
        Self(1 << rank.min(Self::LAST_BIT))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The set of just its lowest member.
    pub(super) fn first(self) -> Self {
        Self(self.0 & self.0.wrapping_neg())
    }

    /// The rank of its member, if it has exactly one.
    #[inline(always)]
    pub(in crate::parse) fn only(self) -> Option<u32> {
        Some(self.0.trailing_zeros()).filter(|&rank| rank < Self::LAST_BIT && self.0 >> rank == 1)
    }

    /// Its members from `rank` on. With the highest bit set there is no end to them.
    #[inline(always)]
    pub(in crate::parse) fn ranks_from(self, rank: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(self.first_from(rank), move |it| self.first_from(it + 1))
    }

    #[inline(always)]
    fn first_from(self, rank: u32) -> Option<u32> {
        let rest = self.0 >> rank.min(Self::LAST_BIT);
        (rest != 0).then(|| rank + rest.trailing_zeros())
    }
}

impl BitOr for Options {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Options {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
