//! What ANTLR takes for granted.

use super::Part;
use crate::readers::any_tokens;
use crate::source::{AntlrRule, Definition, ExprKind, Lexing, Name, Notation, Origin, Syntax};
use rustc_hash::FxHashSet;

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
