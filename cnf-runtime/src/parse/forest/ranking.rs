//! Keeps the exits of each call in order of preference, so that two compare in constant time.
//!
//! The exits of a call form a treap: a search tree that random priorities keep shallow. A node's
//! **label** spells the way to it from the root, so labels sort as the nodes do.
//!
//! With labels of three bits, the root would have `100`, its children `010` and `110`, and the
//! children of the first `001` and `011`: each step down adds or takes half of the step before.

use super::ItemId;
use crate::limits::ErrorKind;
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use core::num::NonZeroU32;

/// A node, counted from one.
#[derive(Clone, Copy)]
pub(super) struct Rank(NonZeroU32);

/// The side of a node where the exits that are preferred to it lie, or the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
}

struct Node {
    exit: ItemId,
    children: [Option<Rank>; 2],
    label: u64,
}

/// The treaps of all calls.
#[derive(Default)]
pub(super) struct Ranking(Vec<Node>);

const ROOT_LABEL: u64 = 1 << 63;

impl Rank {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    fn priority(self) -> u64 {
        let mixed = u64::from(self.0.get()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93)
    }
}

impl Ranking {
    /// A treap of one exit.
    pub(super) fn single(&mut self, exit: ItemId, meter: &mut Meter) -> Result<Rank, ErrorKind> {
        meter
            .push(&mut self.0, Node { exit, children: [None; 2], label: ROOT_LABEL })
            .map(|index| Rank(NonZeroU32::MIN.saturating_add(index)))
    }

    pub(super) fn exit(&self, rank: Rank) -> ItemId {
        self.0[rank.index()].exit
    }

    pub(super) fn child(&self, rank: Rank, side: Side) -> Option<Rank> {
        self.0[rank.index()].children[side as usize]
    }

    /// Whether `a` is preferred. Below the 63rd level labels can be equal, and then do not tell.
    pub(super) fn precedes(&self, a: Rank, b: Rank) -> Option<bool> {
        let a = self.0[a.index()].label;
        let b = self.0[b.index()].label;
        (a != b).then_some(a < b)
    }

    /// The exits of a treap, the preferred one first.
    pub(super) fn in_order(&self, root: Rank) -> Vec<ItemId> {
        let side = |side| self.child(root, side).map_or(Vec::new(), |it| self.in_order(it));
        [side(Side::Before), alloc::vec![self.exit(root)], side(Side::After)].concat()
    }

    /// Adds a single exit at the end of `way`, which leads from a root to a missing child. Returns
    /// the root from now on.
    pub(super) fn insert(&mut self, new: Rank, way: &[(Rank, Side)]) -> Rank {
        let depth = way.iter().take_while(|(rank, _)| rank.priority() > new.priority()).count();
        let (above, below) = way.split_at(depth);
        // Each node below goes to the other side of the new one than the way took from it.
        let mut ends = [(new, Side::After), (new, Side::Before)];
        for &(rank, side) in below {
            self.link(ends[side as usize], Some(rank));
            ends[side as usize] = (rank, side);
        }
        for end in ends {
            self.link(end, None);
        }
        let Some(&(parent, side)) = above.last() else {
            self.relabel(new, ROOT_LABEL, ROOT_LABEL / 2);
            return new;
        };
        self.link((parent, side), Some(new));
        let step = ROOT_LABEL.checked_shr(depth as u32).unwrap_or(0);
        self.relabel(new, side.shift(self.0[parent.index()].label, step), step / 2);
        above[0].0
    }

    fn link(&mut self, (parent, side): (Rank, Side), child: Option<Rank>) {
        self.0[parent.index()].children[side as usize] = child;
    }

    /// A new node has a logarithmic number of nodes below it on average, and the recursion is as
    /// deep as the treap.
    fn relabel(&mut self, rank: Rank, label: u64, step: u64) {
        self.0[rank.index()].label = label;
        for side in [Side::Before, Side::After] {
            if let Some(child) = self.child(rank, side) {
                self.relabel(child, side.shift(label, step), step / 2);
            }
        }
    }
}

impl Side {
    fn shift(self, label: u64, step: u64) -> u64 {
        if self == Self::Before { label - step } else { label + step }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn labels_sort_as_the_exits_do() {
        let orders: [fn(u32) -> u32; 3] = [|it| it, |it| 1009 - it, |it| it * 389 % 1009];
        for key in orders {
            let mut ranking = Ranking::default();
            let mut meter = Meter::new(Limits::NONE);
            let mut root = ranking.single(ItemId(key(0)), &mut meter).unwrap();
            let mut all = alloc::vec![root];
            for exit in (1..300).map(key) {
                let mut way = Vec::new();
                let mut next = Some(root);
                while let Some(rank) = next {
                    let side = if exit < ranking.exit(rank).0 { Side::Before } else { Side::After };
                    way.push((rank, side));
                    next = ranking.child(rank, side);
                }
                assert!(way.len() < 32);
                let new = ranking.single(ItemId(exit), &mut meter).unwrap();
                root = ranking.insert(new, &way);
                all.push(new);
                all.sort_by_key(|&it| ranking.exit(it).0);
                assert!(all.windows(2).all(|it| ranking.precedes(it[0], it[1]) == Some(true)));
            }
        }
    }
}
