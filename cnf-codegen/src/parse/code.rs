//! The Rust code in a rule: its type, its bindings and its actions. It is passed on as tokens, and
//! never parsed.

use super::parser::Bound;
use super::{Parsed, Parser, after_punct, unraw};
use crate::declaration::{Action, Binding, Variable, VariableId};
use crate::pattern::Pattern;
use crate::tokens::find_word;
use cnf_compiler::internal::{ActionId, BindingId, Diagnostic, Expr, ExprKind, Location, TypeId};
use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::quote;
use syn::buffer::Cursor;

/// After a single `:`, the cursor behind it.
fn after_colon(cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    let is_longer = after_punct(cursor, "::").is_some() || after_punct(cursor, ":=").is_some();
    if is_longer { None } else { after_punct(cursor, ":") }
}

/// `name:`, and the cursor after it.
fn binder_at(cursor: Cursor<'_>) -> Option<(Ident, Cursor<'_>)> {
    let (ident, rest) = cursor.ident()?;
    Some((ident, after_colon(rest)?))
}

/// What makes a name the same as another: its text, and the macro that it was written in. Stable
/// Rust cannot compare the latter, but it shows in the print of two spans that differ in nothing
/// else.
fn identity(ident: &Ident) -> String {
    format!("{} {:?}", unraw(ident), Span::call_site().resolved_at(ident.span()))
}

/// `: Type` before an arrow: the type, and the cursor at the arrow.
fn type_at(cursor: Cursor<'_>) -> Option<(TokenStream, Cursor<'_>)> {
    const BEFORE_A_NAME: [&str; 9] =
        ["dyn", "impl", "mut", "const", "as", "unsafe", "extern", "for", "fn"];
    let mut cursor = after_colon(cursor)?;
    let mut tokens = TokenStream::new();
    // The last word, if only brackets have come since; and whether it was the last token.
    let mut depth = 0;
    let mut word = String::new();
    let mut after_name = false;
    loop {
        let is_fragment = cursor.group(Delimiter::None).is_some();
        let arrow = if is_fragment { None } else { after_punct(cursor, "->") };
        let is_return = arrow.is_some()
            && (depth > 0
                || matches!(word.as_str(), "fn" | "Fn" | "FnMut" | "FnOnce") && !after_name);
        if !is_return && (arrow.is_some() || after_punct(cursor, "::=").is_some()) {
            return (!tokens.is_empty()).then_some((tokens, cursor));
        }
        let mut count = 1 + usize::from(is_return || cursor.lifetime().is_some() && !is_fragment);
        let next = if is_fragment { (None, None) } else { (cursor.punct(), cursor.ident()) };
        match next {
            (Some((punct, _)), _) => {
                depth += i32::from(punct.as_char() == '<') - i32::from(punct.as_char() == '>');
                if "|;#@".contains(punct.as_char()) || depth < 0 {
                    return None;
                }
                word = String::new();
                after_name = false;
            }
            (_, Some(_)) if after_name && depth == 0 => return None,
            (_, Some((ident, _))) => {
                (word, after_name) =
                    (ident.to_string(), !BEFORE_A_NAME.iter().any(|it| ident == it))
            }
            _ if depth == 0 && !is_fragment && cursor.literal().is_some() && word != "extern" => {
                return None;
            }
            _ => after_name = false,
        }
        while count > 0 {
            let tree;
            (tree, cursor) = cursor.token_tree()?;
            tokens.extend([tree]);
            count -= 1;
        }
    }
}

/// Whether a rule's arrow comes next, perhaps after a type.
pub(super) fn is_before_body(cursor: Cursor<'_>) -> bool {
    ["->", "::="].iter().any(|arrow| after_punct(cursor, arrow).is_some())
        || type_at(cursor).is_some()
}

