//! `value`: a loop over the reductions of the chosen tree, with stacks of values.

use super::functions::Signature;
use crate::build::Built;
use crate::declaration::Code;
use crate::report::Reporter;
use cnf_compiler::internal::{BindingId, InputKind, Recipe, Reduction};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use rustc_hash::FxHashSet;

/// A variable that the user's code cannot see.
fn hidden(name: &str) -> Ident {
    Ident::new(&format!("__cnf_{name}"), Span::mixed_site())
}

/// The variable that holds what a binding has taken off the stacks.
fn slot(binding: Option<BindingId>, name: usize) -> Ident {
    hidden(&format!("slot_{}_{name}", binding.map_or(0, |it| it.0 + 1)))
}

pub(super) struct Values<'a> {
    pub(super) grammar: &'a Built<'a>,
    pub(super) code: &'a Code,
    pub(super) reporter: &'a Reporter<'a>,
    pub(super) runtime: &'a TokenStream,
}

impl Values<'_> {
    fn stack(&self, rule: usize) -> Ident {
        hidden(&format!("stack_{}", self.grammar.output.rules[rule].stack))
    }

    fn type_of(&self, rule: usize) -> Option<&TokenStream> {
        Some(&self.code.types[self.grammar.output.rules.get(rule)?.value_type?.number as usize])
    }

    /// Nothing unless the start rule has a type.
    pub(super) fn functions(&self, signature: &Signature) -> Option<TokenStream> {
        let (runtime, output) = (self.runtime, &self.grammar.output);
        let (value, Signature { generics, input, .. }) = (self.type_of(output.start)?, signature);
        let error = self.grammar.error.cloned().unwrap_or_else(|| quote!(#runtime::Error<Self>));
        let body = self.body(signature).unwrap_or_else(|| quote!(::core::unreachable!()));
        let errors = quote! {
            ///
            /// # Errors
            ///
            /// If the input has no tree, a limit is reached, or an action fails.
        };
        Some(quote! {
            /// Parses the input, and runs the actions of its tree.
            #errors
            #[inline]
            pub fn value<'input, #generics>(__input: &'input #input) -> ::core::result::Result<#value, #error> {
                Self::value_with_limits(__input, #runtime::Limits::DEFAULT)
            }

            /// `value`, within other limits than the default.
            #errors
            pub fn value_with_limits<'input, #generics>(
                __input: &'input #input,
                __limits: #runtime::Limits,
            ) -> ::core::result::Result<#value, #error> {
                #body
            }
        })
    }

    fn body(&self, Signature { erased, .. }: &Signature) -> Option<TokenStream> {
        let (runtime, output) = (self.runtime, &self.grammar.output);
        let (internal, steps, number) =
            (quote!(#runtime::__private), hidden("steps"), hidden("number"));
        let reachable = (0..output.rules.len()).filter(|&rule| output.rules[rule].is_reachable);
        let mut declared = FxHashSet::default();
        let stacks = reachable
            .filter(|&rule| declared.insert(output.rules[rule].stack))
            .filter_map(|rule| {
                let (stack, value) = (self.stack(rule), self.type_of(rule)?);
                Some(quote!(let mut #stack = #internal::Vec::<#value>::new();))
            });
        let reductions = output.compiled.as_ref()?.reductions.iter().zip(0u32..);
        let arms = reductions.filter(|(it, _)| output.rules[it.rule].is_reachable).map(
            |(reduction, number)| {
                let body = self.reduction(reduction);
                quote!(#number => { #body })
            },
        );
        let words = (self.grammar.declaration.input.kind == InputKind::Words)
            .then(|| quote!(let __input = #internal::words(__input);));
        let result = self.stack(output.start);
        // A missing `From` is reported at the user's error type.
        let span = self
            .grammar
            .error
            .and_then(|it| it.clone().into_iter().next())
            .map_or_else(Span::call_site, |it| it.span());
        let (error, convert) =
            (hidden("error"), quote_spanned!(span=> ::core::convert::From::from));
        Some(quote! {
            let mut #steps = match #internal::reductions::<Self>(&__CNF_VALUES, #erased, __limits) {
                ::core::result::Result::Ok(#steps) => #steps,
                ::core::result::Result::Err(#error) => return ::core::result::Result::Err(#convert(#error)),
            };
            #words
            #(#stacks)*
            while let ::core::option::Option::Some(#number) = ::core::iter::Iterator::next(&mut #steps) {
                match #number {
                    #(#arms)*
                    _ => {}
                }
            }
            ::core::result::Result::Ok(#internal::pop(&mut #result))
        })
    }

    fn reduction(&self, reduction: &Reduction) -> TokenStream {
        let (runtime, own, steps) = (self.runtime, self.stack(reduction.rule), hidden("steps"));
        let Some(recipe) = &reduction.recipe else { return quote!(#own.pop();) };
        let (take, slots) = self.take(recipe);
        let (value_type, value) = (self.type_of(reduction.rule), hidden("value"));
        let Some(action) = reduction.action.map(|it| &self.code.actions[it.0 as usize]) else {
            // A wrong type is reported at the alternative.
            let (span, mut slot) = (self.reporter.span(reduction.location), slots[0].0.clone());
            slot.set_span(slot.span().located_at(span));
            return quote!(#take let #value: #value_type = #slot; #own.push(#value););
        };
        let (spans, block) = (&action.spans, &action.block);
        let (slots, names): (Vec<_>, Vec<_>) = slots.into_iter().unzip();
        let bindings = quote!(#(let #names = #slots;)* #(let #spans = #steps.span();)*);
        let run = match self.grammar.error {
            None => quote!(#runtime::__private::run(|| -> #value_type #block)),
            Some(error) => quote! {
                #runtime::__private::run(|| -> ::core::result::Result<#value_type, #error> {
                    ::core::result::Result::Ok(match () { () if true => #block, () => #runtime::__private::never() })
                })?
            },
        };
        quote!(#take #bindings #own.push(#run);)
    }

    /// Statements that take a recipe off the stacks, from its end; and the slots that they fill,
    /// each with the user's name for it.
    fn take(&self, recipe: &Recipe) -> (TokenStream, Vec<(Ident, Option<Ident>)>) {
        let (runtime, steps) = (self.runtime, hidden("steps"));
        let (internal, option) = (quote!(#runtime::__private), quote!(::core::option::Option));
        let name_of =
            |binding: Option<BindingId>| self.code.bindings[binding?.0 as usize].name.clone();
        let parts = match recipe {
            &Recipe::Value(rule, binding) => {
                let (slot, stack) = (slot(binding, 0), self.stack(rule));
                return (
                    quote!(let #slot = #internal::pop(&mut #stack);),
                    vec![(slot, name_of(binding))],
                );
            }
            &Recipe::Covered(binding) => return self.covered(binding),
            Recipe::Optional(inner) => std::slice::from_ref(&**inner),
            Recipe::All(parts) | Recipe::Branches(parts) | Recipe::Repeated(parts) => parts,
        };
        let (takes, slots): (Vec<_>, Vec<_>) = parts.iter().map(|part| self.take(part)).unzip();
        let own: Vec<_> =
            slots.iter().map(|it| it.iter().map(|slot| &slot.0).collect::<Vec<_>>()).collect();
        let (all, marks) = (own.concat(), 0..parts.len() as u32);
        let statements = match (recipe, parts) {
            (Recipe::All(_), _) => takes.into_iter().rev().collect(),
            (Recipe::Repeated(_), [Recipe::Value(rule, _)]) => {
                let stack = self.stack(*rule);
                quote!(#(let #all = #steps.rounds(&mut #stack);)*)
            }
            (Recipe::Repeated(_), _) => {
                let lists = |slots: &[&Ident]| {
                    slots.iter().map(|it| hidden(&format!("list{it}"))).collect::<Vec<_>>()
                };
                let (all_lists, own_lists) = (lists(&all), own.iter().map(|it| lists(it)));
                let marks = marks.map(|it| it + 1);
                quote! {
                    #(let mut #all_lists = #internal::Vec::new();)*
                    loop {
                        match #steps.mark() {
                            #(#marks => { #takes #(#own_lists.push(#own);)* })*
                            _ => break,
                        }
                    }
                    #(#all_lists.reverse(); let #all = #all_lists;)*
                }
            }
            _ => {
                let is_optional = matches!(recipe, Recipe::Optional(_));
                let (marks, first_mark) = (
                    marks.map(|it| it + u32::from(is_optional)),
                    is_optional.then(|| quote!(#steps.mark();)),
                );
                let tuple = |own: &[&Ident]| {
                    let fields = all.iter().map(|it| {
                        if own.contains(it) {
                            quote!(#option::Some(#it))
                        } else {
                            quote!(#option::None)
                        }
                    });
                    quote!((#(#fields,)*))
                };
                let (tuples, none, first_mark) =
                    (own.iter().map(|it| tuple(it)), tuple(&[]), std::iter::repeat(&first_mark));
                quote! {
                    let (#(#all,)*) = match #steps.mark() {
                        #(#marks => { #takes #first_mark #tuples })*
                        _ => #none,
                    };
                }
            }
        };
        (statements, slots.concat())
    }

    fn covered(&self, id: BindingId) -> (TokenStream, Vec<(Ident, Option<Ident>)>) {
        let (binding, steps, whole) =
            (&self.code.bindings[id.0 as usize], hidden("steps"), slot(Some(id), 0));
        let mut slots =
            Vec::from_iter(binding.name.clone().map(|name| (whole.clone(), Some(name))));
        let Some((pattern, names)) = &binding.pattern else {
            return (quote!(let #whole = &__input[#steps.covered()];), slots);
        };
        let inner: Vec<_> = (1..=names.len()).map(|index| slot(Some(id), index)).collect();
        let parts = (!names.is_empty())
            .then(|| pattern.take_apart(&quote!(#whole), names))
            .map(|parts| quote!(let (#(#inner,)*) = #parts;));
        slots.extend(inner.into_iter().zip(names.iter().cloned().map(Some)));
        (quote!(let #whole = &__input[#steps.covered().start]; #parts), slots)
    }
}
