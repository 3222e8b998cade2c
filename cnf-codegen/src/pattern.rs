//! The Rust patterns of a grammar `for [T]`. They are passed on as tokens, never parsed.

use crate::overlap::Shape;
use crate::tokens::is_punct;
use cnf_compiler::internal::Overlap;
use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;

pub(crate) struct Pattern {
    tokens: TokenStream,
    /// The guard, including its `if`. It is empty if there is none.
    guard: TokenStream,
    negated: bool,
    shape: Shape,
}

impl Pattern {
    pub(crate) fn new(tokens: TokenStream, negated: bool) -> Self {
        let mut trees: Vec<_> = tokens.into_iter().collect();
        let guard = trees
            .split_off(trees.iter().position(|tree| is_word(tree, "if")).unwrap_or(trees.len()));
        let tokens = if trees.len() == 1 {
            trees.into_iter().collect()
        } else {
            bracket_fragments(&trees, "|")
        };
        Self {
            shape: Shape::of(TokenStream::clone(&tokens)),
            tokens,
            guard: bracket_fragments(&guard, "+-*/%^!&|<>=."),
            negated,
        }
    }

    /// For messages and printed rules. The compiler's own printer varies between releases.
    pub(crate) fn text(&self) -> String {
        let Self { tokens, guard, negated, .. } = self;
        format!("{}{}", if *negated { "^ " } else { "" }, print(quote!(#tokens #guard)))
    }

    /// Whether one token can match both.
    pub(crate) fn overlap(&self, other: &Self) -> Overlap {
        let shapes = self.shape.overlap(&other.shape);
        let is_opposite = self.negated != other.negated
            && self.text().trim_start_matches("^ ") == other.text().trim_start_matches("^ ");
        if is_opposite {
            Overlap::Never
        } else if self.negated || other.negated {
            Overlap::Maybe
        } else if self.guard.is_empty() && other.guard.is_empty() {
            shapes
        } else {
            shapes.min(Overlap::Maybe)
        }
    }

    /// The shape of what the token itself must match, unless the pattern is negated.
    pub(crate) fn shape_of_token(&self) -> Option<Shape> {
        let mut trees = self.tokens.clone().into_iter().peekable();
        // One that binds is matched against a reference, so its first `&` is not the token's.
        if may_bind(self.tokens.clone()) {
            trees.next_if(|it| is_punct(Some(it), "&"));
        }
        (!self.negated).then(|| Shape::of(trees.collect()))
    }

    /// Whether the reference `token` matches.
    pub(crate) fn test(&self, token: &TokenStream) -> TokenStream {
        let pattern = &self.tokens;
        let names = names(self.tokens.clone());
        // A binding must borrow, since `T` need not be `Copy`; but a constant matches no reference.
        let subject = if may_bind(pattern.clone()) { quote!(#token) } else { quote!(*#token) };
        // With a guard, the last arm is never unreachable.
        let guard = if self.guard.is_empty() { &quote!(if true) } else { &self.guard };
        let matched = !self.negated;
        let other = self.negated;
        quote! {
            match #subject {
                #pattern #guard => { #(let _ = #names;)* #matched }
                _ => { #other }
            }
        }
    }

    /// The names that an action gets. One that only the guard uses would be an unused variable
    /// there.
    pub(crate) fn names_for(&self, action: &str) -> Vec<Ident> {
        let mentions = |text: &str, name: &Ident| {
            text.split(|it: char| it != '_' && !it.is_alphanumeric()).any(|word| name == word)
        };
        let mut names = if self.negated { Vec::new() } else { names(self.tokens.clone()) };
        names.retain(|name| mentions(action, name) || !mentions(&self.guard.to_string(), name));
        names
    }

    /// A tuple of these names, from a reference to a token that is known to match.
    pub(crate) fn take_apart(&self, token: &TokenStream, wanted: &[Ident]) -> TokenStream {
        let pattern = &self.tokens;
        let guard = &self.guard;
        let names = names(self.tokens.clone());
        // Of several cases that match, the guard may choose one.
        let guard = if guard.is_empty() || !pattern.to_string().contains('|') {
            &quote!(if true)
        } else {
            guard
        };
        quote! {
            match #token {
                #pattern #guard => { #(let _ = #names;)* (#(#wanted,)*) }
                _ => ::core::unreachable!(),
            }
        }
    }
}

fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// Rust forgets that a fragment of `macro_rules!` is a unit once a macro has handled it. So one
/// that holds any of these `operators` gets real brackets, unless it is a type or a path.
fn bracket_fragments(trees: &[TokenTree], operators: &str) -> TokenStream {
    fn holds(tokens: TokenStream, operators: &str) -> bool {
        tokens.into_iter().any(|tree| match &tree {
            TokenTree::Group(inner) => {
                inner.delimiter() == Delimiter::None && holds(inner.stream(), operators)
            }
            _ => is_punct(Some(&tree), operators) || is_word(&tree, "as"),
        })
    }
    let bracket = |(index, tree): (usize, &TokenTree)| {
        let is_type = index > 0
            && (is_word(&trees[index - 1], "as")
                || is_punct(trees.get(index - 1), "<") && is_punct(trees.get(index + 1), ">"));
        match tree {
            TokenTree::Group(group)
                if group.delimiter() == Delimiter::None
                    && !is_type
                    && !is_punct(trees.get(index + 1), ":")
                    && holds(group.stream(), operators) =>
            {
                Group::new(
                    Delimiter::Parenthesis,
                    bracket_fragments(&Vec::from_iter(group.stream()), operators),
                )
                .into()
            }
            _ => tree.clone(),
        }
    };
    trees.iter().enumerate().map(bracket).collect()
}

/// The names that a pattern binds: those in lower case that are no part of a path, a call or a
/// field.
fn names(tokens: TokenStream) -> Vec<Ident> {
    let (trees, mut found): (Vec<TokenTree>, Vec<Ident>) =
        (tokens.into_iter().collect::<Vec<_>>(), Vec::new());
    for (index, tree) in trees.iter().enumerate() {
        let before = &trees[..index];
        let after = trees.get(index + 1);
        let new = match tree {
            TokenTree::Group(group) if !is_punct(before.last(), "!") => names(group.stream()),
            TokenTree::Ident(ident) => {
                let is_path =
                    is_punct(before.last(), ":") && is_punct(before.iter().nth_back(1), ":");
                let begins_more = is_punct(after, ":!")
                    || matches!(after, Some(TokenTree::Group(it)) if it.delimiter() != Delimiter::None);
                let is_keyword =
                    ["_", "true", "false", "ref", "mut"].iter().any(|word| ident == word);
                let binds = !(is_path
                    || begins_more
                    || is_keyword
                    || is_punct(before.last(), "<")
                    || ident.to_string().starts_with(char::is_uppercase));
                Vec::from_iter(binds.then(|| ident.clone()))
            }
            _ => Vec::new(),
        };
        // Each case of an or-pattern binds the same names.
        for name in new {
            if !found.contains(&name) {
                found.push(name);
            }
        }
    }
    found
}

/// Whether a name in lower case stands outside a path, before any guard.
pub(crate) fn may_bind(tokens: TokenStream) -> bool {
    let mut trees = tokens.into_iter().take_while(|tree| tree.to_string() != "if").peekable();
    while let Some(tree) = trees.next() {
        let binds = match tree {
            TokenTree::Group(group) => may_bind(group.stream()),
            TokenTree::Ident(ident) => {
                let name = ident.to_string();
                !name.starts_with(char::is_uppercase)
                    && !["_", "true", "false"].contains(&name.as_str())
                    && !is_punct(trees.peek(), ":")
            }
            _ => false,
        };
        if binds {
            return true;
        }
    }
    false
}

fn print(tokens: TokenStream) -> String {
    let trees: Vec<_> = tokens.into_iter().collect();
    let mut text = String::new();
    for (index, tree) in trees.iter().enumerate() {
        text += if index > 0 && is_spaced(&trees[..index], tree) { " " } else { "" };
        let TokenTree::Group(group) = tree else {
            text += &tree.to_string();
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{ ", " }"),
            Delimiter::None => ("", ""),
        };
        text += &format!("{open}{}{close}", print(group.stream()));
    }
    text
}

fn is_spaced(before: &[TokenTree], tree: &TokenTree) -> bool {
    let mut before = before.iter().rev();
    let last = before.next();
    let second_last = before.next();
    let is_operand =
        |tree: &TokenTree| !matches!(tree, TokenTree::Punct(_)) && tree.to_string() != "if";
    let is_joint =
        |tree| matches!(tree, Some(TokenTree::Punct(ref it)) if it.spacing() == Spacing::Joint);
    let is_call = matches!(tree, TokenTree::Group(it) if it.delimiter() == Delimiter::Parenthesis)
        && last.is_some_and(is_operand);
    let after_prefix = is_punct(last, "&*-!")
        && !second_last.is_some_and(is_operand)
        && !is_joint(second_last.cloned());
    let after_path_or_range = is_punct(last, ".") && tree.to_string() != "if"
        || is_punct(last, ":=") && is_punct(second_last, ":.");
    !(is_call
        || after_prefix
        || after_path_or_range
        || is_joint(last.cloned())
        || is_punct(Some(tree), ",:.") && !is_punct(last, ",|"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn patterns_print_as_rustfmt_writes_them() {
        for (text, binds) in [
            ("lex::Token::Mark(\"a :: b\" | \"-\")", false),
            ("Token::Pair { left: -1..=9, .. } | &[_, true]", false),
            ("Name(name) if *name == \"x\" && !name.is_empty()", true),
            ("Point { x, y: LIMIT }", true),
            ("n @ 1.. if n % 2 != 0", true),
        ] {
            let tokens: proc_macro2::TokenStream = text.parse().unwrap();
            assert_eq!(
                (super::print(tokens.clone()).as_str(), super::may_bind(tokens)),
                (text, binds)
            );
        }
    }
}
