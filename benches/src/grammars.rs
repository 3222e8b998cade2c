//! The grammars that several works use.

use crate::measure::Heap;
use cnf_grammar::cnf_grammar;

/// The functions of a grammar that the environment names.
pub struct Language {
    pub value: Option<fn(&str) -> bool>,
    pub parse: fn(&str) -> bool,
    pub recognize: fn(&str) -> bool,
    /// What `parse` takes.
    pub heap: fn(&str) -> Heap,
}

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

cnf_grammar! {
    pub grammar Sums { E -> E "+" E | E "*" E | "(" E ")" | "n"; }
    pub grammar Pairs { S -> S S | "a"; }
    pub grammar Triples { S -> S S S | "a" | "b"; }
    pub grammar Palindromes { S -> "a" S "a" | "b" S "b" | (); }
    // The brackets keep the lists from being regular.
    pub grammar LeftList { L -> L "," Item | Item; Item -> "a" | "(" L ")"; }
    pub grammar RightList { S -> L ",ab"; L -> Item "," L | Item; Item -> "a" | "(" L ")"; }
    pub grammar Paths { L -> L "," I | I; I -> I "." "n" | "n"; }
    pub grammar Arith {
        #[left("+", "-")] #[left("*", "/")] #[right("^")]
        E -> E ("+" | "-" | "*" | "/" | "^") E | "(" E ")" | Number;
        #[token] Number -> ('0'..='9')+;
    }
    /// Its value is a count, since a typed tree as deep as these chains could not be dropped.
    #[lexer]
    #[allow(ambiguity)]
    pub grammar Chains {
        Stmt: u32 -> "if" "(" Term ")" a:Stmt "else" b:Stmt => { a + b }
                   | "if" "(" Term ")" a:Stmt => { a }
                   | Term ";";
        #[left("+")] #[left("*")]
        Term: u32 -> a:Term ("+" | "*") b:Term => { a + b } | Power;
        Power: u32 -> a:Path "^" b:Power => { a + b } | Path;
        Path: u32 -> a:Path "." "n" => { a + 1 } | "n" => { 1 };
    }
}
