//! Which events the routines log, and their tags.

use crate::base::RuleId;
use crate::check::{Checked, Rule, Tag};
use cnf_tables::EventTag;

pub(crate) struct Events<'c> {
    checked: &'c Checked,
    /// Each rule's variant of the enum, and its first production.
    numbers: Vec<(u32, u32)>,
    /// `None` for values.
    is_kept: Option<Vec<bool>>,
    /// For values: whether each rule can hold an empty match whose span an action sees.
    pub(crate) encloses: Vec<bool>,
    /// Two numbers for each production: its variant and its alternative.
    pub(crate) productions: Vec<u32>,
    /// Two for each production, if any rule is weighted: its weight, and the logarithm of that.
    pub(crate) weights: Vec<f64>,
}

impl<'c> Events<'c> {
    pub(crate) fn of_trees(checked: &'c Checked) -> Self {
        let mut is_kept = vec![checked.keep.is_empty(); checked.rules.len()];
        for id in &checked.keep {
            is_kept[id.index()] = true;
        }
        let mut events = Self {
            checked,
            numbers: Vec::new(),
            is_kept: Some(is_kept),
            encloses: Vec::new(),
            productions: Vec::new(),
            weights: Vec::new(),
        };
        let is_weighted = checked.rules.iter().any(Rule::is_weighted);
        for (rule, variant) in checked.rules.iter().zip(checked.variants()) {
            events.numbers.push((variant, events.productions.len() as u32 / 2));
            if rule.is_reachable {
                for index in 0..rule.written() {
                    events.productions.extend([variant, index]);
                }
                if is_weighted {
                    let weights = (0..rule.written()).map(|it| rule.weight(it));
                    events.weights.extend(weights.flat_map(|it| [it, it.ln()]));
                }
            }
        }
        events
    }

    pub(crate) fn of_values(checked: &'c Checked) -> Self {
        let mut encloses = vec![false; checked.rules.len()];
        let skips = checked.is_lexed || !checked.skip.is_empty();
        if skips && checked.rules.iter().any(|rule| rule.uses_span) {
            let nullable = checked.nullable();
            let seen =
                checked.ids().filter(|&id| nullable[id.index()] && checked.rule(id).uses_span);
            encloses = checked.uses().reversed().reachable(seen.map(|id| id.0));
        }
        Self {
            is_kept: None,
            encloses,
            productions: Vec::new(),
            weights: Vec::new(),
            ..Self::of_trees(checked)
        }
    }

    pub(super) fn variant(&self, rule: RuleId) -> u32 {
        self.numbers[rule.index()].0
    }

    fn production(&self, rule: RuleId, alternative: u32) -> u32 {
        self.numbers[rule.index()].1 + alternative
    }

    /// The event that is logged after a term with this tag.
    pub(super) fn after(&self, tag: Tag) -> Option<u32> {
        let checked = self.checked;
        match (tag, &self.is_kept) {
            (Tag::Alternative(rule, index), Some(is_kept)) if is_kept[rule.index()] => {
                Some(self.production(rule, index))
            }
            (Tag::Alternative(rule, index), Some(_)) => (checked.starts().any(|it| it == rule)
                || checked.rule(rule).is_weighted())
            .then(|| self.production(rule, index) | EventTag::HIDDEN),
            (Tag::Alternative(rule, index), None) => {
                let reduction =
                    checked.rule(rule).reductions.get(index as usize).copied().flatten();
                if self.encloses[rule.index()] {
                    Some(reduction.unwrap_or(EventTag::IDLE) | EventTag::ENCLOSES)
                } else {
                    reduction
                }
            }
            (Tag::Drop(rule), None) => checked.rule(rule).drop,
            (Tag::Capture, None) => Some(EventTag::LEAF),
            (Tag::Mark(number), None) => Some(EventTag::HIDDEN | number),
            (Tag::Reparse(tables), None) => Some(EventTag::REPARSE | tables),
            _ => None,
        }
    }

    /// The event of a terminal. It names no production, so that alternatives can share it.
    pub(super) fn leaf(&self) -> Option<u32> {
        (self.checked.keep.is_empty() && self.is_kept.is_some()).then_some(EventTag::LEAF)
    }
}
