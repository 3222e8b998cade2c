//! The cache's memory. When one part is full, all are cleared, or begin anew in a larger memory.
//!
//! ```text
//! | flat table | steps | hash buckets | lists | stack of ids |
//! ```
//!
//! Bringing the chart up to date needs only the last two parts, so a chart that shares a buffer
//! with the cache can take the others before it has been brought up to date.

use super::flat::Flat;
use super::lists::{List, NO_RECORD};
use super::meaning::Meaning;
use super::steps::{Cell, Edge, Edit, StateId, Steps, Tag};
use crate::recognize::chart::{RelativeEntry, StackTop};
use cnf_tables::Class;

const MAX_EDGES_PASSED: usize = 128;
const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// The most column ids kept under the state. Deeper columns live in the chart alone.
const MAX_IDS: usize = 1024;

/// A smaller cache has no flat table.
const FEWEST_WORDS_FOR_FLAT: usize = 1 << 15;

/// The sizes of the parts, and how much of them is in use.
#[derive(Clone)]
pub(super) struct Layout {
    flat: usize,
    flat_used: usize,
    steps: usize,
    has_narrow_steps: bool,
    buckets: usize,
    pub(super) lists: usize,
    pub(super) ids: usize,
    pub(super) row_length: usize,
    steps_used: usize,
    lists_used: usize,
    pub(super) is_full: bool,
}

impl Layout {
    /// The store must be cleared before its first use.
    pub(super) fn new(words: usize, class_count: usize) -> Self {
        let ids = (words / 64).clamp(2 * StackTop::MAX_COLUMNS, MAX_IDS);
        let buckets = 1 << (words / 64).ilog2();
        let lists = (words - ids) / 3;
        let flat = if words < FEWEST_WORDS_FOR_FLAT { 0 } else { words / 8 };
        let steps = words - ids - buckets - lists - flat;
        Self {
            flat,
            flat_used: 0,
            steps,
            has_narrow_steps: steps < Steps::MAX_NARROW,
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

    /// How many of their own words the steps have room for.
    fn step_words(&self) -> usize {
        if self.has_narrow_steps { (2 * self.steps).min(Steps::MAX_NARROW) } else { self.steps }
    }

    pub(super) fn has_flat(&self) -> bool {
        self.flat > 0
    }
}

pub(super) struct Store<'a> {
    flat: &'a mut [u32],
    steps: Steps<'a>,
    /// The first record of each hash: of lists at even places, and of meanings at odd ones.
    buckets: &'a mut [u32],
    lists: &'a mut [u32],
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
        Self {
            flat,
            steps: Steps::new(steps, layout.has_narrow_steps),
            buckets,
            lists,
            ids,
            layout,
        }
    }

    /// The flat table, the steps and the ids.
    pub(super) fn for_replay(self) -> (Flat<'a>, Steps<'a>, &'a mut [u32]) {
        let Layout { flat_used: used, row_length, .. } = self.layout;
        (Flat { words: self.flat, used, row_length: *row_length }, self.steps, self.ids)
    }

    pub(super) fn clear_if_full(&mut self) {
        if self.layout.is_full {
            self.buckets.fill(NO_RECORD);
            self.layout.flat_used = 0;
            self.layout.steps_used = 0;
            self.layout.lists_used = 0;
            self.layout.is_full = false;
        }
    }

    fn require(&mut self, steps: usize, lists: usize) -> Option<()> {
        let layout = &mut *self.layout;
        let fits = layout.steps_used + steps <= layout.step_words()
            && layout.lists_used + lists <= layout.lists;
        layout.is_full |= !fits;
        fits.then_some(())
    }

    /// Takes words of the steps that have been [required](Self::require).
    fn allocate(&mut self, tag: Tag, words: usize) -> Cell {
        let offset = self.layout.steps_used;
        self.layout.steps_used += words;
        debug_assert!(self.layout.steps_used <= self.layout.step_words());
        Cell::new(tag, offset)
    }

    /// The id of a column, or the list of a frontier.
    pub(super) fn list(&mut self, entries: &[RelativeEntry]) -> Option<List> {
        let bucket = self.bucket(entries.iter().flat_map(|it| [it.rule, it.distances.0])) & !1;
        let is_same = |list: &List| list.entries(self.lists).eq(entries.iter().copied());
        if let Some(known) = self.records_in(bucket).map(List).find(is_same) {
            return Some(known);
        }
        self.require(0, List::words_for(entries.len()))?;
        let list = List(self.add_record(bucket, List::words_for(entries.len())) as u32);
        list.store(self.lists, entries);
        Some(list)
    }

