//! Calls that go through the memo or the forest, and returns that need care.

use super::memo::Match;
use super::state::{Cursor, Fork, Frame, GaveUp, Next, Retry, Role, Search};
use crate::input::Symbols;
use crate::parse::forest::{Graph, Invocation};
use crate::parse::log::{Event, NONE};
use cnf_tables::{Call, CallFlags, Directive};

/// What it counts as to read a symbol again in the forest.
const STEPS_PER_SYMBOL: u32 = 16;

/// Tells the forest's routines from the plan's among the keys of the memo.
const IN_FOREST: u32 = 1 << 31;

impl<S: Symbols> Search<'_, S> {
    /// Whether a call is simply made, with no look at the memo or the forest.
    #[inline(always)]
    pub(super) fn is_direct(&self, call: Call, at: u32) -> bool {
        at >= self.direct_from || at >= self.memo.below && self.doubted(call, at).is_none()
    }

    /// What the forest is to run, if an earlier round has doubted this call.
    #[inline(never)]
    fn doubted(&self, call: Call, start: u32) -> Option<Invocation> {
        self.delegated.get(&Invocation { start, entry: call.twin? }).copied()
    }

    pub(super) fn call_in(&self, state: u32) -> Call {
        match self.plan.directive(state) {
            Directive::Call(call) | Directive::Delegate(call) => call,
            _ => unreachable!("only calls have matches"),
        }
    }

    #[inline(never)]
    pub(super) fn call_indirectly(&mut self, mut cursor: Cursor) -> Next {
        let call = self.call_in(cursor.state);
        self.count_steps(2, cursor.at)?;
        let delegated = match self.plan.directive(cursor.state) {
            Directive::Delegate(_) => call.twin.map(|entry| Invocation { start: cursor.at, entry }),
            _ => self.doubted(call, cursor.at),
        };
        let key = delegated.map_or(call.entry, |it| it.entry | IN_FOREST);
        if let Some(first) = self.memo.look_up(key, cursor.at) {
            return self.replay(cursor, first);
        }
        let record = self.memo.open(key, cursor.at, self.frames.len(), &mut self.meter)?;
        if let Some(call) = delegated {
            let first = self.delegate(call, record)?;
            return self.replay(cursor, first);
        }
        self.fork(Retry::Close(record), &cursor)?;
        self.call(call, Role::Recorded, &mut cursor)?;
        Ok(Some(cursor))
    }

    /// Fills a record with all matches that the forest finds, and returns the first.
    fn delegate(&mut self, call: Invocation, record: u32) -> Result<u32, GaveUp> {
        if !(self.is_sentence)() {
            return Err(GaveUp::NoTree);
        }
        let unread = self.furthest.max(call.start);
        let (forest, read) = Graph::of_call(
            self.forest_program,
            self.symbols,
            call,
            unread as usize,
            &mut self.meter,
        )?;
        if forest.depends_on_order {
            return Err(GaveUp::Unproved);
        }
        // Text that is read for the first time costs no more than in a forest of the whole input.
        self.furthest = self.furthest.max(read as u32);
        self.count_steps(
            (unread.min(read as u32) - call.start).saturating_mul(STEPS_PER_SYMBOL),
            call.start,
        )?;

        let number = self.forests.len() as u32;
        let matches =
            forest.ends().enumerate().map(|(rank, end)| (end, Event::graft(number, rank as u32)));
        let first = self.memo.fill(record, matches, &mut self.meter)?;
        self.meter.push(&mut self.forests, forest)?;
        Ok(first)
    }

    /// Goes on from a call as if it had just found one of its matches.
    pub(super) fn replay(&mut self, mut cursor: Cursor, index: u32) -> Next {
        let Some(found) = self.memo.get(index) else { return Ok(None) };
        if found.next != NONE {
            self.fork(Retry::Match(found.next), &cursor)?;
        }
        if found.has_events() {
            self.meter.push(&mut self.log, found.events)?;
        }
        let (call, start) = (self.call_in(cursor.state), cursor.at);
        self.move_to(&mut cursor, found.end);
        self.resume(Cursor { state: call.next, ..cursor }, call.flags, start)
    }

    /// Returns from a call that has flags, or has returned before.
    #[inline(never)]
    pub(super) fn exit_with_care(&mut self, cursor: Cursor) -> Next {
        let (index, frame) = (cursor.frame, self.frames[cursor.frame as usize]);
        debug_assert!(frame.start <= cursor.at && frame.caller < index);
        // The call has paid for the first return.
        self.count_steps((frame.end != NONE).into(), cursor.at)?;
        let is_new_end = match self.trial {
            // A frame of the tree that was found keeps its end, for later trials to compare with.
            Some(trial) if index < trial.frames => {
                let rejoins = frame.end == cursor.at;
                if rejoins && index <= trial.innermost_loop {
                    return Err(GaveUp::Unproved);
                }
                !rejoins
            }
            None if frame.is_dead_end(&cursor) => false,
            _ => self.note_end(&cursor)?,
        };
        // What follows the same end has been tried.
        if !is_new_end {
            return Ok(None);
        }
        let state = self.join_shared(index, &frame).unwrap_or(frame.next);
        self.frames.truncate(index.max(self.pinned_frames) as usize);
        self.resume(Cursor { state, frame: frame.caller, ..cursor }, frame.flags, frame.start)
    }

    /// Returns whether the current call had not ended here before.
    fn note_end(&mut self, cursor: &Cursor) -> Result<bool, GaveUp> {
        let frame = self.frames[cursor.frame as usize];
        self.frames[cursor.frame as usize].end = cursor.at;
        let is_recorded = frame.role == Role::Recorded;
        let is_new = frame.end != cursor.at
            && (!is_recorded || self.record(cursor.frame, frame.first, cursor.at)?);
        // The memo will hide this second derivation. A loop in it may make it the preferred one.
        if !is_new
            && self.memo.is_on()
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
                self.pop_fork();
                Some(joined)
            }
            _ => None,
        }
    }

    /// Returns whether the call had no match with this end yet.
    fn record(&mut self, frame: u32, first_event: u32, end: u32) -> Result<bool, GaveUp> {
        let (record, end_event) = (self.memo.record_of(frame), self.log.len() as u32);
        let found = Match { end, events: Event::copy_of(first_event, end_event), next: NONE };
        let Some(earlier) = self.memo.add(record, found, &mut self.meter)? else {
            return Ok(false);
        };
        self.count_steps(earlier, end)?;
        self.pinned_events = end_event;
        if self.forks.last().is_some_and(|it| matches!(it.then, Retry::Close(own) if own == record))
        {
            self.pop_fork();
            self.memo.close(record);
        }
        Ok(true)
    }

    /// Applies the flags of a call that began at `start`.
    fn resume(&mut self, cursor: Cursor, flags: CallFlags, start: u32) -> Next {
        if flags.has(CallFlags::GAP) && start < cursor.at {
            self.emit(Event::GAP, start, cursor.at, self.log.len() as u32)?;
        }
        Ok(flags.allow(start == cursor.at).then_some(cursor))
    }
}
