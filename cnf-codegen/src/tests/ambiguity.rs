//! What the check for ambiguity finds and proves, in grammars of any size.

use super::messages;

/// So many alternatives, in which `#` stands for the number of each.
fn numbered(count: usize, pattern: &str, separator: &str) -> String {
    (0..count).map(|it| pattern.replace('#', &it.to_string())).collect::<Vec<_>>().join(separator)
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
fn an_allowed_rule_does_not_hide_readings_that_part_around_it() {
    for operators in [1, 12, 50] {
        for start in [r#""range" E "-" E"#, r#"E Tail; Tail -> "-" E"#, r#""f" "(" E "-" E ")""#] {
            let others = numbered(operators, r#"E "@#" E"#, "|");
            let found = messages(&format!(
                r#"#[lexer] #[skip(Space)] #[unambiguous]
                   grammar G {{ S -> {start}; #[allow(ambiguity)] E -> {others} | E "-" E | Name; LEXED }}"#
            ));
            assert!(
                matches!(&found[..], [only] if only.starts_with("rule `S` is ambiguous")),
                "{found:?}"
            );
        }
    }
}

#[test]
fn very_many_conflicts_do_not_starve_the_search() {
    let (uses, rules) = (numbered(200, "A#", "|"), numbered(200, r#"A# -> "x";"#, " "));
    let found = messages(&format!("#[lexer] grammar G {{ S -> {uses}; {rules} }}"));
    assert!(found[0].contains(r#"An input with both is "x""#), "{found:?}");
}

#[test]
fn each_token_that_can_go_on_after_a_line_end_gets_its_witness() {
    let levels = (0..15).map(|it| format!(r#"E{it} -> E{it} "@{it}" E{0} | E{0};"#, it + 1));
    let found = messages(&format!(
        r#"#[lexer] #[skip(Space, Newline)] grammar G {{
               P -> S*; S -> E0 (";" | &Newline !";" | !Newline $); {}
               E15 -> Name | "(" E0 ")" | "[" E0 "]" | E15 "(" E0 ")" | E15 "[" E0 "]";
               Newline -> "\n"; LEXED }}"#,
        levels.collect::<String>()
    ));
    for witness in [r#""a\n( a )"#, r#""a\n[ a ]"#] {
        assert!(found.iter().any(|it| it.contains(witness)), "{found:?}");
    }
}

#[test]
fn what_needs_the_stack_is_proved() {
    for rules in [
        // LR(1), but not LALR(1).
        r#"S -> "a" A "c" | "a" B "d" | "b" A "d" | "b" B "c"; A -> X; B -> Y; X -> "e"; Y -> "e";"#,
        r#"S -> "a" A "c" | "a" B "d" | "b" A "d" | "b" B "c"; A -> "x" A | X; B -> "x" B | Y; X -> "e"; Y -> "e";"#,
        // A target and an expression.
        r#"E -> P "=" E | A; P -> "x" | "(" P ")"; A -> "x" | "(" E ")";"#,
        r#"S -> T "=" E | E; T -> P | "(" T ++ "," ")"; P -> "x" | A "[" E "]";
           E -> A ++ "+"; A -> "x" | A "[" E "]" | "(" E ++ "," ")";"#,
    ] {
        for lexer in ["", "#[lexer]"] {
            assert_eq!(
                messages(&format!("{lexer} #[unambiguous] grammar G {{ {rules} }}")),
                [""; 0]
            );
        }
    }
}

#[test]
fn one_build_names_every_rule_to_vouch_for() {
    // Palindromes are unambiguous, and beyond the check.
    let rules = [
        ("S", r#"S -> "1" A | "2" B<"x"> | "3" C | "4" D | "5" E;"#),
        ("A", r#"A -> "a" A "a" | "b" A "b" | ();"#),
        ("B", r#"B<T> -> T B<T> T | "b" B<T> "b" | ();"#),
        ("C", r#"C -> F C "a" | G C "b" | !"c";"#),
        ("D", r#"D -> "a" D "a" | H | ();"#),
        ("E", r#"E -> "a" E "a" | "a" "b" E "b" "a" | "a";"#),
        ("F", r#"F -> "a";"#),
        ("G", r#"G -> "b";"#),
        ("H", r#"H -> "a" "c" D "c" "a";"#),
    ];
    let grammar = |advice: &str| {
        let rule = |(name, rule): &(&str, &str)| {
            let is_named = advice.contains(&format!("`{name}`"));
            format!("{} {rule}", if is_named { "#[allow(ambiguity)]" } else { "" })
        };
        format!("#[unambiguous] grammar G {{ {} }}", rules.iter().map(rule).collect::<String>())
    };
    let found = messages(&grammar(""));
    assert!(found.len() > 3 && found.iter().all(|it| it.starts_with("cannot prove")), "{found:?}");
    let advice: String =
        found.iter().filter_map(|it| Some(it.split_once("vouch for it")?.1)).collect();
    assert_eq!(messages(&grammar(&advice)), [""; 0]);
}

#[test]
fn advice_that_can_change_the_language_says_so() {
    let found = messages(
        r#"#[lexer] grammar G { S -> "with" ("(" I ++ "," ")" | I ++ ",") ":"; I -> "x" | "(" I ++ "," ")"; }"#,
    );
    assert!(found[0].contains("changes the language"), "{found:?}");
}

#[test]
fn a_witness_over_bytes_can_be_pasted() {
    for lexer in ["", "#[lexer]"] {
        let found = messages(&format!(
            r#"{lexer} #[unambiguous] grammar G for [u8] {{ S -> A | B; A -> b"\xFF\x00"; B -> b"\xFF\x00"; }}"#
        ));
        assert!(found[0].contains(r#"An input with both is b"\xff\x00"."#), "{found:?}");
    }
}
