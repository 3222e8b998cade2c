//! Lists the edits that could repair one error, and chooses among them.

use super::edits::{DISTANCE_COST, Edit, OTHER_LINE_COST, REPLACEMENT_BONUS};
use super::menu::Sort;
use super::piece::{Content, Piece};
use super::repair::{MAX_CLOSING, MAX_DISTANCE, Repairer, Site};
use super::trials::{Halt, Reach};
use crate::lexer::{Excuse, Mismatch};
use crate::limits::ErrorKind;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::Class;

/// A repair must be followed by so many good pieces. An error before that belongs to it.
const ENOUGH_PASSED: usize = 3;

/// The most edits of several symbols that are tried for one error.
const MAX_DOUBLE_EDITS: usize = 3000;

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
    /// `None` if nothing is left but to finish the sentence.
    pub(super) fn choose(&mut self, site: &Site) -> Result<Option<Edit>, ErrorKind> {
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
}
