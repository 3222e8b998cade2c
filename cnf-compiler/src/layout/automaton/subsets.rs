//! The subset construction.

use super::Dfa;
use super::nfa::{Nfa, State};
use crate::layout::alphabet::Alphabet;
use cnf_tables::Class;
use rustc_hash::FxHashMap;

/// Cells before minimization, and steps in all: about a quarter of a second, unoptimized.
const MAX_CELLS: usize = 200_000;
const MAX_STEPS: usize = 2_000_000;

pub(super) fn determinize(nfa: &Nfa, alphabet: &Alphabet) -> Option<Dfa> {
    let classes = alphabet.class_count;
    let classes_of = |set| alphabet.classes_of(set).members();
    let classes_of: Vec<_> = nfa.terminals.all().iter().map(classes_of).collect();

    // A state is named by its kernel: where the last symbol led, before any forks are followed.
    let mut kernels = vec![Vec::new(), vec![nfa.start]];
    let mut numbers: FxHashMap<Vec<u32>, u32> = kernels.iter().cloned().zip(0..).collect();
    let mut dfa = Dfa { cells: Vec::new(), classes, start: 1 };
    let mut visited_by = vec![usize::MAX; nfa.states.len()];
    let mut moves = vec![Vec::new(); classes];
    let mut steps = 0;
    while let Some(kernel) = kernels.get_mut(dfa.states()) {
        let (mut pending, state) = (std::mem::take(kernel), dfa.states());
        let (mut edges, mut accepts) = (Vec::new(), false);
        while let Some(next) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut visited_by[next as usize], state) != state {
                match &nfa.states[next as usize] {
                    State::Fork(targets) => pending.extend_from_slice(targets),
                    State::Symbol(terminal, target) => edges.push((*target, terminal.0)),
                    State::Accept => accepts = true,
                }
            }
        }
        edges.sort_unstable();
        for (target, terminal) in edges {
            steps += 4 + classes_of[terminal as usize].len();
            for &class in &classes_of[terminal as usize] {
                if moves[class as usize].last() != Some(&target) {
                    moves[class as usize].push(target);
                }
            }
        }
        for kernel in &mut moves {
            let known = if kernel.is_empty() { Some(0) } else { numbers.get(kernel).copied() };
            dfa.cells.push(known.unwrap_or_else(|| {
                kernels.push(kernel.clone());
                *numbers.entry(kernel.clone()).or_insert(kernels.len() as u32 - 1)
            }));
            kernel.clear();
        }
        dfa.cells[state * classes + Class::END.0 as usize] = if accepts { state as u32 } else { 0 };
        if steps > MAX_STEPS || kernels.len() * classes > MAX_CELLS {
            return None;
        }
    }
    Some(dfa)
}
