//! `value` and its kin. Each parses the input, and hands the tree's reductions to one loop.

use super::actions::{Actions, hidden};
use super::functions::{Signature, marker};
use crate::build::Built;
use crate::declaration::Parameters;
use crate::tokens::{find_word, with_lifetime};
use cnf_compiler::internal::InputKind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// What the functions that run actions have in common.
struct Functions<'a> {
    actions: &'a Actions<'a>,
    generics: TokenStream,
    /// The generics as arguments, which the parameters alone may not determine.
    turbofish: TokenStream,
    input: TokenStream,
    erased: &'a TokenStream,
    parameters: &'a [(Ident, TokenStream)],
    error: TokenStream,
    /// The rules whose stacks the loop returns: one for each that a start's value is on.
    results: Vec<usize>,
}

/// Nothing unless some start rule has a type.
pub(super) fn functions(actions: &Actions<'_>, signature: &Signature) -> Option<TokenStream> {
    let Actions { grammar, runtime, .. } = actions;
    let output = &grammar.output;
    let mut results: Vec<usize> =
        output.starts.iter().copied().filter(|&it| actions.type_of(it).is_some()).collect();
    results.sort_by_key(|&it| output.rules[it].stack);
    results.dedup_by_key(|&mut it| output.rules[it].stack);
    if results.is_empty() {
        return None;
    }

    let none = Parameters::default();
    let parameters = grammar.parameters.unwrap_or(&none);
    let (input, own_lifetime) = input_type(actions, signature, parameters);
    let word = (grammar.declaration.input.kind == InputKind::Words).then_some(&signature.generics);
    let word_argument = word.map(|_| quote!(_));
    let has_input = parameters.lifetimes.iter().any(|(name, _)| *name == "input");
    let lifetimes = (!has_input).then(|| quote!('input)).into_iter().chain(own_lifetime);
    let declared = parameters
        .lifetimes
        .iter()
        .map(|(_, declaration)| declaration)
        .chain(parameters.generics.iter().map(|(_, declaration)| declaration));
    let names = parameters.generics.iter().map(|(name, _)| name);
    let functions = Functions {
        actions,
        generics: quote!(<#(#lifetimes,)* #(#declared,)* #word>),
        turbofish: quote!(::<#(#names,)* #word_argument>),
        input,
        erased: &signature.erased,
        parameters: &parameters.values,
        error: grammar.error.cloned().unwrap_or_else(|| quote!(#runtime::Error<Self>)),
        results,
    };
    let reduce = functions.reduce();
    let first = functions.of_first_start();
    let further = grammar
        .further_starts
        .iter()
        .filter_map(|(start, suffix)| functions.of_further_start(*start, suffix));
    Some(quote!(#reduce #first #(#further)*))
}

/// The type behind the reference to the input, and a lifetime that it needs declared.
fn input_type(
    actions: &Actions<'_>,
    signature: &Signature,
    parameters: &Parameters,
) -> (TokenStream, Option<TokenStream>) {
    let Built { declaration, output, .. } = actions.grammar;
    if declaration.input.kind != InputKind::Tokens {
        return (signature.input.clone(), None);
    }
    let element = &declaration.input.element;
    let kept: Vec<_> = parameters.lifetimes.iter().map(|(name, _)| name.as_str()).collect();
    // A rule's type can give a token only the lifetime `'input`, and the token's type may be
    // invariant in its own.
    let name = element
        .clone()
        .into_iter()
        .take_while(|it| it.to_string() != "<")
        .last()
        .map(|it| it.to_string())
        .unwrap_or_default();
    let types = || (0..output.rules.len()).filter_map(|it| actions.type_of(it));
    let mentions = |word: &str| types().any(|it| find_word(it.clone(), word).is_some());
    if mentions(&name) && !mentions("t") || kept.contains(&"t") {
        let element = with_lifetime(element, &quote!('input), &kept).0;
        return (quote!([#element]), None);
    }
    let (element, has_lifetime) = with_lifetime(element, &quote!('t), &kept);
    (quote!([#element]), has_lifetime.then(|| quote!('t)))
}

impl Functions<'_> {
    fn declared(&self) -> TokenStream {
        let input = &self.input;
        let parameters = self.parameters.iter().map(|(name, tokens)| quote!(#name: #tokens));
        quote!(__input: &'input #input, #(#parameters,)*)
    }

    /// Clippy objects to over seven arguments, and two are ours. Users may forbid any `allow`, so
    /// there is none where it is not needed.
    fn allowance(&self) -> Option<TokenStream> {
        (self.parameters.len() > 5).then(|| quote!(#[allow(clippy::too_many_arguments)]))
    }

    fn names(&self) -> impl Iterator<Item = &Ident> {
        self.parameters.iter().map(|(name, _)| name)
    }

    /// A missing `From` is reported at the user's error type.
    fn convert(&self) -> TokenStream {
        let first = self.actions.grammar.error.and_then(|it| it.clone().into_iter().next());
        quote_spanned!(first.map_or_else(Span::call_site, |it| it.span())=> ::core::convert::From::from)
    }

    /// The value of a start, or an action's error, from the reductions in `steps`.
    fn run(&self, start: usize) -> TokenStream {
        let Actions { grammar, runtime, .. } = self.actions;
        let stack = |rule: usize| grammar.output.rules[rule].stack;
        let own =
            self.results.iter().position(|&it| stack(it) == stack(grammar.output.starts[start]));
        let field = proc_macro2::Literal::usize_unsuffixed(own.unwrap_or_default());
        let steps = hidden("steps");
        let stacks = hidden("stacks");
        let turbofish = &self.turbofish;
        let names = self.names();
        quote! {
            Self::__cnf_reduce #turbofish (__input, #(#names,)* #steps)
                .map(|mut #stacks| #runtime::__private::pop(&mut #stacks.#field))
        }
    }

    /// The body of a function that stops at the first error. `__limits` is in scope.
    fn body(&self, start: usize) -> TokenStream {
        let Actions { grammar, runtime, .. } = self.actions;
        if grammar.output.compiled.is_none() {
            return quote!(::core::unreachable!());
        }
        let steps = hidden("steps");
        let error = hidden("error");
        let erased = self.erased;
        let convert = self.convert();
        let run = self.run(start);
        let tables = self.tables(start);
        quote! {
            match #runtime::__private::reductions::<Self>(&#tables, &__CNF_VALUES[1..], #erased, __limits) {
                ::core::result::Result::Ok(#steps) => #run,
                ::core::result::Result::Err(#error) => ::core::result::Result::Err(#convert(#error)),
            }
        }
    }

    fn tables(&self, start: usize) -> TokenStream {
        let marker = marker(self.actions.grammar, start);
        if start == 0 {
            quote!(__CNF_VALUES[0])
        } else {
            quote!(__CNF_VALUES[0].starting_at(#start, #marker))
        }
    }

    /// The body of a function that repairs errors. `__limits` is in scope.
    fn recovering_body(&self, start: usize) -> TokenStream {
        let Actions { grammar, runtime, .. } = self.actions;
        let Some(compiled) = &grammar.output.compiled else {
            return quote!(::core::unreachable!());
        };
        let [steps, found, errors, error, value] =
            ["steps", "found", "errors", "error", "value"].map(hidden);
        let erased = self.erased;
        let convert = self.convert();
        let run = self.run(start);
        let tables = self.tables(start);
        let error_type = &self.error;
        let internal = quote!(#runtime::__private);
        let option = quote!(::core::option::Option);
        let recoveries =
            compiled.reductions.iter().zip(0u32..).filter_map(|(it, number)| {
                it.recovery.map(|recovery| quote!([#number, #recovery]))
            });
        quote! {
            let (#steps, #found) = #internal::reductions_recovering::<Self>(
                &#tables, &__CNF_VALUES[1..], &[#(#recoveries),*], #erased, __limits,
            );
            let mut #errors = #internal::Vec::<#error_type>::new();
            for #error in #found {
                #errors.push(#convert(#error));
            }
            let #option::Some(#steps) = #steps else { return (#option::None, #errors) };
            match #run {
                ::core::result::Result::Ok(#value) => (#option::Some(#value), #errors),
                ::core::result::Result::Err(#error) => {
                    #errors.push(#error);
                    (#option::None, #errors)
                }
            }
        }
    }

    fn reduce(&self) -> Option<TokenStream> {
        let Self { actions, generics, input, error, .. } = self;
        let runtime = actions.runtime;
        let steps = hidden("steps");
        let body = actions.run_all(&self.results)?;
        let names = self.names();
        let allowance = self.allowance();
        let types = self.results.iter().map(|&it| actions.type_of(it));
        let parameters = self.parameters.iter().map(|(name, tokens)| quote!(mut #name: #tokens));
        Some(quote! {
            #allowance
            fn __cnf_reduce #generics(
                __input: &'input #input,
                #(#parameters,)*
                mut #steps: #runtime::__private::Reductions,
            ) -> ::core::result::Result<(#(#runtime::__private::Vec<#types>,)*), #error> {
                // No action need use a parameter, and users may forbid any `allow`.
                #(let _ = &mut #names;)*
                #body
            }
        })
    }

    fn of_first_start(&self) -> Option<TokenStream> {
        let Self { actions, generics, turbofish, error, .. } = self;
        let runtime = actions.runtime;
        let value = actions.type_of(*actions.grammar.output.starts.first()?)?;
        let declared = self.declared();
        let names = Vec::from_iter(self.names());
        let errors = errors();
        let allowance = self.allowance();
        let body = self.body(0);
        let recovering_body = self.recovering_body(0);
        Some(quote! {
            /// Parses the input, and runs the actions of its tree.
            #errors
            #allowance
            #[inline]
            pub fn value #generics(#declared) -> ::core::result::Result<#value, #error> {
                Self::value_with_limits #turbofish (__input, #(#names,)* #runtime::Limits::DEFAULT)
            }

            /// `value`, within other limits than the default.
            #errors
            #allowance
            #[inline]
            pub fn value_with_limits #generics(
                #declared __limits: #runtime::Limits,
            ) -> ::core::result::Result<#value, #error> {
                #body
            }

            /// Every syntax error in order, and a value if all that repairs make up lies in rules
            /// that have a `#[recover]` alternative. The error of an action that fails comes last.
            #allowance
            #[inline]
            #[must_use]
            pub fn value_recovering #generics(
                #declared
            ) -> (::core::option::Option<#value>, #runtime::__private::Vec<#error>) {
                Self::value_recovering_with_limits #turbofish (__input, #(#names,)* #runtime::Limits::DEFAULT)
            }

            /// `value_recovering`, within other limits than the default.
            #allowance
            #[inline]
            #[must_use]
            pub fn value_recovering_with_limits #generics(
                #declared __limits: #runtime::Limits,
            ) -> (::core::option::Option<#value>, #runtime::__private::Vec<#error>) {
                #recovering_body
            }
        })
    }

    fn of_further_start(&self, start: usize, suffix: &str) -> Option<TokenStream> {
        let Self { actions, generics, error, .. } = self;
        let runtime = actions.runtime;
        let value = actions.type_of(actions.grammar.output.starts[start])?;
        let allowance = self.allowance();
        let name = format_ident!("value_{suffix}");
        let declared = self.declared();
        let body = self.body(start);
        let errors = errors();
        let recovering = actions.grammar.recovering_name("value", suffix).into_iter();
        let recovering_body = self.recovering_body(start);
        Some(quote! {
            #(
                /// `value_recovering`, from the further start that it is named after.
                #allowance
                #[inline]
                #[must_use]
                pub fn #recovering #generics(
                    #declared
                ) -> (::core::option::Option<#value>, #runtime::__private::Vec<#error>) {
                    let __limits = #runtime::Limits::DEFAULT;
                    #recovering_body
                }
            )*

            /// `value`, from the further start that it is named after.
            #errors
            #allowance
            #[inline]
            pub fn #name #generics(#declared) -> ::core::result::Result<#value, #error> {
                let __limits = #runtime::Limits::DEFAULT;
                #body
            }
        })
    }
}

fn errors() -> TokenStream {
    quote! {
        ///
        /// # Errors
        ///
        /// If the input has no tree, a limit is reached, or an action fails.
    }
}
