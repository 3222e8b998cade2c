//! Takes lookaheads out of plain rules, and keeps the language.
//!
//! Read from left to right, a lookahead leaves a **condition** that the next terminal must meet.
//! So each nonterminal gets a copy for each condition that it can be entered with, and each that it
//! can then leave behind. In `S → A B`, `A → "a" !"b"`, `B → "b" | "c"`, the `A` leaves `!"b"`
//! behind, and the copy of `B` that is entered with it has only `"c"`.

use super::Lowered;
use super::conditions::{Condition, Conditions};
use crate::base::{BitSet, Limit, SymbolSet, TerminalId, TooLarge};
use crate::check::Ahead;
use crate::grammar::{Atom, Body, Grammar, Id, Size};
use cnf_tables::MAX_PATTERNS;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A nonterminal, and the condition that it is entered with.
type Use = (Id, Condition);

pub(crate) fn apply_lookaheads(lowered: &mut Lowered) -> Result<(), TooLarge> {
    let grammar = &mut lowered.grammar;
    let start = grammar.start;
    let mut pass = Pass::new(grammar, &lowered.tests)?;
    let mut starts = Vec::new();
    for &start in [start].iter().chain(&lowered.further_starts) {
        let mut bodies = Vec::new();
        for end in pass.find_outcomes(start)? {
            if pass.conditions.allows_end(end) {
                bodies.push(vec![pass.copy((start, Condition::NONE), end)?]);
            }
        }
        starts.push((start, bodies));
    }
    let made = pass.write_copies()?;

    let labels: FxHashMap<_, _> = lowered.labelled.iter().copied().collect();
    for (&((original, entry), _), &copy) in &pass.copies {
        if let Some(&rule) = labels.get(&original)
            && copy != original
            && !pass.conditions.allows_only_end(entry)
        {
            lowered.labelled.push((copy, rule));
        }
    }
    let Pass { conditions, has_tests, .. } = pass;
    for (bodies, _) in grammar.bodies.iter_mut().zip(has_tests).filter(|it| it.1) {
        bodies.clear();
    }
    for (id, bodies) in made {
        grammar.bodies[id.index()] = bodies;
    }
    let owner = grammar.owner(start);
    let mut first = start;
    let places = [&mut first].into_iter().chain(&mut lowered.further_starts);
    for (place, (start, bodies)) in places.zip(starts) {
        *place = grammar.add_helper(grammar.owner(start))?;
        grammar.bodies[place.index()] = bodies;
    }
    grammar.start = first;

    conditions.extend_vocabulary(grammar);
    if !conditions.compounds.is_empty() && grammar.vocabulary.entries.len() > MAX_PATTERNS {
        return Err(TooLarge { limit: Limit::Patterns, rule: owner });
    }
    lowered.compounds = conditions.compounds;
    Ok(())
}

struct Pass<'g> {
    grammar: &'g mut Grammar,
    /// The alternatives as they were.
    bodies: Rc<[Vec<Body>]>,
    tests: FxHashMap<Id, Ahead>,
    /// Whether each nonterminal leads to a test. The others need no copy unless a condition is
    /// open.
    has_tests: Vec<bool>,
    /// The terminals that each nonterminal can begin with, unless it can be empty.
    beginnings: Vec<Option<Rc<BitSet>>>,
    conditions: Conditions,
    /// For each use, the part of its condition that can fail there.
    relevant: FxHashMap<Use, Condition>,
    /// For each use: the conditions that it can leave behind, and the uses that depend on those.
    outcomes: FxHashMap<Use, (BTreeSet<Condition>, BTreeSet<Use>)>,
    stale: BTreeSet<Use>,
    /// The copy for each use and each of its outcomes.
    copies: BTreeMap<(Use, Condition), Id>,
    unwritten: Vec<(Use, Condition)>,
    size: Size,
}

