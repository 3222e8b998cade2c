//! What a search keeps.

use super::credit::Credit;
use super::frame::Frame;
use super::lessons::Lessons;
use super::memo::Memo;
use super::proof::Waypoints;
use crate::input::{ClassBuffer, Symbols};
use crate::limits::{Aids, Budget, ErrorKind};
use crate::parse::forest::{Graph, Invocation};
use crate::parse::log::Event;
use crate::parse::meter::Meter;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use cnf_tables::{Class, EventTag, Lookahead, Plan, Program, SetRef};

/// Why the search ended without a tree. The forest or the recognizer can say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    /// No part of the grammar can be searched.
    NoPlan,
    /// The input is no sentence, or precedence leaves it no tree.
    NoTree,
    /// It has spent its credit.
    NotLinear,
    /// The tree may not be the preferred one.
    Unproved,
    /// It has met one of the caller's limits.
    Limit(ErrorKind),
}

impl From<ErrorKind> for GaveUp {
    fn from(kind: ErrorKind) -> Self {
        Self::Limit(kind)
    }
}

/// What follows a step. A step moves the cursor in place, since returning one costs a tenth of the
/// time where the search backtracks much.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(super) enum Next {
    GoOn,
    /// There is no way on, and the cursor is void.
    Fail,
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
    /// What [`Search::reach`] was.
    pub(super) outer_reach: u32,
}

/// The option of a choice that the search has taken.
#[derive(Clone, Copy)]
pub(super) enum Taken {
    /// The first that applies, which a row has taken without knowing its rank.
    First,
    Rank(u32),
}

#[derive(Clone, Copy)]
pub(super) enum Retry {
    /// The options after this one.
    Options(Taken),
    /// The other options that begin with a call. If the call has just one match, the fork is
    /// dropped and all options go on from `joined`.
    Shared { joined: u32 },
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
#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// The forks below this belong to the tree that was found.
    pub(super) forks: usize,
    /// The innermost loop around the fork.
    pub(super) innermost_loop: u32,
    /// The offset past which the trial is not followed.
    pub(super) horizon: u32,
}

/// Of the loops that backtracking has come back into, the one that begins last.
#[derive(Clone, Copy)]
pub(super) struct ReenteredLoop {
    pub(super) start: u32,
    pub(super) suspect: Option<Invocation>,
}

pub(super) struct Search<'p, S> {
    pub(super) plan: Plan<'p>,
    pub(super) forest_program: &'p Program<'static>,
    pub(super) symbols: S,
    pub(super) frames: Vec<Frame>,
    pub(super) forks: Vec<Fork>,
    /// The frames below this must stay, since a fork needs them.
    pub(super) pinned_frames: u32,
    pub(super) log: Vec<Event>,
    /// The events below this must stay, since the memo needs them.
    pub(super) pinned_events: u32,
    /// Whether the log may hold a discard, a copy or a graft.
    pub(super) has_detours: bool,
    pub(super) memo: Memo,
    /// Whether it has had no need yet for an aid, a trial or a doubted call. Most never have.
    pub(super) is_plain: bool,
    /// The calls that earlier rounds have doubted, and those that this one has.
    pub(super) delegated: &'p BTreeSet<Invocation>,
    pub(super) doubts: BTreeSet<Invocation>,
    /// One for each call that has been delegated.
    pub(super) forests: Vec<Graph>,
    pub(super) reentered_loop: Option<ReenteredLoop>,
    pub(super) trial: Option<Trial>,
    /// During a trial, the frames below this belong to the tree that was found. Otherwise zero.
    pub(super) tree_frames: u32,
    pub(super) waypoints: Waypoints,
    pub(super) meter: Meter,
    pub(super) credit: Credit,
    /// The offset of the furthest symbol that a failure has depended on: in all, and since the
    /// latest fork was left.
    pub(super) furthest: u32,
    pub(super) reach: u32,
    pub(super) aids: Aids,
    pub(super) lessons: Lessons,
    /// Asks the recognizer.
    pub(super) is_sentence: &'p mut dyn FnMut() -> bool,
}

