//! Takes trees out of a forest.

use super::{Graph, ItemId, NONE, Pack};
use crate::limits::ErrorKind;
use crate::parse::tree::Arena;
use alloc::vec::Vec;
use cnf_tables::{Instruction, Op};

/// The packs that one tree takes at the items that have several, in the order it meets them.
/// Beyond the list it takes first packs, which always come to an end.
#[derive(Default)]
pub(super) struct Odometer {
    packs: Vec<Pack>,
    used: usize,
}

impl Odometer {
    fn pack(&mut self, first: Pack) -> Pack {
        if first.next == NONE {
            return first;
        }
        if self.used == self.packs.len() {
            self.packs.push(first);
        }
        self.used += 1;
        self.packs[self.used - 1]
    }

    /// The next tree's packs, if there is one.
    pub(super) fn advance(mut self, graph: &Graph) -> Option<Self> {
        loop {
            if let Some(next) = graph.next_pack(self.packs.pop()?) {
                self.packs.push(next);
                return Some(Self { packs: self.packs, used: 0 });
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Task {
    /// A routine's exit item, and whether it has a node of its own.
    Expand(ItemId, bool),
    Leaf {
        production: u32,
        start: u32,
        end: u32,
    },
    Extend {
        end: u32,
    },
    Close {
        node: u32,
        production: u32,
        end: u32,
    },
}

pub(super) fn tree(graph: &Graph, odometer: &mut Odometer) -> Result<Arena, ErrorKind> {
    let (mut arena, mut meter) = (Arena::default(), graph.meter);
    let mut tasks = alloc::vec![Task::Expand(graph.root, false)];
    while let Some(task) = tasks.pop() {
        let (mut item, has_node) = match task {
            Task::Expand(exit, has_node) => (graph.item(exit), has_node),
            Task::Leaf { production, start, end } => {
                arena.leaf(production, start, end, &mut meter)?;
                continue;
            }
            Task::Extend { end } => {
                arena.extend_leaf(end);
                continue;
            }
            Task::Close { node, production, end } => {
                arena.close(node, production, end);
                continue;
            }
        };
        // Packs lead from right to left, so the stack hands the parts back in order.
        while !item.pack.is_entry() {
            meter.budget.earn(usize::from(graph.item(item.pack.before).end < item.end));
            meter.budget.spend(1)?;
            let pack = odometer.pack(item.pack);
            let (step, end) = (graph.instruction(pack.before), item.end);
            item = graph.item(pack.before);
            let task = match step.op {
                Op::Finish if has_node => {
                    let node = arena.open(item.start, &mut meter)?;
                    Task::Close { node, production: step.argument, end }
                }
                Op::Call if step.flags & Instruction::GAP == 0 => {
                    Task::Expand(ItemId(pack.via), step.flags & Instruction::NODE != 0)
                }
                Op::Leaf => Task::Leaf { production: step.argument, start: item.end, end },
                Op::Extend => Task::Extend { end },
                _ => continue,
            };
            meter.push(&mut tasks, task)?;
        }
    }
    Ok(arena)
}
