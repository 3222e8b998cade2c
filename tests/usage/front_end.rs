//! Parameters, further starts, templates, and the forms of bindings.

use bumpalo::Bump;
use cnf_grammar::{Limits, cnf_grammar};
use std::ops::Range;

#[derive(Debug, PartialEq)]
enum Expr<'a> {
    Name(usize),
    Sum(&'a Self, &'a Self),
    List(&'a [&'a Self]),
}

fn intern<'i>(names: &mut Vec<&'i str>, name: &'i str) -> usize {
    names.iter().position(|it| *it == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

cnf_grammar! {
    #[lexer] #[skip(Space)] #[start(Program, Expr, TypeName)] #[unambiguous]
    grammar Script<'a>(arena: &'a Bump, names: &mut Vec<&'input str>) {
        Program: Vec<&'a Expr<'a>> -> ("print" all:Expr (":" TypeName)?)* => { all };
        #[left("+")]
        Expr: &'a Expr<'a> -> a:Expr Spanned<"+"> b:Expr => { arena.alloc(Expr::Sum(a, b)) }
                            | "[" all:List<Expr> "]" => { arena.alloc(Expr::List(arena.alloc_slice_copy(&all))) }
                            | name:Name => { arena.alloc(Expr::Name(intern(names, name))) };
        TypeName -> Name;
        List<T>: Vec<T> -> all:T ++ "," ","? => { all };
        Spanned<T>: (T, Range<usize>) -> item:T at:@ => { (item, at) };
        #[token] Name -> ('a'..='z')+;
        Space -> " ";
    }
}

#[test]
fn a_tree_is_allocated_in_an_arena() {
    let (arena, mut names) = (Bump::new(), Vec::new());
    let program = Script::value("print a + b print [b,]", &arena, &mut names).unwrap();
    assert_eq!(
        program,
        [&Expr::Sum(&Expr::Name(0), &Expr::Name(1)), &Expr::List(&[&Expr::Name(1)])]
    );
    assert_eq!(Script::value_expr("c", &arena, &mut names), Ok(&Expr::Name(2)));
    assert!(Script::value_with_limits("print d", &arena, &mut names, Limits::DEFAULT).is_ok());
    assert_eq!(names, ["a", "b", "c", "d"]);
}

#[test]
fn further_starts_share_the_keywords() {
    assert_eq!(Script::parse_type_name("printer").unwrap().root().rule(), Script::TypeName);
    let error = Script::recognize_type_name("print").unwrap_err();
    assert_eq!(error.message().to_string(), r#"unexpected "print"; expected Name"#);
    assert!(Script::recognize_expr("print a").is_err() && Script::recognize("a").is_err());
}

#[test]
fn an_instance_is_named_as_written() {
    let tree = Script::parse_expr("[a + b]").unwrap();
    let names: Vec<_> =
        tree.nodes().filter(|it| !it.is_terminal()).map(|it| it.rule().name()).collect();
    assert!(names.contains(&"List<Expr>") && names.contains(&r#"Spanned<"+">"#), "{names:?}");
}

#[test]
fn templates_use_one_another_and_leave_sequences_alone() {
    cnf_grammar! {
        grammar Table {
            S: Vec<(&'input str, Vec<&'input str>)> -> Lines<Pair<Key, Lines<("x" | "y")>>>;
            Lines<T>: Vec<T> -> Between<"(", Many<T>, ")">;
            Many<T>: Vec<T> -> all:T* => { all };
            Between<L, T, R>: T -> L inner:T R => { inner };
            Pair<A, B>: (A, B) -> a:A ":" b:B => { (a, b) };
            Key -> 'a'..='c';
        }
        grammar Bnf { S -> A<b>; A -> "a"; <b> -> "b"; }
    }
    assert_eq!(Table::value("(a:(xy)b:())"), Ok(vec![("a", vec!["x", "y"]), ("b", vec![])]));
    assert!(Bnf::accepts("ab"));
}

#[test]
fn parameters_may_be_generic_on_any_input() {
    cnf_grammar! {
        grammar Words<T: From<u8>, F: FnMut(&str)>(seen: &mut F, unused: bool) for [&str] {
            S: T -> word:_ => { seen(word[0]); T::from(7) };
        }
        grammar Bytes(offset: u8) for [u8] { S: u8 -> byte:_ => { byte[0] + offset }; }
    }
    let mut seen = String::new();
    assert_eq!(Words::value(&["a"], &mut |it: &str| seen += it, true), Ok(7u32));
    assert_eq!((seen.as_str(), Bytes::value(&[1], 2)), ("a", Ok(3)));
}

#[test]
fn a_binding_may_be_mutable_or_in_several_branches() {
    cnf_grammar! {
        grammar Forms {
            S: (Vec<u8>, u8, Option<u8>) -> mut all:D* ":" (x:D | "-" x:D) ("+" y:D | "*" y:D | ".") => { all.reverse(); (all, x, y) };
            D: u8 -> digit:('0'..='9') => { digit.parse().unwrap() };
        }
    }
    assert_eq!(Forms::value("12:-3*4"), Ok((vec![2, 1], 3, Some(4))));
    assert_eq!(Forms::value(":3."), Ok((vec![], 3, None)));
}

#[test]
fn further_starts_work_on_a_grammar_from_a_file() {
    cnf_grammar! { #[start(crontab, hour)] grammar Crontab from "examples/grammars/crontab.abnf"; }
    assert!(Crontab::parse_hour("23").is_ok() && !Crontab::accepts("23"));
    assert_eq!(Crontab::recognize_hour("24").unwrap_err().offset(), 1);
}
