//! The functions and constants of a grammar's enum.

use crate::build::Built;
use crate::tokens::with_lifetime;
use cnf_compiler::internal::InputKind;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// How the functions take their input.
pub(super) struct Signature {
    pub(super) generics: Option<TokenStream>,
    /// The type behind the reference.
    pub(super) input: TokenStream,
    /// `input` as the engine's `Input`.
    pub(super) erased: TokenStream,
    accepts_const: Option<TokenStream>,
}

impl Signature {
    fn new(grammar: &Built<'_>, internal: &TokenStream) -> Self {
        let input = &grammar.declaration.input;
        match input.kind {
            InputKind::Text => Self {
                generics: None,
                input: quote!(::core::primitive::str),
                erased: quote!(#internal::Input::Text(__input)),
                accepts_const: Some(quote!(accepts_const_text)),
            },
            InputKind::Bytes => Self {
                generics: None,
                input: quote!([::core::primitive::u8]),
                erased: quote!(#internal::Input::Bytes(__input)),
                accepts_const: Some(quote!(accepts_const_bytes)),
            },
            InputKind::Words => Self {
                generics: Some(quote!(__CnfWord: ::core::convert::AsRef<::core::primitive::str>)),
                input: quote!([__CnfWord]),
                erased: quote!(#internal::Input::Items(&#internal::WordItems(__input))),
                accepts_const: None,
            },
            InputKind::Tokens | InputKind::Lexed => {
                let (element, has_lifetime) = with_lifetime(&input.element, &quote!('t), &[]);
                let generics = has_lifetime.then(|| quote!('t));
                let erased = quote!(#internal::Input::Items(&#internal::TokenItems::<Self, _>::new(__input)));
                Self { generics, input: quote!([#element]), erased, accepts_const: None }
            }
        }
    }
}

pub(super) fn functions(
    grammar: &Built<'_>,
    runtime: &TokenStream,
    values: &dyn Fn(&Signature) -> Option<TokenStream>,
) -> TokenStream {
    let internal = quote!(#runtime::__private);
    let signature = Signature::new(grammar, &internal);
    let input = &signature.input;
    let accepts_const = accepts_const(grammar, &signature, &internal);
    let steps =
        grammar.output.compiled.as_ref().and_then(|it| it.steps.as_deref()).unwrap_or_default();
    let steps = grammar.declaration.settings.steps.then_some(steps).into_iter();
    let erased = &signature.erased;
    let has_lexer = grammar.output.has_lexer && signature.accepts_const.is_some();
    let tokens = has_lexer.then(|| {
        quote! {
            /// The tokens of the input, the skipped ones too.
            #[inline]
            pub fn tokens(__input: &#input) -> #runtime::Lexemes<'_, Self, #input> {
                Self::tokens_with_limits(__input, #runtime::Limits::DEFAULT)
            }

            /// `tokens`, within other limits than the default.
            #[inline]
            pub fn tokens_with_limits(
                __input: &#input,
                __limits: #runtime::Limits,
            ) -> #runtime::Lexemes<'_, Self, #input> {
                #internal::tokens(__input, #erased, __limits)
            }

            #internal::with_alloc! {
                /// What can stand at an offset, or in place of the word that is being typed there.
                /// Earlier errors are repaired, and what comes after the offset is not read.
                #[inline]
                #[must_use]
                pub fn completions(__input: &#input, __offset: ::core::primitive::usize) -> #runtime::Completions<Self> {
                    #internal::completions(#erased, __offset)
                }
            }
        }
    });
    let streams = streams_bound(grammar, &internal);
    let on_heap = on_heap(&signature, runtime, streams.as_ref());
    let values = values(&signature);
    let further =
        grammar.further_starts.iter().map(|it| further_start(grammar, it, &signature, runtime));
    let generate = super::generate::functions(grammar, &internal);
    quote! {
        /// The rules in Chomsky normal form. They print as rules that `cnf_grammar!` reads back.
        pub const CNF: #runtime::Cnf<'static> = __CNF_RULES.view();

        #(
            /// The grammar after each pass, with the sets that the pass found.
            pub const STEPS: &'static ::core::primitive::str = #steps;
        )*

        /// The rule's name as it is written in the grammar.
        #[inline]
        #[must_use]
        pub const fn name(self) -> &'static ::core::primitive::str {
            __CNF_NAMES[self as ::core::primitive::usize]
        }

        #accepts_const

        /// A reusable, streaming recognizer that works in `buffer` and never allocates.
        #[inline]
        pub fn recognizer_in(__buffer: &mut [::core::primitive::u64]) -> #runtime::Recognizer<'_, Self> #streams {
            #internal::recognizer_in(__buffer)
        }

        #tokens

        #internal::with_alloc! { #on_heap #(#further)* #values #generate }
    }
}

fn accepts_const(
    grammar: &Built<'_>,
    signature: &Signature,
    internal: &TokenStream,
) -> Option<TokenStream> {
    let function = signature.accepts_const.as_ref()?;
    let input = &signature.input;
    if grammar.output.compiled.as_ref().is_some_and(|it| it.is_steered) {
        return Some(quote! {
            #[doc(hidden)]
            pub const fn accepts_const<__CnfInput>(_: &__CnfInput) -> ::core::primitive::bool
            where
                __CnfInput: ?::core::marker::Sized + #internal::TokensWithoutContext,
            {
                ::core::unreachable!()
            }
        });
    }
    Some(quote! {
        /// Whether the input is a sentence, during const evaluation.
        ///
        /// # Panics
        ///
        /// If the input needs more than 512 KiB of chart.
        #[inline]
        #[must_use]
        pub const fn accepts_const(__input: &#input) -> ::core::primitive::bool {
            #internal::#function(&__CNF_TABLES, __input)
        }
    })
}

/// With `#[scan]`, a bound that makes each call of a stream's constructor an error. It has a
/// lifetime in it, since rustc refuses a plain bound that cannot be met even where nothing calls
/// the function.
fn streams_bound(grammar: &Built<'_>, internal: &TokenStream) -> Option<TokenStream> {
    let has_scans = grammar.output.compiled.as_ref().is_some_and(|it| !it.scans.is_empty());
    has_scans.then(|| quote!(where for<'any> &'any Self: #internal::TokensWithoutScan))
}

fn on_heap(
    signature: &Signature,
    runtime: &TokenStream,
    streams: Option<&TokenStream>,
) -> TokenStream {
    let Signature { generics, input, erased, .. } = signature;
    let internal = quote!(#runtime::__private);
    let result = |value| quote!(::core::result::Result<#value, #runtime::Error<Self>>);
    let verdict = result(quote!(()));
    let tree = result(quote!(#runtime::Tree<'i, Self, #input>));
    let forest = result(quote!(#runtime::Forest<'i, Self, #input>));
    let recovered = recovered_tree(signature, runtime);
    let errors = quote! {
        ///
        /// # Errors
        ///
        /// If the input is not a sentence, or a limit is reached.
    };
    quote! {
        /// Whether the input is a sentence. There is no limit on work or memory, so for untrusted
        /// input use `recognize`.
        #[inline]
        #[must_use]
        pub fn accepts<#generics>(__input: &#input) -> ::core::primitive::bool {
            #internal::accepts(&__CNF_TABLES, #erased)
        }

        /// Checks the input within the default limits, and says where and why it fails.
        #errors
        #[inline]
        pub fn recognize<#generics>(__input: &#input) -> #verdict {
            Self::recognize_with_limits(__input, #runtime::Limits::DEFAULT)
        }

        /// `recognize`, within other limits than the default.
        #errors
        #[inline]
        pub fn recognize_with_limits<#generics>(__input: &#input, __limits: #runtime::Limits) -> #verdict {
            #internal::recognize(#erased, __limits)
        }

        /// A reusable, streaming recognizer on the heap.
        #[inline]
        #[must_use]
        pub fn recognizer() -> #runtime::Recognizer<'static, Self> #streams {
            #internal::recognizer()
        }

        /// One tree, in the rules as written. Of several, it takes the earlier alternatives.
        #errors
        #[inline]
        pub fn parse<'i, #generics>(__input: &'i #input) -> #tree {
            Self::parse_with_limits(__input, #runtime::Limits::DEFAULT)
        }

        /// `parse`, within other limits than the default.
        #errors
        #[inline]
        pub fn parse_with_limits<'i, #generics>(__input: &'i #input, __limits: #runtime::Limits) -> #tree {
            #internal::parse(&__CNF_PROGRAM, __input, #erased, __limits)
        }

        /// Every syntax error in order, and the tree of the input as it would be once they are
        /// repaired. There is no tree only if a limit is reached.
        #[inline]
        #[must_use]
        pub fn parse_recovering<'i, #generics>(__input: &'i #input) -> #recovered {
            Self::parse_recovering_with_limits(__input, #runtime::Limits::DEFAULT)
        }

        /// `parse_recovering`, within other limits than the default.
        #[inline]
        #[must_use]
        pub fn parse_recovering_with_limits<'i, #generics>(__input: &'i #input, __limits: #runtime::Limits) -> #recovered {
            #internal::parse_recovering(&__CNF_PROGRAM, __input, #erased, __limits)
        }

        /// Every tree, shared.
        #errors
        #[inline]
        pub fn forest<'i, #generics>(__input: &'i #input) -> #forest {
            Self::forest_with_limits(__input, #runtime::Limits::DEFAULT)
        }

        /// `forest`, within other limits than the default.
        #errors
        #[inline]
        pub fn forest_with_limits<'i, #generics>(
            __input: &'i #input,
            __limits: #runtime::Limits,
        ) -> #forest {
            #internal::forest(&__CNF_PROGRAM, __input, #erased, __limits)
        }
    }
}

/// What `parse_recovering` returns.
fn recovered_tree(signature: &Signature, runtime: &TokenStream) -> TokenStream {
    let input = &signature.input;
    quote! {(
        ::core::option::Option<#runtime::Tree<'i, Self, #input>>,
        #runtime::__private::Vec<#runtime::Error<Self>>,
    )}
}

fn further_start(
    grammar: &Built<'_>,
    (start, suffix): &(usize, String),
    signature: &Signature,
    runtime: &TokenStream,
) -> TokenStream {
    let Signature { generics, input, erased, .. } = signature;
    let internal = quote!(#runtime::__private);
    let [recognize, parse] = ["recognize", "parse"].map(|it| format_ident!("{it}_{suffix}"));
    let marker = marker(grammar, *start);
    let tables = quote! {
        static __CNF_START: #internal::ParseTables<'static> = __CNF_PROGRAM.starting_at(#start, #marker);
    };
    let recovered = recovered_tree(signature, runtime);
    let recovering = grammar.recovering_name("parse", suffix).into_iter();
    quote! {
        #(
            /// `parse_recovering`, from the further start that it is named after.
            #[must_use]
            pub fn #recovering<'i, #generics>(__input: &'i #input) -> #recovered {
                #tables
                #internal::parse_recovering(&__CNF_START, __input, #erased, #runtime::Limits::DEFAULT)
            }
        )*

        /// `recognize`, from the further start that it is named after.
        ///
        /// # Errors
        ///
        /// If that rule does not match the whole input, or a limit is reached.
        #[inline]
        pub fn #recognize<#generics>(__input: &#input) -> ::core::result::Result<(), #runtime::Error<Self>> {
            #internal::recognize_from(#marker, #erased, #runtime::Limits::DEFAULT)
        }

        /// `parse`, from the further start that it is named after.
        ///
        /// # Errors
        ///
        /// If that rule does not match the whole input, or a limit is reached.
        pub fn #parse<'i, #generics>(
            __input: &'i #input,
        ) -> ::core::result::Result<#runtime::Tree<'i, Self, #input>, #runtime::Error<Self>> {
            #tables
            #internal::parse(&__CNF_START, __input, #erased, #runtime::Limits::DEFAULT)
        }
    }
}

/// The symbol that turns the recognizer to a start.
pub(super) fn marker(grammar: &Built<'_>, start: usize) -> TokenStream {
    match grammar.output.compiled.as_ref().and_then(|it| it.markers[start]) {
        Some(marker) => quote!(::core::option::Option::Some(#marker)),
        None => quote!(::core::option::Option::None),
    }
}