impl<'g> Pass<'g> {
    fn new(grammar: &'g mut Grammar, tests: &[(Id, Ahead)]) -> Result<Self, TooLarge> {
        Ok(Self {
            bodies: grammar.bodies.clone().into(),
            tests: tests.iter().copied().collect(),
            has_tests: grammar.uses().reversed().reachable(tests.iter().map(|it| it.0.0)),
            beginnings: beginnings(grammar)?,
            conditions: Conditions::new(),
            relevant: FxHashMap::default(),
            outcomes: FxHashMap::default(),
            stale: BTreeSet::new(),
            copies: BTreeMap::new(),
            unwritten: Vec::new(),
            size: Size::default(),
            grammar,
        })
    }

    fn use_of(&mut self, id: Id, entry: Condition) -> Use {
        let Some(terminals) = &self.beginnings[id.index()] else { return (id, entry) };
        if entry == Condition::NONE {
            return (id, entry);
        }
        let relevant = self.relevant.entry((id, entry)).or_insert_with(|| {
            let sets = terminals
                .members()
                .into_iter()
                .map(|it| self.grammar.terminals.get(TerminalId(it)));
            self.conditions.relevant_to(entry, &SymbolSet::union(sets), self.grammar)
        });
        (id, *relevant)
    }

    fn is_untouched(&self, (id, entry): Use) -> bool {
        entry == Condition::NONE && !self.has_tests[id.index()]
    }

    /// The conditions that an atom is known to leave behind. `user` is looked at again if they
    /// grow.
    fn after(&mut self, atom: Atom, entry: Condition, user: Use) -> Vec<Condition> {
        let id = match atom {
            Atom::Terminal(terminal) => {
                let rest = self.conditions.restrict(terminal, entry, self.grammar);
                return Vec::from_iter(rest.map(|_| Condition::NONE));
            }
            Atom::Nonterminal(id) => id,
        };
        if let Some(&test) = self.tests.get(&id) {
            return vec![self.conditions.and(entry, test)];
        }
        let used = self.use_of(id, entry);
        if self.is_untouched(used) {
            return vec![Condition::NONE];
        }
        let (outcomes, users) = self.outcomes.entry(used).or_insert_with(|| {
            self.stale.insert(used);
            Default::default()
        });
        users.insert(user);
        outcomes.iter().copied().collect()
    }

    /// The conditions that can be open before each atom of a body, and after the last.
    fn open_along(
        &mut self,
        body: &[Atom],
        user: Use,
    ) -> Result<Vec<BTreeSet<Condition>>, TooLarge> {
        let mut open = vec![BTreeSet::from([user.1])];
        for (place, &atom) in body.iter().enumerate() {
            let next: Vec<_> =
                open[place].iter().flat_map(|&it| self.after(atom, it, user)).collect();
            self.size.add(next.len(), self.grammar.owner(user.0))?;
            open.push(next.into_iter().collect());
        }
        Ok(open)
    }

    /// Returns those of the start.
    fn find_outcomes(&mut self, start: Id) -> Result<Vec<Condition>, TooLarge> {
        let whole = (start, Condition::NONE);
        self.after(Atom::Nonterminal(start), Condition::NONE, whole);
        let bodies = Rc::clone(&self.bodies);
        while let Some(used) = self.stale.pop_last() {
            let mut found = BTreeSet::new();
            for body in &bodies[used.0.index()] {
                found.append(&mut self.open_along(body, used)?[body.len()]);
            }
            let (outcomes, users) = self.outcomes.entry(used).or_default();
            if found != *outcomes {
                *outcomes = found;
                self.stale.extend(users.iter());
            }
        }
        Ok(self.after(Atom::Nonterminal(start), Condition::NONE, whole))
    }

