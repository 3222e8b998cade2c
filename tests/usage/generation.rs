//! `#[generate]`.

use cnf_grammar::cnf_grammar;
use std::collections::HashSet;

cnf_grammar! {
    #[generate] #[lexer] #[skip(Space)] #[allow(ambiguity)]
    grammar Little {
        Program -> Stmt*;
        Stmt -> "if" Expr "do" Stmt ("or" Stmt)? | Name "=" Expr ";" | "{" Stmt* "}";
        #[nonassoc("<")] #[left("+")] #[right("-")]
        Expr -> Expr "<" Expr | Expr "+" Expr | "-" Expr | "(" Expr ")" | "if" "(" ")" | Name | Quote;
        #[token] Name -> ['d' | 'f' | 'i' | 'o' | 'r']+;
        #[token] Quote -> "[" (Quote | 'x')* "]";
        Space -> ' '+;
    }

    #[generate] #[start(Expr)] #[allow(lost_keywords, ambiguity)] grammar LittleExpr from Little;
}

#[test]
fn sentences_come_shortest_first_for_each_kind_of_input() {
    cnf_grammar! {
        #[generate] grammar Dyck { S -> ("(" S ")")*; }
        #[generate] grammar Header for [u8] { S -> [0xFE | 0xFF] 0?; }
        #[generate] grammar Words for [&str] { S -> "the" ("cat" | "dog") | [^ "the" | "cat" | "dog"]; }
        #[generate] grammar Wide { S -> _ _ _; }
    }
    assert!(Dyck::sentences().take(4).eq(["", "()", "(())", "()()"]));
    assert!(Header::sentences().eq([&[0xFE][..], &[0xFF], &[0xFE, 0], &[0xFF, 0]]));
    assert!(Words::sentences().eq([&["word"][..], &["the", "cat"], &["the", "dog"]]));
    assert!(Wide::sentences().take(2).eq(["aaa", "aab"]));
}

#[test]
fn behind_a_lexer_tokens_stay_apart_and_names_are_no_keywords() {
    let all: Vec<_> = LittleExpr::sentences().take(3000).collect();
    assert!(
        all.iter().all(|it| LittleExpr::parse(it).is_ok()) && all.is_sorted_by_key(String::len)
    );
    assert_eq!(all.iter().collect::<HashSet<_>>().len(), all.len());
    for (text, is_listed) in [("id", true), ("if", false), ("- i", true), ("[[]]", true)] {
        assert_eq!(all.iter().any(|it| it == text), is_listed, "{text}");
    }
}

#[test]
fn the_tokens_of_every_mode_are_spelled() {
    cnf_grammar! {
        #[allow(unused)] grammar Page from "tests/grammars/TagParser.g4";
        #[generate] #[start(tag)] #[allow(unused)] grammar Tag from Page;
    }
    let tags: Vec<_> = Tag::sentences().take(20).collect();
    assert!(tags.len() == 20 && tags.iter().all(|it| Tag::accepts(it)), "{tags:?}");
}

#[test]
fn samples_reach_every_alternative_near_their_size() {
    let mut seen = HashSet::new();
    for seed in 0..200 {
        let text = Little::sample(seed, 60);
        assert!((30..=77).contains(&text.len()), "{text}");
        seen.extend(Little::parse(&text).unwrap().nodes().map(|it| (it.rule(), it.alternative())));
    }
    assert_eq!(seen.len(), 1 + 3 + 7 + 2);
}

#[test]
fn a_deep_sample_takes_no_stack() {
    cnf_grammar! { #[generate] grammar Deep { S -> "(" S ")" | "x"; } }
    let job = || assert!(Deep::sample(1, 200_000).len() > 150_000);
    std::thread::Builder::new().stack_size(128 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn ambiguity_is_found_unless_levels_settle_it() {
    cnf_grammar! {
        #[generate] grammar Overlap { S -> 'a'..='z' | "m"; }
        #[generate] grammar Loose { E -> E "+" E | '0'..='9'; }
    }
    assert_eq!(Overlap::find_ambiguity().unwrap(), "m");
    assert_eq!(Loose::find_ambiguity().unwrap(), "0+0+0");
    assert_eq!(LittleExpr::find_ambiguity(), None);
    let dangling = Little::find_ambiguity().unwrap();
    assert!(dangling.len() < 32 && dangling.matches("if").count() >= 2, "{dangling}");
}
