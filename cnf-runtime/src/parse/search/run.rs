//! The inner loop of the search: all that happens while one symbol of lookahead is enough.

use super::frame::{Frame, Role};
use super::state::{Cursor, GaveUp, Next, Retry, Search, Taken};
use crate::input::Symbols;
use crate::limits::Aids;
use crate::parse::log::NONE;
use cnf_tables::{Call, CallFlags, Choice, Class, Directive, EventTag, Move, Row};

/// Up to so many options are tried one by one without counting as a step.
const FEW_OPTIONS: u32 = 8;

impl<S: Symbols> Search<'_, S> {
    /// Returns whether it got to the end of the input before it ran out of forks.
    #[inline(never)]
    pub(super) fn run(&mut self, start: &Cursor) -> Result<bool, GaveUp> {
        // Local copies can stay in registers.
        let plan = self.plan;
        let mut cursor = *start;
        loop {
            match plan.directive(cursor.state) {
                Directive::Skip { set, next } if self.admits(set, &cursor) => {
                    self.skip(&mut cursor, next);
                    continue;
                }
                Directive::Leaf { set, tag, next } if self.admits(set, &cursor) => {
                    self.emit(tag, cursor.at, cursor.after, self.log.len() as u32)?;
                    self.skip(&mut cursor, next);
                    continue;
                }
                Directive::Extend { set, next } if self.admits(set, &cursor) => {
                    if let Some(leaf) = self.log.last_mut() {
                        leaf.end = cursor.after;
                    }
                    self.skip(&mut cursor, next);
                    continue;
                }
                Directive::Choice(choice) => {
                    let is_settled = match plan.row(choice) {
                        Some(row) => self.take_row(row, &mut cursor)?,
                        None => self.take_only_option(choice, &mut cursor),
                    };
                    if is_settled {
                        continue;
                    }
                }
                Directive::Call(call) if self.is_direct(call, &cursor) => {
                    self.call(call, Role::Plain, &mut cursor)?;
                    continue;
                }
                Directive::Share { call, joined, fallback } => {
                    self.fork(Retry::Shared { joined }, &Cursor { state: fallback, ..cursor })?;
                    cursor.state = call;
                    if let Directive::Call(call) = plan.directive(call)
                        && self.is_direct(call, &cursor)
                    {
                        self.call(call, Role::Shared, &mut cursor)?;
                    }
                    continue;
                }
                Directive::Emit { tag, next } => {
                    self.emit_match(tag, &cursor)?;
                    cursor.state = next;
                    continue;
                }
                Directive::Exit { event, .. } => {
                    if let Some(tag) = event {
                        self.emit_match(tag, &cursor)?;
                    }

                    let frame = &mut self.frames[cursor.frame as usize];
                    let is_to_seal = self.pinned_frames > cursor.frame
                        && frame.flags.has(worth_sealing(self.aids));
                    if frame.returns_simply() && !is_to_seal {
                        frame.end = cursor.at;
                        let Frame { caller, next, .. } = *frame;
                        self.frames.truncate(cursor.frame.max(self.pinned_frames) as usize);
                        cursor.frame = caller;
                        cursor.state = next;
                        continue;
                    } else if frame.role == Role::Top {
                        return Ok(true);
                    }
                }
                _ => {}
            }
            // A call that borrowed the cursor itself would keep it out of the registers.
            let mut moved = cursor;
            if self.take_hard_step(&mut moved)? == Next::Fail {
                return Ok(false);
            }
            cursor = moved;
        }
    }

    /// Does what the inner loop could not, or else backtracks.
    #[inline(never)]
    fn take_hard_step(&mut self, cursor: &mut Cursor) -> Result<Next, GaveUp> {
        let at = cursor.at;
        let next = match self.plan.directive(cursor.state) {
            Directive::Choice(choice) => self.choose(choice, cursor, 0)?,
            Directive::Call(_) | Directive::Delegate(_) => self.call_indirectly(cursor)?,
            Directive::Exit { surface, .. } => self.exit_with_care(cursor, surface)?,
            Directive::End { next } if cursor.class == Class::END => {
                cursor.state = next;
                Next::GoOn
            }
            Directive::Ahead { set, is_negated, next } if self.sees(set, at) != is_negated => {
                cursor.state = next;
                Next::GoOn
            }
            _ => Next::Fail,
        };
        match next {
            Next::GoOn => Ok(next),
            Next::Fail => self.backtrack(at, cursor),
        }
    }

    #[inline(always)]
    fn skip(&self, cursor: &mut Cursor, next: u32) {
        cursor.state = next;
        self.move_to(cursor, cursor.after);
    }

    /// Logs an event that spans all that the current call has matched.
    #[inline(always)]
    fn emit_match(&mut self, tag: EventTag, cursor: &Cursor) -> Result<(), GaveUp> {
        let Frame { start, first, .. } = self.frames[cursor.frame as usize];
        self.emit(tag, start, cursor.at, first)
    }

    /// Returns whether the choice is a small one, of which just one option applies.
    #[inline(always)]
    fn take_only_option(&self, choice: Choice, cursor: &mut Cursor) -> bool {
        if choice.count > FEW_OPTIONS {
            return false;
        }
        let mut only = None;
        for index in choice.first..choice.first + choice.count {
            let (state, lookahead) = self.plan.routines.option(index);
            if self.admits(lookahead, cursor) && only.replace(state).is_some() {
                return false;
            }
        }
        cursor.state = only.unwrap_or(cursor.state);
        only.is_some()
    }

    /// Returns whether the row has settled the choice.
    #[inline(always)]
    fn take_row(&mut self, row: Row<'_>, cursor: &mut Cursor) -> Result<bool, GaveUp> {
        let mut step = row.on(cursor.class);
        if step.0 < Move::NONE.0 {
            cursor.state = step.0;
            return Ok(true);
        }
        if step.has(Move::RUNS) {
            let start = cursor.at;
            let mut seen = step.0;
            let alphabet = &self.plan.routines.alphabet;
            let end = self.symbols.skip_while(alphabet, cursor.after as usize, |class| {
                let step = row.on(class);
                if step.has(Move::RUNS) {
                    seen |= step.0;
                }
                step.has(Move::RUNS)
            });
            self.move_to(cursor, end as u32);
            step = row.on(cursor.class);
            if Move(seen).has(Move::FORKS) {
                self.fork(Retry::Run(start), cursor)?;
            }
        }
        if step.has(Move::FORKS) {
            if self.lessons.cover(cursor.state, cursor.class) {
                return Ok(false);
            }
            self.fork(Retry::Options(Taken::First), cursor)?;
        }
        if step.has(Move::SKIPS) {
            self.skip(cursor, step.state());
        } else if step != Move::NONE {
            cursor.state = step.state();
        }
        Ok(step != Move::NONE)
    }

    #[inline(always)]
    pub(super) fn call(
        &mut self,
        call: Call,
        role: Role,
        cursor: &mut Cursor,
    ) -> Result<(), GaveUp> {
        self.count_steps(1, cursor.at)?;
        let Frame { loop_frame: outer_loop, dead_end, .. } = self.frames[cursor.frame as usize];
        let index = self.frames.len() as u32;
        let frame = Frame {
            caller: cursor.frame,
            next: call.next,
            flags: call.flags,
            role,
            dead_end: dead_end.for_callee(role, call.flags),
            start: cursor.at,
            first: self.log.len() as u32,
            end: NONE,
            twin: call.twin.unwrap_or(NONE),
            loop_frame: if call.flags.has(CallFlags::LOOP) { index } else { outer_loop },
        };
        self.meter.push(&mut self.frames, frame)?;
        cursor.frame = index;
        cursor.state = call.entry;
        Ok(())
    }
}

/// Sealing takes time, which the many short calls of an input that never backtracks would not
/// repay.
#[inline(always)]
fn worth_sealing(aids: Aids) -> CallFlags {
    if aids == Aids::None { CallFlags::BRACKETED } else { CallFlags::SEALED }
}