impl<'p, S: Symbols> Search<'p, S> {
    pub(super) fn new(
        plan: &'p Plan<'p>,
        forest_program: &'p Program<'static>,
        symbols: S,
        delegated: &'p BTreeSet<Invocation>,
        budget: Budget,
        is_sentence: &'p mut dyn FnMut() -> bool,
    ) -> Self {
        let mut meter = Meter::with(budget);
        meter.earn_memory(symbols.length());
        Self {
            plan: *plan,
            forest_program,
            symbols,
            frames: Vec::new(),
            forks: Vec::new(),
            pinned_frames: 0,
            log: Vec::new(),
            pinned_events: 0,
            has_detours: false,
            memo: Memo::default(),
            is_plain: budget.limits.aids == Aids::None && delegated.is_empty(),
            delegated,
            doubts: BTreeSet::new(),
            forests: Vec::new(),
            reentered_loop: None,
            trial: None,
            tree_frames: 0,
            waypoints: Waypoints::default(),
            meter,
            credit: Credit::new(symbols.length()),
            furthest: 0,
            reach: 0,
            aids: budget.limits.aids,
            lessons: Lessons::default(),
            is_sentence,
        }
    }

    /// Calls the routine of the whole input.
    pub(super) fn begin(&mut self) -> Result<Cursor, GaveUp> {
        let frame = self.meter.push(&mut self.frames, Frame::TOP)?;
        Ok(self.cursor(self.plan.routines.entry, frame, 0))
    }

    pub(super) fn cursor(&self, state: u32, frame: u32, at: u32) -> Cursor {
        let mut cursor = Cursor { state, frame, at, class: Class::END, after: at };
        self.move_to(&mut cursor, at);
        cursor
    }

    #[inline(always)]
    pub(super) fn move_to(&self, cursor: &mut Cursor, at: u32) {
        cursor.at = at;
        cursor.class = Class::END;
        if (at as usize) < self.symbols.length() {
            let (class, after) = self.symbols.class(&self.plan.routines.alphabet, at as usize);
            cursor.class = class;
            cursor.after = after as u32;
        }
    }

    #[inline(always)]
    pub(super) fn admits(&self, set: SetRef, cursor: &Cursor) -> bool {
        if S::MAY_OVERLAP && cursor.class == Class::NOTHING {
            return self.sees(set, cursor.at);
        }
        self.plan.routines.sets.contains(set, cursor.class.0)
    }

    #[inline(never)]
    pub(super) fn sees(&self, set: SetRef, at: u32) -> bool {
        let routines = &self.plan.routines;
        let mut buffer = ClassBuffer::new();
        if at as usize == self.symbols.length() {
            return routines.sees(set, Lookahead::One(Class::END));
        }
        routines.sees(set, self.symbols.lookahead(&routines.alphabet, at as usize, &mut buffer).0)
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

    /// Logs a discard, a copy or a graft. What a trial logs is cut off again.
    pub(super) fn log_detour(&mut self, event: Event) -> Result<(), GaveUp> {
        self.has_detours |= self.trial.is_none();
        self.meter.push(&mut self.log, event)?;
        Ok(())
    }

    /// Once a fair part of the input has shown how many events it makes, reserves for all the rest
    /// at once. Doubling would copy, and fault in, twice the memory.
    #[cold]
    fn make_room(&mut self, read: usize) {
        let events = self.log.len();
        let length = self.symbols.length();
        if events >= 1024 && read > length / 32 {
            let estimate = (events as u64 / 8 * 9 * (length - read) as u64 / read as u64) as usize;
            self.meter.reserve_if_affordable(&mut self.log, estimate.max(events / 8));
        }
    }

    #[inline(always)]
    pub(super) fn fork(&mut self, then: Retry, cursor: &Cursor) -> Result<(), GaveUp> {
        let frames = self.frames.len() as u32;
        let events = self.log.len() as u32;
        let Cursor { state, frame, at, .. } = *cursor;
        debug_assert!(frame < frames && self.pinned_frames <= frames);
        let outer_reach = core::mem::replace(&mut self.reach, at);
        self.meter
            .push(&mut self.forks, Fork { then, state, at, frame, frames, events, outer_reach })?;
        self.pinned_frames = frames;
        Ok(())
    }

    pub(super) fn note_seen(&mut self, at: u32) {
        self.reach = self.reach.max(at);
        self.furthest = self.furthest.max(at);
    }

    #[inline]
    pub(super) fn drop_latest_fork(&mut self) {
        self.drop_forks_from(self.forks.len() - 1);
    }

    #[inline]
    pub(super) fn drop_forks_from(&mut self, first: usize) {
        self.reach =
            self.forks.drain(first..).fold(self.reach, |it, fork| it.max(fork.outer_reach));
        self.pinned_frames = self.forks.last().map_or(0, |it| it.frames).max(self.tree_frames);
    }
}
