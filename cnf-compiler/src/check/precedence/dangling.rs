//! The dangling `else`. One form, the **short** one, ends in an operand where a longer form goes on
//! with an operator. As in yacc, the operator joins the innermost form if its level is the tighter.
//! So the operand before it may not end in a short form, which could have taken it.

use super::forms::Leveled;
use super::forms::{Form, Former};
use crate::base::{Diagnostic, Lint};
use crate::check::{Role, Term, Written};
use crate::source::Associativity;

/// A long form goes on from a short one, after the operand at `place`, with `operator`.
struct Conflict {
    short: usize,
    long: usize,
    place: usize,
    operator: Term<Written>,
}

/// Returns the levels that decide some `else`.
pub(super) fn resolve(
    former: &Former<'_>,
    forms: &mut [Leveled],
    faults: &mut Vec<Diagnostic>,
) -> Vec<u32> {
    let own = &former.declared[former.id.index()];
    let mut deciding = Vec::new();
    let mut conflicts = conflicts(former, forms);
    conflicts.retain(|conflict| {
        let Some(&level) = own.of(&conflict.operator).first() else { return false };
        let short = forms[conflict.short].level;
        let is_right = own.levels[level as usize].associativity == Associativity::Right;
        let joins_inner = short.is_none_or(|short| level > short || level == short && is_right);
        deciding.extend(short.into_iter().chain([level]));
        if !joins_inner {
            let message = "this level does not bind the operator to the innermost alternative \
                that can take it, so the rule stays ambiguous; name the operator in a later \
                level than the shorter alternative's";
            let name = own.levels[level as usize]
                .names
                .iter()
                .find(|it| it.term.as_ref() == Some(&conflict.operator));
            faults.extend(
                name.map(|name| Diagnostic::warning(Lint::Precedence, name.location, message)),
            );
        }
        joins_inner
    });

    // Short forms that the same operators can go on from are banned together, and share a bit.
    let mut kinds: Vec<Vec<&Term<Written>>> = Vec::new();
    for (index, form) in forms.iter_mut().enumerate() {
        let operators: Vec<_> =
            conflicts.iter().filter(|it| it.short == index).map(|it| &it.operator).collect();
        if !operators.is_empty() {
            let kind = kinds.iter().position(|known| *known == operators).unwrap_or(kinds.len());
            if kind == kinds.len() {
                kinds.push(operators);
            }
            form.short_form = 1u32.checked_shl(kind as u32).unwrap_or(0);
        }
    }
    if kinds.len() > u32::BITS as usize {
        let message =
            "this rule has more than the limit of 32 kinds of optional tail with levels; split it";
        faults.push(Diagnostic::error(former.rules[former.id.index()].name.location, message));
    }
    for Conflict { long, place, operator, .. } in &conflicts {
        let banned = conflicts.iter().filter(|it| it.operator == *operator);
        let banned = banned.fold(0, |bits, it| bits | forms[it.short].short_form);
        forms[*long].form.tag(*place, Role::BeforeElse(banned));
    }
    deciding
}

fn conflicts(former: &Former<'_>, forms: &[Leveled]) -> Vec<Conflict> {
    let spell = |form: &Form| -> Vec<_> {
        form.places().iter().map(|&it| form.items[it].untagged()).collect()
    };
    let spellings: Vec<_> = forms.iter().map(|it| spell(&it.form)).collect();
    let mut conflicts = Vec::new();
    for short in (0..forms.len()).filter(|&it| forms[it].form.operands(former.id)[1].is_some()) {
        let length = spellings[short].len();
        for (long, spelling) in spellings.iter().enumerate() {
            if spelling.len() > length && spelling.starts_with(&spellings[short]) {
                let place = forms[long].form.places()[length - 1];
                conflicts.push(Conflict { short, long, place, operator: spelling[length].clone() });
            }
        }
    }
    conflicts
}
