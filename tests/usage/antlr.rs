//! ANTLR 4 grammars.

use crate::notations::plain;
use crate::{nesting, only_tree, verdicts};
use cnf_grammar::cnf_grammar;
use cnf_grammar::compiler::Notation;

#[test]
fn a_parser_finds_its_lexer_with_modes_and_imports() {
    cnf_grammar! {
        grammar Page from "tests/grammars/TagParser.g4";
        grammar Words from "tests/grammars/TagLexer.g4";
        grammar Strict from Page { tag -> "<" NAME ">"; NAME -> "b"+; }
    }
    verdicts!(Page, ["a<B Id=\"<>\">c # d", "<RÈGLE>", ""], ["<b id=\"\">", "<b", "<>"]);
    only_tree!(Page, "<b Id = \"x y\">#\nc", "[[< b Id = \"x y\" >] c]");
    let tokens = Words::tokens("<a \"b\">#").map(|it| it.unwrap().rule().unwrap().name());
    assert!(tokens.eq(["OPEN", "NAME", "GAP", "STRING", "CLOSE", "NOTE"]));
    assert_eq!(Page::recognize("<b b").unwrap_err().expected().to_string(), r#"">" or "Id""#);
    verdicts!(Strict, ["<bb>"], ["<a>", "<b Id=\"\">"]);
}

#[test]
fn trees_are_those_of_antlr() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Expr = "grammar Expr;
            e : <assoc=right> e '^' e | e '*' e | '-' e | e '+' e | e '!' | N ;
            N : [0-9] ;";
        #[notation(antlr)]
        grammar Choice = "grammar Choice; s : a*? b (c | .)* ; a : 'x' ; b : 'x' 'x'? ; c : 'x' 'y' ;";
    }
    only_tree!(Expr, "1*-2*3", "[1 * [- [2 * 3]]]");
    only_tree!(Expr, "1^2^3+4+5!", "[[[[1 ^ [2 ^ 3]] + 4] + 5] !]");
    let tree = Choice::parse("xxxy").unwrap();
    assert_eq!(nesting(&tree), "[[x x] [x y]]");
    assert_eq!(Choice::forest("xxxy").unwrap().trees().next().unwrap(), tree);
}

#[test]
fn lazy_is_not_shortest_and_unused_tokens_count() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Lazy = r#"grammar Lazy; s : (A | B | C | D)* EOF ;
            A : '"' ('\\"' | .)*? '"' ;
            B : '<' (. | '\\>')*? '>' ;
            C : '!' .*? ('a' | 'ab') ;
            D : '(*' (D | .)*? '*)' ;
            UNUSED : '!!a' 'a' ;"#;
    }
    verdicts!(Lazy, [r#""a\"b""#, r"<a\>", "!xa", "(* (* a *)"], [r"<a\>b>", "!ab", "!!aa"]);
}

#[test]
fn foreign_code_is_refused_unless_replaced_or_allowed() {
    cnf_grammar! {
        #[notation(antlr)] #[allow(actions)]
        grammar Dropped = r#"grammar A; @header { import x; } s[int n] returns [int v] @init { a("}"); } : {ok()}? 'a' {} ;"#;
        #[notation(antlr)]
        grammar Replaced = "grammar A; s : t { /* nothing */ } ; t : {ok()}? 'a' ;" { t -> "b"; }
    }
    verdicts!(Dropped, ["a"], [""]);
    verdicts!(Replaced, ["b"], ["a"]);
    for (text, cause, place) in [
        ("s : 'a' {ok()}? ;", "`#[allow(actions)]`", "1:9"),
        ("s : 'a' t\nt : 'b' ;", "missing `;`", "2:1"),
        ("s : 'a ;\nt : 'b' ;", "not closed on its line", "1:5"),
        ("s : A ; A : '\\q' ;", "no such escape", "1:14"),
        ("s : A ; A : 'a' -> pushMode(M) ;", "no mode `M`", "1:29"),
        ("s : A ; A : 'a' -> hide ;", "the commands are", "1:20"),
        ("s : A ; A : ~'ab' ;", "single characters", "1:14"),
        ("s : A ; A : 'a'? A 'b' | 'c' ;", "before it has matched anything", "1:9"),
        ("s : t ;", "undefined rule `t`", "1:5"),
        ("s : 'a' ; s : 'b' ;", "defined twice", "1:11"),
        ("import Other; s : 'a' ;", "`Other.g4`", "1:8"),
        ("s : ('a' ;", "never closed", "1:5"),
    ] {
        let message = plain(text, Notation::Antlr);
        assert!(
            message.contains(cause) && message.contains(&format!("--> g:{place}\n")),
            "{text}: {message}"
        );
    }
}

#[test]
fn the_end_of_the_input_can_be_a_token() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Open = r#"grammar A; s : (ID | STR)* EOF ; ID : [a-z]+ ; Q : '"' -> more, pushMode(S) ;
            mode S; STR : '"' -> popMode ; OPEN : EOF -> popMode ; T : . -> more ;"#;
        #[notation(antlr)]
        grammar Note = r"grammar A; s : ID NOTE EOF ; ID : [a-z]+ ; Q : '#' -> more, pushMode(S) ;
            mode S; NOTE : ('\n' | EOF) -> popMode ; T : . -> more ;";
        #[notation(antlr)] grammar Empty = r"grammar A; s : 'a'* NL EOF ; NL : '\n' | EOF ;";
        #[notation(antlr)] grammar Start = "grammar A; prog : stat* ; stat : ID eos ; eos : ';' | EOF ; ID : [a-z] ;";
        #[notation(antlr)] grammar Early = "grammar A; s : 'a' EOF ; STOP : '!' -> type(EOF) ;";
    }
    verdicts!(Open, ["a\"bc\""], ["a\"bc"]);
    verdicts!(Note, ["a#b", "a#b\n"], ["a"]);
    verdicts!(Empty, ["", "a\n"], ["b"]);
    verdicts!(Start, ["a;b;", "a;b"], [";"]);
    verdicts!(Early, ["a", "a!", "a!??"], ["!a", "a?"]);
}

