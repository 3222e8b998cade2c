//! When the cache is attached, and how it learns the steps that it does not know.

use super::lists::List;
use super::meaning::Meaning;
use super::steps::StateId;
use super::store::{Layout, Store};
use crate::limits::ErrorKind;
use crate::recognize::chart::{RelativeEntry, StackTop};
use crate::recognize::storage::Storage;
use cnf_tables::{ChartRules, Class, Lookahead};

/// Credit keeps a cache that does not pay from slowing the chart by much. A miss costs about as
/// much as sixteen plain steps.
const MISS_COST: usize = 64;
const HIT_EARNS: usize = 4;
const PLAIN_STEP_EARNS: usize = 1;
const MAX_CREDIT: usize = if usize::BITS > 16 { 4096 } else { 512 } * MISS_COST;

/// Plain steps to take after a situation too large to record. It doubles while that keeps
/// happening.
const SHORTEST_PAUSE: u32 = 4;
const LONGEST_PAUSE: u32 = 1 << 16;

/// A buffer is often made for one short input, which a cold cache would only slow down.
const FIRST_PAUSE_IN_A_BUFFER: u32 = 256;

/// A column so large that the chart could not take this many of its kind is not recorded.
const FEWEST_IDS: usize = 8;

/// This many known steps in a row show that the cache pays again.
const GOOD_STRETCH: usize = 64;

#[derive(Clone)]
pub(in crate::recognize) struct Cache {
    pub(super) layout: Layout,
    /// The state that the input has reached, or `None` while the cache is detached.
    pub(super) state: Option<StateId>,
    /// The first `height` ids are the columns of slots `base..`, up to the state's own.
    pub(super) height: usize,
    base: usize,
    /// How many of the ids the chart has too; `None` if it is wholly up to date.
    pub(super) in_chart: Option<usize>,
    /// The most ids for which the chart is sure to have room.
    pub(super) safe_height: usize,
    /// The symbols to replay before the flat table is tried again.
    pub(super) flat_pause: u32,
    credit: usize,
    paused_for: u32,
    next_pause: u32,
}

/// A copy of the highest ids.
struct TopIds {
    ids: [u32; StackTop::MAX_COLUMNS],
    count: usize,
}

impl TopIds {
    fn as_slice(&self) -> &[u32] {
        &self.ids[..self.count]
    }
}

impl Cache {
    pub(in crate::recognize) fn new(storage: &mut Storage<'_>, class_count: usize) -> Self {
        let layout = Layout::new(storage.cache_words, class_count);
        let mut cache = Self {
            safe_height: layout.ids,
            layout,
            state: None,
            height: 0,
            base: 0,
            in_chart: None,
            flat_pause: 0,
            credit: MAX_CREDIT,
            paused_for: if storage.is_fixed() { FIRST_PAUSE_IN_A_BUFFER } else { 0 },
            next_pause: SHORTEST_PAUSE,
        };
        cache.store(storage).clear_if_full();
        cache
    }

