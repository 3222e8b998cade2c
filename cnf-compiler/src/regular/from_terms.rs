//! An automaton for terms of a checked grammar, in which each rule is written out where it is used.
//!
//! Recursion at one end only becomes a loop. Any other becomes a [`NfaState::Call`].

use super::{Nfa, NfaState};
use crate::base::{RuleId, SymbolSet, TerminalId};
use crate::check::{Ahead, Checked, Stage, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What all automata of one grammar need to know of its rules.
pub(crate) struct Recursion {
    component_of: Vec<u32>,
    /// Whether the rule is in a group of rules that embed one another.
    pub(crate) is_nested: Vec<bool>,
    left_cycles: Vec<Arc<[RuleId]>>,
    /// The rules that are just a set of symbols.
    sets: Vec<Option<SymbolSet>>,
    /// All rules, each after those that it uses, unless they use it too.
    pub(crate) order: Vec<RuleId>,
}

impl Recursion {
    pub(crate) fn of(checked: &Checked<impl Stage>) -> Self {
        let components = checked.uses().components();
        let count = checked.rules.len();
        let mut this = Self {
            component_of: components.of.clone(),
            is_nested: vec![false; count],
            left_cycles: checked.left_cycles(),
            sets: vec![None; count],
            order: components.order.iter().copied().map(RuleId).collect(),
        };
        for members in components.groups() {
            let mut all = 0;
            let mut last = 0;
            let mut first = 0;
            for id in members.iter().copied().map(RuleId) {
                let recurs =
                    |rule: RuleId| components.of[rule.index()] == components.of[id.index()];
                for term in checked.rule(id).alternatives.iter().map(|it| &it.term) {
                    term.walk(&mut |it| {
                        all += usize::from(matches!(it, Term::Rule(rule) if recurs(*rule)))
                    });
                    last += uses_at_end(term, &recurs);
                    first += usize::from(
                        term.left_corner()
                            .is_some_and(|it| this.left_cycles[id.index()].contains(&it)),
                    );
                }
                this.note_set(checked, id);
            }
            for &id in members {
                this.is_nested[id as usize] = all != last && all != first;
            }
        }
        this
    }

    /// The rule's callees must have been noted.
    pub(crate) fn note_set(&mut self, checked: &Checked<impl Stage>, id: RuleId) {
        self.sets[id.index()] =
            self.union(checked, &mut checked.rule(id).alternatives.iter().map(|it| &it.term));
    }

    /// The symbols of a term that always matches exactly one.
    pub(crate) fn set_of<S: Stage>(
        &self,
        checked: &Checked<S>,
        term: &Term<S>,
    ) -> Option<SymbolSet> {
        match term.bare() {
            Term::Literal(terminals) if terminals.len() == 1 => {
                Some(checked.terminals.get(terminals[0]).clone())
            }
            Term::Sequence(items) => {
                let mut filled = items.iter().filter(|item| !item.is_blank());
                match (filled.next(), filled.next()) {
                    (Some(only), None) => self.set_of(checked, only),
                    _ => None,
                }
            }
            Term::Choice(options) => self.union(checked, &mut options.iter()),
            Term::Rule(rule) => self.sets[rule.index()].clone(),
            _ => None,
        }
    }

    fn union<S: Stage>(
        &self,
        checked: &Checked<S>,
        terms: &mut dyn Iterator<Item = &Term<S>>,
    ) -> Option<SymbolSet> {
        let sets = terms.map(|it| self.set_of(checked, it)).collect::<Option<Vec<_>>>()?;
        // The cap keeps a chain of ever larger sets from taking quadratic time.
        Some(SymbolSet::union(&sets)).filter(|set| set.ranges().len() <= 4096)
    }
}

/// How many uses of recurring rules have nothing after them.
fn uses_at_end(term: &Term<impl Stage>, recurs: &dyn Fn(RuleId) -> bool) -> usize {
    match term.bare() {
        Term::Rule(rule) => usize::from(recurs(*rule)),
        Term::Sequence(items) => items.last().map_or(0, |last| uses_at_end(last, recurs)),
        Term::Choice(options) => options.iter().map(|it| uses_at_end(it, recurs)).sum(),
        Term::Repeat { item, max: Some(1), .. } => uses_at_end(item, recurs),
        _ => 0,
    }
}

/// Each method returns `None` once the automaton has more than `max_states`.
pub(crate) struct NfaBuilder<'c, S> {
    checked: &'c Checked<S>,
    recursion: &'c Recursion,
    pub(crate) nfa: Nfa,
    max_states: usize,
    /// The state that matches a rule and goes on to a state. Reusing it closes the loops of right
    /// recursion.
    entries: FxHashMap<(RuleId, u32), u32>,
    pending: Vec<(RuleId, u32, u32)>,
    /// The rule being written out, and the state that returns from a call.
    within: Option<RuleId>,
    return_state: Option<u32>,
    /// The first rule that had to be called.
    pub(crate) nested: Option<RuleId>,
    /// Whether it has met a lookahead that is still as written, which makes the automaton void.
    pub(crate) has_sugar: bool,
}

