//! `#[indent]`: which line ends count, and where blocks begin and end.
//!
//! The indentation of each open block begins with that of the block around it. So one row of
//! **columns** holds them all: for each, whether it is a tab, and whether a block's indentation
//! ends with it. A new line is compared with that row, and what it has beyond is written after it.
//!
//! ```text
//! if a:          columns: (none)
//!     if b:               4 spaces, of which the last ends a level     Indent
//!         c               8 spaces: two levels                         Indent
//! d                       none                                         Dedent Dedent
//! ```
//!
//! Each line costs time in the width of its indentation.

use super::failure::Misindented;
use super::window::Window;
use cnf_tables::{LayoutRole, Lexer};
use core::ops::Range;

const FORM_FEED: u8 = 0x0C;

const TAB: u64 = 1;
const ENDS_LEVEL: u64 = 2;
/// With `ENDS_LEVEL`: recovery has excused this level, so no token ends it.
const EXCUSED: u64 = 4;
const BITS_PER_COLUMN: usize = 4;
const COLUMNS_PER_WORD: usize = 64 / BITS_PER_COLUMN;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    /// Its indentation has been read up to this offset.
    Measuring(u64),
    /// It has had only skipped text. Its indentation ends at this offset.
    Blank(u64),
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

/// A block that recovery has made up around a line which is not indented.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
enum MadeUpBlock {
    None,
    AroundNextLine,
    /// It ends before the next line that has at most this width.
    At(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    line: Line,
    brackets: usize,
    /// How many brackets were open before the last token, so that recovery can take that back.
    brackets_before: usize,
    /// The width of the innermost block's indentation, and of this line's.
    open: usize,
    width: usize,
    /// Whether the two differ within the shorter.
    is_mixed: bool,
    made_up: MadeUpBlock,
}

fn column(columns: &[u64], index: usize) -> u64 {
    columns[index / COLUMNS_PER_WORD] >> (index % COLUMNS_PER_WORD * BITS_PER_COLUMN)
        & (TAB | ENDS_LEVEL | EXCUSED)
}

fn set_column(columns: &mut [u64], index: usize, bits: u64) {
    let change = column(columns, index) ^ bits;
    columns[index / COLUMNS_PER_WORD] ^= change << (index % COLUMNS_PER_WORD * BITS_PER_COLUMN);
}

fn is_level(columns: &[u64], width: usize) -> bool {
    width == 0 || column(columns, width - 1) & ENDS_LEVEL != 0
}

impl Layout {
    pub(super) const NEW: Self = Self {
        line: Line::Measuring(0),
        brackets: 0,
        brackets_before: 0,
        open: 0,
        width: 0,
        is_mixed: false,
        made_up: MadeUpBlock::None,
    };

    #[inline(always)]
    pub(super) fn has_begun_line(&self) -> bool {
        self.line == Line::Begun
    }

    pub(super) fn is_in_brackets(&self) -> bool {
        self.brackets > 0
    }

