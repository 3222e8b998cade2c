//! Counts, lists and choices of trees, against brute force.

use crate::engine::Loaded;
use crate::for_seeds;
use crate::model::{Expr, LETTERS, Model, all_strings};
use crate::reference::{Reference, Role, Symbol};
use cnf_runtime::{Count, Tree};
use std::collections::{BTreeSet, HashMap, HashSet};

/// A nonterminal of the reference over a span of characters.
type Span = (usize, usize, usize);

/// Every way for each nonterminal to match each span: an alternative, and its nonterminals' spans.
struct Table<'r> {
    reference: &'r Reference,
    input: Vec<char>,
    ways: HashMap<Span, Vec<(usize, Vec<Span>)>>,
}

impl<'r> Table<'r> {
    fn new(reference: &'r Reference, input: &str) -> Self {
        let mut table = Self { reference, input: input.chars().collect(), ways: HashMap::new() };
        let length = table.input.len();
        for (start, end) in
            (0..=length).flat_map(|width| (0..=length - width).map(move |it| (it, it + width)))
        {
            while table.fill(start, end) {}
        }
        table
    }

    /// Returns whether it found anything new.
    fn fill(&mut self, start: usize, end: usize) -> bool {
        let mut grew = false;
        for (index, (role, bodies)) in self.reference.rules.iter().enumerate() {
            let ways = bodies.iter().enumerate().flat_map(|(rank, body)| {
                self.splits(body, start, end).into_iter().map(move |parts| (rank, parts))
            });
            let ways: Vec<_> = ways.collect();
            let is_allowed = *role != if start == end { Role::Filled } else { Role::Unfilled };
            if is_allowed && ways.len() > self.ways.get(&(index, start, end)).map_or(0, Vec::len) {
                self.ways.insert((index, start, end), ways);
                grew = true;
            }
        }
        grew
    }

    fn splits(&self, body: &[Symbol], start: usize, end: usize) -> Vec<Vec<Span>> {
        match body {
            [] => Vec::from_iter((start == end).then(Vec::new)),
            [Symbol::Terminal(members), rest @ ..]
                if start < end && members.contains(&self.input[start]) =>
            {
                self.splits(rest, start + 1, end)
            }
            [Symbol::Terminal(_), ..] => Vec::new(),
            [Symbol::Nonterminal(index), rest @ ..] => (start..=end)
                .map(|cut| (*index, start, cut))
                .filter(|first| self.ways.contains_key(first))
                .flat_map(|first| {
                    self.splits(rest, first.2, end)
                        .into_iter()
                        .map(move |it| [vec![first], it].concat())
                })
                .collect(),
        }
    }

    fn root(&self) -> Span {
        (self.reference.start(), 0, self.input.len())
    }

    /// `None` for infinitely many. A span that is being counted is marked so.
    fn count(&self, span: Span, known: &mut HashMap<Span, Option<f64>>) -> Option<f64> {
        if let Some(&count) = known.get(&span) {
            return count;
        }
        known.insert(span, None);
        let mut product = |parts: &Vec<Span>| {
            parts.iter().map(|&it| self.count(it, known)).product::<Option<f64>>()
        };
        let count = self.ways[&span].iter().map(|(_, parts)| product(parts)).sum();
        known.insert(span, count);
        count
    }

    /// Each derivation's choices in preorder, and its tree.
    fn derivations(&self, span @ (index, start, end): Span) -> Vec<(Vec<usize>, String)> {
        let offset = |at: usize| self.input[..at].iter().map(|it| it.len_utf8()).sum::<usize>();
        let mut all = Vec::new();
        for (rank, parts) in &self.ways[&span] {
            let mut partial = vec![(vec![*rank], String::new())];
            for &part in parts {
                let next = self.derivations(part);
                let extend = |(choices, text): &(Vec<usize>, String)| {
                    Vec::from_iter(
                        next.iter()
                            .map(|it| ([&choices[..], &it.0].concat(), format!("{text}{}", it.1))),
                    )
                };
                partial = partial.iter().flat_map(extend).collect();
            }
            all.extend(partial.into_iter().map(
                |(choices, text)| match self.reference.rules[index].0 {
                    Role::Written(rule) => (choices, format!("({rule}#{rank}{text})")),
                    Role::Leaf => (choices, format!(" {:?}", offset(start)..offset(end))),
                    _ => (choices, text),
                },
            ));
        }
        all
    }