impl<'c, S: Stage> NfaBuilder<'c, S> {
    pub(crate) fn new(
        checked: &'c Checked<S>,
        recursion: &'c Recursion,
        max_states: usize,
    ) -> Self {
        Self {
            checked,
            recursion,
            nfa: Nfa::default(),
            max_states,
            entries: FxHashMap::default(),
            pending: Vec::new(),
            within: None,
            return_state: None,
            nested: None,
            has_sugar: false,
        }
    }

    pub(crate) fn add(&mut self, state: NfaState) -> Option<u32> {
        self.nfa.states.push(state);
        (self.nfa.states.len() <= self.max_states).then(|| self.nfa.states.len() as u32 - 1)
    }

    /// The state that matches any of the terms, and then accepts with that term's number. It shares
    /// no state with the results of other calls.
    pub(crate) fn accepting(&mut self, terms: &[(&Term<S>, u32)]) -> Option<u32> {
        self.entries.clear();
        self.within = None;
        self.return_state = None;
        self.nested = None;
        let mut options = Vec::new();
        for &(term, number) in terms {
            let accept = self.add(NfaState::Accept(number))?;
            options.push(self.term(term, accept)?);
        }
        while let Some((rule, entry, next)) = self.pending.pop() {
            self.within = Some(rule);
            self.write_out(rule, entry, next)?;
        }
        self.add(NfaState::Fork(options))
    }

    fn link(&mut self, from: u32, to: u32) {
        if let NfaState::Fork(targets) = &mut self.nfa.states[from as usize] {
            targets.push(to);
        }
    }

    fn symbol(&mut self, set: SymbolSet, next: u32) -> Option<u32> {
        let state = match set.is_empty() {
            true => NfaState::Fork(Vec::new()),
            false => NfaState::Symbol(self.nfa.terminals.intern(set), next),
        };
        self.add(state)
    }

    fn terminal(&mut self, terminal: TerminalId, next: u32) -> Option<u32> {
        self.symbol(self.checked.terminals.get(terminal).clone(), next)
    }

