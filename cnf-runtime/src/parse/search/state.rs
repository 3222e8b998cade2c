//! What a search keeps, and how it keeps within its limits.

use super::memo::Memo;
use crate::input::{ClassBuffer, Symbols};
use crate::limits::{Budget, ErrorKind};
use crate::parse::log::{Event, NONE};
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use cnf_tables::{Class, EventTag, Instruction, Lookahead, Plan, SetRef};

/// The search has a credit of steps. It starts with some, earns more for each new symbol that it
/// gets past, and can save up only so many; so it gives up soon after it stops being linear.
const FIRST_CREDIT: u64 = 1 << 16;
const CREDIT_PER_SYMBOL: u64 = 512;
const MAX_CREDIT: u64 = 1 << 21;
const MAX_CREDIT_PER_SYMBOL: u64 = 16;

const STEPS_BETWEEN_AUDITS: i32 = 1024;

/// A step of the search costs about as much as this many of those that [`Limits`](crate::Limits) counts.
const WORK_PER_STEP: u64 = 4;

/// Why the search ended without a tree. The forest or the recognizer can say more.
pub(in crate::parse) struct GaveUp;

impl From<ErrorKind> for GaveUp {
    fn from(_: ErrorKind) -> Self {
        Self
    }
}

/// A call under way. A frame outlives its return while a fork could come back into it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) caller: u32,
    /// The state to return to, and the flags of the call.
    pub(super) next: u32,
    pub(super) flags: u8,
    /// Whether this call or one around it is in the memo.
    pub(super) is_in_record: bool,
    /// A class on which all that follows the return is known to fail at once, or zero. Without
    /// this, each `if` of a long `else if` chain would return through all the others to learn that.
    pub(super) dead_end: u16,
    /// The offset, and the length of the log, at the call.
    pub(super) start: u32,
    pub(super) first: u32,
    /// The offset at which it last returned.
    pub(super) end: u32,
    /// The nearest frame of a loop, this one included.
    pub(super) innermost_loop: u32,
}

impl Frame {
    /// Flags beside those of the instruction: the call is in the memo, is of the whole input, or
    /// begins several options.
    pub(super) const RECORDED: u8 = 16;
    pub(super) const TOP: u8 = 32;
    pub(super) const SHARED: u8 = 64;
}

/// A place to come back to.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    pub(super) then: Retry,
    pub(super) state: u32,
    pub(super) at: u32,
    pub(super) frame: u32,
    /// How many frames and events there were.
    pub(super) frames: u32,
    pub(super) events: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Retry {
    /// The options of a choice from this rank on; with [`NONE`], those after the first that
    /// applies.
    Options(u32),
    /// The other options that begin with a call. If the call has just one match, the fork is
    /// dropped and all options go on from this state.
    Shared(u32),
    /// Ending a run, which began at this offset, a symbol sooner.
    Run(u32),
    /// This further match of a remembered call.
    Match(u32),
    /// Nothing: the call with this record has no more matches.
    Close(u32),
}

/// Where the search stands.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) state: u32,
    pub(super) frame: u32,
    pub(super) at: u32,
    /// The class of the symbol at `at`, and the offset after it.
    pub(super) class: Class,
    pub(super) after: u32,
}

/// The fork that is being shown harmless.
#[derive(Clone, Copy, Default)]
pub(super) struct Trial {
    /// The forks and frames below these belong to the tree that was found.
    pub(super) forks: usize,
    pub(super) frames: u32,
    /// The innermost loop around the fork.
    pub(super) innermost_loop: u32,
}

pub(super) struct Search<'p, S> {
    pub(super) plan: &'p Plan<'p>,
    pub(super) symbols: S,
    pub(super) frames: Vec<Frame>,
    pub(super) forks: Vec<Fork>,
    /// The frames below this must stay, since a fork needs them.
    pub(super) pinned_frames: u32,
    pub(super) log: Vec<Event>,
    /// The events below this must stay, since the memo needs them.
    pub(super) pinned_events: u32,
    pub(super) memo: Memo,
    /// The start of the last loop that backtracking has come back into, plus one.
    pub(super) reentered_loop: u32,
    /// All zero until a tree has been found.
    pub(super) trial: Trial,
    pub(super) meter: Meter,
    pub(super) furthest: u32,
    until_audit: i32,
    credit: u64,
    audited_at: u32,
    /// The steps since the search last got further.
    stalled: u64,
    /// Asks the recognizer, which finds an error far sooner than backtracking runs out.
    is_sentence: &'p mut dyn FnMut() -> bool,
}

impl<'p, S: Symbols> Search<'p, S> {
    pub(super) fn new(
        plan: &'p Plan<'p>,
        symbols: S,
        budget: Budget,
        is_sentence: &'p mut dyn FnMut() -> bool,
    ) -> Self {
        let mut meter = Meter::with(budget);
        meter.earn_memory(symbols.length());
        Self {
            plan,
            symbols,
            frames: Vec::new(),
            forks: Vec::new(),
            pinned_frames: 0,
            log: Vec::new(),
            pinned_events: 0,
            memo: Default::default(),
            reentered_loop: 0,
            trial: Trial::default(),
            meter,
            furthest: 0,
            until_audit: STEPS_BETWEEN_AUDITS,
            credit: FIRST_CREDIT,
            audited_at: 0,
            stalled: 0,
            is_sentence,
        }
    }

