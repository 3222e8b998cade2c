//! Searches again and again, until no call is in doubt.

use super::state::{GaveUp, Search};
use crate::input::{Input, Symbols, with_symbols};
use crate::limits::{Budget, ErrorKind};
use crate::parse::log::{Event, straighten};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use cnf_tables::ParseTables;

/// A round finds all its doubts at once, so it takes more only where their calls nest.
const MAX_ROUNDS: usize = 6;

pub(in crate::parse) struct Found {
    pub(in crate::parse) log: Vec<Event>,
    /// How many calls were left to the forest.
    pub(in crate::parse) delegated: usize,
}

/// The log of the preferred tree. `is_sentence` is asked before anything costly.
pub(in crate::parse) fn search(
    tables: &ParseTables<'static>,
    input: Input<'_>,
    budget: &mut Budget,
    is_sentence: &mut dyn FnMut() -> bool,
) -> Result<Found, GaveUp> {
    with_symbols!(input, symbols => rounds(tables, symbols, budget, is_sentence))
}

fn rounds(
    tables: &ParseTables<'static>,
    symbols: impl Symbols,
    budget: &mut Budget,
    is_sentence: &mut dyn FnMut() -> bool,
) -> Result<Found, GaveUp> {
    let plan = tables.plan.as_ref().ok_or(GaveUp::NoPlan)?;
    let mut delegated = BTreeSet::new();
    for _ in 0..MAX_ROUNDS {
        let mut search =
            Search::new(plan, &tables.program, symbols, &delegated, *budget, is_sentence);
        let outcome = search.round();
        *budget = search.meter.budget;
        outcome?;
        if search.doubts.is_empty() {
            let forest_count = search.forests.len();
            let log =
                if search.has_detours { search.into_straight_log(budget)? } else { search.log };
            debug_assert!(!log.iter().any(|it| it.is_detour()));
            return Ok(Found { log, delegated: forest_count });
        }
        delegated.extend(search.doubts);
    }
    Err(GaveUp::Unproved)
}

impl<S: Symbols> Search<'_, S> {
    /// Finds a tree, and the calls in it that are in doubt.
    fn round(&mut self) -> Result<(), GaveUp> {
        let start = self.begin()?;
        if !self.run(&start)? {
            return Err(GaveUp::NoTree);
        }
        self.credit.add_for_proof(self.symbols.length());
        self.settle_forks_within(start.frame)
    }

    fn into_straight_log(self, budget: &mut Budget) -> Result<Vec<Event>, ErrorKind> {
        // All else is dropped here, to make room.
        let Self { log, forests, mut meter, .. } = { self };
        let straight = straighten(&log, &forests, &mut meter);
        *budget = meter.budget;
        straight
    }
}
