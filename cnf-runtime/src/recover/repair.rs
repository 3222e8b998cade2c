//! Reads an input to its end, and repairs each error on the way.
//!
//! It takes pieces until the recognizer refuses one. Then it chooses an edit, makes it, and goes
//! on. An error right after a repair, with no piece taken in between, belongs to the same mistake.
//! If no edit helps, or there have been too many, it skips the rest of the input and makes up the
//! rest of the sentence.

use super::menu::{Menu, Sort};
use super::piece::{Content, Piece};
use super::proposal::{Balance, GUESS_COST, Manner, Proposal, REMOVAL_COST};
use super::runner::{Applied, Halt, Runner, Station};
use super::source::{Place, Source};
use crate::lexer::Chunk;
use crate::limits::ErrorKind;
use crate::parse::Meter;
use crate::recognize::{Cheapest, Engine};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::Tables;

/// The most errors that are reported. The last repair skips the rest of the input.
pub(super) const MAX_ERRORS: usize = 500;

/// The most symbols that are made up to close what is open, short of the end of the input.
pub(super) const MAX_CLOSING: usize = 40;

/// The most that is made up at the end of the input.
const MAX_COMPLETION: usize = 1 << 22;

/// Each error costs time in the size of the chart. Once the effort is spent, an error in a chart
/// of more words than this is the last.
const MAX_FREE_WORDS: usize = 10_000;

/// The largest chart that is completed. That takes several times the chart's own memory.
const MAX_COMPLETED_WORDS: usize = 1 << 21;

/// An edit that has been made.
pub(super) struct Repair {
    /// The index of the first piece after those that were removed: the first that was made up, if
    /// any.
    pub(super) index: usize,
    pub(super) removed: Vec<Piece>,
    pub(super) inserted: usize,
    pub(super) manner: Manner,
    /// Whether it is only a way to go on, and not likely to be what was meant.
    pub(super) is_guess: bool,
}

/// Where the input goes wrong, before that is put in words.
pub(super) struct Mistake {
    pub(super) piece: Option<Piece>,
    /// Whether it is precedence that rules the piece out.
    pub(super) is_refused: bool,
    /// A bit set of the classes that could have stood there.
    pub(super) expected: Vec<u8>,
    pub(super) repairs: Vec<Repair>,
}

pub(super) struct Repairer<'a, 'e> {
    pub(super) runner: Runner<'a, 'e>,
    pub(super) menu: &'e Menu,
    /// Symbols that precedence rules out, each with the index at which it was made up.
    pub(super) banned: &'e [(usize, u32)],
    pub(super) meter: Meter,
    /// The repaired input so far.
    pub(super) pieces: Vec<Piece>,
    pub(super) mistakes: Vec<Mistake>,
    pub(super) tables: &'static Tables<'static>,
    /// The brackets of the whole input, with the repairs so far.
    pub(super) balance: Balance,
    /// Made when a sentence first has to be finished.
    pub(super) cheapest: Option<Cheapest>,
}

/// What trying edits may cost on one input, in pieces: at least, and for each byte or item.
const EFFORT: usize = 8_000_000;
const EFFORT_PER_SYMBOL: usize = 2;

impl<'a, 'e> Repairer<'a, 'e> {
    /// The engine must stand at the start of a sentence.
    pub(super) fn new(
        chunk: Chunk<'a>,
        menu: &'e Menu,
        engine: &'e mut Engine<'static>,
    ) -> Result<Self, ErrorKind> {
        let (tables, length) = (engine.tables, chunk.input.length());
        let mut meter = Meter::new(engine.limits());
        meter.earn_memory(length);
        let source = Source::new(tables.lexer.as_ref(), chunk, &mut meter)?;
        let mut balance = Balance::default();
        for symbol in source.listed.iter().filter_map(|it| it.symbol()) {
            balance.add(menu.sort(symbol), 1);
        }
        let effort = EFFORT.saturating_add(EFFORT_PER_SYMBOL.saturating_mul(length));
        Ok(Self {
            runner: Runner { source, engine, refused: &[], effort },
            menu,
            banned: &[],
            meter,
            pieces: Vec::new(),
            mistakes: Vec::new(),
            tables,
            balance,
            cheapest: None,
        })
    }

    /// Fills `pieces` with a sentence, or with the beginning of one if the input may go on. Returns
    /// the place at its end, where the engine then stands.
    pub(super) fn repair_all(&mut self) -> Result<Place, ErrorKind> {
        let mut place = self.runner.source.start();
        loop {
            let checkpoint = self.runner.station(&place, self.pieces.len())?;
            self.runner.source.is_recording = true;
            let halt = self.runner.run(&mut place, usize::MAX, |it| {
                self.meter.push(&mut self.pieces, it).map(drop)
            })?;
            self.runner.source.is_recording = false;
            let Halt::Stuck(piece) = halt else { return Ok(place) };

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
        Ok(classes.iter().filter_map(|class| self.menu.symbols[class.0 as usize]).collect())
    }

    fn commit(&mut self, station: &Station, edit: &Proposal) -> Result<Place, ErrorKind> {
        let mut place = self.runner.return_to(station);
        self.runner.source.is_recording = true;
        let applied = self.runner.apply(&mut place, edit)?.expect("this edit has been tried");
        self.pieces.truncate(station.index);
        self.note(applied, edit.manner, edit.cost >= GUESS_COST)?;
        Ok(place)
    }

    /// Skips the rest of the input, and makes up the rest of the sentence.
    fn finish(&mut self, station: &Station) -> Result<Place, ErrorKind> {
        let mut place = self.runner.return_to(station);
        let may_go_on = self.runner.source.may_go_on();
        let inserted =
            if may_go_on { Vec::new() } else { self.completion(station, MAX_COMPLETION)? };
        if inserted.len() == MAX_COMPLETION {
            return Err(ErrorKind::MemoryLimit);
        }
        self.runner.source.is_recording = true;
        let mut removed = Vec::new();
        while let Some(piece) = self.runner.remove(&mut place)? {
            self.meter.push(&mut removed, piece)?;
        }
        removed.retain(|it| it.start < it.end);
        let is_guess = REMOVAL_COST as usize * removed.len() >= GUESS_COST as usize;
        self.note(Applied { removed, inserted }, Manner::Plain, is_guess)?;
        Ok(place)
    }

    /// The spans of the made-up pieces are set once all the pieces are known.
    fn note(
        &mut self,
        Applied { removed, inserted }: Applied,
        manner: Manner,
        is_guess: bool,
    ) -> Result<(), ErrorKind> {
        for piece in &removed {
            if let Some(sort) = self.sort_of(*piece) {
                self.balance.add(sort, -1);
            }
        }
        let repair = Repair {
            index: self.pieces.len(),
            removed,
            inserted: inserted.len(),
            manner,
            is_guess,
        };
        for symbol in inserted {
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
