//! The lexer, against trying every token at every place.

use crate::engine::{Loaded, definitions, name, request};
use crate::for_seeds;
use crate::model::{ALL_SYMBOLS, Expr, LETTERS, Model, regular};
use crate::recognition::stream;
use crate::reference::Reference;
use cnf_compiler::internal::{self as compiler, Definition, ExprKind, Origin, Request, Syntax};
use cnf_runtime::internal::{self as runtime, Input};
use cnf_runtime::{ErrorKind, Grammar, Limits};
use fastrand::Rng;
use std::ops::Range;

/// Rule 0 is ordinary, and rules 1 to 3 are tokens, of which the last is skipped.
const SKIPPED: usize = 3;

/// What ordinary rules can use: two literals, a class, and the token rules.
fn terminals() -> [Expr; 5] {
    [
        Expr::Literal("a".into()),
        Expr::Literal("ab".into()),
        Expr::Class(vec!['a', 'é']),
        Expr::Rule(1),
        Expr::Rule(2),
    ]
}

/// The rules of the start, with a digit for each of the [`terminals`].
const STARTS: [&str; 3] =
    ["S: SS, 0, 1, 2, 3, 4,", "S: 3S4, 0S, 1, 2S3, 4S,", "S: S3, S4, S01, 2,"];

fn random_token(rng: &mut Rng, index: usize) -> Vec<Expr> {
    let mut alternatives: Vec<_> = (0..rng.usize(1..3)).map(|_| regular(rng)).collect();
    if rng.u8(0..4) == 0 {
        let inside = Expr::Repeat(
            Expr::Choice(vec![Expr::Rule(index), Expr::Class(vec!['a', '('])]).into(),
            0,
            None,
        );
        alternatives.push(Expr::Sequence(vec![
            Expr::Literal("(".into()),
            inside,
            Expr::Literal(")".into()),
        ]));
    }
    if index == SKIPPED {
        alternatives.push(Expr::Literal(" ".into()));
    }
    alternatives
}

fn load(definitions: Vec<Definition>) {
    let (syntax, mut faults) = (Syntax::new(Origin::Block, definitions), Vec::new());
    let request = Request {
        lexer: true,
        skip: vec![name(SKIPPED)],
        tokens: vec![name(1), name(2)],
        ..request(&syntax)
    };
    assert!(Loaded::request(&request, &mut faults), "{faults:?}");
}

/// A token's span, its rule, and the digits of the terminals that match it.
type Token = (Range<usize>, Option<usize>, Vec<char>);

/// The tokens, and where there is text that is none.
fn longest_matches(model: &Model, text: &str) -> (Vec<Token>, Option<usize>) {
    let candidates: Vec<_> =
        terminals().into_iter().chain([Expr::Rule(SKIPPED)]).zip('0'..).collect();
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let ends: Vec<_> =
            candidates.iter().map(|it| model.ends(&it.0, text, at).last().copied()).collect();
        let Some(end) = ends.iter().copied().max().flatten().filter(|&end| end > at) else {
            return (tokens, Some(at));
        };
        let tied: Vec<_> =
            candidates.iter().zip(&ends).filter(|it| *it.1 == Some(end)).map(|it| it.0).collect();
        tokens.push(match *tied[0] {
            (Expr::Rule(rule), digit) => (at..end, Some(rule), vec![digit]),
            _ => (
                at..end,
                None,
                tied.iter().filter(|it| !matches!(it.0, Expr::Rule(_))).map(|it| it.1).collect(),
            ),
        });
        at = end;
    }
    (tokens, None)
}

/// A span and a rule, or the offset of an error.
type Lexed = Result<(Range<usize>, Option<usize>), usize>;

fn lexed(input: &str) -> Vec<Lexed> {
    let tokens =
        runtime::tokens::<Loaded, str>(input, Input::Text(input), cnf_runtime::Limits::DEFAULT);
    tokens
        .map(|it| it.map(|it| (it.span(), it.rule().map(|it| it.0))).map_err(|it| it.offset()))
        .collect()
}

fn random_text(rng: &mut Rng, may_be_long: bool) -> String {
    let symbols = if rng.bool() { &LETTERS[..] } else { &ALL_SYMBOLS[..] };
    let word: String = (0..rng.usize(0..10)).map(|_| *rng.choice(symbols).unwrap()).collect();
    // Some texts are longer than a batch.
    if may_be_long && rng.u8(0..40) == 0 { (word + " ").repeat(24) } else { word }
}

/// In the reference's grammar, a token that several terminals match is a symbol of its own.
fn symbol(digits: &[char]) -> char {
    if let [only] = digits { *only } else { '+' }
}

