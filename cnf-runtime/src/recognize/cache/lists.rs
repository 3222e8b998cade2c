//! The **lists**: the part of the cache that says what its ids and states stand for, which only the
//! chart needs. Each record is known by its offset, and begins with the next record of its hash.

use crate::recognize::chart::{Distances, RelativeEntry};

/// Ends the records of one hash.
pub(super) const NO_RECORD: u32 = u32::MAX;

/// The entries of a column or of a frontier. A column's id is this offset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct List(pub(super) u32);

impl List {
    /// The link and the number of entries.
    const HEADER_WORDS: usize = 2;
    const ENTRY_WORDS: usize = 4;

    pub(super) fn words_for(entries: usize) -> usize {
        Self::HEADER_WORDS + Self::ENTRY_WORDS * entries
    }

    pub(super) fn entries(self, lists: &[u32]) -> impl Iterator<Item = RelativeEntry> {
        let join = |low: u32, high: u32| u64::from(low) | u64::from(high) << 32;
        let (header, rest) = lists[self.0 as usize..].split_at(Self::HEADER_WORDS);
        let own = rest.as_chunks().0[..header[1] as usize].iter();
        own.map(move |&[a, b, c, d]| RelativeEntry {
            rule: join(a, b),
            distances: Distances(join(c, d)),
        })
    }

    pub(super) fn store(self, lists: &mut [u32], entries: &[RelativeEntry]) {
        let (header, rest) = lists[self.0 as usize..].split_at_mut(Self::HEADER_WORDS);
        header[1] = entries.len() as u32;
        for (record, &RelativeEntry { rule, distances: Distances(distances) }) in
            rest.as_chunks_mut().0.iter_mut().zip(entries)
        {
            *record =
                [rule as u32, (rule >> 32) as u32, distances as u32, (distances >> 32) as u32];
        }
    }
}