    #[inline(always)]
    pub(super) fn store<'a>(&'a mut self, storage: &'a mut Storage<'_>) -> Store<'a> {
        Store::new(storage.cache_memory(self.layout.words()), &mut self.layout)
    }

    /// Forgets the input, and keeps the steps.
    pub(in crate::recognize) fn reset(&mut self) {
        self.state = None;
        self.in_chart = None;
        self.paused_for = 0;
        self.next_pause = SHORTEST_PAUSE;
    }

    /// Whether the cache is attached, after attaching it if the time has come.
    #[inline(always)]
    pub(in crate::recognize) fn engage(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
    ) -> bool {
        if self.state.is_none() {
            if self.paused_for == 0 && self.credit >= 16 * MISS_COST {
                self.attach(rules, storage);
            } else {
                self.paused_for = self.paused_for.saturating_sub(1);
                self.credit = (self.credit + PLAIN_STEP_EARNS).min(MAX_CREDIT);
            }
        }
        self.state.is_some()
    }

    pub(super) fn credit_hits(&mut self, hits: usize) {
        self.credit = self.credit.saturating_add(HIT_EARNS.saturating_mul(hits)).min(MAX_CREDIT);
        if hits >= GOOD_STRETCH {
            self.next_pause = SHORTEST_PAUSE;
        }
    }

    /// Takes the top of an up-to-date chart as the state and the ids.
    fn attach(&mut self, rules: &ChartRules<'_>, storage: &mut Storage<'_>) {
        debug_assert!(self.in_chart.is_none());
        self.height = 0;
        let stack_top = storage.chart(rules).stack_top(StackTop::MAX_COLUMNS);
        self.state = stack_top.and_then(|stack_top| {
            self.base = storage.stack.slots - stack_top.columns;
            self.push_stack_top(rules, storage, &stack_top)
        });
        if self.state.is_none() {
            self.pause(storage);
        }
    }

    /// Pushes the ids of a stack top's lower columns, and returns the state of the rest.
    fn push_stack_top(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
        stack_top: &StackTop,
    ) -> Option<StateId> {
        let chart = storage.chart(rules);
        let widest =
            (0..=stack_top.columns).map(|depth| chart.room_for(stack_top.entries(depth))).max()?;
        let spare = storage.protect(self.layout.lists + self.layout.ids);
        storage.protect(0);
        // The state's own column and its frontier need room too.
        let safe_height = self.safe_height.min((spare / widest).saturating_sub(2));
        if stack_top.columns == 0
            || safe_height < (self.height + stack_top.columns - 1).max(FEWEST_IDS)
        {
            return None;
        }
        self.safe_height = safe_height;
        let first = self.height;
        self.height += stack_top.columns - 1;
        let mut store = self.store(storage);
        for (index, depth) in (first..).zip((2..=stack_top.columns).rev()) {
            store.ids[index] = store.list(stack_top.entries(depth))?.0;
        }
        let top = store.list(stack_top.entries(1))?;
        let frontier = store.list(stack_top.entries(0))?;
        store.state(top, frontier)
    }

    /// Detaches from an up-to-date chart for a while, and starts afresh if the store is full.
    fn pause(&mut self, storage: &mut Storage<'_>) {
        self.state = None;
        self.in_chart = None;
        self.paused_for = self.next_pause;
        self.next_pause = (2 * self.next_pause).min(LONGEST_PAUSE);
        if self.layout.is_full && storage.grow_cache() {
            self.layout = Layout::new(storage.cache_words, self.layout.row_length);
            // The misses so far were for want of room, so they say nothing against the cache.
            self.credit = MAX_CREDIT;
        }
        self.store(storage).clear_if_full();
    }

    /// Brings the chart up to date. In a buffer, that may cost the cache its memory.
    pub(in crate::recognize) fn write_back(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
    ) -> Result<(), ErrorKind> {
        let (Some(state), Some(in_chart)) = (self.state, self.in_chart.take()) else {
            return Ok(());
        };
        let Meaning { top, frontier, .. } = self.store(storage).meaning(state);

        let needed = self.layout.lists + self.layout.ids;
        storage.protect(needed);
        let mut entries = [RelativeEntry::BLANK; StackTop::MAX_ENTRIES];
        let result = (in_chart..self.height + 2).try_for_each(|index| {
            let (lists, ids) = storage.cache_memory(needed).split_at(self.layout.lists);
            let list = match index.checked_sub(self.height) {
                None => List(ids[index]),
                Some(0) => top,
                Some(_) => frontier,
            };
            let mut count = 0;
            for entry in list.entries(lists) {
                entries[count] = entry;
                count += 1;
            }
            storage.with_room(rules, |chart| {
                chart.restore(self.base + index, &entries[..count], index > self.height)
            })
        });
        storage.protect(0);
        result
    }

    /// Takes on the chart a step that [`Self::replay`] did not know, and records it.
    #[inline(never)]
    pub(in crate::recognize) fn learn(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        self.write_back(rules, storage)?;
        if storage.cache_words > 0 && self.needs_other_ids() {
            self.attach(rules, storage);
        }
        storage.step(rules, next)?;
        if storage.cache_words == 0 {
            return Ok(());
        }
        self.credit = self.credit.saturating_sub(MISS_COST);
        let recorded = match (self.state, next) {
            (Some(from), Lookahead::One(class)) => self.record(rules, storage, from, class),
            _ => None,
        };
        if recorded.is_none() {
            self.pause(storage);
        } else if self.credit < MISS_COST {
            self.write_back(rules, storage)?;
            self.state = None;
        }
        Ok(())
    }

    /// Whether the next step may read below the ids, or overflow them.
    fn needs_other_ids(&self) -> bool {
        let is_running_out = self.base > 0 && self.height < StackTop::MAX_COLUMNS / 2;
        is_running_out || self.height + StackTop::MAX_COLUMNS > self.layout.ids
    }

    /// Records what the chart has just said of a class, without taking a step.
    pub(in crate::recognize) fn note_answer(
        &mut self,
        storage: &mut Storage<'_>,
        class: Class,
        is_possible: bool,
    ) -> Option<()> {
        let from = self.state?;
        let read = self.ids_from(self.lowest_id_read(storage)?, storage)?;
        self.store(storage).record_answer(from, class, read.as_slice(), is_possible)
    }

    /// The index of the lowest id whose column the chart has just read, if it has one.
    fn lowest_id_read(&self, storage: &Storage<'_>) -> Option<usize> {
        storage.stack.lowest_read.checked_sub(self.base)
    }

    /// `None` if they are more than a stack top holds.
    fn ids_from(&mut self, lowest: usize, storage: &mut Storage<'_>) -> Option<TopIds> {
        let mut top = TopIds { ids: [0; _], count: self.height.checked_sub(lowest)? };
        top.ids
            .get_mut(..top.count)?
            .copy_from_slice(&self.store(storage).ids[lowest..][..top.count]);
        Some(top)
    }

    /// Records the step that the chart has just taken, and makes its outcome the state.
    fn record(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
        from: StateId,
        class: Class,
    ) -> Option<()> {
        let lowest = self.lowest_id_read(storage)?;
        let columns = storage.stack.slots - storage.stack.lowest_read;
        let mut stack_top =
            storage.chart(rules).stack_top(columns).filter(|it| it.columns == columns)?;
        stack_top.tidy(rules);

        let read = self.ids_from(lowest, storage)?;
        self.height = lowest;
        let to = self.push_stack_top(rules, storage, &stack_top)?;
        let written = self.ids_from(lowest, storage)?;
        self.store(storage).record(from, class, read.as_slice(), written.as_slice(), to)?;
        self.state = Some(to);
        self.in_chart = Some(lowest);
        Some(())
    }
}
