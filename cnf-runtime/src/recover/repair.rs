//! Finds each error, and chooses its repair.

use super::edits::{Balance, DISTANCE_COST, Edit, OTHER_LINE_COST, REPLACEMENT_BONUS};
use super::indentation::Indentation;
use super::menu::{Menu, Sort};
use super::piece::{Content, Piece};
use super::source::Place;
use super::trials::{Halt, Reach, Runner, Station};
use crate::lexer::{Excuse, Mismatch};
use crate::limits::ErrorKind;
use crate::parse::Meter;
use crate::recognize::Cheapest;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Class, Tables};

/// The most errors that are reported. The last repair skips the rest of the input.
pub(super) const MAX_ERRORS: usize = 500;

/// How many pieces before an error an edit is tried, and at how many places that indentation
/// suggests.
const MAX_DISTANCE: usize = 12;
const MAX_GAPS: usize = 24;

/// A repair must be followed by so many good pieces. An error before that belongs to it.
const ENOUGH_PASSED: usize = 3;

/// The most symbols that are made up to close what is open, short of the end of the input.
const MAX_CLOSING: usize = 40;

/// The most edits of several symbols that are tried for one error.
const MAX_DOUBLE_EDITS: usize = 3000;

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
struct Site {
    stations: Vec<Station>,
    piece: Option<Piece>,
    offset: u32,
    /// The index of a piece, and a closer that seems to be missing before it.
    gaps: Vec<(usize, u32)>,
    /// The effort at which trials for this error end.
    floor: usize,
}

/// The best edit so far.
struct Best {
    edit: Edit,
    reach: Reach,
}

impl Reach {
    fn is_enough(self, pieces: usize) -> bool {
        !matches!(self, Self::Stuck { passed, .. } if passed < pieces)
    }

    /// Two edits that get to one piece are equal, however many they have removed on the way.
    fn offset(self) -> u64 {
        match self {
            Self::Stuck { offset, .. } => offset.into(),
            Self::All => u64::MAX,
        }
    }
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

    fn expected(&mut self) -> Result<Vec<u8>, ErrorKind> {
        let mut classes = vec![0; self.tables.alphabet.class_count.div_ceil(8)];
        self.runner.engine.expected(&mut classes)?;
        Ok(classes)
    }

    /// The symbols that can be made up where the engine stands, as the piece with this index.
    fn insertable(&mut self, index: usize) -> Result<Vec<u32>, ErrorKind> {
        let expected = self.expected()?;
        let symbols = self
            .menu
            .symbols
            .iter()
            .zip(0..)
            .filter(|(_, class)| Class(*class).is_in(&expected))
            .filter_map(|it| *it.0);
        Ok(symbols
            .filter(|&it| self.menu.sort(it) != Sort::Layout && !self.banned.contains(&(index, it)))
            .collect())
    }