    pub(super) fn state(&mut self, top: List, frontier: List) -> Option<StateId> {
        let bucket = self.bucket([top.0.into(), frontier.0.into()]) | 1;
        let meaning = |offset: u32| Meaning::at(self.lists, offset as usize);
        let is_same = |it: &Meaning| it.top == top && it.frontier == frontier;
        if let Some(known) = self.records_in(bucket).map(meaning).find(is_same) {
            return Some(known.state);
        }
        let row_length = self.layout.row_length;
        self.require(StateId::ALIGNMENT + row_length, Meaning::WORDS)?;
        let row = self.layout.steps_used.next_multiple_of(StateId::ALIGNMENT);
        self.layout.steps_used = row + row_length;
        let state = StateId(row as u32);
        let offset = self.add_record(bucket, Meaning::WORDS);
        Meaning { state, top, frontier }.store(self.lists, offset);
        self.steps.put(row, core::iter::repeat_n(Cell::UNKNOWN.0, row_length));
        // No step is taken on the end of the input, so its cell is free to point to the meaning.
        self.steps.put(state.place_of(Class::END), [Cell::new(Tag::Unknown, offset).0]);
        Some(state)
    }

    pub(super) fn meaning(&self, state: StateId) -> Meaning {
        Meaning::at(self.lists, self.steps.cell(state.place_of(Class::END)).offset())
    }

    fn bucket(&self, words: impl IntoIterator<Item = u64>) -> usize {
        let mix = |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(HASH_FACTOR);
        (words.into_iter().fold(0, mix) >> 40) as usize & (self.buckets.len() - 1)
    }

    fn records_in(&self, bucket: usize) -> impl Iterator<Item = u32> {
        let present = |offset: u32| (offset != NO_RECORD).then_some(offset);
        core::iter::successors(present(self.buckets[bucket]), move |&it| {
            present(self.lists[it as usize])
        })
    }

    /// Takes words of the lists that have been [required](Self::require).
    fn add_record(&mut self, bucket: usize, words: usize) -> usize {
        let offset = self.layout.lists_used;
        self.layout.lists_used += words;
        self.lists[offset] = core::mem::replace(&mut self.buckets[bucket], offset as u32);
        offset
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
        let unchanged = read.iter().zip(written).take_while(|(old, new)| old == new).count();
        let edit = Edit { to, pops: read.len() - unchanged, pushes: &written[unchanged..] };
        self.require(Edge::WORDS * read.len() + edit.words(), 0)?;
        let mut outcome = to.cell();
        if edit.pops > 0 || !edit.pushes.is_empty() {
            outcome = self.allocate(Tag::Edit, edit.words());
            edit.store(&mut self.steps, outcome);
        }
        self.enter(from.place_of(class), read, outcome);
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
        self.enter(from.place_of(class), read, answer);
        Some(())
    }

    fn enter(&mut self, place: usize, read: &[u32], outcome: Cell) {
        let cell = self.link(self.steps.cell(place), read, outcome, 0);
        self.steps.put(place, [cell.0]);
    }

    /// Returns `cell`, or its replacement, with a path through `read` (from its end) to `outcome`.
    /// Having `passed` too many edges, it drops the rest of that chain. So a step, and this
    /// recursion, stay short.
    fn link(&mut self, mut cell: Cell, read: &[u32], outcome: Cell, passed: usize) -> Cell {
        let Some((&column, lower)) = read.split_last() else { return outcome };

        let mut edge = Edge { column: List(column), then: Cell::UNKNOWN, otherwise: Cell::UNKNOWN };
        if cell.tag() == Tag::Edge && passed <= MAX_EDGES_PASSED {
            edge = self.steps.edge(cell);
        } else {
            cell = self.allocate(Tag::Edge, Edge::WORDS);
        }
        if edge.column.0 == column {
            edge.then = self.link(edge.then, lower, outcome, passed);
        } else {
            edge.otherwise = self.link(edge.otherwise, read, outcome, passed + 1);
        }
        edge.store(&mut self.steps, cell);
        cell
    }
}
