#![deny(warnings)]
use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Negative { S -> #[weight(-0.5)] "a" | #[weight(1.5)] "b" | #[weight(f64::NAN)] "c" | #[weight(inf)] "d"; }
    grammar Sum { S -> #[weight(0.5)] "a" | "b"; }
    #[skip(Space)]
    grammar Unseen { S -> "a"; Space -> #[weight(1)] " "; }
    #[notation(nltk)]
    grammar Twice = "S -> 'a' [0.5] 'b' [0.5]";
    #[generate]
    grammar Patterns for [u32] { S -> [_]; }
    #[generate]
    grammar Long { S -> T{1000}; T -> "a"{1000}; }
}

fn main() {}
