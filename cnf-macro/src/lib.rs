//! The procedural macro of `cnf-grammar`. Depend on that crate, which documents it.
//!
//! The work is in `cnf-codegen`. Cargo starts on a library as soon as its dependencies are checked,
//! but on a macro only when they are built, so a thin macro shortens every user's first build.

#![forbid(unsafe_code)]

use proc_macro::TokenStream;

/// Declares grammars, each as an enum with a variant for each rule.
#[proc_macro]
pub fn cnf_grammar(input: TokenStream) -> TokenStream {
    cnf_codegen::run(input.into()).into()
}
