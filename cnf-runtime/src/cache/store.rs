//! The cache's tables. They are allocated once and never grow: when one is full, all are cleared.

use crate::chart::Entry;
use crate::tables::Class;
use alloc::vec;
use alloc::vec::Vec;

/// The largest store whose offsets fit in a [`Cell`].
const MAX_BYTES: usize = 1 << 30;
const MAX_EDGES_PASSED: usize = 128;
const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// The offset of a column's header in the interned entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ColumnId(pub(super) u32);

/// The offset of a state's row of cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(pub(super) u32);

/// What to do on a class: a tag, and a number below it. A bare number is just the next state.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub(super) u32);

impl Cell {
    /// The number is the offset of an [`Edit`].
    pub(super) const EDIT: u32 = 1 << 30;
    /// The number is the first of a list of [`Edge`]s.
    pub(super) const READ: u32 = 2 * Self::EDIT;
    pub(super) const UNKNOWN: u32 = 3 * Self::EDIT;

    #[inline(always)]
    pub(super) fn tag(self) -> u32 {
        self.0 & Self::UNKNOWN
    }

    #[inline(always)]
    fn number(self) -> u32 {
        self.0 % Self::EDIT
    }
}

/// A question to the next column down. Lists of these are short and dense, and beat a hash map.
#[derive(Clone, Copy)]
struct Edge {
    column: ColumnId,
    then: Cell,
    /// Another edge for the same place on the stack, or [`Cell::UNKNOWN`].
    otherwise: Cell,
}

/// A step that changes the stack of ids.
pub(super) struct Edit<'s> {
    pub(super) to: StateId,
    pub(super) pops: usize,
    pub(super) pushes: &'s [u32],
}

pub(super) struct Store {
    /// A row for each state. The cell of [`Class::END`], which is never stepped on, holds the
    /// offset of the state's entries.
    pub(super) cells: Vec<u32>,
    row_length: usize,
    /// Columns and frontiers, each after a header: `[count and owner, a state's row]`. The owner is
    /// 0 for a column, and for a frontier one more than its highest column's id.
    entries: Vec<Entry>,
    /// A hash set of one more than each header's offset.
    headers: Vec<u32>,
    header_count: usize,
    edges: Vec<Edge>,
    /// `[to, pops, number of pushes, pushes…]` for each edit.
    edits: Vec<u32>,
    full: bool,
}

impl Store {
    pub(super) fn new(bytes: usize, class_count: usize) -> Self {
        let bytes = bytes.clamp(256, MAX_BYTES);
        let slots = 1 << (bytes / 64).ilog2();
        Self {
            cells: Vec::with_capacity(bytes / 2 / size_of::<u32>()),
            row_length: class_count,
            entries: Vec::with_capacity(bytes / 4 / size_of::<Entry>()),
            headers: vec![0; slots],
            header_count: 0,
            edges: Vec::with_capacity(bytes / 8 / size_of::<Edge>()),
            edits: Vec::with_capacity(bytes / 16 / size_of::<u32>()),
            full: false,
        }
    }

    pub(super) fn clear_if_full(&mut self) {
        if self.full {
            self.cells.clear();
            self.entries.clear();
            self.edits.clear();
            self.headers.fill(0);
            self.edges.clear();
            (self.header_count, self.full) = (0, false);
        }
    }

    fn require(&mut self, room: bool) -> Option<()> {
        self.full |= !room;
        room.then_some(())
    }

    pub(super) fn column(&mut self, entries: &[Entry]) -> Option<ColumnId> {
        self.intern(0, entries).map(|header| ColumnId(header as u32))
    }

    pub(super) fn state(&mut self, top: ColumnId, frontier: &[Entry]) -> Option<StateId> {
        self.require(has_room(&self.cells, self.row_length))?;
        let first_new = self.entries.len();
        let header = self.intern(top.0 + 1, frontier)?;
        if header == first_new {
            let row = self.cells.len();
            self.cells.resize(row + self.row_length, Cell::UNKNOWN);
            self.cells[row] |= header as u32;
            self.entries[header][1] = row as u64;
        }
        Some(StateId(self.entries[header][1] as u32))
    }

