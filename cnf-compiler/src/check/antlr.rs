//! What ANTLR takes for granted.

use super::Part;
use super::combine::{Combined, Sourced};
use crate::base::RuleId;
use crate::readers::any_tokens;
use crate::source::{
    AntlrRule, Definition, Expr, ExprKind, Lexing, Name, Notation, Origin, Syntax,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The rules that the ANTLR files among `parts` imply, if there are any such files: a token for
/// each name that is declared or used but not defined, and a start if there is no parser rule.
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

/// The token rules that are just one literal, for which that literal stands in a parser rule.
#[derive(Default)]
pub(super) struct Aliases<'s> {
    /// By their spelling in the file, which is all that ANTLR compares.
    spelled: FxHashMap<&'s str, RuleId>,
    /// By their text, and those that ignore case by their text in lower case.
    exact: FxHashMap<&'s str, RuleId>,
    folded: FxHashMap<String, RuleId>,
    /// The parts that have no tokens of their own, and so can imply none.
    pure_parsers: FxHashSet<usize>,
}

impl<'s> Aliases<'s> {
    pub(super) fn of(combined: &'s Combined<'s>) -> Self {
        let mut aliases = Self::default();
        let mut seen_parts = FxHashSet::default();
        for id in combined.ids() {
            let Sourced { definition, part, part_index } = combined.definitions(id)[0];
            if seen_parts.insert(part_index)
                && !part.syntax.definitions.iter().any(|it| it.is_token)
            {
                aliases.pure_parsers.insert(part_index);
            }
            if matches!(combined.antlr(id), Some(AntlrRule::Token(lexing)) if lexing.is_literal)
                && let [only] = &definition.alternatives[..]
                && let ExprKind::Text { text, .. } | ExprKind::Folded(text) = &only.kind
            {
                aliases.spelled.entry(spelling(only, text, part.syntax)).or_insert(id);
                aliases.exact.entry(text).or_insert(id);
                if !matches!(only.kind, ExprKind::Text { any_case: false, .. }) {
                    aliases.folded.entry(text.to_lowercase()).or_insert(id);
                }
            }
        }
        aliases
    }

    /// A literal that is spelled otherwise is a token of its own, wherever ANTLR allows that.
    pub(super) fn find(&self, literal: &Expr, within: &Sourced<'_>) -> Option<RuleId> {
        let (ExprKind::Text { text, .. } | ExprKind::Folded(text), Some(AntlrRule::Parser)) =
            (&literal.kind, &within.definition.antlr)
        else {
            return None;
        };
        let spelled = self.spelled.get(spelling(literal, text, within.part.syntax));
        if spelled.is_some() || !self.pure_parsers.contains(&within.part_index) {
            return spelled.copied();
        }
        self.exact.get(text.as_str()).or_else(|| self.folded.get(&text.to_lowercase())).copied()
    }
}

/// A literal with this text as it is written between its quotes.
fn spelling<'s>(literal: &Expr, text: &'s str, syntax: &'s Syntax) -> &'s str {
    syntax.escaped_literals.get(&literal.location.offset).map_or(text, String::as_str)
}
