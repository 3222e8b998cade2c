//! The pass that removes lookaheads keeps the language, and `CNF` is a true normal form of it.

use crate::engine::{HERE, Loaded, expr, name, request};
use crate::for_seeds;
use crate::model::{Expr, LETTERS, all_strings};
use cnf_compiler::internal::{self as compiler, Definition, ExprKind, Origin, Request, Syntax};
use cnf_runtime::internal::{CnfTables, Vocabulary};
use cnf_runtime::{Cnf, CnfRule, Terminal};
use fastrand::Rng;
use std::collections::BTreeSet;

#[derive(Debug)]
enum Item {
    Class(Vec<char>),
    Rule(usize),
    /// Any number of matches of a rule.
    Star(usize),
    /// The next letter is one of these, or with `false` it is not.
    Ahead(Vec<char>, bool),
    End,
}

/// The alternatives of each rule. Rule 0 is the start.
type Rules = Vec<Vec<Vec<Item>>>;

fn random_rules(rng: &mut Rng) -> Rules {
    let count = rng.usize(1..6);
    let class = |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| LETTERS[rng.usize(0..3)]).collect();
    let item = |rng: &mut Rng| match rng.u8(0..16) {
        0..6 => Item::Class(class(rng)),
        6..10 => Item::Rule(rng.usize(0..count)),
        10 => Item::Star(rng.usize(0..count)),
        11..15 => Item::Ahead(class(rng), rng.bool()),
        _ => Item::End,
    };
    let alternative = |rng: &mut Rng| (0..rng.usize(0..5)).map(|_| item(rng)).collect();
    (0..count).map(|_| (0..rng.usize(1..5)).map(|_| alternative(rng)).collect()).collect()
}

fn syntax(rules: &Rules) -> Syntax {
    let here = |kind| compiler::Expr { kind, location: HERE };
    let item = |item: &Item| match item {
        Item::Class(members) => expr(&Expr::Class(members.clone())),
        Item::Rule(rule) => expr(&Expr::Rule(*rule)),
        Item::Star(rule) => expr(&Expr::Repeat(Expr::Rule(*rule).into(), 0, None)),
        Item::Ahead(members, is_wanted) => here(ExprKind::Lookahead {
            item: expr(&Expr::Class(members.clone())).into(),
            negated: !is_wanted,
        }),
        Item::End => here(ExprKind::EndOfInput),
    };
    let alternative =
        |items: &Vec<Item>| here(ExprKind::Sequence(items.iter().map(item).collect()));
    let definitions = rules
        .iter()
        .enumerate()
        .map(|(index, rule)| Definition::new(name(index), rule.iter().map(alternative).collect()));
    Syntax::new(Origin::Block, definitions.collect())
}

/// Finds every match of a rule, as its start and end, until none is new.
fn is_sentence(rules: &Rules, input: &[char]) -> bool {
    let mut matches = BTreeSet::new();
    loop {
        let ends = |rule: usize, from: usize| {
            matches.range((rule, from, 0)..(rule, from + 1, 0)).map(|&(_, _, end)| end)
        };
        let after = |mut states: BTreeSet<usize>, item: &Item| {
            let is_next =
                |at: usize, class: &[char]| input.get(at).is_some_and(|it| class.contains(it));
            match item {
                Item::Class(class) => {
                    states =
                        states.iter().filter(|&&at| is_next(at, class)).map(|at| at + 1).collect();
                }
                Item::Rule(rule) => {
                    states = states.iter().flat_map(|&at| ends(*rule, at)).collect()
                }
                Item::Star(rule) => {
                    for at in 0..input.len() {
                        if states.contains(&at) {
                            states.extend(ends(*rule, at));
                        }
                    }
                }
                Item::Ahead(class, is_wanted) => {
                    states.retain(|&at| is_next(at, class) == *is_wanted)
                }
                Item::End => states.retain(|&at| at == input.len()),
            }
            states
        };
        let mut found = BTreeSet::new();
        for (rule, alternatives) in rules.iter().enumerate() {
            for (items, from) in
                alternatives.iter().flat_map(|it| (0..=input.len()).map(move |at| (it, at)))
            {
                let ends = items.iter().fold(BTreeSet::from([from]), after);
                found.extend(ends.into_iter().map(|end| (rule, from, end)));
            }
        }
        if found == matches {
            return matches.contains(&(0, 0, input.len()));
        }
        matches = found;
    }
}

/// The textbook's CYK.
fn derives(cnf: Cnf<'_>, input: &[char]) -> bool {
    let mut matches = BTreeSet::new();
    for length in 0..=input.len() {
        for (from, to) in (0..=input.len() - length).map(|it| (it, it + length)) {
            for rule in cnf.iter() {
                let head = match rule {
                    CnfRule::Empty { head, .. } => input.is_empty().then_some(head),
                    CnfRule::Terminal { head, class, .. } => {
                        let holds =
                            |it| matches!(it, Terminal::Chars(it) if it.contains(&input[from]));
                        (length == 1 && class.iter().any(holds)).then_some(head)
                    }
                    CnfRule::Pair { head, left, right, .. } => (from + 1..to)
                        .any(|cut| {
                            matches.contains(&(left, from, cut))
                                && matches.contains(&(right, cut, to))
                        })
                        .then_some(head),
                    _ => unreachable!(),
                };
                matches.extend(head.map(|it| (it, from, to)));
            }
        }
    }
    matches.contains(&(cnf.start(), 0, input.len()))
}

#[test]
fn the_normal_form_obeys_every_lookahead() {
    let mut sentences = 0;
    for_seeds(100, |rng| {
        let rules = random_rules(rng);
        let syntax = syntax(&rules);
        let request = Request { fold_regular: rng.bool(), ..request(&syntax) };
        let compiled = compiler::compile(&request, &mut Vec::new()).compiled;
        let tables = compiled
            .as_ref()
            .map(|it| CnfTables::new(Vocabulary::new(&it.vocabulary), &it.cnf_tables));
        let is_loaded = Loaded::request(&request, &mut Vec::new());
        for input in all_strings(&LETTERS, 3) {
            let letters = Vec::from_iter(input.chars());
            let expected = is_sentence(&rules, &letters);
            let by_cnf = tables.as_ref().is_some_and(|it| derives(it.view(), &letters));
            let by_recognizer = is_loaded && Loaded::accepts(&input);
            assert_eq!([by_cnf, by_recognizer], [expected; 2], "{input:?} in {rules:?}");
            sentences += usize::from(expected);
        }
    });
    assert!(sentences > 300, "{sentences}");
}
