//! Levels that nobody declared: those of ANTLR's left-recursive rules, and those that only spare
//! a search the trees that cannot be preferred.

use crate::base::RuleId;
use crate::check::{Alternative, Checked, Operator, Role, Rule, Stage, Tag, Term};
use crate::source::Associativity;

type Levels = Vec<Option<(u32, Associativity)>>;

/// Gives the alternatives of a left-recursive rule these levels.
pub(in crate::check) fn assign_levels(
    id: RuleId,
    rule: &mut Rule<impl Stage>,
    levels: &[Option<(u32, Associativity)>],
) {
    for (alternative, level) in rule.alternatives.iter_mut().zip(levels) {
        let (Some((level, associativity)), Term::Sequence(items)) = (*level, &mut alternative.term)
        else {
            continue;
        };
        let [has_left_operand, has_right_operand] =
            [(0, Role::Left), (items.len().saturating_sub(1), Role::Right)].map(|(place, role)| {
                let is_operand = items.get(place) == Some(&Term::Rule(id));
                if is_operand {
                    items[place] = Term::Rule(id).tagged(Tag::Operand(role));
                }
                is_operand
            });
        let operator = Operator {
            level,
            associativity,
            has_left_operand,
            has_right_operand,
            repetition: None,
        };
        alternative.operator = (has_left_operand || has_right_operand).then_some(operator);
    }
}

/// The grammar with levels that keep its preferred trees, if any rule can have such.
///
/// Take two **infix** alternatives, `E → E … E`, one directly within the other. Rotating the pair
/// gives another tree of the same text. The preferred one has the earlier alternative
/// outside. If both are the same, it nests to the left when all other kinds of alternative come
/// later, and to the right when they come earlier. So `S → S S | "a"` needs no forest.
pub(crate) fn with_preferred_levels(checked: &Checked) -> Option<Checked> {
    let cycles = checked.left_cycles();
    let mut changed = None;
    for id in checked
        .ids()
        .filter(|id| !checked.conventions.loops_choose_the_tree && cycles[id.index()].len() == 1)
    {
        if let Some(levels) = preferred_levels(id, checked.rule(id)) {
            let copy = changed.get_or_insert_with(|| checked.clone());
            assign_levels(id, &mut copy.rules[id.index()], &levels);
        }
    }
    changed
}

fn preferred_levels(id: RuleId, rule: &Rule) -> Option<Levels> {
    let own = Term::Rule(id);
    let is_infix = |it: &Alternative| {
        let Term::Sequence(items) = &it.term else { return false };
        matches!(&items[..], [first, .., last] if *first == own && *last == own)
    };
    let is_plain = |it: &Alternative| {
        it.operator.is_none()
            && it.short_form == 0
            && (is_infix(it) || it.term.left_corner() != Some(id))
    };
    let all = &rule.alternatives;
    let count = all.iter().filter(|it| is_infix(it)).count();
    let associativity = if count == 0 || !all.iter().all(is_plain) {
        return None;
    } else if all[..count].iter().all(is_infix) {
        Associativity::Left
    } else if count == 1 && all.last().is_some_and(is_infix) {
        Associativity::Right
    } else {
        return None;
    };
    Some(all.iter().map(|it| is_infix(it).then_some((it.index, associativity))).collect::<Vec<_>>())
}
