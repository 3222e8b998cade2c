//! Finds each error, and chooses its repair.

use super::edits::{Balance, Edit};
use super::indentation::Indentation;
use super::menu::{Menu, Sort};
use super::piece::{Content, Piece};
use super::source::Place;
use super::trials::{Halt, Runner, Station};
use crate::lexer::Excuse;
use crate::limits::ErrorKind;
use crate::parse::Meter;
use crate::recognize::Cheapest;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::Tables;

/// The most errors that are reported. The last repair skips the rest of the input.
pub(super) const MAX_ERRORS: usize = 500;

/// How many pieces before an error an edit is tried, and at how many places that indentation
/// suggests.
pub(super) const MAX_DISTANCE: usize = 12;
const MAX_GAPS: usize = 24;

/// The most symbols that are made up to close what is open, short of the end of the input.
pub(super) const MAX_CLOSING: usize = 40;

/// The most that is made up at the end of the input.
const MAX_COMPLETION: usize = 1 << 22;

/// Each error costs time in the size of the chart. Once the effort is spent, an error in a chart
/// of more words than this is the last.
const MAX_FREE_WORDS: usize = 10_000;

/// The largest chart that is completed. That takes several times the chart's own memory.
const MAX_COMPLETED_WORDS: usize = 1 << 21;

/// The effort that one error may take.
const EFFORT_PER_ERROR: usize = 1_000_000;

/// An edit that has been made.
pub(super) struct Repair {
    /// The index of the first piece after those that were removed: the first that was made up, if
    /// any.
    pub(super) index: usize,
    pub(super) removed: Vec<Piece>,
    pub(super) inserted: usize,
}

/// Where the input goes wrong, before that is put in words.
pub(super) struct Mistake {
    pub(super) piece: Option<Piece>,
    pub(super) is_refused: bool,
    pub(super) expected: Vec<u8>,
    pub(super) repairs: Vec<Repair>,
}

pub(super) struct Repairer<'a, 'e> {
    pub(super) runner: Runner<'a, 'e>,
    pub(super) menu: &'e Menu,
    /// Symbols that precedence rules out, each with the index at which it was made up.
    pub(super) banned: &'e [(usize, u32)],
    pub(super) meter: Meter,
    pub(super) pieces: Vec<Piece>,
    pub(super) mistakes: Vec<Mistake>,
    pub(super) tables: &'static Tables<'static>,
    pub(super) balance: Balance,
    pub(super) cheapest: Option<Cheapest>,
    pub(super) indentation: Option<Indentation>,
}

/// The places at which edits are tried for one error. The last is the error's own.
pub(super) struct Site {
    pub(super) stations: Vec<Station>,
    pub(super) piece: Option<Piece>,
    pub(super) offset: u32,
    /// The index of a piece, and a closer that seems to be missing before it.
    pub(super) gaps: Vec<(usize, u32)>,
    /// The effort at which trials for this error end.
    pub(super) floor: usize,
}

impl Repairer<'_, '_> {
    /// Fills `pieces` with a sentence.
    pub(super) fn repair_all(&mut self) -> Result<(), ErrorKind> {
        for symbol in self.runner.source.listed.iter().filter_map(|it| it.symbol()) {
            self.balance.add(self.menu.sort(symbol), 1);
        }
        let mut place = self.runner.source.start();
        loop {
            let checkpoint = self.runner.station(&place, self.pieces.len())?;
            self.runner.source.is_recording = true;
            let halt = self.runner.run(&mut place, usize::MAX, |it| {
                self.meter.push(&mut self.pieces, it).map(drop)
            })?;
            self.runner.source.is_recording = false;
            let Halt::Stuck(piece) = halt else { return Ok(()) };

            let is_refused = piece.is_some_and(|it| self.runner.is_refused(it));
            let is_consequence =
                !self.mistakes.is_empty() && self.pieces.len() == checkpoint.index && !is_refused;
            if !is_consequence {
                let expected = self.expected()?;
                self.mistakes.push(Mistake { piece, is_refused, expected, repairs: Vec::new() });
            }
            let site = self.site(checkpoint, piece)?;
            let repairs = self.mistakes.last().map_or(0, |it| it.repairs.len());
            let is_too_deep =
                self.runner.effort == 0 && site.stations[0].snapshot.words() > MAX_FREE_WORDS;
            let edit = if self.mistakes.len() < MAX_ERRORS && repairs < MAX_CLOSING && !is_too_deep
            {
                self.choose(&site)?
            } else {
                None
            };
            match edit {
                Some(edit) => place = self.commit(&site.stations[edit.station], &edit)?,
                None => return self.finish(&site.stations[site.stations.len() - 1]),
            }
        }
    }

