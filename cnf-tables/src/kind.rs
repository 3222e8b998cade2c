//! The kinds of token that a lexer tells apart.

/// What the lexer says of a match: a symbol of the grammar, and whether the match is skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u16);

impl Kind {
    pub const SKIPPED: u16 = 1 << 15;

    #[inline(always)]
    pub const fn is_skipped(self) -> bool {
        self.0 >= Self::SKIPPED
    }

    #[inline(always)]
    pub const fn with_skipped(self, is_skipped: bool) -> Self {
        Self(self.0 % Self::SKIPPED + if is_skipped { Self::SKIPPED } else { 0 })
    }

    #[inline(always)]
    pub const fn symbol(self) -> u32 {
        (self.0 % Self::SKIPPED) as u32
    }
}
