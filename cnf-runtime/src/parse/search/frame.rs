//! What the search keeps of a call.

use crate::parse::log::NONE;
use cnf_tables::{CallFlags, Class};

/// A call under way. A frame outlives its return while a fork could come back into it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) caller: u32,
    /// The state to return to.
    pub(super) next: u32,
    pub(super) flags: CallFlags,
    pub(super) role: Role,
    pub(super) dead_end: DeadEnd,
    /// The offset, and the length of the log, at the call.
    pub(super) start: u32,
    pub(super) first: u32,
    /// The offset at which it last returned, or [`NONE`].
    pub(super) end: u32,
    /// The nearest frame of a loop, this one included, or [`NONE`].
    pub(super) loop_frame: u32,
    /// The twin of the call, or [`NONE`].
    pub(super) twin: u32,
}

/// What the search has made a call for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    /// It is of the whole input.
    Top,
    /// Its matches go into the memo.
    Recorded,
    /// It begins several options.
    Shared,
}

impl Frame {
    pub(super) const TOP: Self = Self {
        caller: NONE,
        next: NONE,
        flags: CallFlags::NONE,
        role: Role::Top,
        dead_end: DeadEnd::UNKNOWN,
        start: 0,
        first: 0,
        end: NONE,
        loop_frame: NONE,
        twin: NONE,
    };

    /// Whether there is nothing to do on its return but to go on, and perhaps to seal it.
    #[inline(always)]
    pub(super) fn returns_simply(&self) -> bool {
        self.role == Role::Plain
            && !self.flags.has(CallFlags::GAP | CallFlags::EMPTY | CallFlags::NOT_EMPTY)
            && self.end == NONE
    }

    /// Whether its matches may become part of a record that must hold all matches of its call.
    pub(super) fn is_in_record(&self) -> bool {
        self.dead_end == DeadEnd::FORBIDDEN
    }

    pub(super) fn innermost_loop(&self) -> Option<u32> {
        (self.loop_frame != NONE).then_some(self.loop_frame)
    }
}

/// A class on which all that follows a return is known to fail at once. Without this, each `if` of
/// a long `else if` chain would return through all the others to learn that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct DeadEnd(u16);

impl DeadEnd {
    /// This and the next take the numbers of the classes that are never to blame.
    const UNKNOWN: Self = Self(Class::END.0 as u16);
    /// None may be noted, since the frame is [in a record](Frame::is_in_record).
    const FORBIDDEN: Self = Self(Class::NOTHING.0 as u16);

    /// `None` for the end of the input, for a token of several classes, and past 16 bits.
    pub(super) fn on(class: Class) -> Option<Self> {
        let own = Self(class.0.try_into().ok()?);
        (own != Self::UNKNOWN && own != Self::FORBIDDEN).then_some(own)
    }

    /// For a new call from a frame with this one. The memo must learn of every match, even one that
    /// leads nowhere. But what follows a sealed call is never to blame for a failure within it.
    #[inline(always)]
    pub(super) fn for_callee(self, role: Role, flags: CallFlags) -> Self {
        match role {
            Role::Recorded if flags.has(CallFlags::SEALED) => Self::UNKNOWN,
            Role::Recorded => Self::FORBIDDEN,
            _ if self == Self::FORBIDDEN => Self::FORBIDDEN,
            _ => Self::UNKNOWN,
        }
    }
}
