//! Keeps the search linear. It starts with a credit of steps, earns more for each new symbol that
//! it gets past, and can save up only so many. So it gives up soon after it stops being linear.
//! Before that, it takes up its [`Aids`].

use super::state::{GaveUp, Search};
use crate::input::Symbols;
use crate::limits::Aids;

const FIRST_CREDIT: u64 = 1 << 16;
const CREDIT_PER_SYMBOL: u64 = 512;
const MAX_CREDIT: u64 = 1 << 21;
/// Enough to read all of the input again while the memo fills.
const MAX_CREDIT_PER_SYMBOL: u64 = 96;

/// What the proof gets for each symbol. It may have to read a loop's text again, at each depth.
const PROOF_CREDIT_PER_SYMBOL: u64 = 64;

/// Recording every call costs more than it saves, until the steps for each symbol pass one of
/// these: since the last audit, or since the start.
const MOST_STEPS_LATELY: u64 = 24;
const MOST_STEPS_OVERALL: u64 = 32;

const STEPS_BETWEEN_AUDITS: i32 = 1024;

/// A step of the search costs about as much as this many of those that `Limits` counts.
const WORK_PER_STEP: u64 = 4;

pub(super) struct Credit {
    until_audit: i32,
    left: u64,
    most: u64,
    spent: u64,
    /// The offset, and the furthest one, at the last audit.
    audited_at: u32,
    audited_furthest: u32,
    /// The steps since the search last got further.
    stalled: u64,
    /// The symbols that backtracking has gone back over.
    rewound: u64,
}

impl Credit {
    pub(super) fn new(length: usize) -> Self {
        let most = MAX_CREDIT + MAX_CREDIT_PER_SYMBOL * length as u64;
        Self {
            until_audit: STEPS_BETWEEN_AUDITS,
            left: FIRST_CREDIT,
            most,
            spent: 0,
            audited_at: 0,
            audited_furthest: 0,
            stalled: 0,
            rewound: 0,
        }
    }

    pub(super) fn add_for_proof(&mut self, length: usize) {
        self.left += PROOF_CREDIT_PER_SYMBOL * length as u64;
        self.most = self.most.max(self.left);
    }
}

impl<S: Symbols> Search<'_, S> {
    /// Counts calls, options that are tried one by one, and symbols that are read again.
    #[inline(always)]
    pub(super) fn count_steps(&mut self, steps: u32, at: u32) -> Result<(), GaveUp> {
        self.credit.until_audit -= steps.min(1 << 30) as i32;
        if self.credit.until_audit < 0 { self.audit(at) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn is_learning(&self) -> bool {
        self.aids >= Aids::Learning
    }

    /// Starts to learn once going back has cost about half as much as reading.
    pub(super) fn count_backtrack(&mut self, distance: u32, to: u32) -> Result<(), GaveUp> {
        self.credit.rewound += u64::from(distance) + 1;
        if self.credit.rewound > 64 + u64::from(self.furthest) / 2 {
            self.aids = self.aids.max(Aids::Learning);
            self.is_plain = false;
        }
        if self.aids == Aids::Remembering {
            self.memo.below = self.furthest + 1;
        }
        self.count_steps(2 + distance / 4, to)
    }

    #[cold]
    fn audit(&mut self, at: u32) -> Result<(), GaveUp> {
        let steps = (STEPS_BETWEEN_AUDITS - self.credit.until_audit) as u64;
        self.credit.until_audit = STEPS_BETWEEN_AUDITS;
        self.furthest = self.furthest.max(at);
        let gained =
            self.furthest - core::mem::replace(&mut self.credit.audited_furthest, self.furthest);
        let moved = at.abs_diff(core::mem::replace(&mut self.credit.audited_at, at));
        self.meter.budget.earn(gained as usize);
        self.meter.budget.spend(WORK_PER_STEP * steps)?;
        self.credit.spent += steps;
        let is_stuck = steps > MOST_STEPS_LATELY * u64::from(gained.max(moved))
            || self.credit.spent > MOST_STEPS_OVERALL * u64::from(self.furthest);
        if self.is_learning() {
            let needed = if is_stuck { Aids::Remembering } else { Aids::Learning };
            self.aids = needed.max(self.meter.budget.limits.aids);
        }

        let credit = &mut self.credit;
        let earned = credit.left + CREDIT_PER_SYMBOL * u64::from(gained);
        credit.left = earned.min(credit.most).saturating_sub(steps);
        if credit.left == 0 {
            return Err(GaveUp::NotLinear);
        }
        if let Some(trial) = self.trial {
            return if at > trial.horizon { Err(GaveUp::Unproved) } else { Ok(()) };
        }
        // The recognizer finds an error far sooner than backtracking runs out.
        credit.stalled = if gained > 0 { 0 } else { credit.stalled + steps };
        if credit.stalled > 8192 + self.symbols.length() as u64 / 32 && !(self.is_sentence)() {
            return Err(GaveUp::NoTree);
        }
        Ok(())
    }
}
