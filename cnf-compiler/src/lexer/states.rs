//! The lexer's state table, by a subset construction that keeps order.
//!
//! A state is a list of **threads**: states of the automaton, in the order of preference. When a
//! thread accepts, the later threads of its token that have passed a lazy choice are dropped. That
//! is all there is to laziness, and it is how ANTLR defines it.

use super::tokens::{TokenId, TokenNfa};
use crate::regular::NfaState;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most states, which are numbered in 16 bits, and the most cells.
pub(super) const MAX_STATES: usize = u16::MAX as usize;
pub(super) const MAX_CELLS: usize = 16 << 20;

/// A few seconds' worth, unoptimized.
const MAX_STEPS: usize = 40_000_000;

/// A state of the automaton, and in the lowest bit whether a lazy choice has been passed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread(u32);

impl Thread {
    fn state(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn to(self, state: u32) -> Self {
        Self(state << 1 | self.0 & 1)
    }
}

#[derive(Clone, Default)]
pub(super) struct StateInfo {
    pub(super) mode: usize,
    /// The accepting numbers reached here, best first; and those reached if the input ends here.
    pub(super) accepts: Vec<u32>,
    pub(super) accepts_at_end: Vec<u32>,
    /// The tokens that could still match more, best first.
    pub(super) alive: Vec<TokenId>,
    /// A state and a class that lead here by a shortest way.
    pub(super) reached_by: (u16, u32),
}

/// State 0 is dead. The states that a token's first symbol leads to come next, and are reached in
/// no other way.
pub(super) struct States {
    pub(super) info: Vec<StateInfo>,
    /// A row for each state.
    pub(super) rows: Vec<Vec<u16>>,
    /// The first state that is not reached by a first symbol.
    pub(super) first_later: usize,
    /// Each mode's start.
    pub(super) starts: Vec<u16>,
}

/// `modes` has the tokens of each, and `classes_of` the classes of each terminal. Fails with a
/// token that was under way when a limit was passed.
pub(super) fn states(
    automaton: &TokenNfa,
    modes: &[Vec<TokenId>],
    classes: usize,
    classes_of: &[Vec<u32>],
) -> Result<States, TokenId> {
    let mut is_lazy = vec![false; automaton.entries.len()];
    for (state, owner) in automaton.nfa.states.iter().zip(&automaton.owners) {
        is_lazy[owner.index()] |= matches!(state, NfaState::Lazy(_));
    }
    let mut builder = Builder {
        is_lazy,
        automaton,
        classes_of,
        visited_by: vec![0; 2 * automaton.nfa.states.len()],
        closures: 0,
        modes: modes.len(),
        steps: 0,
        threads: vec![Rc::from([])],
        info: vec![StateInfo::default()],
        numbers: FxHashMap::default(),
        by_kernel: FxHashMap::default(),
        kernels: vec![Vec::new(); classes],
    };
    let mut starts = Vec::new();
    for (mode, tokens) in modes.iter().enumerate() {
        let kernel: Vec<_> =
            tokens.iter().map(|it| Thread(0).to(automaton.entries[it.index()].0)).collect();
        let threads = builder.closure(&kernel, false);
        starts.push((builder.row(&threads, 0, mode)?, threads));
    }
    let first_later = builder.threads.len();
    builder.numbers.clear();
    builder.by_kernel.clear();
    for (mode, (_, threads)) in starts.iter().enumerate() {
        builder.add(threads.as_slice().into(), mode, (0, 0));
    }

    let mut rows = vec![vec![0; classes]];
    while let Some(threads) = builder.threads.get(rows.len()).cloned() {
        rows.push(match rows.len().checked_sub(first_later).and_then(|mode| starts.get(mode)) {
            Some((row, _)) => row.clone(),
            None => builder.row(&threads, rows.len() as u16, builder.info[rows.len()].mode)?,
        });
    }
    let starts: Vec<_> = (first_later..first_later + modes.len()).map(|it| it as u16).collect();
    Ok(States { info: builder.info, rows, first_later, starts })
}

struct Builder<'a> {
    automaton: &'a TokenNfa,
    classes_of: &'a [Vec<u32>],
    /// Whether each token has a lazy repetition.
    is_lazy: Vec<bool>,
    visited_by: Vec<u32>,
    closures: u32,
    modes: usize,
    steps: usize,
    threads: Vec<Rc<[Thread]>>,
    info: Vec<StateInfo>,
    numbers: FxHashMap<Rc<[Thread]>, u16>,
    /// A **kernel** is where a symbol leads, before any forks are followed.
    by_kernel: FxHashMap<Vec<Thread>, u16>,
    kernels: Vec<Vec<Thread>>,
}

