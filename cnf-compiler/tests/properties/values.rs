//! Values, against the tree that `parse` gives. A small interpreter stands in for generated code.

use crate::engine::{HERE, Loaded, definitions, name, request};
use crate::for_seeds;
use crate::model::{Expr, Model};
use crate::reference::Reference;
use cnf_compiler::internal::{
    self as compiler, ActionId, Annotations, BindingId, Definition, ExprKind, Origin, Request,
    Syntax, TypeId,
};
use cnf_runtime::internal::{self as runtime, Input};
use cnf_runtime::{Count, Limits};
use fastrand::Rng;

/// What an alternative of a rule with a type does with the values in it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Use {
    Binds,
    Drops,
    PassesOn,
}

/// For each rule with a type, the use of each alternative.
type Uses = Vec<Option<Vec<Use>>>;

/// The values that the actions made, in the order in which they ran, and the result.
type Outcome = (Vec<String>, String);

fn random_uses(model: &Model, rng: &mut Rng) -> Uses {
    let has_type = Vec::from_iter((0..model.rules.len()).map(|it| it == 0 || rng.u8(0..4) > 0));
    let mut use_of = |alternative: &Expr| {
        let Expr::Sequence(items) = alternative else { unreachable!() };
        let is_flat = items.iter().all(|it| matches!(it, Expr::Rule(_) | Expr::Literal(_)));
        let values =
            items.iter().filter(|it| matches!(it, Expr::Rule(it) if has_type[*it])).count();
        match rng.u8(0..4) {
            0 => Use::Drops,
            1 | 2 if is_flat && values == 1 => Use::PassesOn,
            _ => Use::Binds,
        }
    };
    let rules = model.rules.iter().zip(&has_type);
    rules.map(|(rule, typed)| typed.then(|| rule.iter().map(&mut use_of).collect())).collect()
}

/// Binds every rule and terminal. One with no type gives its text.
fn bind(expr: &mut compiler::Expr) {
    match &mut expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts.iter_mut().for_each(bind),
        ExprKind::Repeat { item, .. } => bind(item),
        ExprKind::Separated { item, separator } => {
            bind(item);
            bind(separator);
        }
        _ => expr.kind = ExprKind::Bound(BindingId(0), Box::new(expr.clone())),
    }
}

fn action(rule: usize, alternative: usize) -> ActionId {
    ActionId(10 * rule as u32 + alternative as u32)
}

fn typed(model: &Model, uses: &Uses, rng: &mut Rng) -> Vec<Definition> {
    let mut all = definitions(model);
    for (rule, (definition, own)) in all.iter_mut().zip(uses).enumerate() {
        let Some(own) = own else { continue };
        definition.value_type = Some(TypeId { number: 0, spelling: rng.u32(0..2) });
        for (index, (expr, &it)) in definition.alternatives.iter_mut().zip(own).enumerate() {
            let action = (it != Use::PassesOn).then_some((action(rule, index), HERE));
            definition.annotations.push(Annotations { action, ..Annotations::default() });
            if it == Use::Binds {
                bind(expr);
            }
        }
    }
    all
}

fn by_tree(input: &str, uses: &Uses) -> Outcome {
    let mut actions = Vec::new();
    // Each node gives whether it has a type, and its value or else its text.
    let (_, result) = Loaded::parse(input).unwrap().fold(|node, children| {
        let (rule, index) = (node.rule().0, node.alternative());
        let children: Vec<(bool, String)> = children.collect();
        let own = uses[rule].as_ref().filter(|_| !node.is_terminal());
        let values: String = match own.map(|it| it[index]) {
            None => return (false, format!(" {:?}", node.text())),
            Some(Use::PassesOn) => return children.into_iter().find(|it| it.0).unwrap(),
            Some(Use::Drops) => String::new(),
            Some(Use::Binds) => children.into_iter().map(|it| it.1).collect(),
        };
        let value = format!("({}{values})", action(rule, index).0);
        actions.push(value.clone());
        (true, value)
    });
    (actions, result)
}

fn by_actions(input: &str) -> Outcome {
    let statics = Loaded::statics();
    let (tables, text) = (&statics.values[0], Input::Text(input));
    let steps = runtime::reductions::<Loaded>(tables, &statics.tokens, text, Limits::DEFAULT);
    let mut actions = Vec::new();
    let result = statics.run_actions(input, steps.unwrap(), |reduction, _, bound| {
        let Some(action) = reduction.action else { return bound };
        let value = format!("({}{bound})", action.0);
        actions.push(value.clone());
        value
    });
    (actions, result)
}

#[test]
fn actions_see_the_values_of_the_tree() {
    let (mut plain, mut as_token) = (0, 0);
    for_seeds(400, |rng| {
        let model = Model::random(rng);
        let uses = random_uses(&model, rng);
        let mut definitions = typed(&model, &uses, rng);
        if !Loaded::adjusted(&model, definitions.clone(), |_| {}) {
            return;
        }
        let input = Reference::new(&model).sentence(rng, 30);
        if Loaded::forest(&input).unwrap().count() == Count::Infinite {
            return;
        }
        let (expected, context) = (by_tree(&input, &uses), format!("{input:?} {uses:?} {model:?}"));
        assert_eq!(by_actions(&input), expected, "{context}");
        plain += usize::from(expected.0.len() > 2);

        // The same rules as one token, whose value a new start passes on.
        let whole = compiler::Expr { kind: ExprKind::Name(name(0).text), location: HERE };
        let start = Definition::new(name(model.rules.len()), vec![whole]);
        definitions[0].is_token = true;
        definitions.insert(0, Definition { value_type: definitions[0].value_type, ..start });
        let syntax = Syntax::new(Origin::Block, definitions);
        let lexed = Request { lexer: true, ..request(&syntax) };
        // An ambiguous token that uses itself takes exponential time.
        if model.tokens.is_none()
            && input.len() < 9
            && Loaded::request(&lexed, &mut Vec::new())
            && Loaded::accepts(&input)
        {
            assert_eq!(by_actions(&input), expected, "as a token: {context}");
            as_token += usize::from(expected.0.len() > 1);
        }
    });
    assert!(plain > 50 && as_token > 10, "{plain}, {as_token}");
}
