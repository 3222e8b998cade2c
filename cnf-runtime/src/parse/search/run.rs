//! The inner loop of the search: all that happens while one symbol of lookahead is enough.

use super::frame::{CallSite, Frame, Role};
use super::outcome::{GaveUp, Next};
use super::stack::{Cursor, Retry};
use super::state::Search;
use cnf_tables::{Call, Choice, Class, Directive, EventTag, Move, PlanState, Row, SetRef};

/// Up to so many options are tried one by one without counting as a step.
const FEW_OPTIONS: u32 = 8;

/// What the inner loop leaves to other code, which keeps the loop small and its state in registers.
#[derive(Clone, Copy)]
enum HardStep {
    Choose,
    Call,
    Return { surface: SetRef },
    Backtrack,
}

impl Search<'_> {
    /// Returns whether it got to the end of the input before it ran out of choice points.
    #[inline(never)]
    pub(super) fn run(&mut self, start: &Cursor) -> Result<bool, GaveUp> {
        let mut cursor = *start;
        loop {
            let (plan, tape) = (&self.task.plan, &self.task.tape);
            let symbol = cursor.symbol;
            let hard_step = match plan.directive(cursor.state) {
                Directive::Skip { set, next } if tape.admits(set, symbol) => {
                    self.advance(&mut cursor, next);
                    continue;
                }
                Directive::Leaf { set, tag, next } if tape.admits(set, symbol) => {
                    self.emit(tag, [symbol.start, symbol.end], self.journal.end())?;
                    self.advance(&mut cursor, next);
                    continue;
                }
                Directive::Extend { set, next } if tape.admits(set, symbol) => {
                    self.journal.extend_leaf(symbol.end);
                    self.advance(&mut cursor, next);
                    continue;
                }
                Directive::Ahead { set, is_negated, next }
                    if tape.sees(set, symbol) != is_negated =>
                {
                    cursor.state = next;
                    continue;
                }
                Directive::End { next } if symbol.class == Class::END => {
                    cursor.state = next;
                    continue;
                }
                Directive::Choice(choice) => {
                    let left_over = match plan.row(choice) {
                        Some(row) => self.take_row(row, &mut cursor)?,
                        None => self.take_only_option(choice, &mut cursor),
                    };
                    let Some(hard_step) = left_over else { continue };
                    hard_step
                }
                Directive::Call(call) if self.is_direct(call, symbol.start) => {
                    self.call(
                        CallSite { state: cursor.state, call, role: Role::Plain },
                        &mut cursor,
                    )?;
                    continue;
                }
                Directive::Call(_) | Directive::Delegate(_) => HardStep::Call,
                Directive::Share { call, joined, fallback } => {
                    self.share(call, joined, fallback, &mut cursor)?;
                    continue;
                }
                Directive::Emit { tag, next } => {
                    self.emit_match(tag, &cursor)?;
                    cursor.state = next;
                    continue;
                }
                Directive::Exit { event, surface, .. } => {
                    if let Some(tag) = event {
                        self.emit_match(tag, &cursor)?;
                    }
                    if self.return_simply(&mut cursor) {
                        continue;
                    }
                    if self.stack[cursor.frame].role == Role::Top {
                        return Ok(true);
                    }
                    HardStep::Return { surface }
                }
                _ => HardStep::Backtrack,
            };
            // A call that borrowed the cursor itself would keep it out of the registers.
            let mut moved = cursor;
            if self.take_hard_step(hard_step, &mut moved)? == Next::Fail {
                return Ok(false);
            }
            cursor = moved;
        }
    }

    /// Fails only if no choice point is left.
    #[inline(never)]
    fn take_hard_step(&mut self, step: HardStep, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let at = cursor.at();
        let next = match step {
            HardStep::Choose => self.choose(0, cursor)?,
            HardStep::Call => self.call_indirectly(cursor)?,
            HardStep::Return { surface } => self.return_with_care(surface, cursor)?,
            HardStep::Backtrack => Next::Fail,
        };
        match next {
            Next::GoOn => Ok(next),
            Next::Fail => self.backtrack(at, cursor),
        }
    }

    /// Moves past the next symbol.
    #[inline(always)]
    fn advance(&self, cursor: &mut Cursor, next: PlanState) {
        cursor.state = next;
        cursor.symbol = self.task.tape.read_inline(cursor.symbol.end);
    }

    /// Logs an event that spans all that the current call has matched.
    #[inline(always)]
    fn emit_match(&mut self, tag: EventTag, cursor: &Cursor) -> Result<(), GaveUp> {
        let Frame { start, first_event, .. } = self.stack[cursor.frame];
        self.emit(tag, [start, cursor.at()], first_event)
    }

    /// Settles a small choice, if the next symbol allows just one of its options.
    #[inline(always)]
    fn take_only_option(&self, choice: Choice, cursor: &mut Cursor) -> Option<HardStep> {
        if choice.count > FEW_OPTIONS {
            return Some(HardStep::Choose);
        }
        let mut only = None;
        for rank in 0..choice.count {
            let (state, lookahead) = self.task.plan.option(choice, rank);
            if self.task.tape.admits(lookahead, cursor.symbol) && only.replace(state).is_some() {
                return Some(HardStep::Choose);
            }
        }
        let Some(state) = only else { return Some(HardStep::Backtrack) };
        cursor.state = state;
        None
    }

    /// Settles a choice by its row, unless it needs a prediction.
    #[inline(always)]
    fn take_row(&mut self, row: Row<'_>, cursor: &mut Cursor) -> Result<Option<HardStep>, GaveUp> {
        let mut step = row.on(cursor.symbol.class);
        if step.is_plain() {
            cursor.state = step.state();
            return Ok(None);
        }
        if step.has(Move::RUNS) {
            self.skip_run(row, step, cursor)?;
            step = row.on(cursor.symbol.class);
        }
        if step == Move::NONE {
            // A row knows nothing of a token that is of several classes.
            let has_one_class = cursor.symbol.class != Class::NOTHING;
            return Ok(Some(if has_one_class { HardStep::Backtrack } else { HardStep::Choose }));
        }
        if step.has(Move::FORKS) {
            if self.policy.predicts() {
                return Ok(Some(HardStep::Choose));
            }
            self.leave_choice_point(Retry::LaterOptions, cursor)?;
        }
        if step.has(Move::SKIPS) {
            self.advance(cursor, step.state());
        } else {
            cursor.state = step.state();
        }
        Ok(None)
    }

    /// Skips all symbols after which the choice comes again, as in `[a-z]*`. One choice point
    /// stands for all the places where the run could have ended sooner.
    #[inline(always)]
    fn skip_run(&mut self, row: Row<'_>, first: Move, cursor: &mut Cursor) -> Result<(), GaveUp> {
        let start = cursor.at();
        let mut flags = first.0;
        cursor.symbol = self.task.tape.skip_while(cursor.symbol.end, |class| {
            let step = row.on(class);
            if step.has(Move::RUNS) {
                flags |= step.0;
            }
            step.has(Move::RUNS)
        });
        if Move(flags).has(Move::FORKS) {
            self.leave_choice_point(Retry::ShorterRun(start), cursor)?;
        }
        Ok(())
    }

    /// Makes the call in the state `site`, with which several options begin. The choice point is
    /// for the case that the call has several matches.
    #[inline(always)]
    fn share(
        &mut self,
        site: PlanState,
        joined: PlanState,
        fallback: PlanState,
        cursor: &mut Cursor,
    ) -> Result<(), GaveUp> {
        self.leave_choice_point(Retry::Unshared, &Cursor { state: fallback, ..*cursor })?;
        cursor.state = site;
        match self.task.plan.directive(site) {
            Directive::Call(call) if self.is_direct(call, cursor.at()) => {
                let call = Call { next: joined, ..call };
                self.call(CallSite { state: site, call, role: Role::Shared }, cursor)
            }
            _ => Ok(()),
        }
    }

    /// Returns from the current call and says so, unless that needs care.
    #[inline(always)]
    fn return_simply(&mut self, cursor: &mut Cursor) -> bool {
        let id = cursor.frame;
        let needs_cut = self.stack.is_pinned(id) && self.policy.wants_cut(self.stack[id].flags);
        let frame = &mut self.stack[id];
        if needs_cut || !frame.returns_simply() {
            return false;
        }
        frame.set_end(cursor.at());
        (cursor.frame, cursor.state) = (frame.caller, frame.next);
        self.stack.leave(id);
        true
    }
}
