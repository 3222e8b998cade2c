//! The lexer's state table, by a subset construction that keeps order.
//!
//! A state is a list of [threads](super::threads), in the order of preference. The time and the
//! size can be exponential in the size of the tokens, so both have limits.

use super::threads::{Thread, closure};
use super::tokens::{TokenId, TokenNfa};
use crate::check::Ahead;
use crate::regular::NfaState;
use cnf_tables::Class;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most states, which are numbered in 16 bits, and the most cells.
pub(super) const MAX_STATES: usize = u16::MAX as usize;
pub(super) const MAX_CELLS: usize = 16 << 20;

/// A few seconds' worth, unoptimized.
const MAX_STEPS: usize = 40_000_000;

#[derive(Clone, Default)]
pub(super) struct StateInfo {
    pub(super) mode: usize,
    /// The accepting numbers reached here, best first.
    pub(super) accepts: Vec<u32>,
    /// If a lookahead is pending: for each class, all that are reached if it comes next, where that
    /// is more.
    pub(super) accepts_before: Vec<Vec<u32>>,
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
        classes,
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
            tokens.iter().map(|it| Thread::at(automaton.entries[it.index()].0)).collect();
        let threads = builder.closure(&kernel, None);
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
    classes: usize,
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
    /// The threads that wait for input or accept, in order. A lookahead waits unless the `next`
    /// class is known.
    fn closure(&mut self, kernel: &[Thread], next: Option<Class>) -> Vec<Thread> {
        self.closures += 1;
        let classes_of = self.classes_of;
        let test = &|test| next.map(|class| passes(test, class, classes_of));
        // The table has no stack, so a thread ends where it enters a call.
        let mut threads = closure(self.automaton, kernel, test, &mut |thread| {
            self.steps += 4;
            thread.index().is_some_and(|index| {
                std::mem::replace(&mut self.visited_by[index], self.closures) != self.closures
            })
        });
        // Without a lazy choice the order does not matter, and one order makes fewer states.
        let owner = |thread: &Thread| self.automaton.owners[thread.state()];
        for own in threads.chunk_by_mut(|a, b| owner(a) == owner(b)) {
            if own.len() > 1 && !self.is_lazy[owner(&own[0]).index()] {
                own.sort();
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

    /// Whether a lookahead is pending that some symbol can pass.
    fn tests_symbols(&self, threads: &[Thread]) -> bool {
        threads.iter().any(|thread| {
            matches!(
                self.automaton.nfa.states[thread.state()],
                NfaState::Ahead(Ahead::In(_) | Ahead::NotIn(_), _)
            )
        })
    }

    fn accepts_before(&mut self, threads: &[Thread], anyway: &[u32]) -> Vec<Vec<u32>> {
        let mut by_class = vec![Vec::new(); self.classes];
        let asked =
            if self.tests_symbols(threads) { self.classes } else { Class::END.0 as usize + 1 };
        for (accepts, class) in by_class[..asked].iter_mut().zip(0..) {
            let passed = self.closure(threads, Some(Class(class)));
            *accepts = self.accepts(&passed);
            if accepts == anyway {
                accepts.clear();
            }
        }
        by_class
    }

    fn add(&mut self, threads: Rc<[Thread]>, mode: usize, reached_by: (u16, u32)) -> u16 {
        let mut alive = Vec::new();
        let mut is_waiting = false;
        for &thread in threads.iter() {
            match self.automaton.nfa.states[thread.state()] {
                NfaState::Ahead(test, _) => {
                    is_waiting = true;
                    if test != Ahead::End {
                        alive.push(self.automaton.owners[thread.state()]);
                    }
                }
                NfaState::Symbol(..) => alive.push(self.automaton.owners[thread.state()]),
                _ => {}
            }
        }
        alive.dedup();
        let accepts = self.accepts(&threads);
        let accepts_before =
            if is_waiting { self.accepts_before(&threads, &accepts) } else { Vec::new() };
        self.info.push(StateInfo { mode, accepts, accepts_before, alive, reached_by });
        self.threads.push(threads);
        (self.threads.len() - 1) as u16
    }

    fn row(&mut self, threads: &[Thread], from: u16, mode: usize) -> Result<Vec<u16>, TokenId> {
        let mut kernels = std::mem::take(&mut self.kernels);
        if self.tests_symbols(threads) {
            for (kernel, class) in kernels.iter_mut().zip(0..) {
                for thread in self.closure(threads, Some(Class(class))) {
                    if let NfaState::Symbol(terminal, next) =
                        self.automaton.nfa.states[thread.state()]
                        && self.classes_of[terminal.0 as usize].binary_search(&class).is_ok()
                    {
                        kernel.push(thread.to(next));
                    }
                }
            }
        } else {
            for &thread in threads {
                if let NfaState::Symbol(terminal, next) = self.automaton.nfa.states[thread.state()]
                {
                    let classes = &self.classes_of[terminal.0 as usize];
                    self.steps += classes.len();
                    for &class in classes {
                        kernels[class as usize].push(thread.to(next));
                    }
                }
            }
        }
        // Most classes do the same as the last that did anything, which spares hashing.
        let mut row = vec![0; kernels.len()];
        let mut last = 0;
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
        let threads: Rc<[Thread]> = self.closure(kernel, None).into();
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

/// `classes_of` has the classes of each terminal, in order.
pub(crate) fn passes(test: Ahead, next: Class, classes_of: &[Vec<u32>]) -> bool {
    match test {
        Ahead::In(set) => classes_of[set.0 as usize].binary_search(&next.0).is_ok(),
        Ahead::NotIn(set) => classes_of[set.0 as usize].binary_search(&next.0).is_err(),
        Ahead::End => next == Class::END,
    }
}
