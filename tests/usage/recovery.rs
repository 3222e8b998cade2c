//! Recovery from errors, and moving about a tree.

use cnf_grammar::{ErrorKind, cnf_grammar};

cnf_grammar! {
    #[lexer] #[skip(Space, Comment)]
    grammar Code {
        Program: Vec<String> -> all:Stmt* => { all };
        Stmt: String -> name:Name "=" value:Expr ";" => { format!("{name}={value}") }
                      | "function" name:Name all:Stmt* "end" => { format!("{name}{all:?}") }
                      | "{" all:Stmt* "}" => { format!("{all:?}") }
                      | #[recover] at:@ => { format!("broken {at:?}") };
        #[nonassoc("<")] #[left("+")]
        Expr: String -> a:Expr ("<" | "+") b:Expr => { a + &b } | "(" Expr ")" | text:(Name | Text) => { text.to_owned() };
        #[token] Name -> ('a'..='z')+;
        #[token] Text -> '"' [^ '"' | '\n']* '"';
        Comment -> "#" [^ '\n']*;
        Space -> [' ' | '\n']+;
    }
}

fn helps(input: &str) -> Vec<String> {
    let (tree, errors) = Code::parse_recovering(input);
    assert!(tree.is_some());
    assert_eq!(errors[0].span(), Code::parse(input).unwrap_err().span());
    errors.iter().map(|it| it.help().unwrap().to_string()).collect()
}

#[test]
fn each_mistake_gets_one_error_and_its_repair() {
    for (input, expected) in [
        ("a = b\nc = d;", &[r#"insert ";""#][..]),
        ("a = b; ? c = d; e = (f;", &[r#"remove "?""#, r#"insert ")" to close the "(" of line 1"#]),
        ("a = b;\nfunction f\n  c = d;\n", &[r#"insert "end" to close the "function" of line 2"#]),
        ("a = \"b;\nc = d;", &[r#"insert "\"" to close the string"#]),
        ("a = b < c < d; e = f;", &[r#"replace "<" with "+""#]),
        (
            "{\n  {\n    a = b;\n  c = d;\n}\n",
            &[r#"insert "}" before the "c" of line 4 to close the "{" of line 2"#],
        ),
    ] {
        assert_eq!(helps(input), expected, "{input}");
    }
}

#[test]
fn a_made_up_token_is_missing_and_empty() {
    let tree = Code::parse_recovering("a = b  \nc = d; e = ;").0.unwrap();
    let missing: Vec<_> =
        tree.nodes().filter(|it| it.is_missing()).map(|it| (it.rule(), it.span())).collect();
    assert_eq!(missing, [(Code::Stmt, 5..5), (Code::Name, 19..19)]);
    assert_eq!(Code::parse_recovering("a = b;"), (Code::parse("a = b;").ok(), vec![]));
}

#[test]
fn the_innermost_rule_that_recovers_takes_the_repair() {
    let (value, errors) = Code::value_recovering("a = b; { c = + d; e = f; }");
    assert_eq!(
        (value.unwrap(), errors.len()),
        (vec!["a=b".into(), r#"["broken 9..17", "e=f"]"#.into()], 1)
    );

    cnf_grammar! { grammar Strict { S: () -> "a" "b" => { unreachable!() }; } }
    let (value, errors) = Strict::value_recovering("a");
    assert_eq!((value, errors[0].kind()), (None, ErrorKind::UnexpectedEnd));
}

#[test]
fn every_kind_of_input_is_repaired() {
    cnf_grammar! {
        grammar Bytes for [u8] { S -> (1 2 3)*; }
        grammar Words for [&str] { S -> ("a" "b" "c")*; }
        grammar Items for [u32] { S -> ([1] [2] [3])*; }
    }
    let missing = [
        Bytes::parse_recovering(&[1, 3, 1, 2, 3]).0.unwrap().nodes().position(|it| it.is_missing()),
        Words::parse_recovering(&["a", "c", "a", "b", "c"])
            .0
            .unwrap()
            .nodes()
            .position(|it| it.is_missing()),
        Items::parse_recovering(&[1, 3, 1, 2, 3]).0.unwrap().nodes().position(|it| it.is_missing()),
    ];
    assert_eq!(missing, [Some(2); 3]);
}

#[test]
fn the_errors_are_capped_and_noise_gets_a_tree() {
    let many = "a = b c = d; e = f; ".repeat(600);
    assert_eq!(Code::parse_recovering(&many).1.len(), 500);
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..3000).map(|_| rng.char(' '..='~')).collect();
    assert!(Code::parse_recovering(&noise).0.is_some());
}

#[test]
fn a_node_knows_its_surroundings() {
    let tree = Code::parse("a = b;\n# é\n  c = \"é\" + d;").unwrap();
    let last = tree.find_all(Code::Name).last().unwrap();
    assert_eq!(tree.node_at(last.span().start), Some(last));
    assert_eq!((last.line(), last.column()), (3, 13));
    assert_eq!(last.parent().unwrap().previous_sibling().unwrap().text(), "+");

    let second = tree.root().children().next().unwrap().next_sibling().unwrap();
    assert!(second.skipped_before().map(|it| it.text()).eq(["\n", "# é", "\n  "]));
    assert_eq!(
        (tree.node_at(8), tree.node_at(99), tree.root().parent()),
        (Some(tree.root()), None, None)
    );
}

#[test]
fn moving_about_a_wide_tree_does_not_scan_it() {
    let source = "a = b; # c\n".repeat(100_000);
    let tree = Code::parse(&source).unwrap();
    for (index, node) in tree.root().children().enumerate().skip(1) {
        assert_eq!((node.parent(), node.line()), (Some(tree.root()), index + 1));
        assert_eq!(node.previous_sibling().unwrap().next_sibling(), Some(node));
        assert_eq!(tree.node_at(node.span().start).unwrap().parent(), Some(node));
        assert_eq!(node.skipped_before().count(), 3);
    }
}
