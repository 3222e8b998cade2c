//! The inner loop of recognition: steps that the cache already knows.

use super::Cache;
use super::records::{Cell, Edge, Edit, StateId};
use super::store::Store;
use crate::input::Symbols;
use crate::recognize::storage::Storage;
use cnf_tables::Alphabet;

impl Cache {
    /// Takes known steps from `start` on, and returns the offset of the first other one.
    #[inline(never)]
    pub(in crate::recognize) fn replay(
        &mut self,
        storage: &mut Storage<'_>,
        alphabet: &Alphabet<'_>,
        symbols: impl Symbols,
        start: usize,
    ) -> usize {
        let Some(StateId(mut state)) = self.state else { return start };
        let (mut height, mut lowest) = (self.height, self.in_chart.unwrap_or(self.height));
        let safe_height = self.safe_height;
        let Store { steps, ids, .. } = self.store(storage);
        let (steps, ids) = (&*steps, &mut ids[..safe_height]);
        let (mut at, length) = (start, symbols.length());

        'symbols: while at < length {
            let (class, after) = symbols.class(alphabet, at);
            let mut cell = Cell(steps[StateId(state).place_of(class)]);
            if cell.0 == state {
                // With the state fixed, each lookup no longer waits for the one before.
                let row = &steps[state as usize..];
                at = symbols.skip_while(alphabet, after, |next| row[next.0 as usize] == state);
                continue;
            }
            if cell.0 < Cell::EDIT {
                (state, at) = (cell.0, after);
                continue;
            }
            let mut unread = height;
            while cell.tag() == Cell::READ {
                let Some(next) = unread.checked_sub(1) else { break 'symbols };
                (cell, unread) = (follow(steps, cell, ids[next]), next);
            }
            if cell.tag() == Cell::EDIT {
                let edit = Edit::at(steps, cell);
                let kept = height - edit.pops;
                let Some(free) = ids.get_mut(kept..kept + edit.pushes.len()) else { break };
                free.iter_mut().zip(edit.pushes).for_each(|(id, &new)| *id = new);
                (height, lowest) = (kept + free.len(), lowest.min(kept));
                (state, at) = (edit.to.0, after);
            } else if cell.tag() == Cell::UNKNOWN {
                break;
            } else if cell.0 != state {
                (state, at) = (cell.0, after);
            } else {
                // Nothing changed, so the rest of a run of this class changes nothing either.
                at = symbols.skip_while(alphabet, after, |next| next == class);
            }
        }

        if at > start {
            (self.state, self.height, self.in_chart) = (Some(StateId(state)), height, Some(lowest));
            self.credit_hits(at - start);
        }
        at
    }
}

/// What a [`Cell::READ`] leads to when `column` is next.
#[inline(always)]
fn follow(steps: &[u32], mut cell: Cell, column: u32) -> Cell {
    loop {
        let edge = Edge::at(steps, cell);
        if edge.column.0 == column {
            return edge.then;
        }
        cell = edge.otherwise;
        if cell.tag() != Cell::READ {
            return cell;
        }
    }
}
