//! Small questions about Rust's tokens.

use proc_macro2::TokenTree;

pub(crate) fn is_punct(tree: Option<&TokenTree>, among: &str) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if among.contains(punct.as_char()))
}
