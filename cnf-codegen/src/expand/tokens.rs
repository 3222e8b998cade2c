//! What only a grammar `for [T]` needs.

use crate::build::Built;
use crate::declaration::Call;
use crate::tokens::is_punct;
use cnf_compiler::internal::InputKind;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// The token type with every lifetime but `'static` named `'t`, and `'t` if it has any.
pub(super) fn with_one_lifetime(element: &TokenStream) -> (TokenStream, Option<TokenStream>) {
    let mut has_lifetime = false;
    let element = rename_lifetimes(element.clone(), &mut has_lifetime);
    (element, has_lifetime.then(|| quote!('t)))
}

fn rename_lifetimes(tokens: TokenStream, found: &mut bool) -> TokenStream {
    let mut renamed = TokenStream::new();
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
    let mut trees = tokens.into_iter().flat_map(unwrap).peekable();
    while let Some(tree) = trees.next() {
        if is_punct(Some(&tree), "'")
            && trees.next_if(|name| name.to_string() != "static").is_some()
        {
            *found = true;
            renamed.extend(quote!('t));
        } else if is_punct(Some(&tree), "&") && !is_punct(trees.peek(), "'") {
            *found = true;
            renamed.extend(quote!(#tree 't));
        } else if let TokenTree::Group(group) = tree {
            renamed.extend([TokenTree::from(Group::new(
                group.delimiter(),
                rename_lifetimes(group.stream(), found),
            ))]);
        } else {
            renamed.extend([tree]);
        }
    }
    renamed
}

/// Tries every pattern, since they may overlap.
pub(super) fn classify(
    grammar: &Built<'_>,
    call: &Call,
    internal: &TokenStream,
) -> Option<TokenStream> {
    let declaration = Some(grammar.declaration).filter(|it| it.input.kind == InputKind::Tokens)?;
    let (element, lifetime) = with_one_lifetime(&declaration.input.element);
    let [token, matches] =
        ["__token", "__matches"].map(|name| Ident::new(name, Span::mixed_site()));
    let (entries, compounds) = match &grammar.output.compiled {
        Some(compiled) => (&compiled.entries[..], &compiled.compounds[..]),
        None => (&[][..], &[][..]),
    };
    let (plain, _) = entries.split_at(entries.len() - compounds.len());
    let flag = |symbol: &u32| Ident::new(&format!("__is_{symbol}"), Span::mixed_site());
    let mut tests = Vec::new();
    for (text, symbol) in plain.iter().zip(0u32..) {
        let is_match = flag(&symbol);
        // A bare `_` in a rule has no pattern.
        let test = call.patterns.get(text).map_or(quote!(true), |it| it.test(&quote!(#token)));
        tests.push(quote!(let #is_match = #test; if #is_match { #matches.add(#symbol); }));
    }
    for (compound, symbol) in compounds.iter().zip(plain.len() as u32..) {
        let own = flag(&compound.pattern);
        let others = compound.tests.iter().map(|(patterns, is_wanted)| {
            let patterns = patterns.iter().map(flag);
            let negation = (!is_wanted).then(|| quote!(!));
            quote!(#negation [#(#patterns),*].contains(&true))
        });
        tests.push(quote!(if #own #(&& #others)* { #matches.add(#symbol); }));
    }
    let name = &declaration.name;
    Some(quote! {
        impl<#lifetime> #internal::Classify<#element> for #name {
            #[inline]
            fn classify(#token: &#internal::Itself<#element>, #matches: &mut #internal::Matches<'_>) {
                #(#tests)*
            }
        }
    })
}
