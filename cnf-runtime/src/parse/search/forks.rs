//! All that happens where one symbol of lookahead is not enough.

use super::memo::Match;
use super::state::{Cursor, Fork, Frame, GaveUp, Retry, Search};
use crate::input::Symbols;
use crate::parse::log::{Event, NONE};
use cnf_tables::{Class, Instruction};

/// Where to go on, or `None` to backtrack.
type Next = Result<Option<Cursor>, GaveUp>;

impl<S: Symbols> Search<'_, S> {
    /// Takes the first option from `rank` on that applies, and leaves a fork for the next.
    #[inline(never)]
    pub(super) fn choose(&mut self, cursor: Cursor, rank: u32) -> Next {
        let program = &self.plan.program;
        let choice = program.instruction(cursor.state);
        let from = if rank == NONE { 0 } else { rank };
        let applies = |&rank: &u32| self.admits(program.option(choice.argument + rank).1, &cursor);
        let mut ranks = (from..choice.next).filter(applies).skip(usize::from(rank == NONE));
        let (first, second) = (ranks.next(), ranks.next());
        self.count_steps((choice.next - from) / 4, cursor.at)?;
        if let Some(second) = second {
            self.fork(Retry::Options(second), &cursor)?;
        }
        Ok(first.map(|rank| Cursor { state: program.option(choice.argument + rank).0, ..cursor }))
    }

    /// Goes back from the offset `from` to the latest fork that has a way on.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, mut from: u32) -> Next {
        self.furthest = self.furthest.max(from);
        while self.forks.len() > self.trial.forks {
            let Some(fork) = self.pop_fork() else { break };
            if let Retry::Close(record) = fork.then {
                self.memo.close(record);
                continue;
            }
            let distance = from.saturating_sub(fork.at);
            self.memo.note_backtrack(distance, self.furthest);
            self.count_steps(2 + distance / 4, from)?;
            from = fork.at;
            if let Some(frame) = self.frames.get(self.loop_around(&fork) as usize) {
                let start = if let Retry::Match(_) = fork.then { fork.at } else { frame.start };
                self.reentered_loop = self.reentered_loop.max(start + 1);
            }
            self.frames.truncate(fork.frames as usize);
            self.note_dead_end(fork.frame);
            self.log.truncate(fork.events.max(self.pinned_events) as usize);
            if fork.events < self.pinned_events {
                self.meter.push(&mut self.log, Event::discard_from(fork.events))?;
            }

            let mut cursor =
                Cursor { state: fork.state, frame: fork.frame, at: 0, class: Class::END, after: 0 };
            let at = if let Retry::Run(_) = fork.then {
                self.symbols.before(fork.at as usize) as u32
            } else {
                fork.at
            };
            self.move_to(&mut cursor, at);
            let next = match fork.then {
                Retry::Run(start) => {
                    if at > start {
                        self.fork(Retry::Run(start), &cursor)?;
                    }
                    self.choose(cursor, NONE)?
                }
                Retry::Options(rank) => self.choose(cursor, rank)?,
                Retry::Shared(_) => Some(cursor),
                Retry::Match(index) => self.replay(cursor, index)?,
                Retry::Close(_) => None,
            };
            if next.is_some() {
                return Ok(next);
            }
        }
        Ok(None)
    }

    /// The search is back within this frame, so all that followed its return has failed. If none of
    /// that got past the next symbol, the class of that symbol is to blame, wherever it stands.
    fn note_dead_end(&mut self, mut index: u32) {
        let at = self.furthest as usize;
        while at < self.symbols.length()
            && let Some(frame) = self.frames.get_mut(index as usize)
            && frame.end == self.furthest
            && frame.start < frame.end
            // The memo must learn of every match, even one that leads nowhere.
            && !frame.is_in_record
            && let (class, _) = self.symbols.class(&self.plan.program.alphabet, at)
            && class != Class::NOTHING
            && let Ok(class) = u16::try_from(class.0)
            && frame.dead_end != class
        {
            (frame.dead_end, index) = (class, frame.caller);
        }
    }

    #[inline(never)]
    pub(super) fn call_through_memo(&mut self, mut cursor: Cursor) -> Next {
        let call = self.plan.program.instruction(cursor.state);
        self.count_steps(2, cursor.at)?;
        if let Some(first) = self.memo.look_up(call.argument, cursor.at) {
            return self.replay(cursor, first);
        }
        let record =
            self.memo.open(call.argument, cursor.at, self.frames.len(), &mut self.meter)?;
        self.fork(Retry::Close(record), &cursor)?;
        self.call(call, call.flags | Frame::RECORDED, &mut cursor)?;
        Ok(Some(cursor))
    }

    /// Goes on from a call as if it had just found one of its matches.
    fn replay(&mut self, mut cursor: Cursor, index: u32) -> Next {
        let Some(found) = self.memo.get(index) else { return Ok(None) };
        if found.next != NONE {
            self.fork(Retry::Match(found.next), &cursor)?;
        }
        if found.first_event < found.end_event {
            self.meter.push(&mut self.log, Event::copy_of(found.first_event, found.end_event))?;
        }
        let (call, start) = (self.plan.program.instruction(cursor.state), cursor.at);
        self.move_to(&mut cursor, found.end);
        self.resume(Cursor { state: call.next, ..cursor }, call.flags, start)
    }

    /// Returns from a call that has flags, or has returned before.
    #[inline(never)]
    pub(super) fn exit_with_care(&mut self, cursor: Cursor) -> Next {
        let (index, frame) = (cursor.frame, self.frames[cursor.frame as usize]);
        // The call has paid for the first return.
        self.count_steps((frame.end != NONE).into(), cursor.at)?;
        let is_dead_end = frame.dead_end != 0 && u32::from(frame.dead_end) == cursor.class.0;
        if is_dead_end && frame.start < cursor.at && self.trial.frames == 0 {
            return Ok(None);
        }
        let mut is_new = frame.end != cursor.at;
        if index < self.trial.frames {
            if !is_new && index <= self.trial.innermost_loop {
                return Err(GaveUp);
            }
        } else {
            self.frames[index as usize].end = cursor.at;
            if is_new && frame.flags & Frame::RECORDED != 0 {
                is_new = self.record(index, frame.first, cursor.at)?;
            }
            // The memo will hide this second derivation. A loop in it may make it the preferred
            // one.
            if !is_new
                && self.memo.below > 0
                && self.trial.frames == 0
                && self.reentered_loop > frame.start
            {
                return Err(GaveUp);
            }
        }
        // What follows the same end has been tried.
        if !is_new {
            return Ok(None);
        }
        let mut state = frame.next;
        // A call that returns for the first time and leaves no fork has no other match.
        if frame.flags & Frame::SHARED != 0
            && frame.end == NONE
            && let Some(&Fork { then: Retry::Shared(joined), frames, .. }) = self.forks.last()
            && frames == index
        {
            self.pop_fork();
            state = joined;
        }
        self.frames.truncate(index.max(self.pinned_frames) as usize);
        self.resume(Cursor { state, frame: frame.caller, ..cursor }, frame.flags, frame.start)
    }

    /// Returns whether the call had no match with this end yet.
    fn record(&mut self, frame: u32, first_event: u32, end: u32) -> Result<bool, GaveUp> {
        let (record, end_event) = (self.memo.record_of(frame), self.log.len() as u32);
        let found = Match { end, first_event, end_event, next: NONE };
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
    fn resume(&mut self, cursor: Cursor, flags: u8, start: u32) -> Next {
        if flags & Instruction::GAP != 0 && start < cursor.at {
            self.emit(Event::GAP, start, cursor.at, self.log.len() as u32)?;
        }
        Ok(Instruction::allows(flags, start == cursor.at).then_some(cursor))
    }
}
