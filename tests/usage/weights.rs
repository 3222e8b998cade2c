//! The most probable tree, and probabilities.

use crate::nesting;
use cnf_grammar::cnf_grammar;

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn weights_choose_among_readings() {
    cnf_grammar! {
        #[notation(nltk)]
        grammar Saw for [&str] = "
            S -> 'I' VP [1.0]
            VP -> 'saw' NP [0.8] | VP PP [0.2]
            NP -> 'stars' [0.3] | 'telescopes' [0.3]
            NP -> NP PP [0.4]
            PP -> 'with' NP [1.0]
        ";
    }
    let forest = Saw::forest(&["I", "saw", "stars", "with", "telescopes"]).unwrap();
    assert_eq!(forest.best().find(Saw::NP).unwrap().span(), 2..5);
    assert_close(forest.best().log_probability(), f64::ln(0.8 * 0.4 * 0.09));
    assert_close(forest.log_probability(), f64::ln(0.8 * 0.6 * 0.09));
}

#[test]
fn a_tie_goes_to_the_tree_of_parse() {
    cnf_grammar! { grammar Sum { E -> #[weight(0.3)] E "+" E | #[weight(0.6)] "n" | #[weight(1e-1)] "m"; } }
    let input = "n+m+n+n+m+n+m";
    assert_eq!(Sum::forest(input).unwrap().best(), Sum::parse(input).unwrap());
    assert_eq!(nesting(&Sum::forest("n+n+m").unwrap().best()), "[[n + n] + m]");
}

#[test]
fn long_sentences_do_not_underflow() {
    cnf_grammar! { grammar Rare { S -> #[weight(0.001)] "a" S | #[weight(0.999)] (); } }
    let input = "a".repeat(5000);
    let (forest, expected) =
        (Rare::forest(&input).unwrap(), 5000.0 * f64::ln(0.001) + f64::ln(0.999));
    assert_close(forest.log_probability() / expected, 1.0);
    assert_close(forest.best().log_probability() / expected, 1.0);
}

#[test]
fn cycles_have_their_sums() {
    cnf_grammar! {
        grammar Quick { S -> #[weight(0.5)] T | #[weight(0.25)] "a" | #[weight(0.25)] "b"; T -> S; }
        grammar Slow { S -> #[weight(0.9999)] T | #[weight(0.0001)] "a"; T -> S; }
        grammar Critical { S -> #[weight(0.5)] S S | #[weight(0.5)] (); }
        grammar Endless { S -> T | "a"; T -> S; }
    }
    assert_close(Quick::forest("a").unwrap().log_probability(), f64::ln(0.5));
    assert_close(Quick::forest("a").unwrap().best().log_probability(), f64::ln(0.25));
    assert_close(Slow::forest("a").unwrap().log_probability(), 0.0);
    assert!(Critical::forest("").unwrap().log_probability().abs() < 0.01);
    assert_eq!(Endless::forest("a").unwrap().log_probability(), f64::INFINITY);
    assert_eq!(Endless::forest("a").unwrap().best(), Endless::parse("a").unwrap());
}

#[test]
fn a_kept_rule_of_one_literal_has_its_weight() {
    cnf_grammar! {
        #[lexer] #[keep(Op)]
        grammar Kept { S -> E; #[left("+")] #[left("*")] E -> E Op E | "n"; Op -> #[weight(0.75)] "+" | #[weight(0.25)] "*"; }
    }
    assert!((Kept::forest("n*n").unwrap().log_probability().exp() - 0.25).abs() < 1e-9);
}
