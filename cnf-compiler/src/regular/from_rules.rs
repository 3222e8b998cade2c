//! A nondeterministic automaton for a grammar in which each group of mutually recursive rules
//! recurs only at its left end, or only at its right.
//!
//! `A → a A | b` becomes a loop on `a` before `b`, and `A → A a | b` one after it. A rule is
//! written out once for each place that it goes on to, which can multiply, so it gives up past a
//! number of states.

use super::{Nfa, NfaState};
use crate::base::{SymbolSet, Terminals};
use crate::grammar::{Atom, Body, Grammar, Id};
use crate::passes::{Notes, Pass};
use rustc_hash::FxHashMap;

const MAX_STATES: usize = 30_000;

/// Returns it with its start. Every state can reach the one that accepts.
pub(crate) fn nfa_of_grammar(grammar: &Grammar) -> Option<(Nfa, u32)> {
    let mut grammar = grammar.clone();
    Pass::RemoveUselessSymbols.run(&mut grammar, &mut Notes::default()).ok()?;
    let mut builder = Builder::new(&grammar)?;
    let start = builder.entry(Atom::Nonterminal(grammar.start), 0)?;
    while let Some((id, entry, next)) = builder.pending.pop() {
        builder.expand(id, entry, next)?;
    }
    Some((builder.nfa, start))
}

struct Builder<'g> {
    grammar: &'g Grammar,
    nfa: Nfa,
    component_of: Vec<u32>,
    /// The members of each component that recurs at its left end.
    left_recursive: FxHashMap<u32, Vec<u32>>,
    /// The nonterminals that are just a set of symbols.
    sets: Vec<Option<SymbolSet>>,
    /// The state that matches a symbol and goes on to a state. Reusing it closes the loops of
    /// right recursion.
    entries: FxHashMap<(Atom, u32), u32>,
    pending: Vec<(Id, u32, u32)>,
    edges: usize,
}

impl<'g> Builder<'g> {
    fn new(grammar: &'g Grammar) -> Option<Self> {
        let components = grammar.uses().components();
        let mut left_recursive = FxHashMap::default();
        let mut sets: Vec<Option<SymbolSet>> = vec![None; grammar.bodies.len()];
        for (members, component) in components.groups().zip(0..) {
            let recurs = |atom: &Atom| {
                atom.nonterminal().is_some_and(|id| components.of[id.index()] == component)
            };
            let mut bodies: Vec<&Body> = Vec::new();
            for &id in members {
                bodies.extend(grammar.bodies(Id(id)));
            }
            if bodies.iter().any(|body| body.iter().rev().skip(1).any(recurs)) {
                if bodies.iter().any(|body| body.iter().skip(1).any(recurs)) {
                    return None;
                }
                left_recursive.insert(component, members.to_vec());
            }
            let set_of = |body: &Body| match body[..] {
                [Atom::Terminal(terminal)] => Some(grammar.terminals.get(terminal)),
                [Atom::Nonterminal(id)] => sets[id.index()].as_ref(),
                _ => None,
            };
            let parts = bodies.into_iter().map(set_of).collect::<Option<Vec<_>>>();
            // The cap keeps a chain of ever larger sets from taking quadratic time.
            sets[members[0] as usize] =
                parts.map(SymbolSet::union).filter(|set| set.ranges().len() <= 1024);
        }
        Some(Self {
            grammar,
            nfa: Nfa { states: vec![NfaState::Accept(0)], terminals: Terminals::default() },
            component_of: components.of,
            left_recursive,
            sets,
            entries: FxHashMap::default(),
            pending: Vec::new(),
            edges: 0,
        })
    }

    fn add(&mut self, state: NfaState) -> Option<u32> {
        self.nfa.states.push(state);
        (self.nfa.states.len() <= MAX_STATES).then(|| self.nfa.states.len() as u32 - 1)
    }

    fn link(&mut self, from: u32, to: u32) -> Option<()> {
        if let NfaState::Fork(targets) = &mut self.nfa.states[from as usize] {
            targets.push(to);
        }
        self.edges += 1;
        (self.edges <= 4 * MAX_STATES).then_some(())
    }

    fn entry(&mut self, atom: Atom, next: u32) -> Option<u32> {
        if let Some(&known) = self.entries.get(&(atom, next)) {
            return Some(known);
        }
        let mut reading =
            |set: &SymbolSet| NfaState::Symbol(self.nfa.terminals.intern(set.clone()), next);
        let state = match atom {
            Atom::Terminal(terminal) => reading(self.grammar.terminals.get(terminal)),
            Atom::Nonterminal(id) => match &self.sets[id.index()] {
                Some(set) => reading(set),
                None => {
                    self.pending.push((id, self.nfa.states.len() as u32, next));
                    NfaState::Fork(Vec::new())
                }
            },
        };
        let entry = self.add(state)?;
        self.entries.insert((atom, next), entry);
        Some(entry)
    }

    fn chain(&mut self, from: u32, atoms: &[Atom], next: u32) -> Option<()> {
        let first = atoms.iter().rev().try_fold(next, |next, &atom| self.entry(atom, next))?;
        self.link(from, first)
    }

    fn expand(&mut self, id: Id, entry: u32, next: u32) -> Option<()> {
        let grammar = self.grammar;
        let Some(members) = self.left_recursive.get(&self.component_of[id.index()]).cloned() else {
            return grammar.bodies(id).iter().try_for_each(|body| self.chain(entry, body, next));
        };
        // One state for each member, reached when that member has been matched from the entry.
        let mut matched = FxHashMap::default();
        for &member in &members {
            matched.insert(Id(member), self.add(NfaState::Fork(Vec::new()))?);
        }
        for member in members.into_iter().map(Id) {
            for body in grammar.bodies(member) {
                match body.first().and_then(|first| matched.get(&first.nonterminal()?)) {
                    Some(&from) => self.chain(from, &body[1..], matched[&member])?,
                    None => self.chain(entry, body, matched[&member])?,
                }
            }
        }
        self.link(matched[&id], next)
    }
}
