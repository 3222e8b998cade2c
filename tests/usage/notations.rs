//! The notations other than ANTLR's.

use crate::verdicts;
use cnf_grammar::cnf_grammar;
use cnf_grammar::compiler::{Grammar, Notation, Options, Source};

#[test]
fn abnf() {
    cnf_grammar! {
        #[notation(abnf)]
        grammar Cases = r#"Word = "Ab" %s"Cd" %i"Ef" 'Gh' / %b1000001 %d66.67 %X44-45
                           wORD =/ 2"x" *1"y" 2*3"z" 2*"!" [ "?" ]"#;
        #[notation(abnf)]
        grammar Wide = "s = %xD7FF-E000 / %x10000-FFFFFFFF / %xD800-DFFF";
        #[notation(abnf)]
        #[allow(unused)]
        grammar OwnDigit = "s = DIGIT HEXDIG CRLF\ndigit = \"x\"\ncr = \"r\"";
        #[notation(abnf)]
        grammar MoreBits = "s = 1*BIT\nBIT =/ \"2\"";
        #[notation(abnf)]
        grammar Octets for [u8] = "s = OCTET %xFF";
    }
    verdicts!(
        Cases,
        ["aBCdeFGh", "ABCE", "xxzz!!", "XXyzzz!!!?"],
        ["abcdefGh", "abCdefgh", "aBCD", "xxzz!", "xxzzzz!!"]
    );
    verdicts!(Wide, ["\u{D7FF}", "\u{E000}", "\u{10FFFF}"], ["\u{E001}", "\u{FFFD}"]);
    verdicts!(OwnDigit, ["x7\r\n", "Xf\r\n"], ["77\r\n", "xx\r\n", "x7r\n"]);
    verdicts!(MoreBits, ["012"], ["3"]);
    assert!(Octets::accepts(b"\x80\xFF"));
}

#[test]
fn other_files_and_the_block_supply_prose() {
    cnf_grammar! {
        grammar Link from "tests/grammars/links.abnf", "tests/grammars/host names.ABNF";
        grammar Local from "tests/grammars/links.abnf" { <PORT> -> DIGIT; host -> "localhost"; }
        #[allow(undefined)]
        #[start("PATH")]
        grammar Path from "tests/grammars/links.abnf" { path -> "/" | Missing | port; }
    }
    verdicts!(Link, ["HTTPs:a.b1:80/x/y", "http:a"], ["httpS:a", "http:a:123456"]);
    verdicts!(Local, ["http:localhost:8"], ["http:a", "http:localhost:80"]);
    verdicts!(Path, ["/"], ["", "1"]);
    assert_eq!(Link::parse("http:a").unwrap().root().children().nth(2).unwrap().rule(), Link::Host);
}

