//! The FIRST sets of the nonterminals, and what else is known of each, with lookaheads taken into
//! account.
//!
//! A lookahead makes "can be empty" depend on the next symbol: `A → !"b"` is empty before anything
//! but `"b"`. So that is a set of classes here, not a flag. The sets grow on a worklist, and a
//! production is looked at again only when a set that it uses has grown.

use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{NonterminalId, ProductionId, Role, Rules, Symbol};
use crate::base::Graph;

pub(super) struct Sets {
    /// The classes that can begin it.
    pub(super) first: Vec<Classes>,
    /// The classes before which it can be empty.
    pub(super) empty_before: Vec<Classes>,
    /// The classes that a lookahead at its end lets follow.
    pub(super) after: Vec<Classes>,
    /// The productions that hold it.
    pub(super) uses: Vec<Vec<ProductionId>>,
    pub(super) all: Classes,
}

impl Sets {
    pub(super) fn of(rules: &Rules, budget: &mut Budget) -> Result<Self, Spent> {
        let count = rules.nonterminals.len();
        budget.spend(count * (10 + rules.classes.len() / 64))?;
        let none = vec![rules.no_classes(); count];
        let mut sets = Self {
            first: none.clone(),
            empty_before: none.clone(),
            after: none,
            uses: vec![Vec::new(); count],
            all: rules.all_classes(),
        };
        let mut graph = Graph::new(count);
        for &id in rules.nonterminals.iter().flat_map(|it| &it.productions) {
            for used in rules.production(id).nonterminals() {
                sets.uses[used.0].push(id);
                graph.add(rules.production(id).head.0 as u32, used.0 as u32);
            }
        }
        // Callees come first, so most productions are looked at once.
        let order = graph.components().order;
        let mut pending: Vec<_> = order
            .iter()
            .rev()
            .flat_map(|&it| &rules.nonterminals[it as usize].productions)
            .copied()
            .collect();
        let mut is_pending = vec![true; rules.productions.len()];
        while !pending.is_empty() {
            for id in std::mem::take(&mut pending).into_iter().rev() {
                is_pending[id.0] = false;
                budget.spend(20 + rules.classes.len() / 16)?;
                if sets.learn(rules, id) {
                    let users = sets.uses[rules.production(id).head.0].iter();
                    pending.extend(
                        users.filter(|user| !std::mem::replace(&mut is_pending[user.0], true)),
                    );
                }
            }
        }
        Ok(sets)
    }

    /// Returns whether the head's sets grew.
    fn learn(&mut self, rules: &Rules, id: ProductionId) -> bool {
        let production = rules.production(id);
        let NonterminalId(head) = production.head;
        if let Role::Test(passing) = &rules.head(id).role {
            return self.empty_before[head].add(passing) | self.after[head].add(passing);
        }
        let (first, empty_before) = self.of_sequence(rules, &production.body);
        let after = match production.body.last() {
            Some(Symbol::Nonterminal(last)) => self.after[last.0].clone(),
            _ => self.all.clone(),
        };
        self.first[head].add(&first)
            | self.empty_before[head].add(&empty_before)
            | self.after[head].add(&after)
    }

    /// The classes that can begin some symbols, and those before which they can all be empty.
    pub(super) fn of_sequence(&self, rules: &Rules, symbols: &[Symbol]) -> (Classes, Classes) {
        let mut first = rules.no_classes();
        let mut passing = self.all.clone();
        for symbol in symbols {
            match *symbol {
                Symbol::Terminal(set) => {
                    first.add_masked(&rules.terminals[set], &passing);
                    return (first, rules.no_classes());
                }
                Symbol::Nonterminal(NonterminalId(id)) => {
                    first.add_masked(&self.first[id], &passing);
                    passing = passing.and(&self.empty_before[id]);
                }
            }
            if passing.is_empty() {
                break;
            }
        }
        (first, passing)
    }

    /// The classes that can come next once a letter has been consumed where `next` could, if it can
    /// be.
    pub(super) fn past(&self, rules: &Rules, letter: usize, next: &Classes) -> Option<Classes> {
        let Some(id) = letter.checked_sub(rules.classes.len()) else {
            return next.contains(letter).then(|| self.all.clone());
        };
        if self.first[id].intersects(next) {
            return Some(self.after[id].clone());
        }
        self.empty_before[id].intersects(next).then(|| next.and(&self.empty_before[id]))
    }
}
