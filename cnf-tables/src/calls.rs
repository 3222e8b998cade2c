//! The flags of a call from one routine to another.

use core::ops::BitOr;

/// What is special about a call of a routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CallFlags(pub(crate) u8);

impl CallFlags {
    pub const NONE: Self = Self(0);
    /// Only in a program: it is of a rule as written.
    pub const RULE: Self = Self(1);
    /// It is of skipped text, whose derivations count as one.
    pub const TRIVIA: Self = Self(2);
    /// It must match at least one symbol.
    pub const NOT_EMPTY: Self = Self(4);
    /// It must match no symbol.
    pub const EMPTY: Self = Self(8);
    /// Only in a plan: it is of a left-recursive rule that has become a loop.
    pub const LOOP: Self = Self(16);
    /// Only in a plan: only its longest match can lead on.
    pub const SEALED: Self = Self(32);
    /// Only in a plan: it is sealed, and stands between brackets.
    pub const BRACKETED: Self = Self(64);

    /// Whether it has any of these.
    #[inline(always)]
    pub const fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    /// Whether the call may return after matching no symbols (`is_empty`), or some.
    #[inline(always)]
    pub const fn allow(self, is_empty: bool) -> bool {
        !self.has(if is_empty { Self::NOT_EMPTY } else { Self::EMPTY })
    }
}

impl BitOr for CallFlags {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
