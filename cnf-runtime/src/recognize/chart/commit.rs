//! The second half of a step: turns a sweep's raw entries into the new column and frontier.
//!
//! The sweep leaves its entries unsorted, and may have found one rule several times. They are
//! sorted by key, and the origins of equal keys are merged. The columns above the highest origin
//! are dropped, since nothing can come back to them. Then the new column is pushed, unless it
//! equals the one below it, as it does all along a list.

use super::column::{Column, Entry, Key};
use super::sweep::RawEntries;
use super::{Chart, StepError};
use cnf_tables::{Class, Lookahead};

/// How a new column stands to the one below it.
enum Likeness {
    Equal,
    /// The same rules, with more origins.
    Covers,
    Different,
}

impl Chart<'_> {
    #[inline(always)]
    pub(super) const fn commit(
        &mut self,
        raw_entries: RawEntries,
        next: Lookahead<'_>,
    ) -> Result<(), StepError> {
        let RawEntries { start, mut end, highest_origin } = raw_entries;
        if end - start > Entry::WORDS {
            self.stack.work += (end - start) as u64;
            end = start + sort_and_merge(self.memory.split_at_mut(end).0.split_at_mut(start).1);
        }
        let mut found = start;
        while found < end && !Entry(found).key(self.memory).is_found() {
            found += Entry::WORDS;
        }

        // Nothing can reach a column above the highest origin any more.
        let kept = highest_origin + 1;
        let mut at = self.end_of(kept);
        let mut needed = end - start;
        if found > start {
            needed += Column::corner_words(self.rules, (found - start) / Entry::WORDS);
            needed += Entry::WORDS * self.seed_count(next);
        }
        if at + needed > start {
            return Err(StepError::Full);
        }
        self.stack.slots = kept;
        self.stack.kept = kept;
        self.stack.is_settled = false;
        let class = if let Lookahead::One(class) = next { class } else { Class::END };
        self.stack.repeats =
            (self.stack.repeats % 128 + 1) * (class.0 == self.stack.last_class.0) as u8;
        self.stack.last_class = class;
        if highest_origin < self.stack.lowest_read {
            self.stack.lowest_read = highest_origin;
        }

        let mut seeds = 0;
        if found > start {
            let column = self.write_entries(at, 0, start, found);
            // An equal column has the same future, so one slot serves both positions.
            let column = match self.compare(column) {
                Likeness::Equal => Column::at(self.memory, kept - 1),
                likeness => self.push_as(column, likeness),
            };
            at = column.end;
            seeds = self.write_seeds(column, next);
        }
        self.stack.frontier = self.write_entries(at, seeds, found, end);
        Ok(())
    }

    /// Packs the raw entries in `start..end` behind the `written` entries that already lie at `at`.
    /// They take no more room than they did as raw entries.
    #[inline(always)]
    const fn write_entries(
        &mut self,
        at: usize,
        written: usize,
        start: usize,
        end: usize,
    ) -> Column {
        let mut entries = written;
        let mut raw = start;
        while raw < end {
            raw = self.band_end(raw, end);
            entries += 1;
        }
        let mut column = Column::narrow(at, entries);
        let mut entry = Entry(at + Entry::WORDS * written);
        raw = start;
        while raw < end {
            let band_end = self.band_end(raw, end);
            if band_end == raw + Entry::WORDS {
                entry.copy_from(self.memory, Entry(raw));
            } else {
                let key = Entry(raw).key(self.memory);
                let length = (band_end - raw) / Entry::WORDS;
                entry.write_band(self.memory, key, column.end, length);
                while raw < band_end {
                    self.memory[column.end] = Entry(raw).origins(self.memory);
                    column.end += 1;
                    raw += Entry::WORDS;
                }
            }
            raw = band_end;
            entry.0 += Entry::WORDS;
        }
        column
    }

    /// The end of the raw entries that are neighbouring words of the same row as `raw`.
    #[inline(always)]
    const fn band_end(&self, mut raw: usize, end: usize) -> usize {
        raw += Entry::WORDS;
        while raw < end
            && Entry(raw).key(self.memory).0
                == Entry(raw - Entry::WORDS).key(self.memory).0 + Key::NEXT_WORD
        {
            raw += Entry::WORDS;
        }
        raw
    }

    #[inline(always)]
    const fn seed_count(&self, next: Lookahead<'_>) -> usize {
        let mut count = 0;
        let mut classes = Classes { of: next, from: 0 };
        while let Some(class) = classes.next() {
            let seeds = self.rules.seeds_of(class);
            count += seeds.end - seeds.start;
        }
        count
    }

    /// Begins the frontier with the left children that the symbol is by itself, as found from
    /// `top`, the highest column. Returns their number.
    #[inline(always)]
    const fn write_seeds(&mut self, top: Column, next: Lookahead<'_>) -> usize {
        let slot = self.stack.slots - 1;
        let mut entry = Entry(top.end);
        let mut classes = Classes { of: next, from: 0 };
        while let Some(class) = classes.next() {
            let mut seeds = self.rules.seeds_of(class);
            self.stack.work += (seeds.end - seeds.start) as u64;
            while seeds.start < seeds.end {
                let seed = self.rules.seed(seeds.start);
                if top.has_left_corner(self.rules, self.memory, seed) {
                    entry.write(self.memory, Key::found(seed, slot / 64), 1 << (slot % 64));
                    entry.0 += Entry::WORDS;
                }
                seeds.start += 1;
            }
        }
        (entry.0 - top.end) / Entry::WORDS
    }

    /// Puts a column, whose entries are in place, on the stack.
    pub(super) const fn push(&mut self, column: Column) {
        let likeness =
            if self.stack.slots == 0 { Likeness::Different } else { self.compare(column) };
        self.push_as(column, likeness);
    }

    #[inline(always)]
    const fn push_as(&mut self, mut column: Column, likeness: Likeness) -> Column {
        let slot = self.stack.slots;
        column.run_start = match likeness {
            Likeness::Equal | Likeness::Covers => Column::at(self.memory, slot - 1).run_start,
            Likeness::Different => slot,
        };
        let corner_words = Column::corner_words(self.rules, column.entries());
        if corner_words > 0 {
            self.write_left_corners(column, corner_words);
            column.end += corner_words;
        }
        column.store(self.memory, slot);
        self.stack.slots += 1;
        column
    }

    const fn write_left_corners(&mut self, column: Column, words: usize) {
        let (entries, corners) = self.memory.split_at_mut(column.end);
        let mut index = 0;
        while index < words {
            corners[index] = 0;
            index += 1;
        }
        let mut entry = Entry(column.start);
        while entry.0 < column.entries_end {
            let awaited = entry.key(entries).awaited();
            let sets = self.rules.corner_sets;
            let set = self.rules.left_corners(awaited);
            let mut band = sets.extent(set);
            self.stack.work += 1 + (band.end - band.start) as u64 / 2;
            while band.start < band.end {
                corners[band.start] |= sets.word(set, band.start);
                band.start += 1;
            }
            while column.awaits_at(entries, entry, awaited) {
                entry.0 += Entry::WORDS;
            }
        }
    }

    /// Compares a column with the highest one on the stack.
    #[inline(always)]
    const fn compare(&self, column: Column) -> Likeness {
        let memory = &*self.memory;
        let below = Column::at(memory, self.stack.slots - 1);
        if below.entries() != column.entries() {
            return Likeness::Different;
        }
        let mut equal = true;
        let mut offset = 0;
        while column.start + offset < column.entries_end {
            let upper = Entry(column.start + offset);
            let lower = Entry(below.start + offset);
            if upper.key(memory).rule() != lower.key(memory).rule() {
                return Likeness::Different;
            }
            let upper = upper.band(memory);
            let lower = lower.band(memory);
            if upper.first > lower.first || upper.first + upper.length < lower.first + lower.length
            {
                return Likeness::Different;
            }
            equal &= upper.length == lower.length;
            let mut index = 0;
            while index < lower.length {
                let more = memory[upper.at + lower.first - upper.first + index];
                let fewer = memory[lower.at + index];
                if fewer & !more != 0 {
                    return Likeness::Different;
                }
                equal &= more == fewer;
                index += 1;
            }
            offset += Entry::WORDS;
        }
        if equal { Likeness::Equal } else { Likeness::Covers }
    }
}

