//! What the search keeps of a call.

use super::journal::EventIndex;
use crate::parse::log::NONE;
use crate::parse::predict::Caller;
use cnf_tables::{Call, CallFlags, PlanState};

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
    /// Whether its matches may become part of a record that must hold all matches of its call.
    pub(super) is_in_record: bool,
    pub(super) has_dead_ends: bool,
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
            is_in_record: false,
            has_dead_ends: false,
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
        // The record of a sealed call holds one match, and the search never comes back into it.
        let is_in_record = match role {
            Role::Recorded => !call.flags.has(CallFlags::SEALED),
            _ => self.is_in_record,
        };
        let is_loop = call.flags.has(CallFlags::LOOP);
        Self {
            caller,
            site: state,
            next: call.next,
            flags: call.flags,
            role,
            is_in_record,
            has_dead_ends: false,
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
            && !self.flags.has(CallFlags::TRIVIA | CallFlags::EMPTY | CallFlags::NOT_EMPTY)
            && self.end().is_none()
    }

    /// What a prediction may assume about the caller. The memo serves every caller, so a recorded
    /// call must not leave out the matches that are of no use to this one.
    #[inline(always)]
    pub(super) fn continuation(&self) -> Caller {
        let may_refuse = self.flags.has(CallFlags::EMPTY | CallFlags::NOT_EMPTY);
        match self.role {
            Role::Plain if !may_refuse => Caller::Exactly(self.next),
            Role::Plain | Role::Shared => Caller::AtMost(self.next),
            Role::Top | Role::Recorded => Caller::Unknown,
        }
    }
}
