//! Searches again and again, until no call is in doubt.

use super::doubts::Doubts;
use super::frame::FrameId;
use super::outcome::GaveUp;
use super::stack::Cursor;
use super::state::{Search, Task};
use crate::input::Input;
use crate::limits::Budget;
use crate::parse::log::Event;
use crate::parse::predict::Predictor;
use crate::parse::tape::Tape;
use alloc::vec::Vec;
use cnf_tables::ParseTables;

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
    let plan = tables.plan.map_err(GaveUp::NoPlan)?;
    let task = Task {
        plan,
        forest_program: &tables.program,
        tape: Tape::new(input, plan.routines),
        predictor: Predictor::new(budget),
        doubts: Doubts::default(),
        is_sentence,
    };
    let mut search = Search::new(task, *budget);
    let outcome = loop {
        match search.find_tree().and_then(|()| search.task.doubts.end_search()) {
            Ok(true) => search = Search::new(search.task, search.meter.budget),
            done => break done,
        }
    };

    // The braces move all of the search, so that its stack and its memo are dropped here and not
    // at the end of the function. That makes room for the log.
    let Search { task, journal, forests, mut meter, .. } = { search };
    let log = outcome.and_then(|_| Ok(journal.into_log(&forests, &mut meter)?));
    *budget = meter.budget;
    task.predictor.finish(&plan, budget);
    Ok(Found { log: log?, delegated: forests.len() })
}

impl Search<'_> {
    /// Finds a tree, and the calls in it that are in doubt.
    fn find_tree(&mut self) -> Result<(), GaveUp> {
        let Task { plan, tape, .. } = &self.task;
        let start = Cursor { state: plan.entry(), frame: FrameId::TOP, symbol: tape.read(0) };
        if !self.run(&start)? {
            return Err(GaveUp::NoTree);
        }
        self.policy.grant_proof_credit();
        self.cut(FrameId::TOP)
    }
}
