//! The rows of a `Plan`, which take a choice in one lookup.

use crate::base::BitSet;
use crate::routines::{Code, State};
use cnf_tables::{Move, Op};
use std::rc::Rc;

/// The cells of all rows. A choice without a row tries its options one by one.
const MAX_CELLS: usize = 128 << 10;

/// The offset of each state's row, and the cells. The widest choices get rows first.
pub(super) fn rows(
    code: &Code,
    sets: &[Rc<BitSet>],
    class_count: usize,
) -> (Vec<Option<u32>>, Vec<u32>) {
    let mut choices = Vec::new();
    for index in reachable(code) {
        if let State::Choice(options) = &code.states[index] {
            choices.push((index, options));
        }
    }
    if choices.len() * class_count > MAX_CELLS {
        choices.sort_by_key(|(_, options)| std::cmp::Reverse(options.len()));
        choices.truncate(MAX_CELLS / class_count);
    }
    let mut offsets = vec![None; code.states.len()];
    let mut cells = Vec::new();
    for (index, options) in choices {
        offsets[index] = Some(cells.len() as u32);
        let mut row = vec![Move::NONE.0; class_count];
        for option in options.iter().rev() {
            let step = match code.states[option.index()] {
                State::Symbol { op: Op::Skip, next, .. } if next.index() == index => {
                    Move::RUNS | next.0
                }
                State::Symbol { op: Op::Skip, next, .. } => Move::SKIPS | next.0,
                _ => option.0,
            };
            for class in sets[option.index()].members() {
                let cell = &mut row[class as usize];
                *cell = if *cell == Move::NONE.0 { step } else { step | Move::FORKS };
            }
        }
        cells.append(&mut row);
    }
    (offsets, cells)
}

/// Factoring leaves some choices unused.
fn reachable(code: &Code) -> impl Iterator<Item = usize> {
    let mut is_reached = vec![false; code.states.len()];
    let mut pending = code.entries();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_reached[state.index()], true) {
            code.push_successors(&code.states[state.index()], &mut pending);
        }
    }
    (0..is_reached.len()).filter(move |&index| is_reached[index])
}
