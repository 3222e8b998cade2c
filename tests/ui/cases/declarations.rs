use cnf_grammar::cnf_grammar;

cnf_grammar! {
    S -> "a";

    grammar { S -> "a"; }
    grammar Bare;
    grammar Equals = { S -> "a"; }
    grammar Source from 3;
    grammar Base { S -> "a"; }
    grammar Unended from Base
    grammar Last from Base;
}

fn main() {}
