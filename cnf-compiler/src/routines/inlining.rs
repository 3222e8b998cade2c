//! Which rules a search is better off without: small ones that log no event of their own. Written
//! out where they are used, their loops become runs and their choices merge.

use super::Events;
use crate::base::RuleId;
use crate::check::{Checked, Tag, Term};

/// The most terms in a rule that is written out, those of the rules in it included.
const MAX_TERMS: usize = 96;

/// For each rule, whether it is small enough and not recursive.
pub(super) fn small_rules(checked: &Checked, events: &Events<'_>) -> Vec<bool> {
    let uses = checked.uses();
    let is_recursive = uses.on_cycles();
    let nullable = checked.nullable();
    // Such a rule is left to the forest, and would take its callers with it.
    let can_idle = |term: &Term| match term {
        Term::Repeat { item, max: None, .. } => item.may_be_empty(&|it| nullable[it.index()]),
        _ => false,
    };
    let mut sizes: Vec<Option<usize>> = vec![None; checked.rules.len()];
    // Callees come first.
    for id in uses.components().order.into_iter().map(RuleId) {
        let rule = checked.rule(id);
        let logs =
            (0..rule.written()).any(|index| events.after(Tag::Alternative(id, index)).is_some());
        if !logs
            && !rule.contains(can_idle)
            && !is_recursive[id.index()]
            && rule.alternatives.iter().all(|it| it.via.is_empty())
        {
            let mut size = 0;
            rule.walk(&mut |term| {
                size += 1 + match term {
                    Term::Rule(used) => sizes[used.index()].unwrap_or(0),
                    Term::Literal(terminals) => terminals.len() - 1,
                    Term::Repeat { min, max, .. } => max.unwrap_or(*min) as usize,
                    _ => 0,
                };
            });
            sizes[id.index()] = Some(size).filter(|&size| size <= MAX_TERMS);
        }
    }
    sizes.iter().map(Option::is_some).collect()
}
