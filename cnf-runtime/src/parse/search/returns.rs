//! Returns from calls that have flags or a role, or have returned before.

use super::frame::{DeadEnd, Frame, Role};
use super::memo::Match;
use super::state::{Cursor, Fork, GaveUp, Next, Retry, Search};
use crate::input::Symbols;
use crate::parse::log::{Event, NONE};
use cnf_tables::{CallFlags, SetRef};
use core::ops::Range;

impl<S: Symbols> Search<'_, S> {
    #[inline(never)]
    pub(super) fn exit_with_care(
        &mut self,
        cursor: &mut Cursor,
        surface: SetRef,
    ) -> Result<Next, GaveUp> {
        let index = cursor.frame;
        let frame = self.frames[index as usize];
        debug_assert!(frame.start <= cursor.at && frame.caller < index);
        // The call has paid for the first return.
        self.count_steps((frame.end != NONE).into(), cursor.at)?;
        let is_new_end = match self.trial {
            // A frame of the tree that was found keeps its end, for later trials to compare with.
            Some(trial) if index < self.tree_frames => {
                let rejoins = frame.end == cursor.at;
                if rejoins && index <= trial.innermost_loop {
                    return Err(GaveUp::Unproved);
                }
                !rejoins && !frame.flags.has(CallFlags::SEALED)
            }
            None if frame.start < cursor.at
                && DeadEnd::on(cursor.class) == Some(frame.dead_end) =>
            {
                false
            }
            _ => {
                self.frames[index as usize].end = cursor.at;
                self.seal(&frame, cursor, surface)? && self.note_end(&frame, cursor)?
            }
        };
        // What follows the same end has been tried.
        if !is_new_end {
            return Ok(Next::Fail);
        }
        cursor.state = self.join_shared(index, &frame).unwrap_or(frame.next);
        cursor.frame = frame.caller;
        self.frames.truncate(index.max(self.pinned_frames) as usize);
        self.resume(frame.flags, frame.start..cursor.at)
    }

    /// Returns whether this match can lead on. Of a sealed call only the longest can, so then the
    /// forks within the call are dropped.
    fn seal(&mut self, frame: &Frame, cursor: &Cursor, surface: SetRef) -> Result<bool, GaveUp> {
        if frame.flags.has(CallFlags::SEALED) {
            if self.admits(surface, cursor) {
                return Ok(false);
            }
            self.settle_forks_within(cursor.frame)?;
        }
        Ok(true)
    }

    /// Returns whether the call had not ended here before. `frame` is as it was until now.
    fn note_end(&mut self, frame: &Frame, cursor: &Cursor) -> Result<bool, GaveUp> {
        let is_recorded = frame.role == Role::Recorded;
        let is_new = frame.end != cursor.at
            && (!is_recorded || self.record(cursor.frame, frame.first, cursor.at)?);
        // The memo will hide this second derivation. A loop in it may make it the preferred one.
        if !is_new
            && frame.is_in_record()
            && self.trial.is_none()
            && let Some(reentered) = self.reentered_loop.filter(|it| it.start >= frame.start)
        {
            self.doubt(reentered.suspect, cursor.at)?;
        }
        Ok(is_new)
    }

    /// A shared call that returns for the first time and leaves no fork has no other match. So all
    /// options that begin with it go on together, from the state that this returns.
    fn join_shared(&mut self, index: u32, frame: &Frame) -> Option<u32> {
        let is_first_return = frame.role == Role::Shared && frame.end == NONE;
        match self.forks.last() {
            Some(&Fork { then: Retry::Shared { joined }, frames, .. })
                if is_first_return && frames == index =>
            {
                self.drop_latest_fork();
                Some(joined)
            }
            _ => None,
        }
    }

    /// Returns whether the call had no match with this end yet.
    fn record(&mut self, frame: u32, first_event: u32, end: u32) -> Result<bool, GaveUp> {
        let record = self.memo.record_of(frame);
        let end_event = self.log.len() as u32;
        let found = Match { end, events: Event::copy_of(first_event, end_event), next: NONE };
        let Some(earlier) = self.memo.add(record, found, &mut self.meter)? else {
            return Ok(false);
        };
        self.count_steps(earlier, end)?;
        self.pinned_events = end_event;
        if self.forks.last().is_some_and(|it| matches!(it.then, Retry::Close(own) if own == record))
        {
            self.drop_latest_fork();
            self.memo.close(record);
        }
        Ok(true)
    }

    /// Applies the flags of a call that has matched this span.
    pub(super) fn resume(&mut self, flags: CallFlags, span: Range<u32>) -> Result<Next, GaveUp> {
        if flags.has(CallFlags::GAP) && !span.is_empty() {
            self.emit(Event::GAP, span.start, span.end, self.log.len() as u32)?;
        }
        Ok(if flags.allow(span.is_empty()) { Next::GoOn } else { Next::Fail })
    }
}
