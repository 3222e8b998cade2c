//! Finds the precedence level of each alternative.

use super::{Alternative, Term};
use crate::base::{Diagnostic, Location, RuleId};
use crate::source::Associativity;

pub(super) type Level = (Associativity, Vec<(Term, Location)>);

/// The level of an alternative that is a sequence, with its own rule at one end or both.
#[derive(Clone, Copy)]
pub(crate) struct Operator {
    /// From 0, loosest first.
    pub(crate) level: u32,
    pub(crate) associativity: Associativity,
    pub(crate) has_left_operand: bool,
    pub(crate) has_right_operand: bool,
}

pub(super) fn assign(
    id: RuleId,
    name: &str,
    terms: Vec<Term>,
    levels: &[Level],
    faults: &mut Vec<Diagnostic>,
) -> Vec<Alternative> {
    let levels = Levels(levels);
    let mut alternatives = Vec::new();
    let mut uses = Vec::new();
    for (term, index) in terms.into_iter().zip(0..) {
        let Some((items, place)) = levels.operator_in(&term) else {
            alternatives.push(Alternative { index, term, operator: None });
            continue;
        };
        let has_left_operand = items.first() == Some(&Term::Rule(id));
        let has_right_operand = items.last() == Some(&Term::Rule(id));
        for option in options(&items[place]) {
            let mut items = items.to_vec();
            items[place] = option.clone();
            // An operator that is named twice is a prefix at its later level.
            let mut found = levels.of(option);
            let level = if has_left_operand { found.next() } else { found.last() };
            uses.extend(
                items
                    .iter()
                    .filter_map(|item| levels.of(item).next().map(|_| (item.clone(), level))),
            );
            let operator =
                level.filter(|_| has_left_operand || has_right_operand).map(|level| Operator {
                    level,
                    associativity: levels.0[level as usize].0,
                    has_left_operand,
                    has_right_operand,
                });
            alternatives.push(Alternative { index, term: Term::Sequence(items), operator });
        }
    }

    for ((_, operators), level) in levels.0.iter().zip(0..) {
        for (operator, location) in operators {
            let message = if !uses.iter().any(|(used, _)| used == operator) {
                format!(
                    "rule `{name}` does not hold this operator; name one that stands beside \
                     an operand in it"
                )
            } else if levels.of(operator).count() > 1
                && !uses.contains(&(operator.clone(), Some(level)))
            {
                format!(
                    "this operator has two levels, but in rule `{name}` it is not both a \
                     prefix and an infix; remove one"
                )
            } else {
                continue;
            };
            faults.push(Diagnostic::error(*location, message));
        }
    }
    alternatives
}

#[derive(Clone, Copy)]
struct Levels<'l>(&'l [Level]);

impl Levels<'_> {
    fn of(self, term: &Term) -> impl Iterator<Item = u32> {
        let holds = move |level: &Level| level.1.iter().any(|(operator, _)| operator == term);
        self.0.iter().zip(0..).filter(move |(level, _)| holds(level)).map(|(_, index)| index)
    }

    /// The items of a sequence, and the place of the first that is an operator or a group of them.
    fn operator_in(self, term: &Term) -> Option<(&[Term], usize)> {
        let Term::Sequence(items) = term else { return None };
        let is_operator =
            |item| options(item).iter().any(|option| self.of(option).next().is_some());
        Some((items, items.iter().position(is_operator)?))
    }
}

fn options(term: &Term) -> &[Term] {
    match term {
        Term::Choice(options) => options,
        _ => std::slice::from_ref(term),
    }
}