    fn sort_of(&self, piece: Piece) -> Option<Sort> {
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

    /// `None` if nothing is left but to finish the sentence.
    fn choose(&mut self, site: &Site) -> Result<Option<Edit>, ErrorKind> {
        let singles = self.single_edits(site)?;
        let mut best = self.best_of(singles, site, None)?;
        let enough = if self.tables.lexer.is_some() || self.runner.source.input.bytes().is_empty() {
            ENOUGH_PASSED
        } else {
            2 * ENOUGH_PASSED
        };
        if best.as_ref().is_some_and(|it| it.reach.is_enough(enough)) {
            return Ok(best.map(|it| it.edit));
        }

        let doubles = self.double_edits(site)?;
        best = self.best_of(doubles, site, best)?;
        if best.as_ref().is_some_and(|it| it.reach.is_enough(enough)) {
            return Ok(best.map(|it| it.edit));
        }
        if site.piece.is_none() {
            return Ok(None);
        }
        self.skip_and_close(site, enough)
    }

    /// The edit that gets furthest, and of those the cheapest.
    fn best_of(
        &mut self,
        mut edits: Vec<Edit>,
        site: &Site,
        mut best: Option<Best>,
    ) -> Result<Option<Best>, ErrorKind> {
        edits.sort_by_key(|it| it.cost);
        for edit in edits {
            if self.runner.effort <= site.floor
                || best.as_ref().is_some_and(|it| it.reach == Reach::All)
            {
                break;
            }
            if let Some(reach) =
                self.runner.reach_of(&site.stations[edit.station], &edit, site.offset)?
                && best.as_ref().is_none_or(|it| reach.offset() > it.reach.offset())
            {
                best = Some(Best { edit, reach });
            }
        }
        Ok(best)
    }

    fn single_edits(&mut self, site: &Site) -> Result<Vec<Edit>, ErrorKind> {
        let error = self.pieces.len();
        if let Some(Content::Misindented(_)) = site.piece.map(|it| it.content) {
            let excused =
                |excuse| Edit { excuse, ..Edit::new(site.stations.len() - 1, 1, Vec::new(), 0) };
            return Ok([Excuse::Stays, Excuse::Outer, Excuse::Inner].map(excused).into());
        }
        let mut edits = Vec::new();
        for (number, station) in site.stations.iter().enumerate().rev() {
            let index = station.index;
            for &(_, closer) in
                site.gaps.iter().filter(|it| it.0 == index && !self.banned.contains(it))
            {
                edits.push(Edit::new(number, 0, vec![closer], i32::MIN));
            }
            if error - index > MAX_DISTANCE || self.runner.effort == 0 {
                continue;
            }
            let piece = self.pieces.get(index).copied().or(site.piece);
            let between = &self
                .runner
                .source
                .input
                .bytes()
                .get(piece.map_or(site.offset, |it| it.start) as usize..site.offset as usize);
            let line_cost =
                if between.is_some_and(|it| it.contains(&b'\n')) { OTHER_LINE_COST } else { 0 };
            let distance = DISTANCE_COST * (error - index) as i32 + line_cost;
            let removal = piece
                .filter(|&it| self.is_removable(it))
                .map(|it| self.balance.cost_of_removing(self.sort_of(it)));
            edits.extend(removal.map(|cost| Edit::new(number, 1, Vec::new(), distance + cost)));

            self.runner.return_to(station);
            for symbol in self.insertable(index)? {
                let cost = distance + self.balance.cost_of_inserting(self.menu.sort(symbol));
                edits.push(Edit::new(number, 0, vec![symbol], cost));
                if let (Some(piece), Some(removal)) = (piece, removal)
                    && self.sort_of(piece) != Some(Sort::Layout)
                    && piece.symbol().map(|it| self.menu.class_of(it))
                        != Some(self.menu.class_of(symbol))
                {
                    let cost = if self.would_finish(piece, symbol) {
                        0
                    } else {
                        cost + removal - REPLACEMENT_BONUS
                    };
                    edits.push(Edit::new(number, 1, vec![symbol], cost));
                }
            }
        }
        Ok(edits)
    }

    /// The end of a block is never wrong by itself.
    fn is_removable(&self, piece: Piece) -> bool {
        let steering = self.tables.lexer.as_ref().and_then(|it| it.steering.as_ref());
        !steering.zip(piece.symbol()).is_some_and(|(it, symbol)| {
            it.layout.is_some_and(|kinds| kinds.dedent == it.kind_of(symbol))
        })
    }

    /// Whether a piece is the unfinished text of the token that a symbol stands for.
    fn would_finish(&self, piece: Piece, symbol: u32) -> bool {
        let (Some(Mismatch::NoToken { unfinished: Some(token), .. }), Some(lexer)) =
            (piece.mismatch(&self.runner.source.mismatches), &self.tables.lexer)
        else {
            return false;
        };
        lexer
            .symbols
            .get(token.into())
            .iter()
            .any(|it| self.menu.class_of(it) == self.menu.class_of(symbol))
    }

    /// At the error: up to three removals with one insertion, and up to one with two.
    fn double_edits(&mut self, site: &Site) -> Result<Vec<Edit>, ErrorKind> {
        let number = site.stations.len() - 1;
        let station = &site.stations[number];
        if self.runner.effort <= site.floor {
            return Ok(Vec::new());
        }
        let mut place = self.runner.return_to(station);
        let firsts = self.insertable(station.index)?;
        let mut ahead = Vec::new();
        while ahead.len() < 4
            && let Some(piece) = self.runner.remove(&mut place, Excuse::Stays)?
        {
            ahead.push(piece);
        }
        let removable = ahead.iter().take(3).take_while(|&&it| self.is_removable(it)).count();
        let removal = |this: &Self, count: usize| -> i32 {
            ahead[..count].iter().map(|&it| this.balance.cost_of_removing(this.sort_of(it))).sum()
        };

        let mut edits: Vec<_> = (2..=removable)
            .map(|count| Edit::new(number, count, Vec::new(), removal(self, count)))
            .collect();
        for first in firsts {
            let cost = self.balance.cost_of_inserting(self.menu.sort(first));
            edits.extend(
                (2..=removable).map(|count| {
                    Edit::new(number, count, vec![first], cost + removal(self, count))
                }),
            );
            let mut place = self.runner.return_to(station);
            if self.runner.effort <= site.floor || !self.runner.insert(&mut place, first)? {
                continue;
            }
            for second in self.insertable(station.index + 1)? {
                let own = self.balance.cost_of_inserting(self.menu.sort(second));
                // An unfinished string has often swallowed the mark that follows it.
                if ahead.first().is_some_and(|&it| self.would_finish(it, first)) {
                    edits.push(Edit::new(number, 1, vec![first, second], own));
                }
                let cost = cost + own;
                edits.extend((0..=removable.min(1)).map(|count| {
                    Edit::new(number, count, vec![first, second], cost + removal(self, count))
                }));
            }
        }
        // Wide grammars have very many, and the cheap ones are the likely ones.
        edits.sort_by_key(|it| it.cost);
        edits.truncate(MAX_DOUBLE_EDITS);
        Ok(edits)
    }

    fn completion(&mut self, station: &Station, most: usize) -> Result<Vec<u32>, ErrorKind> {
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

    /// Skips as little as it can, up to a piece that can be taken once some open rules are closed.
    fn skip_and_close(&mut self, site: &Site, enough: usize) -> Result<Option<Edit>, ErrorKind> {
        let number = site.stations.len() - 1;
        let station = &site.stations[number];
        let mut place = self.runner.return_to(station);
        self.runner.spend(station.snapshot.words() * 4);
        let closing = self.completion(station, MAX_CLOSING)?;
        // What can come next after each part of those.
        let mut expected = vec![self.expected()?];
        for &symbol in &closing {
            self.runner.insert(&mut place, symbol)?;
            expected.push(self.expected()?);
        }

        let mut place = self.runner.return_to(station);
        let mut best: Option<Best> = None;
        for removed in 0.. {
            if best.as_ref().is_some_and(|it| {
                it.reach == Reach::All && removed as i32 >= it.edit.cost
                    || removed as i32 > it.edit.cost + MAX_DISTANCE as i32
            }) {
                break;
            }
            let before = place.copy();
            let Some(piece) = self.runner.remove(&mut place, Excuse::Stays)? else { break };
            let class = piece.symbol().map(|it| self.menu.class_of(it));
            let may_fit = |count: &usize| {
                class.map_or(piece.content == Content::Item, |it| it.is_in(&expected[*count]))
            };
            for count in (usize::from(removed == 0)..expected.len()).filter(may_fit) {
                let edit = Edit::new(
                    number,
                    removed,
                    closing[..count].to_vec(),
                    (removed + count / 2) as i32,
                );
                let mut place = before.copy();
                for &symbol in &edit.inserted {
                    self.runner.insert(&mut place, symbol)?;
                }
                // With no effort left, one good piece has to do.
                let reach = if self.runner.effort > site.floor {
                    self.runner.reach(&mut place, site.offset)?
                } else if let Halt::Enough = self.runner.run(&mut place, 1, |_| Ok(()))? {
                    return Ok(Some(best.map_or(edit, |it| it.edit)));
                } else {
                    Reach::Stuck { offset: 0, passed: 0 }
                };
                self.runner.return_to(station);
                let is_better =
                    |it: &Best| (reach.offset(), -edit.cost) > (it.reach.offset(), -it.edit.cost);
                if reach.is_enough(enough) && best.as_ref().is_none_or(is_better) {
                    best = Some(Best { edit, reach });
                }
            }
        }
        Ok(best.map(|it| it.edit))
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
