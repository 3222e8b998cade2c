//! The cheapest classes that make a sentence of what an engine has read.
//!
//! After `f(g(b` that may be `) ) ;`. The chart tells which nonterminals are still needed, and this
//! spells each with its cheapest derivation. Those are found once for the grammar, by Knuth's
//! generalization of Dijkstra's method, in time `n log n` in the number of rules.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Automaton, ChartRules, Class, Nonterminal, State};
use core::cmp::Reverse;

/// What it costs to make up a symbol of each class. `None` for a class that no input holds.
pub(crate) type Prices = [Option<u32>];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Derivation {
    Class(u32),
    Pair(u32, u32),
}

/// The cheapest derivation of each nonterminal, and its cost.
pub(crate) struct Cheapest(Vec<Option<(u64, Derivation)>>);

impl Cheapest {
    /// Knuth's method: a nonterminal is settled once both children of its cheapest rule are.
    pub(super) fn of(rules: &ChartRules<'_>, prices: &Prices) -> Self {
        let count = rules.nonterminal_count();
        let price = |class: u32| {
            if class == Class::END.0 { Some(0) } else { prices[class as usize].map(u64::from) }
        };
        let mut queue = BinaryHeap::new();
        let mut uses = vec![Vec::new(); count];
        for left in 0..count as u32 {
            let terminals = rules.terminals(Nonterminal(left));
            let words = rules.class_sets.extent(terminals);
            let classes = (64 * words.start..prices.len().min(64 * words.end)).map(|it| it as u32);
            let own = classes
                .filter(|&it| rules.class_sets.contains(terminals, it))
                .filter_map(|it| Some((price(it)?, it)))
                .min();
            queue.extend(own.map(|(cost, class)| Reverse((cost, left, Derivation::Class(class)))));
            for rule in rules.rules_with_left(Nonterminal(left)).map(|it| rules.rule(it)) {
                for child in [left, rule.right.0] {
                    uses[child as usize].push([rule.head.0, left, rule.right.0]);
                }
            }
        }
        // Only right children have their terminals stored. Those of left children are seeds.
        for class in 0..prices.len() as u32 {
            let seeds = rules.seeds_of(Class(class)).map(|it| rules.seed(it).0);
            queue.extend(
                seeds.filter_map(|it| Some(Reverse((price(class)?, it, Derivation::Class(class))))),
            );
        }

        let mut cheapest = Self(vec![None; count]);
        while let Some(Reverse((cost, id, derivation))) = queue.pop() {
            if cheapest.0[id as usize].is_some() {
                continue;
            }
            cheapest.0[id as usize] = Some((cost, derivation));
            for &[head, left, right] in &uses[id as usize] {
                if let (Some(first), Some(second)) =
                    (cheapest.cost(Nonterminal(left)), cheapest.cost(Nonterminal(right)))
                {
                    queue.push(Reverse((
                        first.saturating_add(second),
                        head,
                        Derivation::Pair(left, right),
                    )));
                }
            }
        }
        cheapest
    }

    pub(super) fn cost(&self, of: Nonterminal) -> Option<u64> {
        Some(self.0[of.0 as usize]?.0)
    }

    /// The first classes that some nonterminals derive, at most so many.
    pub(super) fn spell(&self, nonterminals: &[Nonterminal], most: usize) -> Vec<Class> {
        let mut pending: Vec<u32> =
            nonterminals.iter().rev().map(|nonterminal| nonterminal.0).collect();
        let mut classes = Vec::new();
        while classes.len() < most
            && let Some(id) = pending.pop()
        {
            match self.0[id as usize] {
                Some((_, Derivation::Pair(left, right))) => pending.extend([right, left]),
                Some((_, Derivation::Class(class))) if class != Class::END.0 => {
                    classes.push(Class(class))
                }
                _ => {}
            }
        }
        classes
    }
}

/// The cheapest way from a state of a table to the end of the input.
pub(super) fn cheapest_walk(
    table: &Automaton<'_>,
    from: State,
    prices: &Prices,
) -> Option<Vec<Class>> {
    // For each state that is reached, the state and the class before it.
    let mut reached: BTreeMap<u16, Option<(u16, u32)>> = BTreeMap::new();
    let mut queue = BinaryHeap::from([Reverse((0, from.0, None))]);
    while let Some(Reverse((cost, state, before))) = queue.pop() {
        if reached.contains_key(&state) {
            continue;
        }
        reached.insert(state, before);
        if table.step(State(state), Class::END).is_some() {
            let backwards = core::iter::successors(before, |(state, _)| reached[state]);
            let mut classes: Vec<_> = backwards.map(|(_, class)| Class(class)).collect();
            classes.reverse();
            return Some(classes);
        }
        for (price, class) in prices.iter().zip(0..) {
            if let (Some(price), Some(next)) = (price, table.step(State(state), Class(class))) {
                queue.push(Reverse((cost + price, next.0, Some((state, class)))));
            }
        }
    }
    None
}
