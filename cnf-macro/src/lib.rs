//! The procedural macro of `cnf-grammar`. Depend on that crate, which documents it.
//!
//! Tokens become declarations (`parse`), their files are read (`sources`), `cnf-compiler` turns
//! those into tables (`build`), and tables and diagnostics become tokens again (`expand`).

#![forbid(unsafe_code)]

mod build;
mod declaration;
mod expand;
mod parse;
mod pattern;
mod report;
mod sources;

use proc_macro::TokenStream;

/// Declares grammars, each as an enum with a variant for each rule.
#[proc_macro]
pub fn cnf_grammar(input: TokenStream) -> TokenStream {
    run(input.into()).into()
}

fn run(input: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    let call = parse::call(input);
    let sources = sources::Sources::load(&call);
    let grammars = build::build(&call, &sources);
    expand::call(&call, &sources, &grammars)
}

#[cfg(test)]
mod tests;
