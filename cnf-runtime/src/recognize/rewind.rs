//! Copies of an engine, and what else recovery asks of one: to say how a sentence could end.

use super::Engine;
use super::chart::ChartCopy;
use super::completion::{Cheapest, Prices, cheapest_walk};
use super::storage::{Backing, Storage};
use crate::limits::ErrorKind;
use alloc::vec::Vec;
use cnf_tables::{Class, Method, State};

/// An engine's state between two symbols.
pub(crate) struct Snapshot {
    state: Option<State>,
    chart: Option<ChartCopy>,
}

impl Snapshot {
    pub(crate) fn words(&self) -> usize {
        self.chart.as_ref().map_or(0, ChartCopy::words)
    }
}

impl<'m> Engine<'m> {
    /// An engine that goes on from here by itself. This one must be on the heap.
    pub(crate) fn copy(&self) -> Self {
        let Backing::Heap { chart, cache } = &self.storage.memory else {
            unreachable!("a buffer has one user");
        };
        let memory = Backing::Heap { chart: chart.clone(), cache: cache.clone() };
        Self { storage: Storage { memory, ..self.storage }, cache: self.cache.clone(), ..*self }
    }

    pub(crate) fn snapshot(&mut self) -> Result<Snapshot, ErrorKind> {
        let chart = match &self.tables.method {
            Method::Automaton(_) => None,
            Method::Chart(rules) => Some(self.current(rules)?.chart(rules).copy()),
        };
        Ok(Snapshot { state: self.state, chart })
    }

    /// The snapshot must be of this engine, which is on the heap, since its last reset.
    pub(crate) fn rewind(&mut self, snapshot: &Snapshot) {
        self.state = snapshot.state;
        if let (Method::Chart(rules), Some(copy)) = (&self.tables.method, &snapshot.chart) {
            if let Some(cache) = &mut self.cache {
                cache.reset();
            }
            self.storage.chart(rules).return_to(copy);
        }
    }

    /// The start of the cheapest rest of a sentence, at most so long. `cheapest` is kept by the
    /// caller from one call to the next.
    pub(crate) fn completion(
        &mut self,
        prices: &Prices,
        cheapest: &mut Option<Cheapest>,
        most: usize,
    ) -> Result<Option<Vec<Class>>, ErrorKind> {
        Ok(match &self.tables.method {
            Method::Automaton(table) => {
                cheapest_walk(table, self.state.unwrap_or(table.start), prices)
            }
            Method::Chart(rules) => {
                let cheapest = cheapest.get_or_insert_with(|| Cheapest::of(rules, prices));
                let rest = self.current(rules)?.chart(rules).cheapest_rest(|it| cheapest.cost(it));
                rest.map(|rest| cheapest.spell(&rest, most))
            }
        })
    }
}
