//! Goes through the items that are part of some tree.

use super::{Graph, ItemId, Pack};
use alloc::vec;
use cnf_tables::CallFlags;

pub(super) fn packs(graph: &Graph, item: ItemId) -> impl Iterator<Item = Pack> {
    (0..graph.pack_count(item)).map(move |number| graph.pack(item, number))
}

/// The items that a pack is made of. Skipped text is not looked into.
pub(super) fn parts(graph: &Graph, pack: Pack) -> impl Iterator<Item = ItemId> {
    let callee = graph.callee(pack).filter(|(_, flags)| !flags.has(CallFlags::TRIVIA));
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
    // Each open item, with the number of its first pack that may have a new part.
    let mut path = vec![(graph.root(), 0)];
    marks[graph.root().0 as usize] = Mark::Open;
    let mut cyclic = false;
    'path: while let Some((item, first)) = path.pop() {
        for number in first..graph.pack_count(item) {
            let new = parts(graph, graph.pack(item, number)).find(|part| {
                cyclic |= marks[part.0 as usize] == Mark::Open;
                marks[part.0 as usize] == Mark::New
            });
            if let Some(part) = new {
                marks[part.0 as usize] = Mark::Open;
                path.extend([(item, number), (part, 0)]);
                continue 'path;
            }
        }
        marks[item.0 as usize] = Mark::Done;
        visit(item);
    }
    cyclic
}
