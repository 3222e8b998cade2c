//! Finds the classes that can come next in each state of the routines.
//!
//! These are FIRST and FOLLOW sets. In `Args -> "(" Expr? ")"`, the state before `Expr?` has all
//! that begins an `Expr`, and `")"`. A state from which its routine can end also has all that
//! follows any call of that routine. The search and the forest use them to leave out options, so a
//! set that is too large costs only time.

use super::code::{Code, RoutineId, State, StateId};
use crate::base::{BitSet, Clauses, Graph};
use crate::check::Ahead;
use cnf_tables::{CallFlags, Class};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub(crate) struct Lookaheads {
    /// The classes that can come next in each state. `None` if they would take too long to find.
    pub(crate) sets: Option<Vec<Rc<BitSet>>>,
    /// Whether each state can come back to itself with nothing consumed: by left recursion, or in a
    /// loop that can match nothing.
    pub(super) is_circular: Vec<bool>,
}

impl Lookaheads {
    /// `terminals` are the classes of each terminal. The code must not have been factored yet.
    pub(crate) fn of(code: &Code, terminals: &[Rc<BitSet>]) -> Self {
        let loose = Self::with(code, terminals, &FxHashMap::default());
        let Some(sets) = &loose.sets else { return loose };

        // What follows a test is now known, so the part of it that passes can be found. The end of
        // the input always stays: it may be only the end of a token that is parsed again.
        let mut passing = FxHashMap::default();
        for (state, index) in code.states.iter().zip(0..) {
            let mut classes = match *state {
                State::Ahead(Ahead::In(set), _) => BitSet::clone(&terminals[set.0 as usize]),
                State::Ahead(Ahead::NotIn(set), next) => {
                    let following = sets[next.index()].members().into_iter();
                    BitSet::of(following.filter(|&it| !terminals[set.0 as usize].contains(it)))
                }
                _ => continue,
            };
            classes.insert(Class::END.0);
            passing.insert(index, classes);
        }
        if passing.is_empty() {
            return loose;
        }
        Self { sets: Self::with(code, terminals, &passing).sets, ..loose }
    }

    /// The states in `known` have those sets. Any other test counts as always passed.
    fn with(code: &Code, terminals: &[Rc<BitSet>], known: &FxHashMap<u32, BitSet>) -> Self {
        let can_finish = can_finish(code, known);
        // The nodes: each state's lookahead, each state's first symbols, each routine's followers.
        let first = code.states.len() as u32;
        let follow = |routine: RoutineId| 2 * first + routine.0;
        let mut includes = Graph::new(2 * code.states.len() + code.routines.len());
        let mut moves = Graph::new(code.states.len());
        for (state, index) in code.states.iter().zip(0..) {
            includes.add(index, first + index);
            if can_finish[index as usize] {
                includes.add(index, follow(code.routine_of[index as usize]));
            }
            if matches!(state, State::Ahead(..)) && known.contains_key(&index) {
                continue;
            }
            silent_moves(code, &can_finish, state, &mut |next| {
                includes.add(first + index, first + next.0);
                moves.add(index, next.0);
            });
            if let State::Call { routine, is_operand: false, next, .. } = *state {
                includes.add(follow(routine), next.0);
            }
        }

        let mut operators: FxHashMap<RoutineId, Vec<(u32, StateId)>> = FxHashMap::default();
        for &(of, level, state) in &code.operators {
            operators.entry(of).or_default().push((level, state))
        }
        let mut seen = FxHashSet::default();
        for it in code.operand_follows.iter().filter(|it| seen.insert((it.operand, it.min_level))) {
            includes.add(follow(it.operand), follow(it.whole));
            let looser = operators
                .get(&it.whole)
                .into_iter()
                .flatten()
                .filter(|operator| operator.0 < it.min_level);
            for operator in looser {
                includes.add(follow(it.operand), operator.1.0);
            }
        }

        let own = |node: u32| match node
            .checked_sub(first)
            .and_then(|index| code.states.get(index as usize))
        {
            Some(State::Symbol { terminal, .. }) => {
                Some(BitSet::clone(&terminals[terminal.0 as usize]))
            }
            Some(State::Ahead(..)) => known.get(&(node - first)).cloned(),
            _ => code
                .tops
                .iter()
                .any(|&top| node == follow(top))
                .then(|| BitSet::single(Class::END.0)),
        };
        let mut sets = includes.gather(&own).ok();
        if let Some(sets) = &mut sets {
            sets.truncate(code.states.len());
        }
        Self { sets, is_circular: moves.on_cycles() }
    }
}

/// Whether each state can reach its routine's exit without consuming anything.
fn can_finish(code: &Code, known: &FxHashMap<u32, BitSet>) -> Vec<bool> {
    let mut clauses = Clauses::new(code.states.len());
    for (state, index) in code.states.iter().zip(0..) {
        match *state {
            State::Exit(_) => clauses.add(index, []),
            State::Ahead(..) if known.contains_key(&index) => {}
            State::Ahead(_, next) | State::End(next) | State::Emit { next, .. } => {
                clauses.add(index, [next.0])
            }
            State::Choice(ref options) => {
                for option in options {
                    clauses.add(index, [option.0]);
                }
            }
            State::Call { routine, flags, next, .. } if !flags.has(CallFlags::NOT_EMPTY) => {
                clauses.add(index, [code.routine(routine).entry.0, next.0]);
            }
            State::Call { .. }
            | State::Symbol { .. }
            | State::Share { .. }
            | State::Delegate { .. } => {}
        }
    }
    clauses.solve()
}

/// Calls `reach` with each state that `state` leads to before any symbol is consumed.
fn silent_moves(code: &Code, can_finish: &[bool], state: &State, reach: &mut dyn FnMut(StateId)) {
    match *state {
        State::Ahead(_, next) | State::End(next) | State::Emit { next, .. } => reach(next),
        State::Choice(ref options) => options.iter().copied().for_each(reach),
        State::Call { routine, flags, next, .. } => {
            let entry = code.routine(routine).entry;
            if !flags.has(CallFlags::EMPTY) {
                reach(entry);
            }
            if can_finish[entry.index()] && !flags.has(CallFlags::NOT_EMPTY) {
                reach(next);
            }
        }
        State::Exit(_) | State::Symbol { .. } | State::Share { .. } | State::Delegate { .. } => {}
    }
}
