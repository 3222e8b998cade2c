//! Plain rules with one derivation for each that the forest counts.

use super::classes::Classes;
use crate::base::{RuleId, SymbolSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NonterminalId(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ProductionId(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbol {
    /// An index into [`Rules::terminals`].
    Terminal(usize),
    Nonterminal(NonterminalId),
}

/// What one step of a parser consumes: a symbol of one class, or a whole nonterminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Letter {
    Class(usize),
    Nonterminal(NonterminalId),
}

pub(super) enum Role {
    /// A rule as written, perhaps with fewer operators.
    Rule,
    /// The rest of an alternative, from some place in it on.
    Rest,
    /// The empty string before these classes.
    Test(Classes),
    /// Skipped text, whose derivations count as one.
    Gap,
    /// A start, and then the end of the input.
    Sentence,
}

pub(super) struct Nonterminal {
    pub(super) role: Role,
    /// The rule that it is, or is a part of.
    pub(super) rule: RuleId,
    pub(super) productions: Vec<ProductionId>,
}

pub(super) struct Production {
    pub(super) head: NonterminalId,
    pub(super) body: Vec<Symbol>,
    /// The alternative as written that it is a part of. `None` if it only leads to a copy of the
    /// same rule that has fewer operators.
    pub(super) alternative: Option<u32>,
    /// Of two productions of one rule or rest, `parse` prefers the lower rank.
    pub(super) rank: usize,
}

pub(super) struct Rules {
    pub(super) nonterminals: Vec<Nonterminal>,
    pub(super) productions: Vec<Production>,
    pub(super) terminals: Vec<Classes>,
    /// The symbols of each class. Among patterns, a class can stand for two that overlap.
    pub(super) classes: Vec<SymbolSet>,
    /// The classes that a witness may not hold, since it is not certain what such a token matches.
    pub(super) doubtful: Classes,
    pub(super) sentences: Vec<NonterminalId>,
}

impl Rules {
    pub(super) fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.0]
    }

    pub(super) fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.0]
    }

    pub(super) fn head(&self, id: ProductionId) -> &Nonterminal {
        self.nonterminal(self.production(id).head)
    }

    pub(super) fn no_classes(&self) -> Classes {
        Classes::none(self.classes.len())
    }

    pub(super) fn all_classes(&self) -> Classes {
        Classes::of(self.classes.len(), 0..self.classes.len())
    }

    /// Letters are numbered: the classes, and then the nonterminals.
    pub(super) fn letter_count(&self) -> usize {
        self.classes.len() + self.nonterminals.len()
    }

    pub(super) fn number(&self, id: NonterminalId) -> usize {
        self.classes.len() + id.0
    }

    pub(super) fn letter(&self, number: usize) -> Letter {
        match number.checked_sub(self.classes.len()) {
            Some(index) => Letter::Nonterminal(NonterminalId(index)),
            None => Letter::Class(number),
        }
    }
}

impl Production {
    pub(super) fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.body.iter().filter_map(|symbol| match symbol {
            Symbol::Nonterminal(id) => Some(*id),
            Symbol::Terminal(_) => None,
        })
    }
}