    /// The written rules and spans whose own level, helpers included, can be matched in two ways.
    fn ambiguities(&self) -> BTreeSet<(usize, usize, usize)> {
        let (mut reached, mut pending) = (HashSet::new(), vec![self.root()]);
        while let Some(span) = pending.pop() {
            if reached.insert(span) {
                pending.extend(self.ways[&span].iter().flat_map(|(_, parts)| parts));
            }
        }
        let written = reached.into_iter().filter(|&span| self.forks(span));
        written.filter_map(|(index, start, end)| Some((self.rule_of(index)?, start, end))).collect()
    }

    fn rule_of(&self, index: usize) -> Option<usize> {
        let Role::Written(rule) = self.reference.rules[index].0 else { return None };
        Some(rule)
    }

    fn forks(&self, span: Span) -> bool {
        let [(_, parts)] = &self.ways[&span][..] else { return true };
        parts.iter().any(|&part| self.rule_of(part.0).is_none() && self.forks(part))
    }
}

/// Also checks that every span is that of the node's leaves, and lies within its parent's.
fn print(tree: &Tree<'_, Loaded>) -> String {
    tree.fold(|node, children| {
        let span = node.span();
        if node.is_terminal() {
            return format!(" {span:?}");
        }
        let mut leaves = node.descendants().filter(|it| it.is_terminal()).map(|it| it.span());
        let first = leaves.next().unwrap_or(span.start..span.start);
        assert_eq!(span, first.start..leaves.last().unwrap_or(first).end);
        assert!(
            node.children().all(|it| span.start <= it.span().start && it.span().end <= span.end)
        );
        assert!(node.children().filter(|it| it.is_terminal()).all(|it| it.rule() == node.rule()));
        format!("({}#{}{})", node.rule().0, node.alternative(), children.collect::<String>())
    })
}

#[derive(Debug, Default)]
struct Coverage {
    ambiguous: usize,
    infinite: usize,
    searched: usize,
    delegated: usize,
}

fn check(model: &Model, reference: &Reference, input: &str, coverage: &mut Coverage) {
    let context = format!("{input:?} in {model:?}");
    let verdict = reference.recognize(input);
    if !verdict.accepted {
        assert_eq!(
            Loaded::parse(input).err().map(|it| it.offset()),
            Some(verdict.offset),
            "{context}"
        );
        return assert_eq!(Loaded::forest(input).err().map(|it| it.offset()), Some(verdict.offset));
    }
    let (table, forest) = (Table::new(reference, input), Loaded::forest(input).expect(&context));
    let chosen = print(&Loaded::parse(input).expect(&context));
    assert_eq!(print(&forest.trees().next().unwrap()), chosen, "{context}");
    match Loaded::delegated_calls(input) {
        Ok(0) => coverage.searched += 1,
        Ok(_) => coverage.delegated += 1,
        Err(_) => {}
    }
    if model.tokens.is_none() {
        let chars = |offset: usize| input[..offset].chars().count();
        let found = forest
            .ambiguities()
            .map(|it| (it.rule().0, chars(it.span().start), chars(it.span().end)));
        assert_eq!(found.collect::<BTreeSet<_>>(), table.ambiguities(), "{context}");
    }
    match table.count(table.root(), &mut HashMap::new()) {
        None => {
            assert_eq!(forest.count(), Count::Infinite, "{context}");
            let printed: Vec<_> = forest.trees().take(12).map(|tree| print(&tree)).collect();
            assert_eq!(printed.len(), 12);
            coverage.infinite += 1;
        }
        Some(count) if count < 1e15 => {
            assert_eq!(forest.count(), Count::Exactly(count as u128), "{context}")
        }
        Some(_) => {
            assert!(forest.count() > Count::Exactly(1 << 49) && forest.count() != Count::Infinite)
        }
    }
    if forest.count() <= Count::Exactly(200) {
        let derivations = table.derivations(table.root());
        assert_eq!(chosen, derivations.iter().min().unwrap().1, "{context}");
        let mut expected: Vec<_> = derivations.into_iter().map(|(_, tree)| tree).collect();
        let mut listed: Vec<_> = forest.trees().map(|tree| print(&tree)).collect();
        expected.sort();
        listed.sort();
        assert_eq!(listed, expected, "{context}");
        coverage.ambiguous += usize::from(listed.len() > 1);
    }
}

