//! Derivations in [`Rules`].

use super::rules::{Letter, NonterminalId, ProductionId, Role, Rules};
use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

/// A derivation over a row of letters.
pub(super) struct Tree {
    /// The indices of its letters.
    pub(super) span: Range<usize>,
    /// `None` for a letter.
    pub(super) production: Option<ProductionId>,
    pub(super) children: Vec<Rc<Tree>>,
}

/// Two derivations of one nonterminal over the same letters.
pub(super) struct Readings {
    pub(super) letters: Vec<Letter>,
    pub(super) trees: [Rc<Tree>; 2],
    /// The number of letters before the conflict, and the reduction that each made there.
    pub(super) parting: usize,
    pub(super) reductions: [Option<ProductionId>; 2],
}

impl Tree {
    pub(super) fn head(&self, rules: &Rules) -> Option<NonterminalId> {
        Some(rules.production(self.production?).head)
    }

    pub(super) fn role<'r>(&self, rules: &'r Rules) -> Option<&'r Role> {
        Some(&rules.head(self.production?).role)
    }

    /// Past the steps that only lead to a copy of the rule with fewer operators.
    pub(super) fn written<'t>(self: &'t Rc<Self>, rules: &Rules) -> &'t Rc<Self> {
        match self.production {
            Some(id) if rules.production(id).alternative.is_none() => {
                self.children[0].written(rules)
            }
            _ => self,
        }
    }

    pub(super) fn walk<'t>(&'t self, visit: &mut dyn FnMut(&'t Self)) {
        visit(self);
        for child in &self.children {
            child.walk(visit);
        }
    }

    /// Whether some rule derives itself on one span.
    pub(super) fn is_cyclic(&self, rules: &Rules) -> bool {
        let mut found = false;
        self.walk(&mut |outer| {
            let mut inner: Vec<_> = outer.children.iter().collect();
            while let Some(tree) = inner.pop() {
                if tree.span == outer.span {
                    found |= tree.head(rules) == outer.head(rules);
                    inner.extend(&tree.children);
                }
            }
        });
        found
    }
}

/// The highest pairs of rules in which two derivations of one span take different alternatives or
/// divide it differently.
pub(super) fn differences(trees: [&Rc<Tree>; 2], rules: &Rules) -> Vec<[Rc<Tree>; 2]> {
    let mut found = Vec::new();
    // Two nodes, and the rule that they are or are a part of.
    let mut pending = vec![(trees, trees)];
    while let Some(([first, second], mut rule)) = pending.pop() {
        match first.role(rules).or(second.role(rules)) {
            Some(Role::Trivia) => continue,
            Some(Role::Rule) => rule = [first, second],
            _ => {}
        }
        let pairs = || first.children.iter().zip(&second.children);
        if first.production == second.production && pairs().all(|(a, b)| a.span == b.span) {
            pending.extend(pairs().rev().map(|(a, b)| ([a, b], rule)));
        } else {
            found.push(rule.map(Rc::clone));
        }
    }
    found
}

/// Which takes the preferred option at the first choice where they differ. Both are whole: their
/// letters are classes.
pub(super) fn preference(trees: [&Rc<Tree>; 2], rules: &Rules) -> Ordering {
    let [first, second] = trees.map(|it| it.written(rules));
    let rank = |tree: &Tree| tree.production.map(|it| rules.production(it).rank);
    let mut children =
        first.children.iter().zip(&second.children).map(|(a, b)| preference([a, b], rules));
    rank(first)
        .cmp(&rank(second))
        .then_with(|| children.find(|it| it.is_ne()).unwrap_or(Ordering::Equal))
}
