//! Looks for letters that two parsers turn into one nonterminal in different ways.
//!
//! Both start in the state of a conflict, with nothing known of the stack below. They take its two
//! actions, and then shift the same letters. Where a reduction needs more of the stack, the search
//! goes back through the automaton and puts a letter before the others. It tries first what has few
//! letters, and little left to finish.
//!
//! For `E → E "-" E`, the conflict is after `E "-" E`, before a `"-"`. One parser reduces, the
//! other shifts, and after `E "-" E "-" E` both have one `E`. If the conflict is harmless there may
//! be no end to the search, so it runs only for as many steps as `hunt` gives it.

use super::automaton::{Conflict, StateId};
use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{Letter, ProductionId, Rules};
use super::terrain::{Terrain, Tier};
use super::tree::{Readings, Tree};
use super::walk::Ban;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The most steps between a conflict and its witness, which bounds the depth of the trees.
const MAX_STEPS: usize = 400;

/// What a letter, a state on a stack and a letter that is still missing add to the cost. A
/// reduction adds nothing, since a real language has a dozen rules between an atom and an
/// expression.
const LETTER_COST: usize = 4;
const HEIGHT_COST: usize = 4;
const MISSING_COST: usize = 4;

/// What a letter adds that lies below the stacks, and that a reduction will have to uncover.
const HIDDEN_COST: usize = 24;

/// What it adds to look for another context than the one that has had two readings.
const NEW_CONTEXT_COST: usize = 60;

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
    /// Where the two stood just before their first shift, once they have made it.
    parting: Option<Rc<Situation>>,
}

impl Situation {
    fn top(&self, side: usize) -> StateId {
        self.stacks[side].last().copied().unwrap_or(self.bottom[0])
    }

    /// Whether both have made one nonterminal of all the letters.
    fn has_met(&self) -> bool {
        self.stacks[0].len() == 1 && self.stacks[0] == self.stacks[1]
    }

    /// Two situations that collide only cost the search a way.
    fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut hash = mix(self.bottom[0].0.into(), self.bottom.len() as u64);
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

/// The search from one conflict.
pub(super) struct Search {
    /// The reductions of the conflict.
    reductions: [Option<ProductionId>; 2],
    /// Each with the first tier of letters that it has not tried.
    situations: Vec<Option<(Situation, Tier)>>,
    /// The estimate of a situation, and its index.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    seen: FxHashSet<u64>,
    /// How often the search has led to each pair of top states.
    visits: FxHashMap<(StateId, StateId), usize>,
    /// The steps of all paths, each with the index of the step before it on its path.
    steps: Vec<(Change, Option<usize>)>,
    /// That of the last readings.
    last_parting: Option<Rc<Situation>>,
}

impl Search {
    pub(super) fn new(
        terrain: &Terrain<'_>,
        conflict: &Conflict,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let mut search = Self {
            reductions: [Some(conflict.reduction), conflict.other],
            situations: Vec::new(),
            queue: BinaryHeap::new(),
            seen: FxHashSet::default(),
            visits: FxHashMap::default(),
            steps: Vec::new(),
            last_parting: None,
        };
        search.restart(terrain, conflict, budget)?;
        Ok(search)
    }

    /// Begins anew, with the classes that the conflict has now. The context in which one token had
    /// two readings is the likeliest for the next, so that is tried first.
    pub(super) fn restart(
        &mut self,
        terrain: &Terrain<'_>,
        conflict: &Conflict,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        self.situations.clear();
        self.queue.clear();
        self.seen.clear();
        self.visits.clear();
        let cost = if self.last_parting.is_some() { NEW_CONTEXT_COST } else { 0 };
        if let Some(parting) = self.last_parting.take() {
            let next = Rc::new(parting.next.and(&conflict.next));
            self.enqueue(
                Situation { next, cost: 0, ..Situation::clone(&parting) },
                Tier::Telling,
                0,
            );
        }
        let start = Situation {
            bottom: Rc::new([conflict.state]),
            stacks: [Vec::new(), Vec::new()],
            next: Rc::new(conflict.next.clone()),
            shared: None,
            bans: [Ban::None, Ban::AllReductions],
            last_step: None,
            step_count: 0,
            cost,
            parting: None,
        };
        for situation in self.reduce(terrain, start, 0, conflict.reduction, budget)? {
            let both = match conflict.other {
                Some(other) => self.reduce(terrain, situation, 1, other, budget)?,
                None => vec![situation],
            };
            both.into_iter().for_each(|it| self.offer(terrain, it));
        }
        Ok(())
    }