#[test]
fn trees_match_brute_force() {
    let mut coverage = Coverage::default();
    for_seeds(300, |rng| {
        let model = Model::random(rng);
        if Loaded::model(&model, true) {
            let reference = Reference::new(&model);
            let sentences =
                (0..8).map(|_| reference.sentence(rng, 25)).filter(|it| it.chars().count() <= 7);
            let inputs: BTreeSet<_> = sentences.chain(all_strings(&LETTERS, 2)).collect();
            inputs.iter().for_each(|input| check(&model, &reference, input, &mut coverage));
        }
    });
    let Coverage { ambiguous, infinite, searched, delegated } = coverage;
    assert!(ambiguous > 50 && infinite > 50 && searched > 300 && delegated > 50, "{coverage:?}");
}

/// Covers the cyclic grammars too, whose trees brute force cannot list.
#[test]
fn trees_of_plain_rules_are_distinct_derivations() {
    for_seeds(150, |rng| {
        let model = Model::random_plain(rng);
        if !Loaded::model(&model, true) {
            return;
        }
        let input: String = Reference::new(&model).sentence(rng, 60);
        let mut seen = HashSet::new();
        for tree in Loaded::forest(&input).unwrap().trees().take(30) {
            assert!(seen.insert(print(&tree)), "a tree came twice for {input:?} in {model:?}");
            assert_eq!(tree.root().rule(), Loaded(0));
            let leaves = tree.nodes().filter(|node| node.is_terminal());
            assert_eq!(leaves.map(|leaf| leaf.text()).collect::<String>(), input);
            for node in tree.nodes().filter(|node| !node.is_terminal()) {
                let Expr::Sequence(items) = &model.rules[node.rule().0][node.alternative()] else {
                    panic!()
                };
                assert_eq!(node.children().count(), items.len());
                assert!(node.children().zip(items).all(|(child, item)| match item {
                    Expr::Rule(rule) => !child.is_terminal() && child.rule().0 == *rule,
                    Expr::Literal(text) => child.is_terminal() && child.text() == text,
                    Expr::Class(members) =>
                        child.is_terminal()
                            && members.iter().any(|it| child.text() == it.to_string()),
                    _ => false,
                }));
            }
        }
    });
}

#[test]
fn keeping_rules_prunes_the_whole_tree() {
    let outline = |tree: &Tree<'_, Loaded>, is_kept: &dyn Fn(usize) -> bool| {
        let kept = tree
            .nodes()
            .enumerate()
            .filter(|(index, it)| *index == 0 || !it.is_terminal() && is_kept(it.rule().0));
        let size = |node: cnf_runtime::Node<'_, '_, Loaded>| {
            node.descendants()
                .skip(1)
                .filter(|it| !it.is_terminal() && is_kept(it.rule().0))
                .count()
        };
        // Where an empty node lies next to skipped text depends on the nodes around it.
        let span = |span: std::ops::Range<usize>| (!span.is_empty()).then_some(span);
        Vec::from_iter(kept.map(|(_, it)| (it.rule(), it.alternative(), span(it.span()), size(it))))
    };
    let mut pruned = 0;
    for_seeds(300, |rng| {
        let model = Model::random(rng);
        if !Loaded::model(&model, true) {
            return;
        }
        let input = Reference::new(&model).sentence(rng, 40);
        if input.len() > 30 || Loaded::forest(&input).unwrap().count() == Count::Infinite {
            return;
        }
        let keep = [0; 2].map(|_| rng.usize(0..model.rules.len()));
        let (whole, count) =
            (Loaded::parse(&input).unwrap(), Loaded::forest(&input).unwrap().count());
        let expected = outline(&whole, &|rule| keep.contains(&rule));
        assert!(Loaded::keeping(&model, true, &keep));
        let forest = Loaded::forest(&input).unwrap();
        for tree in [Loaded::parse(&input).unwrap(), forest.trees().next().unwrap()] {
            assert_eq!(tree.nodes().len(), expected.len(), "{input:?} in {model:?}");
            assert_eq!(outline(&tree, &|_| true), expected, "{input:?} {keep:?} in {model:?}");
        }
        assert_eq!(forest.count(), count);
        pruned += usize::from(expected.len() > 1);
    });
    assert!(pruned > 16, "{pruned}");
}
