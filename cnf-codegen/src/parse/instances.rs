//! `List<T>: Vec<T> -> …;` and `List<Expr>`.
//!
//! Each application becomes a rule of that name, an **instance**. The template's tokens are parsed
//! once more for it, with each parameter standing for its argument. So the compiler sees only
//! rules.

use super::code::is_before_body;
use super::templates::{Argument, Instance, Template};
use super::{Parsed, Parser, after_punct, unraw};
use crate::declaration::Block;
use crate::tokens::{is_punct, with_lifetime};
use cnf_compiler::internal::{
    Diagnostic, Expr, ExprKind, InputKind, Lint, MAX_NESTING, Name, too_deep,
};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use rustc_hash::FxHashSet;
use syn::buffer::Cursor;

/// These stop an expansion that never ends: instances in a grammar, and bytes in the name of one.
const MAX_INSTANCES: usize = 2000;
const MAX_NAME: usize = 500;

/// `Name<A, B>`: the parameters, and the cursor after them.
pub(super) fn head_at(cursor: Cursor<'_>) -> Option<(Vec<String>, Cursor<'_>)> {
    let mut cursor = after_punct(cursor.ident()?.1, "<")?;
    let mut parameters = Vec::new();
    loop {
        let (parameter, rest) = cursor.ident()?;
        parameters.push(unraw(&parameter));
        cursor = after_punct(rest, ",").unwrap_or(rest);
        match after_punct(cursor, ">") {
            Some(rest) => return Some((parameters, rest)),
            None if cursor == rest => return None,
            None => {}
        }
    }
}

/// Whether an operator applies to what stands between this text and these tokens.
fn has_operator(before: &str, after: Cursor<'_>) -> bool {
    before.ends_with(['!', '&', '-'])
        || before.ends_with("**")
        || before.ends_with("++")
        || ["?", "*", "+", "-"].iter().any(|it| after_punct(after, it).is_some())
        || after.group(Delimiter::Brace).is_some()
}

impl<'b> Parser<'b> {
    /// Notes the templates of a block, since a use may come before its template.
    pub(super) fn find_templates(&mut self) {
        let start = (self.cursor, self.previous);
        let mut own = FxHashSet::default();
        while !self.cursor.eof() {
            let tokens = self.cursor;
            if let Some(parameters) = self.template_ahead()
                && let Some(name) = self.name()
            {
                if !own.insert(name.text.clone()) {
                    self.report(
                        name.location,
                        format!(
                            "the template `{}` is defined twice; join the two with `|`",
                            name.text
                        ),
                    );
                }
                if let Some(twice) = parameters
                    .iter()
                    .find(|it| parameters.iter().filter(|other| other == it).count() > 1)
                {
                    self.report(
                        name.location,
                        format!("this template has two parameters named `{twice}`; rename one"),
                    );
                }
                self.templates
                    .all
                    .insert(name.text, Template { parameters, location: name.location, tokens });
            }
            self.skip_to_next_rule();
        }
        (self.cursor, self.previous) = start;
    }

    /// Moves past any attributes, and returns the parameters if a template follows.
    pub(super) fn template_ahead(&mut self) -> Option<Vec<String>> {
        while self.at_attribute() {
            self.eat("#");
            self.skip_token();
        }
        head_at(self.cursor).filter(|&(_, rest)| is_before_body(rest)).map(|(head, _)| head)
    }

    pub(super) fn skip_to_next_rule(&mut self) {
        while !self.cursor.eof() && !self.eat(";") {
            self.skip_token();
        }
    }

