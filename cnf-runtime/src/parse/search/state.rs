//! One search: its parts, and the small steps that need several of them.

use super::dead_ends::DeadEnds;
use super::doubts::Doubts;
use super::frame::{CallSite, Frame, FrameId};
use super::journal::{EventIndex, Journal};
use super::memo::Memo;
use super::outcome::GaveUp;
use super::policy::Policy;
use super::stack::{Cursor, Retry, Stack};
use super::tally::Tally;
use crate::limits::Budget;
use crate::parse::forest::Graph;
use crate::parse::meter::Meter;
use crate::parse::predict::Predictor;
use crate::parse::tape::Tape;
use alloc::vec::Vec;
use cnf_tables::{EventTag, Plan, Program};

/// A step of the search costs about as much as this many of those that `Limits` counts.
const WORK_PER_STEP: u64 = 4;

/// What the searches on one input have in common.
pub(super) struct Task<'a> {
    pub(super) plan: Plan<'a>,
    pub(super) forest_program: &'a Program<'static>,
    pub(super) tape: Tape<'a>,
    pub(super) predictor: Predictor,
    pub(super) doubts: Doubts,
    /// Asks the recognizer whether the input is a sentence. It runs only for the first question.
    pub(super) is_sentence: &'a mut dyn FnMut() -> bool,
}

/// A choice point is being followed, only to see whether it leads to another tree.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// The innermost loop around the choice point.
    pub(super) innermost_loop: FrameId,
    /// The offset past which it is not followed.
    pub(super) horizon: u32,
}

pub(super) struct Search<'a> {
    pub(super) task: Task<'a>,
    pub(super) stack: Stack,
    pub(super) journal: Journal,
    /// Changes places with the journal during a trial.
    pub(super) spare_journal: Journal,
    pub(super) trial: Option<Trial>,
    pub(super) dead_ends: DeadEnds,
    pub(super) memo: Memo,
    /// One for each call that has been delegated.
    pub(super) forests: Vec<Graph>,
    pub(super) tally: Tally,
    pub(super) policy: Policy,
    pub(super) meter: Meter,
}

impl<'a> Search<'a> {
    pub(super) fn new(task: Task<'a>, budget: Budget) -> Self {
        let mut meter = Meter::with(budget);
        meter.earn_memory(task.tape.length as usize);
        Self {
            stack: Stack::new(Frame::top(task.plan.entry())),
            journal: Journal::default(),
            spare_journal: Journal::default(),
            trial: None,
            dead_ends: DeadEnds::default(),
            memo: Memo::default(),
            forests: Vec::new(),
            tally: Tally::NEW,
            policy: Policy::new(budget.limits.aids, task.tape.length),
            meter,
            task,
        }
    }

    /// Logs an event with this span, which holds the events from `first` on.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        tag: EventTag,
        span: [u32; 2],
        first: EventIndex,
    ) -> Result<(), GaveUp> {
        Ok(self.journal.write(tag, span, first, self.task.tape.length, &mut self.meter)?)
    }

    #[inline(always)]
    pub(super) fn leave_choice_point(
        &mut self,
        retry: Retry,
        cursor: &Cursor,
    ) -> Result<(), GaveUp> {
        Ok(self.stack.push_choice_point(retry, cursor, self.journal.end(), &mut self.meter)?)
    }

    /// Moves the cursor into a routine.
    #[inline(always)]
    pub(super) fn call(&mut self, site: CallSite, cursor: &mut Cursor) -> Result<(), GaveUp> {
        self.count_steps(1, cursor.at())?;
        cursor.frame = self.stack.call(cursor, site, self.journal.end(), &mut self.meter)?;
        cursor.state = site.call.entry;
        Ok(())
    }

    /// Counts steps that were taken at this offset. This is where the search gives up.
    #[inline(always)]
    pub(super) fn count_steps(&mut self, steps: u32, at: u32) -> Result<(), GaveUp> {
        if self.tally.add_steps(steps) { self.audit(at) } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self, at: u32) -> Result<(), GaveUp> {
        self.tally.reach(at);
        let period = self.tally.audit();
        self.meter.budget.earn(period.gained as usize);
        self.meter.budget.spend(WORK_PER_STEP * period.steps)?;
        self.policy.after_audit(&self.tally, period)?;
        match self.trial {
            Some(trial) if at > trial.horizon => Err(GaveUp::Unproved),
            None if self.policy.suspects_syntax_error(&self.tally)
                && !(self.task.is_sentence)() =>
            {
                Err(GaveUp::NoTree)
            }
            _ => Ok(()),
        }
    }
}
