//! Finds the terminals that always come in pairs, and how many pairs are open in each state.

use super::code::{Code, RoutineId, State, StateId};
use crate::base::BitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Of classes that stand in just the same routines, only so many are tried as pairs.
const MAX_ALIKE: usize = 4;

/// How many brackets a state's own routine has open there, or `None` if it is never reached.
pub(super) type Depths = Vec<Option<u32>>;

/// `sets` has the classes that each symbol matches.
pub(super) fn depths(code: &Code, sets: &[Rc<BitSet>]) -> Depths {
    // A bracket is never matched as one of a set, and stands wherever its partner does.
    let mut lone = vec![None; code.states.len()];
    let mut in_sets = BitSet::default();
    let mut homes: FxHashMap<u32, Vec<RoutineId>> = FxHashMap::default();
    for (index, state) in code.states.iter().enumerate() {
        if let State::Symbol { .. } = state {
            match sets[index].only_member() {
                Some(class) => {
                    lone[index] = Some(class);
                    homes.entry(class).or_default().push(code.routine_of[index]);
                }
                None => in_sets.add_all(&sets[index]),
            }
        }
    }
    let mut candidates: Vec<_> = homes.into_iter().filter(|it| !in_sets.contains(it.0)).collect();
    for (_, routines) in &mut candidates {
        routines.sort();
        routines.dedup();
    }
    candidates.sort_by(|a, b| (&a.1, a.0).cmp(&(&b.1, b.0)));

    let mut brackets = Brackets::default();
    for alike in candidates.chunk_by(|a, b| a.1 == b.1).filter(|it| it.len() <= MAX_ALIKE) {
        let pairs = alike.iter().flat_map(|open| alike.iter().map(|close| [open.0, close.0]));
        let mut pairs = pairs.map(|[open, close]| Brackets {
            opening: BitSet::single(open),
            closing: BitSet::single(close),
        });
        let nests = |pair: &Brackets| pair.depths(code, &lone, &alike[0].1).is_some();
        if let Some(pair) = pairs.find(nests) {
            brackets.opening.add_all(&pair.opening);
            brackets.closing.add_all(&pair.closing);
        }
    }
    let all: Vec<_> = (0..code.routines.len() as u32).map(RoutineId).collect();
    let found = brackets.depths(code, &lone, &all).expect("pairs that nest alone nest together");
    (0..code.states.len() as u32).map(|it| found.get(&StateId(it)).copied()).collect()
}

#[derive(Default)]
struct Brackets {
    opening: BitSet,
    closing: BitSet,
}

impl Brackets {
    /// The depth in each state of some routines, if on every path they close just what they open.
    /// `lone` has the class of each state that matches only one.
    fn depths(
        &self,
        code: &Code,
        lone: &[Option<u32>],
        routines: &[RoutineId],
    ) -> Option<FxHashMap<StateId, u32>> {
        let mut depths = FxHashMap::default();
        let mut pending: Vec<_> = routines.iter().map(|&it| (code.routine(it).entry, 0)).collect();
        while let Some((id, depth)) = pending.pop() {
            let state = &code.states[id.index()];
            match depths.insert(id, depth) {
                Some(known) if known == depth => continue,
                Some(_) => return None,
                None if depth > 0 && matches!(state, State::Exit(_)) => return None,
                None => {}
            }
            let after = match lone[id.index()] {
                Some(class) if self.opening.contains(class) => depth + 1,
                Some(class) if self.closing.contains(class) => u32::checked_sub(depth, 1)?,
                _ => depth,
            };
            state.for_each_next(|next| pending.push((next, after)));
        }
        Some(depths)
    }
}