impl Builder<'_> {
    /// The threads that wait for input or accept, in order.
    fn closure(&mut self, kernel: &[Thread], at_end: bool) -> Vec<Thread> {
        self.closures += 1;
        let (mut threads, mut accepted) = (Vec::new(), None);
        let mut pending: Vec<_> = kernel.iter().rev().copied().collect();
        while let Some(thread) = pending.pop() {
            self.steps += 4;
            let owner = Some(self.automaton.owners[thread.state()]);
            let is_repeat =
                std::mem::replace(&mut self.visited_by[thread.0 as usize], self.closures)
                    == self.closures;
            if is_repeat || thread.0 & 1 == 1 && accepted == owner {
                continue;
            }
            match self.automaton.nfa.states[thread.state()] {
                NfaState::Fork(ref targets) => {
                    pending.extend(targets.iter().rev().map(|&it| thread.to(it)))
                }
                NfaState::Lazy(next) => pending.push(Thread(1).to(next)),
                NfaState::End(next) if at_end => pending.push(thread.to(next)),
                NfaState::Accept(_) => {
                    accepted = owner;
                    threads.push(thread);
                }
                NfaState::Symbol(..) | NfaState::End(_) => threads.push(thread),
                // Tokens that need a stack are in no mode here.
                NfaState::Call { .. } | NfaState::Return => {}
            }
        }
        // Without a lazy choice the order does not matter, and one order makes fewer states.
        let owner = |thread: &Thread| self.automaton.owners[thread.state()];
        for own in threads.chunk_by_mut(|a, b| owner(a) == owner(b)) {
            if own.len() > 1 && !self.is_lazy[owner(&own[0]).index()] {
                own.sort_by_key(|thread| thread.0);
            }
        }
        threads
    }

    fn accepts(&self, threads: &[Thread]) -> Vec<u32> {
        let number = |thread: &Thread| match self.automaton.nfa.states[thread.state()] {
            NfaState::Accept(number) => Some(number),
            _ => None,
        };
        threads.iter().filter_map(number).collect()
    }

    fn add(&mut self, threads: Rc<[Thread]>, mode: usize, reached_by: (u16, u32)) -> u16 {
        let (mut ends, mut alive) = (Vec::new(), Vec::new());
        for &thread in threads.iter() {
            match self.automaton.nfa.states[thread.state()] {
                NfaState::End(_) => ends.push(thread),
                NfaState::Symbol(..) => alive.push(self.automaton.owners[thread.state()]),
                _ => {}
            }
        }
        alive.dedup();
        let at_end = self.closure(&ends, true);
        self.info.push(StateInfo {
            mode,
            accepts: self.accepts(&threads),
            accepts_at_end: self.accepts(&at_end),
            alive,
            reached_by,
        });
        self.threads.push(threads);
        (self.threads.len() - 1) as u16
    }

    fn row(&mut self, threads: &[Thread], from: u16, mode: usize) -> Result<Vec<u16>, TokenId> {
        let mut kernels = std::mem::take(&mut self.kernels);
        for &thread in threads {
            if let NfaState::Symbol(terminal, next) = self.automaton.nfa.states[thread.state()] {
                let (classes, next) = (&self.classes_of[terminal.0 as usize], thread.to(next));
                self.steps += classes.len();
                for &class in classes {
                    kernels[class as usize].push(next);
                }
            }
        }
        // Most classes do the same as the last that did anything, which spares hashing.
        let (mut row, mut last) = (vec![0; kernels.len()], 0);
        for class in 0..kernels.len() {
            if !kernels[class].is_empty() {
                let is_same = kernels[class] == kernels[last];
                row[class] = if is_same {
                    row[last]
                } else {
                    self.target(&kernels[class], mode, (from, class as u32))
                };
                last = class;
            }
        }
        kernels.iter_mut().for_each(Vec::clear);
        self.kernels = kernels;

        // Each mode gets two rows of its own.
        let states = self.threads.len() + 2 * self.modes;
        match threads.last() {
            Some(thread)
                if states > MAX_STATES
                    || states * row.len() > MAX_CELLS
                    || self.steps > MAX_STEPS =>
            {
                Err(self.automaton.owners[thread.state()])
            }
            _ => Ok(row),
        }
    }

    fn target(&mut self, kernel: &[Thread], mode: usize, reached_by: (u16, u32)) -> u16 {
        if let Some(&known) = self.by_kernel.get(kernel) {
            return known;
        }
        let threads: Rc<[Thread]> = self.closure(kernel, false).into();
        let state = match self.numbers.get(&threads) {
            _ if threads.is_empty() => 0,
            Some(&known) => known,
            None => self.add(Rc::clone(&threads), mode, reached_by),
        };
        self.numbers.insert(threads, state);
        self.by_kernel.insert(kernel.to_vec(), state);
        state
    }
}

impl States {
    /// The classes of a shortest text that leads to a state.
    pub(super) fn way_to(&self, mut state: u16) -> Vec<u32> {
        let mut classes = Vec::new();
        while state != 0 {
            let class;
            (state, class) = self.info[state as usize].reached_by;
            classes.push(class);
        }
        classes.reverse();
        classes
    }
}
