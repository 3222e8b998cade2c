//! Goes through the items that are part of some tree.

use super::{Graph, ItemId, Pack};
use alloc::vec;
use cnf_tables::Instruction;
use core::iter::successors;

#[inline]
pub(super) fn packs(graph: &Graph, item: ItemId) -> impl Iterator<Item = Pack> {
    let first = Some(graph.item(item).pack).filter(|pack| !pack.is_entry());
    successors(first, |&pack| graph.next_pack(pack))
}

/// The items that a pack is made of. Skipped text is not looked into.
#[inline]
pub(super) fn parts(graph: &Graph, pack: Pack) -> impl Iterator<Item = ItemId> {
    let callee = graph.callee(pack).filter(|(_, flags)| flags & Instruction::GAP == 0);
    [pack.before].into_iter().chain(callee.map(|(exit, _)| exit))
}

/// Visits the items of all trees, each after its parts unless they form a cycle. Returns whether
/// any do.
pub(super) fn visit_bottom_up(graph: &Graph, mut visit: impl FnMut(ItemId)) -> bool {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        Open,
        Done,
    }
    let mut marks = vec![Mark::New; graph.items.len()];
    let mut path = vec![(graph.root, Some(graph.item(graph.root).pack))];
    marks[graph.root.0 as usize] = Mark::Open;
    let mut cyclic = false;
    while let Some((item, pack)) = path.pop() {
        let Some(pack) = pack.filter(|pack| !pack.is_entry()) else {
            marks[item.0 as usize] = Mark::Done;
            visit(item);
            continue;
        };
        cyclic |= parts(graph, pack).any(|part| marks[part.0 as usize] == Mark::Open);
        match parts(graph, pack).find(|part| marks[part.0 as usize] == Mark::New) {
            Some(part) => {
                marks[part.0 as usize] = Mark::Open;
                path.extend([(item, Some(pack)), (part, Some(graph.item(part).pack))]);
            }
            None => path.push((item, graph.next_pack(pack))),
        }
    }
    cyclic
}
