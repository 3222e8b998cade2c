//! Lists the **shapes** of a language: its sentences as strings of classes, shortest first.
//!
//! For each length it walks the tree of prefixes, with a column of an Earley parse for each class.
//! Here a **goal** is a phrase with both its ends fixed, and only those are set that have a text of
//! just that length. So every prefix leads to a shape, and each shape comes once however many
//! trees it has.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Expansion, Generator, Phrase};

/// A phrase and where it ends. It starts at the column that holds it.
type Goal = (Phrase, u32);

/// What is to happen when a goal is met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiter {
    /// The goal that it is part of, and the column of that.
    parent: Goal,
    origin: u32,
    /// The second part of the parent, if the goal is the first.
    next: Option<Phrase>,
}

#[derive(Default)]
struct Column {
    waiters: BTreeMap<Goal, Vec<Waiter>>,
    /// The classes that are still to be tried here, each with the phrases that it would be.
    untried: BTreeMap<u32, Vec<Phrase>>,
}

pub(super) struct Shapes {
    generator: &'static Generator<'static>,
    length: u32,
    /// For each phrase and each length from its least on, whether it has such a text.
    lengths: Vec<Vec<bool>>,
    columns: Vec<Column>,
    classes: Vec<u32>,
    owes_empty: bool,
    /// A measure of the time spent so far.
    pub(super) work: u64,
}

impl Shapes {
    pub(super) fn new(generator: &'static Generator<'static>) -> Self {
        let lengths = vec![Vec::new(); generator.phrase_count()];
        let owes_empty = generator.accepts_empty;
        Self {
            generator,
            length: 0,
            lengths,
            columns: Vec::new(),
            classes: Vec::new(),
            owes_empty,
            work: 0,
        }
    }

    pub(super) fn next(&mut self) -> Option<&[u32]> {
        if core::mem::take(&mut self.owes_empty) {
            return Some(&[]);
        }
        loop {
            let Some(column) = self.columns.last_mut() else {
                self.lengthen()?;
                continue;
            };
            let Some((class, phrases)) = column.untried.pop_first() else {
                self.columns.pop();
                continue;
            };
            self.classes.truncate(self.columns.len() - 1);
            self.classes.push(class);
            if self.classes.len() == self.length as usize {
                return Some(&self.classes);
            }
            let goals = self.complete(phrases);
            self.open(goals);
        }
    }

    fn has_length(&self, phrase: Phrase, length: u32) -> bool {
        let index = length.checked_sub(self.generator.extent(phrase).least);
        index.and_then(|it| self.lengths[phrase.0 as usize].get(it as usize)) == Some(&true)
    }

    /// The lengths of `left` with which the two have a text of `length`.
    fn splits(&self, left: Phrase, right: Phrase, length: u32) -> impl Iterator<Item = u32> {
        let a = self.generator.extent(left);
        let b = self.generator.extent(right);
        let range =
            a.least.max(length.saturating_sub(b.most))..=a.most.min(length.saturating_sub(b.least));
        range.filter(move |&cut| self.has_length(left, cut) && self.has_length(right, length - cut))
    }

    /// Goes on to the next length, unless no sentence is so long.
    fn lengthen(&mut self) -> Option<()> {
        let generator = self.generator;
        let length = self.length.checked_add(1)?;
        (length <= generator.extent(generator.start).most).then_some(())?;
        self.length = length;
        let is_within = |it: &Phrase| {
            (generator.extent(*it).least..=generator.extent(*it).most).contains(&length)
        };
        let mut open: Vec<_> =
            (0..self.lengths.len() as u32).map(Phrase).filter(is_within).collect();
        open.iter().for_each(|phrase| self.lengths[phrase.0 as usize].push(false));
        // One phrase can be the same as another, so an iteration may find what the one before did
        // not.
        loop {
            let count = open.len();
            open.retain(|&phrase| {
                self.work += generator.expansions(phrase).count() as u64;
                let fits = generator.expansions(phrase).any(|it| match it {
                    Expansion::Symbol(_) => length == 1,
                    Expansion::Same(only) => self.has_length(only, length),
                    Expansion::Pair(left, right) => {
                        self.splits(left, right, length).next().is_some()
                    }
                });
                self.lengths[phrase.0 as usize]
                    [(length - generator.extent(phrase).least) as usize] = fits;
                !fits
            });
            if open.len() == count {
                break;
            }
        }
        if self.has_length(generator.start, length) {
            self.open(vec![((generator.start, length), None)]);
        }
        Some(())
    }

    /// Adds a column with these goals, and all that they begin with.
    fn open(&mut self, mut pending: Vec<(Goal, Option<Waiter>)>) {
        let at = self.columns.len() as u32;
        let mut column = Column::default();
        while let Some((goal @ (phrase, end), waiter)) = pending.pop() {
            let is_new = !column.waiters.contains_key(&goal);
            column.waiters.entry(goal).or_default().extend(waiter);
            self.work += 4;
            let waiter = |next| Some(Waiter { parent: goal, origin: at, next });
            for expansion in self.generator.expansions(phrase).take_while(|_| is_new) {
                self.work += 1;
                match expansion {
                    Expansion::Symbol(set) if end == at + 1 => {
                        let classes = self.generator.sets.get(set as usize).iter();
                        classes.for_each(|class| {
                            column.untried.entry(class).or_default().push(phrase)
                        });
                    }
                    Expansion::Same(only) if self.has_length(only, end - at) => {
                        pending.push(((only, end), waiter(None)));
                    }
                    Expansion::Pair(left, right) => {
                        let cuts = self.splits(left, right, end - at);
                        pending.extend(cuts.map(|cut| ((left, at + cut), waiter(Some(right)))));
                    }
                    _ => {}
                }
            }
        }
        self.columns.push(column);
    }

    /// The goals of the next column, now that these phrases have matched the symbol before it.
    fn complete(&mut self, phrases: Vec<Phrase>) -> Vec<(Goal, Option<Waiter>)> {
        let at = self.columns.len() as u32;
        let mut met: Vec<_> = phrases.into_iter().map(|it| (at - 1, (it, at))).collect();
        let mut seen = BTreeSet::new();
        let mut goals = Vec::new();
        while let Some((origin, goal)) = met.pop() {
            if seen.insert((origin, goal)) {
                for &waiter in &self.columns[origin as usize].waiters[&goal] {
                    self.work += 2;
                    match waiter.next {
                        Some(next) => goals
                            .push(((next, waiter.parent.1), Some(Waiter { next: None, ..waiter }))),
                        None => met.push((waiter.origin, waiter.parent)),
                    }
                }
            }
        }
        goals
    }
}
