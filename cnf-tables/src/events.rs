//! The tags of the events that parsing logs.

/// The tag of an **event**. Parsing logs an event when it has matched something that a tree or an
/// action needs, so children come before their parents.
///
/// Without flags, a tag is a [`Production`](crate::Production) in the tables for trees, and a
/// reduction in those for values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventTag(pub u32);

impl EventTag {
    /// A terminal, which in a tree gets its parent's production; or for values, text that a name is
    /// bound to.
    pub const LEAF: u32 = 1 << 27;
    /// A production that makes no node unless it is the root; or for values, a number that tells
    /// which way a group or a repetition went.
    pub const HIDDEN: u32 = 1 << 26;
    /// For values: a token that is to be parsed again, with the tables of this number.
    pub const REPARSE: u32 = 1 << 25;
    /// For values: the event is a whole match of a rule, which an empty match in it must not leave.
    pub const ENCLOSES: u32 = 1 << 24;
    /// In a tree: a repair made the token up. No table holds this flag.
    pub const MISSING: u32 = 1 << 28;
    /// For values: an event with no meaning beyond its other flags.
    pub const IDLE: u32 = Self::LEAF | Self::HIDDEN;

    #[inline(always)]
    pub const fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    #[inline(always)]
    pub const fn is_idle(self) -> bool {
        self.0 & Self::IDLE == Self::IDLE
    }

    #[inline(always)]
    pub const fn number(self) -> u32 {
        self.0 % Self::ENCLOSES
    }
}
