//! The fast way to one tree: top-down search with a symbol of lookahead and full backtracking.
//!
//! It tries choices in order, so the first tree that it finds is the one that the forest would
//! choose. It gives up, and leaves the input to the forest, as soon as it stops being linear.

use super::arena::{Arena, Meter};
use crate::input::{ClassBuffer, Input, Symbols, with_symbols};
use crate::limits::{ErrorKind, Limits};
use alloc::vec::Vec;
use cnf_tables::{Class, Instruction, Op, Program, SetRef};

/// Steps allowed at the start, and for each symbol that the search has got past.
const STEPS_AT_START: u64 = 4096;
const STEPS_PER_SYMBOL: u64 = 128;

const NONE: u32 = u32::MAX;

/// A call under way. A frame outlives its return while a fork could come back into it.
#[derive(Clone, Copy)]
struct Frame {
    /// The state to return to, and the flags of the call.
    next: u32,
    flags: u8,
    caller: u32,
    node: u32,
    start: u32,
}

/// A choice with options left: `targets[next..end]`.
#[derive(Clone, Copy)]
struct Fork {
    next: u32,
    end: u32,
    at: u32,
    frame: u32,
    frames: u32,
    nodes: u32,
}

/// Returns `None` if the input has no tree, or the search gave up.
pub(crate) fn descend(program: &Program<'_>, input: Input<'_>, limits: Limits) -> Option<Arena> {
    if !program.always_advances || input.length() > Meter::MAX_LENGTH {
        return None;
    }
    with_symbols!(input, symbols => Descent::new(program, symbols, limits).run().ok())
}

struct Descent<'p, S> {
    program: &'p Program<'p>,
    symbols: S,
    at: u32,
    /// The class of the symbol at `at`, and the offset after it.
    class: Class,
    after: u32,
    frame: u32,
    frames: Vec<Frame>,
    forks: Vec<Fork>,
    arena: Arena,
    meter: Meter,
    steps: u64,
    /// The furthest offset, and the steps, at the last audit.
    audited: (u32, u64),
    furthest: u32,
}

impl<'p, S: Symbols> Descent<'p, S> {
    fn new(program: &'p Program<'p>, symbols: S, limits: Limits) -> Self {
        Self {
            program,
            symbols,
            at: 0,
            class: Class::END,
            after: 0,
            frame: NONE,
            frames: Vec::new(),
            forks: Vec::new(),
            arena: Arena::default(),
            meter: Meter::new(limits),
            steps: 0,
            audited: (0, 0),
            furthest: 0,
        }
    }

    fn run(mut self) -> Result<Arena, ErrorKind> {
        self.move_to(0);
        let mut state = self.program.entry;
        loop {
            let instruction = self.program.instruction(state);
            let next = match instruction.op {
                Op::Leaf | Op::Extend | Op::Skip => self.symbol(instruction)?,
                Op::Choice => {
                    self.choose(instruction.argument, instruction.argument + instruction.next)?
                }
                Op::Call => Some(self.call(instruction)?),
                Op::Finish if self.frame == NONE => return self.audit().map(|()| self.arena),
                Op::Finish => self.finish(instruction.argument),
                Op::End => (self.class == Class::END).then_some(instruction.next),
                Op::Exit => None,
            };
            state = match next {
                Some(state) => state,
                None => self.backtrack()?,
            };
        }
    }

    /// Only choices and calls count: between them the search runs straight ahead.
    #[inline(always)]
    fn count_step(&mut self) -> Result<(), ErrorKind> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Result<(), ErrorKind> {
        self.furthest = self.furthest.max(self.at);
        self.meter.earn((self.furthest - self.audited.0) as usize);
        self.meter.budget.spend(self.steps - self.audited.1)?;
        self.audited = (self.furthest, self.steps);
        self.make_room();
        let allowed = STEPS_AT_START + STEPS_PER_SYMBOL * u64::from(self.furthest);
        if self.steps > allowed { Err(ErrorKind::WorkLimit) } else { Ok(()) }
    }

