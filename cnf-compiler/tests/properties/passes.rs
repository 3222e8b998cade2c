//! Each pass keeps the language and sets its invariant, in any order.

use crate::for_seeds;
use crate::model::{Expr, LETTERS, Model, all_strings};
use crate::reference::Reference;
use cnf_compiler::{Cnf, Grammar, Notation, Options, Pass, Source, Symbol};
use std::collections::{BTreeMap, BTreeSet};

const LONGEST: usize = 4;

type Language = BTreeSet<String>;

/// Names like those that the passes invent, to show that none is captured.
const NAMES: [&str; 5] = ["S", "S0", "S_1", "T_a", "S_after_S"];

fn ebnf(expr: &Expr) -> String {
    let join = |parts: &[Expr], separator| {
        format!("({})", parts.iter().map(ebnf).collect::<Vec<_>>().join(separator))
    };
    match expr {
        Expr::Literal(text) => format!("'{text}'"),
        Expr::Class(members) => format!("[{}]", String::from_iter(members)),
        Expr::Rule(index) => NAMES[*index].to_owned(),
        Expr::Sequence(items) => join(items, " "),
        Expr::Choice(options) => join(options, " | "),
        Expr::Separated(item, separator) => {
            format!("({0} ({1} {0})*)", ebnf(item), ebnf(separator))
        }
        Expr::Repeat(item, min, max) => {
            let item = ebnf(item);
            let rest = max
                .map_or(format!("{item}*"), |max| format!("{item}? ").repeat((max - min) as usize));
            format!("({} {rest})", format!("{item} ").repeat(*min as usize))
        }
    }
}

/// A random grammar and its short sentences, unless it has no sentences at all.
fn random_grammar(rng: &mut fastrand::Rng) -> Option<(Grammar, Language)> {
    let model = if rng.bool() {
        Model::random_plain(rng)
    } else {
        Model { tokens: None, ..Model::random(rng) }
    };
    let rules = model.rules.iter().zip(NAMES);
    let lines = rules
        .flat_map(|(rule, name)| rule.iter().map(move |it| format!("{name} ::= {}\n", ebnf(it))));
    let grammar = Grammar::read(
        &Source::new("random", &lines.collect::<String>(), Notation::Ebnf),
        &Options::default(),
    );
    let reference = Reference::new(&model);
    assert_eq!(grammar.is_err(), reference.is_empty());
    let sentences =
        all_strings(&LETTERS, LONGEST).into_iter().filter(|it| reference.recognize(it).accepted);
    Some((grammar.ok()?, sentences.collect()))
}

/// The short sentences, by applying all rules until nothing is new.
fn language(grammar: &Grammar) -> Language {
    let mut derived: BTreeMap<&str, Language> = BTreeMap::new();
    loop {
        let before: usize = derived.values().map(Language::len).sum();
        for rule in grammar.rules() {
            let strings = rule.body().fold(Language::from([String::new()]), |prefixes, symbol| {
                let suffixes: Vec<String> = match symbol {
                    Symbol::Terminal(it) => LETTERS
                        .iter()
                        .map(char::to_string)
                        .filter(|letter| it.matches(letter))
                        .collect(),
                    Symbol::Nonterminal(name) => {
                        derived.get(name).into_iter().flatten().cloned().collect()
                    }
                    _ => unreachable!(),
                };
                let pairs = prefixes.iter().flat_map(|a| suffixes.iter().map(move |b| (a, b)));
                pairs
                    .filter(|(a, b)| a.chars().count() + b.chars().count() <= LONGEST)
                    .map(|(a, b)| a.clone() + b)
                    .collect()
            });
            derived.entry(rule.head()).or_default().extend(strings);
        }
        if derived.values().map(Language::len).sum::<usize>() == before {
            return derived.remove(grammar.start()).unwrap_or_default();
        }
    }
}

/// Each rule's head and body, in which a terminal is `None`.
fn shapes(grammar: &Grammar) -> Vec<(&str, Vec<Option<&str>>)> {
    let name = |symbol| if let Symbol::Nonterminal(name) = symbol { Some(name) } else { None };
    grammar.rules().map(|rule| (rule.head(), rule.body().map(name).collect())).collect()
}

