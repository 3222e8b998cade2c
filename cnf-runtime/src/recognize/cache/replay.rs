//! The inner loop of recognition: steps that the cache already knows.

use super::Cache;
use super::flat::Flat;
use super::steps::{Cell, Edge, Edit, StateId, Steps, Tag, Word};
use crate::input::Symbols;
use crate::recognize::storage::Storage;
use cnf_tables::{Alphabet, Class};

/// The flat table is for chunks of at least this many symbols.
const FEWEST_SYMBOLS_FOR_FLAT: usize = 2048;

/// Filling the flat table in vain costs about a hundredth of replaying this many symbols.
const FLAT_PAUSE: u32 = 1 << 22;

/// A state with the ids under it.
struct Situation<'a> {
    state: StateId,
    /// As many as the chart is sure to have room for.
    ids: &'a mut [u32],
    height: usize,
    /// How many of the ids the chart has too.
    in_chart: usize,
}

impl Cache {
    /// Whether there is a step on a class, if that is known.
    #[inline]
    pub(in crate::recognize) fn answer(
        &mut self,
        storage: &mut Storage<'_>,
        class: Class,
    ) -> Option<bool> {
        let state = self.state?;
        let height = self.height;
        let (_, steps, ids) = self.store(storage).for_replay();
        let place = state.place_of(class);
        let ids = &ids[..height];
        let cell = match steps {
            Steps::Narrow(steps) => follow(steps, Cell::at(steps, place), ids),
            Steps::Wide(steps) => follow(steps, Cell::at(steps, place), ids),
        }?;
        (cell != Cell::UNKNOWN).then_some(cell != Cell::IMPOSSIBLE)
    }

    /// Takes known steps from `start` on, and returns the offset of the first other one.
    #[inline(never)]
    pub(in crate::recognize) fn replay<S: Symbols>(
        &mut self,
        storage: &mut Storage<'_>,
        alphabet: &Alphabet<'_>,
        symbols: S,
        start: usize,
    ) -> usize {
        let Some(state) = self.state else { return start };
        let height = self.height;
        let safe_height = self.safe_height;
        let in_chart = self.in_chart.unwrap_or(height);
        let tries_flat = S::CAN_BE_LONG
            && self.flat_pause == 0
            && self.layout.has_flat()
            && symbols.length() - start >= FEWEST_SYMBOLS_FOR_FLAT
            && safe_height >= Flat::MAX_HEIGHT;
        let (mut flat, steps, ids) = self.store(storage).for_replay();
        let mut now = Situation { state, ids: &mut ids[..safe_height], height, in_chart };

        let mut at = start;
        let mut gave_up = false;
        let Situation { state, height, in_chart, .. } = match steps {
            Steps::Narrow(steps) => now.replay(steps, alphabet, symbols, &mut at),
            Steps::Wide(steps) => {
                gave_up = tries_flat
                    && now.replay_flat(&mut flat, steps, alphabet, symbols, &mut at).is_none();
                now.replay(steps, alphabet, symbols, &mut at)
            }
        };

        let replayed = u32::try_from(at - start).unwrap_or(u32::MAX);
        self.flat_pause =
            if gave_up { FLAT_PAUSE } else { self.flat_pause }.saturating_sub(replayed);
        if at > start {
            self.state = Some(state);
            self.height = height;
            self.in_chart = Some(in_chart);
            self.credit_hits(at - start);
        }
        at
    }
}

impl Situation<'_> {
    #[inline(always)]
    fn replay(
        mut self,
        steps: &[impl Word],
        alphabet: &Alphabet<'_>,
        symbols: impl Symbols,
        offset: &mut usize,
    ) -> Self {
        let mut at = *offset;
        let length = symbols.length();
        while at < length {
            let (class, after) = symbols.class(alphabet, at);
            let state = self.state;
            let cell = Cell::at(steps, state.place_of(class));
            if cell.tag() == Tag::State {
                self.state = StateId::of(cell);
                at = after;
                if self.state == state {
                    // With the state fixed, each lookup no longer waits for the one before.
                    let row = &steps[state.0 as usize..];
                    at = symbols
                        .skip_while(alphabet, at, |next| Cell::at(row, next.0 as usize) == cell);
                }
            } else {
                at = match self.take(steps, cell) {
                    None => break,
                    Some(true) => after,
                    // Nothing changed, so the rest of a run of this class changes nothing either.
                    Some(false) => {
                        let after = symbols.skip_repeats(at).max(after);
                        symbols.skip_while(alphabet, after, |next| next == class)
                    }
                };
            }
        }
        *offset = at;
        self
    }

    /// Walks the flat table, and adds to it each step that is known here but not there. Returns
    /// `None` if the table is not up to this input.
    #[inline(always)]
    fn replay_flat(
        &mut self,
        flat: &mut Flat<'_>,
        steps: &[u32],
        alphabet: &Alphabet<'_>,
        symbols: impl Symbols,
        at: &mut usize,
    ) -> Option<()> {
        let mut from = flat.state(self.state, &self.ids[..self.height])?;
        loop {
            let start = *at;
            (from, *at) = flat.walk(from, alphabet, symbols, start);
            if *at > start {
                let (state, ids) = flat.parts(from);
                let same = self.ids.iter().zip(ids).take_while(|(old, new)| old == new).count();
                self.ids[..ids.len()].copy_from_slice(ids);
                self.state = state;
                self.height = ids.len();
                self.in_chart = self.in_chart.min(same);
            }
            if *at == symbols.length() {
                return Some(());
            }
            let (class, after) = symbols.class(alphabet, *at);
            if self.take(steps, Cell::at(steps, self.state.place_of(class))).is_none() {
                return Some(());
            }
            *at = after;
            let to = flat.state(self.state, &self.ids[..self.height])?;
            flat.link(from, class, to);
            from = to;
        }
    }

    /// Does what a cell says, if that is known. Returns whether anything changed.
    #[inline(always)]
    fn take(&mut self, steps: &[impl Word], cell: Cell) -> Option<bool> {
        let cell = follow(steps, cell, &self.ids[..self.height])?;
        if cell.tag() == Tag::Edit {
            let edit = Edit::at(steps, cell);
            let kept = self.height - edit.pops;
            let free = self.ids.get_mut(kept..kept + edit.pushes.len())?;
            // Most edits push one id at most, for which a general copy takes long to start.
            match (&mut *free, edit.pushes) {
                ([], _) => {}
                ([only], &[new]) => *only = new.into(),
                (free, pushes) => free.iter_mut().zip(pushes).for_each(|(to, &it)| *to = it.into()),
            }
            self.state = edit.to;
            self.height = kept + free.len();
            self.in_chart = self.in_chart.min(kept);
            return Some(true);
        }
        let next = (cell.tag() == Tag::State).then(|| StateId::of(cell))?;
        Some(core::mem::replace(&mut self.state, next) != next)
    }
}

/// What a cell leads to above these ids, unless it asks for more of them.
#[inline(always)]
fn follow(steps: &[impl Word], mut cell: Cell, ids: &[u32]) -> Option<Cell> {
    let mut unread = ids.iter();
    while cell.tag() == Tag::Edge {
        let column = *unread.next_back()?;
        let mut edge = Edge::at(steps, cell);
        while edge.column.0 != column {
            if edge.otherwise.tag() != Tag::Edge {
                return Some(edge.otherwise);
            }
            edge = Edge::at(steps, edge.otherwise);
        }
        cell = edge.then;
    }
    Some(cell)
}
