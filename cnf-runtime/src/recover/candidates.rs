//! Lists the edits that could repair one error, each with its cost.
//!
//! | edits | mend, for example |
//! | --- | --- |
//! | Single ones, at the error or shortly before | `f(a b)`, `retrun x` |
//! | Those that finish a line | `f(g(a` and then a line end |
//! | Double ones, at the error | `f(a + * )` |
//!
//! Only what the recognizer can take is inserted, and just one symbol of each class. So the single
//! edits are linear in the number of classes. The double ones are quadratic, and are listed only if
//! they could win.

use super::lines::{Hint, is_line_break};
use super::menu::Sort;
use super::piece::{Content, Piece};
use super::proposal::{
    DISTANCE_COST, FINISHING_COST, FINISHING_COST_PER_SYMBOL, HINT_BONUS, Manner, OTHER_LINE_COST,
    Proposal, REINDENTING_COST, REMOVAL_COST, REPLACEMENT_BONUS, SLIP_COST,
};
use super::repair::Repairer;
use super::runner::Station;
use super::site::{MAX_DISTANCE, Site};
use super::spelling::nearly_spells;
use crate::lexer::{Excuse, Mismatch};
use crate::limits::ErrorKind;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Class, Kind, Terminal};

/// The most edits of several symbols that are tried for one error.
const MAX_DOUBLE_EDITS: usize = 3000;

/// The most symbols that are made up to finish a line.
const MAX_FINISHING: usize = 16;

impl Repairer<'_, '_> {
    /// One removal, insertion or replacement, at the error or shortly before it.
    pub(super) fn single_edits(&mut self, site: &Site) -> Result<Vec<Proposal>, ErrorKind> {
        let error = self.pieces.len();
        if let Some(Content::Misindented(_)) = site.piece.map(|it| it.content) {
            let number = site.stations.len() - 1;
            let excused =
                |excuse| Proposal::new(number, 1, Vec::new(), 0).with(Manner::Excuse(excuse));
            return Ok([Excuse::Alone, Excuse::Inner, Excuse::Outer].map(excused).into());
        }
        let mut edits = self.reindenting_edits(site);
        for (number, station) in site.stations.iter().enumerate().rev() {
            let index = station.index;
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
            let line_cost = if between.is_some_and(|it| it.iter().any(|&it| is_line_break(it))) {
                OTHER_LINE_COST
            } else {
                0
            };
            let distance = DISTANCE_COST * (error - index) as i32 + line_cost;
            let removal = piece
                .filter(|&it| self.is_removable(it))
                .map(|it| self.balance.cost_of_removing(self.sort_of(it)));
            edits.extend(removal.map(|cost| Proposal::new(number, 1, Vec::new(), distance + cost)));

            let respelled = |symbol| {
                Proposal::new(number, 1, vec![symbol], SLIP_COST + distance)
                    .with(Manner::Replacement)
            };
            let meant = piece.into_iter().flat_map(|it| self.nearly_spelled(it));
            edits.extend(meant.filter(|&it| !self.banned.contains(&(index, it))).map(respelled));

            self.runner.return_to(station);
            for symbol in self.insertable(index)? {
                let cost = distance + self.cost_of_inserting([symbol]);
                edits.push(Proposal::new(number, 0, vec![symbol], cost));
                if let (Some(piece), Some(removal)) = (piece, removal)
                    && self.sort_of(piece) != Some(Sort::Layout)
                    && piece.symbol().map(|it| self.menu.class_of(it))
                        != Some(self.menu.class_of(symbol))
                {
                    let (cost, manner) = if self.would_finish(piece, symbol) {
                        (SLIP_COST, Manner::Finishing)
                    } else {
                        (cost + removal - REPLACEMENT_BONUS, Manner::Replacement)
                    };
                    edits.push(Proposal::new(number, 1, vec![symbol], cost).with(manner));
                }
            }
        }
        Ok(edits)
    }

