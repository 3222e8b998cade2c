//! `!X` and `&X`.

use crate::{nesting, only_tree, verdicts};
use cnf_grammar::cnf_grammar;

#[test]
fn without_a_lexer_it_sees_the_next_character() {
    cnf_grammar! {
        #[unambiguous] #[generate]
        grammar Words { S -> (Word | " ")*; Word -> Letter+ !Letter; Letter -> ['a' | 'b']; }
        grammar Peek { S -> "a" &("b" | "c") _ | "x" !_; }
    }
    only_tree!(Words, "ab a", "[[a b]   a]");
    assert!(
        Words::sentences()
            .take(200)
            .all(|it| Words::forest(&it).unwrap().count().to_string() == "1")
    );
    verdicts!(Peek, ["ab", "ac", "x"], ["ad", "a", "xx"]);
}

#[test]
fn the_normal_form_has_the_same_language() {
    cnf_grammar! { grammar Excluded { S -> A ("b" | "c"); A -> "a" !"b"; } }
    let printed = Excluded::CNF.to_string();
    assert!(printed.contains('c') && !printed.contains('b'), "{printed}");
}

#[test]
fn with_a_lexer_it_sees_the_next_token_or_what_is_skipped() {
    cnf_grammar! {
        #[lexer] #[skip(Space, Newline)] #[unambiguous]
        grammar Code {
            Program -> Stmt*;
            Stmt -> "if" Stmt ("else" Stmt | !"else") | "x" | "return" (!Newline Name | !Name | &Newline &Name)
                  | Name "=" Name (">" !(Space | Newline) ">" Name)? | Number | "..";
            #[token] Name -> ('a'..='c')+;
            #[token] Number -> ('0'..='9')+ ("." !"." ('0'..='9')*)?;
            Space -> " "+;
            Newline -> "\n";
        }
    }
    only_tree!(Code, "if if x else x", "[if [if x else x]]");
    only_tree!(Code, "return\na = b return c", "[return [a = b] [return c]]");
    assert!(Code::accepts("a = b >> c") && !Code::accepts("a = b > > c"));
    assert_eq!(nesting(&Code::parse("1..2. 3").unwrap()), "[1 .. 2. 3]");
}

#[test]
fn it_sees_words_bytes_and_patterns() {
    cnf_grammar! {
        grammar Words for [&str] { S -> "a" !"b" _; }
        grammar Bytes for [u8] { S -> 1 &[2 | 3] _; }
        grammar Numbers for [i32] { S -> [0] ![n if *n < 0] [n if *n % 2 == 0]; }
    }
    assert!(Words::accepts(&["a", "c"]) && !Words::accepts(&["a", "b"]));
    assert!(Bytes::accepts(&[1, 3]) && !Bytes::accepts(&[1, 4]));
    assert_eq!([2, -2, 1].map(|it| Numbers::accepts(&[0, it])), [true, false, false]);
    assert_eq!([2, -2, 1].map(|it| Numbers::parse(&[0, it]).is_ok()), [true, false, false]);
}

/// Declares a grammar with a statement for each pair of terminals, which ends in a lookahead.
macro_rules! statements {
    ([$($head:tt)*] $simple:tt $($if:tt $else:tt)*) => {
        cnf_grammar! { $($head)* { P -> S*; S -> $simple $(| $if S ($else S | !$else))*; } }
    };
}

#[test]
fn many_lookaheads_at_the_end_of_one_rule_stay_cheap() {
    statements! { [grammar Many for [&str]] "x"
        "a0" "b0" "a1" "b1" "a2" "b2" "a3" "b3" "a4" "b4" "a5" "b5"
        "a6" "b6" "a7" "b7" "a8" "b8" "a9" "b9" "a10" "b10" "a11" "b11"
        "a12" "b12" "a13" "b13" "a14" "b14" "a15" "b15" "a16" "b16" "a17" "b17"
        "a18" "b18" "a19" "b19" "a20" "b20" "a21" "b21" "a22" "b22" "a23" "b23"
        "a24" "b24" "a25" "b25" "a26" "b26" "a27" "b27" "a28" "b28" "a29" "b29"
        "a30" "b30" "a31" "b31" "a32" "b32" "a33" "b33" "a34" "b34" "a35" "b35"
        "a36" "b36" "a37" "b37" "a38" "b38" "a39" "b39"
    }
    assert!(Many::accepts(&["a0", "a39", "x", "b0", "x", "a7", "x"]));
    assert!(!Many::accepts(&["a0", "a39", "x", "b0", "x", "b39", "x"]));
    assert_eq!(Many::forest(&["a5", "a5", "x", "b5", "x"]).unwrap().count().to_string(), "1");

    statements! { [grammar Dozen for [u32]] [0]
        [1] [2] [3] [4] [5] [6] [7] [8] [9] [10] [11] [12]
        [13] [14] [15] [16] [17] [18] [19] [20] [21] [22] [23] [24]
    }
    assert!(Dozen::accepts(&[1, 23, 0, 2, 0]) && !Dozen::accepts(&[1, 23, 0, 2, 0, 24, 0]));
}

#[test]
fn a_few_lookaheads_assume_nothing_of_constants() {
    const MINUS: Option<char> = Some('-');
    cnf_grammar! { grammar Signs for [Option<char>] { S -> [None] ![MINUS] [Some(_)]; } }
    assert!(Signs::accepts(&[None, Some('+')]) && !Signs::accepts(&[None, Some('-')]));
}

#[test]
fn constants_that_do_differ_are_proved_to() {
    #[derive(PartialEq)]
    enum Tok {
        Op(char),
        Word { kind: u8, length: u8 },
        End,
    }
    const MINUS: Tok = Tok::Op('-');
    const ONE: u8 = 1;
    const TWO: u8 = 2;
    cnf_grammar! {
        #[unambiguous]
        grammar Distinct for [Tok] {
            S -> [MINUS] | [Tok::Op('+' | '*')] | [Tok::Op('+')] [Tok::End] | [Tok::Word { kind: ONE, length }]
               | [Tok::Word { kind: TWO, .. }] | [Tok::End] [Tok::Word { kind: 3, .. }];
        }
    }
    assert!(Distinct::accepts(&[MINUS]) && Distinct::accepts(&[Tok::Op('+'), Tok::End]));
    assert!(!Distinct::accepts(&[Tok::Word { kind: 3, length: 0 }]));
}
