//! How a step of the search can end, and how the search can.

use crate::limits::ErrorKind;
use cnf_tables::NoPlan;

/// Why the search ended without a tree. The forest or the recognizer can say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    /// No part of the grammar can be searched.
    NoPlan(NoPlan),
    /// The input is no sentence, or precedence leaves it no tree.
    NoTree,
    /// It has spent its credit.
    NotLinear,
    /// The tree may not be the preferred one.
    Unproved,
    /// It has met one of the caller's limits.
    Limit(ErrorKind),
}

impl From<ErrorKind> for GaveUp {
    fn from(kind: ErrorKind) -> Self {
        Self::Limit(kind)
    }
}

/// What follows a step. A step moves the cursor in place, since returning one costs a tenth of the
/// time where the search backtracks much.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(super) enum Next {
    GoOn,
    /// There is no way on, and the cursor is void.
    Fail,
}
