//! The macro among other code.

use crate::verdicts;

/// All that generated code might name, shadowed.
#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    #![no_implicit_prelude]

    struct None;
    struct Ok;
    struct Some;
    type Result = ();
    type Option = ();
    type str = ();
    type bool = ();
    type usize = ();
    type u64 = ();
    trait AsRef {}
    trait Clone {}
    mod core {}
    mod std {}
    mod cnf_grammar {}

    ::cnf_grammar::cnf_grammar! {
        #[steps]
        pub grammar Text { S -> "(" S ")" | None; None -> (); }
        pub(super) grammar Bytes for [u8] { S -> b"a"; }
        pub grammar Words for [&str] { S -> "a"; }
        pub grammar Tokens for [char] { S -> ['a'] _; }
    }
}

#[test]
fn shadowed_names_do_no_harm() {
    verdicts!(shadowed::Text, ["(())"], ["("]);
    assert!(
        shadowed::Bytes::accepts(b"a")
            && shadowed::Words::accepts(&["a"])
            && shadowed::Tokens::accepts(&['a', 'b'])
    );
}

#[test]
fn any_name_makes_a_variant() {
    cnf_grammar::cnf_grammar! {
        #[steps]
        grammar Odd {
            r#type -> self Self true accepts CNF STEPS <3d> <a-b> a_b np NP Kind grammar;
            self -> "1"; Self -> "2"; true -> "3"; accepts -> "4"; CNF -> "5"; STEPS -> "6"; <3d> -> "7";
            <a-b> -> "8"; a_b -> "9"; np -> "a"; NP -> "b"; Kind -> "c"; grammar -> "d";
        }
    }
    let tree = Odd::parse("123456789abcd").unwrap();
    let rules: Vec<_> = tree.root().children().map(|node| format!("{:?}", node.rule())).collect();
    assert_eq!(
        rules.join(" "),
        "Self_ Self_2 True Accepts CNF_ STEPS_ Rule3d AB AB_2 Np NP Kind Grammar"
    );
    assert_eq!((Odd::CNF.start(), Odd::Type.name(), Odd::Rule3d.name()), ("type", "type", "3d"));
    assert!(Odd::STEPS.contains("<\"3d\"> -> '7';"));
}

#[test]
fn fragments_of_macro_rules_are_seen_through() {
    macro_rules! list {
        ($(#[$meta:meta])* $vis:vis $name:ident $rule:ident $open:literal $item:expr, $count:literal $path:path) => {
            cnf_grammar::cnf_grammar! {
                $(#[$meta])* #[runtime($path)]
                $vis grammar $name { Unused -> $rule; $rule -> $open ($item){$count}; }
            }
        };
    }
    macro_rules! tokens {
        ($name:ident $type:ty, $($body:tt)*) => { cnf_grammar::cnf_grammar! { grammar $name for [$type] { S -> $($body)*; } } };
    }
    macro_rules! pattern {
        ($pattern:pat) => { tokens!(Options Option<u8>, [$pattern]+); };
    }
    list!(#[start(Items)] #[allow(unused)] Digits Items "#" '0'..='9', 2 ::cnf_grammar);
    list!(#[doc = "Public."] pub(crate) Letters Items '@' "ab", 1 cnf_grammar);
    tokens!(Bytes u8, b"a");
    pattern!(Some(1..));
    verdicts!(Digits, ["#12"], ["#1"]);
    verdicts!(Letters, ["@ab"], ["@a"]);
    assert!(
        Bytes::accepts_const(b"a") && Options::accepts(&[Some(1)]) && !Options::accepts(&[Some(0)])
    );
}

#[test]
fn a_fragment_stays_a_unit() {
    macro_rules! declare {
        ($expr:expr, $pat:pat, $sum:expr, $life:lifetime) => {
            cnf_grammar::cnf_grammar! {
                grammar Middle { S -> "x" $expr "y" | $pat+; }
                grammar Whole { S -> $expr; }
                grammar Guard for [Option<&$life u8>] { S: u8 -> [Some(n) if **n == $sum * 2] => { *n + $sum * 2 }; }
            }
        };
    }
    declare!("a" | "b", "c" | "d", 1 + 2, 'a);
    verdicts!(Middle, ["xay", "xby", "cdc"], ["xa", "by"]);
    assert_eq!(Whole::parse("b").unwrap().root().alternative(), 1);
    assert_eq!((Guard::value(&[Some(&6)]), Guard::accepts(&[Some(&5)])), (Ok(12), false));
}

#[test]
#[allow(non_upper_case_globals, dead_code)]
fn constants_in_scope_and_conditional_conditions_do_no_harm() {
    const input: u8 = 0;
    const limits: u8 = 0;
    const buffer: u8 = 0;
    cnf_grammar::cnf_grammar! {
        #[cfg_attr(all(), derive(Default), cfg(any()))] grammar Gone { S -> "a"; }
        #[lexer] grammar Here { S: u8 -> "a" => { input }; }
        #[allow(unused)] grammar Joined from concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", "grammars/exercise.txt");
    }
    assert!(Here::value("a") == Ok(0) && Joined::accepts("aab"));
}

#[test]
fn ordinary_attributes_pass_through() {
    cnf_grammar::cnf_grammar! {
        #[derive(Debug, Default, Hash)]
        #[repr(u8)]
        grammar Marked { S -> A; #[default] A -> B; #[deprecated] B -> "b"; }

        #[cfg(test)]
        grammar Chosen { S -> "test"; }
        #[cfg(not(test))]
        grammar Chosen from "missing.abnf";
    }
    assert_eq!((Marked::default(), Marked::A as u8), (Marked::A, 1));
    assert!(Chosen::accepts("test"));
}

mod facade {
    pub use cnf_grammar as grammars;
}

#[test]
fn the_runtime_can_be_re_exported() {
    facade::grammars::cnf_grammar! { #[runtime(crate::hygiene::facade::grammars)] grammar Through { S -> "a"; } }
    verdicts!(Through, ["a"], ["b"]);
}

/// Clippy holds this to its word.
#[deny(
    warnings,
    missing_docs,
    unreachable_pub,
    unused_qualifications,
    clippy::pedantic,
    clippy::nursery
)]
#[forbid(unsafe_code)]
mod strict {
    cnf_grammar::cnf_grammar! {
        #[steps]
        grammar Text { URI_reference -> "(" <a-b> ")"; <a-b> -> URI_reference?; }
        grammar Words for [&str] { NP -> "a"; }
        grammar Tokens for [Option<&'_ u8>] { S -> [Some(_)] [_]; }
    }

    #[test]
    fn strict_lints_find_nothing() {
        assert!(
            Text::accepts("(())") && Words::accepts(&["a"]) && Tokens::accepts(&[Some(&1), None])
        );
    }
}
