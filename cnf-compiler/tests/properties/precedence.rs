//! Precedence levels, against an operator-precedence parser.

use crate::engine::{Loaded, definitions, expr, request};
use crate::for_seeds;
use crate::model::{Expr, Model};
use cnf_compiler::internal::{Annotations, Associativity, Level, Origin, Syntax};
use cnf_runtime::{Count, ErrorKind, Tree};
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

/// Brackets around each node, but only one pair for a chain of nodes with one child each.
fn bracketed(tree: &Tree<'_, Loaded>) -> String {
    tree.fold(|node, children| {
        let inside: Vec<String> = children.collect();
        match &inside[..] {
            [] => node.text().to_owned(),
            [only] if only != "n" => only.clone(),
            _ => format!("({})", inside.concat()),
        }
    })
}

/// Both engines give this tree and no other.
#[track_caller]
fn assert_only_tree(input: &str, expected: &str, context: &str) {
    let (tree, forest) = (Loaded::parse(input).expect(context), Loaded::forest(input).unwrap());
    assert_eq!(bracketed(&tree), expected, "{context}");
    assert_eq!(forest.count(), Count::Exactly(1), "{input} in {context}");
    assert_eq!(forest.trees().next().unwrap(), tree, "{context}");
}

fn literal(text: char) -> cnf_compiler::internal::Expr {
    expr(&Expr::Literal(text.into()))
}

/// The levels are those of rule 0. `precs` names the level of some of its alternatives.
fn load(model: &Model, levels: &[(Associativity, String)], precs: &[(usize, char)]) {
    let mut definitions = definitions(model);
    for (associativity, operators) in levels {
        let operators = operators.chars().map(literal).collect();
        definitions[0].levels.push(Level { associativity: *associativity, operators });
    }
    definitions[0].annotations = vec![Annotations::default(); model.rules[0].len()];
    precs
        .iter()
        .for_each(|&(index, name)| definitions[0].annotations[index].prec = Some(literal(name)));
    let (syntax, mut faults) = (Syntax::new(Origin::Block, definitions), Vec::new());
    assert!(Loaded::request(&request(&syntax), &mut faults), "{faults:?}");
}

const KINDS: [Associativity; 3] = [Associativity::Left, Associativity::Right, Associativity::None];

#[test]
fn levels_leave_the_tree_of_an_operator_precedence_parser() {
    // Each grammar, and the operator that it writes as juxtaposition, with a `#[prec]`.
    let spellings = [
        ("S: S+S, S*S, S^S, -S, ~S, S!, S?, n", None),
        ("S: T, S*S, U, S?, n; T: S+S, -S, V; U: S!, ~S; V: S^S", None),
        ("S: STS, US, SV, n; T: +, W; U: -, ~; V: !, ?; W: *, ^", None),
        ("S: SS, S*S, S^S, -S, ~S, S!, S?, n", Some('+')),
    ];
    let (mut parsed, mut ruled_out, mut searched) = (0, 0, 0);
    for_seeds(100, |rng| {
        let associativities = [0; 4].map(|_| KINDS[rng.usize(0..5) / 2]);
        let operators: Vec<_> =
            [INFIX, PREFIX, POSTFIX].concat().chars().map(|it| (it, rng.usize(0..4))).collect();
        let own = |level| operators.iter().filter(|it| it.1 == level).map(|it| it.0).collect();
        let levels: Vec<_> = (0..4).map(|level| (associativities[level], own(level))).collect();
        let (rules, unwritten) = spellings[rng.usize(0..4)];
        load(&Model::plain(rules), &levels, unwritten.map(|it| (0, it)).as_slice());

        let level_of = |symbol| {
            operators
                .iter()
                .find(|it| it.0 == symbol)
                .map(|it| (it.1, associativities[it.1]))
                .unwrap()
        };
        let spell = |text: &str| text.replace(|it| Some(it) == unwritten, "");
        for written in (0..20).map(|_| expression(rng)) {
            let input = spell(&written);
            assert!(Loaded::accepts(&input));
            if let Some(expected) = shunting_yard(&written, level_of) {
                assert_only_tree(&input, &spell(&expected), &format!("{rules} {levels:?}"));
                parsed += 1;
                searched += usize::from(Loaded::delegated_calls(&input) == Ok(0));
            } else {
                assert_eq!(
                    Loaded::parse(&input).unwrap_err().kind(),
                    ErrorKind::Precedence,
                    "{input}"
                );
                ruled_out += 1;
            }
        }
    });
    assert!(parsed > 500 && ruled_out > 50 && searched > 500, "{parsed}, {ruled_out}, {searched}");
}

