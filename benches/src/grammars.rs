//! The grammars that several works use.

use cnf_grammar::cnf_grammar;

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
}
