//! Puts the preferred pack of each item first.
//!
//! Of two derivations, the preferred one takes the earlier option at the first choice where they
//! differ, reading from left to right. A pack that leads back to an item being settled is passed
//! over, so first packs alone never form a cycle.

use super::graph::WORK_PER_PACK;
use super::{Graph, ItemId, Pack};
use crate::limits::{ErrorKind, fitted};
use crate::parse::log::NONE;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open,
    /// All its packs led to open items, when this many items had been settled.
    Blocked(u32),
    Settled(Lineage),
}

/// The first packs lead from each item back to its routine's entry, and so form a tree.
#[derive(Clone, Copy)]
struct Lineage {
    depth: u32,
    /// An ancestor, at a distance of one less than a power of two. These find any ancestor in a
    /// logarithmic number of steps, where a long list would take as many as it has items.
    jump: ItemId,
}

/// An open item. Packs are named by their index, the one stored in the item by `NONE`.
#[derive(Clone, Copy)]
struct Visit {
    item: ItemId,
    pack: u32,
    best: Option<u32>,
}

struct Chooser<'g> {
    graph: &'g mut Graph,
    marks: Vec<Mark>,
    settled: u32,
    visits: Vec<Visit>,
    /// Recent comparisons of two exits of one call, by hash: the preferred, then the other.
    verdicts: Vec<[u32; 2]>,
}

/// Settles every item that some derivation of the root uses.
pub(super) fn prefer(graph: &mut Graph) -> Result<(), ErrorKind> {
    if graph.packs.is_empty() {
        return Ok(());
    }
    let (count, root) = (graph.items.len(), graph.root);
    let marks = graph.meter.filled(Mark::New, count)?;
    let verdicts = graph
        .meter
        .filled([NONE; 2], graph.packs.len().min(fitted(1 << 20)).next_power_of_two())?;
    let mut chooser = Chooser { graph, marks, settled: 0, visits: Vec::new(), verdicts };
    chooser.settle(root)?;
    // What a cycle hid from the root is still part of later trees.
    if chooser.marks.iter().any(|mark| matches!(mark, Mark::Blocked(_))) {
        (0..count as u32).try_for_each(|item| chooser.settle(ItemId(item)))?;
    }
    Ok(())
}