impl Parser<'_> {
    pub(super) fn rule_type(&mut self) -> Option<TypeId> {
        let (tokens, rest) = type_at(self.cursor)?;
        self.move_to(rest);
        let mut tokens = self.with_argument_types(tokens, false);
        if let Some(word) = find_word(tokens.clone(), "impl") {
            let location = self.locate(word.span());
            self.report(
                location,
                "a rule's type cannot hold `impl Trait`, since each alternative \
                would give another type; name the type, or write `Box<dyn Trait>`",
            );
            tokens = quote!(());
        }
        let number = self.code.types.len() as u32;
        let spelling = *self.code.spellings.entry(tokens.to_string()).or_insert(number);
        self.code.types.push(tokens);
        Some(TypeId { number, spelling })
    }

    /// Looks ahead for the action, since only then does a pattern bind its names.
    pub(super) fn begin_alternative(&mut self) {
        let mut cursor = self.cursor;
        while ["=>", "|", ";"].iter().all(|end| after_punct(cursor, end).is_none())
            && let Some((_, rest)) = cursor.token_tree()
        {
            cursor = rest;
        }
        let action = after_punct(cursor, "=>")
            .and_then(Cursor::token_tree)
            .map(|(body, _)| body.to_string());
        self.alternative = Bound { action, ..Bound::default() };
    }

    pub(super) fn binds_span(&self) -> bool {
        !self.alternative.spans.is_empty()
    }

    pub(super) fn action(&mut self) -> Parsed<Option<(ActionId, Location)>> {
        let location = self.here();
        if !self.eat("=>") {
            return match self
                .alternative
                .spans
                .first()
                .map(|id| self.code.variables[id.0].name.span())
            {
                Some(span) => Err(Diagnostic::error(
                    self.locate(span),
                    "only an action can use this span; add `=> { … }`",
                )),
                None => Ok(None),
            };
        }
        let Some((block, rest)) = self.cursor.group(Delimiter::Brace).and(self.cursor.token_tree())
        else {
            return self.fault("an action goes in braces, as in `=> { a + b }`");
        };
        self.move_to(rest);
        let block = self.with_argument_types(block.into(), true);
        self.code
            .actions
            .push(Action { block, spans: std::mem::take(&mut self.alternative.spans) });
        Ok(Some((ActionId(self.code.actions.len() as u32 - 1), location)))
    }

    /// `name:item`, or just an item. `name:@` matches nothing.
    pub(super) fn bound(&mut self, depth: usize) -> Parsed<Expr> {
        let location = self.here();
        let mut name = None;
        let after_mut = self
            .cursor
            .ident()
            .filter(|(word, _)| word == "mut")
            .map(|(_, id)| id)
            .filter(|&it| binder_at(it).is_some());
        if let Some((ident, rest)) = binder_at(after_mut.unwrap_or(self.cursor)) {
            self.move_to(rest);
            let variable = self.declare(&ident)?;
            self.code.variables[variable.0].is_mutable |= after_mut.is_some();
            if self.eat("@") {
                self.alternative.spans.push(variable);
                return Ok(Expr::sequence(Vec::new(), location));
            }
            name = Some(variable);
        }
        let inside = self.cursor.group(Delimiter::Bracket).map(|(inside, ..)| inside);
        let item = self.primary(depth)?;
        let mut pattern = None;
        if let ExprKind::Pattern(_) = &item.kind {
            let own = match inside {
                Some(inside) => {
                    let negated = after_punct(inside, "^");
                    Pattern::new(negated.unwrap_or(inside).token_stream(), negated.is_some())
                }
                // The names in a template's argument are not the template's.
                None => Pattern::new(quote!(_), false),
            };
            let names =
                self.alternative.action.as_ref().map_or(Vec::new(), |action| own.names_for(action));
            let names = names
                .into_iter()
                .map(|name| Ok((name.clone(), self.declare(&name)?)))
                .collect::<Parsed<Vec<_>>>()?;
            pattern = Some((own, names));
        }
        if name.is_none() && pattern.as_ref().is_none_or(|(_, bound)| bound.is_empty()) {
            return Ok(item);
        }
        self.code.bindings.push(Binding { name, pattern });
        Ok(Expr {
            kind: ExprKind::Bound(BindingId(self.code.bindings.len() as u32 - 1), Box::new(item)),
            location,
        })
    }

    fn declare(&mut self, ident: &Ident) -> Parsed<VariableId> {
        let own = identity(ident);
        let Bound { names, taken, .. } = &mut self.alternative;
        let known = names.iter().position(|(known, _)| *known == own && ident != "_");
        if known.is_some_and(|it| taken.contains(&it)) {
            let message =
                format!("`{}` is bound twice in this alternative; rename one", unraw(ident));
            return Err(Diagnostic::error(self.locate(ident.span()), message));
        }
        let index = known.unwrap_or_else(|| {
            names.push((own, VariableId(self.code.variables.len())));
            self.code.variables.push(Variable { name: ident.clone(), is_mutable: false });
            names.len() - 1
        });
        taken.push(index);
        Ok(names[index].1)
    }
}
