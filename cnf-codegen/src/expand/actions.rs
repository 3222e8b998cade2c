//! The loop over the reductions of the chosen tree, with its stacks of values.

use super::holding::{Container, Holding};
use crate::build::Built;
use crate::declaration::{Code, Variable, VariableId};
use crate::report::Reporter;
use cnf_compiler::internal::{BindingId, InputKind, Recipe, Reduction};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use rustc_hash::FxHashSet;

/// A variable that the user's code cannot see.
pub(super) fn hidden(name: &str) -> Ident {
    Ident::new(&format!("__cnf_{name}"), Span::mixed_site())
}

/// Holds what has been taken off the stacks: for a name, or else to be passed on.
#[derive(Clone, Copy, PartialEq)]
struct Slot(Option<VariableId>);

impl Slot {
    fn ident(self) -> Ident {
        hidden(&format!("slot_{}", self.0.map_or(0, |variable| variable.0 + 1)))
    }

    fn list(self) -> Ident {
        hidden(&format!("list_{}", self.0.map_or(0, |variable| variable.0 + 1)))
    }
}

/// Statements that take a recipe off the stacks, from its end, and the slots that they fill.
struct Taking {
    statements: TokenStream,
    slots: Vec<(Slot, Holding)>,
}

impl Taking {
    fn idents(&self) -> Vec<Ident> {
        self.slots.iter().map(|(slot, _)| slot.ident()).collect()
    }

    fn holding(&self, slot: Slot) -> Option<&Holding> {
        self.slots.iter().find(|(own, _)| *own == slot).map(|(_, holding)| holding)
    }
}

/// The slots of all, each once, with a type that can hold what any of them puts there.
fn all_slots(parts: &[Taking]) -> Vec<(Slot, Holding)> {
    let mut all: Vec<(Slot, Holding)> = Vec::new();
    for (slot, holding) in parts.iter().flat_map(|it| &it.slots) {
        match all.iter_mut().find(|(known, _)| known == slot) {
            Some((_, known)) => known.widen(holding),
            None => all.push((*slot, holding.clone())),
        }
    }
    all
}

/// Each slot within one more container.
fn within(container: Container, slots: Vec<(Slot, Holding)>) -> Vec<(Slot, Holding)> {
    slots.into_iter().map(|(slot, holding)| (slot, holding.within(container))).collect()
}

pub(super) struct Actions<'a> {
    pub(super) grammar: &'a Built<'a>,
    pub(super) code: &'a Code,
    pub(super) reporter: &'a Reporter<'a>,
    pub(super) runtime: &'a TokenStream,
}

