//! The inner loop of the search: all that happens while one symbol of lookahead is enough.

use super::state::{Cursor, Frame, GaveUp, Options, Retry, Search};
use crate::input::Symbols;
use crate::parse::log::NONE;
use cnf_tables::{Class, EventTag, Instruction, Move, Op, Plan};

impl<S: Symbols> Search<'_, S> {
    /// Returns whether it got to the end of the input before it ran out of forks.
    #[inline(never)]
    pub(super) fn run(&mut self, start: &Cursor) -> Result<bool, GaveUp> {
        // Local copies can stay in registers.
        let (plan, mut cursor) = (*self.plan, *start);
        loop {
            let instruction = plan.program.instruction(cursor.state);
            let next = match instruction.op {
                Op::Skip if self.admits(instruction.lookahead, &cursor) => {
                    self.skip(&mut cursor, instruction.next);
                    continue;
                }
                Op::Leaf if self.admits(instruction.lookahead, &cursor) => {
                    self.emit(
                        EventTag(instruction.argument),
                        cursor.at,
                        cursor.after,
                        self.log.len() as u32,
                    )?;
                    self.skip(&mut cursor, instruction.next);
                    continue;
                }
                Op::Extend if self.admits(instruction.lookahead, &cursor) => {
                    if let Some(leaf) = self.log.last_mut() {
                        leaf.end = cursor.after;
                    }
                    self.skip(&mut cursor, instruction.next);
                    continue;
                }
                Op::Choice => {
                    if self.take_row(&plan, instruction, &mut cursor)? {
                        continue;
                    }
                    self.choose(cursor, Options::From(0))?
                }
                Op::Call if self.is_direct(instruction, cursor.at) => {
                    self.call(instruction, instruction.flags, &mut cursor)?;
                    continue;
                }
                Op::Call | Op::Delegate => self.call_indirectly(cursor)?,
                Op::Share => {
                    let fallback = Cursor { state: instruction.fallback(), ..cursor };
                    self.fork(Retry::Shared(instruction.argument), &fallback)?;
                    cursor.state = instruction.next;
                    let call = plan.program.instruction(cursor.state);
                    if self.is_direct(call, cursor.at) {
                        self.call(call, call.flags | Frame::SHARED, &mut cursor)?;
                    }
                    continue;
                }
                Op::Emit => {
                    let Frame { start, first, .. } = self.frames[cursor.frame as usize];
                    self.emit(EventTag(instruction.argument), start, cursor.at, first)?;
                    cursor.state = instruction.next;
                    continue;
                }
                Op::Exit => {
                    let frame = &mut self.frames[cursor.frame as usize];
                    if frame.flags & !Instruction::LOOP == 0 && frame.end == NONE {
                        let (index, caller, next) = (cursor.frame, frame.caller, frame.next);
                        frame.end = cursor.at;
                        self.frames.truncate(index.max(self.pinned_frames) as usize);
                        (cursor.frame, cursor.state) = (caller, next);
                        continue;
                    } else if frame.flags == Frame::TOP {
                        return Ok(true);
                    }
                    self.exit_with_care(cursor)?
                }
                Op::End if cursor.class == Class::END => {
                    Some(Cursor { state: instruction.next, ..cursor })
                }
                Op::Ahead if self.passes(instruction, cursor.at) => {
                    Some(Cursor { state: instruction.next, ..cursor })
                }
                Op::Skip | Op::Leaf | Op::Extend | Op::End | Op::Ahead => None,
            };
            cursor = match next {
                Some(next) => next,
                None => match self.backtrack(cursor.at)? {
                    Some(next) => next,
                    None => return Ok(false),
                },
            };
        }
    }

    #[inline(always)]
    fn skip(&self, cursor: &mut Cursor, next: u32) {
        cursor.state = next;
        self.move_to(cursor, cursor.after);
    }

    /// Returns whether the choice has a row, and that had a move.
    #[inline(always)]
    fn take_row(
        &mut self,
        plan: &Plan<'_>,
        choice: Instruction,
        cursor: &mut Cursor,
    ) -> Result<bool, GaveUp> {
        let Some(row) = plan.row(choice) else { return Ok(false) };
        let mut step = row.on(cursor.class);
        if step.0 < Move::NONE.0 {
            cursor.state = step.0;
            return Ok(true);
        }
        if step.has(Move::RUNS) {
            let (start, mut seen) = (cursor.at, 0);
            while step.has(Move::RUNS) {
                seen |= step.0;
                self.move_to(cursor, cursor.after);
                step = row.on(cursor.class);
            }
            if Move(seen).has(Move::FORKS) {
                self.fork(Retry::Run(start), cursor)?;
            }
        }
        if step.has(Move::FORKS) {
            self.fork(Retry::Options(Options::AfterFirst), cursor)?;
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
        call: Instruction,
        flags: u8,
        cursor: &mut Cursor,
    ) -> Result<(), GaveUp> {
        self.count_steps(1, cursor.at)?;
        let Frame { loop_frame: outer_loop, is_in_record, .. } = self.frames[cursor.frame as usize];
        let frame = Frame {
            caller: cursor.frame,
            next: call.next,
            flags,
            is_in_record: is_in_record | (flags & Frame::RECORDED != 0),
            dead_end: 0,
            start: cursor.at,
            first: self.log.len() as u32,
            end: NONE,
            twin: call.twin(),
            loop_frame: if flags & Instruction::LOOP != 0 {
                self.frames.len() as u32
            } else {
                outer_loop
            },
        };
        (cursor.frame, cursor.state) = (self.meter.push(&mut self.frames, frame)?, call.argument);
        Ok(())
    }
}
