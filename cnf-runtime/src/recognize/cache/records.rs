//! The records of the cache. Each handle is an offset into one of two arrays of 32-bit words: the
//! **steps**, which replaying reads, and the **lists** of entries, which only the chart needs.

use crate::recognize::chart::RelativeEntry;
use cnf_tables::Class;

/// What to do on a class: a tag, and an offset below it. With no tag it is just the next state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell(pub(super) u32);

impl Cell {
    /// The offset is that of an [`Edit`].
    pub(super) const EDIT: u32 = 1 << 30;
    /// The offset is that of an [`Edge`].
    pub(super) const READ: u32 = 2 * Self::EDIT;
    pub(super) const UNKNOWN: u32 = 3 * Self::EDIT;
    /// The step is unknown, but it has been asked whether there is one.
    pub(super) const POSSIBLE: Self = Self(Self::UNKNOWN | 1);
    pub(super) const IMPOSSIBLE: Self = Self(Self::UNKNOWN | 2);

    #[inline(always)]
    pub(super) fn tag(self) -> u32 {
        self.0 & Self::UNKNOWN
    }

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 % Self::EDIT) as usize
    }
}

/// A state: a row of the steps, with a cell for each class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(pub(super) u32);

impl StateId {
    #[inline(always)]
    pub(super) fn place_of(self, class: Class) -> usize {
        self.0 as usize + class.0 as usize
    }

    /// No step is taken on the end of the input, so its cell is free to name the frontier.
    pub(super) fn frontier(self, steps: &[u32]) -> List {
        List(Cell(steps[self.place_of(Class::END)]).offset() as u32)
    }
}

/// A question to the next column down. Chains of these are short, and beat a hash map.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) column: List,
    pub(super) then: Cell,
    /// Another edge for the same place on the stack, or [`Cell::UNKNOWN`].
    pub(super) otherwise: Cell,
}

impl Edge {
    pub(super) const WORDS: usize = 3;

    #[inline(always)]
    pub(super) fn at(steps: &[u32], cell: Cell) -> Self {
        let words = &steps[cell.offset()..cell.offset() + Self::WORDS];
        Self { column: List(words[0]), then: Cell(words[1]), otherwise: Cell(words[2]) }
    }

    pub(super) fn store(self, steps: &mut [u32], cell: Cell) {
        steps[cell.offset()..][..Self::WORDS].copy_from_slice(&[
            self.column.0,
            self.then.0,
            self.otherwise.0,
        ]);
    }
}

/// A step that changes the stack of ids.
pub(super) struct Edit<'s> {
    pub(super) to: StateId,
    pub(super) pops: usize,
    pub(super) pushes: &'s [u32],
}

impl<'s> Edit<'s> {
    pub(super) const HEADER_WORDS: usize = 3;

    #[inline(always)]
    pub(super) fn at(steps: &'s [u32], cell: Cell) -> Self {
        let first = cell.offset() + Self::HEADER_WORDS;
        let header = &steps[cell.offset()..first];
        Self {
            to: StateId(header[0]),
            pops: header[1] as usize,
            pushes: &steps[first..first + header[2] as usize],
        }
    }

    pub(super) fn store(&self, steps: &mut [u32], cell: Cell) {
        let (header, rest) = steps[cell.offset()..].split_at_mut(Self::HEADER_WORDS);
        header.copy_from_slice(&[self.to.0, self.pops as u32, self.pushes.len() as u32]);
        rest[..self.pushes.len()].copy_from_slice(self.pushes);
    }
}

/// The entries of a column or of a frontier. A column's id is this offset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct List(pub(super) u32);

/// What stands before a list's entries.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) entries: usize,
    /// For a frontier, the highest column, with which it makes `state`. For a column,
    /// [`List::NONE`].
    pub(super) top: List,
    pub(super) state: StateId,
    /// The next list with the same hash.
    pub(super) collision: List,
}

impl List {
    pub(super) const NONE: Self = Self(u32::MAX);
    const HEADER_WORDS: usize = 4;
    const ENTRY_WORDS: usize = 4;

    pub(super) fn words_for(entries: usize) -> usize {
        Self::HEADER_WORDS + Self::ENTRY_WORDS * entries
    }

    pub(super) fn header(self, lists: &[u32]) -> Header {
        let words = &lists[self.0 as usize..][..Self::HEADER_WORDS];
        Header {
            entries: words[0] as usize,
            top: Self(words[1]),
            state: StateId(words[2]),
            collision: Self(words[3]),
        }
    }

    pub(super) fn entries(self, lists: &[u32]) -> impl Iterator<Item = RelativeEntry> {
        let join = |low: u32, high: u32| u64::from(low) | u64::from(high) << 32;
        let records = lists[self.0 as usize + Self::HEADER_WORDS..].as_chunks().0;
        let own = records[..self.header(lists).entries].iter();
        own.map(move |&[a, b, c, d]| RelativeEntry { rule: join(a, b), distances: join(c, d) })
    }

    pub(super) fn store(self, lists: &mut [u32], header: Header, entries: &[RelativeEntry]) {
        let records = lists[self.0 as usize..].as_chunks_mut().0;
        records[0] = [header.entries as u32, header.top.0, header.state.0, header.collision.0];
        for (record, &RelativeEntry { rule, distances }) in records[1..].iter_mut().zip(entries) {
            *record =
                [rule as u32, (rule >> 32) as u32, distances as u32, (distances >> 32) as u32];
        }
    }
}
