//! Takes trees out of a forest.
//!
//! A tree is one choice of pack at each item that it meets. The preferred tree takes every first
//! pack. The others are listed as an odometer counts: the last choice that can be is moved on, and
//! all after it start again. Each tree costs time in its own size.

use super::graph::WORK_PER_PACK;
use super::{Graph, ItemId, Pack};
use crate::limits::ErrorKind;
use crate::parse::log::{Event, NONE};
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use cnf_tables::{CallFlags, EventTag, Op};

/// The packs that one tree takes at the items that have several, in the order it meets them.
/// Beyond the list it takes first packs, which always come to an end.
#[derive(Clone, Default)]
pub(super) struct Odometer {
    /// The items that have several packs, each with the number of the pack that is taken.
    items: Vec<(ItemId, u32)>,
    used: usize,
}

impl Odometer {
    fn pack(&mut self, graph: &Graph, item: ItemId) -> Pack {
        if graph.others(item).is_empty() {
            return graph.item(item).pack;
        }
        if self.used == self.items.len() {
            self.items.push((item, 0));
        }
        self.used += 1;
        graph.pack(item, self.items[self.used - 1].1)
    }

    /// The next tree's packs, if there is one.
    pub(super) fn advance(mut self, graph: &Graph) -> Option<Self> {
        loop {
            let (item, number) = self.items.pop()?;
            if number + 1 < graph.pack_count(item) {
                self.items.push((item, number + 1));
                return Some(Self { items: self.items, used: 0 });
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Task {
    /// Go through the routine of this exit item.
    Expand(ItemId),
    /// Log an event; one with no `first` has nothing within it.
    Log(Event),
    Extend {
        end: u32,
    },
}

pub(in crate::parse) fn preferred_log(graph: &Graph) -> Result<Vec<Event>, ErrorKind> {
    log(graph, &mut Odometer::default(), true)
}

/// The preferred log of the match with this rank, within what is left of a meter.
pub(in crate::parse) fn log_of_match(
    graph: &Graph,
    rank: u32,
    meter: &mut Meter,
) -> Result<Vec<Event>, ErrorKind> {
    let mut own = *meter;
    let log = extract(graph, graph.roots[rank as usize], &mut Odometer::default(), true, &mut own);
    meter.budget = own.budget;
    log
}

/// Without the rules that match nothing, a log is never larger than its forest.
pub(super) fn log(
    graph: &Graph,
    odometer: &mut Odometer,
    with_empty_rules: bool,
) -> Result<Vec<Event>, ErrorKind> {
    let mut meter = graph.meter;
    extract(graph, graph.root(), odometer, with_empty_rules, &mut meter)
}

fn extract(
    graph: &Graph,
    root: ItemId,
    odometer: &mut Odometer,
    with_empty_rules: bool,
    meter: &mut Meter,
) -> Result<Vec<Event>, ErrorKind> {
    let mut log = Vec::<Event>::new();
    let mut tasks = alloc::vec![Task::Expand(root)];
    while let Some(task) = tasks.pop() {
        let here = log.len() as u32;
        let is_root = matches!(task, Task::Expand(exit) if exit == root);
        let mut id = match task {
            Task::Expand(exit) => exit,
            Task::Log(event) => {
                meter.push(&mut log, Event { first: event.first.min(here), ..event })?;
                continue;
            }
            Task::Extend { end } => {
                log[here as usize - 1].end = end;
                continue;
            }
        };
        let mut item = graph.item(id);
        // Packs lead from right to left, so the stack hands the parts back in order.
        while !item.pack.is_entry() {
            meter.budget.earn(usize::from(graph.item(item.pack.before).end < item.end));
            meter.budget.spend(WORK_PER_PACK)?;
            let pack = odometer.pack(graph, id);
            let step = graph.instruction(pack.before);
            let end = item.end;
            id = pack.before;
            item = graph.item(pack.before);
            let leaf = Event { tag: EventTag(step.argument), start: item.end, end, first: NONE };
            let task = match step.op {
                Op::Emit => Task::Log(Event { start: item.start, first: here, ..leaf }),
                Op::Call if item.end == end && !with_empty_rules && !is_root => continue,
                Op::Call if !step.flags.has(CallFlags::TRIVIA) => Task::Expand(ItemId(pack.via)),
                Op::Call if item.end < end => Task::Log(Event { tag: Event::TRIVIA, ..leaf }),
                Op::Leaf => Task::Log(leaf),
                Op::Extend => Task::Extend { end },
                _ => continue,
            };
            meter.push(&mut tasks, task)?;
        }
    }
    Ok(log)
}
