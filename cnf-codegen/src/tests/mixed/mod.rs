//! Faults hide where features meet. Here random grammars mix them all, and every way to run a
//! grammar is held against a brute-force reference.

#![allow(clippy::result_large_err, reason = "one grammar type has room for the classes of all")]

mod compiled;
mod lexing;
#[path = "../../../../tests/support/loaded.rs"]
mod loaded;
mod model;
mod random;
mod reference;

use cnf_runtime::internal::{self as runtime, Aids, Input};
use cnf_runtime::{Error, ErrorKind, Grammar, Limits, Node, Tree};
use compiled::{load, proof_errors};
use loaded::{Loaded, Statics};
use model::Model;
use reference::{END, Reference, Symbol, shown};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The reference is too slow for longer texts.
const MAX_TEXT: usize = 24;
const MAX_SYMBOLS: usize = 14;

/// How often each kind of case was met, so that a test cannot pass by meeting none.
type Tally = BTreeMap<&'static str, u64>;

struct Case<'c> {
    model: &'c Model,
    statics: &'static Statics,
    /// The index among the starts.
    start: usize,
    text: &'c str,
    /// Short texts need no aids, so these force some.
    limits: Limits,
    tally: &'c mut Tally,
}

/// Runs a check on texts of random grammars, and returns the tally for each hundred seeds.
fn for_cases(seeds: u64, attribute: &str, check: impl Fn(&mut Case<'_>, bool)) -> Tally {
    let first_seed =
        std::env::var("CNF_FIRST_SEED").map_or(0, |it| it.parse().expect("a whole number"));
    let (mut tally, seeds) = (Tally::new(), seeds * super::seed_factor());
    for seed in first_seed..first_seed + seeds {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let model = &random::model(rng);
        let (grammar, mut text) = (model.text(attribute), String::new());
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let statics = match load(&grammar) {
                Ok(statics) => statics,
                Err(faults) => {
                    let mut errors = faults.iter().filter(|it| it.is_error());
                    return assert!(
                        errors.all(|it| it.message.contains("the language is empty")),
                        "{faults:?}"
                    );
                }
            };
            for round in 0..12 {
                let start = rng.usize(0..model.starts.len());
                let limits = Limits::DEFAULT.__aids(Aids::MIXES[round % Aids::MIXES.len()]);
                text = random::text(model, model.starts[start], rng);
                if round == 0 || text.len() <= MAX_TEXT {
                    text.truncate(MAX_TEXT);
                    text.truncate(
                        text.trim_end_matches(|it| {
                            it == ' ' && model.lines == model::Lines::Indented
                        })
                        .len(),
                    );
                    check(
                        &mut Case { model, statics, start, text: &text, limits, tally: &mut tally },
                        round == 0,
                    );
                }
            }
        }));
        assert!(outcome.is_ok(), "seed {seed}, on {text:?}:\n{grammar}");
    }
    tally.into_iter().map(|(kind, count)| (kind, count * 100 / seeds)).collect()
}

/// Also walks the tree in every direction.
fn show(tree: &Tree<'_, Loaded>) -> String {
    assert!(!tree.to_string().is_empty());
    tree.fold(|node, shown_children| {
        let (span, children) = (node.span(), Vec::from_iter(node.children()));
        for (index, child) in children.iter().enumerate() {
            assert!(span.start <= child.span().start && child.span().end <= span.end, "{tree}");
            assert_eq!(child.parent(), Some(node));
            assert_eq!(child.next_sibling(), children.get(index + 1).copied());
            assert_eq!(child.previous_sibling(), index.checked_sub(1).map(|it| children[it]));
        }
        if children.is_empty() {
            assert!(span.clone().all(|it| tree.node_at(it) == Some(node)), "{tree}");
        }
        let rule = (!node.is_terminal() && !is_layout(node))
            .then(|| (node.rule().name(), node.alternative()));
        shown(rule, span, &shown_children.collect::<String>())
    })
}

fn is_layout(node: Node<'_, '_, Loaded>) -> bool {
    ["Newline", "Indent", "Dedent"].contains(&node.rule().name())
}

impl<'c> Case<'c> {
    fn count(&mut self, kind: &'static str) {
        *self.tally.entry(kind).or_default() += 1;
    }

