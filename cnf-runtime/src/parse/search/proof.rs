//! Shows that the tree found is the preferred one.
//!
//! # The problem
//!
//! Of two derivations, the preferred one takes the earlier option at the first choice where they
//! differ, going from the root down and from left to right. A backtracking search meets the choices
//! in just that order, so its first tree is the preferred one.
//!
//! A left-recursive rule breaks this, since it runs as a loop. Take `S -> S "a" | S "a" "a" | "b"`
//! and the input `baaa`. The root is the *last* iteration of the loop, so it counts first, but the
//! search chooses it last. A derivation that takes a later option early in the loop may win at the
//! root.
//!
//! # The argument
//!
//! Every other derivation parts from the tree found at some choice. If it took an earlier option
//! there, the search has tried that option, and would have found a tree. So it parts at one of the
//! choice points that are still on the stack.
//!
//! 1. If no loop surrounds that choice point, both derivations agree up to it from the root down.
//!    The other one takes a later option there, and loses.
//! 2. If a loop does, the choice point gets a **trial**: the search follows it, and logs nothing.
//!    If the trial fails, there is no such derivation.
//! 3. If the trial **rejoins** the tree, by returning from one of its calls at the same offset, and
//!    does so within the innermost loop, then the loop's iterations are the same in both. So 1
//!    applies.
//! 4. Otherwise the loop's call is in doubt, and the next search leaves that call to the forest.
//!
//! Only one end of a sealed call can lead on, so nothing outside the call can change which of its
//! derivations is preferred. Its choice points therefore get their trials as it returns, and are
//! dropped: that is the **cut**. The end of the input is a last cut, of all that remains. A grammar
//! that is proved unambiguous has no other derivation, and runs no trials.
//!
//! # The guards
//!
//! The argument holds if each shortcut of the search drops only what cannot lead to a tree, or what
//! would lose to something that it keeps. These guards see to that. For each, the tests have a case
//! that gets a wrong tree, or none, without it, in
//! `cnf-compiler/tests/properties/search_guards.rs`.
//!
//! | shortcut | guard | where |
//! | --- | --- | --- |
//! | The cut | It waits for the longest match, which the next symbol shows. | `accept_match` |
//! | | The memo keeps that one match apart from the list of all matches. | `Matches::Longest` |
//! | Left factoring | Options go on together only if their call has left no choice point, | `state_after` |
//! | | and only if it has not returned before. | `state_after` |
//! | Prediction | In a shared call it allows for what follows in any of the options. | `Frame::next` |
//! | | In a recorded call it assumes nothing about the caller. | `Frame::continuation` |
//! | | It drops an option for an earlier one only where it is exact: not where loops reorder, past brackets, or where a call may refuse a match. | `Simulation::winners` |
//! | Dead ends | One holds all the symbols that a prediction has read, | `Evidence::after` |
//! | | and those of the dead ends that were met on the way. | `accept_match` |
//! | | None is noted for an empty match, | `DeadEnds::note` |
//! | | or within a recorded call. | `DeadEnds::note` |
//! | The memo | A second derivation with the same end raises a doubt, if a loop is at play. | `doubt_hidden_derivation` |
//! | | A choice among remembered matches counts as one in a loop. | `loop_around` |
//! | | What a trial records serves only trials. | `Memo::look_up` |
//! | Delegation | A forest whose tree depends on the text around it is refused. | `delegate` |

use super::doubts::ReenteredLoop;
use super::frame::{Frame, FrameId};
use super::journal::{Detour, EventIndex};
use super::outcome::{GaveUp, Next};
use super::stack::{ChoicePoint, Cursor, Retry};
use super::state::{Search, Trial};
use crate::parse::forest::Invocation;
use cnf_tables::CallFlags;
use core::mem;

/// A trial that gets this far past the end of its loop has likely found another tree. It is cheaper
/// to doubt the loop than to follow the trial to where the two rejoin.
const HORIZON: u32 = 64;

impl Trial {
    /// A trial returns at the offset `end` from a frame of the tree that was found. That frame
    /// keeps its own end, for later trials to compare with.
    pub(super) fn return_to_tree(
        self,
        id: FrameId,
        frame: &Frame,
        end: u32,
    ) -> Result<Next, GaveUp> {
        let rejoins = frame.end() == Some(end);
        let has_changed_the_loop = id <= self.innermost_loop;
        match (rejoins, has_changed_the_loop) {
            (true, true) => Err(GaveUp::Unproved),
            (true, false) => Ok(Next::Fail),
            // Only one end of a sealed call can lead on, and that is the tree's.
            (false, _) if frame.flags.has(CallFlags::SEALED) => Ok(Next::Fail),
            (false, _) => Ok(Next::GoOn),
        }
    }
}

