//! What only a grammar `for [T]` needs.

use crate::build::Built;
use crate::declaration::Call;
use crate::tokens::with_lifetime;
use cnf_compiler::internal::InputKind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Tries every pattern, since they may overlap.
pub(super) fn classify(
    grammar: &Built<'_>,
    call: &Call,
    internal: &TokenStream,
) -> Option<TokenStream> {
    let declaration = Some(grammar.declaration).filter(|it| it.input.kind == InputKind::Tokens)?;
    let (element, has_lifetime) = with_lifetime(&declaration.input.element, &quote!('t), &[]);
    let lifetime = has_lifetime.then(|| quote!('t));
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
    if declaration.settings.unambiguous
        || grammar.output.compiled.as_ref().is_some_and(|it| it.trusts_patterns)
    {
        let shapes: Vec<_> =
            plain.iter().filter_map(|it| call.patterns.get(it)?.shape_of_token()).collect();
        tests.push(super::distinct::checks(&shapes, &quote!(#token)));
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
