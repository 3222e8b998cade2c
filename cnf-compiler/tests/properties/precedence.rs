//! Precedence levels, against an operator-precedence parser.

use crate::engine::{Loaded, definitions, expr, request};
use crate::for_seeds;
use crate::model::{Expr, Model};
use cnf_compiler::internal::{Associativity, Level, Origin, Syntax};
use cnf_runtime::{Count, ErrorKind};
use fastrand::Rng;

const INFIX: &str = "+*^";
const PREFIX: &str = "-~";
const POSTFIX: &str = "!?";

/// Returns `None` where two operators of one level refuse to associate.
fn shunting_yard(input: &str, level_of: impl Fn(char) -> (usize, Associativity)) -> Option<String> {
    fn reduce(values: &mut Vec<String>, operator: char) {
        let right = values.pop().unwrap();
        let left = if INFIX.contains(operator) { values.pop().unwrap() } else { String::new() };
        values.push(format!("({left}{operator}{right})"));
    }
    let (mut values, mut operators) = (Vec::new(), Vec::new());
    for symbol in input.chars() {
        if symbol == 'n' {
            values.push("(n)".to_owned());
            continue;
        }
        let (level, associativity) = level_of(symbol);
        while let Some(&top) = operators.last().filter(|_| !PREFIX.contains(symbol)) {
            match (level_of(top).0.cmp(&level), associativity) {
                (std::cmp::Ordering::Equal, Associativity::None) => return None,
                (std::cmp::Ordering::Less, _)
                | (std::cmp::Ordering::Equal, Associativity::Right) => break,
                _ => reduce(&mut values, operators.pop()?),
            }
        }
        if POSTFIX.contains(symbol) {
            let operand = values.pop()?;
            values.push(format!("({operand}{symbol})"));
        } else {
            operators.push(symbol);
        }
    }
    operators.into_iter().rev().for_each(|operator| reduce(&mut values, operator));
    values.pop()
}

fn expression(rng: &mut Rng) -> String {
    let some = |rng: &mut Rng, of: &str, count: usize| -> String {
        (0..count).map(|_| char::from(of.as_bytes()[rng.usize(0..of.len())])).collect()
    };
    let operand = |index| {
        let [before, after] = [0; 2].map(|_| rng.usize(0..5).saturating_sub(2));
        some(rng, INFIX, usize::from(index > 0))
            + &some(rng, PREFIX, before)
            + "n"
            + &some(rng, POSTFIX, after)
    };
    (0..4).map(operand).collect()
}

#[test]
fn levels_leave_the_tree_of_an_operator_precedence_parser() {
    let (mut parsed, mut ruled_out) = (0, 0);
    for_seeds(150, |rng| {
        let kinds = [Associativity::Left, Associativity::Right, Associativity::None];
        let associativities = [0; 4].map(|_| kinds[rng.usize(0..5) / 2]);
        let operators: Vec<_> =
            [INFIX, PREFIX, POSTFIX].concat().chars().map(|it| (it, rng.usize(0..4))).collect();
        let mut definitions = definitions(&Model::plain("S: S+S, S*S, S^S, -S, ~S, S!, S?, n"));
        for (level, &associativity) in associativities.iter().enumerate() {
            let own = operators.iter().filter(|it| it.1 == level);
            let operators = own.map(|it| expr(&Expr::Literal(it.0.into()))).collect();
            definitions[0].levels.push(Level { associativity, operators });
        }
        assert!(Loaded::request(
            &request(&Syntax { origin: Origin::Block, definitions, start: None }),
            &mut Vec::new()
        ));

        let level_of = |symbol| {
            operators
                .iter()
                .find(|it| it.0 == symbol)
                .map(|it| (it.1, associativities[it.1]))
                .unwrap()
        };
        for input in (0..20).map(|_| expression(rng)) {
            assert!(Loaded::accepts(&input));
            let Some(expected) = shunting_yard(&input, level_of) else {
                assert_eq!(
                    Loaded::parse(&input).unwrap_err().kind(),
                    ErrorKind::Precedence,
                    "{input}"
                );
                ruled_out += 1;
                continue;
            };
            let found =
                Loaded::parse(&input).unwrap().fold(|node, children| match node.is_terminal() {
                    true => node.text().to_owned(),
                    false => format!("({})", children.collect::<String>()),
                });
            assert_eq!(found, expected, "{operators:?} {associativities:?}");
            assert_eq!(Loaded::forest(&input).unwrap().count(), Count::Exactly(1));
            parsed += 1;
        }
    });
    assert!(parsed > 1000 && ruled_out > 100, "{parsed}, {ruled_out}");
}