    /// Reads the spaces and tabs that begin the line, unless that has been done. As in Python, a
    /// form feed among them starts the count anew.
    pub(super) fn measure(
        &mut self,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        columns: &mut [u64],
    ) -> Measured {
        while let Line::Measuring(at) = self.line {
            let bits = match (at < window.end()).then(|| window.byte(at)) {
                Some(b' ') => 0,
                Some(b'\t') => TAB,
                Some(FORM_FEED) if lexer.skips_alone(FORM_FEED) => {
                    self.begin_line(at + 1);
                    continue;
                }
                None if !window.is_last => return Measured::NeedsMore,
                _ => {
                    self.line = Line::Blank(at);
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

    fn begin_line(&mut self, at: u64) {
        self.line = Line::Measuring(at);
        self.width = 0;
        self.is_mixed = false;
    }

    /// Whether the byte at an offset is a part of this line's indentation that the lexer skips.
    pub(super) fn is_skipped_indentation(
        &self,
        lexer: &Lexer<'_>,
        window: &Window<'_>,
        at: u64,
    ) -> bool {
        matches!(self.line, Line::Blank(end) if at < end && lexer.skips_alone(window.byte(at)))
    }

    /// Takes note of skipped text before the first token of a line. If it joins the next line to
    /// one that is not indented, as Python's `\` does, the indentation of that next line counts.
    pub(super) fn note_skipped(&mut self, window: &Window<'_>, span: Range<u64>) {
        if self.width == 0 && !span.is_empty() && matches!(window.byte(span.end - 1), b'\n' | b'\r')
        {
            self.begin_line(span.end);
        }
    }

    /// The edge that the line's first token would bring about, and how many of them.
    pub(super) fn blocks_ahead(&self, columns: &[u64]) -> Result<(Block, usize), Misindented> {
        let made_up = matches!(self.made_up, MadeUpBlock::At(width) if self.width <= width);
        if self.is_mixed {
            Err(Misindented::Mixed)
        } else if self.width > self.open {
            Ok((Block::Begins, 1))
        } else if is_level(columns, self.width) {
            let ends_block =
                |&it: &usize| column(columns, it) & (ENDS_LEVEL | EXCUSED) == ENDS_LEVEL;
            Ok((
                Block::Ends,
                (self.width..self.open).filter(ends_block).count() + usize::from(made_up),
            ))
        } else {
            Err(Misindented::NoLevel)
        }
    }

    /// What still has to stand before the first token of the line.
    pub(super) fn next_block(&mut self, columns: &mut [u64]) -> Result<Option<Block>, Misindented> {
        debug_assert!(matches!(self.line, Line::Blank(_)));
        if self.is_mixed {
            return Err(Misindented::Mixed);
        }
        if self.width > self.open {
            self.open = self.width;
            set_column(columns, self.open - 1, column(columns, self.open - 1) | ENDS_LEVEL);
            Ok(Some(Block::Begins))
        } else if self.ends_made_up_block() {
            Ok(Some(Block::Ends))
        } else if self.width == self.open {
            self.line = Line::Begun;
            if self.made_up == MadeUpBlock::AroundNextLine {
                self.made_up = MadeUpBlock::At(self.open);
            }
            Ok(None)
        } else if is_level(columns, self.width) {
            self.end_level(columns).map_or_else(|| self.next_block(columns), |it| Ok(Some(it)))
        } else {
            Err(Misindented::NoLevel)
        }
    }

    /// Ends the innermost block, if there is one.
    pub(super) fn end_block(&mut self, columns: &[u64]) -> Option<Block> {
        while !self.ends_made_up_block() {
            if self.open == 0 {
                return None;
            } else if let Some(block) = self.end_level(columns) {
                return Some(block);
            }
        }
        Some(Block::Ends)
    }

    /// Ends the innermost block if recovery has made it up.
    fn ends_made_up_block(&mut self) -> bool {
        let is_innermost = self.made_up == MadeUpBlock::At(self.open);
        if is_innermost {
            self.made_up = MadeUpBlock::None;
        }
        is_innermost
    }

    fn end_level(&mut self, columns: &[u64]) -> Option<Block> {
        let is_excused = column(columns, self.open - 1) & EXCUSED != 0;
        self.open = (0..self.open).rfind(|&width| is_level(columns, width)).unwrap_or(0);
        (!is_excused).then_some(Block::Ends)
    }

    /// Notes a token that ends at `end`, and returns whether the rules get it.
    #[inline(always)]
    pub(super) fn passes(&mut self, role: LayoutRole, is_skipped: bool, end: u64) -> bool {
        self.brackets_before = self.brackets;
        match role {
            LayoutRole::LineEnd if self.is_in_brackets() => return false,
            LayoutRole::LineEnd => {
                let has_begun = self.has_begun_line();
                self.begin_line(end);
                return has_begun;
            }
            LayoutRole::Opens => self.brackets += 1,
            LayoutRole::Closes => self.brackets = self.brackets.saturating_sub(1),
            LayoutRole::None => {}
        }
        !is_skipped
    }
}

/// How recovery reads a line that returns to no open level.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Excuse {
    /// It alone is wrong, and belongs to the next block that is indented more.
    Alone,
    /// It belongs to the next block that is indented less, or to the next that is indented more,
    /// and so do the lines after it that are indented like it.
    Outer,
    Inner,
}

#[cfg(feature = "alloc")]
impl Layout {
    pub(super) fn excuse(&mut self, excuse: Excuse, columns: &mut [u64]) {
        if self.is_mixed {
            self.line = Line::Begun;
            return;
        }
        debug_assert!(0 < self.width && self.width < self.open);
        let inner = (self.width..self.open).find(|&it| is_level(columns, it)).unwrap_or(self.open);
        let mark = |columns: &mut [u64], width: usize, bits| {
            set_column(columns, width - 1, column(columns, width - 1) | bits)
        };
        match excuse {
            Excuse::Alone => self.width = inner,
            Excuse::Outer => mark(columns, self.width, ENDS_LEVEL | EXCUSED),
            Excuse::Inner => {
                mark(columns, self.width, column(columns, inner - 1) & !TAB);
                mark(columns, inner, EXCUSED);
            }
        }
    }

    /// No token is to end the innermost block that still needs one.
    pub(super) fn excuse_block(&mut self, columns: &mut [u64]) {
        let needs_token = |&it: &usize| column(columns, it) & (ENDS_LEVEL | EXCUSED) == ENDS_LEVEL;
        if let Some(index) = (0..self.open).rfind(needs_token) {
            set_column(columns, index, column(columns, index) | EXCUSED);
        }
    }

    pub(super) fn indent_next_line(&mut self) {
        self.made_up = MadeUpBlock::AroundNextLine;
    }

    /// Takes back what the last token did to the count of brackets.
    pub(super) fn forget_bracket(&mut self) {
        self.brackets = self.brackets_before;
    }
}
