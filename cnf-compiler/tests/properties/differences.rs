//! `A - B`, against the difference of two sets of strings.

use crate::engine::{HERE, Loaded, definitions, expr, request};
use crate::for_seeds;
use crate::model::{Expr, LETTERS, Model, all_strings, regular};
use crate::reference::Reference;
use cnf_compiler::internal::{self as compiler, ExprKind, Origin, Request, Syntax};
use cnf_runtime::Count;

#[test]
fn a_difference_matches_what_only_the_first_matches() {
    let (mut kept, mut removed) = (0, 0);
    for_seeds(100, |rng| {
        // Rule 1 is regular, but recurs at one end.
        let (iteration, recursion) = (regular(rng), Expr::Rule(1));
        let items =
            if rng.bool() { vec![iteration, recursion] } else { vec![recursion, iteration] };
        let rule = vec![Expr::Sequence(items), regular(rng)];
        let mut operands = [Expr::Rule(1), regular(rng), regular(rng)];
        rng.shuffle(&mut operands);
        let model =
            |start: &Expr| Model { rules: vec![vec![start.clone()], rule.clone()], tokens: None };
        let references = operands.each_ref().map(|it| Reference::new(&model(it)));

        let minus = |a, b| compiler::Expr {
            kind: ExprKind::Difference(Box::new(a), Box::new(b)),
            location: HERE,
        };
        let [a, b, c] = operands.each_ref().map(expr);
        let mut definitions = definitions(&model(&operands[0]));
        definitions[0].alternatives = vec![minus(a, minus(b, c))];
        let lexer = rng.u8(0..4) == 0;
        definitions[0].is_token = lexer;
        let syntax = Syntax::new(Origin::Block, definitions);
        let is_loaded = Loaded::request(&Request { lexer, ..request(&syntax) }, &mut Vec::new());

        for input in all_strings(&LETTERS, 4) {
            let [a, b, c] = references.each_ref().map(|it| it.recognize(&input).accepted);
            let expected = a && (c || !b) && !(lexer && input.is_empty());
            assert_eq!(
                is_loaded && Loaded::accepts(&input),
                expected,
                "{input:?} in {operands:?}, {rule:?}"
            );
            if expected {
                assert_eq!(
                    Loaded::parse(&input).unwrap().nodes().len(),
                    1 + usize::from(!lexer && !input.is_empty())
                );
                assert_eq!(Loaded::forest(&input).unwrap().count(), Count::Exactly(1));
            }
            kept += usize::from(expected);
            removed += usize::from(a && !expected);
        }
    });
    assert!(kept > 166 && removed > 33, "{kept}, {removed}");
}
