//! What the search keeps of a call.

use super::journal::EventIndex;
use crate::parse::log::NONE;
use cnf_tables::{Call, CallFlags, Class, PlanState};

/// The place of a frame on the stack. A callee's is always higher than its caller's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FrameId(pub(super) u32);

impl FrameId {
    /// The frame of the whole input.
    pub(super) const TOP: Self = Self(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A call under way. A frame outlives its return while a choice point could come back into it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) caller: FrameId,
    /// The state of the caller that made the call.
    pub(super) site: PlanState,
    /// The state of the caller to return to. For a [shared](Role::Shared) call it is the one in
    /// which all options go on together.
    pub(super) next: PlanState,
    pub(super) flags: CallFlags,
    pub(super) role: Role,
    pub(super) dead_end: DeadEnd,
    /// The offset at which the call began.
    pub(super) start: u32,
    /// The place in the journal of the call's first event.
    pub(super) first_event: EventIndex,
    /// See [`Self::end`]. This and the next field would be options, if that left a frame 32 bytes.
    end: u32,
    /// See [`Self::innermost_loop`]. The top frame is no loop, so it stands for none.
    innermost_loop: FrameId,
}

/// What the search has made a call for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    /// It is of the whole input.
    Top,
    /// Its matches go into the memo.
    Recorded,
    /// Several options begin with it.
    Shared,
}

/// Where and why a call is made.
#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub(super) state: PlanState,
    pub(super) call: Call,
    pub(super) role: Role,
}

impl Frame {
    /// The frame of the whole input, whose routine begins in the state `entry`. It never returns.
    pub(super) fn top(entry: PlanState) -> Self {
        Self {
            caller: FrameId::TOP,
            site: entry,
            next: entry,
            flags: CallFlags::NONE,
            role: Role::Top,
            dead_end: DeadEnd::UNKNOWN,
            start: 0,
            first_event: EventIndex::ZERO,
            end: NONE,
            innermost_loop: FrameId::TOP,
        }
    }

    /// The frame `callee` of a call that is made from this frame, `caller`.
    #[inline(always)]
    pub(super) fn callee(
        &self,
        [caller, callee]: [FrameId; 2],
        CallSite { state, call, role }: CallSite,
        start: u32,
        first_event: EventIndex,
    ) -> Self {
        let is_loop = call.flags.has(CallFlags::LOOP);
        Self {
            caller,
            site: state,
            next: call.next,
            flags: call.flags,
            role,
            dead_end: self.dead_end.for_callee(role, call.flags),
            start,
            first_event,
            end: NONE,
            innermost_loop: if is_loop { callee } else { self.innermost_loop },
        }
    }

    /// The offset at which the call last returned.
    #[inline(always)]
    pub(super) fn end(&self) -> Option<u32> {
        (self.end != NONE).then_some(self.end)
    }

    #[inline(always)]
    pub(super) fn set_end(&mut self, end: u32) {
        debug_assert!(self.start <= end && end != NONE);
        self.end = end;
    }

    /// The nearest frame that is a loop, which may be this one.
    pub(super) fn innermost_loop(&self) -> Option<FrameId> {
        (self.innermost_loop != FrameId::TOP).then_some(self.innermost_loop)
    }

    /// Whether there is nothing to do on its return but to go on, and perhaps to cut.
    #[inline(always)]
    pub(super) fn returns_simply(&self) -> bool {
        self.role == Role::Plain
            && !self.flags.has(CallFlags::GAP | CallFlags::EMPTY | CallFlags::NOT_EMPTY)
            && self.end().is_none()
    }

    /// The state from which a prediction may assume that the caller goes on. The memo serves every
    /// caller, so a recorded call must not leave out the matches that are of no use to this one.
    #[inline(always)]
    pub(super) fn continuation(&self) -> Option<PlanState> {
        matches!(self.role, Role::Plain | Role::Shared).then_some(self.next)
    }

    /// Whether its matches may become part of a record that must hold all matches of its call.
    pub(super) fn is_in_record(&self) -> bool {
        self.dead_end == DeadEnd::FORBIDDEN
    }
}

/// A class on which all that follows the return of a frame is known to fail at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct DeadEnd(u16);

impl DeadEnd {
    /// This and the next take the numbers of the two classes that are never noted.
    const UNKNOWN: Self = Self(Class::END.0 as u16);
    /// None may be noted, since the frame is [in a record](Frame::is_in_record).
    const FORBIDDEN: Self = Self(Class::NOTHING.0 as u16);

    /// `None` for the end of the input, for a token of several classes, and past 16 bits.
    pub(super) fn on(class: Class) -> Option<Self> {
        let own = Self(class.0.try_into().ok()?);
        (own != Self::UNKNOWN && own != Self::FORBIDDEN).then_some(own)
    }

    /// What a new call starts with, if its caller has this. The memo must learn of every match of a
    /// recorded call, even one that leads nowhere in this caller. A sealed call is the exception:
    /// the search never comes back into it from its caller, so its dead ends are its own.
    #[inline(always)]
    fn for_callee(self, role: Role, flags: CallFlags) -> Self {
        match role {
            Role::Recorded if flags.has(CallFlags::SEALED) => Self::UNKNOWN,
            Role::Recorded => Self::FORBIDDEN,
            _ if self == Self::FORBIDDEN => Self::FORBIDDEN,
            _ => Self::UNKNOWN,
        }
    }
}
