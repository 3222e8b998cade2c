//! The most probable tree, and the sum over all trees: the Viterbi and the inside algorithm.
//!
//! Both go over the items from the shortest spans up, and take the maximum or the sum over each
//! item's packs. A cycle such as `A → A` makes an item depend on itself. Its values are then
//! computed again and again, until they settle or their limit can be told.

use super::scaled::Scaled;
use super::walk::{packs, parts, visit_bottom_up};
use super::{Graph, ItemId, Pack, choice};
use crate::limits::Limits;
use crate::parse::meter::Meter;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{EventTag, Op, ParseTables};
use core::cmp::Reverse;

/// Logarithms that differ by less than this part of their size are a tie, since the order of a sum
/// changes its last digits.
const TIE: f64 = 1e-11;

/// A sum over a cycle is taken in stages of so many iterations. The number has many divisors, so a
/// cycle that gains only every few iterations gains as often in each stage.
const ITERATIONS: usize = 60;
const STAGES: usize = 5;

/// The items of all trees, in groups that each depend only on themselves and on earlier groups.
struct Groups {
    items: Vec<ItemId>,
    is_cyclic: bool,
}

impl Groups {
    fn of(graph: &Graph) -> Self {
        let mut items = Vec::new();
        let is_cyclic = visit_bottom_up(graph, |item| items.push(item));
        if is_cyclic {
            items.sort_by_key(|&it| Self::span(graph, it));
        }
        Self { items, is_cyclic }
    }

    /// A cycle stays within one span, and a shorter span sorts before one that holds it.
    fn span(graph: &Graph, item: ItemId) -> (u32, Reverse<u32>) {
        (graph.item(item).end, Reverse(graph.item(item).start))
    }

    fn iter(&self, graph: &Graph) -> impl Iterator<Item = &[ItemId]> {
        self.items
            .chunk_by(move |&a, &b| !self.is_cyclic || Self::span(graph, a) == Self::span(graph, b))
    }
}

/// The event that a pack logs, or one of no weight.
fn event(graph: &Graph, pack: Pack) -> EventTag {
    let step = graph.instruction(pack.before);
    // With `#[keep]`, an alternative of one literal logs its event as it matches the symbol.
    EventTag(if matches!(step.op, Op::Emit | Op::Leaf) { step.argument } else { EventTag::LEAF })
}

/// Computes each value of a group anew, and returns whether any changed.
fn iteration<T: Copy + PartialEq>(
    group: &[ItemId],
    values: &mut [T],
    value_of: impl Fn(ItemId, &[T]) -> T,
) -> bool {
    group.iter().fold(false, |changed, &item| {
        let new = value_of(item, values);
        changed | (core::mem::replace(&mut values[item.0 as usize], new) != new)
    })
}

/// The forest of just the most probable trees, with no limits, and their logarithm.
pub(super) fn most_probable(graph: &Graph, tables: &ParseTables<'_>) -> (Graph, f64) {
    let score = |pack: Pack, best: &[f64]| {
        let own = tables.log_weight(event(graph, pack));
        parts(graph, pack).fold(own, |sum, part| sum + best[part.0 as usize])
    };
    let of_item = |item, best: &[f64]| {
        packs(graph, item).map(|pack| score(pack, best)).reduce(f64::max).unwrap_or(0.0)
    };
    let groups = Groups::of(graph);
    let mut best = vec![f64::NEG_INFINITY; graph.items.len()];
    for group in groups.iter(graph) {
        // No weight is above 1, so going round a cycle gains nothing, and this ends.
        while iteration(group, &mut best, of_item) && groups.is_cyclic {}
    }

    let mut pruned = Graph { meter: Meter::new(Limits::NONE), ..graph.clone() };
    let highest = best[graph.root().0 as usize];
    if highest == f64::NEG_INFINITY {
        return (pruned, highest);
    }
    pruned.packs.clear();
    let mut is_weighed = vec![false; graph.items.len()];
    groups.items.iter().for_each(|item| is_weighed[item.0 as usize] = true);
    for (index, item) in pruned.items.iter_mut().enumerate() {
        let is_kept =
            |&pack: &Pack| !is_weighed[index] || score(pack, &best) >= best[index] * (1.0 + TIE);
        let mut kept = packs(graph, ItemId(index as u32)).filter(is_kept);
        item.pack = kept.next().unwrap_or(item.pack);
        item.others = pruned.packs.len() as u32;
        pruned.packs.extend(kept);
    }
    choice::prefer(&mut pruned).expect("memory for what was done once already");
    (pruned, highest)
}

/// The logarithm of the sum over all trees.
pub(super) fn log_sum(graph: &Graph, tables: &ParseTables<'_>) -> f64 {
    let of_item = |item, sums: &[Scaled]| {
        let of_pack = |pack| {
            let own = Scaled::new(tables.weight(event(graph, pack)));
            parts(graph, pack).fold(own, |product, part| product * sums[part.0 as usize])
        };
        packs(graph, item).map(of_pack).reduce(|a, b| a + b).unwrap_or(Scaled::new(1.0))
    };
    let groups = Groups::of(graph);
    let mut sums = vec![Scaled::ZERO; graph.items.len()];
    'groups: for group in groups.iter(graph) {
        let mut stages = Vec::new();
        for _ in 0..STAGES {
            if !(0..ITERATIONS).all(|_| iteration(group, &mut sums, of_item) && groups.is_cyclic) {
                continue 'groups;
            }
            stages.push(Vec::from_iter(group.iter().map(|item| sums[item.0 as usize])));
        }
        for (index, item) in group.iter().enumerate() {
            sums[item.0 as usize] = limit([3, 2, 1].map(|back| stages[STAGES - back][index]));
        }
    }
    sums[graph.root().0 as usize].ln()
}

/// Where three rising values lead, if each gain is the same part of the gain before.
fn limit([first, second, last]: [Scaled; 3]) -> Scaled {
    if last == Scaled::INFINITY || last == second {
        return last;
    }
    let gain = 1.0 - second.share_of(last);
    let earlier_gain = second.share_of(last) - first.share_of(last);
    match gain / earlier_gain {
        _ if gain < 1e-13 => last,
        ratio @ 0.0..0.999_999_999 => last * Scaled::new(1.0 + gain * ratio / (1.0 - ratio)),
        _ => Scaled::INFINITY,
    }
}
