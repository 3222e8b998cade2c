//! The cache's memory. It never grows: when one part is full, all are cleared.
//!
//! ```text
//! | flat table | steps | hash buckets | lists | stack of ids |
//! ```
//!
//! Bringing the chart up to date needs only the last two parts, so a chart that shares a buffer
//! with the cache can take the others before it has been brought up to date.

use super::flat::Flat;
use super::records::{Cell, Edge, Edit, Header, List, StateId};
use crate::recognize::chart::{RelativeEntry, Window};
use cnf_tables::Class;

const MAX_EDGES_PASSED: usize = 128;
const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// The most column ids kept under the state. Deeper columns live in the chart alone.
const MAX_IDS: usize = 1024;

/// A smaller cache has no flat table.
const FEWEST_WORDS_FOR_FLAT: usize = 1 << 15;

/// The sizes of the parts, and how much of them is in use.
pub(super) struct Layout {
    flat: usize,
    flat_used: usize,
    steps: usize,
    buckets: usize,
    pub(super) lists: usize,
    pub(super) ids: usize,
    row_length: usize,
    steps_used: usize,
    lists_used: usize,
    is_full: bool,
}

impl Layout {
    /// The store must be cleared before its first use.
    pub(super) fn new(words: usize, class_count: usize) -> Self {
        let ids = (words / 64).clamp(2 * Window::MAX_COLUMNS, MAX_IDS);
        let (buckets, lists) = (1 << (words / 64).ilog2(), (words - ids) / 3);
        let flat = if words < FEWEST_WORDS_FOR_FLAT { 0 } else { words / 8 };
        let steps = words - ids - buckets - lists - flat;
        Self {
            flat,
            flat_used: 0,
            steps,
            buckets,
            lists,
            ids,
            row_length: class_count,
            steps_used: 0,
            lists_used: 0,
            is_full: true,
        }
    }

    pub(super) fn words(&self) -> usize {
        self.flat + self.steps + self.buckets + self.lists + self.ids
    }

    pub(super) fn has_flat(&self) -> bool {
        self.flat > 0
    }
}

pub(super) struct Store<'a> {
    flat: &'a mut [u32],
    pub(super) steps: &'a mut [u32],
    /// The first list of each hash.
    buckets: &'a mut [u32],
    pub(super) lists: &'a mut [u32],
    pub(super) ids: &'a mut [u32],
    layout: &'a mut Layout,
}

impl<'a> Store<'a> {
    #[inline(always)]
    pub(super) fn new(memory: &'a mut [u32], layout: &'a mut Layout) -> Self {
        let (flat, rest) = memory.split_at_mut(layout.flat);
        let (steps, rest) = rest.split_at_mut(layout.steps);
        let (buckets, rest) = rest.split_at_mut(layout.buckets);
        let (lists, ids) = rest.split_at_mut(layout.lists);
        Self { flat, steps, buckets, lists, ids, layout }
    }

    /// The flat table, the steps and the ids.
    pub(super) fn for_replay(self) -> (Flat<'a>, &'a [u32], &'a mut [u32]) {
        let Layout { flat_used: used, row_length, .. } = self.layout;
        (Flat { words: self.flat, used, row_length: *row_length }, self.steps, self.ids)
    }

    pub(super) fn clear_if_full(&mut self) {
        if self.layout.is_full {
            self.buckets.fill(List::NONE.0);
            self.layout.flat_used = 0;
            (self.layout.steps_used, self.layout.lists_used, self.layout.is_full) = (0, 0, false);
        }
    }

    fn require(&mut self, steps: usize, lists: usize) -> Option<()> {
        let layout = &mut *self.layout;
        let fits =
            layout.steps_used + steps <= layout.steps && layout.lists_used + lists <= layout.lists;
        layout.is_full |= !fits;
        fits.then_some(())
    }

    /// Takes words of the steps that have been [required](Self::require).
    fn allocate(&mut self, tag: u32, words: usize) -> Cell {
        self.layout.steps_used += words;
        Cell(tag | (self.layout.steps_used - words) as u32)
    }

    pub(super) fn column(&mut self, entries: &[RelativeEntry]) -> Option<List> {
        self.intern(List::NONE, entries)
    }

