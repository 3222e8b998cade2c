//! The inline syntax, and small grammars that other tools get wrong.

use crate::verdicts;
use cnf_grammar::cnf_grammar;

#[test]
fn empty_rules() {
    cnf_grammar! {
        grammar List { S -> "x" S | ε; }
        grammar OnlyEmpty { S -> ε; }
        grammar UpToThree { S -> X X X; X -> "x" | ""; }
        grammar EmptyLoop { S -> S N | "x"; N -> (); }
        grammar StarOfOptional { S -> ("a"?)* "b"; }
    }
    verdicts!(List, ["", "x", "xxx"], ["y"]);
    verdicts!(OnlyEmpty, [""], ["x", " ", "\0"]);
    verdicts!(UpToThree, ["", "x", "xx", "xxx"], ["xxxx"]);
    verdicts!(EmptyLoop, ["x"], ["", "xx"]);
    verdicts!(StarOfOptional, ["b", "ab", "aab"], ["", "a", "ba"]);
}

#[test]
fn unit_rules_in_any_order_and_in_cycles() {
    cnf_grammar! {
        grammar One { S -> P; Q -> "q" "r"; P -> Q; }
        grammar Two { S -> P; P -> Q; Q -> "q" "r"; }
        #[start(S)]
        grammar Three { Q -> "q" "r"; P -> Q; S -> P; }
        grammar Cycle { S -> A; A -> B; B -> S | "x"; }
    }
    verdicts!(One, ["qr"], ["q"]);
    verdicts!(Two, ["qr"], ["q"]);
    verdicts!(Three, ["qr"], ["q"]);
    verdicts!(Cycle, ["x"], ["", "xx"]);
}

#[test]
fn choice_is_unordered_and_nothing_is_greedy() {
    cnf_grammar! {
        grammar Prefix { S -> ("1" | "12") ":"; }
        grammar Zero { S -> "0"? '0'..='9'; }
        grammar Overlap { S -> 'a'..='m' "x" | 'h'..='z' "y"; }
    }
    verdicts!(Prefix, ["1:", "12:"], ["2:"]);
    verdicts!(Zero, ["0", "00", "07"], ["70"]);
    verdicts!(Overlap, ["hx", "hy", "ax", "zy"], ["ay", "zx"]);
}

#[test]
fn sixty_nullable_symbols_stay_small() {
    macro_rules! optionals {
        ($($name:ident)*) => { cnf_grammar! { grammar Sixty { S -> $($name)*; $($name -> "a" | ();)* } } };
    }
    optionals!(
        A1 A2 A3 A4 A5 A6 A7 A8 A9 A10 A11 A12 A13 A14 A15 A16 A17 A18 A19 A20 A21 A22 A23 A24 A25
        A26 A27 A28 A29 A30 A31 A32 A33 A34 A35 A36 A37 A38 A39 A40 A41 A42 A43 A44 A45 A46 A47 A48
        A49 A50 A51 A52 A53 A54 A55 A56 A57 A58 A59 A60
    );
    assert!(Sixty::CNF.iter().len() < 4000);
    verdicts!(Sixty, ["", &"a".repeat(60)], [&*"a".repeat(61)]);
}

#[test]
fn invented_names_capture_nothing() {
    cnf_grammar! {
        grammar Names {
            S -> "a" S "b" "c" | S0 X1 T_a S_1;
            S0 -> "0"; X1 -> "1"; T_a -> "t"; S_1 -> "s";
        }
    }
    verdicts!(Names, ["01ts", "a01tsbc"], ["01as", "t01tsbc", "01tsbc", "0", "sc"]);
}

#[test]
fn literals_ranges_and_classes() {
    cnf_grammar! {
        #[allow(ascii_case_only)] grammar Keyword { S -> "sélect"i 'X'; }
        grammar Word { S -> ['a'..='z' | '_' | "-"]+; }
        grammar Quoted { S -> '"' [^ '"' | '\\']* '"'; }
        grammar Wide { S -> '\u{D7FE}'..='\u{E001}' _; }
    }
    verdicts!(Keyword, ["sélectX", "SéLecTX"], ["SÉLECTX", "sélectx"]);
    verdicts!(Word, ["a_z-"], ["", "A", "{"]);
    verdicts!(Quoted, ["\"\"", "\"😀\n\u{10FFFF}\""], ["\"\\\"", "\"\"\""]);
    verdicts!(Wide, ["\u{D7FF}\0", "\u{E000}😀"], ["\u{E002}a", "\u{D7FD}a", "\u{E000}"]);
}

#[test]
fn counts_and_separated_lists() {
    cnf_grammar! {
        grammar Counts { S -> "a"{3} "b"{2,} "c"{1,4} "d"{,1}; }
        grammar Lists { S -> "[" N ** "," "]" | "<" N ++ (";" " "?) ">"; N -> "n"; }
    }
    verdicts!(
        Counts,
        ["aaabbc", "aaabbbbbccccd"],
        ["aabbc", "aaaabbc", "aaabc", "aaabb", "aaabbccccc", "aaabbcdd"]
    );
    verdicts!(Lists, ["[]", "[n]", "[n,n]", "<n>", "<n; n;n>"], ["[n,]", "[,]", "<>", "<n;>"]);
}

#[test]
fn arrows_names_and_rules_that_add_up() {
    cnf_grammar! {
        grammar Sum {
            <sum-of> ::= <sum-of> "+" r#type;
            <sum-of> -> <type>;
            r#type -> <two words> | <"a|b">;
            <two words> -> "w";
            <"a|b"> -> "q";
        }
    }
    verdicts!(Sum, ["w", "q+w+q"], ["+w"]);
    assert_eq!(
        [Sum::SumOf, Sum::Type, Sum::TwoWords, Sum::AB].map(Sum::name),
        ["sum-of", "type", "two words", "a|b"]
    );
}

#[test]
fn a_grammar_takes_over_an_earlier_one() {
    cnf_grammar! {
        #[skip(Space)]
        grammar Sum { Sum -> Product ++ "+"; Product -> Digit ++ "*"; Digit -> '0'..='9'; Pair -> Digit Digit; Space -> " "; }
        #[start(Product)]
        grammar Product from Sum;
        #[start("Pair")]
        grammar Bits from Sum { Digit -> "0" | "1"; }
    }
    verdicts!(Sum, ["1 + 2*3"], ["12"]);
    verdicts!(Product, ["2 * 3"], ["1+2"]);
    verdicts!(Bits, ["0 1"], ["02"]);
}

#[test]
fn skipped_text_stays_out_of_tokens() {
    cnf_grammar! {
        #[skip(Space, Comment)]
        grammar Call {
            Call -> Name "(" Digits? ")";
            #[token]
            Name -> "f" Digits;
            Digits -> ('0'..='9')+;
            Space -> " "+;
            Comment -> "/*" (Comment | 'a'..='z')* "*/";
        }
    }
    verdicts!(
        Call,
        ["f1()", " f12 ( 3 4/*a/*b*/*/) "],
        ["f 1()", "f1 2()", "f1(/* */)", "f1(/ *a*/)"]
    );
}
