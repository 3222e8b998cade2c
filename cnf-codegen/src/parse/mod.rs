//! The macro's own syntax. After a fault the parser goes on at the next rule or grammar.

mod attributes;
mod code;
mod expression;
mod grammar;
mod instances;
mod parameters;
mod parser;
mod path;
mod regex;
mod rule;
mod templates;

use crate::declaration::Call;
use cnf_compiler::internal::MAX_NESTING;
use parser::{Parsed, Parser, after_punct, name_at, unraw};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use syn::buffer::TokenBuffer;

pub(crate) fn call(tokens: TokenStream) -> Call {
    let mut too_deep = None;
    let buffer = TokenBuffer::new2(prune(tokens, 0, &mut too_deep));
    let mut parser = Parser::new(buffer.begin());
    let grammars = parser.grammars();
    if let Some(span) = too_deep
        && grammars.iter().all(|it| it.faults.is_empty())
    {
        let message = format!("this nests deeper than the limit of {MAX_NESTING}; flatten it");
        let location = parser.locate(span);
        parser.report(location, message);
    }
    Call {
        grammars,
        faults: parser.faults,
        spans: parser.spans,
        patterns: parser.patterns,
        variables: parser.variables,
        allowances: parser.allowances,
        code: parser.code,
    }
}

/// Empties the groups that lie well past the nesting limit, since syn's buffer recurses into all.
fn prune(tokens: TokenStream, depth: usize, too_deep: &mut Option<Span>) -> TokenStream {
    let mut changed = false;
    let trees: Vec<TokenTree> = (tokens.clone().into_iter())
        .map(|tree| {
            let TokenTree::Group(group) = &tree else { return tree };
            let mut found = (depth > 2 * MAX_NESTING).then(|| group.span());
            let inside = if found.is_some() {
                TokenStream::new()
            } else {
                prune(group.stream(), depth + 1, &mut found)
            };
            let Some(span) = found else { return tree };
            too_deep.get_or_insert(span);
            changed = true;
            let mut pruned = Group::new(group.delimiter(), inside);
            pruned.set_span(group.span());
            pruned.into()
        })
        .collect::<Vec<_>>();
    if changed { trees.into_iter().collect() } else { tokens }
}
