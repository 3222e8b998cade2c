//! Edits, and which of them a person would prefer.

use super::menu::Sort;
use crate::lexer::Excuse;
use alloc::vec::Vec;

/// Leaves out some pieces at one place, and puts some symbols there.
#[derive(Clone)]
pub(super) struct Proposal {
    /// The index of the place among those that are tried.
    pub(super) station: usize,
    pub(super) removed: usize,
    pub(super) inserted: Vec<u32>,
    pub(super) manner: Manner,
    /// How unlikely a person is to have meant it. A made-up separator costs about ten.
    pub(super) cost: i32,
}

/// What an edit does apart from removing and inserting symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// What it inserts follows the token before, and any skipped text stays with the next token.
    Plain,
    /// What it inserts stands in the place of the piece that it removes, after the skipped text.
    Replacement,
    /// Likewise, and that piece is the unfinished text of the first token that it inserts.
    Finishing,
    /// A line is indented like no open block, and is taken to belong where this says.
    Excuse(Excuse),
    /// It inserts the edge of a block, as if the next line were indented more, or less.
    Indent,
    Dedent,
}

impl Proposal {
    pub(super) fn with(self, manner: Manner) -> Self {
        Self { manner, ..self }
    }

    pub(super) fn new(station: usize, removed: usize, inserted: Vec<u32>, cost: i32) -> Self {
        Self { station, removed, inserted, manner: Manner::Plain, cost }
    }
}

/// What each symbol between an edit and the error adds to its cost, and what a line break does.
pub(super) const DISTANCE_COST: i32 = 2;
pub(super) const OTHER_LINE_COST: i32 = 4;

/// What a replacement saves on a removal and an insertion.
pub(super) const REPLACEMENT_BONUS: i32 = 6;

/// What it costs to put the keyword or operator in the place of text that nearly spells it, or a
/// token in the place of its unfinished text.
pub(super) const SLIP_COST: i32 = 0;

/// What it costs to indent a line more or less. That is less than finishing the line before it
/// with a made-up body.
pub(super) const REINDENTING_COST: i32 = 6;

/// What an error costs that another edit would avoid: a little less than removing three tokens.
pub(super) const FURTHER_ERROR_COST: i32 = 30;

/// A repair that costs this much is only a way to go on, and its help says so.
pub(super) const GUESS_COST: i32 = 3 * REMOVAL_COST;

/// Finishing a line is one act, so it costs this, and only a little more for each symbol.
pub(super) const FINISHING_COST: i32 = 5;
pub(super) const FINISHING_COST_PER_SYMBOL: i32 = 2;

/// What an edit saves if the indentation says that something is missing just there.
pub(super) const HINT_BONUS: i32 = 12;

/// An edit that evens out the brackets of the whole input saves this, and one that upsets them
/// adds it.
const BALANCE_COST: i32 = 8;

pub(super) const REMOVAL_COST: i32 = 11;

/// For each kind of bracket, how many more open than close.
#[derive(Clone, Copy, Default)]
pub(super) struct Balance([i32; Sort::BRACKET_PAIRS]);

impl Balance {
    fn change(sort: Sort) -> Option<(usize, i32)> {
        match sort {
            Sort::Opener(pair) => Some((pair, 1)),
            Sort::Closer(pair) => Some((pair, -1)),
            _ => None,
        }
    }

    /// `count` is negative for a removal.
    pub(super) fn add(&mut self, sort: Sort, count: i32) {
        if let Some((pair, change)) = Self::change(sort) {
            self.0[pair] = self.0[pair].saturating_add(count * change);
        }
    }

    /// `count` is negative for a removal.
    pub(super) fn cost(&self, sort: Sort, count: i32) -> i32 {
        Self::change(sort).map_or(0, |(pair, change)| {
            BALANCE_COST * ((self.0[pair] + count * change).abs() - self.0[pair].abs())
        })
    }

    /// `sort` is `None` for what is no symbol.
    pub(super) fn cost_of_removing(&self, sort: Option<Sort>) -> i32 {
        match sort {
            Some(Sort::Layout) => REINDENTING_COST,
            Some(sort) => REMOVAL_COST + self.cost(sort, -1),
            None => REMOVAL_COST,
        }
    }

    pub(super) fn cost_of_inserting(&self, sorts: &[Sort]) -> i32 {
        let (mut after, mut cost) = (*self, 0);
        for &sort in sorts {
            cost += own_cost(sort) + after.cost(sort, 1);
            after.add(sort, 1);
        }
        // An opener that the input has no closer for only puts off an error, and draws all the
        // lines in between into its bracket.
        let leaves_open = self.0.iter().zip(after.0).any(|(&old, new)| new > old.max(0));
        cost + if leaves_open { FURTHER_ERROR_COST } else { 0 }
    }
}

/// What it costs to make up a symbol, apart from the balance of brackets.
fn own_cost(sort: Sort) -> i32 {
    match sort {
        Sort::Separator => 9,
        Sort::Closer(_) => 10,
        Sort::Name | Sort::Layout | Sort::Opener(_) => 12,
        Sort::Operator => 13,
        Sort::Keyword => 14,
        // More than a further error costs, so swallowing later mistakes never pays.
        Sort::Quote => 60,
    }
}