    /// With layout, the line that the offending token begins may be indented too little or too
    /// much.
    fn reindenting_edits(&self, site: &Site) -> Vec<Proposal> {
        let input = self.runner.source.input;
        let begins_line = site.piece.is_some_and(|it| !it.is_blank(input))
            && self.pieces.last().is_some_and(|it| it.is_blank(input) && !it.is_made_up());
        let Some(kinds) = self.menu.layout().filter(|_| begins_line) else { return Vec::new() };
        let edit = |(kind, manner): (Kind, Manner)| {
            Proposal::new(site.stations.len() - 1, 0, vec![kind.symbol()], REINDENTING_COST)
                .with(manner)
        };
        [(kinds.indent, Manner::Indent), (kinds.dedent, Manner::Dedent)].map(edit).into()
    }

    /// The beginnings of the shortest way to end the sentence, put at the end of a line. If the
    /// line ends in text that is no token, that is first finished or removed.
    pub(super) fn finishing_edits(&mut self, site: &Site) -> Result<Vec<Proposal>, ErrorKind> {
        let error = self.pieces.len();
        let mut edits = Vec::new();
        for end in &site.line_ends {
            let number = site.stations.partition_point(|it| it.index < end.index);
            let station = &site.stations[number];
            self.runner.return_to(station);
            let closing = self.closing(station)?;
            let first = closing.first().map(|&it| self.menu.sort(it));
            let is_hinted = end.hint == Hint::BracketMissing
                || end.hint == Hint::KeywordMissing && first == Some(Sort::Keyword);
            let cost = FINISHING_COST - if is_hinted { HINT_BONUS } else { 0 };
            edits.extend(self.beginnings(Proposal::new(number, 0, Vec::new(), cost), &closing));
        }
        let number = site.stations.len() - 1;
        let station = &site.stations[number];
        let bytes = self.runner.source.input.bytes();
        let ends_line = |it: &Piece| bytes.get(it.end as usize).is_none_or(|&it| is_line_break(it));
        if let Some(junk) =
            site.piece.filter(|it| matches!(it.content, Content::Junk(_)) && ends_line(it))
        {
            let mut place = self.runner.return_to(station);
            let edit =
                match self.insertable(error)?.into_iter().find(|&it| self.would_finish(junk, it)) {
                    Some(token) => {
                        Proposal::new(number, 1, vec![token], SLIP_COST).with(Manner::Finishing)
                    }
                    None => Proposal::new(number, 1, Vec::new(), REMOVAL_COST + FINISHING_COST),
                };
            if self.runner.apply(&mut place, &edit)?.is_some() {
                let closing = self.closing(station)?;
                edits.extend(self.beginnings(edit, &closing));
            }
        }
        Ok(edits)
    }

    /// What finishes a line where the engine stands, which is at or just after the station.
    fn closing(&mut self, station: &Station) -> Result<Vec<u32>, ErrorKind> {
        self.runner.spend(station.snapshot.words() * 4);
        self.completion(station, MAX_FINISHING)
    }

    /// The edit with one more of these symbols at a time.
    fn beginnings(&self, mut edit: Proposal, symbols: &[u32]) -> Vec<Proposal> {
        let mut balance = self.balance;
        let mut depth = 0;
        let mut edits = Vec::new();
        for &symbol in symbols {
            let sort = self.menu.sort(symbol);
            // The blocks that the input has opened end where its indentation says so.
            match sort {
                Sort::Layout if !self.menu.is_dedent(symbol) => depth += 1,
                Sort::Layout if depth == 0 => break,
                Sort::Layout => depth -= 1,
                _ => {}
            }
            edit.cost += FINISHING_COST_PER_SYMBOL + balance.cost(sort, 1);
            balance.add(sort, 1);
            edit.inserted.push(symbol);
            edits.push(edit.clone());
        }
        edits
    }

