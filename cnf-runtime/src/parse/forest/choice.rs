//! Puts the preferred pack of each item first.
//!
//! Of two derivations, the preferred one takes the earlier option at the first choice where they
//! differ, reading from left to right. A pack that leads back to an item being settled is passed
//! over, so first packs alone never form a cycle.
//!
//! To compare two packs, it follows both derivations back to their last common item. If they part
//! at a choice, the earlier option wins. If they part at a call, which has matched two different
//! spans, the order of those matches decides, and `ranking` has that. Finding the common item takes
//! a logarithmic number of steps.

use super::graph::WORK_PER_PACK;
use super::ranking::{Rank, Ranking, Side};
use super::{Graph, Item, ItemId, Pack};
use crate::limits::ErrorKind;
use alloc::vec::Vec;
use cnf_tables::Op;

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open,
    /// All its packs led back to this open item, when so many items had been settled.
    Blocked(ItemId, u32),
    Settled(Lineage),
    /// A settled entry, and the one settled exit of its call.
    OneExit(ItemId),
    /// A settled entry, and the root of the ranking of its call's exits.
    Exits(Rank),
    /// A settled exit that is one of several.
    Ranked(Rank),
}

impl Mark {
    fn is_settled(self) -> bool {
        !matches!(self, Self::New | Self::Open | Self::Blocked(..))
    }
}

/// The first packs lead from each item back to its routine's entry, and so form a tree.
#[derive(Clone, Copy)]
struct Lineage {
    depth: u32,
    /// An ancestor, at a distance of one less than a power of two. These find any ancestor in a
    /// logarithmic number of steps, where a long list would take as many as it has items.
    jump: ItemId,
}

/// An open item, with the numbers of the pack to look at next and of the best before that.
#[derive(Clone, Copy)]
struct Visit {
    item: ItemId,
    pack: u32,
    best: Option<u32>,
    /// Another open item that one of its packs has led back to.
    leads_back: Option<ItemId>,
}

struct Chooser<'g> {
    graph: &'g mut Graph,
    marks: Vec<Mark>,
    settled: u32,
    visits: Vec<Visit>,
    ranking: Ranking,
    /// Room for the way to an exit's place in the ranking.
    way: Vec<(Rank, Side)>,
}

/// Settles every item that some derivation of a root uses, and sorts the roots.
pub(super) fn prefer(graph: &mut Graph) -> Result<(), ErrorKind> {
    if graph.roots.is_empty() || graph.packs.is_empty() && graph.roots.len() == 1 {
        return Ok(());
    }
    graph.meter.trim(&mut graph.items);
    graph.meter.trim(&mut graph.packs);
    let count = graph.items.len();
    let mut roots = core::mem::take(&mut graph.roots);
    let marks = graph.meter.filled(Mark::New, count)?;
    let mut chooser = Chooser {
        graph,
        marks,
        settled: 0,
        visits: Vec::new(),
        ranking: Ranking::default(),
        way: Vec::new(),
    };
    roots.iter().try_for_each(|&root| chooser.settle(root))?;
    // What a cycle hid from the root is still part of later trees.
    if chooser.marks.iter().any(|mark| matches!(mark, Mark::Blocked(..))) {
        (0..count as u32).try_for_each(|item| chooser.settle(ItemId(item)))?;
    }
    // The first item is the entry of the outermost call.
    if let Mark::Exits(ranking) = chooser.marks[0] {
        roots = chooser.ranking.in_order(ranking);
    }
    graph.roots = roots;
    Ok(())
}

