//! Chooses the repair of one error.
//!
//! Each edit has a cost, which says how unlikely a person is to have meant it. It is then tried, to
//! see how far the recognizer gets after it. Of two edits, the one that gets less far would bring
//! about a further error, so its **score** is its cost and that of an error. The lower score wins.
//!
//! That an error has a price, and is not simply forbidden, keeps mistakes apart. Removing all up to
//! the next mistake does get further, but costs more than reporting that mistake does.

use super::piece::Content;
use super::proposal::{FINISHING_COST_PER_SYMBOL, FURTHER_ERROR_COST, Proposal, REMOVAL_COST};
use super::repair::{MAX_CLOSING, Repairer};
use super::runner::{Halt, Reach};
use super::site::Site;
use crate::limits::ErrorKind;
use alloc::vec;
use alloc::vec::Vec;

/// A repair must be followed by so many good pieces. An error before that belongs to it.
const ENOUGH_PASSED: usize = 3;

/// Edits of several symbols are listed only if one of this cost could win, since they are many.
const LEAST_DOUBLE_COST: i32 = 2 * REMOVAL_COST;

/// An edit after which enough pieces are taken.
struct Outcome {
    edit: Proposal,
    reach: Reach,
}

impl Outcome {
    fn score(&self, rival: &Self) -> i32 {
        let falls_short = self.reach.offset() < rival.reach.offset();
        self.edit.cost + if falls_short { FURTHER_ERROR_COST } else { 0 }
    }

    fn beats(&self, rival: &Self) -> bool {
        self.score(rival) < rival.score(self)
    }

    /// Whether no edit of this cost can win, however far it gets.
    fn rules_out(&self, cost: i32) -> bool {
        cost >= self.edit.cost + if self.reach == Reach::All { 0 } else { FURTHER_ERROR_COST }
    }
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
    pub(super) fn choose(&mut self, site: &Site) -> Result<Option<Proposal>, ErrorKind> {
        let mut edits = self.single_edits(site)?;
        edits.extend(self.finishing_edits(site)?);
        let mut best = self.best_of(edits, site, None)?;
        if best.as_ref().is_none_or(|it| !it.rules_out(LEAST_DOUBLE_COST)) {
            let doubles = self.double_edits(site)?;
            best = self.best_of(doubles, site, best)?;
        }
        if best.is_none() && site.piece.is_some() {
            best = self.skip_and_close(site)?;
        }
        Ok(best.map(|it| it.edit))
    }

    /// Characters say less than tokens do, so more of them must follow.
    fn enough(&self) -> usize {
        let has_tokens = self.tables.lexer.is_some() || self.runner.source.input.bytes().is_empty();
        if has_tokens { ENOUGH_PASSED } else { 2 * ENOUGH_PASSED }
    }

    fn best_of(
        &mut self,
        mut edits: Vec<Proposal>,
        site: &Site,
        mut best: Option<Outcome>,
    ) -> Result<Option<Outcome>, ErrorKind> {
        edits.sort_by_key(|it| it.cost);
        for edit in edits {
            if self.runner.effort <= site.least_effort
                || best.as_ref().is_some_and(|it| it.rules_out(edit.cost))
            {
                break;
            }
            let reach = self.runner.reach_of(&site.stations[edit.station], &edit, site.offset)?;
            if let Some(reach) = reach.filter(|it| it.is_enough(self.enough())) {
                keep_better(&mut best, Outcome { edit, reach });
            }
        }
        Ok(best)
    }

    /// Skips as little as it can, up to a piece that can be taken once some open rules are closed.
    fn skip_and_close(&mut self, site: &Site) -> Result<Option<Outcome>, ErrorKind> {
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
        let mut best: Option<Outcome> = None;
        for removed in 0.. {
            let removal = REMOVAL_COST.saturating_mul(removed as i32);
            if best.as_ref().is_some_and(|it| it.rules_out(removal)) {
                break;
            }
            let before = place.copy();
            let Some(piece) = self.runner.remove(&mut place)? else { break };
            let class = piece.symbol().map(|it| self.menu.class_of(it));
            let may_fit = |count: &usize| {
                class.map_or(piece.content == Content::Item, |it| it.is_in(&expected[*count]))
            };
            for count in (usize::from(removed == 0)..expected.len()).filter(may_fit) {
                let edit = Proposal::new(
                    number,
                    removed,
                    closing[..count].to_vec(),
                    removal.saturating_add(FINISHING_COST_PER_SYMBOL * count as i32),
                );
                let mut place = before.copy();
                for &symbol in &edit.inserted {
                    self.runner.insert(&mut place, symbol)?;
                }
                // With no effort left, one good piece has to do.
                let reach = if self.runner.effort > site.least_effort {
                    self.runner.reach(&mut place, site.offset)?
                } else if let Halt::Enough = self.runner.run(&mut place, 1, |_| Ok(()))? {
                    return Ok(best.or(Some(Outcome { edit, reach: Reach::All })));
                } else {
                    Reach::Stuck { offset: 0, passed: 0 }
                };
                self.runner.return_to(station);
                if reach.is_enough(self.enough()) {
                    keep_better(&mut best, Outcome { edit, reach });
                }
            }
        }
        Ok(best)
    }
}

fn keep_better(best: &mut Option<Outcome>, challenger: Outcome) {
    if best.as_ref().is_none_or(|it| challenger.beats(it)) {
        *best = Some(challenger);
    }
}
