//! Trees and forests in the rules as written.

use crate::{Arith, Pairs};
use cnf_grammar::{Count, ErrorKind, Grammar, Tree, cnf_grammar};

/// Rules by name, with brackets.
fn shape<G: Grammar>(tree: &Tree<'_, G>) -> String {
    tree.fold(|node, children| match node.is_terminal() {
        true => node.text().to_owned(),
        false => format!("{:?}({})", node.rule(), children.collect::<Vec<_>>().join(" ")),
    })
}

macro_rules! count {
    ($grammar:ty, $input:expr) => {
        <$grammar>::forest($input).unwrap().count().to_string()
    };
}

#[test]
fn no_invented_rule_shows_and_no_written_one_is_lost() {
    cnf_grammar! {
        grammar Nested { S -> "[" S "]" | "x"; }
        grammar Chain { S -> C "z" | D; D -> E; E -> F; F -> C; C -> "c"; }
        grammar Flat { S -> ("ab" | N)+ N{2} "." ** ","; N -> "n" | (); }
    }
    assert_eq!(shape(&Nested::parse("[x]").unwrap()), "S([ S(x) ])");
    assert_eq!(
        (shape(&Chain::parse("c").unwrap()), count!(Chain, "c")),
        ("S(D(E(F(C(c)))))".into(), "1".into())
    );
    assert_eq!(shape(&Flat::parse("abab.,.").unwrap()), "S(ab ab N() N() . , .)");
}

#[test]
fn a_node_knows_its_rule_alternative_span_and_text() {
    let tree = Arith::parse("12+3").unwrap();
    assert_eq!((tree.root().rule(), tree.root().alternative()), (Arith::Expr, 0));
    let children = tree
        .root()
        .children()
        .map(|it| (it.rule(), it.is_terminal(), it.alternative(), it.span(), it.text()));
    assert!(children.eq([
        (Arith::Expr, false, 1, 0..2, "12"),
        (Arith::Expr, true, 0, 2..3, "+"),
        (Arith::Term, false, 1, 3..4, "3")
    ]));
}

