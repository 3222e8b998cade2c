//! Without the step cache, this still skips the commonest repetition: a run of one class, such as
//! indentation or the inside of a string, whose steps leave the chart as it is.

use super::{Chart, Refusal};
use crate::tables::Class;

/// The largest frontier that is compared with the next.
const MAX_WORDS: usize = 16;

impl Chart<'_> {
    /// Whether steps on `class` are known to change nothing.
    #[inline(always)]
    pub(crate) const fn is_settled_on(&self, class: Class) -> bool {
        self.stack.is_settled && self.stack.last_class.0 == class.0
    }

    /// Whether the last few steps were on `class` too, so that the next is worth watching.
    #[inline(always)]
    pub(crate) const fn is_in_run_of(&self, class: Class) -> bool {
        let frontier = self.stack.frontier;
        let is_small =
            frontier.end == frontier.entries_end && frontier.end - frontier.start <= MAX_WORDS;
        // One test, which random input nearly always fails, so the branch is predictable.
        (self.stack.repeats >= 2) & (self.stack.last_class.0 == class.0) & is_small
    }

    /// A step within a run, which notes whether it changed anything.
    pub(crate) const fn step_and_watch(&mut self, class: Class) -> Result<(), Refusal> {
        let (slots, old) = (self.stack.slots, self.stack.frontier);
        let mut words = [0; MAX_WORDS];
        let mut at = old.start;
        while at < old.end {
            words[at - old.start] = self.memory[at];
            at += 1;
        }
        if let Err(refusal) = self.step_portable(class) {
            return Err(refusal);
        }
        let new = self.stack.frontier;
        if self.stack.kept == slots && self.stack.slots == slots && new.end == old.end {
            at = old.start;
            while at < old.end && words[at - old.start] == self.memory[at] {
                at += 1;
            }
            self.stack.is_settled = at == old.end;
        }
        Ok(())
    }
}