#[test]
fn a_literal_stands_for_a_rule_only_where_antlr_lets_it() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Commands = "grammar A; s : O '}' EOF ; O : '{' -> pushMode(M) ;
            mode M; C2 : '}' -> type(C), mode(N) ; mode N; C : '}' ;";
        #[notation(antlr)]
        grammar Spelling = "grammar A; options { caseInsensitive=true; } s : 'IF' EOF ; ID : [a-z]+ ; IF : 'if' ;";
        #[notation(antlr)] grammar Options = "grammar A; s : 'if' EOF ; IF options { caseInsensitive=true; } : 'if' ;";
        #[notation(antlr)] grammar Order = "grammar A; s : B B EOF ; A : 'a' -> skip, type(B) ; B : 'b' ;";
        grammar Imports from "tests/grammars/imports/P.g4";
    }
    verdicts!(Commands, ["{}"], ["{"]);
    verdicts!(Spelling, ["if"], ["iff"]);
    verdicts!(Options, ["if"], ["IF"]);
    verdicts!(Order, ["ab"], ["b"]);
    verdicts!(Imports, ["let x", "x", "kK"], ["LET x", "K"]);
}

#[test]
fn unicode_names_are_those_of_antlr() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Names = r"grammar A; s : T EOF ;
            T : [\p{InBasic_Latin}] [\p{Grapheme_Cluster_Break=Extend}] [\p{Alnum}\p{Cs}] [\p{Alphabetic=Yes}] [\p{Alphabetic=No}] ;";
    }
    verdicts!(
        Names,
        ["~\u{301}٣é1"],
        ["é\u{301}3é1", "~a3é1", "~\u{301}-é1", "~\u{301}311", "~\u{301}3éé"]
    );
}

#[test]
fn empty_matches_may_leave_any_number_of_modes_but_not_go_round() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Leaves = "grammar A; s : O* 'a' EOF ; O : '(' -> pushMode(M) ;
            mode M; I : '(' -> type(O), pushMode(M) ; P : ' '* -> skip, popMode ;";
        #[notation(antlr)]
        grammar Circles = "grammar A; s : 'a' EOF ; E : ' '* -> skip, mode(M) ;
            mode M; F : ' '* -> skip, mode(DEFAULT_MODE) ;";
    }
    assert!(Leaves::accepts(&("(".repeat(200) + "a")));
    verdicts!(Circles, ["a"], ["b"]);
}

#[test]
fn a_lookahead_sees_what_a_command_skips() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Lines = r"grammar L; s : (ID eos)* ; eos : ';' ; ID : [a-z]+ ; NL : '\n' -> channel(HIDDEN) ; WS : ' ' -> skip ;" {
            eos -> ";" | &NL;
        }
    }
    assert!(Lines::accepts("a\nb;") && !Lines::accepts("a b;"));
}

#[test]
fn a_literal_stands_for_a_rule_only_where_antlr_says_so() {
    cnf_grammar! {
        #[notation(antlr)] #[allow(actions)]
        grammar Aliases = r"grammar A; s : '}' | ']' | ')' | '\u0061' | '\t' ;
            BEFORE : {p}? '}' ; AFTER : ']' {p}? ; BOTH : ')' {f();} -> channel(0) ; A : 'a' ; TAB : '\t' ;";
    }
    let rule = |input| Aliases::tokens(input).next().unwrap().unwrap().rule();
    assert_eq!(
        ["}", "]", ")", "a", "\t"].map(rule),
        [None, Some(Aliases::AFTER), None, None, Some(Aliases::TAB)]
    );
}

#[test]
fn names_that_only_antlr_knows_are_read() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Emoji = r"grammar E; s : TEXT PICTURE AfterEOF ; TEXT : [\p{EmojiPresentation=TextDefault}] ;
            PICTURE : [\p{EmojiNRK}] ; AfterEOF : '.' ; STOP : '!' -> type(EOF) ;";
    }
    assert!(Emoji::accepts("#💩.!rest") && !Emoji::accepts("💩💩.") && !Emoji::accepts("##."));
}

#[test]
fn a_token_that_reads_like_the_expected_one_is_explained() {
    cnf_grammar! {
        #[notation(antlr)] #[allow(actions, unused)]
        grammar Braces = "grammar B; s : '(' POP | '{' CLOSE ; POP : ')' -> popMode ; FIRST : {p}? '}' ; CLOSE : '}' ;";
    }
    let message = |input| Braces::recognize(input).unwrap_err().message().to_string();
    assert_eq!(message("()"), r#"unexpected ")": its `popMode` finds no mode to return to"#);
    assert!(message("{}").ends_with("read as FIRST, which is defined before CLOSE"));
}
