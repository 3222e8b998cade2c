//! Looks for letters that two parsers turn into one nonterminal in different ways.
//!
//! Both start in the state of a conflict, with nothing known of the stack below. They take its two
//! actions, and then shift the same letters. Where a reduction needs more of the stack, the search
//! goes back through the automaton and puts a letter before the others. It tries first what has few
//! letters, and little left to finish.

use super::automaton::{Automaton, Conflict, StateId};
use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{Letter, ProductionId, Rules, Symbol};
use super::sets::Sets;
use super::tree::{Readings, Tree};
use super::walk::Ban;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The most steps between a conflict and its witness, which bounds the depth of the trees.
const MAX_STEPS: usize = 400;

/// What a letter, a reduction, a state on a stack and a letter that is still missing add to the
/// cost.
const LETTER_COST: usize = 4;
const REDUCTION_COST: usize = 1;
const HEIGHT_COST: usize = 4;
const MISSING_COST: usize = 8;

/// What a shift adds after which both parsers do the same, or may.
const ECHO_COST: usize = 60;
const PARTIAL_ECHO_COST: usize = 16;

/// What each earlier situation with the same top states adds. Without it, the endless contexts of
/// an expression would crowd out all else.
const VISIT_COST: usize = 8;

#[derive(Clone, Copy)]
enum Change {
    Shift(usize),
    /// Puts a letter before all others.
    Prepend(usize),
    Reduce {
        side: usize,
        production: ProductionId,
    },
}

/// Where the two parsers stand.
#[derive(Clone)]
struct Situation {
    /// The index of the conflict.
    conflict: usize,
    /// The states that can lie under both stacks. There is just one if a stack is empty.
    bottom: Rc<[StateId]>,
    stacks: [Vec<StateId>; 2],
    next: Rc<Classes>,
    /// How many letters on top of both stacks are the same, unless the last step was a reduction.
    shared: Option<usize>,
    bans: [Ban; 2],
    /// An index into [`Search::steps`].
    last_step: Option<usize>,
    step_count: usize,
    cost: usize,
}

impl Situation {
    fn top(&self, side: usize) -> StateId {
        self.stacks[side].last().copied().unwrap_or(self.bottom[0])
    }

    /// Two situations that collide only cost the search a way.
    fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut hash =
            mix(self.conflict as u64, (self.bottom[0].0 as u64) << 32 | self.bottom.len() as u64);
        for &word in self.next.words() {
            hash = mix(hash, word);
        }
        for stack in &self.stacks {
            for state in stack {
                hash = mix(hash, state.0.into());
            }
            hash = mix(hash, u64::MAX);
        }
        hash
    }
}

