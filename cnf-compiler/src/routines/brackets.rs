//! Finds **brackets**: pairs of classes that every routine opens and closes in turn, on every path.

use super::code::{Code, RoutineId, State, StateId};
use crate::base::BitSet;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// The most states that are looked at to find brackets. Missing one costs only time when parsing.
const MAX_STEPS: usize = 200_000;

/// How many brackets a state's own routine has open there, or `None` if it is never reached.
pub(super) type Depths = Vec<Option<u32>>;

/// A class that is never matched as one of a set.
struct Candidate {
    some_state: StateId,
    routines: BTreeSet<RoutineId>,
}

#[derive(Default)]
struct Brackets {
    opening: BitSet,
    closing: BitSet,
}

struct Finder<'c> {
    code: &'c Code,
    /// The class of each state that matches only one.
    lone: Vec<Option<u32>>,
    steps: usize,
}

/// `sets` has the classes that each symbol matches.
pub(super) fn depths(code: &Code, sets: &[Rc<BitSet>]) -> Depths {
    let mut lone = vec![None; code.states.len()];
    let mut in_sets = BitSet::default();
    let mut candidates = BTreeMap::new();
    for (state, id) in code.states.iter().zip((0..).map(StateId)) {
        if !matches!(state, State::Symbol { .. }) {
            continue;
        }
        lone[id.index()] = sets[id.index()].only_member();
        if let Some(class) = lone[id.index()] {
            let new = || Candidate { some_state: id, routines: BTreeSet::new() };
            candidates
                .entry(class)
                .or_insert_with(new)
                .routines
                .insert(code.routine_of[id.index()]);
        } else {
            in_sets.add_all(&sets[id.index()]);
        }
    }
    candidates.retain(|&class, _| !in_sets.contains(class));

    let mut finder = Finder { code, lone, steps: 0 };
    let brackets = finder.pair_up(candidates);
    let all = (0..code.routines.len() as u32).map(RoutineId);
    let found = finder.depths(&brackets, all).expect("pairs that nest alone nest together");
    (0..code.states.len() as u32).map(|it| found.get(&StateId(it)).copied()).collect()
}

impl Finder<'_> {
    /// A closing bracket stands in the same routines as its partner, and on every way from that to
    /// the exit. So one such way has all that are worth trying.
    fn pair_up(&mut self, mut candidates: BTreeMap<u32, Candidate>) -> Brackets {
        let towards_exit = ways_to_exits(self.code);
        let mut brackets = Brackets::default();
        for open in Vec::from_iter(candidates.keys().copied()) {
            let Some(own) = candidates.get(&open) else { continue };
            let next = |state: &StateId| towards_exit[state.index()];
            let way: Vec<_> = std::iter::successors(next(&own.some_state), next).collect();
            self.steps += way.len();
            let partner = way.iter().find_map(|state| {
                let close = self.lone[state.index()].filter(|&it| it != open)?;
                if candidates.get(&close)?.routines != own.routines || self.steps > MAX_STEPS {
                    return None;
                }
                let pair =
                    Brackets { opening: BitSet::single(open), closing: BitSet::single(close) };
                self.depths(&pair, own.routines.iter().copied()).and(Some(close))
            });
            if let Some(close) = partner {
                brackets.opening.insert(open);
                brackets.closing.insert(close);
                candidates.remove(&open);
                candidates.remove(&close);
            }
            if self.steps > MAX_STEPS {
                break;
            }
        }
        brackets
    }

    /// The depth in each state of some routines, if on every path they close just what they open.
    fn depths(
        &mut self,
        brackets: &Brackets,
        routines: impl Iterator<Item = RoutineId>,
    ) -> Option<FxHashMap<StateId, u32>> {
        let mut depths = FxHashMap::default();
        let mut pending: Vec<_> = routines.map(|it| (self.code.routine(it).entry, 0)).collect();
        while let Some((id, depth)) = pending.pop() {
            self.steps += 1;
            let state = &self.code.states[id.index()];
            match depths.insert(id, depth) {
                Some(known) if known == depth => continue,
                Some(_) => return None,
                None if depth > 0 && matches!(state, State::Exit(_)) => return None,
                None => {}
            }
            let after = match self.lone[id.index()] {
                Some(class) if brackets.opening.contains(class) => depth + 1,
                Some(class) if brackets.closing.contains(class) => u32::checked_sub(depth, 1)?,
                _ => depth,
            };
            state.for_each_next(|next| pending.push((next, after)));
        }
        Some(depths)
    }
}

/// For each state, the next on a shortest way to its routine's exit.
fn ways_to_exits(code: &Code) -> Vec<Option<StateId>> {
    let mut before = vec![Vec::new(); code.states.len()];
    for (state, id) in code.states.iter().zip((0..).map(StateId)) {
        state.for_each_next(|next| before[next.index()].push(id));
    }
    let mut towards_exit = vec![None; code.states.len()];
    let mut pending: VecDeque<_> = code.routines.iter().map(|it| it.exit).collect();
    while let Some(state) = pending.pop_front() {
        for &earlier in &before[state.index()] {
            if towards_exit[earlier.index()].is_none() {
                towards_exit[earlier.index()] = Some(state);
                pending.push_back(earlier);
            }
        }
    }
    towards_exit
}