    #[inline(always)]
    pub(super) fn move_to(&self, cursor: &mut Cursor, at: u32) {
        (cursor.at, cursor.class) = (at, Class::END);
        if (at as usize) < self.symbols.length() {
            let (class, after) = self.symbols.class(&self.plan.program.alphabet, at as usize);
            (cursor.class, cursor.after) = (class, after as u32);
        }
    }

    #[inline(always)]
    pub(super) fn admits(&self, set: SetRef, cursor: &Cursor) -> bool {
        if S::MAY_OVERLAP && cursor.class == Class::NOTHING {
            return self.admits_several(set, cursor.at);
        }
        self.plan.program.sets.contains(set, cursor.class.0)
    }

    #[inline(never)]
    pub(super) fn passes(&self, test: Instruction, at: u32) -> bool {
        let program = &self.plan.program;
        if at as usize == self.symbols.length() {
            return program.passes(test, Lookahead::One(Class::END));
        }
        program.passes(
            test,
            self.symbols.lookahead(&program.alphabet, at as usize, &mut ClassBuffer::new()).0,
        )
    }

    #[cold]
    fn admits_several(&self, set: SetRef, at: u32) -> bool {
        let (program, mut buffer) = (&self.plan.program, ClassBuffer::new());
        program
            .sets
            .admits(set, self.symbols.lookahead(&program.alphabet, at as usize, &mut buffer).0)
    }

    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        tag: EventTag,
        start: u32,
        end: u32,
        first: u32,
    ) -> Result<(), GaveUp> {
        if self.log.len() == self.log.capacity() {
            self.make_room(end as usize);
        }
        self.meter.push(&mut self.log, Event { tag, start, end, first })?;
        Ok(())
    }

    /// Once a fair part of the input has shown how many events it makes, reserves for all the rest
    /// at once. Doubling would copy, and fault in, twice the memory.
    #[cold]
    fn make_room(&mut self, read: usize) {
        let (events, length) = (self.log.len(), self.symbols.length());
        if events >= 1024 && read > length / 32 {
            let estimate = (events as u64 / 8 * 9 * (length - read) as u64 / read as u64) as usize;
            self.meter.reserve_if_affordable(&mut self.log, estimate.max(events / 8));
        }
    }

    /// Counts calls, options that are tried one by one, and symbols that are read again.
    #[inline(always)]
    pub(super) fn count_steps(&mut self, steps: u32, at: u32) -> Result<(), GaveUp> {
        self.until_audit -= steps.min(1 << 30) as i32;
        if self.until_audit < 0 { self.audit(at) } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self, at: u32) -> Result<(), GaveUp> {
        let steps = (STEPS_BETWEEN_AUDITS - self.until_audit) as u64;
        self.until_audit = STEPS_BETWEEN_AUDITS;
        self.furthest = self.furthest.max(at);
        let gained = self.furthest - core::mem::replace(&mut self.audited_at, self.furthest);
        self.meter.budget.earn(gained as usize);
        self.meter.budget.spend(WORK_PER_STEP * steps)?;

        let length = self.symbols.length() as u64;
        let credit = self.credit + CREDIT_PER_SYMBOL * u64::from(gained);
        self.credit = credit
            .min(MAX_CREDIT + MAX_CREDIT_PER_SYMBOL * length)
            .checked_sub(steps)
            .ok_or(GaveUp)?;
        self.stalled = if gained > 0 || self.trial.frames > 0 { 0 } else { self.stalled + steps };
        if self.stalled > 8192 + length / 32 && !(self.is_sentence)() {
            return Err(GaveUp);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn fork(&mut self, then: Retry, cursor: &Cursor) -> Result<(), GaveUp> {
        let (frames, events) = (self.frames.len() as u32, self.log.len() as u32);
        let Cursor { state, frame, at, .. } = *cursor;
        self.meter.push(&mut self.forks, Fork { then, state, at, frame, frames, events })?;
        self.pinned_frames = frames;
        Ok(())
    }

    pub(super) fn pop_fork(&mut self) -> Option<Fork> {
        let fork = self.forks.pop();
        self.pinned_frames = self.forks.last().map_or(0, |it| it.frames).max(self.trial.frames);
        fork
    }

    /// The loop around a fork. A remembered call may have had one inside, so it counts as one.
    pub(super) fn loop_around(&self, fork: &Fork) -> u32 {
        match fork.then {
            Retry::Close(_) => NONE,
            Retry::Match(_) if self.plan.reorders => fork.frame,
            _ => self.frames[fork.frame as usize].innermost_loop,
        }
    }
}
