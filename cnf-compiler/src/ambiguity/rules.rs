//! Plain rules with one derivation for each that the forest counts.

use super::classes::Classes;
use crate::base::{Location, RuleId, SymbolSet};
use crate::check::Checked;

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
    Trivia,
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

    /// Whether a production is a part of a rule with `#[allow(ambiguity)]`.
    pub(super) fn allows_ambiguity(&self, id: ProductionId, checked: &Checked) -> bool {
        let head = self.head(id);
        matches!(head.role, Role::Rule | Role::Rest) && checked.rule(head.rule).allows_ambiguity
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

/// A rule, and one of its alternatives as written.
pub(super) type Written = (RuleId, u32);

pub(super) fn written(rules: &Rules, id: ProductionId) -> Written {
    (rules.head(id).rule, rules.production(id).alternative.unwrap_or(0))
}

pub(super) fn location(checked: &Checked, (rule, alternative): Written) -> Location {
    let rule = checked.rule(rule);
    rule.locations.get(alternative as usize).copied().unwrap_or(rule.name.location)
}

/// An alternative, which is the same in all instances of a template: the place of its rule's name,
/// and its number.
pub(super) type Origin = (Location, u32);

pub(super) fn origin(checked: &Checked, (rule, alternative): Written) -> Origin {
    (checked.rule(rule).name.location, alternative)
}
