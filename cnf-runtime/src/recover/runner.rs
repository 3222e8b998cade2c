//! Takes pieces and edits on the recognizer, and tells how far it gets.

use super::piece::{Content, Piece, Pieces};
use super::proposal::{Manner, Proposal};
use super::source::{Place, Source};
use crate::input::Input;
use crate::lexer::{Change, Excuse};
use crate::limits::ErrorKind;
use crate::recognize::{Engine, Snapshot};
use alloc::vec::Vec;

/// An edit after which so many more pieces are taken is not followed further.
const HORIZON: usize = 4000;

/// What going back costs, in pieces taken: at least, and for so many words of the chart.
const REWIND_EFFORT: usize = 40;
const WORDS_PER_EFFORT: usize = 8;

/// A copy of the recognizer and the lexer between two pieces, to come back to.
pub(super) struct Station {
    pub(super) snapshot: Snapshot,
    pub(super) place: Place,
    /// How many pieces come before it.
    pub(super) index: usize,
}

pub(super) struct Applied {
    pub(super) removed: Vec<Piece>,
    pub(super) inserted: Vec<u32>,
}

pub(super) enum Halt {
    Accepted,
    /// At this piece, or else at the end of the input.
    Stuck(Option<Piece>),
    /// As many pieces have been taken as were asked for.
    Enough,
}

/// How far an edit has got.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// To the piece at this offset, past so many from the error on.
    Stuck {
        offset: u32,
        passed: usize,
    },
    All,
}

pub(super) struct Runner<'a, 'e> {
    pub(super) source: Source<'a>,
    pub(super) engine: &'e mut Engine<'static>,
    /// The offsets of pieces that precedence rules out, in order.
    pub(super) refused: &'e [u32],
    /// What trying edits may still cost, in pieces taken.
    pub(super) effort: usize,
}

impl Runner<'_, '_> {
    pub(super) fn spend(&mut self, effort: usize) {
        self.effort = self.effort.saturating_sub(effort);
    }

    pub(super) fn station(&mut self, place: &Place, index: usize) -> Result<Station, ErrorKind> {
        let snapshot = self.engine.snapshot()?;
        self.spend(snapshot.words() / WORDS_PER_EFFORT);
        Ok(Station { snapshot, place: place.copy(), index })
    }

    pub(super) fn return_to(&mut self, station: &Station) -> Place {
        self.spend(REWIND_EFFORT + station.snapshot.words() / WORDS_PER_EFFORT);
        self.engine.rewind(&station.snapshot);
        station.place.copy()
    }

    pub(super) fn next(&mut self, place: &mut Place) -> Result<Option<Piece>, ErrorKind> {
        self.source.next(place, self.engine)
    }

    pub(super) fn is_refused(&self, piece: Piece) -> bool {
        !piece.is_made_up()
            && piece.start < piece.end
            && self.refused.binary_search(&piece.start).is_ok()
    }

    /// Returns whether the engine took it.
    pub(super) fn take(&mut self, piece: Piece) -> Result<bool, ErrorKind> {
        if self.is_refused(piece) {
            return Ok(false);
        }
        match self.engine.feed(Input::Items(&Pieces { pieces: &[piece], input: self.source.input }))
        {
            Ok(()) => Ok(true),
            Err(stop) if stop.kind == ErrorKind::UnexpectedSymbol => Ok(false),
            Err(stop) => Err(stop.kind),
        }
    }

    /// Takes at most so many pieces, and reports each.
    pub(super) fn run(
        &mut self,
        place: &mut Place,
        most: usize,
        mut report: impl FnMut(Piece) -> Result<(), ErrorKind>,
    ) -> Result<Halt, ErrorKind> {
        for _ in 0..most {
            match self.next(place)? {
                Some(piece) if self.take(piece)? => report(piece)?,
                None if self.source.may_go_on() || self.engine.is_sentence()? => {
                    return Ok(Halt::Accepted);
                }
                stuck => return Ok(Halt::Stuck(stuck)),
            }
        }
        Ok(Halt::Enough)
    }

    pub(super) fn remove(&mut self, place: &mut Place) -> Result<Option<Piece>, ErrorKind> {
        self.remove_with(place, Excuse::Alone)
    }

    fn remove_with(
        &mut self,
        place: &mut Place,
        excuse: Excuse,
    ) -> Result<Option<Piece>, ErrorKind> {
        let piece = self.next(place)?;
        if let Some(piece) = piece {
            self.source.remove(place, piece, excuse);
        }
        Ok(piece)
    }

    /// Returns whether the engine took it.
    pub(super) fn insert(&mut self, place: &mut Place, symbol: u32) -> Result<bool, ErrorKind> {
        self.source.note(place, Change::Inserted(symbol));
        self.take(Piece { content: Content::MadeUp(symbol), start: 0, end: 0 })
    }

    /// Makes an edit where the engine stands, if it is possible.
    pub(super) fn apply(
        &mut self,
        place: &mut Place,
        edit: &Proposal,
    ) -> Result<Option<Applied>, ErrorKind> {
        let excuse = if let Manner::Excuse(excuse) = edit.manner { excuse } else { Excuse::Alone };
        let mut applied = Applied { removed: Vec::new(), inserted: edit.inserted.clone() };
        for _ in 0..edit.removed {
            applied.removed.extend(self.remove_with(place, excuse)?);
        }
        match edit.manner {
            Manner::Replacement | Manner::Finishing => {
                applied.inserted[0] = self.source.give_gap(place, edit.inserted[0]);
            }
            Manner::Indent => self.source.note(place, Change::Indented),
            Manner::Dedent => self.source.note(place, Change::Dedented),
            Manner::Plain | Manner::Excuse(_) => {}
        }
        for &symbol in &applied.inserted {
            if !self.insert(place, symbol)? {
                return Ok(None);
            }
        }
        Ok(Some(applied))
    }

    /// `error` is the offset of the error.
    pub(super) fn reach_of(
        &mut self,
        station: &Station,
        edit: &Proposal,
        error: u32,
    ) -> Result<Option<Reach>, ErrorKind> {
        let mut place = self.return_to(station);
        self.spend(edit.removed + edit.inserted.len());
        if self.apply(&mut place, edit)?.is_none() {
            return Ok(None);
        }
        self.reach(&mut place, error).map(Some)
    }

    pub(super) fn reach(&mut self, place: &mut Place, error: u32) -> Result<Reach, ErrorKind> {
        let mut passed = 0;
        while passed < HORIZON {
            let mut effort = 0;
            let halt = self.run(place, HORIZON - passed, |piece| {
                passed += usize::from(piece.start >= error);
                // A long token costs its length if it is read again.
                effort += 1 + (piece.end - piece.start) as usize / 32;
                Ok(())
            })?;
            self.spend(effort);
            match halt {
                Halt::Accepted => break,
                Halt::Stuck(piece) => {
                    return Ok(Reach::Stuck {
                        offset: piece.map_or(self.source.input.length() as u32, |it| it.start),
                        passed,
                    });
                }
                Halt::Enough => {}
            }
        }
        Ok(Reach::All)
    }
}
