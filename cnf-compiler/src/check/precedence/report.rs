//! Levels that do not do what they seem to.

use super::forms::Former;
use super::forms::Leveled;
use super::{Declared, LevelName};
use crate::base::{Diagnostic, Lint, RuleId};

/// `deciding` are the levels that decide an `else`.
pub(super) fn faults(
    former: &Former<'_>,
    forms: &[Leveled],
    deciding: &[u32],
    faults: &mut Vec<Diagnostic>,
) {
    let own = &former.declared[former.id.index()];
    let rule = &former.rules[former.id.index()].name.text;
    let prec_of = |it: &Leveled| {
        &former.declared[it.form.home.0.index()].alternatives[it.form.home.1 as usize].1
    };
    let ends: Vec<_> =
        forms.iter().map(|it| it.form.operands(former.id).map(|end| end.is_some())).collect();
    // Two forms compete for an operand if one is open at its right end and the other at its left.
    let competes = |index: usize| {
        ends.iter().any(|other| ends[index][0] && other[1] || ends[index][1] && other[0])
    };
    let holds = |form: &Leveled, name: &LevelName| {
        let mut found = prec_of(form).as_ref().is_some_and(|prec| prec.is_same(name));
        let is_named = |item| Some(item) == name.term;
        for item in &form.form.items {
            found |= is_named(item.as_operator());
            if form.is_repeated {
                item.walk(&mut |term| found |= is_named(term.untagged()));
            }
        }
        found
    };

    for (level, index) in own.levels.iter().zip(0..) {
        let errors = faults.len();
        for name in &level.names {
            let is_named_twice = own.matching(&|other| other.is_same(name)).len() > 1;
            let message = if !forms.iter().any(|form| holds(form, name)) {
                format!(
                    "rule `{rule}` does not hold this operator; name one that stands beside an \
                     operand in it, or give this name to an alternative with `#[prec(…)]`"
                )
            } else if is_named_twice
                && !forms.iter().any(|it| it.level == Some(index) && holds(it, name))
            {
                format!(
                    "this operator has two levels, but in rule `{rule}` it is not both a prefix \
                     and an infix; remove one"
                )
            } else {
                continue;
            };
            faults.push(Diagnostic::error(name.location, message));
        }
        let chooses = deciding.contains(&index)
            || (0..forms.len()).any(|it| forms[it].level == Some(index) && competes(it));
        if let Some(name) = level.names.first()
            && !chooses
            && errors == faults.len()
        {
            let message = format!(
                "this level chooses nothing: none of its operators is the first in an alternative \
                 that competes for `{rule}` at its start or end; remove it, give it to an \
                 alternative with `#[prec(…)]`"
            );
            faults.push(Diagnostic::warning(Lint::Precedence, name.location, message));
        }
    }
    if faults.iter().any(Diagnostic::is_error) {
        return;
    }

    for (index, form) in forms.iter().enumerate() {
        let (home, alternative) = form.form.home;
        let (location, message) = match prec_of(form) {
            Some(prec) if ends[index] == [false; 2] => (
                prec.location,
                format!(
                    "this `#[prec]` chooses nothing, since the alternative neither begins nor \
                     ends with `{rule}`; remove it"
                ),
            ),
            None if form.level.is_none() && competes(index) => (
                former.declared[home.index()].first_terminals[alternative as usize],
                format!(
                    "an operator of this alternative has no level, so rule `{rule}` stays \
                     ambiguous; name it in a level, give the alternative a `#[prec(…)]`"
                ),
            ),
            _ => continue,
        };
        faults.push(Diagnostic::warning(Lint::Precedence, location, message));
    }
}

/// Each `#[prec]` on an alternative that is not among the `homes` of any rule with levels.
pub(super) fn stray_precs(
    declared: &[Declared],
    homes: &[(RuleId, u32)],
) -> Vec<(RuleId, Diagnostic)> {
    let mut faults = Vec::new();
    for (rule, id) in declared.iter().zip((0..).map(RuleId)) {
        for ((_, prec), index) in rule.alternatives.iter().zip(0..) {
            if let Some(prec) = prec
                && !homes.contains(&(id, index))
            {
                let message = "no levels apply to this alternative; declare them on the rule \
                    that is its operand, as in `#[left(\"name\")]`";
                faults.push((id, Diagnostic::error(prec.location, message)));
            }
        }
    }
    faults
}
