//! Each warning of a trap comes where the trap is, names the mend, and is silenced by its own name.

use crate::{build, parse, sources};

const LEXED: &str = "#[token] Name -> ('a'..='z')+; Space -> ' '+;";

fn messages(text: &str) -> Vec<String> {
    let call = parse::call(text.replace("LEXED", LEXED).parse().unwrap());
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    let grammars = build::build(&call, &sources, &overlaps);
    grammars.into_iter().flat_map(|it| it.faults).map(|it| it.message).collect()
}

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
        r#"grammar G { E: () -> #[weight(0.5)] E E => {} | #[weight(0.5)] "x" => {}; }"#,
        r#"#[unambiguous] grammar G { S -> "a" S "a" | "b" S "b" | "c"; }"#,
    ] {
        assert_eq!(messages(text), [""; 0], "{text}");
    }
}

#[test]
fn each_cause_of_ambiguity_is_reported_once_unless_its_rule_allows_it() {
    let text = r#"#[lexer] grammar G { ALLOW S -> "if" S ("else" S)? | E; E -> E "+" E | E "*" E | "x"; }"#;
    let rules = |allowed| {
        let found = messages(&text.replace("ALLOW", allowed));
        let mut rules: Vec<_> =
            found.iter().map(|it| it.split('`').nth(1).unwrap().to_owned()).collect();
        rules.sort();
        rules
    };
    assert_eq!(rules(""), ["E", "S"]);
    assert_eq!(rules("#[allow(ambiguity)]"), ["E"]);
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
