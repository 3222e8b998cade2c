//! Runs of one class, such as indentation or the inside of a string. Their steps soon leave the
//! chart as it is, and from then on they are skipped. This needs no step cache.

use super::column::Column;
use super::{Chart, StepError};
use cnf_tables::{Class, Lookahead};

/// The largest frontier that is compared with the next.
const MAX_WORDS: usize = 16;

/// The top of a chart before a step.
struct Snapshot {
    slots: usize,
    frontier: Column,
    words: [u64; MAX_WORDS],
}

impl Chart<'_> {
    /// The class on which steps are known to change nothing.
    #[inline(always)]
    pub(crate) const fn settled_on(&self) -> Option<Class> {
        if self.stack.is_settled { Some(self.stack.last_class) } else { None }
    }

    /// Consumes one symbol. The step is skipped if it is known to change nothing, and watched for
    /// that if the last few were on the same class.
    #[inline(never)]
    pub(crate) const fn step_on_class(&mut self, class: Class) -> Result<(), StepError> {
        let is_same = self.stack.last_class.0 == class.0;
        if self.stack.is_settled & is_same {
            return Ok(());
        }
        // One test, which random input nearly always fails, so the branch is predictable.
        let before = if (self.stack.repeats >= 2) & is_same { self.snapshot() } else { None };
        let result = self.step(Lookahead::One(class));
        if let (Some(before), Ok(())) = (&before, result) {
            self.stack.is_settled = self.is_as_in(before);
        }
        result
    }

    const fn snapshot(&self) -> Option<Snapshot> {
        let frontier = self.stack.frontier;
        if frontier.end != frontier.entries_end || frontier.end - frontier.start > MAX_WORDS {
            return None;
        }
        let mut snapshot = Snapshot { slots: self.stack.slots, frontier, words: [0; _] };
        let words = self.memory.split_at(frontier.end).0.split_at(frontier.start).1;
        snapshot.words.split_at_mut(words.len()).0.copy_from_slice(words);
        Some(snapshot)
    }

    const fn is_as_in(&self, snapshot: &Snapshot) -> bool {
        let Snapshot { slots, frontier, words } = snapshot;
        if self.stack.kept != *slots
            || self.stack.slots != *slots
            || self.stack.frontier.end != frontier.end
        {
            return false;
        }
        let mut at = frontier.start;
        while at < frontier.end && words[at - frontier.start] == self.memory[at] {
            at += 1;
        }
        at == frontier.end
    }
}
