//! Choices where one symbol of lookahead is not enough, and the way back to them.

use super::frame::DeadEnd;
use super::lessons::Ranks;
use super::state::{Cursor, Fork, GaveUp, Next, ReenteredLoop, Retry, Search, Taken};
use crate::input::Symbols;
use crate::parse::log::Event;
use cnf_tables::{Choice, Directive};

impl<S: Symbols> Search<'_, S> {
    /// Takes the first option from this rank on that applies, and leaves a fork if another does.
    #[inline]
    pub(super) fn choose(
        &mut self,
        choice: Choice,
        cursor: &mut Cursor,
        from: u32,
    ) -> Result<Next, GaveUp> {
        let failing = self.failing_options(*cursor);
        self.count_steps((choice.count - from) / 4, cursor.at)?;
        let Some(rank) = self.next_option(choice, from, failing, cursor) else {
            return Ok(Next::Fail);
        };
        if self.next_option(choice, rank + 1, failing, cursor).is_some() {
            self.fork(Retry::Options(Taken::Rank(rank)), cursor)?;
        }
        cursor.state = self.plan.routines.option(choice.first + rank).0;
        Ok(Next::GoOn)
    }

    fn choice_in(&self, state: u32) -> Choice {
        match self.plan.directive(state) {
            Directive::Choice(choice) => choice,
            _ => unreachable!("only choices have options"),
        }
    }

    #[inline(always)]
    fn next_option(
        &self,
        choice: Choice,
        from: u32,
        failing: Ranks,
        cursor: &Cursor,
    ) -> Option<u32> {
        let mut rank = failing.next_outside(from);
        while rank < choice.count {
            if self.admits(self.plan.routines.option(choice.first + rank).1, cursor) {
                return Some(rank);
            }
            rank = failing.next_outside(rank + 1);
        }
        None
    }

    /// Goes on with the options after the one that was taken.
    fn choose_again(
        &mut self,
        cursor: &mut Cursor,
        taken: Taken,
        reach: Option<u32>,
    ) -> Result<Next, GaveUp> {
        let choice = self.choice_in(cursor.state);
        let rank = match taken {
            Taken::Rank(rank) => rank,
            Taken::First => self
                .next_option(choice, 0, Ranks::default(), cursor)
                .expect("a row takes an option"),
        };
        if let Some(reach) = reach
            && self.is_learning()
        {
            self.learn(*cursor, rank, reach)?;
        }
        self.choose(choice, cursor, rank + 1)
    }

    /// Goes back from the offset `from`, and puts the cursor at the latest fork that has a way on.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, mut from: u32, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        self.note_seen(from);
        while self.forks.len() > self.trial.map_or(0, |it| it.forks) {
            let reach = self.reach;
            let fork = self.forks[self.forks.len() - 1];
            self.drop_latest_fork();
            if let Retry::Close(record) = fork.then {
                self.memo.close(record);
                continue;
            }
            self.count_backtrack(from.saturating_sub(fork.at), fork.at)?;
            from = fork.at;
            self.rewind(&fork)?;
            if self.retry(&fork, reach, cursor)? == Next::GoOn {
                return Ok(Next::GoOn);
            }
        }
        Ok(Next::Fail)
    }

    /// Puts the frames and the log back as they were at a fork.
    fn rewind(&mut self, fork: &Fork) -> Result<(), GaveUp> {
        debug_assert!(fork.frame < fork.frames && fork.frames as usize <= self.frames.len());
        debug_assert!(fork.events as usize <= self.log.len());
        if let Some(index) = self.loop_around(fork) {
            let start =
                if self.replays_search(fork) { fork.at } else { self.frames[index as usize].start };
            if self.reentered_loop.is_none_or(|it| it.start <= start) {
                self.reentered_loop =
                    Some(ReenteredLoop { start, suspect: self.suspect(fork, index) });
            }
        }
        self.frames.truncate(fork.frames as usize);
        self.note_dead_end(fork.frame);
        self.log.truncate(fork.events.max(self.pinned_events) as usize);
        if fork.events < self.pinned_events {
            self.log_detour(Event::discard_from(fork.events))?;
        }
        Ok(())
    }

    /// Puts the cursor on the fork's next way. What was tried from there has looked at no symbol
    /// past `reach`.
    fn retry(&mut self, fork: &Fork, reach: u32, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        *cursor = self.cursor(fork.state, fork.frame, fork.at);
        match fork.then {
            Retry::Run(start) => {
                self.move_to(cursor, self.symbols.before(fork.at as usize) as u32);
                if cursor.at > start {
                    self.fork(Retry::Run(start), cursor)?;
                }
                self.choose_again(cursor, Taken::First, None)
            }
            Retry::Options(taken) => self.choose_again(cursor, taken, Some(reach)),
            Retry::Shared { .. } => Ok(Next::GoOn),
            Retry::Match(index) => self.replay(cursor, index),
            Retry::Close(_) => Ok(Next::Fail),
        }
    }

    /// The search is back within this frame, so all that followed its return has failed. If none of
    /// that got past the next symbol, the class of that symbol is to blame, wherever it stands.
    fn note_dead_end(&mut self, mut index: u32) {
        while let Some(&frame) = self.frames.get(index as usize)
            && frame.end == self.furthest
            && frame.start < frame.end
            && !frame.is_in_record()
            && let Some(found) = DeadEnd::on(self.cursor(frame.next, index, frame.end).class)
            && frame.dead_end != found
        {
            self.frames[index as usize].dead_end = found;
            index = frame.caller;
        }
    }
}
