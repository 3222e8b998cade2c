#![deny(warnings)]
use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Forgotten { #[left("+")] #[left("*")] E -> E "+" E | E "*" E | E "-" E | "n"; }
    grammar Idle { #[left("+")] #[left("(")] E -> E "+" E | "(" E ")" | "n"; }
    grammar Unknown { #[left("+")] E -> E "+" E | #[prec("apply")] E E | "n"; }
}

fn main() {}