impl Actions<'_> {
    fn stack(&self, rule: usize) -> Ident {
        hidden(&format!("stack_{}", self.grammar.output.rules[rule].stack))
    }

    pub(super) fn type_of(&self, rule: usize) -> Option<&TokenStream> {
        Some(&self.code.types[self.grammar.output.rules.get(rule)?.value_type?.number as usize])
    }

    /// Runs the reductions in `steps`, and gives the stacks of the `results`.
    pub(super) fn run_all(&self, results: &[usize]) -> Option<TokenStream> {
        let runtime = self.runtime;
        let output = &self.grammar.output;
        let internal = quote!(#runtime::__private);
        let [steps, number] = ["steps", "number"].map(hidden);
        let reachable = (0..output.rules.len()).filter(|&rule| output.rules[rule].is_reachable);
        let mut declared = FxHashSet::default();
        let stacks = reachable
            .filter(|&rule| declared.insert(output.rules[rule].stack))
            .filter_map(|rule| {
                let stack = self.stack(rule);
                let value = self.type_of(rule)?;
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
        let results = results.iter().map(|&it| self.stack(it));
        Some(quote! {
            #words
            #(#stacks)*
            while let ::core::option::Option::Some(#number) = ::core::iter::Iterator::next(&mut #steps) {
                match #number {
                    #(#arms)*
                    _ => {}
                }
            }
            ::core::result::Result::Ok((#(#results,)*))
        })
    }

    fn bind(&self, variable: VariableId, value: &TokenStream) -> TokenStream {
        let Variable { name, is_mutable } = &self.code.variables[variable.0];
        let mutable = is_mutable.then(|| quote_spanned!(name.span()=> mut));
        quote!(let #mutable #name = #value;)
    }

    fn reduction(&self, reduction: &Reduction) -> TokenStream {
        let runtime = self.runtime;
        let own = self.stack(reduction.rule);
        let steps = hidden("steps");
        let Some(recipe) = &reduction.recipe else { return quote!(#own.pop();) };
        let taking = self.take(recipe);
        let idents = taking.idents();
        let Taking { statements, slots } = taking;
        let value_type = self.type_of(reduction.rule);
        // A wrong type is reported at the alternative.
        let place = Span::call_site().located_at(self.reporter.span(reduction.location));
        let Some(action) = reduction.action.map(|id| &self.code.actions[id.0 as usize]) else {
            let value = hidden("value");
            let mut slot = idents[0].clone();
            slot.set_span(slot.span().located_at(place));
            return quote!(#statements let #value: #value_type = #slot; #own.push(#value););
        };
        let names = slots.iter().filter_map(|(slot, _)| {
            let value = slot.ident();
            Some(self.bind(slot.0?, &quote!(#value)))
        });
        let spans = action.spans.iter().map(|&it| self.bind(it, &quote!(#steps.span())));
        let block = &action.block;
        let run = match self.grammar.error {
            None => quote!(#runtime::__private::run(|| -> #value_type #block)),
            Some(error) => quote! {
                #runtime::__private::run(|| -> ::core::result::Result<#value_type, #error> {
                    ::core::result::Result::Ok(match () { () if true => #block, () => #runtime::__private::never() })
                })?
            },
        };
        quote!(#statements #(#names)* #(#spans)* #own.push(#run);)
    }

    fn take(&self, recipe: &Recipe) -> Taking {
        let runtime = self.runtime;
        let steps = hidden("steps");
        let each =
            |parts: &[Recipe]| -> Vec<_> { parts.iter().map(|part| self.take(part)).collect() };
        match recipe {
            &Recipe::Value(rule, binding) => {
                let slot = Slot(binding.and_then(|id| self.code.bindings[id.0 as usize].name));
                let ident = slot.ident();
                let stack = self.stack(rule);
                Taking {
                    statements: quote!(let #ident = #runtime::__private::pop(&mut #stack);),
                    slots: vec![(slot, Holding::of(self.grammar.output.rules[rule].value_type))],
                }
            }
            &Recipe::Covered(binding) => self.covered(binding),
            Recipe::All(parts) => {
                let parts = each(parts);
                Taking {
                    slots: all_slots(&parts),
                    statements: parts.into_iter().rev().map(|it| it.statements).collect(),
                }
            }
            Recipe::Branches(branches) => self.one_of(&each(branches)),
            Recipe::Optional(inner) => {
                let Taking { statements, slots } = self.take(inner);
                let present = Taking { statements: quote!(#statements #steps.mark();), slots };
                self.one_of(&[Taking { statements: quote!(), slots: Vec::new() }, present])
            }
            Recipe::Repeated(parts) => match (&parts[..], each(parts)) {
                ([Recipe::Value(rule, _)], takings) => {
                    let idents = takings[0].idents();
                    let stack = self.stack(*rule);
                    Taking {
                        statements: quote!(#(let #idents = #steps.iterations(&mut #stack);)*),
                        slots: within(Container::Vec, all_slots(&takings)),
                    }
                }
                (_, takings) => self.iterations(&takings),
            },
        }
    }

    fn iterations(&self, parts: &[Taking]) -> Taking {
        let runtime = self.runtime;
        let steps = hidden("steps");
        let slots = all_slots(parts);
        let arms = parts.iter().zip(1u32..).map(|(part, mark)| {
            let statements = &part.statements;
            let pushes = slots.iter().filter_map(|(slot, wanted)| {
                let list = slot.list();
                let value = part.holding(*slot)?.converted(&slot.ident(), wanted, runtime);
                Some(quote!(#list.push(#value);))
            });
            quote!(#mark => { #statements #(#pushes)* })
        });
        let lists: Vec<_> = slots.iter().map(|(slot, _)| slot.list()).collect();
        let idents = slots.iter().map(|(slot, _)| slot.ident());
        let statements = quote! {
            #(let mut #lists = #runtime::__private::Vec::new();)*
            loop {
                match #steps.mark() {
                    #(#arms)*
                    _ => break,
                }
            }
            #(#lists.reverse(); let #idents = #lists;)*
        };
        Taking { statements, slots: within(Container::Vec, slots) }
    }

    fn covered(&self, id: BindingId) -> Taking {
        let binding = &self.code.bindings[id.0 as usize];
        let steps = hidden("steps");
        let mut slots =
            Vec::from_iter(binding.name.map(|name| (Slot(Some(name)), Holding::of(None))));
        let whole = slots.first().map_or_else(|| hidden("token"), |(slot, _)| slot.ident());
        let Some((pattern, names)) = &binding.pattern else {
            return Taking { statements: quote!(let #whole = &__input[#steps.covered()];), slots };
        };
        let (names, inner): (Vec<_>, Vec<_>) =
            names.iter().map(|(name, id)| (name.clone(), Slot(Some(*id)))).unzip();
        let idents = inner.iter().map(|it| it.ident());
        let parts = (!names.is_empty())
            .then(|| pattern.take_apart(&quote!(#whole), &names))
            .map(|parts| quote!(let (#(#idents,)*) = #parts;));
        slots.extend(inner.into_iter().map(|slot| (slot, Holding::of(None))));
        Taking { statements: quote!(let #whole = &__input[#steps.covered().start]; #parts), slots }
    }

    /// The branch that a mark names. A slot that some branch lacks becomes an `Option`, unless the
    /// others have just made it one.
    fn one_of(&self, branches: &[Taking]) -> Taking {
        let steps = hidden("steps");
        let mut slots = all_slots(branches);
        let mut arms = vec![TokenStream::new(); branches.len()];
        for (slot, wanted) in &mut slots {
            let own: Vec<_> = branches.iter().map(|it| it.holding(*slot)).collect();
            let is_widened_option =
                wanted.is_option() && own.iter().flatten().any(|it| it.is_narrower(wanted));
            let adds_option = own.contains(&None) && !is_widened_option;
            for (arm, holding) in arms.iter_mut().zip(own) {
                arm.extend(
                    match holding.map(|it| it.converted(&slot.ident(), wanted, self.runtime)) {
                        Some(value) if adds_option => quote!(::core::option::Option::Some(#value),),
                        Some(value) => quote!(#value,),
                        None => quote!(::core::option::Option::None,),
                    },
                );
            }
            if adds_option {
                *wanted = wanted.clone().within(Container::Option);
            }
        }
        let arms = branches.iter().zip(arms).zip(0u32..).map(|((branch, fields), mark)| {
            let mark = if mark as usize + 1 == branches.len() { quote!(_) } else { quote!(#mark) };
            let statements = &branch.statements;
            quote!(#mark => { #statements (#fields) })
        });
        let idents = slots.iter().map(|(slot, _)| slot.ident());
        Taking {
            statements: quote!(let (#(#idents,)*) = match #steps.mark() { #(#arms)* };),
            slots,
        }
    }
}
