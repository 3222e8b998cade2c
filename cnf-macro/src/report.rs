//! Diagnostics as tokens that make rustc print them.

use crate::build::Sources;
use crate::declaration::Call;
use cnf_compiler::internal::{Diagnostic, Location, Severity, describe};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub(crate) struct Reporter<'c> {
    pub(crate) call: &'c Call,
    pub(crate) sources: &'c Sources,
}

impl Reporter<'_> {
    /// Sorts as the source reads. A place in a file stands at the literal that names the file.
    pub(crate) fn order(&self, location: Location) -> (u32, u32) {
        match self.sources.loaded.get(location.source.0 as usize) {
            Some(loaded) => (loaded.anchor.offset, location.offset),
            None => (location.offset, 0),
        }
    }

    pub(crate) fn span(&self, location: Location) -> Span {
        let spans = &self.call.spans;
        spans.get(self.order(location).0 as usize).copied().unwrap_or_else(Span::call_site)
    }

    /// An item, or for an error also an expression.
    pub(crate) fn tokens(&self, fault: &Diagnostic) -> TokenStream {
        let span = self.span(fault.location);
        let mut message = fault.message.clone();
        if let Some(loaded) = self.sources.loaded.get(fault.location.source.0 as usize) {
            message = format!("{message}\n{}", describe(&loaded.source, fault.location.offset));
        }
        let name = match fault.severity {
            Severity::Error => return syn::Error::new(span, message).into_compile_error(),
            Severity::Unreachable => "unreachable_rule",
            Severity::Unproductive => "unproductive_rule",
            Severity::Repeated => "repeated_alternative",
        };
        // Stable Rust gives a macro no way to warn, but it does warn of a deprecated item's use.
        let (declared, used) = (Ident::new(name, Span::call_site()), Ident::new(name, span));
        quote! {
            const _: () = {
                #[deprecated(note = #message)]
                struct #declared;
                let _ = #used;
            };
        }
    }
}
