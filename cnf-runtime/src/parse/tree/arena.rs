//! The flat list of nodes that both tree builders fill, and the limits they work under.

use crate::limits::{Budget, ErrorKind, Limits};
use alloc::vec::Vec;
use cnf_tables::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeData {
    /// An index of [`Program::production`], with [`Self::LEAF`] set for one of its terminals.
    pub(super) production: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The index just past this node's descendants.
    pub(super) next: u32,
}

impl NodeData {
    pub(super) const LEAF: u32 = 1 << 31;

    pub(super) fn is_leaf(self) -> bool {
        self.production & Self::LEAF != 0
    }
}

#[derive(Default)]
pub(crate) struct Arena {
    pub(super) nodes: Vec<NodeData>,
}

impl Arena {
    #[inline(always)]
    pub(crate) fn leaf(
        &mut self,
        production: u32,
        start: u32,
        end: u32,
        meter: &mut Meter,
    ) -> Result<u32, ErrorKind> {
        let (production, next) = (production | NodeData::LEAF, self.nodes.len() as u32 + 1);
        meter.push(&mut self.nodes, NodeData { production, start, end, next })
    }

    #[inline(always)]
    pub(crate) fn extend_leaf(&mut self, end: u32) {
        if let Some(leaf) = self.nodes.last_mut() {
            leaf.end = end;
        }
    }

    /// Starts a rule's node. What is added until it is closed lies under it.
    #[inline(always)]
    pub(crate) fn open(&mut self, start: u32, meter: &mut Meter) -> Result<u32, ErrorKind> {
        self.leaf(0, start, start, meter)
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, index: u32, production: u32, end: u32) {
        let next = self.nodes.len() as u32;
        let node = &mut self.nodes[index as usize];
        *node = NodeData { production, start: node.start, end, next };
    }

    pub(super) fn finish(mut self, program: &Program<'_>) -> Vec<NodeData> {
        if program.has_gaps {
            self.trim_gaps();
        }
        self.nodes
    }

    /// Skipped text follows a terminal, so a rule can end in some. Ends each node at its last leaf,
    /// and then pulls empty nodes back inside their parents.
    fn trim_gaps(&mut self) {
        let nodes = &mut self.nodes[..];
        for parent in (0..nodes.len()).rev() {
            if !nodes[parent].is_leaf() {
                let filled = children(nodes, parent).filter(|child| child.start < child.end);
                nodes[parent].end = filled.last().map_or(nodes[parent].start, |child| child.end);
            }
        }
        for parent in 0..nodes.len() {
            let NodeData { end, next, .. } = nodes[parent];
            let mut index = parent + 1;
            while index < next as usize {
                let child = &mut nodes[index];
                (child.start, child.end) = (child.start.min(end), child.end.min(end));
                index = child.next as usize;
            }
        }
    }
}

fn children(nodes: &[NodeData], parent: usize) -> impl Iterator<Item = &NodeData> {
    let within = &nodes[..nodes[parent].next as usize];
    core::iter::successors(within.get(parent + 1), |child| within.get(child.next as usize))
}

/// Holds a tree builder to its limits. Memory is charged by the capacity of each list.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    pub(crate) budget: Budget,
    bytes_left: usize,
}

impl Meter {
    /// Offsets and indices are `u32`, and the highest is kept to mean "none".
    pub(crate) const MAX_LENGTH: usize = u32::MAX as usize - 1;

    pub(crate) fn new(limits: Limits) -> Self {
        Self { budget: Budget::new(limits), bytes_left: limits.memory }
    }

    pub(crate) fn earn(&mut self, symbols: usize) {
        self.budget.earn(symbols);
        let bytes = self.budget.limits.tree_memory_per_symbol.saturating_mul(symbols);
        self.bytes_left = self.bytes_left.saturating_add(bytes);
    }

    /// Returns the new item's index.
    #[inline(always)]
    pub(crate) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<u32, ErrorKind> {
        if list.len() == list.capacity() {
            self.grow(list)?;
        }
        list.push(item);
        Ok(list.len() as u32 - 1)
    }

    /// Doubles a list, or near the limit takes half of what is left.
    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>) -> Result<(), ErrorKind> {
        let affordable = self.bytes_left / 2 / size_of::<T>();
        self.reserve(list, list.len().max(32).min(affordable).max(list.len() / 16 + 1))
    }

    pub(crate) fn reserve_if_affordable<T>(&mut self, list: &mut Vec<T>, more: usize) {
        if more <= self.bytes_left / 2 / size_of::<T>() {
            // A refusal is no loss: the list can still grow as it is filled.
            let _ = self.reserve(list, more);
        }
    }

    pub(crate) fn filled<T: Clone>(&mut self, item: T, count: usize) -> Result<Vec<T>, ErrorKind> {
        let mut list = Vec::new();
        self.reserve(&mut list, count)?;
        list.resize(count, item);
        Ok(list)
    }

    /// Makes room for `more` items, and charges for what the capacity grew by.
    fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), ErrorKind> {
        let length = list.len().saturating_add(more);
        let bytes = length.saturating_sub(list.capacity()).saturating_mul(size_of::<T>());
        if length > Self::MAX_LENGTH || bytes > self.bytes_left {
            return Err(ErrorKind::MemoryLimit);
        }
        list.try_reserve_exact(more).map_err(|_| ErrorKind::MemoryLimit)?;
        self.bytes_left -= bytes;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_that_a_list_already_has_is_not_charged_again() {
        let mut meter = Meter::new(Limits::DEFAULT.memory(1000));
        let mut list: Vec<u8> = Vec::new();
        for _ in 0..5 {
            meter.reserve_if_affordable(&mut list, 100);
        }
        assert_eq!((list.capacity(), meter.bytes_left), (100, 900));
    }
}