impl Search<'_> {
    /// Drops the choice points within a call that has found the one end that can lead on. Those
    /// that lie in a loop get a trial first, which may raise a doubt.
    pub(super) fn cut(&mut self, call: FrameId) -> Result<(), GaveUp> {
        let needs_trials = self.task.plan.reorders && self.trial.is_none();
        while let Some(point) = self.stack.pop_choice_point_within(call) {
            // If the loop lies outside the call, another derivation can only rejoin at the call's
            // end.
            if needs_trials
                && let Some(innermost_loop) = self.loop_around(&point).filter(|&it| it >= call)
            {
                self.try_choice_point(&point, innermost_loop)?;
            }
        }
        Ok(())
    }

    fn try_choice_point(
        &mut self,
        point: &ChoicePoint,
        innermost_loop: FrameId,
    ) -> Result<(), GaveUp> {
        let suspect = self.suspect(point, innermost_loop);
        if suspect.is_some_and(|it| self.task.doubts.is_raised(it)) {
            return Ok(());
        }
        // The top frame never returns. It ends where the input does.
        let length = self.task.tape.length;
        let end = self.stack[innermost_loop].end().unwrap_or(length);
        let trial = Trial { innermost_loop, horizon: end.saturating_add(HORIZON) };
        match self.run_trial(trial, point) {
            Ok(false) => Ok(()),
            Ok(true) | Err(GaveUp::Unproved | GaveUp::NotLinear) => {
                self.task.doubts.raise(suspect, end, length, &mut self.meter)
            }
            Err(other) => Err(other),
        }
    }

    /// Returns whether the choice point leads to the end of the input. The journal stays as it is,
    /// and so do the frames and the choice points that are older than this one.
    fn run_trial(&mut self, trial: Trial, point: &ChoicePoint) -> Result<bool, GaveUp> {
        self.trial = Some(trial);
        self.stack.protect(point);
        self.spare_journal.clear();
        mem::swap(&mut self.journal, &mut self.spare_journal);

        let finds_tree = self.follow(&ChoicePoint { later_events: EventIndex::ZERO, ..*point });

        mem::swap(&mut self.journal, &mut self.spare_journal);
        self.stack.unprotect();
        self.trial = None;
        finds_tree
    }

    fn follow(&mut self, point: &ChoicePoint) -> Result<bool, GaveUp> {
        let symbol = self.task.tape.read(point.at);
        let mut cursor = Cursor { state: point.state, frame: point.frame, symbol };
        let has_way_on = self.go_back(point.at, point, &mut cursor)? == Next::GoOn
            || self.backtrack(point.at, &mut cursor)? == Next::GoOn;
        Ok(has_way_on && self.run(&cursor)?)
    }

    /// The search is going back to this choice point. If that lies in a loop, the derivations that
    /// it finds from here on may be preferred to those that it has found.
    pub(super) fn note_reentered_loop(&mut self, point: &ChoicePoint) {
        let Some(id) = self.loop_around(point) else { return };
        let start = if self.replays_search(point) { point.at } else { self.stack[id].start };
        if self.task.doubts.reentered_from(start + 1).is_none() {
            let suspect = self.suspect(point, id);
            self.task.doubts.note_reentered(ReenteredLoop { start, suspect });
        }
    }

    /// A call has reached the same end a second time. The memo will keep only the first derivation,
    /// and no trial will ever see this one. That matters if they part within a loop.
    pub(super) fn doubt_hidden_derivation(
        &mut self,
        frame: &Frame,
        end: u32,
    ) -> Result<(), GaveUp> {
        let doubts = &mut self.task.doubts;
        match doubts.reentered_from(frame.start) {
            Some(reentered) if frame.is_in_record && self.trial.is_none() => {
                doubts.raise(reentered.suspect, end, self.task.tape.length, &mut self.meter)
            }
            _ => Ok(()),
        }
    }

    /// The frame of the loop around a choice point. A remembered call may have had a loop inside,
    /// so its caller counts as one.
    fn loop_around(&self, point: &ChoicePoint) -> Option<FrameId> {
        match point.retry {
            Retry::CloseRecord(_) => None,
            _ if self.replays_search(point) && self.task.plan.reorders => Some(point.frame),
            _ => self.stack[point.frame].innermost_loop(),
        }
    }

    /// Whether the choice point leads to a match that the search has remembered. Those of the
    /// forest differ, in that they are known to be in the preferred order.
    fn replays_search(&self, point: &ChoicePoint) -> bool {
        let Retry::Match(id) = point.retry else { return false };
        !matches!(self.memo.get(id).events, Detour::Graft { .. })
    }

    /// The innermost call around a choice point's loop that the forest can take over.
    fn suspect(&self, point: &ChoicePoint, innermost_loop: FrameId) -> Option<Invocation> {
        let remembered = self.replays_search(point).then_some((point.state, point.at));
        let around = self
            .stack
            .calls_around(innermost_loop)
            .map(|it| (self.stack[it].site, self.stack[it].start));
        remembered.into_iter().chain(around).find_map(|(site, start)| {
            Some(Invocation { start, entry: self.task.plan.call(site).twin? })
        })
    }
}
