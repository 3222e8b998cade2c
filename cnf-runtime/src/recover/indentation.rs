//! Where the indentation says that a block has ended, though no closer stands there.
//!
//! A missing `}` shows only much later, often at the end of the input. Putting it there would make
//! all that lies between a part of the block.

use super::menu::{Menu, Sort};
use super::piece::Piece;
use crate::input::Input;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A line that holds a token.
#[derive(Clone, Copy)]
struct Line {
    /// The index of its first piece.
    first: usize,
    width: usize,
}

/// A piece before which a closer seems to be missing, and that closer.
pub(super) struct Gap {
    pub(super) index: usize,
    pub(super) closer: u32,
}

pub(super) struct Indentation {
    /// In the order of the input. Each has the index of a piece, and the opener's kind of bracket.
    unclosed: Vec<(usize, Option<usize>)>,
    /// The keywords that only ever begin a line which is indented less than the one before.
    keywords: Vec<u32>,
}

fn lines(pieces: &[Piece], input: Input<'_>) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut end = 0;
    for (first, piece) in pieces.iter().enumerate() {
        let before = &input.bytes()[end..piece.start as usize];
        let line_start = before
            .iter()
            .rposition(|&it| it == b'\n')
            .map(|it| it + 1)
            .or((first == 0).then_some(0));
        if let Some(start) = line_start {
            let blanks = before[start..].iter().take_while(|&&it| it == b' ' || it == b'\t');
            lines.push(Line {
                first,
                width: blanks.map(|&it| if it == b'\t' { 4 } else { 1 }).sum(),
            });
        }
        end = piece.end as usize;
    }
    lines
}

impl Indentation {
    pub(super) fn of(pieces: &[Piece], input: Input<'_>, menu: &Menu) -> Self {
        let lines = lines(pieces, input);
        let sort = |index: usize| pieces[index].symbol().map(|it| menu.sort(it));
        let mut always_dedents = BTreeMap::new();
        for (index, line) in lines.iter().enumerate() {
            let dedents = index > 0 && line.width < lines[index - 1].width;
            if let Some(symbol) = pieces[line.first].symbol()
                && sort(line.first) == Some(Sort::Keyword)
            {
                *always_dedents.entry(symbol).or_insert(true) &= dedents;
            }
        }
        let keywords: Vec<u32> =
            always_dedents.into_iter().filter(|it| it.1).map(|it| it.0).collect();

        let mut unclosed = Vec::new();
        // The lines that have deeper ones after them, each with the innermost bracket that it
        // leaves open.
        let mut open: Vec<(Line, Option<usize>)> = Vec::new();
        for pair in lines.windows(2) {
            let above = pair[0];
            let line = pair[1];
            let last = sort(line.first - 1);
            if line.width > above.width {
                let mut brackets = Vec::new();
                for sort in (above.first..line.first).filter_map(sort) {
                    match sort {
                        Sort::Opener(pair) => brackets.push(pair),
                        Sort::Closer(_) => drop(brackets.pop()),
                        _ => {}
                    }
                }
                // A line that ends in an operator or a comma is only continued.
                if !brackets.is_empty() || !matches!(last, Some(Sort::Operator | Sort::Separator)) {
                    open.push((above, brackets.pop()));
                }
            }
            while let Some((opener, bracket)) = open.pop_if(|it| it.0.width >= line.width) {
                let closes = |index: usize| match bracket {
                    Some(pair) => sort(index) == Some(Sort::Closer(pair)),
                    None => pieces[index].symbol().is_some_and(|it| keywords.contains(&it)),
                };
                // A parenthesis is often closed at the end of the last line within it.
                let is_closed_above =
                    bracket.is_some() && (above.first + 1..line.first).rev().take(2).any(closes);
                if !(opener.width == line.width && closes(line.first) || is_closed_above) {
                    unclosed.push((line.first, bracket));
                }
            }
        }
        Self { unclosed, keywords }
    }

    /// The last places in a range of pieces, at most so many.
    pub(super) fn gaps(
        &self,
        within: core::ops::Range<usize>,
        most: usize,
        menu: &Menu,
    ) -> Vec<Gap> {
        let end = self.unclosed.partition_point(|it| it.0 < within.end);
        let nearest =
            self.unclosed[..end].iter().rev().take_while(|it| it.0 >= within.start).take(most);
        let mut gaps = Vec::new();
        for &(index, bracket) in nearest {
            let is_closer = |symbol: &u32| match bracket {
                Some(pair) => menu.sort(*symbol) == Sort::Closer(pair),
                None => {
                    self.keywords.contains(symbol)
                        || matches!(
                            menu.terminal(*symbol),
                            cnf_tables::Terminal::Word("end")
                                | cnf_tables::Terminal::WordInAnyCase("end")
                        )
                }
            };
            gaps.extend(
                menu.symbols
                    .iter()
                    .flatten()
                    .copied()
                    .filter(is_closer)
                    .map(|closer| Gap { index, closer }),
            );
        }
        gaps.reverse();
        gaps
    }
}
