//! How short and how long the texts of each phrase can be.

use super::phrases::{Phrases, parts};
use crate::base::Graph;
use cnf_tables::{Expansion, Extent, Phrase};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Also drops each expansion that has no text. The phrases before `first_rule` spell tokens, which
/// have no appetite of their own.
pub(super) fn extents(phrases: &mut Phrases, first_rule: usize) -> Vec<Extent> {
    let least = shortest(phrases);
    let mut uses = Graph::new(least.len());
    for (index, own) in phrases.expansions.iter_mut().enumerate() {
        own.retain(|&it| parts(it).all(|part| least[part.0 as usize] != Extent::ENDLESS));
        for part in own.iter().flat_map(|&it| parts(it)) {
            uses.add(index as u32, part.0);
        }
    }
    let mut extents =
        least.iter().map(|&least| Extent { least, most: 0, appetite: 1 }).collect::<Vec<_>>();
    let is_recursive = uses.on_cycles();
    for group in uses.components().groups() {
        let own = group.iter().flat_map(|&it| &phrases.expansions[it as usize]);
        let extent_of = |&expansion: &Expansion| {
            parts(expansion)
                .map(|phrase| extents[phrase.0 as usize])
                .reduce(Extent::then)
                .unwrap_or(Extent::SYMBOL)
        };
        let (mut most, mut appetite) = own
            .map(extent_of)
            .fold((0, 1), |(most, appetite), it| (it.most.max(most), it.appetite.max(appetite)));
        if is_recursive[group[0] as usize] {
            most = Extent::ENDLESS;
            appetite = if (group[0] as usize) < first_rule {
                2
            } else {
                appetite + 1 + group.len() as u32
            };
        }
        for &member in group {
            extents[member as usize] = Extent { most, appetite, ..extents[member as usize] };
        }
    }
    extents
}

/// Settles the phrases shortest first, as Dijkstra's method does places.
fn shortest(phrases: &Phrases) -> Vec<u32> {
    let mut least = vec![Extent::ENDLESS; phrases.expansions.len()];
    let mut users = vec![Vec::new(); least.len()];
    let mut pending = BinaryHeap::new();
    for (own, head) in phrases.expansions.iter().zip((0..).map(Phrase)) {
        for &expansion in own {
            for part in parts(expansion) {
                users[part.0 as usize].push((head, expansion));
            }
            pending.extend(matches!(expansion, Expansion::Symbol(_)).then_some(Reverse((1, head))));
        }
    }
    while let Some(Reverse((length, Phrase(settled)))) = pending.pop() {
        if least[settled as usize] == Extent::ENDLESS {
            least[settled as usize] = length;
            for &(head, expansion) in &users[settled as usize] {
                let sum = parts(expansion)
                    .fold(0u32, |sum, phrase| sum.saturating_add(least[phrase.0 as usize]));
                pending.extend((sum < least[head.0 as usize]).then_some(Reverse((sum, head))));
            }
        }
    }
    least
}
