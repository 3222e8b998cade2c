//! How a column lies in memory.
//!
//! A column is a sorted run of two-word entries: a [`Key`], then one word of origins, or the place
//! and length of a band of them. The bands follow the entries. A row with a gap of a whole word is
//! stored as several entries. A column of many entries ends in the bit set of its left corners.

use cnf_tables::{ChartRules, Nonterminal};

/// Words that a column takes in the slot table.
pub(super) const SLOT_WORDS: usize = 2;

/// Up to this many entries, searching them beats any index.
pub(super) const FEW_ENTRIES: usize = 6;

/// From the top: awaited nonterminal, head, index of the first word of origins, and whether the
/// origins are a band. Entries sort by it.
#[derive(Clone, Copy)]
pub(super) struct Key(pub(super) u64);

impl Key {
    const HEAD_SHIFT: u32 = 64 - 2 * Nonterminal::BITS;
    const AWAITED_SHIFT: u32 = 64 - Nonterminal::BITS;
    const NOTHING: Nonterminal = Nonterminal((1 << Nonterminal::BITS) - 1);
    /// The difference between the keys of two neighbouring words of one row.
    pub(super) const NEXT_WORD: u64 = 2;
    const BAND: u64 = 1;

    #[inline(always)]
    pub(super) const fn waiting(awaited: Nonterminal, head: Nonterminal, word: usize) -> Self {
        debug_assert!(head.0 < Self::NOTHING.0 && (word as u64) < 1 << (Self::HEAD_SHIFT - 1));
        let rule = (awaited.0 as u64) << Self::AWAITED_SHIFT | (head.0 as u64) << Self::HEAD_SHIFT;
        Self(rule | (word as u64) << 1)
    }

    /// An entry of the frontier, which awaits nothing and so sorts last.
    #[inline(always)]
    pub(super) const fn found(head: Nonterminal, word: usize) -> Self {
        Self::waiting(Self::NOTHING, head, word)
    }

    #[inline(always)]
    pub(super) const fn is_found(self) -> bool {
        self.0 >> Self::AWAITED_SHIFT == Self::NOTHING.0 as u64
    }

    #[inline(always)]
    pub(super) const fn awaited(self) -> Nonterminal {
        Nonterminal((self.0 >> Self::AWAITED_SHIFT) as u32)
    }

    #[inline(always)]
    pub(super) const fn head(self) -> Nonterminal {
        Nonterminal((self.0 >> Self::HEAD_SHIFT) as u32 & Self::NOTHING.0)
    }

    /// The key without the place of its origins.
    #[inline(always)]
    pub(super) const fn rule(self) -> u64 {
        self.0 >> Self::HEAD_SHIFT << Self::HEAD_SHIFT
    }

    #[inline(always)]
    pub(super) const fn word(self) -> usize {
        ((self.0 % (1 << Self::HEAD_SHIFT)) >> 1) as usize
    }

    #[inline(always)]
    pub(super) const fn is_band(self) -> bool {
        self.0 & Self::BAND != 0
    }
}

/// The origins of an entry: words `first..first + length` of a bit row, stored from `at` on.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub(super) first: usize,
    pub(super) length: usize,
    pub(super) at: usize,
}

/// The address of an entry, or of a raw entry, which has the same form but is never a band.
#[derive(Clone, Copy)]
pub(super) struct Entry(pub(super) usize);

impl Entry {
    pub(super) const WORDS: usize = 2;

    #[inline(always)]
    pub(super) const fn key(self, memory: &[u64]) -> Key {
        Key(memory[self.0])
    }

    /// The origins of an entry that is no band.
    #[inline(always)]
    pub(super) const fn origins(self, memory: &[u64]) -> u64 {
        debug_assert!(!self.key(memory).is_band());
        memory[self.0 + 1]
    }

    /// The origins of any entry.
    #[inline(always)]
    pub(super) const fn band(self, memory: &[u64]) -> Band {
        let key = memory[self.0];
        let place = memory[self.0 + 1];
        let first = ((key % (1 << Key::HEAD_SHIFT)) >> 1) as usize;
        if key & Key::BAND != 0 {
            Band { first, length: (place >> 32) as usize, at: place as u32 as usize }
        } else {
            Band { first, length: 1, at: self.0 + 1 }
        }
    }

