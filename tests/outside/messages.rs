//! The diagnostics that a snapshot cannot hold: they carry rustc's own words, or paths.

use crate::project::Project;

/// Asserts that the parts come in this order.
#[track_caller]
pub fn assert_in_order(messages: &str, parts: &[&str]) {
    let mut rest = messages;
    for part in parts {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("`{part}` is missing or out of order in\n{messages}"))
            .1;
    }
}

#[test]
#[ignore = "builds another crate"]
fn useless_rules_are_warnings_that_can_be_allowed() {
    let main = r#"cnf_grammar::cnf_grammar! { /*all*/ grammar G {
        /*each*/ S -> "a" | Loop
            | 'a';
        /*each*/ Loop -> "b" Loop;
        /*each*/ Lost -> "c";
    } }
    fn main() {}"#;
    let (passed, messages) = Project::new("warned", main).check();
    assert!(passed);
    assert_in_order(
        &messages,
        &[
            "warning",
            "alternative of `S` repeats an earlier one",
            "src/main.rs:3:15",
            "warning",
            "rule `Loop` is unproductive",
            "src/main.rs:4:18",
            "warning",
            "rule `Lost` is unreachable",
            "src/main.rs:5:18",
        ],
    );
    assert_eq!(messages.matches("src/main.rs:").count(), 3);
    for place in ["/*all*/", "/*each*/"] {
        Project::new("warned", &main.replace(place, "#[allow(unused)]")).succeeds("check");
    }
}

#[test]
#[ignore = "builds another crate"]
fn faults_in_files_give_their_place() {
    let main = r#"cnf_grammar::cnf_grammar! {
        grammar Missing from "grammars/none.abnf" { extra -> elsewhere; }
        grammar Faulty from "g.abnf";
        grammar Twice from "twice.abnf";
    }
    fn main() { Missing::accepts(""); Faulty::accepts(""); }"#;
    let project = Project::new("faulty", main);
    project.write("g.abnf", "a = b c\r\nb = \"x\r\nc = %x41-5A d\r\n");
    project.write("twice.abnf", "a = \"x\"\nA = \"y\"\n");
    let (passed, messages) = project.check();
    assert!(!passed);
    let looked_for = format!("looked for at `{}/grammars/none.abnf`", project.folder.display())
        .replace('\\', "/");
    assert_in_order(
        &messages,
        &[
            &looked_for,
            "src/main.rs:2:30",
            "not closed on its line",
            "--> g.abnf:2:5",
            "2 | b = \"x\n",
            "  |     ^\n",
            "src/main.rs:3:29",
            "undefined rule `d`",
            "--> g.abnf:3:13",
            "3 previous errors",
        ],
    );
    assert_in_order(&messages, &["warning", "defined a second time", "--> twice.abnf:2:1"]);
}

#[test]
#[ignore = "builds another crate"]
fn a_wrong_literal_fails_the_build() {
    let main = r#"cnf_grammar::cnf_grammar! { grammar G { S -> "(" S ")" | (); } }
        const _: () = assert!(G::accepts_const("(()"), "unbalanced");
        fn main() {}"#;
    let (passed, messages) = Project::new("literal", main).check();
    assert!(!passed && messages.contains("unbalanced"), "{messages}");
}

#[test]
#[ignore = "builds another crate"]
fn too_many_patterns_name_the_limit() {
    let patterns: String = (0..=1000).map(|number| format!("[{number}] ")).collect();
    let main = format!(
        "cnf_grammar::cnf_grammar! {{ grammar G for [u32] {{ S -> {patterns}; }} }} fn main() {{}}"
    );
    assert_in_order(
        &Project::new("patterns", &main).check().1,
        &["limit of 1000 patterns", "1 previous error"],
    );
}

#[test]
#[ignore = "builds another crate"]
fn an_empty_call_is_an_error() {
    let (_, messages) =
        Project::new("nothing", "cnf_grammar::cnf_grammar! {} fn main() {}").check();
    assert_in_order(&messages, &["expected a grammar here", "1 previous error"]);
}

#[test]
#[ignore = "builds another crate"]
fn tables_past_their_size_name_the_limit_and_a_rule() {
    // Each rule has all later ones as left corners, and those sets are of quadratic size.
    let rule = |index: usize| format!("R{index} -> R{} 'a' | 'b' R{index} 'c'\n", index + 1);
    let main = r#"cnf_grammar::cnf_grammar! { grammar G from "g.cfg"; } fn main() {}"#;
    let project = Project::new("tables", main);
    project.write("g.cfg", (0..30_000).map(rule).collect::<String>() + "R30000 -> 'a'");
    assert_in_order(&project.check().1, &["at rule `R", "32 MiB of tables", "1 previous error"]);
}

#[test]
#[ignore = "builds another crate"]
fn a_unicode_class_names_its_feature() {
    let main = "cnf_grammar::cnf_grammar! { grammar G { S -> unicode::L; } } fn main() {}";
    assert_in_order(
        &Project::new("no-unicode", main).check().1,
        &["feature `unicode`", "1 previous error"],
    );
}

#[test]
#[ignore = "builds another crate"]
fn rust_points_at_the_tokens_of_an_action() {
    let main = r#"cnf_grammar::cnf_grammar! { grammar G {
        S: u8 -> a:T "x" => { a.len() };
        T: &'input str -> b:"y" => { "" };
    } }
    fn main() {}"#;
    assert_in_order(
        &Project::new("actions", main).check().1,
        &["mismatched types", "src/main.rs:2:31"],
    );
    let (passed, messages) = Project::new("actions", &main.replace("u8", "usize")).check();
    assert!(passed);
    assert_in_order(&messages, &["unused variable: `b`", "src/main.rs:3:27"]);
}