    /// Adds the instances that the block's rules have asked for, and those that these ask for.
    pub(super) fn instantiate(&mut self, block: &mut Block) {
        let end = (self.cursor, self.previous);
        let mut done = 0;
        while let Some(instance) = self.templates.instances.get(done).cloned() {
            self.cursor = self.templates.all[&instance.template].tokens;
            self.templates.current = Some(instance);
            self.rule(block);
            done += 1;
        }
        self.templates.current = None;
        (self.cursor, self.previous) = end;

        for (name, template) in &self.templates.all {
            if let Some(rule) = block.syntax.definitions.iter().find(|it| it.name.text == *name) {
                self.faults.push(Diagnostic::error(
                    rule.name.location,
                    format!("`{name}` is a template already; rename one"),
                ));
            } else if !self.templates.instances.iter().any(|it| it.template == *name)
                && !self.faults.iter().any(Diagnostic::is_error)
            {
                self.faults.push(Diagnostic::warning(
                    Lint::Unreachable,
                    template.location,
                    format!("the template `{name}` is never used; use it or remove it"),
                ));
            }
        }
    }

    /// What a name in a rule stands for: an argument, an instance, or else the rule of that name.
    pub(super) fn named(&mut self, name: Name, depth: usize) -> Parsed<Expr> {
        if let Some(argument) = self.templates.argument(&name.text) {
            return Ok(argument.expr.clone());
        }
        let Some(template) = self.templates.all.get(&name.text).cloned() else {
            return Ok(Expr { kind: ExprKind::Name(name.text), location: name.location });
        };
        let arguments = self.arguments_of(&name, depth + 1)?;
        if arguments.len() != template.parameters.len() {
            let count = template.parameters.len();
            let message = format!(
                "the template `{0}` takes {count} argument{1}, but has {2} here; write `{0}<{3}>`",
                name.text,
                if count == 1 { "" } else { "s" },
                arguments.len(),
                template.parameters.join(", ")
            );
            return Err(Diagnostic::error(name.location, message));
        }
        let texts: Vec<_> = arguments.iter().map(|it| it.text.as_str()).collect();
        let text = format!("{}<{}>", name.text, texts.join(", "));
        let templates = &mut self.templates;
        if !templates.names.contains(&text) {
            let origin = templates.current.as_ref().map_or(name.location, |it| it.origin);
            if templates.has_overflowed {
                return Ok(Expr { kind: ExprKind::Invalid, location: origin });
            }
            if text.len() > MAX_NAME || templates.instances.len() == MAX_INSTANCES {
                templates.has_overflowed = true;
                let message = format!(
                    "this expansion never ends, or passes the limits of {MAX_INSTANCES} instances \
                     and {MAX_NAME} characters in a name: `{}` keeps being used with larger \
                     arguments; let it pass its own parameters on unchanged",
                    name.text
                );
                return Err(Diagnostic::error(origin, message));
            }
            templates.names.insert(text.clone());
            let arguments = template.parameters.into_iter().zip(arguments).collect();
            templates.instances.push(Instance {
                name: Name { text: text.clone(), location: template.location },
                template: name.text,
                arguments,
                origin,
            });
        }
        Ok(Expr { kind: ExprKind::Name(text), location: name.location })
    }

    fn arguments_of(&mut self, template: &Name, depth: usize) -> Parsed<Vec<Argument>> {
        if depth > MAX_NESTING {
            return Err(Diagnostic::error(template.location, too_deep(&self.rule)));
        }
        let mut arguments = Vec::new();
        let has_brackets = self.eat("<");
        while has_brackets && !self.eat(">") {
            let start = self.cursor;
            let bindings = self.code.bindings.len();
            let expr = self.difference(depth)?;
            if self.code.bindings.len() > bindings {
                return Err(Diagnostic::error(
                    expr.location,
                    "an argument cannot bind a name; give this part a rule of its own",
                ));
            }
            let text = match &expr.kind {
                ExprKind::Name(name) => name.clone(),
                _ => self.spelling(start, Some(self.cursor)),
            };
            let is_one_tree = start.token_tree().is_some_and(|(_, rest)| rest == self.cursor);
            let passed_on =
                start.ident().and_then(|(name, _)| self.templates.argument(&unraw(&name)));
            let is_compound = match expr.kind {
                ExprKind::Name(_) | ExprKind::Class { .. } => false,
                _ => !is_one_tree || passed_on.is_some_and(|it| it.is_compound),
            };
            arguments.push(Argument { expr, text, is_compound });
            if !self.eat(",") && !self.peek(">") {
                return self.fault(
                    "expected `,` or `>` here; an argument of several items goes in \
                    brackets, as in `List<(A B)>`",
                );
            }
        }
        Ok(arguments)
    }

