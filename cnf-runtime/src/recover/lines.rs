//! The ends of lines at which something may have been left unfinished.
//!
//! People stop typing at the end of a line, but the recognizer often notices much later. A missing
//! `}` may show only at the end of the input, and putting it there would make all that lies between
//! a part of the block. Indentation tells where it belongs:
//!
//! ```text
//! if a {
//!     b;      <- the block is open here, and yet
//! c;          <- this line is no deeper than the one that opened it
//! ```
//!
//! The work is linear in the pieces that are looked at.

use super::menu::{Menu, Sort};
use super::piece::Piece;
use crate::input::Input;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

/// What a tab adds to the width of an indentation.
const TAB_WIDTH: usize = 4;

/// A line that holds a token.
struct Line {
    /// The indices of its pieces, without the layout around them.
    pieces: Range<usize>,
    width: usize,
}

/// What the indentation says of the end of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    Nothing,
    /// A block ends here that no bracket has opened, and no keyword such as `end` closes it.
    KeywordMissing,
    BracketMissing,
}

#[derive(Clone, Copy)]
pub(super) struct LineEnd {
    /// The index of the piece after the line's last.
    pub(super) index: usize,
    pub(super) hint: Hint,
}

/// The ends of all lines but the last, in order. `pieces` need not begin with the input.
pub(super) fn line_ends(pieces: &[Piece], input: Input<'_>, menu: &Menu) -> Vec<LineEnd> {
    let lines = lines(pieces, input);
    let sort = |index: usize| pieces[index].symbol().map(|it| menu.sort(it));
    let closing_keywords = closing_keywords(&lines, pieces, menu);
    let mut ends = Vec::new();
    // The width of each line that has opened a block, and the innermost bracket that it left open.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    let mut brackets = Brackets::default();
    for (above, line) in lines.iter().zip(lines.iter().skip(1)) {
        let (own_width, bracket) =
            brackets.read_line(above.width, above.pieces.clone().filter_map(sort));
        // A line that ends in an operator or a comma is only continued.
        let is_continued =
            matches!(sort(above.pieces.end - 1), Some(Sort::Operator | Sort::Separator));
        if bracket.is_some() || line.width > above.width && !is_continued && !menu.has_layout() {
            open.push((own_width, bracket));
        }
        let mut hint = Hint::Nothing;
        while let Some((width, bracket)) = open.pop_if(|&mut (width, _)| width >= line.width) {
            let closes = |index: usize| match bracket {
                Some(pair) => sort(index) == Some(Sort::Closer(pair)),
                None => pieces[index]
                    .symbol()
                    .is_some_and(|it| closing_keywords.contains(&menu.kind(it))),
            };
            // A parenthesis is often closed at the end of the last line within it.
            let is_closed_above = bracket.is_some()
                && above.width > width
                && above.pieces.clone().skip(1).rev().take(2).any(closes);
            if width == line.width && closes(line.pieces.start) || is_closed_above {
                continue;
            }
            if bracket.is_some() {
                hint = Hint::BracketMissing;
            } else if hint == Hint::Nothing {
                hint = Hint::KeywordMissing;
            }
        }
        ends.push(LineEnd { index: above.pieces.end, hint });
    }
    ends
}

fn lines(pieces: &[Piece], input: Input<'_>) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let mut end = 0;
    for (index, piece) in pieces.iter().enumerate() {
        if piece.is_blank(input) && !piece.is_made_up() {
            continue;
        }
        let before = input.bytes().get(end..piece.start as usize).unwrap_or_default();
        let line_start = before.iter().rposition(|&it| is_line_break(it)).map(|it| it + 1);
        match lines.last_mut() {
            Some(line) if line_start.is_none() => line.pieces.end = index + 1,
            _ => {
                let own = before[line_start.unwrap_or(0)..].iter();
                let blanks = own.take_while(|&&it| it == b' ' || it == b'\t');
                let width = blanks.map(|&it| if it == b'\t' { TAB_WIDTH } else { 1 }).sum();
                lines.push(Line { pieces: index..index + 1, width });
            }
        }
        end = end.max(piece.end as usize);
    }
    lines
}

pub(super) fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The open brackets, each with its kind and the width of its line.
#[derive(Default)]
struct Brackets(Vec<(usize, usize)>);

impl Brackets {
    /// Returns the line's width, and the innermost kind of bracket that it leaves open. A line that
    /// ends what an earlier one began, such as a long condition, counts with that line's width.
    fn read_line(
        &mut self,
        mut width: usize,
        sorts: impl Iterator<Item = Sort>,
    ) -> (usize, Option<usize>) {
        let mut inherited = self.0.len();
        for sort in sorts {
            match sort {
                Sort::Opener(pair) => self.0.push((pair, width)),
                Sort::Closer(_) => width = self.0.pop().map_or(width, |(_, own)| own.min(width)),
                _ => {}
            }
            inherited = inherited.min(self.0.len());
        }
        (width, self.0[inherited..].last().map(|&(bracket, _)| bracket))
    }
}

/// The kinds of the keywords that only ever begin a line which is indented less than the one
/// before.
fn closing_keywords(lines: &[Line], pieces: &[Piece], menu: &Menu) -> Vec<u32> {
    let mut always_dedents = BTreeMap::new();
    for (above, line) in lines.iter().zip(lines.iter().skip(1)) {
        if let Some(symbol) = pieces[line.pieces.start].symbol()
            && menu.sort(symbol) == Sort::Keyword
        {
            *always_dedents.entry(menu.kind(symbol)).or_insert(true) &= line.width < above.width;
        }
    }
    always_dedents.into_iter().filter(|&(_, always)| always).map(|(symbol, _)| symbol).collect()
}