    /// Whether it has nothing left to try. That proves nothing, since it drops some situations.
    pub(super) fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// The next two readings, if they are found within about so many steps.
    pub(super) fn next(
        &mut self,
        terrain: &Terrain<'_>,
        steps: usize,
        budget: &mut Budget,
    ) -> Result<Option<Readings>, Spent> {
        let until = budget.left().saturating_sub(steps);
        while budget.left() >= until
            && let Some(Reverse((estimate, index))) = self.queue.pop()
        {
            let Some((situation, tier)) = self.situations[index].take() else { continue };
            if tier != Tier::Telling {
                self.shift(terrain, situation, estimate, tier, budget)?;
                continue;
            }
            let mut readings = None;
            if situation.has_met() {
                budget.spend(40 * situation.step_count)?;
                self.last_parting.clone_from(&situation.parting);
                readings = Some(self.readings(terrain.rules, &situation));
            }
            self.expand(terrain, situation, estimate, budget)?;
            if readings.is_some() {
                return Ok(readings);
            }
        }
        Ok(None)
    }

    fn offer(&mut self, terrain: &Terrain<'_>, situation: Situation) {
        if situation.step_count > MAX_STEPS || !self.seen.insert(situation.fingerprint()) {
            return;
        }
        let visits = self.visits.entry((situation.top(0), situation.top(1))).or_default();
        let mut estimate = situation.cost + VISIT_COST * *visits;
        *visits += 1;
        for side in [0, 1] {
            estimate += HEIGHT_COST * situation.stacks[side].len()
                + MISSING_COST
                    * terrain.still_missing(situation.bottom[0], &situation.stacks[side]);
        }
        let lowest = situation.stacks.iter().filter_map(|it| it.first());
        estimate +=
            HIDDEN_COST * lowest.map(|state| terrain.hidden[state.0 as usize]).max().unwrap_or(0);
        self.enqueue(situation, Tier::Telling, estimate);
    }

    fn enqueue(&mut self, situation: Situation, tier: Tier, estimate: usize) {
        self.queue.push(Reverse((estimate, self.situations.len())));
        self.situations.push(Some((situation, tier)));
    }

    fn note(&mut self, situation: &mut Situation, step: Change, cost: usize) {
        self.steps.push((step, situation.last_step));
        situation.last_step = Some(self.steps.len() - 1);
        situation.step_count += 1;
        situation.cost += cost;
    }

    fn expand(
        &mut self,
        terrain: &Terrain<'_>,
        situation: Situation,
        estimate: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let tops = [0, 1].map(|side| terrain.automaton.state(situation.top(side)));
        budget.spend(30)?;
        let reductions = |side: usize| {
            let allowed = tops[side]
                .reductions
                .iter()
                .filter(move |&&(production, _)| !situation.bans[side].forbids(production));
            allowed.filter(|(_, own)| own.intersects(&situation.next))
        };
        let is_within_shared =
            |id| situation.shared.is_some_and(|it| it >= terrain.rules.production(id).body.len());
        // Where both can reduce they do so in step. One at a time, two chains of a dozen unit rules
        // would make a hundred situations.
        for (first, before_first) in reductions(0) {
            for (second, before_second) in
                reductions(1).filter(|(_, it)| it.intersects(before_first))
            {
                let next = situation.next.and(before_first).and(before_second);
                if next.is_empty() || first == second && is_within_shared(*first) {
                    continue;
                }
                let before = Situation { next: Rc::new(next), ..situation.clone() };
                for halfway in self.reduce(terrain, before, 0, *first, budget)? {
                    if halfway.has_met() {
                        self.offer(terrain, halfway);
                        continue;
                    }
                    for after in self.reduce(terrain, halfway, 1, *second, budget)? {
                        self.offer(terrain, after);
                    }
                }
            }
        }
        for side in [0, 1] {
            let shiftable = tops[1 - side].ready_to_shift(terrain.rules);
            for (production, own) in reductions(side).filter(|(_, it)| it.intersects(&shiftable)) {
                let next = situation.next.and(own).and(&shiftable);
                let mut bans = situation.bans;
                if is_within_shared(*production) {
                    bans[1 - side] = Ban::Reduction(*production);
                }
                if !next.is_empty() {
                    let before = Situation { next: Rc::new(next), bans, ..situation.clone() };
                    for after in self.reduce(terrain, before, side, *production, budget)? {
                        self.offer(terrain, after);
                    }
                }
            }
        }
        self.shift(terrain, situation, estimate, Tier::Telling, budget)
    }

