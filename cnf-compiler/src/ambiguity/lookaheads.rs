//! Finds which classes can come next at each item of an automaton, by propagating them over a
//! graph.
//!
//! Where the item `A → x · B y` predicts `B`, all that can begin `y` can follow that `B`. If `y`
//! can be empty, so can all that follows the `A`, and an edge passes that on. A lookahead in `y`
//! lets only some classes through, so each edge has a mask.
//!
//! A node is looked at again only when its set has grown, so each edge is followed at most once for
//! each class.

use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{ProductionId, Rules};
use super::sets::Sets;
use std::collections::VecDeque;

/// A kernel item of a state, or a nonterminal that a state predicts.
#[derive(Clone, Copy)]
pub(super) struct Node(pub(super) usize);

pub(super) struct Flow<'r> {
    rules: &'r Rules,
    sets: &'r Sets,
    next: Vec<Classes>,
    /// For each node: the nodes that get its classes, each through a mask.
    edges: Vec<Vec<(Node, usize)>>,
    /// What follows the nonterminal at some place of a production: the classes that begin that, and
    /// the mask of those before which it is empty. The first is nothing.
    rests: Vec<(Classes, Classes)>,
    /// For each production and place, its index among those.
    rest_at: Vec<Vec<Option<usize>>>,
}

impl<'r> Flow<'r> {
    pub(super) fn new(rules: &'r Rules, sets: &'r Sets) -> Self {
        Self {
            rules,
            sets,
            next: Vec::new(),
            edges: Vec::new(),
            rests: vec![sets.of_sequence(rules, &[])],
            rest_at: rules.productions.iter().map(|it| vec![None; it.body.len()]).collect(),
        }
    }

    /// Adds so many nodes, and returns the first of them.
    pub(super) fn add_nodes(&mut self, count: usize) -> Node {
        for _ in 0..count {
            self.next.push(self.rules.no_classes());
            self.edges.push(Vec::new());
        }
        Node(self.next.len() - count)
    }

    pub(super) fn pass_on(&mut self, from: Node, to: Node) {
        self.edges[from.0].push((to, 0));
    }

    /// The item `from` predicts the nonterminal at this place of its production.
    pub(super) fn predict(
        &mut self,
        from: Node,
        production: ProductionId,
        place: usize,
        predicted: Node,
    ) {
        let rest = *self.rest_at[production.0][place].get_or_insert_with(|| {
            self.rests.push(
                self.sets
                    .of_sequence(self.rules, &self.rules.production(production).body[place + 1..]),
            );
            self.rests.len() - 1
        });
        let (first, empty_before) = &self.rests[rest];
        self.next[predicted.0].add(first);
        if !empty_before.is_empty() {
            self.edges[from.0].push((predicted, rest));
        }
    }

    pub(super) fn solve(mut self, budget: &mut Budget) -> Result<Vec<Classes>, Spent> {
        let mut pending: VecDeque<_> = (0..self.next.len()).collect();
        let mut is_pending = vec![true; self.next.len()];
        let cost = 2 + self.rules.classes.len() / 256;
        while let Some(node) = pending.pop_front() {
            is_pending[node] = false;
            budget.spend(2 + cost * self.edges[node].len())?;
            let own = std::mem::take(&mut self.next[node]);
            for &(Node(to), rest) in &self.edges[node] {
                if to != node
                    && self.next[to].add_masked(&own, &self.rests[rest].1)
                    && !is_pending[to]
                {
                    is_pending[to] = true;
                    pending.push_back(to);
                }
            }
            self.next[node] = own;
        }
        Ok(self.next)
    }
}
