//! Verdict, offset and expected set, on every path through the engine.

use crate::engine::{Loaded, as_set, assert_agrees};
use crate::for_seeds;
use crate::model::{Expr, LETTERS, Model, all_strings, mutate};
use crate::reference::Reference;
use cnf_runtime::internal::{self as runtime, Input};
use cnf_runtime::{Error, ErrorKind, Grammar, Limits, Recognizer};
use fastrand::Rng;

/// The plain chart, a cache that is always evicting, one that sometimes is, and the default.
fn recognizers() -> Vec<Recognizer<'static, Loaded>> {
    let sizes = [0, 1 << 10, 1 << 13, 1 << 20];
    sizes.map(|bytes| runtime::recognizer().with_limits(Limits::DEFAULT.cache(bytes))).into()
}

/// Feeds chunks cut at any byte, and asks questions between them, which must change nothing.
pub fn stream(
    recognizer: &mut Recognizer<'_, Loaded>,
    input: &str,
    rng: &mut Rng,
) -> Result<(), Error<Loaded>> {
    let mut rest = input.as_bytes();
    while !rest.is_empty() {
        let chunk;
        (chunk, rest) = rest.split_at(rng.usize(1..=rest.len()));
        if recognizer.feed_bytes(chunk).is_ok() && rng.bool() {
            let _ = (recognizer.is_sentence(), recognizer.expected());
        }
    }
    recognizer.finish()
}

/// Returns how many inputs were accepted.
fn check_all_paths(model: &Model, inputs: &[String], rng: &mut Rng) -> usize {
    let reference = Reference::new(model);
    let verdicts: Vec<_> = inputs.iter().map(|input| reference.recognize(input)).collect();
    for fold_regular in [true, false] {
        assert!(Loaded::model(model, fold_regular), "{model:?}");
        let mut recognizers = recognizers();
        for (input, verdict) in inputs.iter().zip(&verdicts) {
            assert_eq!(Loaded::accepts(input), verdict.accepted, "{input:?} in {model:?}");
            assert_agrees(
                &runtime::recognize(Input::Text(input), Limits::DEFAULT),
                verdict,
                input,
                model,
            );
            for recognizer in &mut recognizers {
                assert_agrees(&stream(recognizer, input, rng), verdict, input, model);
            }
            if input.len() < 40 {
                assert_eq!(
                    runtime::accepts_const_text(Loaded::__tables(), input),
                    verdict.accepted
                );
            }
            let words = 1 << rng.usize(3..16);
            let mut buffer = vec![rng.u64(..); rng.usize(0..words)];
            match stream(&mut runtime::recognizer_in(&mut buffer), input, rng) {
                Err(error) if error.kind() == ErrorKind::BufferFull => {
                    assert!(!Loaded::__tables().is_automaton())
                }
                result => assert_agrees(&result, verdict, input, model),
            }
        }
        if !Loaded::__tables().is_automaton() {
            break;
        }
    }
    verdicts.iter().filter(|verdict| verdict.accepted).count()
}

fn sentences_and_near_misses(
    model: &Model,
    rng: &mut Rng,
    count: usize,
    steps: usize,
) -> Vec<String> {
    let reference = Reference::new(model);
    let pair = |_| {
        let steps = rng.usize(0..=steps);
        let sentence = reference.sentence(rng, steps);
        [mutate(rng, &sentence), sentence]
    };
    (0..count).flat_map(pair).filter(|input| input.len() <= 160).collect()
}

#[test]
fn random_grammars_match_the_reference() {
    let (mut accepted, mut folded) = (0, 0);
    for_seeds(150, |rng| {
        let model = Model::random(rng);
        let is_empty = Reference::new(&model).is_empty();
        assert_eq!(Loaded::model(&model, true), !is_empty, "{model:?}");
        if !is_empty {
            folded += usize::from(Loaded::__tables().is_automaton());
            let inputs =
                [all_strings(&LETTERS, 3), sentences_and_near_misses(&model, rng, 6, 200)].concat();
            accepted += check_all_paths(&model, &inputs, rng);
        }
    });
    assert!(accepted > 500 && folded > 16, "too little was tested: {accepted}, {folded}");
}

