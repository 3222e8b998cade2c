//! Remembers chart steps, so that a situation met before costs a table lookup.
//!
//! A **state** is a frontier and the highest column; the columns under it are a stack of ids.
//! Origins are distances, so a state means the same at any height. A step is keyed on the state,
//! the symbol's class, and just those lower columns that it read.
//!
//! While the cache is attached it holds the truth and the chart lags behind. A miss brings the
//! chart up to date, takes the step there, and records it.

mod replay;
mod store;

use crate::chart::{Storage, Window};
use crate::error::ErrorKind;
use crate::tables::{ChartRules, Class, Lookahead};
use alloc::boxed::Box;
use alloc::vec;
use store::{ColumnId, StateId, Store};

/// The most column ids kept under the state. Deeper columns live in the chart alone.
const MAX_IDS: usize = 1024;

/// Credit keeps a cache that does not pay from slowing the chart by much. A miss costs about as
/// much as sixteen plain steps.
const MISS_COST: usize = 64;
const HIT_EARNS: usize = 4;
const PLAIN_STEP_EARNS: usize = 1;
const MAX_CREDIT: usize = 4096 * MISS_COST;

/// Plain steps to take after a situation too large to record. It doubles while that keeps happening.
const SHORTEST_PAUSE: u32 = 4;
const LONGEST_PAUSE: u32 = 1 << 16;

pub(crate) struct Cache {
    store: Store,
    /// `None` while detached.
    state: Option<StateId>,
    /// `ids[..height]` are the columns of slots `base..`, up to the state's own.
    ids: Box<[ColumnId]>,
    height: usize,
    base: usize,
    /// How many of the ids the chart has too; `None` if it is wholly up to date.
    in_chart: Option<usize>,
    credit: usize,
    paused_for: u32,
    next_pause: u32,
}

impl Cache {
    pub(crate) fn new(bytes: usize, class_count: usize) -> Self {
        Self {
            store: Store::new(bytes, class_count),
            state: None,
            ids: vec![ColumnId(0); (bytes / 64).clamp(2 * Window::MAX_COLUMNS, MAX_IDS)].into(),
            height: 0,
            base: 0,
            in_chart: None,
            credit: MAX_CREDIT,
            paused_for: 0,
            next_pause: SHORTEST_PAUSE,
        }
    }

    /// Forgets the input, and keeps the steps.
    pub(crate) fn reset(&mut self) {
        (self.state, self.in_chart) = (None, None);
        (self.paused_for, self.next_pause) = (0, SHORTEST_PAUSE);
    }

    /// Whether the cache is attached, after attaching it if the time has come.
    #[inline(always)]
    pub(crate) fn engage(&mut self, rules: &ChartRules<'_>, storage: &mut Storage<'_>) -> bool {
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

    /// Takes the top of an up-to-date chart as the state and the ids.
    fn attach(&mut self, rules: &ChartRules<'_>, storage: &mut Storage<'_>) {
        self.height = 0;
        let window = storage.chart(rules).window(Window::MAX_COLUMNS);
        self.state = window.and_then(|window| {
            self.base = storage.stack.slots - window.columns;
            self.push_window(&window)
        });
        if self.state.is_none() {
            self.pause();
        }
    }

    /// Pushes the ids of a window's lower columns, and returns the state of the rest.
    fn push_window(&mut self, window: &Window) -> Option<StateId> {
        if window.columns == 0 {
            return None;
        }
        for depth in (2..=window.columns).rev() {
            self.ids[self.height] = self.store.column(window.entries(depth))?;
            self.height += 1;
        }
        let top = self.store.column(window.entries(1))?;
        self.store.state(top, window.entries(0))
    }

    /// Detaches from an up-to-date chart for a while, and starts afresh if the store is full.
    fn pause(&mut self) {
        (self.state, self.in_chart) = (None, None);
        self.paused_for = self.next_pause;
        self.next_pause = (2 * self.next_pause).min(LONGEST_PAUSE);
        self.store.clear_if_full();
    }

    /// Brings the chart up to date.
    pub(crate) fn write_back(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
    ) -> Result<(), ErrorKind> {
        let (Some(state), Some(in_chart)) = (self.state, self.in_chart) else { return Ok(()) };
        let (top, frontier) = self.store.parts_of(state);
        let columns = self.ids[in_chart..self.height].iter().copied().chain([top]);
        for (slot, column) in (self.base + in_chart..).zip(columns) {
            let entries = self.store.entries_of(column);
            storage.with_room(rules, |chart| chart.restore(slot, entries, false))?;
        }
        let slots = self.base + self.height + 1;
        storage.with_room(rules, |chart| chart.restore(slots, frontier, true))?;
        self.in_chart = None;
        Ok(())
    }

    /// Takes on the chart a step that [`Self::replay`] did not know, and records it.
    #[inline(never)]
    pub(crate) fn learn(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        self.write_back(rules, storage)?;
        let running_out = self.base > 0 && self.height < Window::MAX_COLUMNS / 2;
        if running_out || self.height + Window::MAX_COLUMNS > self.ids.len() {
            self.attach(rules, storage);
        }
        storage.step(rules, next)?;
        self.credit = self.credit.saturating_sub(MISS_COST);
        let recorded = match (self.state, next) {
            (Some(from), Lookahead::One(class)) => self.record(rules, storage, from, class),
            _ => None,
        };
        if recorded.is_none() {
            self.pause();
        } else if self.credit < MISS_COST {
            self.write_back(rules, storage)?;
            self.state = None;
        }
        Ok(())
    }

    fn record(
        &mut self,
        rules: &ChartRules<'_>,
        storage: &mut Storage<'_>,
        from: StateId,
        class: Class,
    ) -> Option<()> {
        let floor = storage.stack.lowest_read.checked_sub(self.base)?;
        let columns = storage.stack.slots - storage.stack.lowest_read;
        let mut window = storage.chart(rules).window(columns).filter(|it| it.columns == columns)?;
        window.tidy(rules);

        let mut read = [ColumnId(0); Window::MAX_COLUMNS];
        let read = read.get_mut(..self.height - floor)?;
        read.copy_from_slice(&self.ids[floor..self.height]);
        self.height = floor;
        let to = self.push_window(&window)?;
        self.store.record(from, class, read, &self.ids[floor..self.height], to)?;
        (self.state, self.in_chart) = (Some(to), Some(floor));
        Some(())
    }
}
