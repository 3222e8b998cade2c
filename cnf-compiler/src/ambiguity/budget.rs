//! Counts the work of the check, so that it always ends.

/// The work that a stage may still do. A step takes about a twentieth of a microsecond in a macro,
/// which is not optimized. No clock is read, so the answer is the same on every machine.
pub(super) struct Budget(usize);

/// The budget is used up.
pub(super) struct Spent;

/// Why a conflict is not cleared.
pub(super) enum Doubt {
    TheyMeet,
    /// One parser has popped far more of its stack than the other.
    OutOfStep,
    Spent,
}

impl From<Spent> for Doubt {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

impl Budget {
    pub(super) fn new(steps: usize) -> Self {
        Self(steps)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Spent) } else { Ok(()) }
    }

    pub(super) fn left(&self) -> usize {
        self.0
    }

    pub(super) fn cap(&mut self, steps: usize) {
        self.0 = self.0.min(steps);
    }

    /// Runs a job on at most so many of these steps.
    pub(super) fn lend<T>(&mut self, steps: usize, job: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = Self(steps.min(self.0));
        self.0 -= part.0;
        let result = job(&mut part);
        self.0 += part.0;
        result
    }
}
