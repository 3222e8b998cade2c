//! Makes an NFA deterministic, by the subset construction.
//!
//! A state of the DFA is the set of NFA states that some input leads to. There can be exponentially
//! many, as for `(a | b)* a (a | b){20}`, so it gives up past a budget.

use super::{Dfa, Nfa, NfaState};
use cnf_tables::Class;
use rustc_hash::FxHashMap;

/// Cells before minimization, and steps in all: about a quarter of a second, unoptimized.
const MAX_CELLS: usize = 200_000;
const MAX_STEPS: usize = 2_000_000;

/// A state accepts if the automaton accepts there with the number 0 and with no other. `classes_of`
/// are those of each terminal. Returns `None` past the budget, or if the automaton is not finite.
pub(crate) fn determinize(
    nfa: &Nfa,
    start: u32,
    classes: usize,
    classes_of: &[Vec<u32>],
) -> Option<Dfa> {
    // A state is named by its kernel: where the last symbol led, before any forks are followed.
    let mut kernels = vec![Vec::new(), vec![start]];
    let mut numbers: FxHashMap<Vec<u32>, u32> = kernels.iter().cloned().zip(0..).collect();
    let mut dfa = Dfa { cells: Vec::new(), classes, start: 1 };
    let mut visited_by = vec![usize::MAX; nfa.states.len()];
    let mut moves = vec![Vec::new(); classes];
    let mut steps = 0;
    while let Some(kernel) = kernels.get_mut(dfa.states()) {
        let mut pending = std::mem::take(kernel);
        let state = dfa.states();
        let mut edges = Vec::new();
        let mut accepts = 0;
        while let Some(next) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut visited_by[next as usize], state) != state {
                match &nfa.states[next as usize] {
                    NfaState::Fork(targets) => pending.extend_from_slice(targets),
                    NfaState::Symbol(terminal, target) => edges.push((*target, terminal.0)),
                    NfaState::Lazy(target) => pending.push(*target),
                    NfaState::Accept(number) => accepts |= 1 << number,
                    NfaState::Ahead(..) | NfaState::Call { .. } | NfaState::Return => return None,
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
        dfa.cells[state * classes + Class::END.0 as usize] =
            if accepts == 1 { state as u32 } else { 0 };
        if steps > MAX_STEPS || kernels.len() * classes > MAX_CELLS {
            return None;
        }
    }
    Some(dfa)
}
