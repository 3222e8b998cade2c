//! The inner loop of recognition: steps that the cache already knows.

use super::store::{Cell, ColumnId, StateId};
use super::{Cache, HIT_EARNS, MAX_CREDIT, SHORTEST_PAUSE};
use crate::input::Source;
use crate::tables::Alphabet;

/// This many known steps in a row show that the cache pays again.
const GOOD_STRETCH: usize = 64;

impl Cache {
    /// Takes known steps from `start` on, and returns the offset of the first other one.
    #[inline(never)]
    pub(crate) fn replay(
        &mut self,
        alphabet: &Alphabet<'_>,
        source: impl Source,
        start: usize,
    ) -> usize {
        let Some(StateId(mut state)) = self.state else { return start };
        let (store, cells, ids) = (&self.store, &self.store.cells[..], &mut self.ids[..]);
        let (mut height, mut lowest) = (self.height, self.in_chart.unwrap_or(self.height));
        let (mut at, length) = (start, source.length());

        'symbols: while at < length {
            let (class, after) = source.class(alphabet, at);
            let mut cell = Cell(cells[(state + class.0) as usize]);
            if cell.0 == state {
                // With the state fixed, each lookup no longer waits for the one before.
                let row = &cells[state as usize..];
                at = source.skip_while(alphabet, after, |next| row[next.0 as usize] == state);
                continue;
            }
            if cell.0 < Cell::EDIT {
                (state, at) = (cell.0, after);
                continue;
            }
            let mut unread = height;
            while cell.tag() == Cell::READ {
                let Some(next) = unread.checked_sub(1) else { break 'symbols };
                (cell, unread) = (store.follow(cell, ids[next]), next);
            }
            if cell.tag() == Cell::EDIT {
                let edit = store.edit(cell);
                let kept = height - edit.pops;
                let Some(free) = ids.get_mut(kept..kept + edit.pushes.len()) else { break };
                free.iter_mut().zip(edit.pushes).for_each(|(id, &new)| *id = ColumnId(new));
                (height, lowest) = (kept + free.len(), lowest.min(kept));
                (state, at) = (edit.to.0, after);
            } else if cell.tag() == Cell::UNKNOWN {
                break;
            } else if cell.0 != state {
                (state, at) = (cell.0, after);
            } else {
                // Nothing changed, so the rest of a run of this class changes nothing either.
                at = source.skip_while(alphabet, after, |next| next == class);
            }
        }

        if at > start {
            (self.state, self.height, self.in_chart) = (Some(StateId(state)), height, Some(lowest));
            let earned = HIT_EARNS.saturating_mul(at - start);
            self.credit = self.credit.saturating_add(earned).min(MAX_CREDIT);
        }
        if at - start >= GOOD_STRETCH {
            self.next_pause = SHORTEST_PAUSE;
        }
        at
    }
}