    /// The original serves as the copy that has no conditions.
    fn copy(&mut self, used: Use, outcome: Condition) -> Result<Atom, TooLarge> {
        if self.is_untouched(used) {
            return Ok(Atom::Nonterminal(used.0));
        }
        if !self.copies.contains_key(&(used, outcome)) {
            let is_plain = used.1 == Condition::NONE && outcome == Condition::NONE;
            let id = if is_plain {
                used.0
            } else {
                self.grammar.add_helper(self.grammar.owner(used.0))?
            };
            self.copies.insert((used, outcome), id);
            self.unwritten.push((used, outcome));
        }
        Ok(Atom::Nonterminal(self.copies[&(used, outcome)]))
    }

    fn write_copies(&mut self) -> Result<Vec<(Id, Vec<Body>)>, TooLarge> {
        let originals = Rc::clone(&self.bodies);
        let mut made = Vec::new();
        while let Some((used, outcome)) = self.unwritten.pop() {
            let mut bodies = Vec::new();
            for body in &originals[used.0.index()] {
                bodies.extend(self.rewrite(body, used, outcome)?);
            }
            made.push((self.copies[&(used, outcome)], bodies));
        }
        Ok(made)
    }

    /// The ways through a body that leave `outcome` behind. Ways that meet again are joined in a
    /// helper, or their number would be exponential in the length of the body.
    fn rewrite(
        &mut self,
        body: &[Atom],
        used: Use,
        outcome: Condition,
    ) -> Result<Vec<Body>, TooLarge> {
        // Keeps just the conditions from which the outcome can be reached.
        let mut open = self.open_along(body, used)?;
        open[body.len()].retain(|&it| it == outcome);
        for (place, &atom) in body.iter().enumerate().rev() {
            let (before, after) = open.split_at_mut(place + 1);
            before[place].retain(|&entry| {
                self.after(atom, entry, used).iter().any(|it| after[0].contains(it))
            });
        }

        let mut ways: BTreeMap<Condition, Vec<Body>> =
            open[0].iter().map(|&entry| (entry, vec![Vec::new()])).collect();
        for (&atom, wanted) in body.iter().zip(&open[1..]) {
            for (entry, mut prefixes) in std::mem::take(&mut ways) {
                let prefix = if prefixes.len() == 1 {
                    prefixes.remove(0)
                } else {
                    let helper = self.grammar.add_helper(self.grammar.owner(used.0))?;
                    self.grammar.bodies[helper.index()] = prefixes;
                    vec![Atom::Nonterminal(helper)]
                };
                for exit in
                    self.after(atom, entry, used).into_iter().filter(|it| wanted.contains(it))
                {
                    let mut longer = prefix.clone();
                    longer.extend(self.between(atom, entry, exit)?);
                    ways.entry(exit).or_default().push(longer);
                }
            }
        }
        Ok(ways.remove(&outcome).unwrap_or_default())
    }

    /// What stands for an atom between two conditions. For a test that is nothing.
    fn between(
        &mut self,
        atom: Atom,
        entry: Condition,
        exit: Condition,
    ) -> Result<Option<Atom>, TooLarge> {
        match atom {
            Atom::Terminal(terminal) => {
                Ok(self.conditions.restrict(terminal, entry, self.grammar).map(Atom::Terminal))
            }
            Atom::Nonterminal(id) if self.tests.contains_key(&id) => Ok(None),
            Atom::Nonterminal(id) => {
                let used = self.use_of(id, entry);
                self.copy(used, exit).map(Some)
            }
        }
    }
}

fn beginnings(grammar: &Grammar) -> Result<Vec<Option<Rc<BitSet>>>, TooLarge> {
    let count = grammar.bodies.len() as u32;
    let sets = grammar.begins_with().gather(&|node| node.checked_sub(count).map(BitSet::single));
    let sets = sets
        .map_err(|_| TooLarge { limit: Limit::TableBytes, rule: grammar.owner(grammar.start) })?;
    Ok(sets
        .into_iter()
        .zip(grammar.nullable())
        .map(|(set, is_nullable)| (!is_nullable).then_some(set))
        .collect())
}
