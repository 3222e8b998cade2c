//! Copies of a chart, and the cheapest way to finish the sentence that it has begun.

use super::column::{Column, Entry};
use super::{Chart, Stack};
use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::Nonterminal;
use core::cmp::Reverse;

/// All that a chart holds between two steps.
pub(crate) struct ChartCopy {
    stack: Stack,
    columns: Vec<u64>,
    slot_table: Vec<u64>,
}

impl ChartCopy {
    pub(crate) fn words(&self) -> usize {
        self.columns.len() + self.slot_table.len()
    }
}

/// A nonterminal that could end, from a slot. The highest slot sorts last, and there the cheapest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    origin: usize,
    cost: Reverse<u64>,
    head: u32,
    /// The last of the right children that it needs, and the list of those before.
    last: Option<u32>,
    needs: Option<usize>,
}

impl Chart<'_> {
    pub(crate) fn copy(&self) -> ChartCopy {
        let columns = self.memory[self.rules.nonterminal_count()..self.stack.frontier.end].to_vec();
        let slot_table = self.memory[self.memory.len() - self.stack.slot_table_words()..].to_vec();
        ChartCopy { stack: *self.stack, columns, slot_table }
    }

    /// The memory must be no smaller than when the copy was made.
    pub(crate) fn return_to(&mut self, copy: &ChartCopy) {
        *self.stack = copy.stack;
        self.memory[self.rules.nonterminal_count()..][..copy.columns.len()]
            .copy_from_slice(&copy.columns);
        let first = self.memory.len() - copy.slot_table.len();
        self.memory[first..].copy_from_slice(&copy.slot_table);
    }

    /// The right children that finish the sentence at the least cost, in order.
    ///
    /// This is a sweep in which any rule may be completed for the cost of its right child. Origins
    /// only move down, so Dijkstra's method can settle one slot after another.
    pub(crate) fn cheapest_rest(
        &self,
        cost_of: impl Fn(Nonterminal) -> Option<u64>,
    ) -> Option<Vec<Nonterminal>> {
        let mut queue = BinaryHeap::new();
        let frontier = self.stack.frontier;
        for entry in (frontier.start..frontier.entries_end).step_by(Entry::WORDS) {
            self.complete(Entry(entry), Reverse(0), None, &mut queue);
        }
        let mut needed: Vec<(Nonterminal, Option<usize>)> = Vec::new();
        // For each nonterminal, the slot and the best cost with which it was last queued.
        let mut queued = vec![None::<(usize, Reverse<u64>)>; self.rules.nonterminal_count()];
        let mut settled_at = vec![None; self.rules.nonterminal_count()];
        while let Some(Ending { origin, cost, head, last, mut needs }) = queue.pop() {
            if settled_at[head as usize].replace(origin) == Some(origin) {
                continue;
            }
            if let Some(last) = last {
                needed.push((Nonterminal(last), needs));
                needs = Some(needed.len() - 1);
            }
            if head == self.rules.accept.0 {
                let backwards = core::iter::successors(needs, |&it| needed[it].1);
                let mut rest: Vec<_> = backwards.map(|it| needed[it].0).collect();
                rest.reverse();
                return Some(rest);
            }
            let column = Column::at(self.memory, origin);
            let found = Nonterminal(head);
            let mut entry = column.search(self.memory, found);
            while column.awaits_at(self.memory, entry, found) {
                self.complete(entry, cost, needs, &mut queue);
                entry.0 += Entry::WORDS;
            }
            for rule in self.rules.rules_with_left(found).map(|it| self.rules.rule(it)) {
                let Some(more) = cost_of(rule.right) else { continue };
                let cost = Reverse(cost.0.saturating_add(more));
                let head = rule.head;
                let is_wanted = || {
                    column.has_left_corner(self.rules, self.memory, head)
                        || column.awaits_at(self.memory, column.search(self.memory, head), head)
                };
                let is_known = queued[head.0 as usize]
                    .is_some_and(|(at, known)| at == origin && known >= cost);
                if !is_known && is_wanted() {
                    queued[head.0 as usize] = Some((origin, cost));
                    queue.push(Ending {
                        origin,
                        cost,
                        head: head.0,
                        last: Some(rule.right.0),
                        needs,
                    });
                }
            }
        }
        None
    }

    /// Ends the head of an entry, from each of its origins.
    fn complete(
        &self,
        entry: Entry,
        cost: Reverse<u64>,
        needs: Option<usize>,
        queue: &mut BinaryHeap<Ending>,
    ) {
        let head = entry.key(self.memory).head().0;
        let band = entry.band(self.memory);
        for (word, &origins) in (band.first..).zip(&self.memory[band.at..][..band.length]) {
            for bit in (0..64).filter(|bit| origins >> bit & 1 != 0) {
                queue.push(Ending { origin: 64 * word + bit, cost, head, last: None, needs });
            }
        }
    }
}
