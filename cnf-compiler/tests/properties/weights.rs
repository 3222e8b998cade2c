//! The best tree and the sum over all, against listing the trees.

use crate::engine::{Loaded, definitions, name};
use crate::for_seeds;
use crate::model::Model;
use crate::reference::Reference;
use cnf_compiler::internal::Annotations;
use cnf_runtime::{Count, Tree};

fn load(model: &Model, weights: &[Vec<f64>], keep: Option<usize>) -> bool {
    let mut definitions = definitions(model);
    for (definition, weights) in definitions.iter_mut().zip(weights) {
        let annotate = |&weight| Annotations { weight: Some(weight), ..Annotations::default() };
        definition.annotations = weights.iter().map(annotate).collect();
    }
    Loaded::adjusted(model, definitions, |request| request.keep.extend(keep.map(name)))
}

fn probability(tree: &Tree<'_, Loaded>, weights: &[Vec<f64>]) -> f64 {
    let rules = tree.nodes().filter(|it| !it.is_terminal());
    rules.map(|it| weights[it.rule().0][it.alternative()]).product()
}

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-9
}

#[test]
fn both_figures_match_listing_all_trees() {
    let (mut reordered, mut tied) = (0, 0);
    for_seeds(750, |rng| {
        let model = Model::random(rng);
        let mut weigh = |count| {
            Vec::from_iter((0..count).map(|_| [0.0, 0.1, 0.3, 0.3, 0.9, 1.0, 1.0][rng.usize(0..7)]))
        };
        let weights: Vec<_> = model.rules.iter().map(|rule| weigh(rule.len())).collect();
        if !load(&model, &weights, None) {
            return;
        }
        let input = Reference::new(&model).sentence(rng, 25);
        let (forest, context) =
            (Loaded::forest(&input).unwrap(), format!("{input:?} {weights:?} {model:?}"));
        let (best, sum) = (forest.best(), forest.log_probability());
        assert!(is_close(best.log_probability(), probability(&best, &weights).ln()), "{context}");
        let listed: Vec<_> =
            forest.trees().take(300).map(|it| (probability(&it, &weights), it)).collect();
        let highest = listed.iter().map(|it| it.0).fold(0.0, f64::max);
        let listed_sum = listed.iter().map(|it| it.0).sum::<f64>().ln();
        if forest.count() > Count::Exactly(300) {
            return assert!(
                best.log_probability() >= highest.ln() - 1e-9 && sum >= listed_sum - 1e-9,
                "{context}"
            );
        }
        assert!(
            is_close(best.log_probability(), highest.ln()) && is_close(sum, listed_sum),
            "{context}"
        );
        if is_close(listed[0].0.ln(), highest.ln()) {
            assert_eq!(best, Loaded::parse(&input).unwrap(), "{context}");
            tied += usize::from(listed[1..].iter().any(|it| is_close(it.0, highest)));
        } else {
            reordered += 1;
        }

        assert!(load(&model, &weights, Some(rng.usize(0..model.rules.len()))));
        let kept = Loaded::forest(&input).unwrap();
        assert!(is_close(kept.best().log_probability(), best.log_probability()), "{context}");
        assert!(is_close(kept.log_probability(), sum), "{context}");
        assert!(
            is_close(Loaded::parse(&input).unwrap().log_probability(), listed[0].0.ln()),
            "{context}"
        );
    });
    assert!(reordered > 6 && tied > 6, "{reordered}, {tied}");
}
