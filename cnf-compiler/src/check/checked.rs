//! The result of checking.

use super::Operator;
use crate::base::{RuleId, TerminalId, Terminals, VocabularyBuf};
use crate::source::Name;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat {
        item: Box<Term>,
        min: u32,
        max: Option<u32>,
    },
    Separated {
        item: Box<Term>,
        separator: Box<Term>,
    },
    Rule(RuleId),
    /// One symbol or more, which make one leaf of a tree.
    Literal(Vec<TerminalId>),
    EndOfInput,
}

impl Term {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());
    pub(crate) const NOTHING: Self = Self::Choice(Vec::new());
}

pub(crate) struct Alternative {
    /// Its place as written. One with a group of operators is split, and the parts share it.
    pub(crate) index: u32,
    pub(crate) term: Term,
    pub(crate) operator: Option<Operator>,
}

pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) is_token: bool,
    pub(crate) is_reachable: bool,
    /// Whether it may be warned about.
    pub(crate) warns: bool,
}

/// A grammar whose every name is a rule and every terminal a set. Where an error was reported, the
/// faulty part stands as the empty string, so that later checks can still run.
pub(crate) struct Checked {
    pub(crate) vocabulary: Arc<VocabularyBuf>,
    pub(crate) terminals: Terminals,
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: RuleId,
    /// Any number of these may stand around terminals.
    pub(crate) skip: Vec<Term>,
    /// Whether some undefined name was allowed to match nothing.
    pub(crate) has_holes: bool,
}

impl Checked {
    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}
