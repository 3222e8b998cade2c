//! Lets the lexer's inner loop match the tokens that use themselves, while they stay shallow.
//!
//! The state table has no stack, so it leaves those tokens out, and the scanner follows their
//! threads one by one, which is many times slower. But most comments that could nest do not. A
//! **shallow state** is a state of the table together with those threads, none of them more than
//! one call deep. Where that is not enough, the loop hands the whole token to the scanner.

use super::build::Lexer;
use super::threads::{Thread, closure};
use crate::regular::NfaState;
use rustc_hash::{FxHashMap, FxHashSet};

/// Any token can be left to the scanner, so these bounds cost only time.
const MAX_STATES: usize = 512;
const MAX_THREADS: usize = 64;

/// Where a class leads.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// No thread goes on, so this state of the table says all.
    Plain(u16),
    Shallow(usize),
    Scanner,
}

pub(crate) struct ShallowState {
    plain: u16,
    pub(crate) mode: usize,
    pub(crate) action: u16,
    pub(crate) row: Vec<Target>,
    threads: Vec<Thread>,
}

pub(crate) struct Shallow {
    /// For each mode, where a token's first class leads.
    pub(crate) entries: Vec<Vec<Target>>,
    /// The first `fresh` are those that the entries lead to, and are reached in no other way.
    pub(crate) states: Vec<ShallowState>,
    pub(crate) fresh: usize,
}

struct Builder<'l> {
    lexer: &'l Lexer,
    states: Vec<ShallowState>,
    numbers: FxHashMap<(u16, usize, Vec<Thread>), usize>,
    most_states: usize,
}

impl Shallow {
    pub(crate) fn of(lexer: &Lexer) -> Self {
        let room = usize::from(u16::MAX).saturating_sub(lexer.rows.len() + lexer.starts.len());
        let mut builder = Builder {
            lexer,
            states: Vec::new(),
            numbers: FxHashMap::default(),
            most_states: room.min(MAX_STATES),
        };
        let entries = (0..lexer.starts.len()).map(|mode| builder.entry(mode)).collect();
        let fresh = builder.states.len();
        builder.numbers.clear();
        let mut done = 0;
        while let Some(state) = builder.states.get(done) {
            builder.states[done].row = builder.row(state.plain, state.mode, &state.threads.clone());
            done += 1;
        }
        Self { entries, states: builder.states, fresh }
    }
}

impl Builder<'_> {
    fn entry(&mut self, mode: usize) -> Vec<Target> {
        let start = self.lexer.starts[mode].state;
        let tokens = &self.lexer.starts[mode].nested;
        if let Some(threads) = self.closure(&Vec::from_iter(tokens.iter().copied().map(Thread::at)))
        {
            return self.row(start, mode, &threads);
        }
        let mut row = self.row(start, mode, &[]);
        for class in self.lexer.first_classes(tokens) {
            row[class as usize] = Target::Scanner;
        }
        row
    }

    fn row(&mut self, plain: u16, mode: usize, threads: &[Thread]) -> Vec<Target> {
        let lexer = self.lexer;
        let mut moved = vec![Vec::new(); lexer.alphabet.class_count];
        for &thread in threads {
            if let NfaState::Symbol(terminal, state) = self.state_of(thread) {
                for &class in &lexer.classes_of[terminal.0 as usize] {
                    moved[class as usize].push(thread.to(*state));
                }
            }
        }
        // Most classes do the same as some other.
        let mut known = FxHashMap::default();
        let mut target = |(plain, moved): (u16, Vec<Thread>)| {
            if moved.is_empty() {
                return Target::Plain(plain);
            }
            *known.entry((plain, moved)).or_insert_with_key(|(plain, moved)| {
                let threads = self.closure(moved);
                threads.and_then(|it| self.add(*plain, mode, it)).unwrap_or(Target::Scanner)
            })
        };
        lexer.rows[usize::from(plain)].iter().copied().zip(moved).map(&mut target).collect()
    }

    fn add(&mut self, plain: u16, mode: usize, threads: Vec<Thread>) -> Option<Target> {
        let key = (plain, mode, threads);
        if let Some(&known) = self.numbers.get(&key) {
            return Some(Target::Shallow(known));
        }
        let state = &self.lexer.states[usize::from(plain)];
        if self.states.len() == self.most_states || !state.actions_before.is_empty() {
            return None;
        }
        let nested = key.2.iter().find_map(|&it| match *self.state_of(it) {
            NfaState::Accept(number) => Some(self.lexer.actions.of_match(number)),
            _ => None,
        });
        // Of two matches of one length, the lower token wins.
        let actions = [state.action].into_iter().chain(nested).filter(|&it| it != 0);
        let action = actions.min_by_key(|&it| self.lexer.actions.all[usize::from(it)].0.token);
        self.states.push(ShallowState {
            plain,
            mode,
            action: action.unwrap_or(0),
            row: Vec::new(),
            threads: key.2.clone(),
        });
        self.numbers.insert(key, self.states.len() - 1);
        Some(Target::Shallow(self.states.len() - 1))
    }

    /// The threads that wait for a symbol or accept, in order, as the scanner would find them.
    /// `None` if that takes a second call or a lookahead.
    fn closure(&self, kernel: &[Thread]) -> Option<Vec<Thread>> {
        let mut seen = FxHashSet::default();
        let threads = closure(&self.lexer.automaton, kernel, &|_| None, &mut |it| seen.insert(it));
        let is_plain =
            |&it: &Thread| matches!(self.state_of(it), NfaState::Symbol(..) | NfaState::Accept(_));
        (threads.len() <= MAX_THREADS && threads.iter().all(is_plain)).then_some(threads)
    }

    fn state_of(&self, thread: Thread) -> &NfaState {
        &self.lexer.automaton.nfa.states[thread.state()]
    }
}