/// The classes of a lookahead. (Iterators are not `const`.)
struct Classes<'a> {
    of: Lookahead<'a>,
    from: usize,
}

impl Classes<'_> {
    #[inline(always)]
    const fn next(&mut self) -> Option<Class> {
        match self.of {
            Lookahead::One(class) if self.from == 0 => {
                self.from = 1;
                Some(class)
            }
            Lookahead::Several(set) => {
                while self.from < 64 * set.len() {
                    let rest = set[self.from / 64] >> (self.from % 64);
                    if rest != 0 {
                        self.from += rest.trailing_zeros() as usize + 1;
                        return Some(Class(self.from as u32 - 1));
                    }
                    self.from = (self.from | 63) + 1;
                }
                None
            }
            _ => None,
        }
    }
}

/// Sorts `(key, origins)` pairs and joins those of one key. Returns the words left. A Shell sort,
/// since the library's sorts are not `const` and most lists have two or three pairs.
#[inline(always)]
const fn sort_and_merge(words: &mut [u64]) -> usize {
    let pairs = words.as_chunks_mut::<2>().0;
    let mut stride = 1;
    while stride < pairs.len() / 8 {
        stride = 3 * stride + 1;
    }
    while stride > 0 {
        let mut next = stride;
        while next < pairs.len() {
            let pair = pairs[next];
            let mut hole = next;
            while hole >= stride && pairs[hole - stride][0] > pair[0] {
                pairs[hole] = pairs[hole - stride];
                hole -= stride;
            }
            pairs[hole] = pair;
            next += 1;
        }
        stride /= 3;
    }
    let mut last = 0;
    let mut next = 1;
    while next < pairs.len() {
        if pairs[next][0] == pairs[last][0] {
            pairs[last][1] |= pairs[next][1];
        } else {
            last += 1;
            pairs[last] = pairs[next];
        }
        next += 1;
    }
    2 * (last + 1)
}
