//! Shows that the tree found is the preferred one.
//!
//! Every other derivation parts from it at one of the forks that are left. If no loop surrounds
//! that fork, the other derivation takes a later option after the same choices, and so loses. In a
//! loop the rounds are chosen last but count first, so each such fork gets a **trial**. It is
//! harmless if it fails, or if it rejoins the tree found before the innermost loop goes on.
//! Otherwise that loop's call is in doubt.
//!
//! Nothing outside a sealed call can change which of its derivations is preferred. So its forks are
//! tried as it returns, and those that remain at the end of the input.

use super::state::{Cursor, Fork, GaveUp, Next, Retry, Search, Trial};
use crate::input::Symbols;
use crate::parse::forest::Invocation;
use crate::parse::log::NONE;
use alloc::collections::BTreeSet;

/// A trial that gets so far past the end of its loop has likely found another tree. It is cheaper
/// to doubt the loop than to follow it to where the two rejoin.
const HORIZON: u32 = 64;

/// A place where a trial calls from a frame of the tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waypoint {
    at: u32,
    frame: u32,
    state: u32,
    /// Rejoining the tree is harmless only within the fork's loop.
    is_in_loop: bool,
}

/// Lets a trial stop where another has been. Otherwise each ambiguous line of a long block would
/// be followed to the block's end.
#[derive(Default)]
pub(super) struct Waypoints {
    of_this_trial: BTreeSet<Waypoint>,
    /// Those of earlier trials, among the forks of one call, that were harmless.
    harmless: BTreeSet<Waypoint>,
    paid_for: usize,
}

impl<S: Symbols> Search<'_, S> {
    /// Drops the forks within a call that has found the one end that can lead on. It may add to the
    /// doubts, and leaves all else as it is.
    pub(super) fn settle_forks_within(&mut self, call: u32) -> Result<(), GaveUp> {
        let needs_proof = self.plan.reorders && self.trial.is_none();
        let first = self.forks.iter().rposition(|it| it.frames <= call).map_or(0, |it| it + 1);
        if !needs_proof {
            self.drop_forks_from(first);
            return Ok(());
        }
        while let Some(&fork) = self.forks[first..].last() {
            // A fork whose loop lies outside the call can only rejoin at the call's end.
            if let Some(innermost_loop) = self.loop_around(&fork).filter(|&it| it >= call) {
                self.try_fork(&fork, innermost_loop)?;
            } else {
                self.drop_latest_fork();
            }
        }
        self.waypoints.harmless.clear();
        Ok(())
    }

    /// Follows the latest fork, and drops it.
    fn try_fork(&mut self, fork: &Fork, innermost_loop: u32) -> Result<(), GaveUp> {
        let forks = self.forks.len() - 1;
        let suspect = self.suspect(fork, innermost_loop);
        if suspect.is_none_or(|it| !self.doubts.contains(&it)) {
            let events = self.log.len() as u32;
            let reentered_loop = self.reentered_loop;
            let pinned_events = core::mem::replace(&mut self.pinned_events, events);
            let end = self.frames[innermost_loop as usize].end;
            let horizon = end.saturating_add(HORIZON);
            self.trial = Some(Trial { forks, innermost_loop, horizon });
            self.tree_frames = fork.frames;
            self.is_plain = false;
            let is_harmless = self.is_harmless(fork)?;

            // It may have left later frames behind, but no earlier fork needs those.
            self.trial = None;
            self.tree_frames = 0;
            self.log.truncate(events as usize);
            self.pinned_events = pinned_events;
            self.reentered_loop = reentered_loop;
            let passed = core::mem::take(&mut self.waypoints.of_this_trial);
            if is_harmless {
                self.waypoints.harmless.extend(passed);
            } else {
                self.doubt(suspect, end)?;
            }
        }
        self.drop_forks_from(forks);
        Ok(())
    }

    /// At a call: whether all that can follow has been tried by some trial.
    pub(super) fn has_been_followed(&mut self, cursor: &Cursor) -> Result<bool, GaveUp> {
        let Cursor { at, frame, state, .. } = *cursor;
        let trial = match self.trial {
            Some(trial) if frame < self.tree_frames => trial,
            _ => return Ok(false),
        };
        let here = Waypoint { at, frame, state, is_in_loop: frame >= trial.innermost_loop };
        let Waypoints { of_this_trial, harmless, paid_for } = &mut self.waypoints;
        if harmless.contains(&here) || !of_this_trial.insert(here) {
            return Ok(true);
        }
        if harmless.len() + of_this_trial.len() > *paid_for {
            *paid_for += 1;
            self.meter.charge(2 * size_of::<Waypoint>())?;
        }
        Ok(false)
    }

    fn is_harmless(&mut self, fork: &Fork) -> Result<bool, GaveUp> {
        let mut cursor = self.cursor(fork.state, fork.frame, fork.at);
        let finds_tree = self.backtrack(fork.at, &mut cursor).and_then(|next| match next {
            Next::GoOn => self.run(&cursor),
            Next::Fail => Ok(false),
        });
        match finds_tree {
            Err(GaveUp::Unproved | GaveUp::NotLinear) => Ok(false),
            other => other.map(|it| !it),
        }
    }

    /// Gives up if the call holds most of the input, since one forest is then cheaper.
    pub(super) fn doubt(&mut self, suspect: Option<Invocation>, end: u32) -> Result<(), GaveUp> {
        let suspect = suspect.ok_or(GaveUp::Unproved)?;
        let length = self.symbols.length();
        let symbols = length.min(end as usize).saturating_sub(suspect.start as usize);
        if symbols > length - length / 4 {
            return Err(GaveUp::Unproved);
        }
        if self.doubts.insert(suspect) {
            self.meter.charge(4 * size_of::<Invocation>())?;
        }
        Ok(())
    }

    /// The frame of the loop around a fork. A remembered call may have had a loop inside, so its
    /// caller counts as one. The forest gives its matches in the right order.
    pub(super) fn loop_around(&self, fork: &Fork) -> Option<u32> {
        match fork.then {
            Retry::Close(_) => None,
            _ if self.replays_search(fork) && self.plan.reorders => Some(fork.frame),
            _ => self.frames[fork.frame as usize].innermost_loop(),
        }
    }

    pub(super) fn replays_search(&self, fork: &Fork) -> bool {
        let Retry::Match(index) = fork.then else { return false };
        !self.memo.get(index).is_some_and(|it| it.is_from_forest())
    }

    /// The innermost call around a fork's loop that the forest can take over.
    pub(super) fn suspect(&self, fork: &Fork, innermost_loop: u32) -> Option<Invocation> {
        let remembered = self.replays_search(fork).then(|| Invocation {
            start: fork.at,
            entry: self.call_in(fork.state).twin.unwrap_or(NONE),
        });
        let frame = |index: u32| self.frames.get(index as usize);
        let around = core::iter::successors(frame(innermost_loop), |it| frame(it.caller));
        let mut calls = remembered
            .into_iter()
            .chain(around.map(|it| Invocation { start: it.start, entry: it.twin }));
        calls.find(|it| it.entry != NONE)
    }
}
