//! Finds **brackets**: terminals that every routine opens and closes in turn, on every path.
//!
//! In `P -> "(" E ")" | "{" E "}" | "${" E "}"`, the closer `)` has the opener `(`, and the closer
//! `}` has two openers. Every match of every routine is then balanced, so one counter of depth
//! finds the closer that belongs to an opener. Sealing and prediction both rest on that.
//!
//! Each terminal is tried as a closer, with the terminals that can stand before it as openers. The
//! work is bounded, since a bracket that is missed costs only time when parsing.

use super::code::{Code, RoutineId, State, StateId};
use crate::base::BitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

/// The most states that are looked at to find brackets.
const MAX_STEPS: usize = 400_000;

pub(crate) struct Brackets {
    /// The classes of all openers, and of all closers.
    pub(crate) opening: Rc<BitSet>,
    pub(crate) closing: Rc<BitSet>,
    /// How many brackets a state's own routine has open there, or `None` if it is never reached.
    pub(super) depths: Vec<Option<u32>>,
}

/// A set of classes that every state matches either all of, with nothing else, or none of.
struct Candidate {
    classes: Rc<BitSet>,
    states: Vec<StateId>,
    routines: BTreeSet<RoutineId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CandidateId(usize);

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Opens,
    Closes,
}

type Sides = FxHashMap<CandidateId, Side>;

/// What a walk through some routines has found.
#[derive(Default)]
struct Nesting {
    depths: FxHashMap<StateId, u32>,
    /// The routines that have a closer where nothing is open.
    unopened: BTreeSet<RoutineId>,
}

struct Finder<'c> {
    code: &'c Code,
    candidates: &'c [Candidate],
    /// The candidate that each state matches.
    matched: Vec<Option<CandidateId>>,
    steps: usize,
}

impl Brackets {
    /// `sets` has the classes that each symbol matches.
    pub(super) fn of(code: &Code, sets: &[Rc<BitSet>]) -> Self {
        let candidates = &candidates(code, sets);
        let mut matched = vec![None; code.states.len()];
        for (index, candidate) in candidates.iter().enumerate() {
            for state in &candidate.states {
                matched[state.index()] = Some(CandidateId(index));
            }
        }
        let mut finder = Finder { code, candidates, matched, steps: 0 };
        let sides = finder.pair_up();
        let all = (0..code.routines.len() as u32).map(RoutineId);
        let nesting = finder.walk(&sides, all).expect("pairs that nest alone nest together");
        debug_assert!(nesting.unopened.is_empty());

        let classes_on = |side| {
            let mut classes = BitSet::default();
            for (id, _) in sides.iter().filter(|&(_, &own)| own == side) {
                classes.add_all(&candidates[id.0].classes);
            }
            Rc::new(classes)
        };
        let states = (0..code.states.len() as u32).map(StateId);
        Self {
            opening: classes_on(Side::Opens),
            closing: classes_on(Side::Closes),
            depths: states.map(|state| nesting.depths.get(&state).copied()).collect(),
        }
    }
}

/// The candidates, those that stand in the most routines first.
fn candidates(code: &Code, sets: &[Rc<BitSet>]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let mut indices = FxHashMap::default();
    let (mut seen, mut contested) = (BitSet::default(), BitSet::default());
    for (state, id) in code.states.iter().zip((0..).map(StateId)) {
        if !matches!(state, State::Symbol { .. }) {
            continue;
        }
        let classes = &sets[id.index()];
        let index = *indices.entry(classes).or_insert_with(|| {
            contested.add_all(&seen.intersection(classes));
            seen.add_all(classes);
            let classes = Rc::clone(classes);
            candidates.push(Candidate { classes, states: Vec::new(), routines: BTreeSet::new() });
            candidates.len() - 1
        });
        candidates[index].states.push(id);
        candidates[index].routines.insert(code.routine_of[id.index()]);
    }
    candidates.retain(|it| !it.classes.intersects(&contested));
    candidates.sort_by_key(|it| Reverse(it.routines.len()));
    candidates
}

impl Finder<'_> {
    fn pair_up(&mut self) -> Sides {
        let mut sides = Sides::default();
        for (index, mut openers) in self.possible_openers().into_iter().enumerate() {
            let closer = CandidateId(index);
            openers.retain(|opener| !sides.contains_key(opener));
            if !sides.contains_key(&closer) {
                sides.extend(self.bracket(closer, &openers).unwrap_or_default());
            }
        }
        sides
    }

    /// For each candidate, those that could be its openers. A closer stands in every routine that
    /// its opener does, and on every way from the opener to the exit. So one such way shows all
    /// closers that are worth trying.
    fn possible_openers(&mut self) -> Vec<Vec<CandidateId>> {
        let towards_exit = ways_to_exits(self.code);
        let next = |state: &StateId| towards_exit[state.index()];
        let mut openers = vec![Vec::new(); self.candidates.len()];
        for (index, opener) in self.candidates.iter().enumerate() {
            let mut seen = FxHashSet::from_iter([CandidateId(index)]);
            for state in std::iter::successors(next(&opener.states[0]), next) {
                self.steps += 1;
                if self.steps > MAX_STEPS / 2 {
                    return openers;
                }
                if let Some(closer) = self.matched[state.index()]
                    && seen.insert(closer)
                    && opener.routines.is_subset(&self.candidates[closer.0].routines)
                {
                    openers[closer.0].push(CandidateId(index));
                }
            }
        }
        openers
    }

    /// Takes openers one by one, as far as they nest, until the closer has one wherever it stands.
    fn bracket(&mut self, closer: CandidateId, openers: &[CandidateId]) -> Option<Sides> {
        let routines_of = |id: &CandidateId| &self.candidates[id.0].routines;
        let mut unopened = routines_of(&closer).clone();
        if openers.iter().flat_map(routines_of).collect::<BTreeSet<_>>().len() < unopened.len() {
            return None;
        }
        let mut sides = Sides::from_iter([(closer, Side::Closes)]);
        for &opener in openers {
            if self.steps > MAX_STEPS {
                break;
            }
            let routines = &self.candidates[opener.0].routines;
            sides.insert(opener, Side::Opens);
            let Some(nesting) = self.walk(&sides, routines.iter().copied()) else {
                sides.remove(&opener);
                continue;
            };
            unopened.retain(|it| !routines.contains(it) || nesting.unopened.contains(it));
            if unopened.is_empty() {
                return Some(sides);
            }
        }
        None
    }

    /// Returns `None` if some state has two depths, or a routine can return with a bracket open.
    fn walk(
        &mut self,
        sides: &Sides,
        routines: impl Iterator<Item = RoutineId>,
    ) -> Option<Nesting> {
        let mut nesting = Nesting::default();
        let mut pending: Vec<_> = routines.map(|it| (self.code.routine(it).entry, 0)).collect();
        while let Some((id, depth)) = pending.pop() {
            self.steps += 1;
            let state = &self.code.states[id.index()];
            match nesting.depths.insert(id, depth) {
                Some(known) if known == depth => continue,
                Some(_) => return None,
                None if depth > 0 && matches!(state, State::Exit(_)) => return None,
                None => {}
            }
            let after = match self.matched[id.index()].and_then(|it| sides.get(&it)) {
                Some(Side::Opens) => depth + 1,
                Some(Side::Closes) if depth > 0 => depth - 1,
                Some(Side::Closes) => {
                    nesting.unopened.insert(self.code.routine_of[id.index()]);
                    0
                }
                None => depth,
            };
            state.for_each_next(|next| pending.push((next, after)));
        }
        Some(nesting)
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
