//! The places at which edits are tried for one error.

use super::lines::{Hint, LineEnd, is_line_break, line_ends};
use super::piece::Piece;
use super::repair::Repairer;
use super::runner::Station;
use crate::limits::ErrorKind;
use alloc::vec::Vec;

/// How many pieces before an error a single edit is tried.
pub(super) const MAX_DISTANCE: usize = 12;

/// How many ends of lines are tried: of the nearest, and of those with each kind of hint.
const NEAREST_LINE_ENDS: usize = 2;
const HINTED_LINE_ENDS: usize = 24;

/// How many pieces before the last repair are looked at, for the blocks that they open.
const CONTEXT: usize = 4000;

/// The effort that one error may take.
const EFFORT_PER_ERROR: usize = 1_000_000;

pub(super) struct Site {
    /// In the order of the input. The last stands just before the offending piece.
    pub(super) stations: Vec<Station>,
    /// The offending piece, or `None` at the end of the input, and its offset.
    pub(super) piece: Option<Piece>,
    pub(super) offset: u32,
    /// Each of these has a station.
    pub(super) line_ends: Vec<LineEnd>,
    /// The effort that must be left when this error is done.
    pub(super) least_effort: usize,
}

impl Repairer<'_, '_> {
    /// Reads again from the last repair, and makes a station wherever an edit may be tried.
    pub(super) fn site(
        &mut self,
        checkpoint: Station,
        piece: Option<Piece>,
    ) -> Result<Site, ErrorKind> {
        let error = self.pieces.len();
        let (distance, line_ends) = match self.runner.effort {
            0 => (0, Vec::new()),
            _ => (MAX_DISTANCE, self.line_ends_to_try(checkpoint.index, piece)),
        };
        let near = error.saturating_sub(distance).max(checkpoint.index)..=error;
        let mut indices: Vec<_> = line_ends.iter().map(|it| it.index).chain(near).collect();
        indices.sort_unstable();
        indices.dedup();
        let mut place = self.runner.return_to(&checkpoint);
        let mut stations: Vec<Station> = Vec::new();
        for index in indices {
            let done = stations.last().map_or(checkpoint.index, |it| it.index);
            self.runner.run(&mut place, index - done, |_| Ok(()))?;
            stations.push(self.runner.station(&place, index)?);
        }
        let offset = piece.map_or(self.runner.source.input.length() as u32, |it| it.start);
        let least_effort = self.runner.effort.saturating_sub(EFFORT_PER_ERROR);
        Ok(Site { stations, piece, offset, line_ends, least_effort })
    }

    /// Those from the index `earliest` up to the offending piece, the nearest first.
    fn line_ends_to_try(&mut self, earliest: usize, piece: Option<Piece>) -> Vec<LineEnd> {
        let input = self.runner.source.input;
        if self.tables.lexer.is_none() {
            return Vec::new();
        }
        let first = earliest.saturating_sub(CONTEXT);
        self.pieces.extend(piece);
        let mut all = line_ends(&self.pieces[first..], input, self.menu);
        self.pieces.truncate(self.pieces.len() - usize::from(piece.is_some()));
        all.iter_mut().for_each(|it| it.index += first);
        // The error may be a line end itself, or one of the empty tokens after it.
        if piece.is_none_or(|it| {
            it.is_blank(input) && it.text(input).iter().all(|&it| is_line_break(it))
        }) {
            let last = self.pieces[earliest..].iter().rposition(|it| !it.is_blank(input));
            let index = earliest + last.map_or(0, |it| it + 1);
            all.push(LineEnd { index, hint: Hint::Nothing });
        }
        all.retain(|it| it.index >= earliest);
        all.reverse();
        let hinted = |hint| {
            all.iter()
                .skip(NEAREST_LINE_ENDS)
                .filter(move |it| it.hint == hint)
                .take(HINTED_LINE_ENDS)
        };
        let nearest = all.iter().take(NEAREST_LINE_ENDS);
        // A statement may lack a last clause, which belongs behind the block that has just ended.
        let last = self.pieces.last().and_then(|it| it.symbol());
        let behind_block = last
            .filter(|&it| self.menu.is_dedent(it))
            .map(|_| LineEnd { index: self.pieces.len(), hint: Hint::Nothing });
        behind_block
            .iter()
            .chain(nearest)
            .chain(hinted(Hint::BracketMissing))
            .chain(hinted(Hint::KeywordMissing))
            .copied()
            .collect()
    }
}