impl Chooser<'_> {
    fn settle(&mut self, item: ItemId) -> Result<(), ErrorKind> {
        if !matches!(self.marks[item.0 as usize], Mark::Settled(_)) {
            self.open(item)?;
        }
        while let Some(&visit) = self.visits.last() {
            self.graph.meter.budget.spend(WORK_PER_PACK)?;
            let pack = self.pack(visit.item, visit.pack);
            let mut best = visit.best;
            match self.unsettled_part(pack) {
                Some(part) if self.may_open(part) => {
                    self.open(part)?;
                    continue;
                }
                Some(_) => {}
                None => match best {
                    Some(old) if !self.precedes(pack, self.pack(visit.item, old))? => {}
                    _ => best = Some(visit.pack),
                },
            }
            self.visits.pop();
            match pack.next {
                NONE => self.close(visit.item, best),
                pack => self.visits.push(Visit { pack, best, ..visit }),
            }
        }
        Ok(())
    }

    fn pack(&self, item: ItemId, index: u32) -> Pack {
        *self.graph.packs.get(index as usize).unwrap_or(&self.graph.item(item).pack)
    }

    fn unsettled_part(&self, pack: Pack) -> Option<ItemId> {
        let unsettled = |item: &ItemId| !matches!(self.marks[item.0 as usize], Mark::Settled(_));
        let before = (!pack.is_entry()).then_some(pack.before)?;
        Some(before)
            .filter(unsettled)
            .or_else(|| Some(self.graph.callee(pack)?.0).filter(unsettled))
    }

    /// A blocked item is worth another try once anything has been settled.
    fn may_open(&self, item: ItemId) -> bool {
        match self.marks[item.0 as usize] {
            Mark::New => true,
            Mark::Blocked(then) => then < self.settled,
            Mark::Open | Mark::Settled(_) => false,
        }
    }

    fn open(&mut self, item: ItemId) -> Result<(), ErrorKind> {
        self.marks[item.0 as usize] = Mark::Open;
        self.graph.meter.push(&mut self.visits, Visit { item, pack: NONE, best: None }).map(drop)
    }

    fn close(&mut self, item: ItemId, best: Option<u32>) {
        let Some(best) = best else {
            self.marks[item.0 as usize] = Mark::Blocked(self.settled);
            return;
        };
        let first = &mut self.graph.items[item.0 as usize].pack;
        if let Some(best) = self.graph.packs.get_mut(best as usize) {
            (*first, *best) =
                (Pack { next: first.next, ..*best }, Pack { next: best.next, ..*first });
        }
        let first = *first;
        let mut own = Lineage { depth: 0, jump: item };
        if !first.is_entry() {
            let parent = self.lineage(first.before);
            let next = self.lineage(parent.jump);
            let is_even = parent.depth - next.depth == next.depth - self.lineage(next.jump).depth;
            own = Lineage {
                depth: parent.depth + 1,
                jump: if is_even { next.jump } else { first.before },
            };
        }
        self.marks[item.0 as usize] = Mark::Settled(own);
        self.settled += 1;
    }

    fn lineage(&self, item: ItemId) -> Lineage {
        match self.marks[item.0 as usize] {
            Mark::Settled(lineage) => lineage,
            _ => Lineage { depth: 0, jump: item },
        }
    }

    /// The packs by which the derivations that end in `a` and `b` leave their last common item.
    fn parting(&mut self, mut a: Pack, mut b: Pack) -> Result<(Pack, Pack), ErrorKind> {
        while a.before != b.before {
            self.graph.meter.budget.spend(WORK_PER_PACK)?;
            let (of_a, of_b) = (self.lineage(a.before), self.lineage(b.before));
            // A pack that has jumped has a stale `via`, so the last move is never a jump.
            let back = |pack: Pack, own: Lineage, may_jump: bool| match may_jump {
                true => Pack { before: own.jump, ..pack },
                false => self.graph.item(pack.before).pack,
            };
            if of_a.depth > of_b.depth {
                a = back(a, of_a, self.lineage(of_a.jump).depth > of_b.depth);
            } else if of_b.depth > of_a.depth {
                b = back(b, of_b, self.lineage(of_b.jump).depth > of_a.depth);
            } else {
                let may_jump = of_a.jump != of_b.jump;
                (a, b) = (back(a, of_a, may_jump), back(b, of_b, may_jump));
            }
        }
        Ok((a, b))
    }

    /// Whether the derivation that ends in `a` is preferred to the one that ends in `b`. Both
    /// begin at one entry, and all their parts are settled.
    fn precedes(&mut self, mut a: Pack, mut b: Pack) -> Result<bool, ErrorKind> {
        let mut outermost = None;
        let verdict = loop {
            (a, b) = self.parting(a, b)?;
            if a.via == b.via || self.graph.callee(a).is_none() {
                break a.via < b.via;
            }
            // They part at a call, which matched two different spans: the choice lies in there.
            self.graph.meter.budget.spend(WORK_PER_PACK)?;
            let known = self.verdicts[self.verdict_slot(a.via, b.via)];
            if known == [a.via, b.via] || known == [b.via, a.via] {
                break known[0] == a.via;
            }
            outermost.get_or_insert([a.via, b.via]);
            (a, b) = (self.graph.item(ItemId(a.via)).pack, self.graph.item(ItemId(b.via)).pack);
        };
        if let Some([a, b]) = outermost {
            let slot = self.verdict_slot(a, b);
            self.verdicts[slot] = if verdict { [a, b] } else { [b, a] };
        }
        Ok(verdict)
    }

    fn verdict_slot(&self, a: u32, b: u32) -> usize {
        let pair = u64::from(a.min(b)) << 29 ^ u64::from(a.max(b));
        (pair.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (self.verdicts.len() - 1)
    }
}