/// Cuts at every operator of the loosest level. A chain keeps all its parts in one node.
fn split_by_levels(input: &str, levels: &[(char, bool)]) -> String {
    let Some((&(operator, is_chain), tighter)) = levels.split_first() else { return "(n)".into() };
    let parts: Vec<_> = input.split(operator).map(|it| split_by_levels(it, tighter)).collect();
    if is_chain && parts.len() > 1 {
        return format!("({})", parts.join(&operator.to_string()));
    }
    parts.into_iter().reduce(|left, right| format!("({left}{operator}{right})")).unwrap()
}

#[test]
fn an_operator_in_a_repetition_makes_one_node_of_a_chain() {
    for_seeds(25, |rng| {
        let mut levels: Vec<_> = INFIX.chars().map(|it| (it, rng.bool())).collect();
        rng.shuffle(&mut levels);
        let mut alternatives = vec![Expr::Literal("n".into())];
        for &(operator, is_chain) in &levels {
            let (operand, operator) = (Expr::Rule(0), Expr::Literal(operator.into()));
            let iterations = |items| Expr::Repeat(Expr::Sequence(items).into(), 1, None);
            alternatives.push(Expr::Sequence(match (is_chain, rng.bool()) {
                (false, _) => vec![operand.clone(), operator, operand],
                (_, true) => vec![operand.clone(), iterations(vec![operator, operand])],
                (_, false) => vec![iterations(vec![operand.clone(), operator]), operand],
            }));
        }
        rng.shuffle(&mut alternatives);
        let model = Model { rules: vec![alternatives], tokens: None };
        let declare = |&(operator, is_chain): &(char, bool)| {
            (KINDS[if is_chain { rng.usize(0..3) } else { 0 }], operator.into())
        };
        load(&model, &levels.iter().map(declare).collect::<Vec<_>>(), &[]);
        for _ in 0..20 {
            let input = (0..rng.usize(0..8))
                .fold("n".to_owned(), |text, _| format!("{text}{}n", levels[rng.usize(0..3)].0));
            assert_only_tree(&input, &split_by_levels(&input, &levels), &format!("{model:?}"));
        }
    });
}

/// Recursive descent, in which an `i` takes an `e` whenever it can. A sum binds tighter than all
/// else.
fn statement(rest: &mut &str) -> Option<String> {
    let first;
    (first, *rest) = rest.split_at_checked(1)?;
    match first {
        "w" => Some(format!("(w{})", statement(rest)?)),
        "i" => {
            let body = statement(rest)?;
            let Some(after) = rest.strip_prefix('e') else { return Some(format!("(i{body})")) };
            *rest = after;
            Some(format!("(i{body}e{})", statement(rest)?))
        }
        "n" => {
            let mut sum = "(n)".to_owned();
            while let Some(after) = rest.strip_prefix('+') {
                *rest = after.strip_prefix('n').unwrap_or(after);
                sum = format!(
                    "({sum}+{})",
                    if after.starts_with('n') { "(n)".into() } else { statement(rest)? }
                );
            }
            Some(sum)
        }
        _ => None,
    }
}

#[test]
fn an_else_joins_the_innermost_if() {
    let mut with_else = 0;
    for_seeds(15, |rng| {
        let has_sums = rng.bool();
        let mut model =
            Model::plain(if has_sums { "S: iS, iSeS, wS, n, S+S" } else { "S: iS, iSeS, wS, n" });
        if rng.bool() {
            let tail = Expr::Sequence(vec![Expr::Literal("e".into()), Expr::Rule(0)]);
            let items = vec![
                Expr::Literal("i".into()),
                Expr::Rule(0),
                Expr::Repeat(tail.into(), 0, Some(1)),
            ];
            model.rules[0].splice(..2, [Expr::Sequence(items)]);
        }
        rng.shuffle(&mut model.rules[0]);
        if rng.bool() {
            model.rules = vec![vec![Expr::Rule(1)], model.rules.remove(0)];
        }
        let levels = match has_sums {
            true => vec![(KINDS[2], "iw".into()), (KINDS[2], "e".into()), (KINDS[0], "+".into())],
            false => vec![(KINDS[1], "ie".into())],
        };
        load(&model, &levels, &[]);
        let reference = crate::reference::Reference::new(&model);
        for input in (0..40).map(|steps| reference.sentence(rng, steps)) {
            let mut rest = &input[..];
            let expected = statement(&mut rest).filter(|_| rest.is_empty()).expect(&input);
            assert_only_tree(&input, &expected, &format!("{model:?}"));
            assert_eq!(Loaded::delegated_calls(&input), Ok(0), "{input} in {model:?}");
            with_else += usize::from(input.contains("ii") && input.contains('e'));
        }
    });
    assert!(with_else > 33, "{with_else}");
}
