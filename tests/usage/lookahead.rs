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
