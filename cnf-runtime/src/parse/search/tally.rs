//! Counts what the search does. `policy` draws the conclusions.
//!
//! A **step** is a call, a return after backtracking, or a few options or symbols that are gone
//! over again. Counting one must be cheap, so the counts are summed up only at an **audit**, about
//! once in a thousand steps.

const STEPS_BETWEEN_AUDITS: i32 = 1024;

/// What has happened between two audits.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) steps: u64,
    /// How much further into the input the search has got.
    pub(super) gained: u32,
}

pub(super) struct Tally {
    until_audit: i32,
    /// The steps up to the last audit: all of them, and those since the search last got further.
    pub(super) steps: u64,
    pub(super) stalled_steps: u64,
    /// The symbols that backtracking has gone back over, and one more for each time that it did.
    pub(super) rewound: u64,
    /// The furthest offset that the search is known to have reached. No failure lies past it.
    pub(super) furthest: u32,
    furthest_at_audit: u32,
}

impl Tally {
    pub(super) const NEW: Self = Self {
        until_audit: STEPS_BETWEEN_AUDITS,
        steps: 0,
        stalled_steps: 0,
        rewound: 0,
        furthest: 0,
        furthest_at_audit: 0,
    };

    /// Returns whether an audit is due.
    #[inline(always)]
    pub(super) fn add_steps(&mut self, steps: u32) -> bool {
        self.until_audit -= steps.min(1 << 30) as i32;
        self.until_audit < 0
    }

    pub(super) fn reach(&mut self, at: u32) {
        self.furthest = self.furthest.max(at);
    }

    pub(super) fn add_backtrack(&mut self, distance: u32) {
        self.rewound += u64::from(distance) + 1;
    }

    pub(super) fn audit(&mut self) -> Period {
        let steps = (STEPS_BETWEEN_AUDITS - self.until_audit) as u64;
        let gained = self.furthest - self.furthest_at_audit;
        self.until_audit = STEPS_BETWEEN_AUDITS;
        self.furthest_at_audit = self.furthest;
        self.steps += steps;
        self.stalled_steps = if gained > 0 { 0 } else { self.stalled_steps + steps };
        Period { steps, gained }
    }
}
