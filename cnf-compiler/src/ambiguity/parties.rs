//! The rules that a conflict lies between. `#[allow(ambiguity)]` on all of them vouches for it, so
//! the advice of `cannot prove` names just these.

use super::automaton::{Automaton, Conflict, Item};
use super::rules::{ProductionId, Role, Rules, Symbol, Written, written};
use super::sets::Sets;
use rustc_hash::FxHashSet;

pub(super) struct Parties {
    /// The alternatives that can end. There are several only if they share a lookahead.
    pub(super) ending: Vec<Written>,
    /// Those that can end or go on instead.
    pub(super) rivals: Vec<Written>,
}

impl Parties {
    pub(super) fn of(
        conflict: &Conflict,
        rules: &Rules,
        sets: &Sets,
        automaton: &Automaton,
    ) -> Self {
        let kernel = &automaton.state(conflict.state).kernel;
        let goes_on = |item: &&Item| {
            let (first, _) =
                sets.of_sequence(rules, &rules.production(item.production).body[item.dot..]);
            first.intersects(&conflict.next)
        };
        let rivals = match conflict.other {
            Some(other) => owners(other, kernel, rules),
            None => kernel.iter().filter(goes_on).map(|it| written(rules, it.production)).collect(),
        };
        Self { ending: owners(conflict.reduction, kernel, rules), rivals }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Written> {
        self.ending.iter().chain(&self.rivals).copied()
    }
}

/// The alternatives that a reduction belongs to, in a state with this kernel. Equal lookaheads
/// share a production, so for one of those it is each alternative that the state awaits it in.
fn owners(reduction: ProductionId, kernel: &[Item], rules: &Rules) -> Vec<Written> {
    if !matches!(rules.head(reduction).role, Role::Test(_)) {
        return vec![written(rules, reduction)];
    }
    let mut owners = Vec::new();
    let mut predicted = FxHashSet::default();
    let mut pending = kernel.to_vec();
    while let Some(Item { production, dot }) = pending.pop() {
        let Some(&Symbol::Nonterminal(next)) = rules.production(production).body.get(dot) else {
            continue;
        };
        if next == rules.production(reduction).head {
            owners.push(written(rules, production));
        } else if predicted.insert(next) {
            pending.extend(
                rules
                    .nonterminal(next)
                    .productions
                    .iter()
                    .map(|&it| Item { production: it, dot: 0 }),
            );
        }
    }
    debug_assert!(!owners.is_empty(), "a state reduces only what it has predicted");
    owners
}
