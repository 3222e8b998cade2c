//! Grammars as specifications print them: nothing in them is dropped or reinterpreted without a
//! word.

use crate::files::read;
use crate::notations::plain;
use crate::verdicts;
use cnf_grammar::cnf_grammar;
use cnf_grammar::compiler::Notation::{self, Abnf, Bnf, Ebnf, Iso, Nltk};

#[test]
fn files_after_using_keep_their_own_names() {
    cnf_grammar! {
        #[keep(host, port)]
        grammar Field from "tests/grammars/field.abnf" using "tests/grammars/names.abnf";
        grammar Both from "tests/grammars/field.abnf" using "tests/grammars/names.abnf" { port -> label host; }
        #[notation(ebnf)]
        grammar Linked = "a ::= port '/' Name  Name ::= [http://example.org/names#NT-host]Names" using "tests/grammars/names.abnf";
    }
    verdicts!(Field, ["a:1", "a.b"], ["a:1:2", "a:"]);
    let tree = Field::parse("a.b:80").unwrap();
    assert!(tree.nodes().map(|it| (it.rule().name(), it.text())).eq([
        ("Host", "a.b:80"),
        ("host", "a.b"),
        ("port", "80")
    ]));
    verdicts!(Both, ["a:unrelatedb.c"], ["a:1", "a:b"]);
    verdicts!(Linked, ["1/a.b"], ["1/", "1/:"]);
}

#[test]
fn keywords_can_ignore_case() {
    cnf_grammar! {
        #[notation(ebnf)] #[lexer] #[skip(WS)] #[ignore_case(except("a"))]
        grammar Most = "q ::= 'ASK' (Var | 'a')+ @terminals Var ::= '?' Letter  Letter ::= 'x'  WS ::= ' '";
        #[ignore_case("base")]
        grammar Some { S -> "BASE" 'b' | "prefix"; }
    }
    verdicts!(Most, ["ask ?x a", "AsK a"], ["ask A", "ask ?X"]);
    verdicts!(Some, ["baseb", "prefix"], ["baseB", "PREFIX"]);
}

#[test]
fn abnf_as_rfcs_print_it() {
    cnf_grammar! {
        #[notation(abnf)] #[allow(undefined)]
        grammar OwnChar = "a = 1*CHAR\nCHAR = %x80-FF / <other>";
        #[notation(abnf)]
        grammar Cited = "a = DIGIT <ALPHA, see [RFC5234]>\nDIGIT = <Defined in RFC 5234, Appendix B.1>";
        #[notation(abnf)]
        grammar Lists = r#"s = "a" 1#b / "c" #b / "d" 2#3b   b = "x""#;
        #[notation(abnf)]
        grammar Paged = "a = b ; see [Page 3]\n\nDoe & Roe    Informational    [Page 8]\n\x0C\nRFC 9999   A Title   May 2020\n\n  / \"c\"\nb = \"b\"";
    }
    verdicts!(OwnChar, ["é"], ["x"]);
    verdicts!(Cited, ["1a"], ["a1"]);
    verdicts!(
        Lists,
        ["ax, x", "c", "cx\t,x", "dx,x", "dx,x,x"],
        ["a", "ax,", "ax,,x", "dx", "dx,x,x,x"]
    );
    verdicts!(Paged, ["b", "c"], ["bc"]);
}

#[test]
fn iso_and_wirth_ebnf() {
    cnf_grammar! {
        #[notation(ebnf)]
        grammar Standard = r#"(* a (* nested *) note *)
            signed number = [ "-" ], non zero digit, { digit } | 2 * "0", { "!" }- ;
            non zero digit = digit - "0";
            digit = "0" | ... | "9";"#;
        #[notation(iso)]
        grammar Go = "Word = first-letter { first-letter | \"0\" … \"9\" } [ `\\` | \"\"\"\" ] . // a note\n first-letter = \"a\" .. \"c\" .";
    }
    verdicts!(Standard, ["-10", "7", "00!!"], ["0", "--1", "00", "1!"]);
    verdicts!(Go, ["a", "b2c\\", "c\""], ["2", "d", "a\\\\"]);
}

