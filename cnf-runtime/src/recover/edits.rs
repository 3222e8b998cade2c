//! Edits, and which of them a person would prefer.

use super::menu::Sort;
use crate::lexer::Excuse;
use alloc::vec::Vec;

/// Leaves out some pieces at one place, and puts some symbols there.
#[derive(Clone)]
pub(super) struct Edit {
    /// The index of the place among those that are tried.
    pub(super) station: usize,
    pub(super) removed: usize,
    pub(super) inserted: Vec<u32>,
    pub(super) excuse: Excuse,
    /// Of two edits that get equally far, the cheaper is taken.
    pub(super) cost: i32,
}

impl Edit {
    pub(super) fn new(station: usize, removed: usize, inserted: Vec<u32>, cost: i32) -> Self {
        Self { station, removed, inserted, excuse: Excuse::Stays, cost }
    }
}

/// What each symbol between an edit and the error adds to its cost, and what a line break does.
pub(super) const DISTANCE_COST: i32 = 2;
pub(super) const OTHER_LINE_COST: i32 = 4;

/// What a replacement saves on a removal and an insertion.
pub(super) const REPLACEMENT_BONUS: i32 = 6;

/// An edit that evens out the brackets of the whole input saves this, and one that upsets them
/// adds it.
const BALANCE_COST: i32 = 8;

const REMOVAL_COST: i32 = 11;

/// For each kind of bracket, how many more open than close.
#[derive(Default)]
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

    fn cost(&self, sort: Sort, count: i32) -> i32 {
        Self::change(sort).map_or(0, |(pair, change)| {
            BALANCE_COST * ((self.0[pair] + count * change).abs() - self.0[pair].abs())
        })
    }

    /// `sort` is `None` for what is no symbol.
    pub(super) fn cost_of_removing(&self, sort: Option<Sort>) -> i32 {
        REMOVAL_COST + sort.map_or(0, |it| self.cost(it, -1))
    }

    pub(super) fn cost_of_inserting(&self, sort: Sort) -> i32 {
        let own = match sort {
            Sort::Separator => 9,
            Sort::Closer(_) | Sort::Opener(_) => 10,
            Sort::Operator => 12,
            Sort::Keyword => 14,
            Sort::Name | Sort::Layout => 13,
        };
        own + self.cost(sort, 1)
    }
}