    /// Shifts the letters of one tier. The next tier is put off by what its letters would cost,
    /// since at the start of an expression there are a hundred of them.
    fn shift(
        &mut self,
        terrain: &Terrain<'_>,
        situation: Situation,
        estimate: usize,
        tier: Tier,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let tops = [0, 1].map(|side| terrain.automaton.state(situation.top(side)));
        budget.spend((tops[0].moves.len() + tops[1].moves.len()) / 4)?;
        let shared = situation.shared.unwrap_or(0) + 1;
        let parting = situation.parting.clone().unwrap_or_else(|| Rc::new(situation.clone()));
        let mut later: Option<Tier> = None;
        for (letter, states) in tops[0].common_moves(tops[1]) {
            budget.spend(4)?;
            let own = terrain.tier(states, shared);
            if own > tier {
                later = Some(later.map_or(own, |it| it.min(own)));
            }
            // The shift of a conflict must consume something, or the two readings could be the
            // same.
            let is_empty = || match terrain.rules.letter(letter) {
                Letter::Nonterminal(id) => !terrain.sets.first[id.0].intersects(&situation.next),
                Letter::Class(_) => false,
            };
            if own == tier
                && terrain.is_usable[letter]
                && !(situation.bans[1] == Ban::AllReductions && is_empty())
                && let Some(next) = terrain.sets.past(terrain.rules, letter, &situation.next)
            {
                budget.spend(40)?;
                let mut after = Situation {
                    next: Rc::new(next),
                    shared: Some(shared),
                    bans: [Ban::None; 2],
                    parting: Some(Rc::clone(&parting)),
                    ..situation.clone()
                };
                after.stacks[0].push(states[0]);
                after.stacks[1].push(states[1]);
                self.note(&mut after, Change::Shift(letter), LETTER_COST + tier.cost());
                self.offer(terrain, after);
            }
        }
        if let Some(later) = later {
            self.enqueue(situation, later, estimate - tier.cost() + later.cost());
        }
        Ok(())
    }

    fn reduce(
        &mut self,
        terrain: &Terrain<'_>,
        situation: Situation,
        side: usize,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<Vec<Situation>, Spent> {
        let production = terrain.rules.production(id);
        let head = terrain.rules.number(production.head);
        let mut pending = vec![situation];
        let mut reduced = Vec::new();
        while let Some(mut situation) = pending.pop() {
            budget.spend(40 + 2 * situation.bottom.len())?;
            let Some(kept) = situation.stacks[side].len().checked_sub(production.body.len()) else {
                pending.extend(
                    Rc::clone(&situation.bottom)
                        .iter()
                        .filter_map(|&state| self.uncover(terrain, &situation, state)),
                );
                continue;
            };
            situation.stacks[side].truncate(kept);
            situation.shared = None;
            situation.bans[side] = Ban::None;
            self.note(&mut situation, Change::Reduce { side, production: id }, 0);
            if let Some(&below) = situation.stacks[side].last() {
                if let Some(target) = terrain.automaton.state(below).after(head) {
                    situation.stacks[side].push(target);
                    reduced.push(situation);
                }
                continue;
            }
            let mut targets: Vec<_> = situation
                .bottom
                .iter()
                .filter_map(|&it| Some((terrain.automaton.state(it).after(head)?, it)))
                .collect();
            targets.sort_by_key(|&(key, _)| key);
            for group in targets.chunk_by(|a, b| a.0 == b.0) {
                budget.spend(30 + 4 * group.len())?;
                let mut one = Situation {
                    bottom: group.iter().map(|&(_, state)| state).collect(),
                    ..situation.clone()
                };
                one.stacks[side].push(group[0].0);
                reduced.push(one);
            }
        }
        Ok(reduced)
    }

    /// Takes one of the bottom states to be the true one, and moves it onto both stacks.
    fn uncover(
        &mut self,
        terrain: &Terrain<'_>,
        situation: &Situation,
        state: StateId,
    ) -> Option<Situation> {
        let own = terrain.automaton.state(state);
        let letter = *own.entered_by.iter().find(|&&it| terrain.is_usable[it])?;
        let mut longer = Situation { bottom: own.predecessors[..].into(), ..situation.clone() };
        for stack in &mut longer.stacks {
            stack.insert(0, state);
        }
        let tier = if terrain.is_allowed(&[state]) { Tier::Allowed } else { Tier::Telling };
        self.note(&mut longer, Change::Prepend(letter), LETTER_COST + tier.cost());
        Some(longer)
    }

    /// Takes the steps again, and builds the trees.
    fn readings(&self, rules: &Rules, situation: &Situation) -> Readings {
        let backwards = std::iter::successors(situation.last_step, |&it| self.steps[it].1);
        let steps: Vec<Change> = backwards.map(|it| self.steps[it].0).collect();
        let mut letters: Vec<_> = steps
            .iter()
            .filter_map(|step| match step {
                Change::Prepend(letter) => Some(rules.letter(*letter)),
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
                    letters.push(rules.letter(letter));
                }
                Change::Reduce { side, production } => {
                    let stack = &mut stacks[side];
                    let children =
                        stack.split_off(stack.len() - rules.production(production).body.len());
                    let start = children.first().map_or(letters.len(), |it| it.span.start);
                    stack.push(Rc::new(Tree {
                        span: start..letters.len(),
                        production: Some(production),
                        children,
                    }));
                }
            }
        }
        Readings {
            letters,
            trees: stacks.map(|mut it| it.remove(0)),
            parting,
            reductions: self.reductions,
        }
    }
}
