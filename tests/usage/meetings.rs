//! Places where two features meet.

use crate::limits::SCANNING;
use crate::{only_tree, verdicts};
use cnf_grammar::{ErrorKind, Limits, cnf_grammar};
use std::cell::Cell;
use std::ops::Range;

cnf_grammar! {
    #[lexer] #[skip(Space)] #[allow(unused)]
    grammar Base {
        S -> Name | Number;
        #[token] Name -> ('a'..='z')+;
        #[token] Number -> ('0'..='9')+;
        Space -> " "+;
    }
    #[start(E)] grammar Operators from Base { #[left("+")] #[left("*")] E -> E Op E | Number; Op -> "+" | "*"; }
    #[start(E)] #[keep(Op)] grammar Kept from Operators;
    grammar Ends from Base {
        S: Range<usize> -> Pair ";";
        Pair: Range<usize> -> "foo" End;
        End: Range<usize> -> "bar"? at:@ => { at };
    }
    grammar Last from Base {
        S: Vec<u8> -> T*;
        #[token] T: u8 -> _a:"a" "b" $ => { 0 } | _a:"a" "b" => { 1 };
    }
    grammar Colors from Base { S -> "color" Hex | "size" Number; #[token] Hex -> ['0'..='9' | 'a'..='f']{4}; }
    grammar Unfinished from Base { S -> (Name | "/" Name | Raw | Note)*; #[token] Raw -> "r#\"" _*? "\"#"; #[token] Note -> "/*" _*? "*/"; }
    grammar Table from Base {
        S -> "{" (Name (Op Name)*) ** "," "}";
        Op -> "+" | "-" | "*" | "/" | "%" | "^" | "&" | "|" | "~" | "<" | ">" | "<=" | ">=" | "==" | "~="
            | "<<" | ">>" | "//" | ".." | "!" | "@" | "and" | "or" | "**" | "&&" | "||" | "??";
    }
}

#[test]
fn an_operator_rule_keeps_its_node_under_a_lexer() {
    for (input, alternative) in [("1+2", 0), ("1*2", 1)] {
        for tree in [Operators::parse(input).unwrap(), Operators::forest(input).unwrap().best()] {
            let middle = tree.root().children().nth(1).unwrap();
            assert_eq!((middle.rule(), middle.alternative()), (Operators::Op, alternative));
        }
        assert!(Kept::parse(input).unwrap().nodes().map(|it| it.rule()).eq([Kept::E, Kept::Op]));
    }
}

#[test]
fn values_see_the_spans_and_alternatives_of_the_tree() {
    assert_eq!(Ends::value("foo   ;"), Ok(3..3));
    assert_eq!(Last::value("ab ab"), Ok(vec![1, 0]));
}

#[test]
fn nonassoc_decides_only_between_two_that_contend_for_an_operand() {
    cnf_grammar! { grammar Signs { #[nonassoc("-", "!")] E -> "-" E | E "!" | "x"; } }
    only_tree!(Signs, "--x", "[- [- x]]");
    assert_eq!(Signs::parse("-x!").unwrap_err().kind(), ErrorKind::Precedence);
}

#[test]
fn generated_names_meet_none_of_the_users() {
    #[derive(Debug, PartialEq)]
    struct W;
    struct Tok<'a>(Cell<&'a str>);
    macro_rules! with_own_binding {
        ($name:ident) => {
            cnf_grammar! { grammar Two { S: String -> x:"a" $name:"b" => { x.to_owned() + $name }; } }
        };
    }
    with_own_binding!(x);
    cnf_grammar! {
        grammar Words for [&str] { S: W -> "a" => { W }; }
        grammar Cells for [Tok<'_>] { S: &'input Tok<'input> -> token:[Tok(_)] => { token }; }
    }
    assert_eq!((Two::value("ab").unwrap().as_str(), Words::value(&["a"])), ("ab", Ok(W)));
    assert_eq!(Cells::value(&[Tok(Cell::new("a"))]).unwrap().0.get(), "a");
}

#[test]
fn several_kinds_of_unclosed_comment_take_linear_time() {
    cnf_grammar! {
        #[lexer] #[skip(C, Pascal, Space)]
        grammar Comments { S -> ("/" | "*" | "(")*; C -> "/*" _*? "*/"; Pascal -> "(*" _*? "*)"; Space -> " "; }
    }
    let input = "/* (* ".repeat(20_000);
    assert_eq!(Comments::recognize_with_limits(&input, SCANNING), Ok(()));
    assert!(Comments::tokens_with_limits(&input, SCANNING).all(|it| it.is_ok()));
}

#[test]
fn tokens_that_are_parsed_again_share_one_budget() {
    cnf_grammar! {
        #[lexer]
        grammar Runs { S: Vec<usize> -> T*; #[token] T: usize -> "<" r:Run* ">" => { r.len() }; Run -> 'a'*; }
    }
    let (token, limits) =
        (format!("<{}>", "a".repeat(60)), Limits::DEFAULT.work(3_000_000).work_per_symbol(100));
    assert!(Runs::value_with_limits(&token, limits).is_ok());
    assert_eq!(
        Runs::value_with_limits(&token.repeat(300), limits).unwrap_err().kind(),
        ErrorKind::WorkLimit
    );
}

#[test]
fn repetitions_of_nothing_are_not_written_out() {
    cnf_grammar! { #[lexer] grammar Nothing { S -> T; #[token] T -> "a" (((){10000}){10000}){10000}; } }
    verdicts!(Nothing, ["a"], [""]);
}

#[test]
fn messages_name_the_cause() {
    for (message, cause) in [
        (Colors::recognize("color 1234").unwrap_err().to_string(), "read as Number"),
        (Unfinished::recognize("a /* b c").unwrap_err().to_string(), "Note"),
        (Unfinished::recognize("r#\"abc\" x").unwrap_err().to_string(), "unfinished Raw"),
        (Table::recognize("{a b}").unwrap_err().to_string(), r#""}""#),
        (Table::recognize("{a b}").unwrap_err().to_string(), "an operator"),
        (Base::recognize("\u{feff}a").unwrap_err().to_string(), "byte-order mark"),
    ] {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_memory_limit_names_the_real_bound_and_the_costly_line() {
    cnf_grammar! { grammar Lines { S -> (Line "\n")*; Line -> Line Line | "a"; } }
    let input = format!("a\n{}\n{}", "a".repeat(40), "a\n".repeat(3));
    let limits = Limits::DEFAULT.memory(20_000).tree_memory_per_symbol(1000);
    let error = Lines::forest_with_limits(&input, limits).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::MemoryLimit, 2));
    let message = error.to_string();
    let bound = message.split(' ').find_map(|it| it.parse::<usize>().ok()).unwrap();
    assert!(bound > 30_000 && message.contains("tree_memory_per_symbol"), "{message}");
}
