//! Finds the calls that have only one end worth trying.
//!
//! The **surface** of a routine is the set of classes that its matches can hold outside all
//! brackets. If one match is the start of a longer one, the symbol after it is of the surface. A
//! call is **sealed** if nothing of the surface can follow it, as in `"(" Arguments ")"` or
//! `Expression ";"`. Then only its longest match can lead on, and the search knows that match by
//! the symbol after it. So it can drop every choice point within the call.

use super::brackets::Brackets;
use super::code::{Code, State};
use crate::base::{BitSet, Graph};
use cnf_tables::CallFlags;
use std::rc::Rc;

/// Marks the sealed calls, and returns each routine's surface. `sets` are the lookaheads of the
/// states. Returns `None`, and marks none, if the sets would take too long to find.
pub(super) fn seal(
    code: &mut Code,
    sets: &[Rc<BitSet>],
    brackets: &Brackets,
) -> Option<Vec<Rc<BitSet>>> {
    let depths = &brackets.depths;
    let surfaces = surfaces(code, sets, depths)?;
    // Where options share a call, what follows in any of them counts.
    let mut is_open = vec![false; code.states.len()];
    for state in &code.states {
        if let State::Share { call, joined, .. } = *state
            && let State::Call { routine, .. } = code.states[call.index()]
        {
            is_open[call.index()] |= surfaces[routine.index()].intersects(&sets[joined.index()]);
        }
    }
    for (index, state) in code.states.iter_mut().enumerate() {
        if let State::Call { routine, flags, next, .. } = state
            && !is_open[index]
            && !surfaces[routine.index()].intersects(&sets[next.index()])
        {
            *flags = *flags | CallFlags::SEALED;
            if depths[index] > Some(0) {
                *flags = *flags | CallFlags::BRACKETED;
            }
        }
    }
    Some(surfaces)
}

fn surfaces(code: &Code, sets: &[Rc<BitSet>], depths: &[Option<u32>]) -> Option<Vec<Rc<BitSet>>> {
    let mut own = vec![BitSet::default(); code.routines.len()];
    let mut calls = Graph::new(code.routines.len());
    for (index, &depth) in depths.iter().enumerate() {
        let home = code.routine_of[index];
        match code.states[index] {
            _ if depth != Some(0) => {}
            State::Symbol { .. } => own[home.index()].add_all(&sets[index]),
            State::Call { routine, .. } | State::Delegate { routine, .. } => {
                calls.add(home.0, routine.0);
            }
            _ => {}
        }
    }
    calls.gather(&|routine| Some(own[routine as usize].clone())).ok()
}
