//! The Rust patterns of a grammar `for [T]`. They are passed on as tokens, never parsed.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::quote;

pub(crate) struct Pattern {
    pub(crate) tokens: TokenStream,
    pub(crate) negated: bool,
}

impl Pattern {
    /// For messages and printed rules. The compiler's own printer varies between releases.
    pub(crate) fn text(&self) -> String {
        format!("{}{}", if self.negated { "^ " } else { "" }, print(self.tokens.clone()))
    }

    /// Runs `action` if the reference `token` matches.
    pub(crate) fn test(&self, token: &TokenStream, action: &TokenStream) -> TokenStream {
        // A binding must borrow, since `T` need not be `Copy`; but a constant matches no reference.
        let subject = if may_bind(self.tokens.clone()) { quote!(#token) } else { quote!(*#token) };
        let pattern = &self.tokens;
        if self.negated {
            quote!(match #subject { #pattern => {} _ => #action })
        } else {
            quote!(match #subject { #pattern => #action, _ => {} })
        }
    }
}

pub(crate) fn is_punct(tree: Option<&TokenTree>, among: &str) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if among.contains(punct.as_char()))
}

/// Whether a name in lower case stands outside a path, before any guard.
fn may_bind(tokens: TokenStream) -> bool {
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
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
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
    let (last, second_last) = (before.next(), before.next());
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
