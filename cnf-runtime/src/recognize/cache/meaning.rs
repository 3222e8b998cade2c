//! What a state of the cache stands for in the chart.

use super::lists::List;
use super::steps::StateId;

/// What a state stands for.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub(super) state: StateId,
    /// The highest column.
    pub(super) top: List,
    pub(super) frontier: List,
}

impl Meaning {
    pub(super) const WORDS: usize = 4;

    pub(super) fn at(lists: &[u32], offset: usize) -> Self {
        let words = &lists[offset..][1..Self::WORDS];
        Self { state: StateId(words[0]), top: List(words[1]), frontier: List(words[2]) }
    }

    pub(super) fn store(self, lists: &mut [u32], offset: usize) {
        lists[offset..][1..Self::WORDS].copy_from_slice(&[
            self.state.0,
            self.top.0,
            self.frontier.0,
        ]);
    }
}
