//! Precedence beyond plain infix operators.

use crate::only_tree;
use cnf_grammar::{ErrorKind, Limits, cnf_grammar};

cnf_grammar! {
    #[lexer] #[skip(Space)]
    grammar LongFirst {
        #[nonassoc("then")] #[nonassoc("else")]
        S -> "if" "c" "then" S "else" S | "if" "c" "then" S | "x";
        Space -> " ";
    }
    grammar ShortFirst from LongFirst {
        #[nonassoc("then")] #[nonassoc("else")]
        S -> "if" "c" "then" S | "if" "c" "then" S "else" S | "x";
    }
    grammar Arith {
        #[left("+")] #[left("*")]
        Expr -> Expr "+" Expr | Expr "*" Expr | "(" Expr ")" | Number;
        Number -> ('0'..='9')+;
    }
}

#[test]
fn an_else_joins_the_innermost_if() {
    let (input, tree) = ("if c then if c then x else x", "[if c then [if c then x else x]]");
    only_tree!(LongFirst, input, tree);
    only_tree!(ShortFirst, input, tree);
}

#[test]
fn operators_may_be_unwritten_apart_or_repeated() {
    cnf_grammar! {
        grammar Apply { #[left("+")] #[left("*")] #[left("apply")] E -> E "+" E | E "*" E | #[prec("apply")] E E | 'a'..='z'; }
        grammar Itself { #[left("+")] #[left("*")] #[left(E)] E -> E "+" E | E "*" E | E E | '0'..='9'; }
        grammar Apart { #[left("&&")] #[right("!")] E -> Not | E "&&" E | 'a'..='z'; Not -> "!" E; }
        grammar Chain { #[left(">=")] #[left("+")] E -> 'a'..='z' | E ("+" E)+ | E ">=" E; }
        grammar Index { #[right("-")] #[left("[")] E -> 'a'..='z' | E ("[" E "]")+ | "-" E; }
        grammar Named for [char] { #[left(['+'])] #[right(Neg)] E -> E ['+'] E | #[prec(Neg)] ['-'] E | ['n']; }
    }
    only_tree!(Apply, "a*fxy+b", "[[a * [[f x] y]] + b]");
    only_tree!(Itself, "1+2*3", "[1 + [2 * 3]]");
    only_tree!(Apart, "!a&&b", "[[! a] && b]");
    assert_eq!(Apart::parse("!a&&b").unwrap().find(Apart::Not).unwrap().text(), "!a");
    only_tree!(Chain, "a+b+c>=d", "[[a + b + c] >= d]");
    only_tree!(Index, "-a[b][c]", "[- [a [ b ] [ c ]]]");
    assert_eq!(Named::parse(&['-', 'n', '+', 'n']).unwrap().root().alternative(), 0);
}

/// Too little in hand for anything but linear work, and too little memory for a forest.
const LINEAR: Limits =
    Limits::DEFAULT.work(200_000).work_per_symbol(200).memory(1 << 16).tree_memory_per_symbol(200);

#[test]
fn long_chains_take_linear_work_and_memory() {
    let sum = "1+2*".repeat(50_000) + "3";
    for limits in [LINEAR, LINEAR.cache(0)] {
        let mut recognizer = Arith::recognizer().with_limits(limits);
        assert_eq!(recognizer.feed(&sum).and_then(|()| recognizer.finish()), Ok(()));
    }
    assert!(Arith::parse_with_limits(&sum, LINEAR).is_ok());
    assert_eq!(
        Arith::parse_with_limits(&(sum + "+"), LINEAR).unwrap_err().kind(),
        ErrorKind::UnexpectedEnd
    );

    let chain = "if c then x else ".repeat(30_000) + "x";
    assert!(
        LongFirst::parse_with_limits(&chain, LINEAR).is_ok()
            && ShortFirst::parse_with_limits(&chain, LINEAR).is_ok()
    );
}

#[test]
fn alternatives_with_a_common_start_are_not_searched_again_and_again() {
    cnf_grammar! {
        grammar Layers {
            A -> B "=" A | B;
            B -> C "+" B | C "-" B | C;
            C -> D "*" C | D "/" C | D;
            D -> "(" A ")" | "n";
        }
    }
    let input = format!("{}n{}+", "(".repeat(30), ")".repeat(30)).repeat(300) + "n";
    let limits = LINEAR.work_per_symbol(2000).tree_memory_per_symbol(1000);
    let tree = Layers::parse_with_limits(&input, limits).unwrap();
    assert_eq!(tree, Layers::forest(&input).unwrap().trees().next().unwrap());
}

#[test]
fn levels_look_through_a_rule_that_only_wraps_the_operand() {
    cnf_grammar! {
        #[unambiguous]
        grammar Wrapped {
            #[left("+")] #[left("*")]
            E: String -> a:Spanned<E> op:("*" | "+") b:Spanned<E> => { format!("({a}{op}{b})") }
                       | name:('a'..='z') => { name.into() };
            Spanned<T>: String -> inner:T at:@ => { format!("{inner}{}", at.len()) };
        }
        #[unambiguous]
        grammar Kinds {
            #[label("an expression")] Expr -> Kind;
            #[right("^")] Kind -> Expr "^" Expr | 'a'..='z';
        }
    }
    assert_eq!(Wrapped::value("a*b+c").unwrap(), "((a1*b1)3+c1)");
    only_tree!(Wrapped, "a+b*c+d", "[[a + [b * c]] + d]");
    only_tree!(Kinds, "a^b^c", "[a ^ [b ^ c]]");
    assert_eq!(Kinds::parse("a^b^c").unwrap().find_all(Kinds::Expr).count(), 5);
    assert!(Kinds::recognize("a^").unwrap_err().to_string().ends_with("expected an expression"));
}
