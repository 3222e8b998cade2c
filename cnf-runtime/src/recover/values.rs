//! `value_recovering`: keeps the actions away from what a repair has made up.

use super::entry::{Recovered, recover, spans};
use crate::error::Error;
use crate::input::{Grammar, Input};
use crate::limits::Limits;
use crate::parse::{Event, Reductions, reductions};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use cnf_tables::{EventTag, ParseTables};

/// What a grammar's `value_recovering` runs. `recoveries` has, in order, each reduction of a rule
/// with a `#[recover]` alternative, and the reduction of that alternative.
pub fn reductions_recovering<G: Grammar>(
    tables: &ParseTables<'static>,
    tokens: &[ParseTables<'static>],
    recoveries: &[[u32; 2]],
    input: Input<'_>,
    limits: Limits,
) -> (Option<Reductions>, Vec<Error<G>>) {
    let (recovered, mut errors) = match reductions(tables, tokens, input, limits) {
        Ok(steps) => return (Some(steps), Vec::new()),
        Err(first) => recover(tables, input, limits, first),
    };
    let steps = recovered.and_then(|recovered| {
        let log = without_repairs(&recovered, recoveries)?;
        Reductions::new(log, tables, tokens, &spans::<G>(&recovered.pieces, input), input, limits)
            .map_err(|limit| errors.push(limit))
            .ok()
    });
    (steps, errors)
}

/// The log with one event in place of the innermost recovering match around each repair. `None` if
/// an action would see text that was made up.
fn without_repairs(recovered: &Recovered, recoveries: &[[u32; 2]]) -> Option<Vec<Event>> {
    let recovery = |event: &Event| {
        let is_reduction = !event.tag.has(EventTag::LEAF | EventTag::HIDDEN | EventTag::REPARSE);
        let found = recoveries.binary_search_by_key(&event.tag.number(), |it| it[0]).ok();
        found.filter(|_| is_reduction).map(|it| EventTag(recoveries[it][1]))
    };
    let recovering =
        || recovered.log.iter().filter(|it| it.start < it.end && recovery(it).is_some());
    let starts: BTreeSet<_> = recovering().map(|it| it.start).collect();
    let ends: BTreeSet<_> = recovering().map(|it| it.end).collect();
    // A made-up piece, or the two pieces around what was removed, as the least range that holds it.
    let mut open = BTreeSet::new();
    for repair in recovered.mistakes.iter().flat_map(|it| &it.repairs) {
        let index = repair.index as u32;
        open.extend((index..index + repair.inserted as u32).map(|it| (it, it + 1)));
        // Stray text between two statements spoils neither them nor their list.
        let is_between = ends.contains(&index) && starts.contains(&index);
        if repair.inserted == 0 && index > 0 && !is_between {
            open.insert((index - 1, index + 1));
        }
    }
    let mut log: Vec<Event> = Vec::new();
    // For each event, the length of the new log before it.
    let mut moved = Vec::with_capacity(recovered.log.len());
    for &event in &recovered.log {
        moved.push(log.len() as u32);
        let mut event = Event { first: moved[event.first as usize], ..event };
        if let Some(tag) = recovery(&event) {
            let within =
                open.range((event.start, 0)..(event.end, 0)).filter(|&&(_, end)| end <= event.end);
            let held: Vec<_> = within.copied().collect();
            if !held.is_empty() {
                log.truncate(event.first as usize);
                event.tag = tag;
            }
            for repair in held {
                open.remove(&repair);
            }
        }
        log.push(event);
    }
    let is_removal = |(start, end): &(u32, u32)| end - start == 2;
    open.iter().all(is_removal).then_some(log)
}