#[test]
fn bnf() {
    cnf_grammar! {
        #[notation(bnf)]
        #[skip("white space")]
        #[token("a number")]
        grammar Sums = "; a comment
            <a sum> ::= <a  number> | <a sum>
                        '+' <a number> [\"!\"] ; another
            <a number> ::= <digit> {<digit>} | \"\\\"; <digit> ::= \"0\" | \"1\";
            <white space> ::= ' ' | \"\n\"";
    }
    verdicts!(Sums, ["10 +\n1!", "\\"], ["1 0", "1+", "1!"]);
}

#[test]
fn ebnf() {
    cnf_grammar! {
        #[notation(ebnf)]
        #[skip(WS)]
        grammar Items = r#"# numbered
            [1] list ::= item (',' item)* [01]?
            [2a] item ::= Name | Note /* comment */ [ wfc: ignored ]
            @terminals
            Name ::= (Letter - [x-z] - 'q')+
            Letter ::= [a-z#xE9] | #x5F
            Note ::= '#' [^#xA]* (#xA | $)
            WS ::= [ ]
            WS ::= [ ]"#;
    }
    verdicts!(Items, ["ab , é_ 1", "#note\n, a", "a, #last, line"], ["a b", "x", "q", "#a\nb"]);
    assert_eq!(Items::forest("#a, b").unwrap().count().to_string(), "1");
}

#[test]
fn nltk() {
    cnf_grammar! {
        #[notation(nltk)]
        grammar Pets for [&str] = "NP -> Det 'cat' [0.7] | \"o'hare\" [0.3] # weights
            %start S
            S -> NP VP/NP \\
                 NP
            VP/NP->'sees'
            Det -> 'a' |";
    }
    assert!(
        Pets::accepts(&["a", "cat", "sees", "o'hare"]) && Pets::accepts(&["cat", "sees", "cat"])
    );
    assert!(!Pets::accepts(&["a", "cat"]));
}

pub(crate) fn plain(text: &str, notation: Notation) -> String {
    match Grammar::read(&Source::new("g", text, notation), &Options::default()) {
        Ok(grammar) => grammar.to_string().replace('\n', " ").trim().to_owned(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn textbook() {
    for (text, rules) in [
        ("S → ABab\nA -> λ | a\nB ::= eps", "S -> A B 'a' 'b'; A -> () | 'a'; B -> ();"),
        ("S → 0S1 | ε", "S -> '0' S '1' | ();"),
        (
            "S_0 → A1A | T_aA'; A1 → a, A → b; T_a → c; A' → d",
            "S_0 -> A1 A | T_a <\"A'\">; A1 -> 'a'; A -> 'b'; T_a -> 'c'; <\"A'\"> -> 'd';",
        ),
        ("S₀ → aS₀ |\n b\n | '|' \"S\"", "<\"S₀\"> -> 'a' <\"S₀\"> | 'b' | '|' 'S';"),
        (
            "expr → expr + id | (expr) | next",
            "expr -> expr '+' 'i' 'd' | '(' expr ')' | 'n' 'e' 'x' 't';",
        ),
        (
            "S → <AB>A | AB B\nA → a\nB → b\nAB → c",
            "S -> AB A | AB B; A -> 'a'; B -> 'b'; AB -> 'c';",
        ),
    ] {
        assert_eq!(plain(text, Notation::Textbook), rules);
    }
}

#[test]
fn a_fault_names_its_cause_and_place() {
    use Notation::{Abnf, Bnf, Ebnf, Nltk, Textbook};
    for (notation, text, cause, place) in [
        (Abnf, "a = b\nb = \"x\" | \"y\"", "with `/`, not `|`", "2:9"),
        (Abnf, "a = “x”", "curly quote", "1:5"),
        (Abnf, "a = \"x”", "curly quote", "1:5"),
        (Abnf, "a = %x30–39", "typographic dash", "1:9"),
        (Abnf, "a = %x39-30", "reversed", "1:5"),
        (Abnf, "a = %x110000", "beyond the last character", "1:5"),
        (Abnf, "a = %d1A", "decimal digits", "1:5"),
        (Abnf, "a = 3*2\"x\"", "at least 3 but at most 2", "1:5"),
        (Abnf, "a = 99999999999\"x\"", "limit of 10000", "1:5"),
        (Abnf, "a = ( \"x\"\nb = \"y\"", "never closed", "1:5"),
        (Abnf, "a = \"x\" /", "nothing follows", "1:9"),
        (Abnf, "a = \"x\" b\n\tb = <some text>", "write `<b> -> …;` in a block", "2:6"),
        (Abnf, "a = <open\nb = <closed>", "add the closing `>`", "1:5"),
        (Abnf, "Some prose.\na = \"x\"", "unexpected '.'", "1:11"),
        (Bnf, "<a> ::= <b> + <b>\n<b> ::= 'x'", "terminal in quotes", "1:13"),
        (Bnf, "<a> ::= 'x' <bb>\n<b> ::= 'x\n<c> ::= 'y'", "did you mean `b`", "1:13"),
        (Ebnf, "a ::= [a-z]+ - 'if'", "sets of single characters", "1:14"),
        (Ebnf, "a ::= b - 'x'\nb ::= b | 'y'", "sets of single characters", "1:9"),
        (Ebnf, "a ::= $ 'x'", "always follows `$`", "1:1"),
        (Ebnf, "a ::= 'x' /* open", "never closed", "1:11"),
        (Nltk, "S -> NP[NUM=sg]\nNP -> 'a'", "features are not supported", "1:8"),
        (Nltk, "S -> 'a'\nS 'b'", "expected a rule", "2:1"),
        (Nltk, "%start T\nS -> 'a'", "start rule `T` is not defined", "1:1"),
        (Textbook, "S → AB\nA → a\nB → b\nAB → c", "one name or several symbols", "1:5"),
        (Textbook, "S → aA1 | 1\nA → a\nA1 → b", "one name or several symbols", "1:6"),
        (Textbook, "S → aSb | X", "undefined rule `X`", "1:11"),
        (Textbook, "S → a\naS → b", "not context-free", "2:1"),
        (Textbook, "S → a\nS B → b", "not context-free", "2:1"),
        (Textbook, "S → aS | b;", "is this `;` a terminal", "1:11"),
        (Textbook, "S → ‘a’", "curly quote", "1:5"),
    ] {
        let message = plain(text, notation);
        assert!(
            message.contains(cause) && message.contains(&format!("--> g:{place}\n")),
            "{text}: {message}"
        );
    }
}

#[test]
fn deep_and_long_grammars_take_no_stack() {
    let nested = format!("a = {}\"x\"{}", "(".repeat(10_000), ")".repeat(10_000));
    assert!(plain(&nested, Notation::Abnf).contains("limit of 100"));
    assert!(
        plain(&format!("a ::= 'x'{}", "?".repeat(10_000)), Notation::Ebnf).contains("limit of 100")
    );
    assert!(
        plain(&format!("a ::= [a-z]{}", " - 'x'".repeat(10_000)), Notation::Ebnf)
            .contains("limit of 100")
    );

    let chain: String =
        (0..50_000).map(|index| format!("R{index} -> R{} | 'b' R0\n", index + 1)).collect();
    let source = Source::new("chain", &(chain + "R50000 -> 'a'"), Notation::Nltk);
    let cnf = Grammar::read(&source, &Options::default()).unwrap().normalize().unwrap();
    assert_eq!(cnf.grammar().rules().count(), 5);
}

#[test]
fn too_many_nonterminals_name_the_limit_and_the_rule() {
    let message = plain(&format!("wide = {}", "*10000\"a\" ".repeat(26)), Notation::Abnf);
    assert!(
        message.contains("rule `wide`") && message.contains("250000 nonterminals"),
        "{message}"
    );
}

#[test]
fn a_long_list_of_faults_is_cut_short_and_says_so() {
    let message = plain(&"a = @\n".repeat(300), Notation::Abnf);
    assert_eq!(message.matches("unexpected '@'").count(), 201);
    assert!(message.contains("(and 99 more, not shown)"), "{message}");
}

#[test]
fn the_corners_of_iso_wirth_and_nltk() {
    cnf_grammar! {
        #[notation(iso)] grammar Filled = r#"s = e-, "b"; e = ["a"];"#;
        #[notation(iso)] grammar Gaps = r#"s = long name; longname = "a";"#;
        #[notation(iso)] #[allow(undefined)] grammar Special = "s = \"a\" | ? two\n lines ?;";
        #[notation(iso)] grammar Quote = r#"string = """ {"a"} """."#;
        #[notation(nltk)] grammar Converted for [&str] = "S -> 'a' S@$@B\nS@$@B -> 'b'";
    }
    verdicts!(Filled, ["ab"], ["b"]);
    verdicts!(Gaps, ["a"], [""]);
    verdicts!(Special, ["a"], [""]);
    verdicts!(Quote, ["\"aa\""], ["aa"]);
    assert!(Converted::accepts(&["a", "b"]));
    let message = plain("block = BEGIN \"a\" END.", Notation::Iso);
    assert!(message.contains(r#"`BEGIN -> "BEGIN";`"#), "{message}");
    let message = plain("S -> 'a' S!B", Notation::Nltk);
    assert!(message.contains("unexpected '!'") && !message.contains("empty"), "{message}");
}