    fn input(&self) -> Input<'c> {
        Input::Text(self.text)
    }

    fn parse(&self) -> Result<Tree<'c, Loaded>, Error<Loaded>> {
        runtime::parse(&self.statics.programs[self.start], self.text, self.input(), self.limits)
    }

    fn steps(&self) -> Result<runtime::Reductions, Error<Loaded>> {
        runtime::reductions(
            &self.statics.values[self.start],
            &self.statics.tokens,
            self.input(),
            self.limits,
        )
    }

    fn rule(&self, node: Node<'_, '_, Loaded>) -> Option<(usize, &'c model::Rule)> {
        self.model
            .rules
            .iter()
            .enumerate()
            .find(|it| it.1.name == node.rule().name() && !node.is_terminal())
    }

    /// The symbols, if the text is a sentence.
    fn check_verdicts(&mut self) -> Option<Vec<Symbol>> {
        let expected = lexing::sentence(self.model, self.model.starts[self.start], self.text);
        let verdict = runtime::recognize_from::<Loaded>(
            self.statics.markers[self.start],
            self.input(),
            self.limits,
        );
        let offset = verdict.as_ref().err().map(Error::offset);
        match &expected {
            Ok(_) => assert_eq!(offset, None),
            Err(Some(at)) if self.model.has_lexer || !self.model.skips => {
                assert_eq!(offset, Some(*at))
            }
            Err(_) => assert!(offset.is_some()),
        }
        if self.start == 0 {
            assert_eq!(runtime::accepts(Loaded::__tables(), self.input()), offset.is_none());
        }
        if self.start == 0 && !self.model.has_scanned_token() {
            let mut buffer = vec![0; 1 << 14];
            for mut stream in [runtime::recognizer::<Loaded>(), runtime::recognizer_in(&mut buffer)]
            {
                let fed = (0..self.text.len()).try_for_each(|at| stream.feed(&self.text[at..=at]));
                assert_eq!(fed.and_then(|()| stream.finish()).err().map(|it| it.offset()), offset);
            }
        }
        if let Err(error) = verdict {
            assert!(!error.render(self.text).to_string().is_empty());
            for other in [self.parse().err(), self.steps().err()] {
                assert_eq!(
                    other.map(|it| (it.kind(), it.span())),
                    Some((error.kind(), error.span()))
                );
            }
            self.count("refused");
        }
        expected.ok()
    }

    fn check_trees(&mut self, symbols: &[Symbol]) {
        let reference = Reference::new(self.model, symbols, symbols.len() - 1, false);
        let Some(mut all) = reference.derive_sentence(self.model.starts[self.start]) else {
            return;
        };
        let forest = runtime::forest::<Loaded, str>(
            &self.statics.programs[self.start],
            self.text,
            self.input(),
            self.limits,
        );
        if all.is_empty() {
            for error in [self.parse().err(), forest.err(), self.steps().err()] {
                assert_eq!(error.map(|it| it.kind()), Some(ErrorKind::Precedence));
            }
            return self.count("ruled out");
        }
        let (tree, forest) = (self.parse().unwrap(), forest.unwrap());
        all.sort_by(|a, b| a.choices.cmp(&b.choices));
        let mut expected = Vec::from_iter(all.iter().map(|it| reference.show(&it.nodes[0], true)));
        assert_eq!(show(&tree), expected[0]);
        assert_eq!(forest.count().to_string(), all.len().to_string());
        assert_eq!(forest.trees().next().as_ref(), Some(&tree));
        let mut found = Vec::from_iter(forest.trees().map(|it| show(&it)));
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
        let total: f64 = all.iter().map(|it| reference.log_probability(&it.nodes[0]).exp()).sum();
        assert!(
            (forest.log_probability() - total.ln()).abs() < 1e-6,
            "{} {total}",
            forest.log_probability().exp()
        );
        self.count_features(&tree);
        self.count(if all.len() > 1 { "several trees" } else { "one tree" });
        let program = &self.statics.programs[self.start];
        let calls = runtime::delegated_calls::<Loaded>(program, self.input(), self.limits);
        self.count(if calls == Ok(0) { "by the search" } else { "with a forest" });

        if self.model.keep.is_empty() {
            assert_eq!(
                self.statics.value(self.text, self.steps().unwrap()),
                self.value(tree.root())
            );
        }
    }

    /// Notes the rarer meetings of features that a tree shows.
    fn count_features(&mut self, tree: &Tree<'_, Loaded>) {
        if self.model.ends_within_line(self.model.starts[self.start]) {
            self.count("start within a line");
        }
        for node in tree.nodes() {
            let before = self.text[..node.span().start].trim_end_matches(' ');
            let begins_line = before.is_empty() || before.ends_with('\n');
            let ties = self.model.contextual_literal == Some(node.text())
                && model::CLASS.contains(&node.text())
                && self.model.uses(&model::Expr::Class);
            match self.rule(node) {
                Some((_, rule)) if rule.is_scanned => self.count("scanned"),
                Some((_, rule)) if rule.is_wrapper => self.count("wrapped operand"),
                Some((_, rule))
                    if rule.is_token() && node.text().starts_with('#') && begins_line =>
                {
                    self.count("comment beaten at a line's start");
                }
                None if ties => self.count("class ties"),
                _ => {}
            }
        }
    }

    /// What the actions make of a node.
    fn value(&self, node: Node<'_, '_, Loaded>) -> String {
        let bound = match self.rule(node) {
            _ if is_layout(node) => return String::new(),
            Some((_, rule)) if rule.is_typed && rule.is_token() => {
                let characters = lexing::characters(self.text);
                let reference = Reference::new(self.model, &characters, self.text.len(), true);
                let all =
                    reference.derive(&rule.alternatives[node.alternative()], node.span()).unwrap();
                let parts = all.into_iter().min_by_key(|it| it.choices.clone()).unwrap().nodes;
                parts.into_iter().map(|it| format!(" {:?}", &self.text[it.symbols])).collect()
            }
            Some((_, rule)) if rule.is_typed => {
                node.children().map(|it| self.value(it)).collect::<String>()
            }
            _ => return format!(" {:?}", node.text()),
        };
        format!(" ({}#{} {:?}{bound})", node.rule().name(), node.alternative(), node.span())
    }

    fn check_recovery(&mut self) {
        let (tree, errors) = runtime::parse_recovering::<Loaded, str>(
            &self.statics.programs[0],
            self.text,
            self.input(),
            self.limits,
        );
        let tree = tree.unwrap_or_else(|| panic!("no tree: {errors:?}"));
        let first = match self.parse() {
            Ok(valid) => return assert!(tree == valid && errors.is_empty()),
            Err(first) => first,
        };
        assert_eq!(errors[0].offset(), first.offset());
        assert!(
            errors[1..].is_sorted_by_key(Error::offset)
                && errors.iter().all(|it| it.help().is_some()),
            "{errors:?}"
        );
        let found = show(&tree);
        if self.model.has_lexer {
            let end = tree
                .lexemes()
                .try_fold(0, |at, it| (it.span().start == at).then_some(it.span().end));
            assert_eq!(end, Some(self.text.len()), "the lexemes tile the input");
        }
        let mut edits = Vec::from_iter(errors.iter().flat_map(Error::edits));
        edits.sort_by_key(|it| it.span().start);
        let mut edited = self.text.to_owned();
        for edit in edits.into_iter().rev() {
            edited.replace_range(edit.span(), edit.text());
        }
        // The tokens of a random lexer may have no way to stand side by side. That is no excuse
        // for a repair that only changes the indentation, unless that makes a token of a comment.
        let is_mended = runtime::accepts(Loaded::__tables(), Input::Text(&edited));
        let only_indents = errors.iter().all(|it| it.help().unwrap().contains("dent this line"))
            && !self.text.contains('#')
            && tree.lexemes().all(|it| !it.is_removed())
            && tree.nodes().all(|it| !it.is_missing() || is_layout(it));
        assert!(is_mended || self.model.has_lexer && !only_indents, "{edited:?}");
        if only_indents {
            self.count("reindented");
        }
        self.count(if is_mended { "mended by its edits" } else { "not mended" });

        let is_symbol = |it: &Node<'_, '_, Loaded>| self.rule(*it).is_none_or(|it| it.1.is_token());
        let symbol = |node: Node<'_, '_, Loaded>| Symbol {
            name: if node.is_terminal() {
                (!node.is_missing()).then(|| node.text().into())
            } else {
                Some(node.rule().name().into())
            },
            alternative: node.alternative(),
            span: node.span(),
            ..Symbol::default()
        };
        let mut symbols = Vec::from_iter(tree.nodes().filter(is_symbol).map(symbol));
        symbols.push(Symbol { name: Some(END.into()), ..Symbol::default() });
        if self.model.keep.is_empty() && symbols.len() <= MAX_SYMBOLS {
            let reference = Reference::new(self.model, &symbols, symbols.len() - 1, false);
            if let Some(all) = reference.derive_sentence(self.model.starts[0]) {
                assert!(
                    all.iter().any(|it| reference.show(&it.nodes[0], true) == found),
                    "{found}"
                );
                self.count("repaired");
            }
        }

        let recovery =
            |(it, number): (&cnf_compiler::internal::Reduction, u32)| Some([number, it.recovery?]);
        let recoveries =
            Vec::from_iter(self.statics.reductions.iter().zip(0..).filter_map(recovery));
        let (steps, again) = runtime::reductions_recovering::<Loaded>(
            &self.statics.values[0],
            &self.statics.tokens,
            &recoveries,
            self.input(),
            self.limits,
        );
        assert!(again.iter().map(Error::span).eq(errors.iter().map(Error::span)));
        if let Some(steps) = steps {
            // A grammar that recovers binds only literals and typed rules, and no literal is empty.
            let value = self.statics.value(self.text, steps);
            if recoveries.is_empty() {
                assert!(tree.nodes().all(|it| !it.is_missing()), "{value}");
            } else {
                assert!(!value.contains(r#" """#), "{value}");
            }
            self.count("recovered value");
        }
    }

    /// The outline of each tree, or `None` if there are too many, or a cycle.
    fn outlines(&self, start: usize, text: &str) -> Option<Vec<String>> {
        let Ok(symbols) = lexing::sentence(self.model, start, text) else {
            return Some(Vec::new());
        };
        let reference = Reference::new(self.model, &symbols, symbols.len() - 1, false);
        let all = reference.derive_sentence(start)?;
        Some(all.iter().map(|it| reference.outline(&it.nodes[0])).collect())
    }
}

#[track_caller]
fn assert_met(tally: &Tally, least: &[(&str, u64)]) {
    assert!(least.iter().all(|(kind, least)| tally.get(kind) >= Some(least)), "{tally:?}");
}

#[test]
fn verdicts_trees_and_values_agree_with_the_reference() {
    let tally = for_cases(300, "allow(ambiguity)", |case, _| {
        if let Some(symbols) = case.check_verdicts().filter(|it| it.len() <= MAX_SYMBOLS) {
            case.check_trees(&symbols);
        }
    });
    assert_met(
        &tally,
        &[("refused", 200), ("one tree", 200), ("several trees", 10), ("ruled out", 1)],
    );
    assert_met(&tally, &[("by the search", 200), ("with a forest", 5)]);
    assert_met(&tally, &[("scanned", 5), ("wrapped operand", 5), ("start within a line", 5)]);
    assert_met(&tally, &[("class ties", 2), ("comment beaten at a line's start", 2)]);
}

#[test]
fn a_repair_is_a_sentence_and_no_action_sees_it() {
    let tally = for_cases(200, "allow(ambiguity)", |case, _| {
        case.start = 0;
        case.check_recovery();
    });
    assert_met(&tally, &[("repaired", 200), ("recovered value", 20), ("mended by its edits", 200)]);
    assert_met(&tally, &[("reindented", 2)]);
}

#[test]
fn a_witness_has_two_trees_and_a_proved_grammar_has_none() {
    let tally = for_cases(60, "unambiguous", |case, is_first| {
        let errors = Vec::from_iter(case.statics.faults.iter().filter(|it| it.is_error()));
        if errors.is_empty() {
            let outlines = case.outlines(case.model.starts[case.start], case.text);
            if case.model.reached().0.iter().any(|&it| case.model.rules[it].allows_ambiguity) {
                let outlines = outlines.unwrap_or_default();
                assert!(outlines.iter().all(|it| *it == outlines[0]), "{outlines:#?}");
                case.count(if outlines.len() > 1 { "allowed" } else { "proved" });
            } else {
                assert!(outlines.is_some_and(|it| it.len() < 2));
                case.count("proved");
            }
        }
        // The macro cannot run a `#[scan]` function, which may cut a witness into other tokens.
        for error in errors.iter().filter(|_| is_first && !case.model.has_scanned_token()) {
            if let Some((_, rest)) = error.message.split_once("An input with both is \"") {
                // The reference knows only the line end LF.
                let quoted = rest.split_once("\".\n").unwrap().0;
                let witness = quoted.replace("\\r", "").replace("\\n", "\n");
                let has_two =
                    |&start: &usize| case.outlines(start, &witness).is_none_or(|it| it.len() > 1);
                assert!(
                    witness.len() > 2 * MAX_TEXT || case.model.starts.iter().any(has_two),
                    "{}",
                    error.message
                );
                case.count("witness");
            }
        }
    });
    assert_met(&tally, &[("proved", 200), ("witness", 20), ("allowed", 1)]);
}

#[test]
fn a_check_that_runs_out_of_steps_proves_nothing() {
    let tally = for_cases(100, "allow(ambiguity)", |case, _| {
        let start = case.model.starts[case.start];
        let Ok(symbols) = lexing::sentence(case.model, start, case.text) else { return };
        let reference = Reference::new(case.model, &symbols, symbols.len() - 1, false);
        let trees = reference.derive_sentence(start).unwrap_or_default();
        if trees.iter().filter(|it| !reference.has_allowance(&it.nodes[0])).count() < 2 {
            return;
        }
        for steps in [0, 100, 1_000, 10_000] {
            let errors = proof_errors(&case.model.text("allow(ambiguity)"), steps);
            assert!(!errors.is_empty(), "proved in {steps} steps");
            if errors[0].message.starts_with("cannot prove") {
                let has_allowance = case.model.rules.iter().any(|it| it.allows_ambiguity);
                case.count(if has_allowance {
                    "ran out beside an allowed rule"
                } else {
                    "ran out"
                });
            }
        }
    });
    assert_met(&tally, &[("ran out", 5), ("ran out beside an allowed rule", 5)]);
}
