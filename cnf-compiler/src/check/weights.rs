//! Warns of weights that are no probabilities, or that no tree will show.

use super::{Checked, Written};
use crate::base::{Diagnostic, Lint};

/// NLTK's tolerance, so that files made for it get no warning.
const TOLERANCE: f64 = 0.01;

pub(super) fn warn(checked: &Checked<Written>, faults: &mut Vec<Diagnostic>) {
    let is_weighted = |id: &_| checked.rule(*id).is_weighted() && checked.rule(*id).is_reachable;
    if !checked.ids().any(|id| is_weighted(&id)) {
        return;
    }
    // A token of a lexer has a node and an alternative, but nothing within it has.
    let mut is_shown = vec![false; checked.rules.len()];
    let uses = checked.uses();
    let mut pending = checked.starts().map(|start| start.0).collect::<Vec<_>>();
    while let Some(id) = pending.pop() {
        let is_new = !std::mem::replace(&mut is_shown[id as usize], true);
        if is_new && !(checked.has_lexer && checked.rules[id as usize].is_token) {
            pending.extend_from_slice(uses.successors(id));
        }
    }
    for id in checked.ids().filter(is_weighted).filter(|id| checked.rule(*id).warns) {
        let rule = checked.rule(id);
        let name = &checked.rule(id).name;
        let sum: f64 = (0..rule.written())
            .filter(|&index| Some(index) != rule.recovery)
            .map(|index| rule.weight(index))
            .sum();
        let message = if !is_shown[id.index()] {
            format!(
                "the weights of `{}` count for nothing, since no tree has a node of it; remove \
                 them",
                name.text
            )
        } else if (sum - 1.0).abs() > TOLERANCE {
            let default = if rule.weights.contains(&None) {
                ", where one without a weight counts 1"
            } else {
                ""
            };
            format!(
                "the weights of `{}` sum to {}{default}; make them sum to 1",
                name.text,
                (sum * 1e6).round() / 1e6,
            )
        } else {
            continue;
        };
        faults.push(Diagnostic::warning(Lint::Weights, name.location, message));
    }
}
