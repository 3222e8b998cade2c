//! `#[contextual]` and `#[indent]`: finds the rules that they name.

use super::combine::Combined;
use super::selectors::{Indentation, Selector, TokenContext};
use super::{Request, Rule, TokenName, Written};
use crate::base::Diagnostic;
use crate::source::{Definition, Expr, Name, Origin, Syntax};

/// The two empty tokens of `#[indent]`.
pub(super) fn implied_rules(request: &Request<'_>, faults: &mut Vec<Diagnostic>) -> Option<Syntax> {
    let indent = request.indent.as_ref()?;
    let names = [&indent.indent, &indent.dedent];
    if names[0].text == names[1].text || names.iter().any(|it| it.text == indent.line_end.text) {
        faults.push(Diagnostic::error(
            indent.dedent.location,
            "`#[indent]` needs three different names",
        ));
    }
    for definition in request.parts.iter().flat_map(|it| &it.syntax.definitions) {
        let Name { text, location } = &definition.name;
        if definition.antlr.is_none() && names.iter().any(|it| it.text == *text) {
            faults.push(Diagnostic::error(
                *location,
                format!("`#[indent]` makes the token `{text}`; remove this rule"),
            ));
        }
    }
    let define = |name: &Name| Definition {
        is_token: true,
        allow_unused: true,
        ..Definition::new(name.clone(), vec![Expr::sequence(Vec::new(), name.location)])
    };
    Some(Syntax::new(Origin::Block, names.map(define).into()))
}

/// Makes tokens of the rules that it finds.
pub(super) fn resolve(
    request: &Request<'_>,
    combined: &Combined<'_>,
    rules: &mut [Rule<Written>],
    faults: &mut Vec<Diagnostic>,
) -> TokenContext {
    let mut select = |name: &TokenName| match name {
        TokenName::Rule(name) => combined.require(name, "token", faults).map(Selector::Rule),
        // A name that is no Rust identifier goes in quotes.
        TokenName::Literal(name) => Some(match combined.find_as_user(&name.text) {
            Some(rule) if !name.text.chars().all(unicode_ident::is_xid_continue) => {
                Selector::Rule(rule)
            }
            _ => Selector::Literal(name.clone()),
        }),
    };
    let mut contextual: Vec<_> = request.contextual.iter().filter_map(&mut select).collect();
    let marked = combined.ids().filter(|&id| combined.is_contextual(id));
    contextual.extend(marked.map(Selector::Rule));
    let brackets = request.indent.iter().flat_map(|it| &it.brackets).filter_map(select).collect();
    let indentation = request.indent.as_ref().and_then(|it| {
        Some(Indentation {
            line_end: combined.require(&it.line_end, "rule for a line end", faults)?,
            indent: combined.find_as_user(&it.indent.text)?,
            dedent: combined.find_as_user(&it.dedent.text)?,
            brackets,
        })
    });
    let context = TokenContext { contextual, indentation };
    for id in combined.ids() {
        rules[id.index()].is_token |=
            context.is_contextual(id) || context.layout_rules().any(|it| it == id);
    }
    if let (Some(found), Some(written)) = (&context.indentation, &request.indent)
        && context.is_contextual(found.line_end)
    {
        let message = "`#[indent]` decides where this is a token, so it cannot be contextual too";
        faults.push(Diagnostic::error(written.line_end.location, message));
    }
    context
}
