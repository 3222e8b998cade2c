//! Questions about all the trees at once: how many there are, and where they differ.
//!
//! The count of an item is the sum over its packs of the product of their parts' counts. Each item
//! is visited once, so the time is linear in the forest, however many trees it holds.

use super::walk::{packs, parts, visit_bottom_up};
use super::{Graph, Item, ItemId};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{CallFlags, Op};
use core::cmp::Reverse;
use core::fmt;
use core::ops::Range;

/// A number of trees. It prints as a decimal, `overflow` or `infinite`.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Minus { E -> E "-" E | "n"; } }
///
/// assert_eq!(Minus::forest("n-n-n").unwrap().count(), cnf_grammar::Count::Exactly(2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Count {
    /// This many.
    Exactly(u128),
    /// Finitely many, but more than `u128::MAX`.
    Overflow,
    /// A rule can derive itself without consuming anything.
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => count.fmt(f),
            Self::Overflow => f.pad("overflow"),
            Self::Infinite => f.pad("infinite"),
        }
    }
}

pub(super) fn count(graph: &Graph) -> Count {
    if graph.packs.is_empty() {
        return Count::Exactly(1);
    }
    let mut counts = vec![1u128; graph.items.len()];
    // Every visited item is part of some tree, so an overflow anywhere is one at the root.
    let mut overflow = false;
    let cyclic = visit_bottom_up(graph, |item| {
        let sum = packs(graph, item).try_fold(0u128, |sum, pack| {
            let mut factors = parts(graph, pack).map(|part| counts[part.0 as usize]);
            sum.checked_add(factors.try_fold(1, u128::checked_mul)?)
        });
        overflow |= sum.is_none();
        counts[item.0 as usize] = sum.unwrap_or(1).max(1);
    });
    match (cyclic, overflow) {
        (true, _) => Count::Infinite,
        (_, true) => Count::Overflow,
        _ => Count::Exactly(counts[graph.root().0 as usize]),
    }
}

/// The spans and rules of the nodes whose own level has more than one derivation.
pub(super) fn ambiguities(graph: &Graph, has_trivia: bool) -> Vec<(Range<u32>, usize)> {
    // An item's only pack is the one that it was made with, so its parts come before it.
    let mut forked = Vec::with_capacity(graph.items.len());
    for (&Item { pack, .. }, id) in graph.items.iter().zip(0..) {
        let is_forked = |item: ItemId| forked[item.0 as usize];
        let is_flattened =
            |(_, flags): &(ItemId, CallFlags)| !flags.has(CallFlags::RULE | CallFlags::TRIVIA);
        let in_parts = || {
            is_forked(pack.before)
                || graph.callee(pack).filter(is_flattened).is_some_and(|(exit, _)| is_forked(exit))
        };
        forked.push(graph.pack_count(ItemId(id)) > 1 || !pack.is_entry() && in_parts());
    }
    let mut is_node = vec![false; graph.items.len()];
    visit_bottom_up(graph, |item| {
        for (exit, flags) in packs(graph, item).filter_map(|pack| graph.callee(pack)) {
            is_node[exit.0 as usize] |= flags.has(CallFlags::RULE);
        }
    });
    let exits = (0..graph.items.len()).filter(|&item| is_node[item] && forked[item]);
    let mut found: Vec<_> = exits
        .map(|exit| {
            let rule = graph.instruction(ItemId(exit as u32)).argument;
            (span_without_trivia(graph, has_trivia, ItemId(exit as u32)), rule as usize)
        })
        .collect();
    found.sort_unstable_by_key(|(span, rule)| (span.start, Reverse(span.end), *rule));
    found.dedup();
    found
}

/// Ends the span at the last leaf of the preferred derivation.
fn span_without_trivia(graph: &Graph, has_trivia: bool, exit: ItemId) -> Range<u32> {
    let mut item = graph.item(exit);
    let start = item.start;
    while has_trivia && !item.pack.is_entry() {
        let step = graph.instruction(item.pack.before);
        let before = graph.item(item.pack.before);
        item = match step.op {
            Op::Leaf | Op::Extend | Op::Skip => break,
            Op::Call if !step.flags.has(CallFlags::TRIVIA) && before.end < item.end => {
                graph.item(ItemId(item.pack.via))
            }
            _ => before,
        };
    }
    start..item.end
}
