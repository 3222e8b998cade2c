//! The macro and what it generates, as a user meets them.

#![allow(mixed_script_confusables, reason = "a bare `ε` is tested")]

mod anywhere;
mod conversion;
mod errors;
mod files;
mod hygiene;
mod inputs;
mod languages;
mod limits;
mod notations;
mod stored;
mod trees;

/// Asserts the verdicts of every entry point of a grammar over text.
macro_rules! verdicts {
    ($grammar:ty, $accepted:expr, $rejected:expr) => {
        let (accepted, rejected): (&[&str], &[&str]) = (&$accepted, &$rejected);
        for (inputs, verdict) in [(accepted, true), (rejected, false)] {
            for input in inputs {
                let found = [
                    <$grammar>::accepts(input),
                    <$grammar>::accepts_const(input),
                    <$grammar>::recognize(input).is_ok(),
                    <$grammar>::parse(input).is_ok(),
                    <$grammar>::forest(input).is_ok(),
                ];
                assert_eq!(found, [verdict; 5], "{} on {input:?}", stringify!($grammar));
            }
        }
    };
}
use verdicts;

cnf_grammar::cnf_grammar! {
    /// With white space on both sides of each mark, which is ambiguous.
    grammar Json {
        Text   -> Gap Value Gap;
        Value  -> Object | Array | String | Number | "true" | "null";
        Object -> Gap "{" Gap Member ** (Gap "," Gap) Gap "}" Gap;
        Array  -> Gap "[" Gap Value ** (Gap "," Gap) Gap "]" Gap;
        Member -> String Gap ":" Gap Value;
        String -> '"' ([^ '"' | '\\'] | '\\' _)* '"';
        Number -> "-"? ('0'..='9')+;
        Gap    -> [' ' | '\n']*;
    }

    grammar Arith {
        Expr   -> Expr "+" Term | Term;
        Term   -> Term "*" Atom | Atom;
        Atom   -> Number | "(" Expr ")";
        Number -> ('0'..='9')+;
    }

    grammar Pairs { S -> S S | "a"; }
}