pub(super) struct Search<'a> {
    rules: &'a Rules,
    sets: &'a Sets,
    automaton: &'a Automaton,
    conflicts: &'a [Conflict],
    /// Whether a witness can hold each letter.
    is_usable: &'a [bool],
    /// For each state, the fewest letters that one of its items still needs.
    missing: Vec<usize>,
    /// For each state, the most letters that one of its items has consumed.
    depths: Vec<usize>,
    situations: Vec<Option<Situation>>,
    /// The estimate of a situation in the upper half of each word, and its index in the lower.
    queue: BinaryHeap<Reverse<u64>>,
    seen: FxHashSet<u64>,
    /// How often each conflict has led to each pair of top states.
    visits: FxHashMap<(usize, StateId, StateId), usize>,
    /// Each with the step before it.
    steps: Vec<(Change, Option<usize>)>,
    /// The conflicts that need no further witness.
    pub(super) is_settled: Vec<bool>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        rules: &'a Rules,
        sets: &'a Sets,
        automaton: &'a Automaton,
        conflicts: &'a [Conflict],
        is_usable: &'a [bool],
    ) -> Self {
        let is_needed = |symbol: &&Symbol| match symbol {
            Symbol::Nonterminal(id) => sets.empty_before[id.0].is_empty(),
            _ => true,
        };
        let missing = automaton.states.iter().map(|state| {
            let rests =
                state.kernel.iter().map(|it| &rules.production(it.production).body[it.dot..]);
            rests.map(|rest| rest.iter().filter(is_needed).count()).min().unwrap_or(0)
        });
        Self {
            rules,
            sets,
            automaton,
            conflicts,
            is_usable,
            missing: missing.collect(),
            depths: automaton
                .states
                .iter()
                .map(|state| state.kernel.iter().map(|it| it.dot).max().unwrap_or(0))
                .collect(),
            situations: Vec::new(),
            queue: BinaryHeap::new(),
            seen: FxHashSet::default(),
            visits: FxHashMap::default(),
            steps: Vec::new(),
            is_settled: vec![false; conflicts.len()],
        }
    }

    pub(super) fn start(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        for (index, conflict) in self.conflicts.iter().enumerate() {
            let start = Situation {
                conflict: index,
                bottom: Rc::new([conflict.state]),
                stacks: [Vec::new(), Vec::new()],
                next: Rc::new(conflict.next.clone()),
                shared: None,
                bans: [Ban::None, Ban::AllReductions],
                last_step: None,
                step_count: 0,
                cost: 0,
            };
            for situation in self.reduce(start, 0, conflict.reduction, budget)? {
                match conflict.other {
                    Some(other) => {
                        for both in self.reduce(situation, 1, other, budget)? {
                            self.offer(both);
                        }
                    }
                    None => self.offer(situation),
                }
            }
        }
        Ok(())
    }

    /// The next two readings, with the index of their conflict.
    pub(super) fn next(&mut self, budget: &mut Budget) -> Result<Option<(usize, Readings)>, Spent> {
        while let Some(Reverse(entry)) = self.queue.pop() {
            let Some(situation) = self.situations[entry as u32 as usize].take() else { continue };
            if self.is_settled[situation.conflict] {
                continue;
            }
            self.expand(&situation, budget)?;
            if situation.stacks[0].len() == 1 && situation.stacks[0] == situation.stacks[1] {
                budget.spend(40 * situation.step_count)?;
                return Ok(Some((situation.conflict, self.readings(&situation))));
            }
        }
        Ok(None)
    }

    fn offer(&mut self, situation: Situation) {
        if situation.step_count > MAX_STEPS || !self.seen.insert(situation.fingerprint()) {
            return;
        }
        let visits = self
            .visits
            .entry((situation.conflict, situation.top(0), situation.top(1)))
            .or_default();
        let mut estimate = situation.cost + VISIT_COST * *visits;
        *visits += 1;
        for side in [0, 1] {
            estimate += HEIGHT_COST * situation.stacks[side].len()
                + MISSING_COST * self.still_missing(situation.bottom[0], &situation.stacks[side]);
        }
        self.queue.push(Reverse((estimate as u64) << 32 | self.situations.len() as u64));
        self.situations.push(Some(situation));
    }

    /// About how many letters a stack needs, for its top and for what has been left open below.
    fn still_missing(&self, bottom: StateId, stack: &[StateId]) -> usize {
        let mut missing = 0;
        let mut below = None;
        for state in stack {
            if let Some(below) = below
                && self.depths[state.0 as usize] == 1
            {
                missing += usize::saturating_sub(below, 1);
            }
            below = Some(self.missing[state.0 as usize]);
        }
        missing + below.unwrap_or(self.missing[bottom.0 as usize])
    }

    fn note(&mut self, situation: &mut Situation, step: Change) {
        self.steps.push((step, situation.last_step));
        situation.last_step = Some(self.steps.len() - 1);
        situation.step_count += 1;
        situation.cost +=
            if let Change::Reduce { .. } = step { REDUCTION_COST } else { LETTER_COST };
    }

    fn expand(&mut self, situation: &Situation, budget: &mut Budget) -> Result<(), Spent> {
        let tops = [0, 1].map(|side| self.automaton.state(situation.top(side)));
        budget.spend(30 + (tops[0].moves.len() + tops[1].moves.len()) / 4)?;
        for side in [0, 1] {
            for (production, own) in &tops[side].reductions {
                if situation.bans[side].forbids(*production) || !own.intersects(&situation.next) {
                    continue;
                }
                let mut next = situation.next.and(own);
                let mut bans = situation.bans;
                if situation
                    .shared
                    .is_some_and(|shared| shared >= self.rules.production(*production).body.len())
                {
                    next = next.and(&tops[1 - side].other_actions(*production));
                    bans[1 - side] = Ban::Reduction(*production);
                }
                if !next.is_empty() {
                    let before = Situation { next: Rc::new(next), bans, ..situation.clone() };
                    for after in self.reduce(before, side, *production, budget)? {
                        self.offer(after);
                    }
                }
            }
        }
        for (letter, states) in tops[0].common_moves(tops[1]) {
            // The shift of a conflict must consume something, or the two readings could be the
            // same.
            let is_empty = match self.rules.letter(letter) {
                Letter::Nonterminal(id) => !self.sets.first[id.0].intersects(&situation.next),
                _ => false,
            };
            if is_empty && situation.bans[1] == Ban::AllReductions {
                continue;
            }
            if self.is_usable[letter]
                && let Some(next) = self.sets.past(self.rules, letter, &situation.next)
            {
                budget.spend(40)?;
                let mut after = Situation {
                    next: Rc::new(next),
                    shared: Some(situation.shared.unwrap_or(0) + 1),
                    bans: [Ban::None; 2],
                    ..situation.clone()
                };
                after.cost += self.cost_of_echo(states, situation.shared.unwrap_or(0) + 1);
                after.stacks[0].push(states[0]);
                after.stacks[1].push(states[1]);
                self.note(&mut after, Change::Shift(letter));
                self.offer(after);
            }
        }
        Ok(())
    }

    /// Where both parsers are within one production that began among their shared letters, its head
    /// could have been shifted as a whole.
    fn cost_of_echo(&self, states: [StateId; 2], shared: usize) -> usize {
        let [first, second] = states.map(|it| &self.automaton.state(it).kernel);
        if states[0] == states[1] && self.depths[states[0].0 as usize] <= shared {
            ECHO_COST
        } else if first.iter().any(|it| it.dot <= shared && second.binary_search(it).is_ok()) {
            PARTIAL_ECHO_COST
        } else {
            0
        }
    }

    fn reduce(
        &mut self,
        situation: Situation,
        side: usize,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<Vec<Situation>, Spent> {
        let production = self.rules.production(id);
        let head = self.rules.number(production.head);
        let mut pending = vec![situation];
        let mut reduced = Vec::new();
        while let Some(mut situation) = pending.pop() {
            budget.spend(40 + 2 * situation.bottom.len())?;
            let Some(kept) = situation.stacks[side].len().checked_sub(production.body.len()) else {
                pending.extend(
                    Rc::clone(&situation.bottom)
                        .iter()
                        .filter_map(|&state| self.uncover(&situation, state)),
                );
                continue;
            };
            situation.stacks[side].truncate(kept);
            situation.shared = None;
            situation.bans[side] = Ban::None;
            self.note(&mut situation, Change::Reduce { side, production: id });
            if let Some(&below) = situation.stacks[side].last() {
                if let Some(target) = self.automaton.state(below).after(head) {
                    situation.stacks[side].push(target);
                    reduced.push(situation);
                }
                continue;
            }
            let mut targets: Vec<_> = situation
                .bottom
                .iter()
                .filter_map(|&it| Some((self.automaton.state(it).after(head)?, it)))
                .collect();
            targets.sort_by_key(|it| it.0);
            for group in targets.chunk_by(|a, b| a.0 == b.0) {
                budget.spend(30 + 4 * group.len())?;
                let mut one = Situation {
                    bottom: group.iter().map(|it| it.1).collect(),
                    ..situation.clone()
                };
                one.stacks[side].push(group[0].0);
                reduced.push(one);
            }
        }
        Ok(reduced)
    }

    /// Takes one of the bottom states to be the true one, and moves it onto both stacks.
    fn uncover(&mut self, situation: &Situation, state: StateId) -> Option<Situation> {
        let own = self.automaton.state(state);
        let letter = *own.entered_by.iter().find(|&&it| self.is_usable[it])?;
        let mut longer = Situation { bottom: own.predecessors[..].into(), ..situation.clone() };
        for stack in &mut longer.stacks {
            stack.insert(0, state);
        }
        self.note(&mut longer, Change::Prepend(letter));
        Some(longer)
    }

    /// Takes the steps again, and builds the trees.
    fn readings(&self, situation: &Situation) -> Readings {
        let backwards = std::iter::successors(situation.last_step, |&it| self.steps[it].1);
        let steps: Vec<Change> = backwards.map(|it| self.steps[it].0).collect();
        let mut letters: Vec<_> = steps
            .iter()
            .filter_map(|step| match step {
                Change::Prepend(letter) => Some(self.rules.letter(*letter)),
                _ => None,
            })
            .collect();
        let parting = letters.len();
        let leaf = |index: usize| {
            Rc::new(Tree { span: index..index + 1, production: None, children: Vec::new() })
        };
        let mut stacks: [Vec<_>; 2] = [(); 2].map(|()| (0..parting).map(leaf).collect());
        for step in steps.into_iter().rev() {
            match step {
                Change::Prepend(_) => {}
                Change::Shift(letter) => {
                    for stack in &mut stacks {
                        stack.push(leaf(letters.len()));
                    }
                    letters.push(self.rules.letter(letter));
                }
                Change::Reduce { side, production } => {
                    let stack = &mut stacks[side];
                    let children =
                        stack.split_off(stack.len() - self.rules.production(production).body.len());
                    let start = children.first().map_or(letters.len(), |it| it.span.start);
                    stack.push(Rc::new(Tree {
                        span: start..letters.len(),
                        production: Some(production),
                        children,
                    }));
                }
            }
        }
        let conflict = &self.conflicts[situation.conflict];
        Readings {
            letters,
            trees: stacks.map(|mut it| it.remove(0)),
            parting,
            reductions: [Some(conflict.reduction), conflict.other],
        }
    }
}
