//! `#[indent]`: which line ends count, and where blocks begin and end.
//!
//! The indentation of each open block begins with that of the block around it. So one row of
//! **columns** holds them all: for each, whether it is a tab, and whether a block's indentation ends
//! with it. A new line is compared with that row, and what it has beyond is written after it.

use super::{Misindented, Window};
use cnf_tables::LayoutRole;

const TAB: u64 = 1;
const ENDS_LEVEL: u64 = 2;
const BITS_PER_COLUMN: usize = 2;
const COLUMNS_PER_WORD: usize = 64 / BITS_PER_COLUMN;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    /// Its indentation has been read up to this offset.
    Measuring(u64),
    /// It has had only skipped text.
    Blank,
    /// It has had a token.
    Begun,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    Begins,
    Ends,
}

pub(super) enum Measured {
    Done,
    NeedsMore,
    NeedsRoom,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    line: Line,
    brackets: usize,
    /// The width of the innermost block's indentation, and of this line's.
    open: usize,
    width: usize,
    /// Whether the two differ within the shorter.
    is_mixed: bool,
}

fn column(columns: &[u64], index: usize) -> u64 {
    columns[index / COLUMNS_PER_WORD] >> (index % COLUMNS_PER_WORD * BITS_PER_COLUMN)
        & (TAB | ENDS_LEVEL)
}

fn set_column(columns: &mut [u64], index: usize, bits: u64) {
    let change = column(columns, index) ^ bits;
    columns[index / COLUMNS_PER_WORD] ^= change << (index % COLUMNS_PER_WORD * BITS_PER_COLUMN);
}

fn is_level(columns: &[u64], width: usize) -> bool {
    width == 0 || column(columns, width - 1) & ENDS_LEVEL != 0
}

impl Layout {
    pub(super) const NEW: Self =
        Self { line: Line::Measuring(0), brackets: 0, open: 0, width: 0, is_mixed: false };

    #[inline(always)]
    pub(super) fn has_begun_line(&self) -> bool {
        self.line == Line::Begun
    }

    pub(super) fn is_in_brackets(&self) -> bool {
        self.brackets > 0
    }

    /// Reads the spaces and tabs that begin the line, unless that has been done.
    pub(super) fn measure(&mut self, window: &Window<'_>, columns: &mut [u64]) -> Measured {
        while let Line::Measuring(at) = self.line {
            let bits = match (at < window.end()).then(|| window.byte(at)) {
                Some(b' ') => 0,
                Some(b'\t') => TAB,
                None if !window.is_last => return Measured::NeedsMore,
                _ => {
                    self.line = Line::Blank;
                    break;
                }
            };
            if self.width < self.open {
                self.is_mixed |= column(columns, self.width) & TAB != bits;
            } else if self.width < columns.len() * COLUMNS_PER_WORD {
                set_column(columns, self.width, bits);
            } else {
                return Measured::NeedsRoom;
            }
            self.width += 1;
            self.line = Line::Measuring(at + 1);
        }
        Measured::Done
    }

    /// What still has to stand before the first token of the line.
    pub(super) fn next_block(&mut self, columns: &mut [u64]) -> Result<Option<Block>, Misindented> {
        debug_assert!(self.line == Line::Blank);
        if self.is_mixed {
            return Err(Misindented::Mixed);
        }
        if self.width > self.open {
            self.open = self.width;
            set_column(columns, self.open - 1, column(columns, self.open - 1) | ENDS_LEVEL);
            Ok(Some(Block::Begins))
        } else if self.width == self.open {
            self.line = Line::Begun;
            Ok(None)
        } else if is_level(columns, self.width) {
            Ok(self.end_block(columns))
        } else {
            Err(Misindented::NoLevel)
        }
    }

    pub(super) fn end_block(&mut self, columns: &[u64]) -> Option<Block> {
        self.open = (0..self.open).rfind(|&width| is_level(columns, width))?;
        Some(Block::Ends)
    }

    /// Notes a token that ends at `end`, and returns whether the rules get it.
    #[inline(always)]
    pub(super) fn passes(&mut self, role: LayoutRole, is_skipped: bool, end: u64) -> bool {
        match role {
            LayoutRole::LineEnd if self.is_in_brackets() => return false,
            LayoutRole::LineEnd => {
                self.width = 0;
                self.is_mixed = false;
                return core::mem::replace(&mut self.line, Line::Measuring(end)) == Line::Begun;
            }
            LayoutRole::Opens => self.brackets += 1,
            LayoutRole::Closes => self.brackets = self.brackets.saturating_sub(1),
            LayoutRole::None => {}
        }
        !is_skipped
    }
}