#[test]
fn normalization_neither_merges_nor_multiplies_derivations() {
    cnf_grammar! {
        grammar Twins { S -> A | B; A -> "x"; B -> "x"; }
        grammar Blanks { S -> "(" W T W ")"; T -> "x" | "x" W "!"; W -> () | " " W; }
        grammar Minus { S -> S "-" S | "n"; }
        grammar LeftMinus { #[left("-")] S -> S "-" S | "n"; }
        grammar Bang { S -> O S "!" | "x"; O -> "-" | (); }
        grammar Bounded { S -> "a"{0,3}; }
    }
    assert_eq!([count!(Twins, "x"), count!(Blanks, "(x)"), count!(Bounded, "aa")], ["2", "1", "1"]);
    assert_eq!([count!(Minus, "n-n-n-n-n"), count!(LeftMinus, "n-n-n-n-n")], ["14", "1"]);
    assert_eq!([count!(Bang, "x!!"), count!(Bang, "-x!!")], ["1", "2"]);
    let shapes: Vec<_> = Twins::forest("x").unwrap().trees().map(|tree| shape(&tree)).collect();
    assert_eq!(shapes, ["S(A(x))", "S(B(x))"]);
}

#[test]
fn counts_are_exact_up_to_u128() {
    // The 69th Catalan number is the last that fits.
    assert_eq!(count!(Pairs, &"a".repeat(70)), "337485502510215975556783793455058624700");
    let letters = "a".repeat(71);
    let forest = Pairs::forest(&letters).unwrap();
    assert_eq!(
        (forest.count().to_string(), forest.trees().take(3).count()),
        ("overflow".into(), 3)
    );
}

#[test]
fn a_cycle_gives_infinitely_many_trees_and_a_finite_choice() {
    cnf_grammar! {
        grammar Loop { S -> S | "x"; }
        grammar Detour { S -> A | "x"; A -> S | "x"; }
    }
    assert_eq!(
        (count!(Loop, "x"), shape(&Loop::parse("x").unwrap())),
        ("infinite".into(), "S(x)".into())
    );
    let shapes: Vec<_> =
        Loop::forest("x").unwrap().trees().take(3).map(|tree| shape(&tree)).collect();
    assert_eq!(shapes, ["S(x)", "S(S(x))", "S(S(S(x)))"]);
    assert_eq!(shape(&Detour::parse("x").unwrap()), "S(A(x))");
}

#[test]
fn parse_takes_earlier_alternatives_and_longer_repetitions() {
    cnf_grammar! {
        grammar Split { S -> A A; A -> "a" | "aa"; }
        grammar Words { S -> W*; W -> "a"+; }
    }
    assert_eq!(shape(&Split::parse("aaa").unwrap()), "S(A(a) A(aa))");
    assert_eq!(shape(&Words::parse("aaa").unwrap()), "S(W(a a a))");
    assert_eq!(shape(&Pairs::parse("aaa").unwrap()), "S(S(S(a) S(a)) S(a))");
}

cnf_grammar! {
    #[skip(Space)]
    grammar Calc {
        #[nonassoc("==")]
        #[left("+", "-")]
        #[left("*")]
        #[right("-")]
        #[right("^")]
        E -> E "==" E | E ("+" | "-") E | E "*" E | E "^" E | "-" E | "(" E ")"  | N;
        #[token]
        N -> ('0'..='9')+;
        Space -> " "*;
    }
}

#[test]
fn precedence_chooses_among_trees() {
    let bracketed = |input| {
        assert_eq!(count!(Calc, input), "1");
        Calc::parse(input).unwrap().fold(|node, children| match children.len() {
            _ if node.is_terminal() || node.rule() == Calc::N => node.text().to_owned(),
            1 => children.collect(),
            _ => format!("[{}]", children.collect::<String>()),
        })
    };
    assert_eq!(bracketed("1 - 2 + 3 * 4 == 5"), "[[[1-2]+[3*4]]==5]");
    assert_eq!(bracketed("-2 ^ 3 ^ 4"), "[-[2^[3^4]]]");
    assert_eq!(bracketed("2 ^ -3 * - -4"), "[[2^[-3]]*[-[-4]]]");

    cnf_grammar! { grammar Equal { #[nonassoc("==")] E -> E "==" E | '0'..='9'; } }
    assert!(Equal::accepts("1==2==3"));
    let error = Equal::parse("1==2==3").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Precedence, 4));
    assert_eq!(Calc::parse("1==2==").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    assert!(Calc::parse(&("1+2*".repeat(20_000) + "3")).is_ok());
}

#[test]
fn skipped_text_is_in_no_span_and_no_count() {
    cnf_grammar! { #[skip(Space)] grammar Loose { E -> E "?" E | "(" E ")" | "1" | "22"; Space -> " "+ | "  "; } }
    let forest = Loose::forest("  ( 1 ? 22 ? 1  )  ").unwrap();
    assert_eq!(forest.count(), Count::Exactly(2));
    assert!(forest.ambiguities().map(|it| (it.rule(), it.span())).eq([(Loose::E, 4..14)]));
    assert_eq!(forest.trees().next().unwrap().root().text(), "( 1 ? 22 ? 1  )");
}

#[test]
fn text_stays_text_in_prints() {
    cnf_grammar! { grammar Raw { <"a\"b"> -> _ "&lt;\\N\n"; } }
    let tree = Raw::parse("\"&lt;\\N\n").unwrap();
    assert_eq!(tree.to_string(), "a\"b\n  \"\\\"\"\n  \"&lt;\\\\N\\n\"\n");
    let expected = r#"digraph {
  ordering=out;
  n0 [label="a\"b"];
  n1 [label="\"\\\"\"", shape=box];
  n0 -> n1;
  n2 [label="\"&amp;lt;\\\\N\\n\"", shape=box];
  n0 -> n2;
}
"#;
    assert_eq!(tree.graphviz().to_string(), expected);
}

#[test]
fn each_node_knows_at_once_how_much_was_skipped_before_it() {
    cnf_grammar! { #[lexer] #[skip(Note)] grammar Chain { E -> E "+" | "x"; Note -> "#"; } }
    let input = "#".repeat(200_000) + "x" + &"+".repeat(200_000);
    let tree = Chain::parse(&input).unwrap();
    // Walking back over the notes for each node would take 4 · 10¹⁰ steps.
    assert!(tree.find_all(Chain::E).all(|it| it.skipped_before().size_hint().1 == Some(200_000)));
}