    fn cost_of_inserting<const N: usize>(&self, symbols: [u32; N]) -> i32 {
        self.balance.cost_of_inserting(&symbols.map(|it| self.menu.sort(it)))
    }

    /// The end of a block is never wrong by itself.
    fn is_removable(&self, piece: Piece) -> bool {
        !piece.symbol().is_some_and(|it| self.menu.is_dedent(it))
    }

    /// The symbols of the literals that a piece may be a slip for. The menu is of no use here,
    /// since it has only one of the literals that the rules treat alike.
    fn nearly_spelled(&self, piece: Piece) -> impl Iterator<Item = u32> {
        let typed = piece.text(self.runner.source.input);
        // Whoever has typed a keyword has meant it.
        let is_keyword = self.sort_of(piece) == Some(Sort::Keyword);
        self.tables.lexer.iter().filter(move |_| !is_keyword).flat_map(move |lexer| {
            let is_near = move |token: &usize| {
                matches!(lexer.token(*token),
                Terminal::Word(word) | Terminal::WordInAnyCase(word) if nearly_spells(typed, word))
            };
            (0..lexer.token_count())
                .filter(is_near)
                .filter_map(|it| lexer.symbols.get(it).iter().next())
        })
    }

    /// Whether a piece is the unfinished text of the token that a symbol stands for.
    fn would_finish(&self, piece: Piece, symbol: u32) -> bool {
        let (Some(Mismatch::NoToken { unfinished: Some(token), .. }), Some(lexer)) =
            (piece.mismatch(&self.runner.source.mismatches), &self.tables.lexer)
        else {
            return false;
        };
        lexer.symbols.get(token.into()).iter().any(|it| {
            it == self.menu.kind(symbol) || self.menu.class_of(it) == self.menu.class_of(symbol)
        })
    }

    /// At the error: up to three removals with one insertion, and up to one with two.
    pub(super) fn double_edits(&mut self, site: &Site) -> Result<Vec<Proposal>, ErrorKind> {
        let number = site.stations.len() - 1;
        let station = &site.stations[number];
        if self.runner.effort <= site.least_effort {
            return Ok(Vec::new());
        }
        let mut place = self.runner.return_to(station);
        let firsts = self.insertable(station.index)?;
        let mut ahead = Vec::new();
        while ahead.len() < 4
            && let Some(piece) = self.runner.remove(&mut place)?
        {
            ahead.push(piece);
        }
        let removable = ahead.iter().take(3).take_while(|&&it| self.is_removable(it)).count();
        let removal = |this: &Self, count: usize| -> i32 {
            ahead[..count].iter().map(|&it| this.balance.cost_of_removing(this.sort_of(it))).sum()
        };

        let mut edits: Vec<_> = (2..=removable)
            .map(|count| Proposal::new(number, count, Vec::new(), removal(self, count)))
            .collect();
        for first in firsts {
            let cost = self.cost_of_inserting([first]);
            edits.extend((2..=removable).map(|count| {
                Proposal::new(number, count, vec![first], cost + removal(self, count))
            }));
            let mut place = self.runner.return_to(station);
            if self.runner.effort <= site.least_effort || !self.runner.insert(&mut place, first)? {
                continue;
            }
            for second in self.insertable(station.index + 1)? {
                let cost = self.cost_of_inserting([first, second]);
                edits.extend((0..=removable.min(1)).map(|count| {
                    Proposal::new(number, count, vec![first, second], cost + removal(self, count))
                }));
            }
        }
        // Wide grammars have very many, and the cheap ones are the likely ones.
        edits.sort_by_key(|it| it.cost);
        edits.truncate(MAX_DOUBLE_EDITS);
        Ok(edits)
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
            .filter_map(|(symbol, _)| *symbol);
        Ok(symbols
            .filter(|&it| self.menu.sort(it) != Sort::Layout && !self.banned.contains(&(index, it)))
            .collect())
    }
}
