//! What `#[generate]` adds.

use crate::build::Built;
use cnf_compiler::internal::InputKind;
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn functions(grammar: &Built<'_>, internal: &TokenStream) -> Option<TokenStream> {
    let sentence = match grammar.declaration.input.kind {
        _ if !grammar.declaration.settings.generate => return None,
        InputKind::Text => quote!(#internal::String),
        InputKind::Bytes => quote!(#internal::Vec<::core::primitive::u8>),
        InputKind::Words => quote!(#internal::Vec<&'static ::core::primitive::str>),
        InputKind::Tokens | InputKind::Lexed => return None,
    };
    let source =
        quote!(#internal::Source { generator: &__CNF_GENERATOR, parse_tables: &__CNF_PROGRAM });
    Some(quote! {
        /// Every sentence once, shortest first. Behind a lexer, one skipped symbol parts the
        /// tokens.
        #[inline]
        pub fn sentences() -> impl ::core::iter::Iterator<Item = #sentence> {
            #internal::sentences::<Self, _>(#source)
        }

        /// A random sentence of about so many symbols, the same for the same arguments.
        ///
        /// # Panics
        ///
        /// If it finds no sentence at all, because tokens that must meet run into one another.
        #[inline]
        #[must_use]
        pub fn sample(__seed: ::core::primitive::u64, __size: ::core::primitive::usize) -> #sentence {
            #internal::sample::<Self, _>(#source, __seed, __size)
        }

        /// A short sentence with more than one tree. The search is bounded, so `None` is no proof.
        #[inline]
        #[must_use]
        pub fn find_ambiguity() -> ::core::option::Option<#sentence> {
            #internal::find_ambiguity::<Self, _>(#source)
        }
    })
}
