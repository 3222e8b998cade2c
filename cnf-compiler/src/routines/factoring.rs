//! Rewrites the choices of a search so that it leaves fewer choice points: options that begin with
//! the same step take it once, and part after it. `A "^" F | A` then reads `A` once, not twice at
//! every level.
//!
//! The order of derivations must stay. It does for a symbol or an event. A call can match in
//! several ways, so there the search decides: see [`State::Share`].

use super::code::{Code, State, StateId};
use crate::base::{BitSet, TerminalId};
use cnf_tables::{CallFlags, Op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most options that a choice gains from the choices in it.
const MAX_GAINED: usize = 64;

/// An option is moved past at most this many others to join a group.
const MAX_DISTANCE: usize = 128;

/// `sets` are the lookaheads of the states. There must be no cycle of choices.
pub(super) fn factor(code: &mut Code, sets: &mut Vec<Rc<BitSet>>) {
    // Options that stay alike through loops could multiply the states, so it stops at this number.
    let most_states = 2 * code.states.len() + 256;
    let mut pending = code.entries();
    let mut this =
        Factoring { code, sets, choices: FxHashMap::default(), fallbacks: FxHashSet::default() };
    // Flattening reads the choices as they were, so they are replaced at the end.
    let mut replacements: Vec<Option<State>> = Vec::new();
    while let Some(id) = pending.pop() {
        replacements.resize(this.code.states.len(), None);
        if replacements[id.index()].is_some() {
            continue;
        }
        let mut state = this.code.states[id.index()].clone();
        if let State::Choice(options) = &mut state {
            *options = this.flatten(options);
            if this.code.states.len() < most_states && !this.fallbacks.contains(&id) {
                *options = this.join_alike(id, options);
                *options = this.unite_symbols(options);
            }
            // An exit needs its choice, whose lookahead may forbid it.
            if let [only] = options[..]
                && !matches!(this.code.states[only.index()], State::Exit(_) | State::Choice(_))
            {
                state = this.code.states[only.index()].clone();
            }
        }
        this.code.push_successors(&state, &mut pending);
        replacements[id.index()] = Some(state);
    }
    for (index, replacement) in replacements.into_iter().enumerate() {
        if let Some(state) = replacement {
            code.states[index] = state;
        }
    }
}

struct Factoring<'f> {
    code: &'f mut Code,
    sets: &'f mut Vec<Rc<BitSet>>,
    /// Choices by their flattened options, so that loops which run side by side close.
    choices: FxHashMap<Vec<StateId>, StateId>,
    /// Choices that are reached only when sharing their call has failed.
    fallbacks: FxHashSet<StateId>,
}

/// What a state does, whatever comes next.
#[derive(PartialEq, Eq, Hash)]
enum Beginning {
    /// With the rest of its literal, since backtracking does not shorten a leaf again.
    Symbol {
        op: u8,
        tag: u32,
        terminals: Vec<TerminalId>,
    },
    Call {
        routine: u32,
        flags: CallFlags,
    },
    Emit {
        tag: u32,
    },
}

