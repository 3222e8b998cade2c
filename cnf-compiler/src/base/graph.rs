//! The graph algorithms that the passes and the layout share. All are linear and none recurses.
//!
//! Most rest on the strongly connected components. In the order of those, a set that each node
//! shares with its successors, such as a FIRST set, takes one visit of each edge and no fixpoint.

use crate::base::BitSet;
use std::rc::Rc;

/// A directed graph over the nodes `0..n`.
pub(crate) struct Graph(Vec<Vec<u32>>);

/// The strongly connected components of a graph.
pub(crate) struct Components {
    /// Each node's component. An edge never leads to a higher one.
    pub(crate) of: Vec<u32>,
    /// The nodes, by rising component.
    pub(crate) order: Vec<u32>,
}

impl Components {
    pub(crate) fn groups(&self) -> impl Iterator<Item = &[u32]> {
        self.order.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

impl Graph {
    pub(crate) fn new(nodes: usize) -> Self {
        Self(vec![Vec::new(); nodes])
    }

    pub(crate) fn add(&mut self, from: u32, to: u32) {
        self.0[from as usize].push(to);
    }

    pub(crate) fn successors(&self, node: u32) -> &[u32] {
        &self.0[node as usize]
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = Self::new(self.0.len());
        for (successors, from) in self.0.iter().zip(0..) {
            for &to in successors {
                reversed.add(to, from);
            }
        }
        reversed
    }

    pub(crate) fn reachable(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut reached = vec![false; self.0.len()];
        let mut pending: Vec<_> = roots.into_iter().collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node as usize], true) {
                pending.extend_from_slice(self.successors(node));
            }
        }
        reached
    }

    /// Finds the strongly connected components, by Tarjan's algorithm.
    pub(crate) fn components(&self) -> Components {
        const UNSET: u32 = u32::MAX;
        let nodes = self.0.len();
        let mut components =
            Components { of: vec![UNSET; nodes], order: Vec::with_capacity(nodes) };
        // A node's place on `open` serves as its index.
        let mut lowest = vec![UNSET; nodes];
        let mut open = Vec::new();
        let mut path = Vec::new();
        let mut count = 0;
        for root in 0..nodes {
            if lowest[root] == UNSET {
                lowest[root] = 0;
                open.push(root as u32);
                path.push((root, 0, 0));
            }
            while let Some((node, place, edge)) = path.last_mut() {
                let node = *node;
                if let Some(&next) = self.0[node].get(*edge) {
                    let next = next as usize;
                    if lowest[next] == UNSET {
                        lowest[next] = open.len() as u32;
                        path.push((next, open.len(), 0));
                        open.push(next as u32);
                        continue;
                    }
                    *edge += 1;
                    if components.of[next] == UNSET && lowest[next] < lowest[node] {
                        lowest[node] = lowest[next];
                    }
                    continue;
                }
                if lowest[node] as usize == *place {
                    for member in open.drain(*place..).rev() {
                        components.of[member as usize] = count;
                        components.order.push(member);
                    }
                    count += 1;
                }
                path.pop();
            }
        }
        debug_assert!(open.is_empty() && components.order.len() == nodes);
        components
    }

    /// Whether each node lies on a cycle.
    pub(crate) fn on_cycles(&self) -> Vec<bool> {
        let of = self.components().of;
        let loops =
            |(node, next): (usize, &Vec<u32>)| next.iter().any(|&it| of[it as usize] == of[node]);
        self.0.iter().enumerate().map(loops).collect()
    }

    /// Gives each node the union of the `own` sets of all that it reaches, itself included. Fails
    /// at the node where the sets outgrow the budget.
    pub(crate) fn gather(
        &self,
        own: &dyn Fn(u32) -> Option<BitSet>,
    ) -> Result<Vec<Rc<BitSet>>, u32> {
        const MAX_WORDS_STORED: usize = 24 << 20;
        const MAX_WORDS_JOINED: usize = 256 << 20;
        let components = self.components();
        let mut sets: Vec<Rc<BitSet>> = Vec::new();
        let mut last_joined = vec![usize::MAX; self.0.len()];
        let mut stored = 0;
        let mut joined = 0;
        for (component, members) in components.groups().enumerate() {
            let mut union = BitSet::default();
            let mut parts = Vec::new();
            for &member in members {
                if let Some(set) = own(member) {
                    union.add_all(&set);
                }
                for &next in self.successors(member) {
                    let other = components.of[next as usize] as usize;
                    if other != component && last_joined[other] != component {
                        last_joined[other] = component;
                        parts.push(other);
                    }
                }
            }
            if let (true, &[only]) = (union.is_empty(), &parts[..]) {
                sets.push(Rc::clone(&sets[only]));
                continue;
            }
            for part in parts {
                union.add_all(&sets[part]);
                joined += sets[part].words.len();
            }
            stored += union.words.len();
            if stored > MAX_WORDS_STORED || joined > MAX_WORDS_JOINED {
                return Err(members[0]);
            }
            sets.push(Rc::new(union));
        }
        Ok(components.of.iter().map(|&component| Rc::clone(&sets[component as usize])).collect())
    }
}

/// Horn clauses: a fact holds if all the conditions of one of its clauses do.
pub(crate) struct Clauses {
    /// Each clause's fact, and how many of its conditions are not yet known to hold.
    clauses: Vec<(u32, u32)>,
    conditional_on: Graph,
}

impl Clauses {
    pub(crate) fn new(facts: usize) -> Self {
        Self { clauses: Vec::new(), conditional_on: Graph::new(facts) }
    }

    pub(crate) fn add(&mut self, fact: u32, conditions: impl IntoIterator<Item = u32>) {
        let mut count = 0;
        for condition in conditions {
            self.conditional_on.add(condition, self.clauses.len() as u32);
            count += 1;
        }
        self.clauses.push((fact, count));
    }

    pub(crate) fn solve(mut self) -> Vec<bool> {
        let mut holds = vec![false; self.conditional_on.0.len()];
        let given = self.clauses.iter().filter(|(_, missing)| *missing == 0);
        let mut pending: Vec<_> = given.map(|&(fact, _)| fact).collect();
        while let Some(fact) = pending.pop() {
            if std::mem::replace(&mut holds[fact as usize], true) {
                continue;
            }
            for &clause in self.conditional_on.successors(fact) {
                let (consequence, missing) = &mut self.clauses[clause as usize];
                *missing -= 1;
                if *missing == 0 {
                    pending.push(*consequence);
                }
            }
        }
        holds
    }
}
