//! What the macro of `cnf-grammar` does. Depend on that crate: this one may change in any release.
//!
//! Tokens become declarations (`parse`), their files are read (`sources`), `cnf-compiler` turns
//! those into tables (`build`), and tables and diagnostics become tokens again (`expand`).

#![forbid(unsafe_code)]

mod build;
mod declaration;
mod expand;
mod overlap;
mod parse;
mod pattern;
mod report;
mod sources;
mod tokens;

use proc_macro2::TokenStream;

/// Expands a call of `cnf_grammar!`.
pub fn run(input: TokenStream) -> TokenStream {
    let call = parse::call(input);
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    let grammars = build::build(&call, &sources, &overlaps);
    expand::call(&call, &sources, &grammars)
}

#[cfg(test)]
mod tests;
