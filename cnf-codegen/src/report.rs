//! Diagnostics as tokens that make rustc print them.

use crate::declaration::Call;
use crate::sources::Sources;
use cnf_compiler::internal::{Diagnostic, Location, Severity, describe};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

pub(crate) struct Reporter<'c> {
    call: &'c Call,
    sources: &'c Sources,
    items: Vec<(Location, TokenStream)>,
    /// Each item's number, by its fault and conditions. A grammar that takes over another's rules
    /// finds their faults again.
    numbers: FxHashMap<(Diagnostic, String), usize>,
}

impl<'c> Reporter<'c> {
    pub(crate) fn new(call: &'c Call, sources: &'c Sources) -> Self {
        Self { call, sources, items: Vec::new(), numbers: FxHashMap::default() }
    }

    /// Reports faults under a grammar's `cfg` attributes. If one is an error, returns the name of a
    /// constant of an uninhabited type that fails to compile with it.
    pub(crate) fn add(&mut self, faults: &[Diagnostic], conditions: &TokenStream) -> Option<Ident> {
        let order =
            self.in_source_order(faults.iter().map(|fault| fault.location).collect::<Vec<_>>());
        let mut faults: Vec<_> = order.iter().map(|&index| faults[index].clone()).collect();
        Diagnostic::cap(&mut faults);
        let mut error = None;
        for fault in faults {
            let next = self.items.len();
            let number =
                *self.numbers.entry((fault.clone(), conditions.to_string())).or_insert(next);
            let name = format_ident!("__CNF_FAULT_{number}");
            if number == next {
                let item = self.item(&fault, &name);
                self.items.push((fault.location, quote!(#conditions #item)));
            }
            error = error.or(fault.is_error().then_some(name));
        }
        error
    }

    /// All the items, in source order.
    pub(crate) fn finish(self) -> TokenStream {
        let order = self.in_source_order(self.items.iter().map(|item| item.0).collect::<Vec<_>>());
        let items = order.iter().map(|&index| &self.items[index].1);
        quote!(#(#items)*)
    }

    fn in_source_order(&self, locations: Vec<Location>) -> Vec<usize> {
        let mut indices: Vec<_> = (0..locations.len()).collect();
        indices.sort_by_key(|&index| (self.order(locations[index]), index));
        indices
    }

    /// Sorts as the source reads. A place in a file stands at the literal that names the file.
    fn order(&self, location: Location) -> (u32, u32, u32) {
        match self.sources.loaded.get(location.source.0 as usize) {
            Some((_, anchor)) => (anchor.offset, location.source.0, location.offset),
            None => (location.offset, 0, 0),
        }
    }

    pub(crate) fn span(&self, location: Location) -> Span {
        let spans = &self.call.spans;
        spans.get(self.order(location).0 as usize).copied().unwrap_or_else(Span::call_site)
    }

    fn item(&self, fault: &Diagnostic, constant: &Ident) -> TokenStream {
        let span = self.span(fault.location);
        let mut message = fault.message.clone();
        if let Some(loaded) = self.sources.loaded.get(fault.location.source.0 as usize) {
            message = format!("{message}\n{}", describe(&loaded.0.source, fault.location.offset));
        }
        let name = match fault.severity {
            Severity::Error => {
                let error = syn::Error::new(span, message).into_compile_error();
                return quote!(const #constant: ::core::convert::Infallible = #error;);
            }
            Severity::Warning(lint) => lint.name(),
        };
        // Stable Rust gives a macro no way to warn, but it does warn of a deprecated item's use.
        let declared = Ident::new(name, Span::call_site());
        let used = Ident::new(name, span);
        quote! {
            const _: () = {
                #[deprecated(note = #message)]
                struct #declared;
                let _ = #used;
            };
        }
    }
}