impl Chooser<'_> {
    fn settle(&mut self, item: ItemId) -> Result<(), ErrorKind> {
        if !self.marks[item.0 as usize].is_settled() {
            self.open(item)?;
        }
        'visits: while let Some(Visit { item, pack: first, mut best, mut leads_back }) =
            self.visits.pop()
        {
            for number in first..self.graph.pack_count(item).max(1) {
                self.graph.meter.budget.spend(WORK_PER_PACK)?;
                let pack = self.graph.pack(item, number);
                match self.unsettled_part(pack) {
                    Some(part) if self.may_open(part) => {
                        self.visits.push(Visit { item, pack: number, best, leads_back });
                        self.open(part)?;
                        continue 'visits;
                    }
                    Some(part) => self.note_cycle(item, part, &mut leads_back),
                    None => match best {
                        Some(old) if !self.precedes(pack, self.graph.pack(item, old))? => {}
                        _ => best = Some(number),
                    },
                }
            }
            match best {
                Some(best) => {
                    self.graph.depends_on_order |= leads_back.is_some();
                    self.close(item, best)?;
                }
                None => {
                    self.marks[item.0 as usize] =
                        Mark::Blocked(leads_back.unwrap_or(item), self.settled)
                }
            }
        }
        Ok(())
    }

    fn note_cycle(&mut self, item: ItemId, part: ItemId, leads_back: &mut Option<ItemId>) {
        let target = match self.marks[part.0 as usize] {
            Mark::Blocked(target, _) => target,
            _ => part,
        };
        if target != item {
            self.graph.depends_on_order |=
                leads_back.replace(target).is_some_and(|it| it != target);
        }
    }

    fn unsettled_part(&self, pack: Pack) -> Option<ItemId> {
        let unsettled = |item: &ItemId| !self.marks[item.0 as usize].is_settled();
        let before = (!pack.is_entry()).then_some(pack.before)?;
        Some(before)
            .filter(unsettled)
            .or_else(|| Some(self.graph.callee(pack)?.0).filter(unsettled))
    }

    /// A blocked item is worth another try once anything has been settled.
    fn may_open(&self, item: ItemId) -> bool {
        match self.marks[item.0 as usize] {
            Mark::New => true,
            Mark::Blocked(_, then) => then < self.settled,
            _ => false,
        }
    }

    fn open(&mut self, item: ItemId) -> Result<(), ErrorKind> {
        self.marks[item.0 as usize] = Mark::Open;
        self.graph
            .meter
            .push(&mut self.visits, Visit { item, pack: 0, best: None, leads_back: None })
            .map(drop)
    }

    fn close(&mut self, item: ItemId, best: u32) -> Result<(), ErrorKind> {
        let Item { pack: first, others, .. } = &mut self.graph.items[item.0 as usize];
        if best > 0 {
            core::mem::swap(first, &mut self.graph.packs[(*others + best - 1) as usize]);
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
        if own.depth > 0 && self.graph.instruction(item).op == Op::Exit {
            self.rank(item)?;
        }
        Ok(())
    }

    /// Places an exit among the others of its call.
    fn rank(&mut self, exit: ItemId) -> Result<(), ErrorKind> {
        let mut entry = exit;
        while let Mark::Settled(Lineage { depth: 1.., jump }) = self.marks[entry.0 as usize] {
            entry = jump;
        }
        let root = match self.marks[entry.0 as usize] {
            Mark::Exits(root) => root,
            Mark::OneExit(only) => self.new_rank(only)?,
            _ => {
                self.marks[entry.0 as usize] = Mark::OneExit(exit);
                return Ok(());
            }
        };
        self.find_way(exit, root)?;
        let new = self.new_rank(exit)?;
        self.marks[entry.0 as usize] = Mark::Exits(self.ranking.insert(new, &self.way));
        Ok(())
    }

    /// Fills `way`. Most exits belong before or after all the others, which one comparison shows.
    fn find_way(&mut self, exit: ItemId, root: Rank) -> Result<(), ErrorKind> {
        for guess in [Some(Side::Before), Some(Side::After), None] {
            self.way.clear();
            let mut rank = root;
            loop {
                let side = guess.map_or_else(|| self.side(exit, rank), Ok)?;
                self.way.push((rank, side));
                let Some(child) = self.ranking.child(rank, side) else { break };
                rank = child;
            }
            if guess.is_none() || guess == Some(self.side(exit, rank)?) {
                break;
            }
        }
        Ok(())
    }

    fn side(&mut self, exit: ItemId, of: Rank) -> Result<Side, ErrorKind> {
        let [own, other] = [exit, self.ranking.exit(of)].map(|it| self.graph.item(it).pack);
        Ok(if self.precedes(own, other)? { Side::Before } else { Side::After })
    }

    fn new_rank(&mut self, exit: ItemId) -> Result<Rank, ErrorKind> {
        let rank = self.ranking.single(exit, &mut self.graph.meter)?;
        self.marks[exit.0 as usize] = Mark::Ranked(rank);
        Ok(rank)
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
            let of_a = self.lineage(a.before);
            let of_b = self.lineage(b.before);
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
        loop {
            (a, b) = self.parting(a, b)?;
            if a.via == b.via || self.graph.callee(a).is_none() {
                return Ok(a.via < b.via);
            }
            // They part at a call, which matched two different spans: the choice lies in there.
            self.graph.meter.budget.spend(WORK_PER_PACK)?;
            if let (Mark::Ranked(a), Mark::Ranked(b)) =
                (self.marks[a.via as usize], self.marks[b.via as usize])
                && let Some(verdict) = self.ranking.precedes(a, b)
            {
                return Ok(verdict);
            }
            (a, b) = (self.graph.item(ItemId(a.via)).pack, self.graph.item(ItemId(b.via)).pack);
        }
    }
}
