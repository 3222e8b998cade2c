//! Inputs that must take linear work and memory. The limits count both.

use crate::Pairs;
use cnf_grammar::{ErrorKind, Limits, cnf_grammar};

/// Next to nothing in hand, so all must be earned symbol by symbol.
const fn linear(steps: u64, bytes: usize) -> Limits {
    Limits::DEFAULT
        .work(100_000)
        .work_per_symbol(steps)
        .memory(1 << 16)
        .tree_memory_per_symbol(bytes)
}

cnf_grammar! {
    grammar Sum {
        #[left("+")] #[left("*")] #[right("^")]
        E -> E ("+" | "*" | "^") E | "(" E ")" | '0'..='9';
    }

    #[lexer] #[skip(Space, Comment)] #[allow(ambiguity)]
    grammar Code {
        Program -> Stmt*;
        Stmt -> "if" "(" Expr ")" Stmt ("else" Stmt)? | "{" Stmt* "}" | Expr ";";
        #[left("==")] #[left("*", "/")]
        Expr -> Expr ("==" | "*" | "/") Expr | Name;
        #[token] Name -> ('a'..='z')+;
        Space -> ' ';
        Comment -> "/*" _*? "*/";
    }
}

#[test]
fn a_long_sum_and_its_error() {
    let sum = "1+2*".repeat(50_000) + "3";
    let mut recognizer = Sum::recognizer().with_limits(linear(200, 0).cache(0));
    assert_eq!(recognizer.feed(&sum).and_then(|()| recognizer.finish()), Ok(()));
    for input in [&sum, &sum.replace('+', "^")] {
        assert!(Sum::parse_with_limits(input, linear(32, 160)).is_ok());
    }
    let error = Sum::parse_with_limits(&(sum + "+"), linear(32, 160)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn left_recursion_takes_little_more_than_its_tree() {
    cnf_grammar! { grammar Paths { L -> L "," I | I; I -> I "." "n" | "n"; } }
    let input = "n.n,".repeat(50_000) + "n";
    // A node takes 16 bytes, and there are seven for four symbols.
    assert_eq!(Paths::parse_with_limits(&input, linear(8, 72)).unwrap().nodes().len(), 350_003);
}

#[test]
fn a_chain_of_else_if_and_an_error_at_its_end() {
    let chain = "if (a == b) { x; } else ".repeat(3000);
    assert!(Code::parse_with_limits(&format!("{chain}y;"), linear(32, 64)).is_ok());
    let error = Code::parse_with_limits(&format!("{chain});"), linear(200, 64)).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::UnexpectedSymbol, chain.len()));
}

#[test]
fn a_chain_of_else_if_with_the_short_form_first() {
    cnf_grammar! { grammar Short { S -> "i" T | "i" T "e" S | T; T -> "x" | "(" S ")"; } }
    assert!(
        Short::parse_with_limits(&("ixe".repeat(30_000) + "x"), linear(64, 200).work(200_000))
            .is_ok()
    );
}

#[test]
fn ambiguous_pairs_need_no_forest() {
    cnf_grammar! { grammar Reversed { S -> "a" | S S; } }
    let letters = "a".repeat(20_000);
    let left = Pairs::parse_with_limits(&letters, linear(16, 160).work(1 << 20)).unwrap();
    let right = Reversed::parse_with_limits(&letters, linear(16, 160).work(1 << 20)).unwrap();
    assert_eq!(left.root().children().next().unwrap().span(), 0..19_999);
    assert_eq!(right.root().children().next().unwrap().span(), 0..1);
}

#[test]
fn comments_that_never_close() {
    let input = "/* ".repeat(100_000);
    assert_eq!(Code::tokens(&input).filter(Result::is_ok).count(), 300_000);
}

/// Each comment can run on to any later one, so derivations part far back in a long list.
#[test]
fn choosing_among_long_derivations() {
    cnf_grammar! { grammar Greedy { S -> ("x" | "<" _* ">")*; } }
    let input = format!("<>{}", "x".repeat(100)).repeat(40);
    let forest = Greedy::forest_with_limits(&input, Limits::DEFAULT.work(2_000_000)).unwrap();
    assert_eq!(forest.count().to_string(), (1u64 << 39).to_string());
}

/// `n` letters of `S → S S | a` have `n³/6` ways to split a span.
#[test]
fn choosing_in_a_cubic_forest_takes_a_few_steps_for_each_split() {
    cnf_grammar! { grammar Mixed { S -> "b" | S S | "a"; } }
    let letters = "a".repeat(120);
    let limits = Limits::DEFAULT.work(16 * 120u64.pow(3) / 6).work_per_symbol(0);
    let tree = Mixed::parse_with_limits(&letters, limits).unwrap();
    let lefts = std::iter::successors(Some(tree.root()), |node| node.children().next());
    assert!(lefts.map(|node| node.span().end).take(120).eq((1..=120).rev()));
}

#[test]
fn alternatives_that_begin_alike_are_read_once() {
    cnf_grammar! {
        grammar Textbook {
            Stmt -> "if" Sum "then" Stmt "else" Stmt | "if" Sum "then" Stmt | Sum;
            Sum -> Product | Product "+" Sum;
            Product -> Product "*" Power | Power;
            Power -> Atom "^" Power | Atom;
            Atom -> "1" | "(" Sum ")";
        }
    }
    for piece in ["1+", "1^", "(1+1)*1+", "if1then", "if1then1else"] {
        let input = piece.repeat(30_000) + "1";
        assert!(Textbook::parse_with_limits(&input, linear(24, 250)).is_ok(), "{piece}");
    }
}
