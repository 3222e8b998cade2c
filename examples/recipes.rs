//! Validates files with an ANTLR grammar, or with no argument some built-in samples.
//!
//!     cargo run --example recipes -- FILE...
//!
//! The exit status is 0 if all are valid, 1 if any is not, and 2 if any could not be judged.

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

mod support;

cnf_grammar! { #[unambiguous] grammar Recipes from "examples/grammars/Recipes.g4"; }

fn main() -> ExitCode {
    support::validate(
        Recipes::recognize,
        &[
            (
                "Recipe 'Scones' serves 4\n  take (2 + 1/2) * 100 g of flour, 1 of egg\n  bake for 12 min # hot\nend",
                true,
            ),
            ("recipe 'Tea' take 250 ml water end", false),
            ("recipe 'Toast", false),
        ],
    )
}