/// Steps within a run of one symbol are skipped once they change nothing.
#[test]
fn runs_of_one_symbol_match_the_reference() {
    let runs = |counts: (usize, usize)| "a".repeat(counts.0) + &"b".repeat(counts.1);
    let inputs: Vec<_> = (0..12)
        .flat_map(|count| [(count, 0), (count, 1), (count, count), (1, count)])
        .map(runs)
        .collect();
    for_seeds(15, |rng| {
        let mut model = Model::random(rng);
        model.rules.iter_mut().for_each(|rule| rule.push(Expr::Literal("a".into())));
        check_all_paths(&model.bracketed(), &inputs, rng);
    });
}

#[test]
fn random_grammars_with_large_sets_match_the_reference() {
    for_seeds(7, |rng| {
        let model = Model::random(rng);
        if !Reference::new(&model).is_empty() {
            let mut inputs = sentences_and_near_misses(&model, rng, 4, 60);
            let padded = model.padded();
            inputs.extend(sentences_and_near_misses(&padded, rng, 2, 60));
            check_all_paths(&padded, &inputs, rng);
            for input in &inputs {
                assert_eq!(Loaded::parse(input).is_ok(), Loaded::accepts(input), "{input:?}");
            }
        }
    });
}

#[test]
fn random_grammars_match_the_reference_across_word_boundaries() {
    for_seeds(30, |rng| {
        let inner = Model::random(rng);
        if !Reference::new(&inner).is_empty() {
            let mut inputs = sentences_and_near_misses(&inner, rng, 3, 150);
            for input in &mut inputs {
                let depth = [64, 128, 512][rng.usize(0..3)] - rng.usize(0..12);
                *input = format!("{}{input}{}", "(".repeat(depth), ")".repeat(depth));
            }
            check_all_paths(&inner.bracketed(), &inputs, rng);
        }
    });
}

/// Grammars that keep hundreds of origins alive: in runs, in alternation, and far apart.
const WIDE: [&str; 7] = [
    "S: SS, a, b",
    "S: SSS, a, b",
    "S: aSa, bSb, ",
    "S: aSbS, bSaS, ",
    "S: TU, UT, a; T: SS, b; U: TS, a, b",
    "S: aS, aSb, b",
    "S: TTT; T: aT, bT, aTb, ",
];

fn long_input(grammar: &str, rng: &mut Rng, length: usize) -> String {
    let bias = rng.u8(1..8);
    let half: String =
        (0..length / 2).map(|_| if rng.u8(0..8) < bias { 'a' } else { 'b' }).collect();
    match grammar {
        "S: aS, aSb, b" => "a".repeat(length) + &"b".repeat(rng.usize(length - 2..length + 4)),
        _ => half.chars().chain(half.chars().rev()).collect(),
    }
}

#[test]
fn wide_rows_match_the_reference() {
    for_seeds(1, |rng| {
        for grammar in WIDE {
            let inputs = [70, 141, 530].map(|length| long_input(grammar, rng, length));
            let cheap = grammar.starts_with("S: aS") || grammar == WIDE[0];
            let inputs = &inputs[..if cheap { 3 } else { 2 }];
            let near_misses: Vec<_> = inputs[..2].iter().map(|input| mutate(rng, input)).collect();
            check_all_paths(&Model::plain(grammar), &[inputs, &near_misses].concat(), rng);
        }
    });
}

#[test]
fn the_cache_matches_the_plain_chart_on_long_inputs() {
    for_seeds(63, |rng| {
        let model = Model::random(rng).bracketed();
        let reference = Reference::new(&model);
        if !Loaded::model(&model, false) {
            return;
        }
        let mut recognizers = recognizers();
        for _ in 0..3 {
            let depth = [0, 0, 1500][rng.usize(0..3)];
            let sentence: String = reference.sentence(rng, 1500).chars().take(400).collect();
            let input = format!("{}{sentence}{}", "(".repeat(depth), ")".repeat(depth));
            let input = if rng.bool() { mutate(rng, &input) } else { input };
            let results: Vec<_> =
                recognizers.iter_mut().map(|it| stream(it, &input, rng)).collect();
            assert!(
                results.iter().all(|it| *it == results[0]),
                "{results:?} on {input:?} in {model:?}"
            );
        }
    });
}

