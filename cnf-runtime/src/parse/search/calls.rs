//! Calls that go through the memo or the forest.

use super::frame::{CallSite, Role};
use super::journal::Detour;
use super::memo::{Key, MatchId, Matches, RecordId};
use super::outcome::{GaveUp, Next};
use super::stack::{Cursor, Retry};
use super::state::Search;
use crate::parse::forest::{Graph, Invocation};
use cnf_tables::{Call, CallFlags, Directive};

/// What it counts as to read a symbol again in the forest.
const STEPS_PER_SYMBOL: u32 = 16;

impl Search<'_> {
    /// Whether a call at this offset is simply made, with no look at the memo or the forest.
    #[inline(always)]
    pub(super) fn is_direct(&self, call: Call, at: u32) -> bool {
        !self.policy.remembers(at)
            && (!self.task.doubts.delegates_any() || self.doubted(call, at).is_none())
    }

    /// What the forest is to run, if an earlier search has doubted this call.
    #[inline(never)]
    fn doubted(&self, call: Call, start: u32) -> Option<Invocation> {
        let invocation = Invocation { start, entry: call.twin? };
        self.task.doubts.is_delegated(invocation).then_some(invocation)
    }

    /// Goes on from the call's first match if the memo or the forest has that. Otherwise it makes
    /// the call, and has its matches recorded.
    #[inline(never)]
    pub(super) fn call_indirectly(&mut self, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let start = cursor.at();
        self.count_steps(2, start)?;
        let call = self.task.plan.call(cursor.state);
        let delegated = match self.task.plan.directive(cursor.state) {
            Directive::Delegate(_) => call.twin.map(|entry| Invocation { start, entry }),
            _ => self.doubted(call, start),
        };
        let matches = match delegated {
            Some(twin) => Matches::OfForest(twin.entry),
            None if call.flags.has(CallFlags::SEALED) => Matches::Longest(call.entry),
            None => Matches::All(call.entry),
        };
        let key = Key { matches, start };
        if let Some(record) = self.memo.look_up(key, self.trial.is_some()) {
            return self.replay(record.first_match, cursor);
        }

        let record = self.memo.open(key, self.trial.is_some(), &mut self.meter)?;
        if let Some(invocation) = delegated {
            let first = self.delegate(invocation, record)?;
            return self.replay(first, cursor);
        }
        self.leave_choice_point(Retry::CloseRecord(record), cursor)?;
        self.call(CallSite { state: cursor.state, call, role: Role::Recorded }, cursor)?;
        self.memo.attach(cursor.frame, record, &mut self.meter)?;
        Ok(Next::GoOn)
    }

    /// Fills a record with all matches that the forest finds, and returns the first.
    fn delegate(&mut self, call: Invocation, record: RecordId) -> Result<Option<MatchId>, GaveUp> {
        if !(self.task.is_sentence)() {
            return Err(GaveUp::NoTree);
        }
        let unread = self.tally.furthest.max(call.start);
        let (program, input) = (self.task.forest_program, self.task.tape.input);
        let (graph, read) = Graph::of_call(program, input, call, unread as usize, &mut self.meter)?;
        if graph.depends_on_order {
            return Err(GaveUp::Unproved);
        }
        // Text that is read for the first time costs no more than in a forest of the whole input.
        let read_again = unread.min(read as u32) - call.start;
        self.tally.reach(read as u32);
        self.count_steps(read_again.saturating_mul(STEPS_PER_SYMBOL), call.start)?;

        let forest = self.forests.len() as u32;
        let graft = |(rank, end)| (end, Detour::Graft { forest, rank: rank as u32 });
        let first = self.memo.fill(record, graph.ends().enumerate().map(graft), &mut self.meter)?;
        self.meter.push(&mut self.forests, graph)?;
        Ok(first)
    }

    /// Goes on from the call at the cursor as if it had just found this match.
    pub(super) fn replay(
        &mut self,
        id: Option<MatchId>,
        cursor: &mut Cursor,
    ) -> Result<Next, GaveUp> {
        let Some(found) = id.map(|it| self.memo.get(it)) else { return Ok(Next::Fail) };
        if let Some(next) = found.next {
            self.leave_choice_point(Retry::Match(next), cursor)?;
        }
        self.journal.write_detour(found.events, &mut self.meter)?;
        let call = self.task.plan.call(cursor.state);
        let start = cursor.at();
        cursor.symbol = self.task.tape.read(found.end);
        cursor.state = call.next;
        self.apply_flags(call.flags, start, found.end)
    }
}