#[test]
fn text_that_could_be_misread_is_read_rightly() {
    for (notation, text, rules) in [
        (Ebnf, "a ::= 'x' [NSC: Some Note] [ WFC:Other ]", "a -> 'x';"),
        (Ebnf, "a ::= 'x' b\n[3]\nb ::= 'y'", "a -> 'x' b; b -> 'y';"),
        (Ebnf, "[1] a ::= b [2] b ::= 'y'", "a -> b; b -> 'y';"),
        (
            Ebnf,
            "a ::= b\n  [12]\nb ::=\n[01]\nc ::= 'z'",
            "a -> b '1'..='2'; b -> '0'..='1'; c -> 'z';",
        ),
        (Ebnf, "a ::= 'x'; a ::= 'y' ; a comment", "a -> 'x' | 'y';"),
        (Ebnf, "a ::= 'x' #X41 'y' #XML", "a -> 'x' 'A' 'y';"),
        (
            Nltk,
            "संज्ञा -> e\u{301}\ne\u{301} -> 'x'",
            "<\"स\\u{902}ज\\u{94d}ञा\"> -> <\"e\\u{301}\">; <\"e\\u{301}\"> -> 'x';",
        ),
        (Iso, "a = b-c ; b = 'x' | 'y' ; c = 'y' ;", "a -> 'x'; b -> 'x' | 'y'; c -> 'y';"),
        (Iso, "a = 'x' b\nb = (* empty *) ;", "a -> 'x' b; b -> ();"),
    ] {
        assert_eq!(plain(text, notation), rules);
    }
    assert_eq!(read("w3c.bnf", b"/* <a> */\n[1] a ::= 'x'+"), read("w3c.ebnf", b"a ::= 'x'+"));
    assert_eq!(read("angles.ebnf", b"<a> ::= 'x'").as_deref(), Ok("a -> 'x';\n"));
    // In GBK and in Shift JIS. Some of these bytes are UTF-8 by chance, and one is a backslash.
    assert_eq!(
        read("gbk.abnf", b"a = %x78 ; \xD2\xBB\xB8\xF6\n; \x95\x5C\xC3\xA9\n").as_deref(),
        Ok("a -> 'x';\n")
    );
    assert_eq!(read("mixed.cfg", b"a -> '\xC3\xA9' # \xE9\n").as_deref(), Ok("a -> 'é';\n"));
}

#[test]
fn or_else_it_is_refused() {
    let cases: [(Notation, &str, &str); 13] = [
        (Abnf, "a = <CHAR, except DQUOTE>", "given in prose"),
        (Abnf, "a = 1*CHAR\nCHAR = <any Unicode character>", "rule `CHAR` is given in prose"),
        (Abnf, "a = 3#2b\nb = \"x\"", "at least 3 but at most 2"),
        (Abnf, "a = \"x\" | \"y\" ;", "try `#[notation(iso)]`"),
        (Bnf, "a ::= 'x'+", "try `#[notation(ebnf)]`"),
        (Ebnf, "a ::= 'x' { 'y' }", "try `#[notation(iso)]`"),
        (Ebnf, "Char ::= [http://www.w3.org/TR/REC-xml#NT-Char]XML", "after `using`"),
        (Ebnf, "a ::= 'x' #41", "hexadecimal"),
        (Nltk, "S -> A B -> 'b'", "begins a second rule"),
        (Nltk, "%start S\n%start T\nS -> 'a'", "a second time"),
        (Iso, "a = /* any letter */ .", "given in prose"),
        (Iso, "a = ? a space ? ;", "given in prose"),
        (Iso, "a = \"\\\"\" \"x\" .", "two literals touch"),
    ];
    for (notation, text, cause) in cases {
        assert!(plain(text, notation).contains(cause), "{text}: {}", plain(text, notation));
    }
}
