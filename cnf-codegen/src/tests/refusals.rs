//! What cannot be built is refused with its cause.

use super::messages;

#[test]
fn scan_is_refused_where_its_function_could_not_run() {
    for (cause, text) in [
        ("add `#[lexer]`", r#"grammar G { S -> T; #[scan(f)] T -> "x"; }"#),
        (
            "only for a whole token",
            r#"#[lexer] grammar G { S -> U; #[token] U -> T "y"; #[scan(f)] T -> "x"; }"#,
        ),
        (
            "cannot bind parts",
            r#"#[lexer] grammar G { S: u8 -> T; #[scan(f)] T: u8 -> "x" a:"y" => { 0 }; }"#,
        ),
        ("`#[scan]`", r#"#[lexer] #[generate] grammar G { S -> T; #[scan(f)] T -> "x"; }"#),
        ("is written like", r#"#[lexer] grammar G { S -> T; #[scan] T -> "x"; }"#),
        (
            "`more`",
            r#"#[notation(antlr)] #[contextual(A)] grammar G = "grammar G; s : B; A : 'a' -> more; B : 'b';";"#,
        ),
    ] {
        let found = messages(text);
        assert!(found.iter().any(|it| it.contains(cause)), "{text}: {found:?}");
    }
}

#[test]
fn a_grammar_that_grows_too_large_is_told_which_rule_grows_and_why() {
    let words: Vec<_> = (0..1500).map(|it| format!(r#""a{it}" "b""#)).collect();
    let users: String =
        (0..700).map(|it| format!(r#"U{it} -> Wide | "c" U{};"#, (it + 1) % 700)).collect();
    let found =
        messages(&format!("grammar G for [&str] {{ {users} Wide -> {}; }}", words.join("|")));
    assert!(
        found[0].contains("at rule `Wide`") && found[0].contains("are copied into"),
        "{found:?}"
    );
}

#[test]
fn a_wide_choice_of_named_tokens_is_not_copied() {
    let names: Vec<_> = (0..2000).map(|it| format!("K{it}")).collect();
    let tokens: String = names.iter().map(|it| format!(r#"#[token] {it} -> "{it}";"#)).collect();
    let users: String =
        (0..700).map(|it| format!(r#"U{it} -> Wide | "c" U{};"#, (it + 1) % 700)).collect();
    let text = format!("#[lexer] grammar G {{ {users} Wide -> {}; {tokens} }}", names.join("|"));
    assert_eq!(messages(&text), [""; 0]);
}