    /// Once a fair part of the input has shown how many nodes it makes, reserves for all the rest
    /// at once. Doubling would copy, and fault in, twice the memory.
    fn make_room(&mut self) {
        let (nodes, read, length) =
            (&mut self.arena.nodes, self.at as usize, self.symbols.length());
        if read > length / 32 && nodes.capacity() - nodes.len() < 4096 {
            let estimate = (nodes.len() / 8 * 9).saturating_mul(length - read) / read;
            self.meter.reserve_if_affordable(nodes, estimate);
        }
    }

    #[inline(always)]
    fn move_to(&mut self, at: u32) {
        self.at = at;
        self.class = Class::END;
        if (at as usize) < self.symbols.length() {
            let (class, after) = self.symbols.class(&self.program.alphabet, at as usize);
            (self.class, self.after) = (class, after as u32);
        }
    }

    #[inline(always)]
    fn admits(&self, set: SetRef) -> bool {
        if S::MAY_OVERLAP && self.class == Class::NOTHING {
            return self.admits_several(set);
        }
        self.program.sets.contains(set, self.class.0)
    }

    #[cold]
    fn admits_several(&self, set: SetRef) -> bool {
        let mut buffer = ClassBuffer::new();
        let (next, _) =
            self.symbols.lookahead(&self.program.alphabet, self.at as usize, &mut buffer);
        self.program.sets.admits(set, next)
    }

    #[inline(always)]
    fn symbol(&mut self, instruction: Instruction) -> Result<Option<u32>, ErrorKind> {
        if !self.admits(instruction.lookahead) {
            return Ok(None);
        }
        match instruction.op {
            Op::Leaf => {
                self.arena.leaf(instruction.argument, self.at, self.after, &mut self.meter)?;
            }
            Op::Extend => self.arena.extend_leaf(self.after),
            _ => {}
        }
        self.move_to(self.after);
        Ok(Some(instruction.next))
    }

    /// The first of `targets[from..end]` that the next symbol allows.
    #[inline(always)]
    fn viable(&self, mut from: u32, end: u32) -> Option<u32> {
        while from < end && !self.admits(self.program.target_lookahead(from)) {
            from += 1;
        }
        (from < end).then_some(from)
    }

    #[inline(always)]
    fn choose(&mut self, from: u32, end: u32) -> Result<Option<u32>, ErrorKind> {
        self.count_step()?;
        let Some(first) = self.viable(from, end) else { return Ok(None) };
        let may_fork = S::MAY_OVERLAP || self.program.target_overlaps(first);
        if may_fork && let Some(next) = self.viable(first + 1, end) {
            let (frames, nodes) = (self.frames.len() as u32, self.arena.nodes.len() as u32);
            let fork = Fork { next, end, at: self.at, frame: self.frame, frames, nodes };
            self.meter.push(&mut self.forks, fork)?;
        }
        Ok(Some(self.program.target(first)))
    }

    #[inline(always)]
    fn call(&mut self, call: Instruction) -> Result<u32, ErrorKind> {
        self.count_step()?;
        let mut frame = Frame {
            next: call.next,
            flags: call.flags,
            caller: self.frame,
            node: NONE,
            start: self.at,
        };
        if call.flags & Instruction::NODE != 0 {
            frame.node = self.arena.open(self.at, &mut self.meter)?;
        }
        self.frame = self.meter.push(&mut self.frames, frame)?;
        Ok(call.argument)
    }

    #[inline(always)]
    fn finish(&mut self, production: u32) -> Option<u32> {
        let frame = self.frames[self.frame as usize];
        if !Instruction::allows(frame.flags, frame.start == self.at) {
            return None;
        }
        if frame.node != NONE {
            self.arena.close(frame.node, production, self.at);
        }
        let pinned = self.forks.last().map_or(0, |fork| fork.frames);
        self.frames.truncate(self.frame.max(pinned) as usize);
        self.frame = frame.caller;
        Some(frame.next)
    }

    fn backtrack(&mut self) -> Result<u32, ErrorKind> {
        self.furthest = self.furthest.max(self.at);
        let fork = self.forks.pop().ok_or(ErrorKind::UnexpectedSymbol)?;
        self.frames.truncate(fork.frames as usize);
        self.arena.nodes.truncate(fork.nodes as usize);
        self.frame = fork.frame;
        self.move_to(fork.at);
        self.choose(fork.next, fork.end)?.ok_or(ErrorKind::UnexpectedSymbol)
    }
}
