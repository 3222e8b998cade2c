//! The conversions that textbooks work through.

use crate::verdicts;
use cnf_grammar::compiler::{Cnf, Grammar, Notation, Options, Pass, Source};
use cnf_grammar::{CnfRule, Terminal, cnf_grammar};
use std::collections::BTreeSet;

fn read(text: &str) -> Grammar {
    Grammar::read(&Source::new("test", text, Notation::Textbook), &Options::default()).unwrap()
}

/// The right sides of a nonterminal, as a textbook prints them.
fn bodies(grammar: &Grammar, head: &str) -> BTreeSet<String> {
    let rules = grammar.rules().filter(|rule| rule.head() == head);
    rules
        .map(|rule| rule.body().map(|symbol| symbol.to_string().replace('\'', "")).collect())
        .collect()
}

fn set<const N: usize>(members: [&str; N]) -> BTreeSet<String> {
    members.map(String::from).into()
}

#[test]
fn the_exercise_has_useless_and_nullable_symbols() {
    let grammar = read(include_str!("../../examples/grammars/exercise.txt"));
    let useless = grammar.apply(Pass::RemoveUselessSymbols).unwrap();
    assert_eq!(useless.set("unproductive").unwrap(), ["C"]);
    assert_eq!(useless.set("unreachable").unwrap(), ["D"]);
    assert_eq!(grammar.apply(Pass::RemoveEmptyRules).unwrap().set("nullable").unwrap(), ["A"]);
    assert_eq!(
        grammar.apply(Pass::RemoveUnitRules).unwrap().set("unit pairs").unwrap(),
        ["(S, B)"]
    );
    assert!(
        Cnf::new(grammar.clone())
            .unwrap_err()
            .to_string()
            .contains("is not in Chomsky normal form")
    );
    for order in [Pass::STANDARD, Pass::CLASSROOM] {
        let result =
            order.iter().fold(grammar.clone(), |it, &pass| it.apply(pass).unwrap().into_grammar());
        assert!(result.rules().all(|rule| !["C", "D"].contains(&rule.head())));
        Cnf::new(result).unwrap();
    }
}

#[test]
fn steps_show_each_pass_and_its_sets() {
    cnf_grammar! {
        #[steps]
        #[allow(unused)]
        grammar Exercise from "examples/grammars/exercise.txt";
    }
    let mut rest = Exercise::STEPS;
    for part in [
        "S -> A C | 'b' A | B | 'a' A;",
        "S0 -> S;",
        "T_a -> 'a';",
        "A_1 -> A B;",
        "// nullable: {A}",
        "// unit pairs: {(S, ",
        "// unproductive: {C}",
        "// unreachable: {D, C_1}",
        "// Merge equal nonterminals",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part} in {rest}")).1;
    }
    verdicts!(Exercise, ["a", "b", "ba", "aaab"], ["", "c"]);
}

#[test]
fn the_shortest_sentence_survives() {
    cnf_grammar! { #[notation(textbook)] grammar AnBn = "S → aSb | ab"; }
    verdicts!(AnBn, ["ab", "aabb"], ["", "aab", "abab"]);
}

#[test]
fn removing_empty_rules_gives_every_variant() {
    let step = read("X → aABAc\nA → a | ε\nB → b").apply(Pass::RemoveEmptyRules).unwrap();
    assert_eq!(bodies(step.grammar(), "X"), set(["aABAc", "aBAc", "aABc", "aBc"]));

    let grammar = read("S → SaS | ε").apply(Pass::RemoveEmptyRules).unwrap().into_grammar();
    assert_eq!(bodies(&grammar, "S"), set(["SaS", "aS", "Sa", "a"]));
    assert_eq!((grammar.start(), bodies(&grammar, "S0")), ("S0", set(["S", ""])));
}

#[test]
fn a_rule_of_four_needs_two_new_nonterminals() {
    let grammar =
        read("A → BCBD\nB → b\nC → c\nD → d").apply(Pass::SplitLongRules).unwrap().into_grammar();
    assert_eq!(
        grammar.rules().map(|rule| rule.head()).collect::<Vec<_>>(),
        ["A", "B", "C", "D", "A_1", "A_2"]
    );
}

#[test]
fn the_classroom_order_stops_at_the_size_limit() {
    let names: Vec<String> = (0..40).map(|index| format!("<A{index}>")).collect();
    let rules: String = names.iter().map(|name| format!("{name} → a | ε\n")).collect();
    let grammar = read(&format!("S → {}\n{rules}", names.join(" ")));
    let error = grammar.apply(Pass::RemoveEmptyRules).unwrap_err().to_string();
    assert!(error.contains("rule `S`") && error.contains("limit of 2000000 symbols"), "{error}");
    assert!(grammar.normalize().is_ok());
}

#[test]
fn the_triangle_is_the_textbook_table() {
    let cnf = Cnf::new(read("S → AB\nA → a | AA\nB → b")).unwrap();
    let expected = "| S   |\n| A   | S   |\n| A   | A   | B   |\n| \"a\" | \"a\" | \"b\" |\n";
    assert_eq!(cnf.triangle("aab").unwrap().to_string(), expected);
    assert!(cnf.triangle(&"a".repeat(65)).unwrap_err().to_string().contains("limit of 64"));
}

#[test]
fn the_static_rules_can_be_walked() {
    cnf_grammar! { grammar Digits { S -> S ('0'..='9' | '_') | (); } }
    assert_eq!(Digits::CNF.start(), "S0");
    let (mut pairs, mut empty) = (0, Vec::new());
    for rule in Digits::CNF {
        match rule {
            CnfRule::Pair { left, right, .. } => {
                assert!([left, right].iter().all(|it| *it != "S0" && Digits::CNF.nonterminals().any(|name| name == *it)));
                pairs += 1;
            }
            CnfRule::Terminal { class, .. } => {
                assert!(class.iter().eq(['0'..='9', '_'..='_'].map(Terminal::Chars)))
            }
            CnfRule::Empty { head, .. } => empty.push(head),
            _ => unreachable!(),
        }
    }
    assert_eq!((pairs, empty), (2, vec!["S0"]));
}
