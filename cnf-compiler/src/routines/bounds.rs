//! Precedence, compiled into the grammar: a rule gets a routine for each set of operators that may
//! stand at its top, so trees that the levels rule out are never built.
//!
//! An operand restricts the operators along the edge that faces its own operator, at any depth,
//! and only those that are open on that side. So `2 ^ -3` stands though `-` is the looser, and
//! `2 ^ -3 * 4` still has one tree.

use crate::check::{Alternative, Operator, Role, Rule};

/// What may stand at the top of an operand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bounds {
    /// The loosest level that an infix, a postfix and a prefix operator may have.
    pub(super) infix: u32,
    pub(super) postfix: u32,
    pub(super) prefix: u32,
    /// The repetition whose operand this is.
    pub(super) not_repetition: Option<u32>,
    /// The short forms that may not stand anywhere on the right edge.
    pub(super) not_short: u32,
}

impl Bounds {
    pub(crate) fn allow(mut self, alternative: &Alternative) -> bool {
        let allows = |operator: Operator| {
            operator.level >= *self.slot(operator)
                && (operator.repetition.is_none() || operator.repetition != self.not_repetition)
        };
        alternative.operator.is_none_or(allows) && alternative.short_form & self.not_short == 0
    }

    fn slot(&mut self, operator: Operator) -> &mut u32 {
        match (operator.has_left_operand, operator.has_right_operand) {
            (true, true) => &mut self.infix,
            (true, false) => &mut self.postfix,
            (false, _) => &mut self.prefix,
        }
    }

    /// The bounds on an operand of an alternative that stands within these.
    pub(crate) fn of(self, role: Role, operator: Option<Operator>, rule: &Rule) -> Self {
        let free = Self::default();
        let bounds = match (role, operator) {
            (Role::BeforeElse(not_short), _) => return Self { not_short, ..free },
            (Role::Right, None) => return Self { not_short: self.not_short, ..free },
            (_, None) => return free,
            (Role::Left, Some(it)) => Self {
                infix: it.left_min_level(),
                prefix: it.left_min_level(),
                not_short: 0,
                ..self
            },
            (Role::Right, Some(it)) => {
                Self { infix: it.right_min_level(), postfix: it.right_min_level(), ..self }
            }
            (Role::Between, Some(it)) => Self {
                infix: it.right_min_level(),
                postfix: it.right_min_level(),
                prefix: it.left_min_level(),
                ..free
            },
        };
        Self { not_repetition: operator.and_then(|it| it.repetition), ..bounds.loosened(rule) }
    }

    /// The lowest bounds that allow the same operators, so that equal routines are shared.
    fn loosened(mut self, rule: &Rule) -> Self {
        let mut lowest = Self { not_short: self.not_short, ..Self::default() };
        for operator in rule.operators().filter(|&it| it.level < *self.slot(it)) {
            let bound = lowest.slot(operator);
            *bound = (*bound).max(operator.level + 1);
        }
        lowest
    }
}