fn sets_its_invariant(pass: Pass, grammar: &Grammar) -> bool {
    let (rules, start) = (shapes(grammar), grammar.start());
    let mut bodies = rules.iter().map(|(_, body)| body);
    let start_is_fresh = bodies.clone().all(|body| !body.contains(&Some(start)));
    match pass {
        Pass::FreshStart => start_is_fresh,
        Pass::IsolateTerminals => bodies.all(|body| body.len() == 1 || !body.contains(&None)),
        Pass::SplitLongRules => bodies.all(|body| body.len() <= 2),
        Pass::RemoveEmptyRules => {
            rules.iter().all(|(head, body)| !body.is_empty() || *head == start && start_is_fresh)
        }
        Pass::RemoveUnitRules => bodies.all(|body| !matches!(body[..], [Some(_)])),
        Pass::RemoveUselessSymbols => {
            let (mut productive, mut reachable) = (BTreeSet::new(), BTreeSet::from([start]));
            for (head, body) in rules.iter().cycle().take(rules.len() * rules.len()) {
                if body.iter().flatten().all(|it| productive.contains(it)) {
                    productive.insert(*head);
                }
                if reachable.contains(head) {
                    reachable.extend(body.iter().flatten());
                }
            }
            productive == reachable && rules.iter().all(|(head, _)| reachable.contains(head))
        }
        Pass::MergeEqualNonterminals => {
            let mut alternatives: BTreeMap<&str, BTreeSet<Vec<String>>> = BTreeMap::new();
            for rule in grammar.rules().filter(|rule| rule.head() != start) {
                alternatives
                    .entry(rule.head())
                    .or_default()
                    .insert(rule.body().map(|it| it.to_string()).collect());
            }
            alternatives.values().collect::<BTreeSet<_>>().len() == alternatives.len()
        }
        _ => unreachable!("a new pass needs its invariant here"),
    }
}

fn run(mut grammar: Grammar, passes: &[Pass], sentences: &Language) -> Grammar {
    for &pass in passes {
        let after = grammar.apply(pass).unwrap().into_grammar();
        assert!(sets_its_invariant(pass, &after), "{pass} made\n{after}of\n{grammar}");
        assert_eq!(&language(&after), sentences, "{pass} made\n{after}of\n{grammar}");
        grammar = after;
    }
    grammar
}

fn size(grammar: &Grammar) -> usize {
    grammar.rules().map(|rule| 1 + rule.body().len()).sum()
}

#[test]
fn the_standard_order_gives_strict_cnf_of_quadratic_size() {
    for_seeds(63, |rng| {
        let Some((grammar, sentences)) = random_grammar(rng) else { return };
        assert_eq!(language(&grammar), sentences);
        let cnf = Cnf::new(run(grammar.clone(), Pass::STANDARD, &sentences)).unwrap();
        assert!(size(cnf.grammar()) <= 3 * size(&grammar).pow(2));
        assert!(sets_its_invariant(Pass::RemoveUselessSymbols, cnf.grammar()));
        // With nobody to show the steps to, the removal of unit rules takes shortcuts.
        let quick = Cnf::new(grammar.normalize().unwrap().grammar().clone()).unwrap();
        assert_eq!(language(quick.grammar()), sentences);
        assert!(size(quick.grammar()) <= size(cnf.grammar()));
        for input in all_strings(&LETTERS, 3) {
            assert_eq!(cnf.triangle(&input).unwrap().accepts(), sentences.contains(&input));
        }
    });
}

#[test]
fn the_classroom_order_gives_strict_cnf() {
    for_seeds(38, |rng| {
        if let Some((grammar, sentences)) = random_grammar(rng).filter(|(it, _)| size(it) < 80) {
            Cnf::new(run(grammar, Pass::CLASSROOM, &sentences)).unwrap();
        }
    });
}

#[test]
fn passes_run_in_any_order() {
    for_seeds(63, |rng| {
        if let Some((grammar, sentences)) = random_grammar(rng).filter(|(it, _)| size(it) < 80) {
            let passes = [0; 5].map(|_| Pass::STANDARD[rng.usize(0..Pass::STANDARD.len())]);
            run(grammar, &passes, &sentences);
        }
    });
}

#[test]
fn greibach_form_keeps_the_language_at_polynomial_size() {
    for_seeds(50, |rng| {
        let Some((grammar, sentences)) = random_grammar(rng).filter(|(it, _)| size(it) < 50) else {
            return;
        };
        let cnf = grammar.normalize().unwrap();
        let greibach = cnf.to_greibach().unwrap();
        for (head, body) in shapes(&greibach) {
            assert!(
                matches!(body[..], [None] | [None, Some(_)] | [None, Some(_), Some(_)])
                    || body.is_empty() && head == greibach.start()
            );
        }
        assert!(sets_its_invariant(Pass::FreshStart, &greibach));
        assert!(size(&greibach) <= size(cnf.grammar()).pow(3));
        assert_eq!(language(&greibach), sentences, "{greibach}");
    });
}
