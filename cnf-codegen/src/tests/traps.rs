//! Each warning of a trap comes where the trap is, names the mend, and is silenced by its own name.

use super::messages;

#[test]
fn a_trap_is_named_with_its_mend() {
    for (lint, mend, text) in [
        (
            "class_of_tokens",
            r#"(_ - ";")"#,
            r#"#[lexer] #[skip(Space)] ALLOW grammar G { S -> Name "=" [^ ';']* ";"; LEXED }"#,
        ),
        (
            "lost_keywords",
            "further start",
            r#"#[lexer] #[skip(Space)] grammar P { S -> "print" Name; LEXED } #[start(Name)] ALLOW grammar G from P {}"#,
        ),
        (
            "span_as_position",
            "template",
            r#"ALLOW grammar G { S: () -> "let" l:@ "x" r:@ => {}; }"#,
        ),
        ("ascii_case_only", "class", r#"ALLOW grammar G { S -> "да"i; }"#),
        (
            "brackets_as_class",
            "( … )?",
            r#"#[notation(ebnf)] ALLOW grammar G = "s ::= 'if' e ['else' e] e ::= 'x'";"#,
        ),
        (
            "brackets_as_class",
            "( … )?",
            r#"#[notation(ebnf)] ALLOW grammar G = "n ::= [\"-\"] [0-9]+";"#,
        ),
        (
            "hidden_token",
            "#[contextual]",
            r#"#[lexer] #[skip(Space)] ALLOW grammar G { S -> Name ":" V; LEXED #[token] V -> [^ '\n']+; }"#,
        ),
        (
            "skipped_in_context",
            "swallow",
            r#"#[lexer] #[skip(W, N)] ALLOW grammar G { S -> ("a" N)*; #[contextual] N -> "\n"; W -> [' ' | '\n']+; }"#,
        ),
        (
            "skipped_in_context",
            "would be skipped",
            r#"#[lexer] #[skip(W)] ALLOW grammar G { S -> '"' (T | "$")* '"'; #[contextual] T -> ('a'..='z')+; W -> ' '; }"#,
        ),
        (
            "ambiguity",
            r#"`!"else"`"#,
            r#"#[lexer] ALLOW grammar G { S -> "if" S ("else" S)? | "x"; }"#,
        ),
        (
            "skipped_in_context",
            "list `N` in `#[skip]`",
            r#"#[lexer] #[indent(N, I, D, brackets("[", "]"))] ALLOW grammar G { S -> "[" '"' T* '"' "]" N; #[contextual] T -> [^ '"' | '\n']+; N -> "\n"; }"#,
        ),
        (
            "skipped_in_context",
            "joins the next",
            r##"#[lexer] #[skip(C)] #[indent(N, I, D)] ALLOW grammar G { S -> ("a" N)*; C -> "#" [^ '\n']* "\n"; N -> "\n"; }"##,
        ),
        (
            "lost_indentation",
            "end of its line",
            r#"#[lexer] #[indent(N, I, D)] ALLOW grammar G { S -> ("a" N (I S D)?)+; N -> "\n" " "*; }"#,
        ),
        // Any alternative of a line end can be the one with the trap.
        (
            "lost_indentation",
            "end of its line",
            r#"#[lexer] #[indent(N, I, D)] ALLOW grammar G { S -> ("a" N (I S D)?)+; N -> "\r" | "\n" " "*; }"#,
        ),
        (
            "skipped_in_context",
            "joins the next",
            r##"#[lexer] #[skip(C)] #[indent(N, I, D)] ALLOW grammar G { S -> ("a" N)*; C -> "#" ['a'..='z']* "\n"; N -> "\r\n" | "\n"; }"##,
        ),
        (
            "skipped_in_context",
            "within brackets",
            r#"#[lexer] #[indent(N, I, D, brackets("[", "]"))] ALLOW grammar G { S -> "[" '"' T* '"' "]" N; #[contextual] T -> [^ '"' | '\n']+; N -> "\r\n" | "\n"; }"#,
        ),
        ("ascii_case_only", "class", r#"#[ignore_case] ALLOW grammar G { S -> "für"; }"#),
        ("regex_as_literal", "outside the quotes", r#"ALLOW grammar G { S -> r"[a-z]+"; }"#),
        ("regex_as_literal", "outside the quotes", r#"ALLOW grammar G { S -> r"\s+" "[0-9]+"; }"#),
        (
            "hidden_token",
            r#"#[contextual("]]")]"#,
            r#"#[lexer] ALLOW grammar G { S -> "<" "x" "]]" | L; L -> "[" L? "]"; }"#,
        ),
        (
            "hidden_token",
            r#"#[contextual(">>")]"#,
            r#"#[lexer] ALLOW grammar G { S -> T | "1" ">>" "1"; T -> "x" ("<" T ">")?; }"#,
        ),
        ("ambiguity", r#"#[left("+")]"#, r#"#[lexer] ALLOW grammar G { E -> E "+" E | "x"; }"#),
    ] {
        for allowed in ["", "#[allow(unused)]"] {
            let found = messages(&text.replace("ALLOW", allowed));
            assert!(
                !found.is_empty() && found.iter().all(|it| it.contains(mend)),
                "{text}: {found:?}"
            );
        }
        assert_eq!(messages(&text.replace("ALLOW", &format!("#[allow({lint})]"))), [""; 0]);
    }
}

#[test]
fn what_only_looks_like_a_trap_is_quiet() {
    for text in [
        r#"#[notation(ebnf)] grammar G = "s ::= [\"'] [+-] [^\"<] [a-z_]";"#,
        r#"#[lexer] #[skip(Space)] grammar G { S -> Name ['+' | '-'] (_ - ";")* ";"; LEXED }"#,
        r#"grammar G { E -> E E | "x"; }"#,
        r#"grammar G { S -> r"\" r"\begin" r"\section" r"\[" "[a-z]" "[]*"; }"#,
        r#"#[lexer] grammar G { E -> "-" E | "--" E | "x"; }"#,
        r#"#[lexer] #[contextual(">>")] grammar G { S -> T "!" ">>"; T -> "x" ("<" T ">")?; }"#,
        r#"#[skip(Space)] grammar G { S -> "if" !['a'..='z'] Name | "if" "(" ")"; LEXED }"#,
        r#"#[lexer] #[skip(C)] #[indent(N, I, D)] grammar G { S -> ("a" N)*; C -> "\\" N; N -> "\r\n" | "\r" | "\n"; }"#,
        r#"#[lexer] #[skip(N)] #[indent(N, I, D, brackets("[", "]"))] grammar G { S -> "[" '"' (!N T)? !N '"' "]" N; #[contextual] T -> [^ '"' | '\n']+; N -> "\n"; }"#,
        r#"grammar G { E: () -> #[weight(0.5)] E E => {} | #[weight(0.5)] "x" => {}; }"#,
        r#"#[unambiguous] grammar G { S -> "a" S "a" | "b" S "b" | "c"; }"#,
    ] {
        assert_eq!(messages(text), [""; 0], "{text}");
    }
}

#[test]
fn only_a_known_form_of_citation_names_a_rule() {
    for (prose, is_citation) in [
        ("name, see [RFC3986], Section 3.2", true),
        ("name, as defined in HTTP", true),
        ("name, apart from \\\"admin\\\"", false),
        ("name, in lower case", false),
    ] {
        let text = format!(r#"#[notation(abnf)] grammar G = "s = <{prose}>" {{ name -> "x"; }}"#);
        assert_eq!(messages(&text).is_empty(), is_citation, "{prose}: {:?}", messages(&text));
    }
}

#[test]
fn a_lookahead_excuses_only_the_letters_that_it_forbids() {
    let found = messages(r#"#[skip(Space)] grammar G { S -> "if" !['a'..='m'] Name; LEXED }"#);
    assert!(found[0].contains(r#""ifn" is one `Name`"#), "{found:?}");
}

#[test]
fn a_token_that_a_dropped_predicate_hides_is_named() {
    let text = r#"#[notation(antlr)] #[allow(actions)] MEND grammar G = "grammar G; s : '{' A? '!' B; A : {p}? '}'; B : '}';";"#;
    let found = messages(&text.replace("MEND", ""));
    assert!(
        found[0].contains("`B` can never be produced") && found[0].contains("#[contextual(A)]")
    );
    assert_eq!(messages(&text.replace("MEND", "#[contextual(A)]")), [""; 0]);
}
