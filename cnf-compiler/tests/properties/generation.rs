//! Sentences, against trying every string.

use crate::engine::{Loaded, definitions};
use crate::for_seeds;
use crate::model::{LETTERS, Model, all_strings};
use crate::reference::Reference;
use cnf_runtime::Count;
use cnf_runtime::internal::{find_ambiguity, sample, sentences};
use std::collections::BTreeSet;

fn load(model: &Model) -> bool {
    Loaded::adjusted(model, definitions(model), |request| request.generate = true)
}

#[test]
fn sentences_are_the_language_shortest_first() {
    let mut finite = 0;
    for_seeds(125, |rng| {
        let model = Model::random(rng);
        if !load(&model) {
            return assert!(!Loaded::model(&model, true), "{model:?}");
        }
        let (reference, mut all) =
            (Reference::new(&model), sentences::<Loaded, String>(Loaded::source()).peekable());
        let listed: Vec<_> =
            std::iter::from_fn(|| all.next_if(|it| it.chars().count() <= 4)).collect();
        assert!(listed.is_sorted_by_key(|it| it.chars().count()), "{model:?}");
        let strings = all_strings(&[&LETTERS[..], &[' ']].concat(), 4);
        let expected: BTreeSet<_> =
            strings.into_iter().filter(|it| reference.recognize(it).accepted).collect();
        assert_eq!(
            (listed.len(), BTreeSet::from_iter(listed)),
            (expected.len(), expected),
            "{model:?}"
        );
        if all.peek().is_none() {
            assert!(reference.sentence(rng, 50).chars().count() <= 4, "{model:?}");
            finite += 1;
        }
    });
    assert!(finite > 5, "{finite}");
}

#[test]
fn samples_are_sentences_of_about_the_size() {
    let (mut near, mut endless) = (0, 0);
    for_seeds(100, |rng| {
        let model = Model::random(rng);
        if !load(&model) {
            return;
        }
        let (source, seed) = (Loaded::source(), rng.u64(..));
        let (text, extent) = (
            sample::<Loaded, String>(source, seed, 24),
            source.generator.extent(source.generator.start),
        );
        assert!(Reference::new(&model).recognize(&text).accepted, "{text:?} in {model:?}");
        assert_eq!(text, sample::<Loaded, String>(source, seed, 24));
        assert!(
            text.chars().count() <= extent.least.max(24) as usize + 8 || text.is_empty(),
            "{text:?} in {model:?}"
        );
        if extent.most == u32::MAX {
            (near, endless) = (near + usize::from(text.chars().count() >= 12), endless + 1);
        }
    });
    assert!(endless > 16 && near * 100 >= endless * 95, "{near} of {endless}");
}

#[test]
fn a_short_ambiguity_is_never_missed() {
    let mut found = 0;
    for_seeds(100, |rng| {
        let model = Model::random_plain(rng);
        let is_ambiguous =
            |it: &String| Loaded::forest(it).is_ok_and(|it| it.count() != Count::Exactly(1));
        if load(&model)
            && let Some(shortest) = all_strings(&LETTERS, 3)
                .into_iter()
                .filter(is_ambiguous)
                .map(|it| it.chars().count())
                .min()
        {
            let witness = find_ambiguity::<Loaded, String>(Loaded::source()).unwrap();
            assert!(
                is_ambiguous(&witness) && witness.chars().count() == shortest,
                "{witness:?} in {model:?}"
            );
            found += 1;
        }
    });
    assert!(found > 5, "{found}");
}
