//! Shares the steps among the searches of all conflicts, and judges the readings that they find.
//!
//! The search of a harmless conflict may never end, and a large grammar has hundreds. So each
//! search gets only a slice of steps at a time, and the next slice goes to the one that has had
//! least. A cheap witness is then found early, wherever it lies. With thousands of conflicts an
//! even share would be too little for any, so a search's share shrinks with its place in the order.

use super::automaton::{Automaton, Conflict};
use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::report::{Cause, Finding};
use super::rules::{Letter, NonterminalId, Origin, Role, Rules, origin, written};
use super::search::Search;
use super::sets::Sets;
use super::spelling::Speller;
use super::terrain::Terrain;
use super::tree::{Readings, differences};
use super::witness::{Shortest, Witness};
use crate::base::Location;
use crate::check::Checked;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// The steps that a search gets at a time.
const SLICE: usize = 4_000;

/// So many searches get about the same share.
const EVEN_SHARES: usize = 24;

/// A conflict that has had one witness is likely to have another, and gets so many times the steps.
const USUAL_WEIGHT: usize = 4;

/// The steps that are left to look for further causes, once the answer is known: at least, and for
/// each state of the automaton.
const FURTHER_STEPS: usize = 1_500_000;
const FURTHER_STEPS_PER_STATE: usize = 4_000;

/// The most causes that are reported: in all, and for one alternative that can end early.
const MAX_CAUSES: usize = 10;
const MAX_TOKENS_PER_END: usize = 3;

/// What is known of a conflict.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Open,
    /// It is proved to lead to no two trees.
    Harmless,
    /// The user has taken it on with `#[allow(ambiguity)]`. That is no proof, so it is still
    /// searched for readings that part in another rule.
    Vouched,
    /// It has a witness, or is a repeat of a conflict that has.
    Ambiguous,
}

pub(super) struct Suspect {
    pub(super) conflict: Conflict,
    pub(super) standing: Standing,
    /// Its search gets one slice for so many that a search gets which has found a witness.
    weight: usize,
    search: Option<Search>,
    slices: usize,
}

impl Suspect {
    /// `rank` counts from 1, and divides its share of the steps.
    pub(super) fn new(conflict: Conflict, standing: Standing, rank: usize) -> Self {
        Self { conflict, standing, weight: USUAL_WEIGHT * rank, search: None, slices: 0 }
    }
}

/// What two readings turn out to be.
enum Judgement {
    /// They have a cause that has been reported, now or before, and go on from the conflict with
    /// one of these classes.
    Reported(Classes),
    /// They part only in rules that allow it.
    Allowed,
    /// They are only a part of a rule, or no real input has them.
    Inconclusive,
}

pub(super) struct Hunt<'h> {
    checked: &'h Checked,
    speller: &'h Speller<'h>,
    terrain: Terrain<'h>,
    shortest: Shortest,
    /// Each with the classes that its witness stands for, after its conflict.
    causes: Vec<(Cause<Origin>, Classes)>,
    /// The place and the message of each cause.
    pub(super) found: Vec<(Location, String)>,
}

impl<'h> Hunt<'h> {
    pub(super) fn new(
        checked: &'h Checked,
        rules: &'h Rules,
        sets: &'h Sets,
        automaton: &'h Automaton,
        speller: &'h Speller<'h>,
    ) -> Self {
        let shortest = Shortest::of(rules, sets, speller.spellable());
        let terrain = Terrain::new(checked, rules, sets, automaton, shortest.usable_letters(rules));
        Self { checked, speller, terrain, shortest, causes: Vec::new(), found: Vec::new() }
    }

    /// Searches until the steps or the searches run out. Neither changes what is known of a
    /// conflict.
    pub(super) fn run(&mut self, suspects: &mut [Suspect], budget: &mut Budget) {
        let (Ok(()) | Err(Spent)) = self.take_turns(suspects, budget);
    }

    fn take_turns(&mut self, suspects: &mut [Suspect], budget: &mut Budget) -> Result<(), Spent> {
        let turn = |place: usize, it: &Suspect| {
            Reverse(((it.slices + 1).saturating_mul(it.weight * (EVEN_SHARES + place)), place))
        };
        let mut turns: BinaryHeap<_> =
            suspects.iter().enumerate().map(|(place, it)| turn(place, it)).collect();
        let mut open = suspects.iter().filter(|it| it.standing == Standing::Open).count();
        let further =
            FURTHER_STEPS.max(FURTHER_STEPS_PER_STATE * self.terrain.automaton.states.len());
        while let Some(Reverse((_, place))) = turns.pop()
            && self.found.len() < MAX_CAUSES
        {
            if !self.found.is_empty() {
                budget.cap(further);
            } else if open == 0 {
                budget.cap(FURTHER_STEPS);
            }
            let suspect = &mut suspects[place];
            if matches!(suspect.standing, Standing::Harmless | Standing::Ambiguous) {
                continue;
            }
            match self.take_turn(suspect, budget)? {
                Some(Judgement::Reported(next)) => self.settle(place, &next, suspects, budget)?,
                Some(Judgement::Allowed) if suspect.standing == Standing::Open => {
                    suspect.standing = Standing::Vouched;
                    open -= 1;
                }
                _ => {}
            }
            if suspects[place].search.as_ref().is_none_or(|it| !it.is_exhausted()) {
                turns.push(turn(place, &suspects[place]));
            }
        }
        Ok(())
    }

