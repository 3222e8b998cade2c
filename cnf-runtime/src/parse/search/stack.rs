//! The frames of the calls under way, and the choice points that lead back into them.
//!
//! A frame that has returned is dropped, unless a choice point was made while it was running. Then
//! it is **pinned**, and later frames are pushed above it. So the frames form a tree, in which each
//! points at its caller, and going back to a choice point only has to cut the list.

use super::frame::{CallSite, Frame, FrameId};
use super::journal::EventIndex;
use super::memo::{MatchId, RecordId};
use crate::limits::ErrorKind;
use crate::parse::meter::Meter;
use crate::parse::tape::Symbol;
use alloc::vec::Vec;
use cnf_tables::PlanState;
use core::ops::{Index, IndexMut};

/// Where the search stands.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) state: PlanState,
    pub(super) frame: FrameId,
    /// The next symbol of the input.
    pub(super) symbol: Symbol,
}

impl Cursor {
    #[inline(always)]
    pub(super) fn at(&self) -> u32 {
        self.symbol.start
    }
}

/// A place to come back to.
#[derive(Clone, Copy)]
pub(super) struct ChoicePoint {
    pub(super) retry: Retry,
    pub(super) state: PlanState,
    pub(super) frame: FrameId,
    pub(super) at: u32,
    /// The frames and the events from these on were made later, and go when the search comes back.
    pub(super) later_frames: FrameId,
    pub(super) later_events: EventIndex,
}

/// What is left to try at a choice point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Retry {
    /// The options of a choice from this rank on.
    OptionsFrom(u32),
    /// The options after the first that applies. A row takes that one without knowing its rank.
    LaterOptions,
    /// The other options that begin with a shared call.
    Unshared,
    /// Ending a run of skipped symbols, which began at this offset, one symbol sooner.
    ShorterRun(u32),
    /// This further match of a remembered call.
    Match(MatchId),
    /// Nothing. Coming back here shows that the call with this record has no more matches.
    CloseRecord(RecordId),
}

/// What a trial must leave alone, since it belongs to the tree that was found.
#[derive(Clone, Copy)]
struct Protected {
    frames: FrameId,
    choice_points: usize,
}

impl Protected {
    const NOTHING: Self = Self { frames: FrameId::TOP, choice_points: 0 };
}

pub(super) struct Stack {
    frames: Vec<Frame>,
    choice_points: Vec<ChoicePoint>,
    /// The frames below this must stay, since they are protected or a choice point needs them.
    unpinned: FrameId,
    protected: Protected,
}

impl Stack {
    pub(super) fn new(top: Frame) -> Self {
        Self {
            frames: alloc::vec![top],
            choice_points: Vec::new(),
            unpinned: FrameId::TOP,
            protected: Protected::NOTHING,
        }
    }

    #[inline(always)]
    fn next_id(&self) -> FrameId {
        FrameId(self.frames.len() as u32)
    }

    /// Returns the callee's frame.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        from: &Cursor,
        site: CallSite,
        first_event: EventIndex,
        meter: &mut Meter,
    ) -> Result<FrameId, ErrorKind> {
        let id = self.next_id();
        let frame = self[from.frame].callee([from.frame, id], site, from.at(), first_event);
        meter.push(&mut self.frames, frame)?;
        Ok(id)
    }

    /// Drops a frame that has returned, unless it is pinned.
    #[inline(always)]
    pub(super) fn leave(&mut self, id: FrameId) {
        self.frames.truncate(id.max(self.unpinned).index());
    }

    /// Whether a choice point or a trial can come back into this frame.
    #[inline(always)]
    pub(super) fn is_pinned(&self, id: FrameId) -> bool {
        id < self.unpinned
    }

    /// The frame `id` and its callers, from the inside out, but for the top frame.
    pub(super) fn calls_around(&self, id: FrameId) -> impl Iterator<Item = FrameId> {
        let ids = core::iter::successors(Some(id), |&it| Some(self[it].caller));
        ids.take_while(|&it| it != FrameId::TOP)
    }

    /// Those of [`Self::calls_around`] up to the first that has never returned.
    pub(super) fn returns_around(&self, id: FrameId) -> impl Iterator<Item = FrameId> {
        self.calls_around(id).take_while(|&it| self[it].end().is_some())
    }

    #[inline(always)]
    pub(super) fn push_choice_point(
        &mut self,
        retry: Retry,
        cursor: &Cursor,
        later_events: EventIndex,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        let later_frames = self.next_id();
        let Cursor { state, frame, .. } = *cursor;
        debug_assert!(frame < later_frames && self.unpinned <= later_frames);
        let point =
            ChoicePoint { retry, state, frame, at: cursor.at(), later_frames, later_events };
        meter.push(&mut self.choice_points, point)?;
        self.unpinned = later_frames;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn latest_choice_point(&self) -> Option<&ChoicePoint> {
        self.choice_points.last()
    }

    /// Takes the latest choice point off, unless it is protected. Its frames stay for now.
    #[inline(always)]
    pub(super) fn pop_choice_point(&mut self) -> Option<ChoicePoint> {
        if self.choice_points.len() <= self.protected.choice_points {
            return None;
        }
        let point = self.choice_points.pop();
        self.repin();
        point
    }

    /// Takes the latest choice point off, if it was made while the call `id` was running.
    #[inline]
    pub(super) fn pop_choice_point_within(&mut self, id: FrameId) -> Option<ChoicePoint> {
        self.latest_choice_point().filter(|it| it.later_frames > id)?;
        self.pop_choice_point()
    }

    /// Drops the frames that were made after a choice point.
    pub(super) fn rewind(&mut self, point: &ChoicePoint) {
        debug_assert!(point.frame < point.later_frames && point.later_frames <= self.next_id());
        self.frames.truncate(point.later_frames.index());
    }

    /// For a trial of a choice point that was just taken off: protects the earlier choice points,
    /// and the frames that it leads back into.
    pub(super) fn protect(&mut self, point: &ChoicePoint) {
        debug_assert!(self.protected.frames == FrameId::TOP, "trials do not nest");
        self.protected =
            Protected { frames: point.later_frames, choice_points: self.choice_points.len() };
        self.repin();
    }

    /// Ends a trial, and drops the choice points that it has left.
    pub(super) fn unprotect(&mut self) {
        self.choice_points.truncate(self.protected.choice_points);
        self.protected = Protected::NOTHING;
        self.repin();
    }

    pub(super) fn is_protected(&self, id: FrameId) -> bool {
        id < self.protected.frames
    }

    #[inline(always)]
    fn repin(&mut self) {
        let needed = self.latest_choice_point().map_or(FrameId::TOP, |it| it.later_frames);
        self.unpinned = needed.max(self.protected.frames);
    }
}

impl Index<FrameId> for Stack {
    type Output = Frame;

    #[inline(always)]
    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }
}

impl IndexMut<FrameId> for Stack {
    #[inline(always)]
    fn index_mut(&mut self, id: FrameId) -> &mut Frame {
        &mut self.frames[id.index()]
    }
}
