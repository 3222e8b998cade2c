//! The macro and what it generates, as a user meets them.

#![allow(mixed_script_confusables, reason = "a bare `ε` is tested")]

mod antlr;
mod anywhere;
mod cache;
mod cliffs;
mod context;
mod conversion;
mod editing;
mod errors;
mod files;
mod front_end;
mod generation;
mod growth;
mod hygiene;
mod inputs;
mod languages;
mod layout;
mod lexer;
mod limits;
mod linear;
mod lookahead;
mod meetings;
mod notations;
mod precedence;
mod recovery;
mod scan;
mod specifications;
mod stored;
mod trees;
mod values;
mod weights;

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

/// The tree's terminals and childless nodes, with brackets around each node of several children.
fn nesting<G: cnf_grammar::Grammar>(tree: &cnf_grammar::Tree<'_, G>) -> String {
    tree.fold(|node, children| match children.len() {
        0 => node.text().to_owned(),
        1 => children.collect(),
        _ => format!("[{}]", children.collect::<Vec<_>>().join(" ")),
    })
}

/// Asserts that an input has this one tree.
macro_rules! only_tree {
    ($grammar:ty, $input:expr, $nesting:expr) => {
        assert_eq!(crate::nesting(&<$grammar>::parse($input).unwrap()), $nesting);
        assert_eq!(<$grammar>::forest($input).unwrap().count().to_string(), "1");
    };
}
use only_tree;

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