    fn take_turn(
        &mut self,
        suspect: &mut Suspect,
        budget: &mut Budget,
    ) -> Result<Option<Judgement>, Spent> {
        let before = budget.left();
        let search = match &mut suspect.search {
            Some(search) => search,
            none => none.insert(Search::new(&self.terrain, &suspect.conflict, budget)?),
        };
        let readings = search.next(&self.terrain, SLICE, budget)?;
        let judgement = readings.map(|it| self.judge(&it, budget));
        suspect.slices += (before - budget.left()).div_ceil(SLICE);
        Ok(judgement)
    }

    /// Takes the classes that a witness accounts for out of its conflict, and out of the same
    /// conflict in other states and instances. The other classes may have another cause.
    fn settle(
        &self,
        place: usize,
        next: &Classes,
        suspects: &mut [Suspect],
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let place_of = |production| origin(self.checked, written(self.terrain.rules, production));
        let actions = |it: &Conflict| (place_of(it.reduction), it.other.map(place_of));
        let items = |it: &Conflict| {
            let kernel = self.terrain.automaton.state(it.state).kernel.iter();
            kernel.map(|item| place_of(item.production)).collect::<BTreeSet<_>>()
        };
        let own = &suspects[place].conflict;
        let (own_actions, own_items) = (actions(own), items(own));
        let is_same = |it: &Conflict| actions(it) == own_actions && items(it) == own_items;
        budget.spend(8 * suspects.len())?;
        suspects[place].weight = 1;
        for suspect in suspects.iter_mut().filter(|it| is_same(&it.conflict)) {
            if suspect.conflict.next.intersects(next) {
                suspect.conflict.next = suspect.conflict.next.without(next);
                suspect.slices = 0;
                if let Some(search) = &mut suspect.search {
                    search.restart(&self.terrain, &suspect.conflict, budget)?;
                }
            }
            if suspect.conflict.next.is_empty() {
                suspect.standing = Standing::Ambiguous;
            }
        }
        Ok(())
    }

    /// The classes that the readings can go on with from their conflict. A token counts whole,
    /// whatever is skipped before it.
    fn classes_after_conflict(&self, readings: &Readings) -> Classes {
        let sets = self.terrain.sets;
        match readings.letters.get(readings.parting) {
            Some(&Letter::Class(class)) => self.speller.alike(class),
            Some(Letter::Nonterminal(id)) if sets.empty_before[id.0].is_empty() => {
                sets.first[id.0].clone()
            }
            _ => sets.all.clone(),
        }
    }

    fn judge(&mut self, readings: &Readings, budget: &mut Budget) -> Judgement {
        let Self { checked, speller, .. } = *self;
        let Terrain { rules, sets, .. } = self.terrain;
        let differing = differences(readings.trees.each_ref(), rules);
        // A part of a rule says too little, and the search goes on to the whole.
        let is_whole = readings
            .trees
            .iter()
            .any(|it| matches!(it.role(rules), Some(Role::Rule | Role::Sentence)));
        if !is_whole || differing.is_empty() {
            return Judgement::Inconclusive;
        }
        let forbidden = differing.iter().find(|pair| {
            pair.iter()
                .filter_map(|it| it.production)
                .any(|it| !rules.allows_ambiguity(it, checked))
        });
        let Some(trees) = forbidden else { return Judgement::Allowed };
        let finding = Finding { checked, rules, speller, readings, trees };
        let cause = finding.cause().map(|it| origin(checked, it));
        let next = self.classes_after_conflict(readings);
        // The mend for an early end names the next token, so a few of those get a report each.
        let most = if matches!(cause, Cause::EarlyEnd(_)) { MAX_TOKENS_PER_END } else { 1 };
        let same = || self.causes.iter().filter(|(known, _)| *known == cause);
        if same().count() == most {
            return Judgement::Reported(if most == 1 { next } else { sets.all.clone() });
        } else if same().any(|(_, known)| known.intersects(&next)) {
            return Judgement::Reported(next);
        }

        let Some(witness) = Witness::of(readings, rules, sets, &self.shortest, budget) else {
            return Judgement::Inconclusive;
        };
        let is_token = |id: NonterminalId| {
            matches!(rules.nonterminal(id).role, Role::Rule)
                && checked.rule(rules.nonterminal(id).rule).is_token
        };
        let whole = readings.trees.each_ref().map(|it| witness.whole(it));
        if differences(whole.each_ref(), rules).is_empty()
            || !whole.iter().all(|it| witness.is_derivation(it, rules, &is_token))
        {
            return Judgement::Inconclusive;
        }
        let sentence = &witness.classes[..witness.classes.len() - 1];
        let Some(input) = speller.input(witness.start, sentence, budget) else {
            return Judgement::Inconclusive;
        };
        self.found.push((finding.location(), finding.message(&witness, &input)));
        self.causes.push((cause, next.clone()));
        Judgement::Reported(next)
    }
}
