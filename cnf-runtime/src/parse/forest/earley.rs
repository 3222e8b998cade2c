//! Fills a forest by Earley's method, with a symbol of lookahead.
//!
//! It works on one offset at a time. An item at a call starts the callee there, unless another item
//! has, and joins the list of its callers. An item at an exit moves all those callers on. So in
//! `E -> E "-" E`, the left-recursive call does not start `E` again, but waits for it like any
//! other caller. An item that is reached a second time gets a further pack, and is not run again.
//!
//! An item is made only if the next symbol can follow it. That keeps most right recursion linear.
//! At worst the time is cubic.

use super::graph::{Invocation, WORK_PER_PACK};
use super::{Graph, Item, ItemId, Pack};
use crate::input::{ClassBuffer, Input};
use crate::limits::{ErrorKind, Stop};
use crate::parse::log::NONE;
use alloc::vec::Vec;
use cnf_tables::{Class, Instruction, Lookahead, Op};

/// A routine started at one position, shared by all who call it there.
#[derive(Clone, Copy)]
struct Call {
    /// The head of a list in [`Earley::callers`].
    callers: u32,
    /// The exit item, if the routine matched nothing.
    empty_exit: u32,
}

/// An item and the call that it belongs to.
#[derive(Clone, Copy)]
struct Task {
    item: ItemId,
    call: u32,
}

/// A place in [`Earley::index`].
enum Slot {
    Taken(ItemId),
    Vacant(usize),
}

struct Earley<'g> {
    graph: &'g mut Graph,
    at: u32,
    /// The items of this position are `first_item..`, and `current` holds their calls.
    first_item: u32,
    current: Vec<u32>,
    /// A hash set of items by state and start. Items of earlier positions count as vacant.
    index: Vec<u32>,
    calls: Vec<Call>,
    /// A caller, and the next in its list.
    callers: Vec<(Task, u32)>,
    scanned: Vec<Task>,
    /// The further packs that the items of this position have got so far.
    others: Vec<(ItemId, Pack)>,
    steps: u64,
}

/// Runs a call for as long as it can go on, and returns the offset at which it stopped. Only the
/// symbols from `unread` on earn work.
pub(super) fn fill(
    graph: &mut Graph,
    symbols: Input<'_>,
    call: Invocation,
    unread: usize,
) -> Result<usize, Stop> {
    let program = graph.program;
    let mut earley = Earley {
        graph,
        at: 0,
        first_item: 0,
        current: Vec::new(),
        index: Vec::new(),
        calls: Vec::new(),
        callers: Vec::new(),
        scanned: Vec::new(),
        others: Vec::new(),
        steps: 0,
    };
    let mut buffer = ClassBuffer::new();
    let mut at = call.start as usize;
    let mut entry = Some(call.entry);
    while at < symbols.length() {
        let (next, after) = symbols.view().lookahead(&program.routines.alphabet, at, &mut buffer);
        if at >= unread {
            earley.graph.meter.earn(after - at);
        }
        earley.position(at, entry.take(), next).map_err(|kind| Stop { at, kind })?;
        if earley.scanned.is_empty() {
            return Ok(at);
        }
        at = after;
    }
    earley.position(at, entry, Lookahead::One(Class::END)).map_err(|kind| Stop { at, kind })?;
    Ok(at)
}

