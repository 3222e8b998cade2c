//! The texts of each kind of token.
//!
//! The phrase of a lexer state is all the texts that lead to it. Modes are followed only as far as
//! a token's own commands tell, and a nested token may be longer than its laziness allows. The
//! generator parses what it makes, so that costs another try and never a wrong sentence.

use super::phrases::Phrases;
use crate::lexer::Lexer;
use crate::regular::NfaState;
use cnf_tables::Expansion::{Pair, Same};
use cnf_tables::{Class, ModeChange, Phrase};
use std::collections::{BTreeMap, BTreeSet};

/// A kind of token, in the middle of a sentence and at its end.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    /// With a skipped symbol after it, if the lexer has one, to keep it from the next token.
    pub(super) spaced: Phrase,
    pub(super) bare: Phrase,
}

/// One for each kind.
pub(super) fn spellings(lexer: &Lexer, phrases: &mut Phrases) -> Vec<Spelling> {
    let of_state = phrases.several(lexer.states.len());
    let new = |_| Spelling { spaced: phrases.with(Vec::new()), bare: phrases.with(Vec::new()) };
    let spellings: Vec<_> = lexer.rules.iter().map(new).collect();
    let separators: Vec<_> =
        (0..lexer.starts.len()).map(|mode| separator(lexer, mode, phrases)).collect();

    let mut matches = nested_matches(lexer, phrases);
    for (state, &text) in lexer.states.iter().zip(&of_state) {
        matches.push((text, state.mode, state.action, false));
        let conditional: BTreeSet<_> = state.actions_before.iter().copied().collect();
        for action in conditional.into_iter().filter(|&it| it != state.action) {
            let only_at_end = state.actions_before.iter().rposition(|&it| it == action)
                == Some(Class::END.0 as usize);
            matches.push((text, state.mode, action, only_at_end));
        }
    }
    let mut begins_tokens = vec![false; lexer.starts.len()];
    begins_tokens[0] = true;
    for (text, mode, action, only_at_end) in
        matches.into_iter().filter(|&(_, _, action, _)| action != 0)
    {
        let (action, changes) = &lexer.actions.all[action as usize];
        let next = changes.last().map_or(mode, |&it| match ModeChange::decode(it) {
            ModeChange::Set(mode) | ModeChange::Push(mode) => mode.into(),
            ModeChange::Pop => 0,
        });
        let start = of_state[lexer.starts[next].state as usize];
        if action.is_partial {
            // An empty match would let one start stand for another, and so perhaps for itself.
            if !lexer.starts.iter().any(|it| of_state[it.state as usize] == text) {
                phrases.add(start, Same(text));
            }
            continue;
        }
        begins_tokens[next] = true;
        if !action.kind.is_skipped() {
            let Spelling { spaced, bare } = spellings[action.kind.symbol() as usize];
            phrases.add(bare, Same(text));
            if !only_at_end {
                phrases.add(spaced, separators[next].map_or(Same(text), |it| Pair(text, it)));
            }
        }
    }

    for (index, (row, state)) in lexer.rows.iter().zip(&lexer.states).enumerate() {
        let mut edges: BTreeMap<u16, Vec<u32>> = BTreeMap::new();
        for (&target, class) in row.iter().zip(0..).filter(|&(&target, _)| target != 0) {
            edges.entry(target).or_default().push(class);
        }
        for (target, classes) in edges {
            let target = of_state[target as usize];
            let symbol = phrases.symbol(classes);
            phrases.add(target, Pair(of_state[index], symbol));
            if lexer.starts[state.mode].state as usize == index && begins_tokens[state.mode] {
                phrases.add(target, Same(symbol));
            }
        }
    }
    spellings
}

/// A symbol that a mode skips, and that changes nothing. A space is preferred.
fn separator(lexer: &Lexer, mode: usize, phrases: &mut Phrases) -> Option<Phrase> {
    let row = &lexer.rows[lexer.starts[mode].state as usize];
    let is_skipped = |&class: &usize| {
        let (action, changes) =
            &lexer.actions.all[lexer.states[row[class] as usize].action as usize];
        action.kind.is_skipped() && !action.is_partial && changes.is_empty()
    };
    let symbols = lexer.alphabet.symbols();
    let class = [' ', '\n', '\t'].into_iter().find_map(|blank| {
        (0..row.len()).filter(is_skipped).find(|&class| symbols[class].contains(blank.into()))
    });
    class
        .or_else(|| (0..row.len()).find(is_skipped))
        .map(|class| phrases.symbol(vec![class as u32]))
}

/// The texts of the tokens that need a stack, each with its mode and action.
fn nested_matches(lexer: &Lexer, phrases: &mut Phrases) -> Vec<(Phrase, usize, u16, bool)> {
    let states = &lexer.automaton.nfa.states;
    // The phrase of a state is the rest of its rule, if that is not empty.
    let rests: BTreeMap<u32, Phrase> = (0..states.len() as u32)
        .filter(|&it| lexer.nested_owners[it as usize].is_some())
        .map(|it| (it, phrases.with(Vec::new())))
        .collect();
    let is_last = |it: &u32| matches!(states[*it as usize], NfaState::Return | NfaState::Accept(_));
    for (&from, &rest) in &rests {
        for &state in reached(states, from, false).iter() {
            let (first, next) = match states[state as usize] {
                NfaState::Symbol(terminal, next) => {
                    (phrases.symbol(lexer.classes_of[terminal.0 as usize].clone()), next)
                }
                NfaState::Call { entry, next } => (rests[&entry], next),
                _ => continue,
            };
            phrases.add(rest, Pair(first, rests[&next]));
            if reached(states, next, false).iter().any(is_last) {
                phrases.add(rest, Same(first));
            }
        }
    }
    let mut matches = Vec::new();
    for (index, mode) in lexer.starts.iter().enumerate() {
        // Each alternative of a token has an action of its own, and the first state leads to all.
        for &entry in &mode.nested {
            for &state in reached(states, entry, true).iter() {
                if let NfaState::Accept(number) = states[state as usize] {
                    matches.push((rests[&entry], index, lexer.actions.of_match(number), false));
                }
            }
        }
    }
    matches
}

/// The states of the same rule that a state leads to, with or without consuming text.
fn reached(states: &[NfaState], from: u32, consuming: bool) -> BTreeSet<u32> {
    let mut pending = vec![from];
    let mut seen = BTreeSet::new();
    while let Some(state) = pending.pop() {
        match states[state as usize] {
            _ if !seen.insert(state) => {}
            NfaState::Fork(ref targets) => pending.extend_from_slice(targets),
            NfaState::Lazy(next) | NfaState::Ahead(_, next) => pending.push(next),
            NfaState::Symbol(_, next) | NfaState::Call { next, .. } if consuming => {
                pending.push(next)
            }
            _ => {}
        }
    }
    seen
}
