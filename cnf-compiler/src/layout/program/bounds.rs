//! Precedence, compiled into the grammar: a rule gets a routine for each set of operators that may
//! stand at its top, so trees that the levels rule out are never built.
//!
//! An operand restricts the operators along the edge that faces its own operator, at any depth,
//! and only those that are open on that side. So `2 ^ -3` stands though `-` is the looser, and
//! `2 ^ -3 * 4` still has one tree.

use crate::check::{Operator, Rule};
use crate::source::Associativity;

/// The loosest level that an infix, a postfix and a prefix operator may have.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    infix: u32,
    postfix: u32,
    prefix: u32,
}

impl Bounds {
    pub(super) fn allow(mut self, operator: Operator) -> bool {
        operator.level >= *self.slot(operator)
    }

    fn slot(&mut self, operator: Operator) -> &mut u32 {
        match (operator.has_left_operand, operator.has_right_operand) {
            (true, true) => &mut self.infix,
            (true, false) => &mut self.postfix,
            (false, _) => &mut self.prefix,
        }
    }

    pub(super) fn left_of(self, operator: Operator, rule: &Rule) -> Self {
        let level = operator.level + u32::from(operator.associativity != Associativity::Left);
        Self { infix: level, prefix: level, ..self }.loosened(rule)
    }

    pub(super) fn right_of(self, operator: Operator, rule: &Rule) -> Self {
        let level = operator.level + u32::from(operator.associativity != Associativity::Right);
        Self { infix: level, postfix: level, ..self }.loosened(rule)
    }

    /// The lowest bounds that allow the same operators, so that equal routines are shared.
    fn loosened(self, rule: &Rule) -> Self {
        let mut lowest = Self::default();
        for operator in
            rule.alternatives.iter().filter_map(|it| it.operator).filter(|it| !self.allow(*it))
        {
            let bound = lowest.slot(operator);
            *bound = (*bound).max(operator.level + 1);
        }
        lowest
    }
}
