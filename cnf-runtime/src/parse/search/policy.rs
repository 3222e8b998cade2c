//! Decides, from the [`Tally`], which [`Aids`] the search uses and when it gives up.
//!
//! The search starts with a **credit** of steps, earns more for each new symbol that it gets past,
//! and can save up only so many. So it gives up soon after it stops being linear, wherever in the
//! input that happens.

use super::outcome::GaveUp;
use super::tally::{Period, Tally};
use crate::limits::Aids;
use cnf_tables::CallFlags;

const FIRST_CREDIT: u64 = 1 << 16;
const CREDIT_PER_SYMBOL: u64 = 512;
const MAX_CREDIT: u64 = 1 << 21;
/// Enough to read all of the input again while the memo fills.
const MAX_CREDIT_PER_SYMBOL: u64 = 96;

/// What the last trials get for each symbol. They may read a loop's text again at each depth.
const PROOF_CREDIT_PER_SYMBOL: u64 = 64;

/// Remembering every call costs more than it saves, until the steps for each symbol pass this.
const STEPS_PER_SYMBOL_WHEN_STUCK: u64 = 32;

/// A failure that has returned through fewer calls is cheaper to meet again than to remember.
const RETURNS_FOR_DEAD_END: usize = 8;

pub(super) struct Policy {
    /// The aids that are in use, and those that a test has asked for from the start.
    aids: Aids,
    least_aids: Aids,
    /// Calls before this offset go through the memo.
    remembered_below: u32,
    credit: u64,
    most_credit: u64,
    /// The length of the input.
    length: u64,
}

impl Policy {
    pub(super) fn new(least_aids: Aids, length: u32) -> Self {
        let length = u64::from(length);
        Self {
            aids: least_aids,
            least_aids,
            remembered_below: 0,
            credit: FIRST_CREDIT,
            most_credit: MAX_CREDIT + MAX_CREDIT_PER_SYMBOL * length,
            length,
        }
    }

    #[inline(always)]
    pub(super) fn predicts(&self) -> bool {
        self.aids.predicts
    }

    /// Whether a call at this offset goes through the memo.
    #[inline(always)]
    pub(super) fn remembers(&self, at: u32) -> bool {
        at < self.remembered_below
    }

    /// Whether a cut is worth leaving the inner loop for. The many short calls of an input that
    /// seldom backtracks would not repay it. There it is enough to cut between brackets.
    #[inline(always)]
    pub(super) fn wants_cut(&self, call: CallFlags) -> bool {
        call.has(if self.aids.predicts { CallFlags::SEALED } else { CallFlags::BRACKETED })
    }

    /// Whether to note the dead ends of a failure. `returns` has an item for each call around the
    /// choice point that has returned. A test that asks for any aid gets them all noted.
    pub(super) fn wants_dead_ends(&self, mut returns: impl Iterator) -> bool {
        self.least_aids != Aids::NONE || returns.nth(RETURNS_FOR_DEAD_END - 1).is_some()
    }

    pub(super) fn after_backtrack(&mut self, tally: &Tally) {
        // Going back has cost about half as much as reading.
        self.aids.predicts |= tally.rewound > 64 + u64::from(tally.furthest) / 2;
        if self.aids.remembers {
            self.remembered_below = tally.furthest + 1;
        }
    }

    pub(super) fn after_audit(&mut self, tally: &Tally, period: Period) -> Result<(), GaveUp> {
        let is_stuck = tally.steps > STEPS_PER_SYMBOL_WHEN_STUCK * u64::from(tally.furthest);
        self.aids.remembers = self.least_aids.remembers || self.aids.predicts && is_stuck;

        let earned = self.credit + CREDIT_PER_SYMBOL * u64::from(period.gained);
        self.credit = earned.min(self.most_credit).saturating_sub(period.steps);
        if self.credit == 0 { Err(GaveUp::NotLinear) } else { Ok(()) }
    }

    /// Whether it is time to ask the recognizer, which finds a syntax error far sooner than
    /// backtracking runs out of choice points.
    pub(super) fn suspects_syntax_error(&self, tally: &Tally) -> bool {
        tally.stalled_steps > 8192 + self.length / 32
    }

    /// The tree is found, so no symbol is left to earn the credit for its last trials.
    pub(super) fn grant_proof_credit(&mut self) {
        self.credit += PROOF_CREDIT_PER_SYMBOL * self.length;
        self.most_credit = self.most_credit.max(self.credit);
    }
}
