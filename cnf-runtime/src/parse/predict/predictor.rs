//! Runs the automaton on one input, and bounds what that may cost.
//!
//! Prediction has an **allowance** of its own, which grows with the offset. When that is spent it
//! answers "any option", and the search goes on as if there were no prediction. So a grammar that
//! it cannot help loses some time, but never a tree.

use super::automaton::{Automaton, Source, Target};
use super::closers::Closers;
use super::options::Options;
use super::sight::Sight;
use super::simulation::Caller;
use crate::limits::{Budget, ErrorKind};
use crate::parse::meter::Meter;
use crate::parse::tape::{Symbol, Tape};
use alloc::boxed::Box;
use cnf_tables::{Class, Plan, PlanState};

/// A prediction gives up after so many symbols. A pair of brackets, with all in it, counts as one.
const MAX_SYMBOLS: u32 = 256;

/// However small the cache is, within one call the automaton may take this many bytes, or a quarter
/// of the limit on memory if that is less.
const LEAST_BYTES: usize = 256 << 10;

/// The allowance, in the steps that `Limits` counts: at first, and for each symbol of the input.
/// Neither is ever more than a quarter of what the limits give.
const FIRST_ALLOWANCE: u64 = 1 << 21;
const ALLOWANCE_PER_SYMBOL: u64 = 128;

/// Following a known edge costs one step. Each place that a simulation visits costs this many.
const STEPS_PER_VISIT: u64 = 8;

/// The choice to predict, and where in the input it is made.
#[derive(Clone, Copy)]
pub(in crate::parse) struct Question {
    pub(in crate::parse) choice: PlanState,
    pub(in crate::parse) caller: Caller,
    pub(in crate::parse) symbol: Symbol,
}

pub(in crate::parse) struct Predictor {
    /// This and the closers are made when they are first needed, which for many inputs is never.
    automaton: Option<Box<Automaton>>,
    closers: Option<Closers>,
    /// The bytes that the automaton may take: to be kept for the next call, and within this one.
    cache: usize,
    most_bytes: usize,
    first_allowance: u64,
    allowance_per_symbol: u64,
    spent: u64,
    pub(in crate::parse) sight: Sight,
}

impl Predictor {
    pub(in crate::parse) fn new(budget: &Budget) -> Self {
        let limits = budget.limits;
        Self {
            automaton: None,
            closers: None,
            cache: limits.cache,
            most_bytes: limits.cache.max(LEAST_BYTES.min(limits.memory / 4)),
            first_allowance: FIRST_ALLOWANCE.min(budget.steps() / 4),
            allowance_per_symbol: ALLOWANCE_PER_SYMBOL.min(limits.work_per_symbol / 4),
            spent: 0,
            sight: Sight::default(),
        }
    }

    /// The options that may lead to a tree.
    #[inline]
    pub(in crate::parse) fn predict(
        &mut self,
        plan: &Plan<'_>,
        tape: &Tape<'_>,
        Question { choice, caller, symbol: first }: Question,
        meter: &mut Meter,
    ) -> Result<Options, ErrorKind> {
        if self.spent >= self.first_allowance + self.allowance_per_symbol * u64::from(first.start) {
            return Ok(Options::ALL);
        }
        let automaton = self.automaton.get_or_insert_with(|| kept::take(plan, self.cache));
        let mut source = Source::Choice { state: choice, caller };
        let mut symbol = first;
        for _ in 0..MAX_SYMBOLS {
            self.spent += 1;
            let target = automaton.edge(source, symbol.class).unwrap_or_else(|| {
                let (target, visits) =
                    add_edge(automaton, plan, source, symbol.class, self.most_bytes);
                self.spent += STEPS_PER_VISIT * visits;
                target
            });
            let (node, next) = match target {
                Target::Answer(options) => return Ok(options),
                Target::Read(node) => (node, Some(symbol.end)),
                Target::Jump(node) => {
                    let closers = match &self.closers {
                        Some(known) => known,
                        None => self.closers.insert(Closers::of(plan, tape, meter)?),
                    };
                    (node, closers.behind(symbol.start))
                }
            };
            // That there is no closer depends on all the rest of the input.
            self.sight.note(first.start, next.unwrap_or(tape.length));
            source = Source::Node(node);
            let Some(next) = next else { break };
            symbol = tape.read_inline(next);
        }
        Ok(automaton.possible(source))
    }

    /// Leaves the automaton to the thread's next call. What the symbols have not paid for is taken
    /// from the budget, since one call may run many searches.
    pub(in crate::parse) fn finish(self, plan: &Plan<'_>, budget: &mut Budget) {
        budget.forfeit(self.spent.min(self.first_allowance));
        if let Some(automaton) = self.automaton.filter(|it| it.bytes() <= self.cache) {
            kept::put(plan, self.cache, automaton);
        }
    }
}

/// Returns the new edge's target, and the places that were visited to find it. Where there can be
/// no such edge, the target answers with all that is still possible.
#[cold]
fn add_edge(
    automaton: &mut Automaton,
    plan: &Plan<'_>,
    source: Source,
    class: Class,
    most_bytes: usize,
) -> (Target, u64) {
    let fallback = (Target::Answer(automaton.possible(source)), 0);
    // A token that matches several patterns has no one class, and reads as this one.
    if class == Class::NOTHING {
        return fallback;
    }
    if automaton.bytes() > most_bytes {
        *automaton = Automaton::default();
        return fallback;
    }
    automaton.add_edge(plan, source, class)
}

#[cfg(feature = "std")]
mod kept {
    use super::{Automaton, Box, Plan};
    use crate::limits::SpareKey;

    #[cold]
    pub(super) fn take(plan: &Plan<'_>, cache: usize) -> Box<Automaton> {
        SpareKey { tables: plan.address(), cache }.take().unwrap_or_default()
    }

    pub(super) fn put(plan: &Plan<'_>, cache: usize, automaton: Box<Automaton>) {
        SpareKey { tables: plan.address(), cache }.put(automaton);
    }
}

/// Without `std` there is no place to keep an automaton, so each call starts cold.
#[cfg(not(feature = "std"))]
mod kept {
    use super::{Automaton, Box, Plan};

    pub(super) fn take(_: &Plan<'_>, _: usize) -> Box<Automaton> {
        Box::default()
    }

    pub(super) fn put(_: &Plan<'_>, _: usize, _: Box<Automaton>) {}
}
