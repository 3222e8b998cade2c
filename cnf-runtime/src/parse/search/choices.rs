//! Choices where one symbol of lookahead is not enough, and the way back to them.

use super::dead_ends::Evidence;
use super::outcome::{GaveUp, Next};
use super::stack::{ChoicePoint, Cursor, Retry};
use super::state::{Search, Task};
use crate::parse::predict::{Options, Question};
use cnf_tables::Choice;

/// Testing this many options, or going back over this many symbols, counts as a step.
const ITEMS_PER_STEP: u32 = 4;

impl Search<'_> {
    /// Takes the first option from the rank `from` on that may lead to a tree, and leaves a choice
    /// point if another may.
    #[inline]
    pub(super) fn choose(&mut self, from: u32, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let choice = self.task.plan.choice(cursor.state);
        let candidates = if self.policy.predicts() { self.predict(cursor)? } else { Options::ALL };
        if let Some(rank) = candidates.only().filter(|&rank| rank >= from) {
            cursor.state = self.task.plan.option(choice, rank).0;
            return Ok(Next::GoOn);
        }
        if candidates == Options::ALL {
            self.count_steps((choice.count - from) / ITEMS_PER_STEP, cursor.at())?;
        }
        let Some(rank) = self.first_admitted(choice, candidates, from, cursor) else {
            return Ok(Next::Fail);
        };
        if let Some(later) = self.first_admitted(choice, candidates, rank + 1, cursor) {
            self.leave_choice_point(Retry::OptionsFrom(later), cursor)?;
        }
        cursor.state = self.task.plan.option(choice, rank).0;
        Ok(Next::GoOn)
    }

    #[inline(always)]
    fn predict(&mut self, cursor: &Cursor) -> Result<Options, GaveUp> {
        let Task { plan, tape, predictor, .. } = &mut self.task;
        let caller = self.stack[cursor.frame].continuation();
        let question = Question { choice: cursor.state, caller, symbol: cursor.symbol };
        Ok(predictor.predict(plan, tape, question, &mut self.meter)?)
    }

    /// The rank of the first candidate from `from` on that allows the next symbol.
    #[inline(always)]
    fn first_admitted(
        &self,
        choice: Choice,
        candidates: Options,
        from: u32,
        cursor: &Cursor,
    ) -> Option<u32> {
        let Task { plan, tape, .. } = &self.task;
        let mut ranks = candidates.ranks_from(from).take_while(|&rank| rank < choice.count);
        ranks.find(|&rank| tape.admits(plan.option(choice, rank).1, cursor.symbol))
    }

    /// Goes on with the options after the first that allows the next symbol.
    fn choose_later_option(&mut self, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let choice = self.task.plan.choice(cursor.state);
        let taken = self.first_admitted(choice, Options::ALL, 0, cursor);
        self.choose(taken.expect("a row takes an option") + 1, cursor)
    }

    /// After a failure at the offset `from`, puts the cursor at the latest choice point that has a
    /// way on.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, mut from: u32, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        self.tally.reach(from);
        while let Some(point) = self.stack.pop_choice_point() {
            if let Retry::CloseRecord(record) = point.retry {
                self.memo.close(record);
                continue;
            }
            if self.go_back(from, &point, cursor)? == Next::GoOn {
                return Ok(Next::GoOn);
            }
            from = point.at;
        }
        Ok(Next::Fail)
    }

    /// Goes back from the offset `from` to a choice point, and takes its next way.
    pub(super) fn go_back(
        &mut self,
        from: u32,
        point: &ChoicePoint,
        cursor: &mut Cursor,
    ) -> Result<Next, GaveUp> {
        let distance = from.saturating_sub(point.at);
        self.tally.add_backtrack(distance);
        self.policy.after_backtrack(&self.tally);
        self.count_steps(2 + distance / ITEMS_PER_STEP, point.at)?;

        // A trial fails for reasons of its own, from which the search can learn nothing.
        if self.trial.is_none() {
            self.note_reentered_loop(point);
            self.note_dead_ends(point)?;
        }
        self.stack.rewind(point);
        self.journal.rewind(point.later_events, &mut self.meter)?;

        let tape = &self.task.tape;
        *cursor = Cursor { state: point.state, frame: point.frame, symbol: tape.read(point.at) };
        match point.retry {
            Retry::OptionsFrom(rank) => self.choose(rank, cursor),
            Retry::LaterOptions => self.choose_later_option(cursor),
            Retry::Unshared => Ok(Next::GoOn),
            Retry::ShorterRun(start) => {
                cursor.symbol = tape.read_before(point.at);
                if cursor.at() > start {
                    self.leave_choice_point(point.retry, cursor)?;
                }
                self.choose_later_option(cursor)
            }
            Retry::Match(id) => self.replay(Some(id), cursor),
            Retry::CloseRecord(_) => Ok(Next::Fail),
        }
    }

    fn note_dead_ends(&mut self, point: &ChoicePoint) -> Result<(), GaveUp> {
        if self.policy.wants_dead_ends(self.stack.returns_around(point.frame)) {
            let Task { predictor, tape, .. } = &self.task;
            let evidence =
                Evidence { furthest: self.tally.furthest, sight: &predictor.sight, tape };
            self.dead_ends.note(&mut self.stack, point.frame, evidence, &mut self.meter)?;
        }
        Ok(())
    }
}
