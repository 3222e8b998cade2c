//! The **steps**: the part of the cache that replaying reads. It holds rows, edges and edits, each
//! known by its offset.

use super::lists::List;
use cnf_tables::Class;

/// A small cache has words of 16 bits, which are enough for its offsets, and so holds twice as
/// much.
pub(super) enum Steps<'a> {
    Narrow(&'a mut [u16]),
    Wide(&'a mut [u32]),
}

pub(super) trait Word: Copy + Into<u32> {}
impl Word for u16 {}
impl Word for u32 {}

impl<'a> Steps<'a> {
    /// The most narrow words that a cell can point into.
    pub(super) const MAX_NARROW: usize = 1 << (u16::BITS - Cell::TAG_BITS);

    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn new(memory: &'a mut [u32], is_narrow: bool) -> Self {
        if is_narrow {
            // SAFETY: any bits are a valid `u16` or `u32`, and the former's alignment is no
            // stricter.
            Self::Narrow(unsafe { memory.align_to_mut().1 })
        } else {
            Self::Wide(memory)
        }
    }

    #[inline]
    pub(super) fn cell(&self, place: usize) -> Cell {
        match self {
            Self::Narrow(words) => Cell::at(words, place),
            Self::Wide(words) => Cell::at(words, place),
        }
    }

    #[inline]
    pub(super) fn edge(&self, cell: Cell) -> Edge {
        match self {
            Self::Narrow(words) => Edge::at(words, cell),
            Self::Wide(words) => Edge::at(words, cell),
        }
    }

    pub(super) fn put(&mut self, first: usize, values: impl IntoIterator<Item = u32>) {
        for (place, value) in (first..).zip(values) {
            match self {
                Self::Narrow(words) => {
                    debug_assert!(value <= u16::MAX.into());
                    words[place] = value as u16;
                }
                Self::Wide(words) => words[place] = value,
            }
        }
    }
}

/// What to do on a class: an offset, and in the lowest bits a [`Tag`] that says of what. A row is
/// aligned so that its offset leaves those bits clear, which spares the commonest step a shift.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    /// The next state, and no more.
    State,
    Edit,
    Edge,
    Unknown,
}

impl Cell {
    const TAG_BITS: u32 = 2;

    pub(super) const UNKNOWN: Self = Self::new(Tag::Unknown, 0);
    /// The step is unknown, but it has been asked whether there is one.
    pub(super) const POSSIBLE: Self = Self::new(Tag::Unknown, 1);
    pub(super) const IMPOSSIBLE: Self = Self::new(Tag::Unknown, 2);

    #[inline(always)]
    pub(super) const fn new(tag: Tag, offset: usize) -> Self {
        debug_assert!(!matches!(tag, Tag::State));
        Self((offset as u32) << Self::TAG_BITS | tag as u32)
    }

    #[inline(always)]
    pub(super) fn at(steps: &[impl Word], place: usize) -> Self {
        Self(steps[place].into())
    }

    #[inline(always)]
    pub(super) fn tag(self) -> Tag {
        match self.0 % (1 << Self::TAG_BITS) {
            0 => Tag::State,
            1 => Tag::Edit,
            2 => Tag::Edge,
            _ => Tag::Unknown,
        }
    }

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 >> Self::TAG_BITS) as usize
    }
}

/// A state: a row, with a cell for each class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(pub(super) u32);

impl StateId {
    pub(super) const ALIGNMENT: usize = 1 << Cell::TAG_BITS;

    #[inline(always)]
    pub(super) fn of(cell: Cell) -> Self {
        debug_assert!(cell.tag() == Tag::State);
        Self(cell.0)
    }

    pub(super) fn cell(self) -> Cell {
        Cell(self.0)
    }

    #[inline(always)]
    pub(super) fn place_of(self, class: Class) -> usize {
        self.0 as usize + class.0 as usize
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
    pub(super) fn at(steps: &[impl Word], cell: Cell) -> Self {
        debug_assert!(cell.tag() == Tag::Edge);
        let words = &steps[cell.offset()..cell.offset() + Self::WORDS];
        Self {
            column: List(words[0].into()),
            then: Cell::at(words, 1),
            otherwise: Cell::at(words, 2),
        }
    }

    pub(super) fn store(self, steps: &mut Steps<'_>, cell: Cell) {
        steps.put(cell.offset(), [self.column.0, self.then.0, self.otherwise.0]);
    }
}

/// A step that changes the stack of ids.
pub(super) struct Edit<'s, W> {
    pub(super) to: StateId,
    pub(super) pops: usize,
    pub(super) pushes: &'s [W],
}

const EDIT_HEADER_WORDS: usize = 3;

impl<'s, W: Word> Edit<'s, W> {
    #[inline(always)]
    pub(super) fn at(steps: &'s [W], cell: Cell) -> Self {
        debug_assert!(cell.tag() == Tag::Edit);
        let first = cell.offset() + EDIT_HEADER_WORDS;
        let header = &steps[cell.offset()..first];
        Self {
            to: StateId(header[0].into()),
            pops: header[1].into() as usize,
            pushes: &steps[first..first + header[2].into() as usize],
        }
    }

    pub(super) fn words(&self) -> usize {
        EDIT_HEADER_WORDS + self.pushes.len()
    }

    pub(super) fn store(&self, steps: &mut Steps<'_>, cell: Cell) {
        let header = [self.to.0, self.pops as u32, self.pushes.len() as u32];
        steps.put(cell.offset(), header.into_iter().chain(self.pushes.iter().map(|&it| it.into())));
    }
}