    /// Tokens as they are usually written, with the text of each argument for its parameter.
    fn spelling(&self, mut cursor: Cursor<'b>, end: Option<Cursor<'b>>) -> String {
        let mut text = String::new();
        while Some(cursor) != end
            && let Some((tree, rest)) = cursor.token_tree()
        {
            let piece = match (&tree, cursor.any_group()) {
                (TokenTree::Ident(name), _) => match self.templates.argument(&unraw(name)) {
                    Some(argument) if argument.is_compound && has_operator(&text, rest) => {
                        format!("({})", argument.text)
                    }
                    Some(argument) => argument.text.clone(),
                    None => name.to_string(),
                },
                (_, Some((inside, delimiter, ..))) => {
                    let inside = self.spelling(inside, None);
                    match delimiter {
                        Delimiter::Bracket => format!("[{inside}]"),
                        Delimiter::Brace => format!("{{{inside}}}"),
                        _ => format!("({inside})"),
                    }
                }
                _ => tree.to_string(),
            };
            let is_joined = piece.starts_with(['?', '*', '+', ',', '<', '>', '.', '=', ':', '{'])
                || text.is_empty()
                || text.ends_with(['<', '!', '&', '=', ':']);
            text += if is_joined { "" } else { " " };
            text += &piece;
            cursor = rest;
        }
        text
    }

    /// Rust code of a template, with the type that each parameter binds in its place. In an action
    /// that takes a capital, and no name that begins a path, a call or a struct is replaced.
    pub(super) fn with_argument_types(&self, tokens: TokenStream, is_action: bool) -> TokenStream {
        if self.templates.current.is_none() {
            return tokens;
        }
        let trees: Vec<_> = tokens.into_iter().collect();
        let replace = |(index, tree): (usize, &TokenTree)| match tree {
            TokenTree::Group(group) => {
                let mut copy = Group::new(
                    group.delimiter(),
                    self.with_argument_types(group.stream(), is_action),
                );
                copy.set_span(group.span());
                TokenTree::from(copy).into()
            }
            TokenTree::Ident(name) => {
                let before = &trees[..index];
                let is_member = is_punct(before.last(), ".'")
                    || is_punct(before.last(), ":") && is_punct(before.iter().nth_back(1), ":");
                let begins_more = is_punct(trees.get(index + 1), ":!")
                    || matches!(trees.get(index + 1), Some(TokenTree::Group(_)));
                let is_type = !is_member
                    && (!is_action || !begins_more && unraw(name).starts_with(char::is_uppercase));
                match self.templates.argument(&unraw(name)) {
                    Some(argument) if is_type => self.type_of(argument),
                    _ => tree.clone().into(),
                }
            }
            _ => TokenStream::from(tree.clone()),
        };
        trees.iter().enumerate().map(replace).collect()
    }

    /// The type of what `x:T` binds.
    fn type_of(&self, argument: &Argument) -> TokenStream {
        let element = with_lifetime(&self.input.element, &quote!('input), &[]).0;
        match (&argument.expr.kind, self.input.kind) {
            (ExprKind::Name(name), _) if self.templates.types.contains_key(name) => {
                self.templates.types[name].clone()
            }
            (ExprKind::Pattern(_), _) => quote!(&'input #element),
            (_, InputKind::Text) => quote!(&'input ::core::primitive::str),
            _ => quote!(&'input [#element]),
        }
    }
}