    #[inline(always)]
    pub(super) const fn write(self, memory: &mut [u64], key: Key, origins: u64) {
        memory[self.0 + 1] = origins;
        memory[self.0] = key.0;
    }

    #[inline(always)]
    pub(super) const fn write_band(self, memory: &mut [u64], key: Key, at: usize, length: usize) {
        memory[self.0 + 1] = at as u64 | (length as u64) << 32;
        memory[self.0] = key.0 | Key::BAND;
    }

    #[inline(always)]
    pub(super) const fn copy_from(self, memory: &mut [u64], other: Self) {
        memory[self.0] = memory[other.0];
        memory[self.0 + 1] = memory[other.0 + 1];
    }
}

/// Where a column lies: its entries in `start..entries_end`, and the rest up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) start: usize,
    pub(super) entries_end: usize,
    pub(super) end: usize,
    /// Each column from this slot up has the rules of the one below it, with at least its origins.
    /// Such a run predicts alike, and completing its highest column completes them all.
    pub(super) run_start: usize,
}

impl Column {
    pub(super) const NONE: Self = Self::narrow(0, 0);

    /// A column without bands.
    #[inline(always)]
    pub(super) const fn narrow(start: usize, entries: usize) -> Self {
        let end = start + Entry::WORDS * entries;
        Self { start, entries_end: end, end, run_start: 0 }
    }

    #[inline(always)]
    pub(super) const fn at(memory: &[u64], slot: usize) -> Self {
        let record = memory.len() - SLOT_WORDS * (slot + 1);
        let second = memory[record + 1];
        let first = memory[record];
        Self {
            start: first as u32 as usize,
            entries_end: (first >> 32) as usize,
            end: second as u32 as usize,
            run_start: (second >> 32) as usize,
        }
    }

    #[inline(always)]
    pub(super) const fn store(self, memory: &mut [u64], slot: usize) {
        let record = memory.len() - SLOT_WORDS * (slot + 1);
        debug_assert!(self.start <= self.entries_end && self.entries_end <= self.end);
        debug_assert!(self.end <= record, "the columns and the slot table do not meet");
        memory[record + 1] = self.end as u64 | (self.run_start as u64) << 32;
        memory[record] = self.start as u64 | (self.entries_end as u64) << 32;
    }

    /// The size of the set of left corners that a column of this many entries stores.
    #[inline(always)]
    pub(super) const fn corner_words(rules: &ChartRules<'_>, entries: usize) -> usize {
        if entries > FEW_ENTRIES { rules.nonterminal_count().div_ceil(64) } else { 0 }
    }

    #[inline(always)]
    pub(super) const fn entries(self) -> usize {
        (self.entries_end - self.start) / Entry::WORDS
    }

    /// Where the entries that wait for `awaited` begin, if there are any.
    #[inline(always)]
    pub(super) const fn search(self, memory: &[u64], awaited: Nonterminal) -> Entry {
        let wanted = Key::waiting(awaited, Nonterminal(0), 0).0;
        let mut low = self.start;
        let mut high = self.entries_end;
        while high - low > 2 * FEW_ENTRIES {
            let middle = low + (high - low) / 4 * 2;
            if memory[middle] < wanted { low = middle + 2 } else { high = middle }
        }
        while low < high && memory[low] < wanted {
            low += 2;
        }
        Entry(low)
    }

    #[inline(always)]
    pub(super) const fn awaits_at(self, memory: &[u64], entry: Entry, wanted: Nonterminal) -> bool {
        entry.0 < self.entries_end && memory[entry.0] >> Key::AWAITED_SHIFT == wanted.0 as u64
    }

    /// Whether `child` can be the left child of a rule that is predicted here.
    #[inline(always)]
    pub(super) const fn has_left_corner(
        self,
        rules: &ChartRules<'_>,
        memory: &[u64],
        child: Nonterminal,
    ) -> bool {
        if self.entries() > FEW_ENTRIES {
            let corners = self.end - Self::corner_words(rules, self.entries());
            return memory[corners + child.0 as usize / 64] >> (child.0 % 64) & 1 != 0;
        }
        let mut entry = Entry(self.start);
        while entry.0 < self.entries_end {
            if rules.corner_sets.contains(rules.left_corners(entry.key(memory).awaited()), child.0)
            {
                return true;
            }
            entry.0 += Entry::WORDS;
        }
        false
    }
}
