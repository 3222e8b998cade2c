//! Calls that go through the memo or the forest.

use super::frame::Role;
use super::memo::Key;
use super::state::{Cursor, GaveUp, Next, Retry, Search};
use crate::input::Symbols;
use crate::parse::forest::{Graph, Invocation};
use crate::parse::log::{Event, NONE};
use cnf_tables::{Call, CallFlags, Directive};

/// What it counts as to read a symbol again in the forest.
const STEPS_PER_SYMBOL: u32 = 16;

impl<S: Symbols> Search<'_, S> {
    /// Whether a call is simply made, with no look at the memo or the forest.
    #[inline(always)]
    pub(super) fn is_direct(&self, call: Call, cursor: &Cursor) -> bool {
        if self.is_plain {
            debug_assert!(!self.is_learning() && self.memo.below == 0);
            debug_assert!(self.trial.is_none() && self.delegated.is_empty());
            return true;
        }
        let is_recorded = cursor.at < self.memo.below
            || self.is_learning() && call.flags.has(CallFlags::BRACKETED);
        !is_recorded
            && cursor.frame >= self.tree_frames
            && (self.delegated.is_empty() || self.doubted(call, cursor.at).is_none())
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
    pub(super) fn call_indirectly(&mut self, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let call = self.call_in(cursor.state);
        self.count_steps(2, cursor.at)?;
        if self.has_been_followed(cursor)? {
            self.reach = NONE;
            return Ok(Next::Fail);
        }
        let delegated = match self.plan.directive(cursor.state) {
            Directive::Delegate(_) => call.twin.map(|entry| Invocation { start: cursor.at, entry }),
            _ => self.doubted(call, cursor.at),
        };
        let key = match delegated {
            Some(twin) => Key::Forest(twin.entry),
            None if call.flags.has(CallFlags::SEALED) => Key::Longest(call.entry),
            None => Key::All(call.entry),
        };
        let is_trial = self.trial.is_some();
        if let Some(first) = self.memo.look_up(key, cursor.at, is_trial) {
            return self.replay(cursor, first);
        }
        let record =
            self.memo.open(key, cursor.at, is_trial, self.frames.len(), &mut self.meter)?;
        if let Some(call) = delegated {
            let first = self.delegate(call, record)?;
            return self.replay(cursor, first);
        }
        self.fork(Retry::Close(record), cursor)?;
        self.call(call, Role::Recorded, cursor)?;
        Ok(Next::GoOn)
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
    pub(super) fn replay(&mut self, cursor: &mut Cursor, index: u32) -> Result<Next, GaveUp> {
        let call = self.call_in(cursor.state);
        let found = self.memo.get(index);
        // The memo does not know how far a call has looked. A sealed one depends only on its match.
        match found {
            Some(found) if call.flags.has(CallFlags::SEALED) && !found.is_from_forest() => {
                self.note_seen(found.end)
            }
            _ => self.reach = NONE,
        }
        let Some(found) = found else { return Ok(Next::Fail) };
        if found.next != NONE {
            self.fork(Retry::Match(found.next), cursor)?;
        }
        if found.has_events() {
            self.log_detour(found.events)?;
        }
        let start = cursor.at;
        self.move_to(cursor, found.end);
        cursor.state = call.next;
        self.resume(call.flags, start..found.end)
    }
}
