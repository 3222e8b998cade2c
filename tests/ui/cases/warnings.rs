#![deny(deprecated)]

cnf_grammar::cnf_grammar! {
    grammar Useless {
        S -> "a" | Loop | 'a';
        Loop -> "b" Loop;
        Lost -> "c";
    }
}

fn main() {}