    fn intern(&mut self, owner: u32, entries: &[Entry]) -> Option<usize> {
        let title = entries.len() as u64 | u64::from(owner) << 32;
        let mix = |hash: u64, word: &u64| (hash.rotate_left(26) ^ word).wrapping_mul(HASH_FACTOR);
        let hash = entries.as_flattened().iter().fold(mix(0, &title), mix);
        let mut slot = (hash >> 40) as usize & (self.headers.len() - 1);
        while let Some(header) = (self.headers[slot] as usize).checked_sub(1) {
            if self.entries[header][0] == title && self.entries_at(header) == entries {
                return Some(header);
            }
            slot = (slot + 1) & (self.headers.len() - 1);
        }
        let sparse = self.header_count < self.headers.len() / 2;
        self.require(sparse && has_room(&self.entries, 1 + entries.len()))?;
        let header = self.entries.len();
        self.entries.push([title, 0]);
        self.entries.extend_from_slice(entries);
        self.headers[slot] = header as u32 + 1;
        self.header_count += 1;
        Some(header)
    }

    fn entries_at(&self, header: usize) -> &[Entry] {
        &self.entries[header + 1..][..self.entries[header][0] as u32 as usize]
    }

    pub(super) fn entries_of(&self, column: ColumnId) -> &[Entry] {
        self.entries_at(column.0 as usize)
    }

    /// A state's highest column and its frontier.
    pub(super) fn parts_of(&self, state: StateId) -> (ColumnId, &[Entry]) {
        let header = Cell(self.cells[state.0 as usize]).number() as usize;
        (ColumnId((self.entries[header][0] >> 32) as u32 - 1), self.entries_at(header))
    }

    /// What a [`Cell::READ`] leads to when `column` is next.
    #[inline(always)]
    pub(super) fn follow(&self, mut cell: Cell, column: ColumnId) -> Cell {
        loop {
            let edge = self.edges[cell.number() as usize];
            if edge.column == column {
                return edge.then;
            }
            cell = edge.otherwise;
            if cell.tag() != Cell::READ {
                return cell;
            }
        }
    }

    #[inline(always)]
    pub(super) fn edit(&self, cell: Cell) -> Edit<'_> {
        let (head, rest) = self.edits[cell.number() as usize..].split_at(3);
        Edit { to: StateId(head[0]), pops: head[1] as usize, pushes: &rest[..head[2] as usize] }
    }

    /// Records that on `class`, with `read` on top of the ids, `from` becomes `to` and `read`
    /// becomes `written`.
    pub(super) fn record(
        &mut self,
        from: StateId,
        class: Class,
        read: &[ColumnId],
        written: &[ColumnId],
        to: StateId,
    ) -> Option<()> {
        self.require(
            has_room(&self.edges, read.len()) && has_room(&self.edits, 3 + written.len()),
        )?;
        let unchanged = read.iter().zip(written).take_while(|(old, new)| old == new).count();
        let (pops, pushes) = (read.len() - unchanged, &written[unchanged..]);
        let mut outcome = Cell(to.0);
        if pops > 0 || !pushes.is_empty() {
            outcome = Cell(Cell::EDIT | self.edits.len() as u32);
            self.edits.extend([to.0, pops as u32, pushes.len() as u32]);
            self.edits.extend(pushes.iter().map(|column| column.0));
        }
        let first = (from.0 + class.0) as usize;
        self.cells[first] = self.link(Cell(self.cells[first]), read, outcome, 0).0;
        Some(())
    }

    /// Returns `cell`, or its replacement, with a path through `read` (from its end) to `outcome`.
    /// Having `passed` too many edges, it drops the rest of that list. So a step, and this
    /// recursion, stay short.
    fn link(&mut self, cell: Cell, read: &[ColumnId], outcome: Cell, passed: usize) -> Cell {
        let Some((&column, lower)) = read.split_last() else { return outcome };
        if cell.tag() != Cell::READ || passed > MAX_EDGES_PASSED {
            let unknown = Cell(Cell::UNKNOWN);
            let then = self.link(unknown, lower, outcome, passed);
            self.edges.push(Edge { column, then, otherwise: unknown });
            return Cell(Cell::READ | (self.edges.len() as u32 - 1));
        }
        let index = cell.number() as usize;
        let edge = self.edges[index];
        if edge.column == column {
            self.edges[index].then = self.link(edge.then, lower, outcome, passed);
        } else {
            self.edges[index].otherwise = self.link(edge.otherwise, read, outcome, passed + 1);
        }
        cell
    }
}

fn has_room<T>(list: &Vec<T>, more: usize) -> bool {
    list.len() + more <= list.capacity()
}
