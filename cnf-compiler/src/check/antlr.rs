//! What ANTLR takes for granted.

use super::{Operator, Part, Role, Rule, Tag, Term};
use crate::base::RuleId;
use crate::readers::any_tokens;
use crate::source::{
    AntlrRule, Associativity, Definition, ExprKind, Lexing, Name, Notation, Origin, Syntax,
};
use rustc_hash::FxHashSet;

/// The rules that the ANTLR files among `parts` imply, if there are any such files: a token for each
/// name that is declared or used but not defined, and a start if there is no parser rule.
pub(super) fn implied_rules(parts: &[Part<'_>]) -> Option<Syntax> {
    parts.iter().find(|it| it.syntax.origin.notation() == Some(Notation::Antlr))?;
    let definitions = || parts.iter().flat_map(|it| &it.syntax.definitions);
    let mut implied = Syntax::new(Origin::File(Notation::Antlr), Vec::new());
    let is_ordinary =
        |it: &Definition| !it.is_token && matches!(it.antlr, None | Some(AntlrRule::Parser));
    if definitions().next().is_some() && !definitions().any(is_ordinary) {
        implied = any_tokens();
    }

    let mut known: FxHashSet<&str> = definitions().map(|it| it.name.text.as_str()).collect();
    let mut add = |name: Name, is_declared: bool| {
        let antlr = Some(AntlrRule::Token(Lexing::default()));
        implied.definitions.push(Definition {
            is_token: true,
            allow_unused: is_declared,
            antlr,
            ..Definition::new(name, Vec::new())
        });
    };
    for name in
        parts.iter().flat_map(|it| &it.syntax.declared_tokens).filter(|it| known.insert(&it.text))
    {
        add(name.clone(), true);
    }
    for expr in definitions()
        .filter(|it| matches!(it.antlr, Some(AntlrRule::Parser)))
        .flat_map(|it| &it.alternatives)
    {
        expr.walk(&mut |expr| match &expr.kind {
            ExprKind::Name(text) if text.starts_with(char::is_uppercase) && known.insert(text) => {
                add(Name { text: text.clone(), location: expr.location }, false);
            }
            _ => {}
        });
    }
    Some(implied)
}

/// Gives the alternatives of a left-recursive rule the levels that the reader found.
pub(super) fn assign_levels(id: RuleId, rule: &mut Rule, levels: &[Option<(u32, Associativity)>]) {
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
