//! What guides the search for a witness: estimates for each state, and a ranking of letters.

use super::automaton::{Automaton, Item, StateId};
use super::rules::{Rules, Symbol};
use super::sets::Sets;
use crate::check::Checked;

/// How likely a letter is to lead to a witness, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    Telling,
    /// Both parsers may then be within one production that began among their shared letters, whose
    /// head could have been shifted as a whole.
    PartialEcho,
    /// It lies only in rules that allow ambiguity. The readings of those would crowd out the ones
    /// that part in a rule around them, the more so the more operators they have.
    Allowed,
    /// Both parsers are then within just the same such productions.
    Echo,
}

impl Tier {
    pub(super) fn cost(self) -> usize {
        match self {
            Self::Telling => 0,
            Self::PartialEcho => 16,
            Self::Allowed => 40,
            Self::Echo => 60,
        }
    }
}

/// What the searches of all conflicts share.
pub(super) struct Terrain<'a> {
    pub(super) rules: &'a Rules,
    pub(super) sets: &'a Sets,
    pub(super) automaton: &'a Automaton,
    /// Whether a witness can hold each letter.
    pub(super) is_usable: Vec<bool>,
    /// For each state, the fewest letters that one of its items still needs.
    missing: Vec<usize>,
    /// For each state, the fewest letters that one of its items has consumed before its last.
    pub(super) hidden: Vec<usize>,
    /// For each state, the most letters that one of its items has consumed.
    depths: Vec<usize>,
    /// For each state, whether all its items lie in rules that allow ambiguity.
    is_allowed: Vec<bool>,
}

impl<'a> Terrain<'a> {
    pub(super) fn new(
        checked: &Checked,
        rules: &'a Rules,
        sets: &'a Sets,
        automaton: &'a Automaton,
        is_usable: Vec<bool>,
    ) -> Self {
        let is_needed = |symbol: &&Symbol| match symbol {
            Symbol::Nonterminal(id) => sets.empty_before[id.0].is_empty(),
            Symbol::Terminal(_) => true,
        };
        let missing = |item: &Item| {
            rules.production(item.production).body[item.dot..].iter().filter(is_needed).count()
        };
        let kernels = || automaton.states.iter().map(|state| state.kernel.iter());
        Self {
            rules,
            sets,
            automaton,
            is_usable,
            missing: kernels().map(|items| items.map(missing).min().unwrap_or(0)).collect(),
            hidden: kernels()
                .map(|items| items.map(|it| it.dot.saturating_sub(1)).min().unwrap_or(0))
                .collect(),
            depths: kernels().map(|items| items.map(|it| it.dot).max().unwrap_or(0)).collect(),
            is_allowed: kernels()
                .map(|mut items| items.all(|it| rules.allows_ambiguity(it.production, checked)))
                .collect(),
        }
    }

    /// About how many letters a stack needs, for its top and for what has been left open below.
    pub(super) fn still_missing(&self, bottom: StateId, stack: &[StateId]) -> usize {
        let mut missing = 0;
        let mut below = None;
        for state in stack {
            if let Some(below) = below
                && self.depths[state.0 as usize] == 1
            {
                missing += usize::saturating_sub(below, 1);
            }
            below = Some(self.missing[state.0 as usize]);
        }
        missing + below.unwrap_or(self.missing[bottom.0 as usize])
    }

    pub(super) fn is_allowed(&self, states: &[StateId]) -> bool {
        states.iter().all(|state| self.is_allowed[state.0 as usize])
    }

    /// The tier of a letter that leads to these states, and is the last of so many shared ones.
    pub(super) fn tier(&self, states: [StateId; 2], shared: usize) -> Tier {
        let [first, second] = states.map(|it| &self.automaton.state(it).kernel);
        if states[0] == states[1] && self.depths[states[0].0 as usize] <= shared {
            Tier::Echo
        } else if self.is_allowed(&states) {
            Tier::Allowed
        } else if first.iter().any(|it| it.dot <= shared && second.binary_search(it).is_ok()) {
            Tier::PartialEcho
        } else {
            Tier::Telling
        }
    }
}