impl Factoring<'_> {
    /// Replaces each option that is itself a choice by its options. One that comes again is
    /// dropped, since it would fail again.
    fn flatten(&self, options: &[StateId]) -> Vec<StateId> {
        let mut pending: Vec<_> = options.iter().rev().copied().collect();
        let mut flat = Vec::new();
        let mut seen = FxHashSet::default();
        let mut spare = MAX_GAINED;
        while let Some(option) = pending.pop() {
            match &self.code.states[option.index()] {
                _ if !seen.insert(option) => {}
                State::Choice(inner) if inner.len() <= spare => {
                    spare -= inner.len();
                    pending.extend(inner.iter().rev().copied());
                }
                _ => flat.push(option),
            }
        }
        flat
    }

    fn step(&self, state: StateId) -> Option<(Beginning, StateId)> {
        Some(match self.code.states[state.index()] {
            State::Symbol { op, tag, terminal, next } => {
                let mut terminals = vec![terminal];
                let mut rest = next;
                while let State::Symbol { op: Op::Extend, terminal, next, .. } =
                    self.code.states[rest.index()]
                {
                    terminals.push(terminal);
                    rest = next;
                }
                (Beginning::Symbol { op: op as u8, tag, terminals }, next)
            }
            State::Call { routine, flags, next, .. } => {
                (Beginning::Call { routine: routine.0, flags }, next)
            }
            State::Emit { tag, next } => (Beginning::Emit { tag }, next),
            _ => return None,
        })
    }

    fn join_alike(&mut self, choice: StateId, options: &[StateId]) -> Vec<StateId> {
        let groups = self.groups(options);
        if groups.len() < options.len() {
            self.choices.entry(options.to_vec()).or_insert(choice);
        }
        groups.iter().map(|group| self.join(group)).collect()
    }

    /// An option joins the last group with its step, unless a later group applies where it does.
    fn groups(&self, options: &[StateId]) -> Vec<Vec<StateId>> {
        let mut groups = Vec::<Vec<StateId>>::new();
        let mut latest = FxHashMap::default();
        for &option in options {
            let own = &self.sets[option.index()];
            let competes = |group: &Vec<StateId>| {
                group.iter().any(|other| own.intersects(&self.sets[other.index()]))
            };
            if let Some((step, _)) = self.step(option) {
                let place = latest.entry(step).or_insert(groups.len());
                if let Some([group, later @ ..]) = groups.get_mut(*place..)
                    && later.len() <= MAX_DISTANCE
                    && !later.iter().any(competes)
                {
                    group.push(option);
                    continue;
                }
                *place = groups.len();
            }
            groups.push(vec![option]);
        }
        groups
    }

    /// One option that does what those of a group do.
    fn join(&mut self, group: &[StateId]) -> StateId {
        let first = group[0];
        let rest = &group[1..];
        if rest.is_empty() {
            return first;
        }
        let nexts: Vec<_> = group.iter().filter_map(|&it| Some(self.step(it)?.1)).collect();
        let nexts = self.flatten(&nexts);
        let joined = match self.choices.get(&nexts) {
            Some(&known) => known,
            None => {
                let new = self.add(State::Choice(nexts.clone()), &nexts, first);
                *self.choices.entry(nexts).or_insert(new)
            }
        };
        let mut state = self.code.states[first.index()].clone();
        if let State::Symbol { next, .. } | State::Emit { next, .. } = &mut state {
            *next = joined;
        } else {
            let mut fallback = rest[0];
            if rest.len() > 1 {
                fallback = self.add(State::Choice(rest.to_vec()), rest, first);
                self.fallbacks.insert(fallback);
            }
            state = State::Share { call: first, joined, fallback };
        }
        self.add(state, group, first)
    }

    /// Makes one option of neighbours that differ only in their symbols, since after backtracking
    /// the options are tried one by one. In a search a symbol goes by its set, not its terminal.
    fn unite_symbols(&mut self, options: &[StateId]) -> Vec<StateId> {
        let mut united = Vec::new();
        let mut rest = options;
        while let [first, ..] = *rest {
            let own = self.symbol_outcome(first);
            let mut count = 1;
            while own.is_some() && count < rest.len() && self.symbol_outcome(rest[count]) == own {
                count += 1;
            }
            united.push(match count {
                1 => first,
                _ => self.add(self.code.states[first.index()].clone(), &rest[..count], first),
            });
            rest = &rest[count..];
        }
        united
    }

    fn symbol_outcome(&self, state: StateId) -> Option<(Op, u32, StateId)> {
        match self.code.states[state.index()] {
            State::Symbol { op, tag, next, .. } => Some((op, tag, next)),
            _ => None,
        }
    }

    /// A state that applies where any of `options` does, in the routine of `neighbour`.
    fn add(&mut self, state: State, options: &[StateId], neighbour: StateId) -> StateId {
        let mut set = BitSet::default();
        for option in options {
            set.add_all(&self.sets[option.index()]);
        }
        self.sets.push(Rc::new(set));
        self.code.add(state, self.code.routine_of[neighbour.index()])
    }
}
