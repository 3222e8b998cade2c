//! The search, against the forest. Brute force cannot follow it through long inputs, but the forest
//! can, and brute force holds the forest.

use crate::engine::Loaded;
use crate::for_seeds;
use crate::model::{Expr, Model};
use crate::reference::Reference;
use cnf_runtime::internal::{Aids, GaveUp};
use cnf_runtime::{Count, Limits, Tree};

#[track_caller]
pub fn assert_parses_as(first: &Tree<'_, Loaded>, input: &str, model: &Model) {
    for aids in Aids::MIXES {
        let limits = Limits::DEFAULT.__aids(aids);
        // The forest would make up for a search that misses every tree.
        let searched = Loaded::delegated_calls_with(input, limits);
        assert_ne!(searched, Err(GaveUp::NoTree), "{input:?} with {aids:?} in {model:?}");
        let found = Loaded::parse_with(input, limits).unwrap();
        assert_eq!(&found, first, "{input:?} with {aids:?} in {model:?}");
    }
}

/// Long inputs make the search backtrack, remember calls and prove its loops.
#[test]
fn the_search_finds_the_first_tree_of_the_forest() {
    let (mut searched, mut looped, mut delegated) = (0, 0, 0);
    for_seeds(1000, |rng| {
        let mut model = Model::random(rng);
        if rng.bool() {
            // Each item is read twice, since only what follows it tells the alternatives apart.
            model = model.bracketed();
            let item = |last: &str| Expr::Sequence(vec![Expr::Rule(0), Expr::Literal(last.into())]);
            let wrapped = |last| Expr::Sequence(vec![Expr::Literal("(".into()), item(last)]);
            model.rules[0].splice(0..0, [wrapped("))"), wrapped(")a")]);
        }
        if !Loaded::model(&model, true) || Loaded::program().plan.is_err() {
            return;
        }
        let reference = Reference::new(&model);
        for depth in [0, 0, 12] {
            let mut input = reference.sentence(rng, 150);
            if model.rules[0].len() == 4 && Loaded::accepts(&format!("({input})")) {
                input = "(".repeat(depth) + &input + &")".repeat(depth);
            }
            if input.len() < 100 {
                let first = Loaded::forest(&input).unwrap().trees().next().unwrap();
                assert_parses_as(&first, &input, &model);
                let calls = Loaded::delegated_calls(&input);
                searched += usize::from(calls == Ok(0));
                delegated += usize::from(calls.is_ok_and(|it| it > 0));
                looped += usize::from(
                    calls == Ok(0) && Loaded::program().plan.is_ok_and(|plan| plan.reorders),
                );
            }
        }
    });
    assert!(searched > 333 && looped > 83 && delegated > 83, "{searched}, {looped}, {delegated}");
}

/// The search takes the common beginning of alternatives once, and the forest does not.
#[test]
fn shared_beginnings_keep_the_first_tree() {
    let (mut searched, mut ambiguous) = (0, 0);
    for_seeds(500, |rng| {
        let mut model = Model::random(rng);
        model.add_lookalikes(rng);
        // With few events, more steps are alike.
        let keep = Vec::from_iter((0..model.rules.len()).filter(|_| rng.u8(0..4) == 0));
        if !Loaded::keeping(&model, true, &keep) || Loaded::program().plan.is_err() {
            return;
        }
        let reference = Reference::new(&model);
        for input in (0..6).map(|_| reference.sentence(rng, 60)).filter(|it| it.len() < 50) {
            let forest = Loaded::forest(&input).unwrap();
            let first = forest.trees().next().unwrap();
            assert_parses_as(&first, &input, &model);
            searched += usize::from(Loaded::delegated_calls(&input) == Ok(0));
            ambiguous += usize::from(forest.count() > Count::Exactly(1));
        }
    });
    assert!(searched > 200 && ambiguous > 50, "{searched}, {ambiguous}");
}

/// The search climbs these by levels that it infers, and the forest does not.
#[test]
fn inferred_levels_keep_the_first_tree() {
    const INFIX: [&str; 6] = ["SS", "SaS", "SbS", "SéS", "SaSbS", "STS"];
    const OTHERS: [&str; 7] = ["a", "b", "éS", "(S)", "aSb", "T", "Sb"];
    let mut ambiguous = 0;
    for_seeds(375, |rng| {
        let mut some = |all: &[&'static str], most| {
            Vec::from_iter((0..rng.usize(1..=most)).map(|_| all[rng.usize(..all.len())]))
        };
        let mut alternatives = [some(&INFIX, 3), some(&OTHERS, 3)].concat();
        match rng.u8(0..4) {
            0 => alternatives.reverse(),
            1 => rng.shuffle(&mut alternatives),
            _ => {}
        }
        let model = Model::plain(&format!("S: {}; T: a, ab, é", alternatives.join(",")));
        if Loaded::model(&model, true) {
            let input = Reference::new(&model).sentence(rng, 14);
            let forest = Loaded::forest(&input).unwrap();
            assert_parses_as(&forest.trees().next().unwrap(), &input, &model);
            ambiguous += usize::from(forest.count() > Count::Exactly(1));
        }
    });
    assert!(ambiguous > 50, "{ambiguous}");
}

/// Between brackets the search drops choice points, proves loops early and remembers calls.
#[test]
fn sealed_calls_keep_the_first_tree() {
    let (mut searched, mut delegated, mut ambiguous) = (0, 0, 0);
    for_seeds(700, |rng| {
        let mut model = Model::random_with_brackets(rng);
        model.add_lookalikes(rng);
        if !Loaded::model(&model, true) || Loaded::program().plan.is_err() {
            return;
        }
        let reference = Reference::new(&model);
        for input in (0..4).map(|_| reference.sentence(rng, 120)).filter(|it| it.len() < 70) {
            let forest = Loaded::forest(&input).unwrap();
            let first = forest.trees().next().unwrap();
            assert_parses_as(&first, &input, &model);
            if input.contains('(') {
                let calls = Loaded::delegated_calls(&input);
                searched += usize::from(calls == Ok(0));
                delegated += usize::from(calls.is_ok_and(|it| it > 0));
                ambiguous += usize::from(calls == Ok(0) && forest.count() > Count::Exactly(1));
            }
        }
    });
    assert!(
        searched > 300 && delegated > 50 && ambiguous > 100,
        "{searched}, {delegated}, {ambiguous}"
    );
}
