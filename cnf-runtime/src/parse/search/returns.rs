//! Returns from calls that have flags or a role, need a cut, or have returned before.

use super::frame::{Frame, FrameId, Role};
use super::journal::Detour;
use super::outcome::{GaveUp, Next};
use super::stack::{Cursor, Retry};
use super::state::Search;
use crate::parse::log::Event;
use cnf_tables::{CallFlags, PlanState, SetRef};

impl Search<'_> {
    /// `surface` has the classes with which a longer match of the routine could go on.
    #[inline(never)]
    pub(super) fn return_with_care(
        &mut self,
        surface: SetRef,
        cursor: &mut Cursor,
    ) -> Result<Next, GaveUp> {
        let (id, end) = (cursor.frame, cursor.at());
        let frame = self.stack[id];
        debug_assert!(frame.start <= end && frame.caller < id);
        // A call is charged one step, which covers its first return. Each later return, after
        // backtracking, costs another.
        self.count_steps(frame.end().is_some().into(), end)?;

        let next = match self.trial {
            Some(trial) if self.stack.is_protected(id) => trial.return_to_tree(id, &frame, end)?,
            _ => self.accept_match(surface, cursor)?,
        };
        if next == Next::Fail {
            return Ok(next);
        }
        cursor.state = self.state_after(id, &frame);
        cursor.frame = frame.caller;
        self.stack.leave(id);
        self.apply_flags(frame.flags, frame.start, end)
    }

    /// Takes note of a match of the current call, and fails if it cannot lead to a tree.
    fn accept_match(&mut self, surface: SetRef, cursor: &Cursor) -> Result<Next, GaveUp> {
        let (id, end) = (cursor.frame, cursor.at());
        if self.stack[id].has_dead_ends
            && let Some(last) = self.dead_ends.failure(&self.stack, id, end, &self.task.tape)
        {
            // The calls within this one will note the failure too, and must blame the same symbols.
            self.tally.reach(last);
            return Ok(Next::Fail);
        }
        let frame = self.stack[id];
        self.stack[id].set_end(end);

        if frame.flags.has(CallFlags::SEALED) {
            // Nothing of the surface can follow a sealed call. So this match leads nowhere if the
            // next symbol is of the surface. If it is not, no match is longer, and no other leads
            // on.
            if self.task.tape.admits(surface, cursor.symbol) {
                return Ok(Next::Fail);
            }
            self.cut(id)?;
        }

        // All that can follow a match depends only on its end, and has been tried for a known one.
        let is_new_end =
            frame.end() != Some(end) && (frame.role != Role::Recorded || self.record(id, end)?);
        if !is_new_end {
            self.doubt_hidden_derivation(&frame, end)?;
            return Ok(Next::Fail);
        }
        Ok(Next::GoOn)
    }

    /// Adds a match of a recorded call to the memo, and returns whether its end is new.
    fn record(&mut self, id: FrameId, end: u32) -> Result<bool, GaveUp> {
        let record = self.memo.record_of(id);
        let events = Detour::Copy { first: self.stack[id].first_event, end: self.journal.end() };
        let Some(earlier) = self.memo.add(record, end, events, &mut self.meter)? else {
            return Ok(false);
        };
        self.count_steps(earlier, end)?;
        self.journal.pin();
        // With no choice point left within the call, this match is its last.
        if self.stack.latest_choice_point().is_some_and(|it| it.retry == Retry::CloseRecord(record))
        {
            self.stack.pop_choice_point();
            self.memo.close(record);
        }
        Ok(true)
    }

    /// The state of the caller in which the search goes on. `frame` is as it was before this
    /// return.
    ///
    /// This is where left factoring happens. A shared call that returns for the first time, and
    /// leaves no choice point, has just one match. So all options that begin with it go on
    /// together. Otherwise the first option goes on alone: it comes before the second with any of
    /// its matches.
    fn state_after(&mut self, id: FrameId, frame: &Frame) -> PlanState {
        if frame.role != Role::Shared {
            return frame.next;
        }
        let latest = self.stack.latest_choice_point();
        let has_no_choice_point =
            latest.is_some_and(|it| it.retry == Retry::Unshared && it.later_frames == id);
        if frame.end().is_none() && has_no_choice_point {
            self.stack.pop_choice_point();
            frame.next
        } else {
            self.task.plan.call(frame.site).next
        }
    }

    /// Does what the flags of a call ask for, once it has matched from `start` to `end`.
    pub(super) fn apply_flags(
        &mut self,
        flags: CallFlags,
        start: u32,
        end: u32,
    ) -> Result<Next, GaveUp> {
        if flags.has(CallFlags::TRIVIA) && start < end {
            self.emit(Event::TRIVIA, [start, end], self.journal.end())?;
        }
        Ok(if flags.allow(start == end) { Next::GoOn } else { Next::Fail })
    }
}
