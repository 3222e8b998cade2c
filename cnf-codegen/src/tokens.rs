//! Small questions about Rust's tokens.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

pub(crate) fn is_punct(tree: Option<&TokenTree>, among: &str) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if among.contains(punct.as_char()))
}

/// The first token at any depth that is this word.
pub(crate) fn find_word(tokens: TokenStream, word: &str) -> Option<TokenTree> {
    tokens.into_iter().find_map(|tree| match &tree {
        TokenTree::Group(group) => find_word(group.stream(), word),
        TokenTree::Ident(ident) if ident == word => Some(tree),
        _ => None,
    })
}

/// A type with `lifetime` in place of all its own but `'static` and those that are `kept`, and
/// whether there were any.
pub(crate) fn with_lifetime(
    tokens: &TokenStream,
    lifetime: &TokenStream,
    kept: &[&str],
) -> (TokenStream, bool) {
    let mut renamed = TokenStream::new();
    let mut found = false;
    // A fragment that is a lifetime must be seen by the `&` before it.
    let unwrap = |tree: TokenTree| match &tree {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::None
                && is_punct(group.stream().into_iter().next().as_ref(), "'") =>
        {
            group.stream()
        }
        _ => tree.into(),
    };
    let is_renamed =
        |name: &TokenTree| !["static"].iter().chain(kept).any(|&it| name.to_string() == it);
    let mut trees = tokens.clone().into_iter().flat_map(unwrap).peekable();
    while let Some(tree) = trees.next() {
        if is_punct(Some(&tree), "'") && trees.next_if(is_renamed).is_some() {
            found = true;
            renamed.extend(lifetime.clone());
        } else if is_punct(Some(&tree), "&") && !is_punct(trees.peek(), "'") {
            found = true;
            renamed.extend(quote!(#tree #lifetime));
        } else if let TokenTree::Group(group) = tree {
            let (inside, has_any) = with_lifetime(&group.stream(), lifetime, kept);
            found |= has_any;
            renamed.extend([TokenTree::from(Group::new(group.delimiter(), inside))]);
        } else {
            renamed.extend([tree]);
        }
    }
    (renamed, found)
}