    pub(super) fn expected(&mut self) -> Result<Vec<u8>, ErrorKind> {
        let mut classes = vec![0; self.tables.alphabet.class_count.div_ceil(8)];
        self.runner.engine.expected(&mut classes)?;
        Ok(classes)
    }

    pub(super) fn sort_of(&self, piece: Piece) -> Option<Sort> {
        piece.symbol().map(|it| self.menu.sort(it))
    }

    /// The places where a closer seems to be missing since the checkpoint, as indices of `pieces`.
    fn gaps(&mut self, checkpoint: &Station) -> Vec<(usize, u32)> {
        let (&Place::Listed(first), Some(_)) = (&checkpoint.place, &self.tables.lexer) else {
            return Vec::new();
        };
        let source = &self.runner.source;
        let indentation = self
            .indentation
            .get_or_insert_with(|| Indentation::of(&source.listed, source.input, self.menu));
        let gaps = indentation.gaps(
            first..first + self.pieces.len() - checkpoint.index + 1,
            MAX_GAPS,
            self.menu,
        );
        gaps.iter().map(|it| (it.index - first + checkpoint.index, it.closer)).collect()
    }

    /// Reads again from the last repair, and makes a station wherever an edit may be tried.
    fn site(&mut self, checkpoint: Station, piece: Option<Piece>) -> Result<Site, ErrorKind> {
        let error = self.pieces.len();
        let distance = if self.runner.effort > 0 { MAX_DISTANCE } else { 0 };
        let gaps = if self.runner.effort > 0 { self.gaps(&checkpoint) } else { Vec::new() };
        let mut indices: Vec<_> = gaps
            .iter()
            .map(|it| it.0)
            .chain(error.saturating_sub(distance).max(checkpoint.index)..=error)
            .collect();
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
        Ok(Site {
            stations,
            piece,
            offset,
            gaps,
            floor: self.runner.effort.saturating_sub(EFFORT_PER_ERROR),
        })
    }

    pub(super) fn completion(
        &mut self,
        station: &Station,
        most: usize,
    ) -> Result<Vec<u32>, ErrorKind> {
        if station.snapshot.words() > MAX_COMPLETED_WORDS {
            return Err(ErrorKind::MemoryLimit);
        }
        let classes = self
            .runner
            .engine
            .completion(&self.menu.prices, &mut self.cheapest, most)?
            .unwrap_or_default();
        Ok(classes.iter().filter_map(|it| self.menu.symbols[it.0 as usize]).collect())
    }

    fn commit(&mut self, station: &Station, edit: &Edit) -> Result<Place, ErrorKind> {
        let mut place = self.runner.return_to(station);
        self.runner.source.is_recording = true;
        let removed = self.runner.apply(&mut place, edit)?.expect("a trial has made this edit");
        self.pieces.truncate(station.index);
        self.note(removed, &edit.inserted)?;
        Ok(place)
    }

    /// Skips the rest of the input, and makes up the rest of the sentence.
    fn finish(&mut self, station: &Station) -> Result<(), ErrorKind> {
        let mut place = self.runner.return_to(station);
        let completion = self.completion(station, MAX_COMPLETION)?;
        if completion.len() == MAX_COMPLETION {
            return Err(ErrorKind::MemoryLimit);
        }
        self.runner.source.is_recording = true;
        let mut removed = Vec::new();
        while let Some(piece) = self.runner.remove(&mut place, Excuse::Stays)? {
            self.meter.push(&mut removed, piece)?;
        }
        removed.retain(|it| it.start < it.end);
        self.note(removed, &completion)
    }

    /// The spans of the made-up pieces are set once all the pieces are known.
    fn note(&mut self, removed: Vec<Piece>, inserted: &[u32]) -> Result<(), ErrorKind> {
        for piece in &removed {
            if let Some(sort) = self.sort_of(*piece) {
                self.balance.add(sort, -1);
            }
        }
        let repair = Repair { index: self.pieces.len(), removed, inserted: inserted.len() };
        for &symbol in inserted {
            self.balance.add(self.menu.sort(symbol), 1);
            self.meter.push(
                &mut self.pieces,
                Piece { content: Content::MadeUp(symbol), start: 0, end: 0 },
            )?;
        }
        self.mistakes.last_mut().expect("a repair follows a mistake").repairs.push(repair);
        Ok(())
    }
}