impl Earley<'_> {
    /// The call that all others lie within.
    const TOP: u32 = 0;

    fn position(
        &mut self,
        at: usize,
        entry: Option<u32>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        self.at = at as u32;
        self.first_item = self.graph.items.len() as u32;
        self.current.clear();
        if let Some(entry) = entry {
            self.start(entry, next)?;
        }
        while let Some(task) = self.scanned.pop() {
            self.advance(task, self.graph.instruction(task.item).next, NONE, next)?;
        }
        let mut done = 0;
        while let Some(&call) = self.current.get(done) {
            self.run(Task { item: ItemId(self.first_item + done as u32), call }, next)?;
            self.graph.meter.budget.spend(core::mem::take(&mut self.steps))?;
            done += 1;
        }
        self.store_other_packs()
    }

    /// Sorts them by item, the newest first. Until now each item has counted its own in `others`.
    fn store_other_packs(&mut self) -> Result<(), ErrorKind> {
        let Graph { items, packs, meter, .. } = &mut *self.graph;
        let mut end = packs.len() as u32;
        meter.lengthen(packs, Pack::ENTRY, self.others.len())?;
        for item in &mut items[self.first_item as usize..] {
            end += item.others;
            item.others = end;
        }
        for &(item, pack) in &self.others {
            let place = &mut items[item.0 as usize].others;
            *place -= 1;
            packs[*place as usize] = pack;
        }
        self.others.clear();
        Ok(())
    }

    fn run(&mut self, task: Task, next: Lookahead<'_>) -> Result<(), ErrorKind> {
        let instruction = self.graph.instruction(task.item);
        match instruction.op {
            // An item exists only if its lookahead admits the next symbol, and these are exact.
            Op::Leaf | Op::Extend | Op::Skip => {
                self.graph.meter.push(&mut self.scanned, task).map(drop)
            }
            Op::Emit | Op::End => self.advance(task, instruction.next, NONE, next),
            Op::Ahead | Op::NotAhead if self.graph.program.passes(instruction, next) => {
                self.advance(task, instruction.next, NONE, next)
            }
            Op::Ahead | Op::NotAhead => Ok(()),
            Op::Choice => (0..instruction.next).try_for_each(|rank| {
                let target = self.graph.program.routines.option(instruction.argument + rank).0;
                self.advance(task, target, rank, next)
            }),
            Op::Call => self.call(task, instruction, next),
            Op::Exit => self.exit(task, next),
        }
    }

    /// The call of a routine at this position, unless the next symbol rules it out.
    fn start(&mut self, entry: u32, next: Lookahead<'_>) -> Result<Option<u32>, ErrorKind> {
        if !self.admits(entry, next) {
            return Ok(None);
        }
        let call = match self.find(entry, self.at)? {
            Slot::Taken(item) => self.current[(item.0 - self.first_item) as usize],
            Slot::Vacant(slot) => {
                let call = Call { callers: NONE, empty_exit: NONE };
                let call = self.graph.meter.push(&mut self.calls, call)?;
                let item = Item {
                    state: entry,
                    start: self.at,
                    end: self.at,
                    pack: Pack::ENTRY,
                    others: 0,
                };
                self.insert(slot, item, call)?;
                call
            }
        };
        Ok(Some(call))
    }

    fn call(
        &mut self,
        caller: Task,
        instruction: Instruction,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        let Some(call) = self.start(instruction.argument, next)? else { return Ok(()) };
        let call = &mut self.calls[call as usize];
        call.callers = self.graph.meter.push(&mut self.callers, (caller, call.callers))?;
        match call.empty_exit {
            NONE => Ok(()),
            exit => self.resume(caller, ItemId(exit), true, next),
        }
    }

    fn exit(&mut self, exit: Task, next: Lookahead<'_>) -> Result<(), ErrorKind> {
        if exit.call == Self::TOP {
            self.graph.meter.push(&mut self.graph.roots, exit.item)?;
        }
        let call = &mut self.calls[exit.call as usize];
        let empty = self.graph.item(exit.item).start == self.at;
        if empty {
            call.empty_exit = exit.item.0;
        }
        let mut link = call.callers;
        while let Some(&(caller, following)) = self.callers.get(link as usize) {
            self.resume(caller, exit.item, empty, next)?;
            link = following;
        }
        Ok(())
    }

    fn resume(
        &mut self,
        caller: Task,
        exit: ItemId,
        empty: bool,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        let call = self.graph.instruction(caller.item);
        if call.flags.allow(empty) { self.advance(caller, call.next, exit.0, next) } else { Ok(()) }
    }

    #[inline(always)]
    fn admits(&mut self, state: u32, next: Lookahead<'_>) -> bool {
        self.steps += 1;
        let program = &self.graph.program;
        program.routines.sets.admits(program.instruction(state).lookahead, next)
    }

    #[inline]
    fn advance(
        &mut self,
        from: Task,
        state: u32,
        via: u32,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        if !self.admits(state, next) {
            return Ok(());
        }
        self.steps += 2 * WORK_PER_PACK;
        let start = self.graph.item(from.item).start;
        debug_assert!(start <= self.at);
        let pack = Pack { before: from.item, via };
        match self.find(state, start)? {
            Slot::Taken(item) => {
                self.graph.items[item.0 as usize].others += 1;
                self.graph.meter.push(&mut self.others, (item, pack)).map(drop)
            }
            Slot::Vacant(slot) => {
                self.insert(slot, Item { state, start, end: self.at, pack, others: 0 }, from.call)
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, slot: usize, item: Item, call: u32) -> Result<(), ErrorKind> {
        self.index[slot] = self.graph.meter.push(&mut self.graph.items, item)?;
        self.graph.meter.push(&mut self.current, call).map(drop)
    }

    /// Looks for this position's item of that state and start.
    #[inline(always)]
    fn find(&mut self, state: u32, start: u32) -> Result<Slot, ErrorKind> {
        if 4 * self.current.len() >= self.index.len() {
            self.grow_index()?;
        }
        Ok(self.probe(state, start))
    }

    #[inline(always)]
    fn probe(&self, state: u32, start: u32) -> Slot {
        let hash = (u64::from(start) << 28 ^ u64::from(state)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut slot = (hash >> (64 - self.index.len().ilog2())) as usize;
        while self.index[slot] >= self.first_item && self.index[slot] != NONE {
            let item = self.graph.item(ItemId(self.index[slot]));
            if item.state == state && item.start == start {
                return Slot::Taken(ItemId(self.index[slot]));
            }
            slot = (slot + 1) & (self.index.len() - 1);
        }
        Slot::Vacant(slot)
    }

    #[cold]
    fn grow_index(&mut self) -> Result<(), ErrorKind> {
        self.index = self.graph.meter.filled(NONE, (2 * self.index.len()).max(256))?;
        for id in self.first_item..self.graph.items.len() as u32 {
            let item = self.graph.item(ItemId(id));
            if let Slot::Vacant(slot) = self.probe(item.state, item.start) {
                self.index[slot] = id;
            }
        }
        Ok(())
    }
}