/// A long list of a few kinds of item stays shallow, so it runs on the flat table.
#[test]
fn the_flat_table_matches_the_plain_chart() {
    for_seeds(30, |rng| {
        let mut model = Model::random(rng).bracketed();
        let Expr::Sequence(nested) = &mut model.rules[0][0] else { unreachable!() };
        nested[1] = Expr::Separated(nested[1].clone().into(), Expr::Literal("😀".into()).into());
        if !Loaded::model(&model, false) {
            return;
        }
        let reference = Reference::new(&model);
        let mut recognizers = [Limits::NONE.cache(0), Limits::NONE, Limits::NONE.cache(1 << 17)]
            .map(|limits| runtime::recognizer::<Loaded>().with_limits(limits));
        for _ in 0..3 {
            let kinds = Vec::from_iter((0..rng.usize(1..12)).map(|_| reference.sentence(rng, 30)));
            let mut input = "(".to_owned();
            while input.len() < 6000 {
                input += &format!("{}😀", rng.choice(&kinds).unwrap());
            }
            let input = format!("{input}{})", kinds[0]);
            let input = if rng.bool() { mutate(rng, &input) } else { input };
            let (first, second) = input.as_bytes().split_at(rng.usize(..input.len()));
            let [plain, others @ ..] = recognizers.each_mut().map(|it| {
                (
                    it.feed_bytes(first).and_then(|()| it.expected()),
                    it.feed_bytes(second),
                    it.finish(),
                )
            });
            assert!(others.iter().all(|it| *it == plain), "{input:?} in {model:?}");
        }
    });
}

/// Short inputs with many kinds of bracket fill the cache, between long ones that stay shallow.
#[test]
fn a_full_cache_is_cleared_with_its_flat_table() {
    let pairs = Vec::from_iter(('Ā'..).zip('Ѐ'..).take(60));
    let nested = pairs.iter().map(|(open, close)| format!(", {open}S{close}S"));
    assert!(Loaded::model(&Model::plain(&format!("S: {}", String::from_iter(nested))), false));
    for_seeds(20, |rng| {
        // The smaller caches have steps of 16 bits, and no flat table.
        let mut recognizers = [48, 96, 128]
            .map(|kib| runtime::recognizer::<Loaded>().with_limits(Limits::NONE.cache(kib << 10)));
        let mut verdicts =
            |input: &str| recognizers.each_mut().map(|it| it.feed(input).and(it.finish()).is_ok());
        let mut pair = || pairs[rng.usize(..pairs.len())];
        let (open, close) = pair();
        let shallow = format!("{open}{close}").repeat(600);
        for _ in 0..30 {
            assert_eq!(verdicts(&shallow), [true; 3]);
            assert_eq!(verdicts(&format!("{shallow}{open}")), [false; 3]);
            let deep = (0..4)
                .map(|_| pair())
                .fold(String::new(), |inner, (open, close)| format!("{open}{inner}{close}"));
            assert_eq!(verdicts(&deep), [true; 3]);
        }
    });
}

#[test]
fn between_chunks_it_knows_what_may_come_next() {
    for_seeds(50, |rng| {
        let model = Model::random(rng);
        if Loaded::model(&model, rng.bool()) {
            let reference = Reference::new(&model);
            let (mut recognizer, mut prefix) = (runtime::recognizer::<Loaded>(), String::new());
            for symbol in reference.sentence(rng, 60).chars().take(20) {
                let verdict = reference.recognize(&prefix);
                assert_eq!(as_set(&recognizer.expected().unwrap()), verdict.expected);
                assert_eq!(recognizer.is_sentence(), Ok(verdict.accepted));
                prefix.push(symbol);
                recognizer.feed(symbol.encode_utf8(&mut [0; 4])).unwrap();
            }
        }
    });
}

#[test]
fn a_regular_grammar_past_the_budget_runs_on_the_chart() {
    // An `a` that is `n` from the end takes 2ⁿ states.
    for (distance, folds) in [(6, true), (24, false)] {
        let model = Model::plain(&format!("S: Ta{}; T: TU, ; U: a, b", "U".repeat(distance)));
        assert!(Loaded::model(&model, true));
        assert_eq!(Loaded::__tables().is_automaton(), folds);
        for_seeds(1, |rng| {
            let inputs: Vec<_> = (0..10).map(|_| long_input("", rng, 120)).collect();
            check_all_paths(&model, &inputs, rng);
        });
    }
}