    fn term(&mut self, term: &Term<S>, next: u32) -> Option<u32> {
        if let Some(set) = self.recursion.set_of(self.checked, term) {
            return self.symbol(set, next);
        }
        match term {
            Term::Sequence(items) => {
                items.iter().rev().try_fold(next, |next, item| self.term(item, next))
            }
            Term::Choice(options) => {
                let entries =
                    options.iter().map(|it| self.term(it, next)).collect::<Option<Vec<_>>>()?;
                self.add(NfaState::Fork(entries))
            }
            Term::Repeat { item, min, max } => self.repeat(item, *min, *max, false, next),
            Term::Lazy(inner, _) => match &**inner {
                Term::Repeat { item, min, max } => self.repeat(item, *min, *max, true, next),
                _ => self.term(inner, next),
            },
            Term::Separated { item, separator } => {
                let more = self.add(NfaState::Fork(Vec::new()))?;
                let entry = self.term(item, more)?;
                self.nfa.states[more as usize] =
                    NfaState::Fork(vec![self.term(separator, entry)?, next]);
                Some(entry)
            }
            Term::Table(states) => {
                let first = self.nfa.states.len() as u32;
                states.iter().try_for_each(|_| self.add(NfaState::Fork(Vec::new())).map(drop))?;
                for (state, from) in states.iter().zip(first..) {
                    for &(terminal, to) in &state.moves {
                        let step = self.terminal(terminal, first + to as u32)?;
                        self.link(from, step);
                    }
                    if state.accepts {
                        self.link(from, next);
                    }
                }
                Some(first)
            }
            Term::Rule(rule) => self.rule(*rule, next),
            Term::Literal(terminals) => {
                terminals.iter().rev().try_fold(next, |next, &it| self.terminal(it, next))
            }
            Term::Ahead(test) => {
                let mut own =
                    |id| self.nfa.terminals.intern(self.checked.terminals.get(id).clone());
                let test = match *test {
                    Ahead::In(id) => Ahead::In(own(id)),
                    Ahead::NotIn(id) => Ahead::NotIn(own(id)),
                    Ahead::End => Ahead::End,
                };
                self.add(NfaState::Ahead(test, next))
            }
            Term::Sugar(_) => {
                self.has_sugar = true;
                Some(next)
            }
            Term::Tagged(_, inner) => self.term(inner, next),
        }
    }

    fn repeat(
        &mut self,
        item: &Term<S>,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
        next: u32,
    ) -> Option<u32> {
        let mut rest = next;
        for _ in 0..max.map_or(1, |max| max - min) {
            let fork = self.add(NfaState::Fork(Vec::new()))?;
            let choice = if is_lazy { self.add(NfaState::Lazy(fork))? } else { fork };
            let iteration = self.term(item, if max.is_none() { choice } else { rest })?;
            self.nfa.states[fork as usize] =
                NfaState::Fork(if is_lazy { vec![next, iteration] } else { vec![iteration, next] });
            rest = if max.is_none() && min > 0 { iteration } else { choice };
        }
        let required = if max.is_none() { min.saturating_sub(1) } else { min };
        for _ in 0..required {
            let before = self.term(item, rest)?;
            // An item that makes no state is not stopped by the limit on states.
            if before == rest {
                break;
            }
            rest = before;
        }
        Some(rest)
    }

    fn rule(&mut self, rule: RuleId, next: u32) -> Option<u32> {
        let component = |id: RuleId| self.recursion.component_of[id.index()];
        if !self.recursion.is_nested[rule.index()]
            || self.within.map(component) != Some(component(rule))
        {
            return self.entry(rule, next);
        }
        self.nested.get_or_insert(rule);
        if self.return_state.is_none() {
            self.return_state = self.add(NfaState::Return);
        }
        let entry = self.entry(rule, self.return_state?)?;
        self.add(NfaState::Call { entry, next })
    }

    fn entry(&mut self, rule: RuleId, next: u32) -> Option<u32> {
        if let Some(&known) = self.entries.get(&(rule, next)) {
            return Some(known);
        }
        let entry = self.add(NfaState::Fork(Vec::new()))?;
        self.pending.push((rule, entry, next));
        Some(*self.entries.entry((rule, next)).or_insert(entry))
    }

    /// Left recursion gets a state for each rule of its cycle, reached when that has been matched.
    fn write_out(&mut self, rule: RuleId, entry: u32, next: u32) -> Option<()> {
        let checked = self.checked;
        let cycle = &self.recursion.left_cycles[rule.index()][..];
        let mut matched = FxHashMap::default();
        for &member in cycle {
            matched.insert(member, self.add(NfaState::Fork(Vec::new()))?);
        }
        for &member in if cycle.is_empty() { std::slice::from_ref(&rule) } else { cycle } {
            let after = matched.get(&member).copied().unwrap_or(next);
            for term in checked.rule(member).alternatives.iter().map(|it| &it.term) {
                let (from, first) = match term.left_corner().and_then(|corner| matched.get(&corner))
                {
                    Some(&from) => (from, self.term(&term.after_left_corner().1, after)?),
                    None => (entry, self.term(term, after)?),
                };
                self.link(from, first);
            }
        }
        if let Some(&whole) = matched.get(&rule) {
            self.link(whole, next);
        }
        Some(())
    }
}
