//! Shows a conflict to be harmless, after Schmitz (2007).
//!
//! Two parsers take the two actions of the conflict, and go on over the same input. If that input
//! has two trees, a reduction brings them into one state in the end. The walk keeps only their
//! states, so after a reduction it tries every state that could lie below. That allows more than
//! the stacks would, so if the two never meet, they cannot with stacks either.
//!
//! A subtree that both trees have is consumed as one letter. So the walk need not let both make the
//! same reduction of letters that they share, which clears alternatives that differ only late.

use super::automaton::{Automaton, Conflict, StateId};
use super::budget::{Budget, Doubt, Spent};
use super::classes::Classes;
use super::rules::{Production, ProductionId, Rules};
use super::sets::Sets;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// What a parser may not do next, since its twin would then be no different.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Ban {
    None,
    Reduction(ProductionId),
    AllReductions,
}

impl Ban {
    pub(super) fn forbids(self, production: ProductionId) -> bool {
        self == Self::AllReductions || self == Self::Reduction(production)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    states: [StateId; 2],
    /// How many letters on top of both stacks are known to be the same, unless the last step was a
    /// reduction.
    shared: Option<usize>,
    /// On the second parser. The first makes all its reductions before the second makes any.
    ban: Ban,
    is_first_done: bool,
}

pub(super) struct Walk<'a> {
    rules: &'a Rules,
    sets: &'a Sets,
    automaton: &'a Automaton,
    /// Whether it is accepted that the parsers meet by a production.
    is_accepted: &'a dyn Fn(ProductionId) -> bool,
    targets: FxHashMap<(StateId, ProductionId), Rc<[StateId]>>,
    /// The pairs that are known to lead nowhere, and those of this walk, with their next classes.
    cleared: FxHashMap<Pair, Classes>,
    seen: FxHashMap<Pair, Classes>,
    pending: VecDeque<(Pair, Classes)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        sets: &'a Sets,
        automaton: &'a Automaton,
        is_accepted: &'a dyn Fn(ProductionId) -> bool,
    ) -> Self {
        Self {
            rules,
            sets,
            automaton,
            is_accepted,
            targets: FxHashMap::default(),
            cleared: FxHashMap::default(),
            seen: FxHashMap::default(),
            pending: VecDeque::new(),
        }
    }

    pub(super) fn clear(&mut self, conflict: &Conflict, budget: &mut Budget) -> Result<(), Doubt> {
        self.seen = FxHashMap::default();
        self.pending.clear();
        let start = Pair {
            states: [conflict.state; 2],
            shared: None,
            ban: Ban::AllReductions,
            is_first_done: false,
        };
        match conflict.other {
            None => self.reduce(start, 0, conflict.reduction, &conflict.next, budget)?,
            Some(other) => {
                // Both reduce on one stack, so the states that they uncover lie on one path.
                let mut both = [conflict.reduction, other];
                both.sort_by_key(|&it| self.rules.production(it).body.len());
                let [short, long] = both.map(|it| self.rules.production(it));
                for upper in self.below(conflict.state, short.body.len(), budget)? {
                    for lower in self.below(upper, long.body.len() - short.body.len(), budget)? {
                        let after = |state, production: &Production| {
                            self.automaton.state(state).after(self.rules.number(production.head))
                        };
                        if let (Some(first), Some(second)) =
                            (after(upper, short), after(lower, long))
                        {
                            self.arrive(
                                Pair { states: [first, second], ban: Ban::None, ..start },
                                other,
                                &conflict.next,
                                budget,
                            )?;
                        }
                    }
                }
            }
        }
        while let Some((pair, next)) = self.pending.pop_front() {
            self.step(pair, &next, budget)?;
        }
        for (pair, next) in std::mem::take(&mut self.seen) {
            self.cleared.entry(pair).or_insert_with(|| self.rules.no_classes()).add(&next);
        }
        Ok(())
    }

    fn step(&mut self, pair: Pair, next: &Classes, budget: &mut Budget) -> Result<(), Doubt> {
        let [first, second] = pair.states.map(|it| self.automaton.state(it));
        budget.spend(20 + (first.moves.len() + second.moves.len()) / 2)?;
        let reductions = if pair.is_first_done { &[] } else { &first.reductions[..] };
        for (production, own) in reductions {
            let mut next = next.and(own);
            let mut pair = pair;
            if pair
                .shared
                .is_some_and(|shared| shared >= self.rules.production(*production).body.len())
            {
                next = next.and(&second.other_actions(*production));
                pair.ban = Ban::Reduction(*production);
            }
            self.reduce(pair, 0, *production, &next, budget)?;
        }
        for (production, own) in
            second.reductions.iter().filter(|&&(production, _)| !pair.ban.forbids(production))
        {
            let pair = Pair { ban: Ban::None, is_first_done: true, ..pair };
            self.reduce(
                pair,
                1,
                *production,
                &next.and(own).and(&first.ready_to_shift(self.rules)),
                budget,
            )?;
        }
        for (letter, states) in first.common_moves(second) {
            if let Some(next) = self.sets.past(self.rules, letter, next) {
                // No reduction there takes more letters than its items have consumed.
                let longest = self.automaton.state(states[0]).kernel.iter().map(|it| it.dot).max();
                let shared = Some(pair.shared.unwrap_or(0) + 1).min(longest);
                self.visit(
                    Pair { states, shared, ban: Ban::None, is_first_done: false },
                    &next,
                    budget,
                )?;
            }
        }
        Ok(())
    }

    fn reduce(
        &mut self,
        pair: Pair,
        side: usize,
        production: ProductionId,
        next: &Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        if next.is_empty() {
            return Ok(());
        }
        for &target in self.targets(pair.states[side], production, budget)?.iter() {
            let mut pair = Pair { shared: None, ..pair };
            pair.states[side] = target;
            self.arrive(pair, production, next, budget)?;
        }
        Ok(())
    }

    /// After a reduction.
    fn arrive(
        &mut self,
        pair: Pair,
        production: ProductionId,
        next: &Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        if pair.states[0] != pair.states[1] {
            Ok(self.visit(pair, next, budget)?)
        } else if (self.is_accepted)(production) {
            Ok(())
        } else {
            Err(Doubt::TheyMeet)
        }
    }

    /// The states that can lie so far down the stack.
    fn below(
        &self,
        state: StateId,
        distance: usize,
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Spent> {
        let mut below = vec![state];
        for _ in 0..distance {
            below = below
                .iter()
                .flat_map(|&it| &self.automaton.state(it).predecessors)
                .copied()
                .collect();
            budget.spend(4 + 12 * below.len())?;
            below.sort_unstable();
            below.dedup();
        }
        Ok(below)
    }

    fn visit(&mut self, pair: Pair, next: &Classes, budget: &mut Budget) -> Result<(), Spent> {
        budget.spend(40)?;
        let seen = self.seen.entry(pair).or_insert_with(|| {
            self.cleared.get(&pair).cloned().unwrap_or_else(|| self.rules.no_classes())
        });
        if seen.add(next) {
            self.pending.push_back((pair, next.clone()));
        }
        Ok(())
    }

    /// The states that a reduction can lead to.
    fn targets(
        &mut self,
        state: StateId,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<Rc<[StateId]>, Spent> {
        if let Some(known) = self.targets.get(&(state, id)) {
            return Ok(Rc::clone(known));
        }
        let production = self.rules.production(id);
        let below = self.below(state, production.body.len(), budget)?;
        let head = self.rules.number(production.head);
        let mut seen = FxHashSet::default();
        let targets: Rc<[_]> = below
            .iter()
            .filter_map(|&it| self.automaton.state(it).after(head))
            .filter(|&it| seen.insert(it))
            .collect();
        self.targets.insert((state, id), Rc::clone(&targets));
        Ok(targets)
    }
}
