//! `#[indent]` ends the last line of an input with a line end, like every other. A start such as
//! `Expr` has no place for that, so it is allowed after the start's match.

use super::tokens::Tokens;
use crate::base::RuleId;
use crate::check::{Checked, Term, Written};
use rustc_hash::FxHashSet;

/// The starts that can end within a line, and never end with a line end. One that can end in both
/// ways is left alone, since the last line end would have two places.
pub(super) fn starts_within_line(checked: &Checked<Written>, tokens: &Tokens) -> Vec<RuleId> {
    let Some(layout) = &checked.context.indentation else { return Vec::new() };
    let nullable = checked.nullable();
    let ends_within_line = |&start: &RuleId| {
        let last = last_tokens(checked, tokens, &nullable, start);
        !last.contains(&Term::Rule(layout.line_end))
            && last.iter().any(|it| *it != Term::Rule(layout.dedent))
    };
    checked.starts().filter(ends_within_line).collect()
}

/// At least the tokens that a match of the rule can end with.
fn last_tokens(
    checked: &Checked<Written>,
    tokens: &Tokens,
    nullable: &[bool],
    rule: RuleId,
) -> FxHashSet<Term<Written>> {
    // The empty tokens of the layout are symbols all the same.
    let is_nullable = |id: RuleId| tokens.is_ordinary[id.index()] && nullable[id.index()];
    let mut last = FxHashSet::default();
    let mut entered = FxHashSet::default();
    let whole = Term::Rule(rule);
    let mut pending = vec![&whole];
    while let Some(term) = pending.pop() {
        match term {
            Term::Rule(id) if tokens.is_ordinary[id.index()] => {
                if entered.insert(*id) {
                    pending.extend(checked.rule(*id).alternatives.iter().map(|it| &it.term));
                }
            }
            Term::Rule(_) | Term::Literal(_) => drop(last.insert(term.clone())),
            Term::Sequence(items) => {
                let solid = items.iter().rposition(|it| !it.may_be_empty(&is_nullable));
                pending.extend(&items[solid.unwrap_or(0)..]);
            }
            Term::Separated { item, .. } if !item.may_be_empty(&is_nullable) => pending.push(item),
            Term::Sugar(Written::Difference { whole, .. }) => pending.push(whole),
            Term::Sugar(Written::Lookahead { .. }) => {}
            _ => pending.extend(term.parts()),
        }
    }
    last
}
