//! What the attributes of a rule say about precedence.

use crate::base::Location;
use crate::check::{Term, Written};
use crate::source::Associativity;

/// An argument of `#[left]` or its kin, or of `#[prec]`.
#[derive(Clone)]
pub(in crate::check) struct LevelName {
    /// `None` for a name that is neither a rule nor a terminal.
    pub(in crate::check) term: Option<Term<Written>>,
    /// The text of a string or of a name.
    pub(in crate::check) text: Option<String>,
    pub(in crate::check) location: Location,
}

impl LevelName {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.term.is_some() && self.term == other.term
            || self.text.is_some() && self.text == other.text
    }
}

pub(in crate::check) struct Level {
    pub(in crate::check) associativity: Associativity,
    pub(in crate::check) names: Vec<LevelName>,
}

#[derive(Default)]
pub(in crate::check) struct Declared {
    /// Loosest first.
    pub(in crate::check) levels: Vec<Level>,
    /// For each alternative as written: where it is, and its `#[prec]`.
    pub(in crate::check) alternatives: Vec<(Location, Option<LevelName>)>,
    /// For each alternative, where its first terminal is.
    pub(in crate::check) first_terminals: Vec<Location>,
}

impl Declared {
    /// The levels of a term. An operator that is both infix and prefix can have two.
    pub(super) fn of(&self, term: &Term<Written>) -> Vec<u32> {
        let term = term.as_operator();
        self.matching(&|name| name.term.as_ref() == Some(&term))
    }

    pub(super) fn matching(&self, is_wanted: &dyn Fn(&LevelName) -> bool) -> Vec<u32> {
        let levels = self.levels.iter().zip(0..);
        levels
            .filter(|(level, _)| level.names.iter().any(is_wanted))
            .map(|(_, index)| index)
            .collect()
    }

    /// The levels of all operators anywhere in a term, apart from `operand`.
    pub(super) fn within(&self, term: &Term<Written>, operand: &Term<Written>) -> Vec<u32> {
        let mut found = Vec::new();
        term.walk(&mut |inner| {
            if inner.bare() != operand {
                found.extend(self.of(inner).first().copied());
            }
        });
        found
    }
}