#[test]
fn every_entry_point_sees_the_longest_matches() {
    let (mut accepted, mut rejected, mut untokenized) = (0, 0, 0);
    for_seeds(63, |rng| {
        let mut over_digits = Model::plain(STARTS[rng.usize(0..3)]);
        let mut model = over_digits.clone();
        for (sequence, digits) in model.rules[0].iter_mut().zip(&mut over_digits.rules[0]) {
            let (Expr::Sequence(items), Expr::Sequence(digits)) = (sequence, digits) else {
                unreachable!()
            };
            for (item, digit) in items.iter_mut().zip(digits) {
                if let Expr::Literal(text) = item {
                    let index: usize = text.parse().unwrap();
                    // The literal `a` always ties with the class.
                    *digit = Expr::Class(
                        text.chars().chain((index == 0 || index == 2).then_some('+')).collect(),
                    );
                    *item = terminals()[index].clone();
                }
            }
        }
        model.rules.extend((1..=SKIPPED).map(|index| random_token(rng, index)));
        load(definitions(&model));
        let (reference, mut recognizer) =
            (Reference::new(&over_digits), runtime::recognizer::<Loaded>());

        // The reference takes exponential time on a token that uses itself.
        let nests = format!("{:?}", &model.rules[1..]).contains("Rule");

        for input in (0..30).map(|_| random_text(rng, !nests)).collect::<Vec<_>>() {
            let context = format!("{input:?} in {model:?}");
            let (mut tokens, stop) = longest_matches(&model, &input);
            let listed: Vec<_> =
                tokens.iter().map(|it| Ok((it.0.clone(), it.1))).chain(stop.map(Err)).collect();
            assert_eq!(lexed(&input), listed, "{context}");
            tokens.retain(|it| it.1 != Some(SKIPPED));
            if tokens.len() > 40 {
                continue;
            }

            let verdict =
                reference.recognize(&tokens.iter().map(|it| symbol(&it.2)).collect::<String>());
            let offset = tokens
                .get(verdict.offset)
                .map(|it| it.0.start)
                .or(stop)
                .or((!verdict.accepted).then_some(input.len()));
            let result = runtime::recognize::<Loaded>(Input::Text(&input), Limits::DEFAULT);
            assert_eq!(result.as_ref().err().map(|it| it.offset()), offset, "{context}");
            assert_eq!(Loaded::accepts(&input), offset.is_none(), "{context}");
            assert_eq!(
                runtime::accepts_const_text(Loaded::__tables(), &input),
                offset.is_none(),
                "{context}"
            );
            assert_eq!(stream(&mut recognizer, &input, rng), result, "{context}");
            let in_buffer = stream(
                &mut runtime::recognizer_in(&mut vec![rng.u64(..); 1 << rng.usize(6..15)]),
                &input,
                rng,
            );
            assert!(
                in_buffer == result
                    || in_buffer.is_err_and(|it| it.kind() == ErrorKind::BufferFull),
                "{context}"
            );
            if recognizer.feed(&input).is_ok() {
                assert_eq!(recognizer.is_sentence(), Ok(offset.is_none()), "{context}");
            }
            assert_eq!(recognizer.finish(), result, "{context}");

            match (Loaded::parse(&input), Loaded::forest(&input)) {
                (Ok(tree), Ok(forest)) => {
                    assert_eq!(forest.trees().next().unwrap(), tree);
                    let leaves = tree.nodes().filter(|it| it.is_terminal() || it.rule().0 > 0);
                    assert!(
                        leaves.map(|it| it.span()).eq(tokens.iter().map(|it| it.0.clone())),
                        "{context}"
                    );
                    accepted += 1;
                }
                (tree, forest) => {
                    let error = result.unwrap_err();
                    assert_eq!(
                        (tree.unwrap_err(), forest.unwrap_err()),
                        (error.clone(), error.clone())
                    );
                    if let Some(token) = tokens.get(verdict.offset) {
                        assert_eq!(error.span(), token.0);
                        assert_eq!(
                            error.expected().contains_word("ab"),
                            verdict.expected.contains(&Some('1'))
                        );
                        assert_eq!(
                            error.expected().contains_word("R2"),
                            verdict.expected.contains(&Some('4'))
                        );
                        rejected += 1;
                    }
                    untokenized += usize::from(offset == stop);
                }
            }
        }
    });
    assert!(
        accepted > 83 && rejected > 50 && untokenized > 83,
        "{accepted}, {rejected}, {untokenized}"
    );
}

/// Lazy choices multiply states, so a large expression could pass the lexer's limit.
fn small(rng: &mut Rng) -> Expr {
    std::iter::repeat_with(|| regular(rng)).find(|it| format!("{it:?}").len() < 160).unwrap()
}

fn make_lazy(expr: &mut compiler::Expr, rng: &mut Rng) {
    match &mut expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter_mut().for_each(|it| make_lazy(it, rng))
        }
        ExprKind::Repeat { .. } if rng.bool() => expr.kind = ExprKind::Lazy(Box::new(expr.clone())),
        _ => {}
    }
}

/// The table and the program for nested tokens each have their own code for laziness. An
/// alternative that never matches moves a token from the one to the other.
#[test]
fn lazy_tokens_are_the_same_with_and_without_a_stack() {
    let mut shortened = 0;
    for_seeds(100, |rng| {
        let mut model = Model::plain("S: T, U");
        model.rules.extend((0..3).map(|_| vec![small(rng), small(rng)]));
        let inputs: Vec<String> =
            (0..20).map(|_| (0..8).map(|_| LETTERS[rng.usize(0..3)]).collect()).collect();
        let outcomes = |definitions: &[Definition]| {
            load(definitions.to_vec());
            inputs.iter().map(|it| lexed(it)).collect::<Vec<_>>()
        };
        let mut definitions = definitions(&model);
        let greedy = outcomes(&definitions);
        definitions
            .iter_mut()
            .flat_map(|it| &mut it.alternatives)
            .for_each(|it| make_lazy(it, rng));
        let lazy = outcomes(&definitions);
        for (index, definition) in
            definitions.iter_mut().enumerate().skip(1).filter(|_| rng.u8(0..4) > 0)
        {
            let mark = || Expr::Literal("#".into());
            definition.alternatives.push(crate::engine::expr(&Expr::Sequence(vec![
                mark(),
                Expr::Rule(index),
                mark(),
            ])));
        }
        assert_eq!(outcomes(&definitions), lazy, "{model:?}");
        shortened += usize::from(lazy != greedy);
    });
    assert!(shortened > 5, "{shortened}");
}
