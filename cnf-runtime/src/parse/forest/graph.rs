//! The items and packs of a forest.

use crate::limits::{Budget, Stop};
use crate::parse::log::NONE;
use crate::parse::meter::{Meter, Refusal};
use alloc::vec::Vec;
use cnf_tables::{CallFlags, Instruction, Op, Program};

/// Making or following a pack is mostly a cache miss, and costs as much as this many of the steps
/// that [`Limits`](crate::Limits) counts.
pub(super) const WORK_PER_PACK: u64 = 2;

/// A routine of the forest's program, begun at an offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Invocation {
    pub(in crate::parse) start: u32,
    pub(in crate::parse) entry: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ItemId(pub(super) u32);

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) state: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The first pack, stored in place. A routine's entry has none.
    pub(super) pack: Pack,
    /// Where its other packs begin in [`Graph::packs`]. They end where the next item's begin.
    pub(super) others: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Pack {
    pub(super) before: ItemId,
    /// After a call, the callee's exit item; after a choice, the option's rank.
    pub(super) via: u32,
}

impl Pack {
    pub(super) const ENTRY: Self = Self { before: ItemId(NONE), via: NONE };

    pub(super) fn is_entry(self) -> bool {
        self.before.0 == NONE
    }
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub(super) program: Program<'static>,
    pub(super) items: Vec<Item>,
    /// All but the first pack of each item, in the order of the items. An ambiguous input has far
    /// more packs than fit a cache, so those that are read together must lie together.
    pub(super) packs: Vec<Pack>,
    /// The exits of the outermost call, the preferred one first. A whole input has just one.
    pub(super) roots: Vec<ItemId>,
    /// Whether a cycle has two ways out. The tree that is chosen then depends on where the cycle is
    /// entered, so a forest of more of the input may choose another.
    pub(in crate::parse) depends_on_order: bool,
    /// What was left of the limits; each tree that is taken out may use it all.
    pub(super) meter: Meter,
}

impl Graph {
    /// Where each match ends, the preferred one first.
    pub(in crate::parse) fn ends(
        &self,
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        self.roots.iter().map(|&root| self.item(root).end)
    }

    pub(super) fn root(&self) -> ItemId {
        self.roots[0]
    }

    pub(crate) fn refusal(&self, stop: Stop) -> Refusal {
        self.meter.refusal(stop)
    }

    /// The offset with the most items. A limit may strike long after it.
    pub(super) fn costliest_offset(&self) -> usize {
        let positions = self.items.chunk_by(|a, b| a.end == b.end);
        positions.max_by_key(|items| items.len()).map_or(0, |items| items[0].end as usize)
    }

    /// What building it has left for a further forest. Steps do not count the cache misses of a
    /// large forest. The limit on memory bounds those of one forest, but not of many in a row, so
    /// they are paid for here.
    pub(crate) fn budget_left(&self) -> Budget {
        const CACHED_BYTES: u64 = 1 << 20;
        const WORK_PER_BYTE: u64 = 2;
        let uncached = (self.meter.bytes_charged() as u64).saturating_sub(CACHED_BYTES);
        let mut budget = self.meter.budget;
        budget.forfeit(WORK_PER_BYTE * uncached);
        budget
    }

    pub(super) fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    pub(super) fn instruction(&self, id: ItemId) -> Instruction {
        self.program.instruction(self.item(id).state)
    }

    /// The packs of an item after its first.
    pub(super) fn others(&self, id: ItemId) -> &[Pack] {
        let next = self.items.get(id.0 as usize + 1);
        let end = next.map_or(self.packs.len(), |it| it.others as usize);
        &self.packs[self.item(id).others as usize..end]
    }

    /// An item's pack by its number among that item's, from zero.
    pub(super) fn pack(&self, id: ItemId, number: u32) -> Pack {
        match number {
            0 => self.item(id).pack,
            _ => self.packs[(self.item(id).others + number - 1) as usize],
        }
    }

    pub(super) fn pack_count(&self, id: ItemId) -> u32 {
        if self.item(id).pack.is_entry() { 0 } else { 1 + self.others(id).len() as u32 }
    }

    /// The exit item of the call that a pack steps over, and the call's flags.
    pub(super) fn callee(&self, pack: Pack) -> Option<(ItemId, CallFlags)> {
        let call = self.instruction(pack.before);
        (call.op == Op::Call).then_some((ItemId(pack.via), call.flags))
    }
}