    pub(super) fn state(&mut self, top: List, frontier: &[RelativeEntry]) -> Option<StateId> {
        Some(self.intern(top, frontier)?.header(self.lists).state)
    }

    /// A new frontier gets its state here.
    fn intern(&mut self, top: List, entries: &[RelativeEntry]) -> Option<List> {
        let mix = |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(HASH_FACTOR);
        let hash = entries
            .iter()
            .fold(mix(0, top.0.into()), |hash, it| mix(mix(hash, it.rule), it.distances));
        let bucket = (hash >> 40) as usize & (self.buckets.len() - 1);
        let mut list = List(self.buckets[bucket]);
        while list != List::NONE {
            let header = list.header(self.lists);
            if header.top == top && list.entries(self.lists).eq(entries.iter().copied()) {
                return Some(list);
            }
            list = header.collision;
        }

        let row_length = if top == List::NONE { 0 } else { self.layout.row_length };
        self.require(row_length, List::words_for(entries.len()))?;
        list = List(self.layout.lists_used as u32);
        self.layout.lists_used += List::words_for(entries.len());
        let state = StateId(self.allocate(0, row_length).0);
        if top != List::NONE {
            self.steps[state.0 as usize..][..row_length].fill(Cell::UNKNOWN);
            self.steps[state.place_of(Class::END)] |= list.0;
        }
        let collision = List(core::mem::replace(&mut self.buckets[bucket], list.0));
        list.store(self.lists, Header { entries: entries.len(), top, state, collision }, entries);
        Some(list)
    }

    /// Records that on `class`, with `read` on top of the ids, `from` becomes `to` and `read`
    /// becomes `written`.
    pub(super) fn record(
        &mut self,
        from: StateId,
        class: Class,
        read: &[u32],
        written: &[u32],
        to: StateId,
    ) -> Option<()> {
        self.require(Edge::WORDS * read.len() + Edit::HEADER_WORDS + written.len(), 0)?;
        let unchanged = read.iter().zip(written).take_while(|(old, new)| old == new).count();
        let edit = Edit { to, pops: read.len() - unchanged, pushes: &written[unchanged..] };
        let mut outcome = Cell(to.0);
        if edit.pops > 0 || !edit.pushes.is_empty() {
            outcome = self.allocate(Cell::EDIT, Edit::HEADER_WORDS + edit.pushes.len());
            edit.store(self.steps, outcome);
        }
        let place = from.place_of(class);
        self.steps[place] = self.link(Cell(self.steps[place]), read, outcome, 0).0;
        Some(())
    }

    /// Records whether there is a step, without the step itself.
    pub(super) fn record_answer(
        &mut self,
        from: StateId,
        class: Class,
        read: &[u32],
        is_possible: bool,
    ) -> Option<()> {
        self.require(Edge::WORDS * read.len(), 0)?;
        let answer = if is_possible { Cell::POSSIBLE } else { Cell::IMPOSSIBLE };
        let place = from.place_of(class);
        self.steps[place] = self.link(Cell(self.steps[place]), read, answer, 0).0;
        Some(())
    }

    /// Returns `cell`, or its replacement, with a path through `read` (from its end) to `outcome`.
    /// Having `passed` too many edges, it drops the rest of that chain. So a step, and this
    /// recursion, stay short.
    fn link(&mut self, mut cell: Cell, read: &[u32], outcome: Cell, passed: usize) -> Cell {
        let Some((&column, lower)) = read.split_last() else { return outcome };
        let unknown = Cell(Cell::UNKNOWN);
        let mut edge = Edge { column: List(column), then: unknown, otherwise: unknown };
        if cell.tag() == Cell::READ && passed <= MAX_EDGES_PASSED {
            edge = Edge::at(self.steps, cell);
        } else {
            cell = self.allocate(Cell::READ, Edge::WORDS);
        }
        if edge.column.0 == column {
            edge.then = self.link(edge.then, lower, outcome, passed);
        } else {
            edge.otherwise = self.link(edge.otherwise, read, outcome, passed + 1);
        }
        edge.store(self.steps, cell);
        cell
    }
}
