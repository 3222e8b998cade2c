//! Left recursion as a loop, which a top-down search can follow.
//!
//! The routine first matches an alternative that does not begin with the rule. Then it goes round,
//! each time matching the rest of an alternative that does. An event spans all that its routine has
//! matched, so each round's node takes in the rounds before it.
//!
//! With levels this is **precedence climbing**: a right operand is a routine whose loop has only
//! the operators from some level, its **floor**, upwards.

use super::bounds::Bounds;
use super::build::{Builder, Built, Site};
use super::code::{OperandFollow, State, StateId};
use crate::base::{RuleId, TooLarge};
use crate::check::{Alternative, Operator, Role};
use crate::source::Associativity;
use std::collections::BTreeMap;

type Entries = Result<Vec<StateId>, TooLarge>;

impl Builder<'_> {
    pub(super) fn is_loop(&self, rule: RuleId) -> bool {
        self.left_cycles.get(rule.index()).is_some_and(|cycle| !cycle.is_empty())
    }

    pub(super) fn climbs(&self, rule: RuleId) -> bool {
        self.is_loop(rule) && self.checked.rule(rule).operators().any(|it| it.has_left_operand)
    }

    pub(super) fn looped(&mut self, site: Site) -> Entries {
        if self.climbs(site.rule) { self.climbing(site) } else { self.left_corners(site) }
    }

    /// The rest of an alternative after the rule that it begins with.
    fn round(&mut self, alternative: &Alternative, site: Site, next: StateId) -> Built {
        let (tags, rest) = alternative.term.after_left_corner();
        let rest = self.alternative(alternative, &rest, site, next)?;
        self.emit_all(&tags, site, rest)
    }

    /// Has a state for each rule of the cycle, which stands for having matched that rule.
    fn left_corners(&mut self, site: Site) -> Entries {
        let (checked, cycle) = (self.checked, self.left_cycles[site.rule.index()].clone());
        let is_token = |id: &RuleId| checked.rule(*id).is_token;
        let is_mixed =
            self.gap.is_some() && cycle.iter().any(is_token) && !cycle.iter().all(is_token);
        let has_levels = |id: &RuleId| checked.rule(*id).has_levels();
        if is_mixed || cycle.iter().any(has_levels) {
            self.code.bad_loops.insert(site.rule);
        }

        let mut matched = BTreeMap::new();
        for &member in cycle.iter() {
            matched.insert(member, (self.add(site, State::Choice(Vec::new()))?, Vec::new()));
        }
        let mut entries = Vec::new();
        for &member in cycle.iter() {
            let (inside, next) = (Site { rule: member, ..site }, matched[&member].0);
            for alternative in &checked.rule(member).alternatives {
                match alternative.term.left_corner().and_then(|corner| matched.get_mut(&corner)) {
                    Some((_, rounds)) => rounds.push(self.round(alternative, inside, next)?),
                    None => entries.push(self.alternative(
                        alternative,
                        &alternative.term,
                        inside,
                        next,
                    )?),
                }
            }
        }
        for (member, (state, mut options)) in matched {
            if member == site.rule {
                options.push(self.exit(site));
            }
            self.code.states[state.index()] = State::Choice(options);
            self.loop_heads.insert(state);
        }
        Ok(entries)
    }

    /// Has a state for each kind of alternative, which lists the operators that may follow it.
    fn climbing(&mut self, site: Site) -> Entries {
        let rule = self.checked.rule(site.rule);
        if !self.can_climb(site.rule) {
            self.code.bad_loops.insert(site.rule);
        }
        let is_strict = rule
            .operators()
            .any(|it| it.associativity == Associativity::None || it.repetition.is_some());
        let needs_lookahead = is_strict && rule.operators().any(|it| !it.has_left_operand);

        let (mut entries, mut rounds) = (Vec::new(), Vec::new());
        let mut after: Vec<(Ending, StateId)> = Vec::new();
        for alternative in rule.alternatives.iter().filter(|it| site.bounds.allow(it)) {
            let ending = Ending::of(alternative.operator);
            let next = match after.iter().find(|known| known.0 == ending) {
                Some(known) => known.1,
                None => {
                    let state = self.add(site, State::Choice(Vec::new()))?;
                    after.push((ending, state));
                    state
                }
            };
            match alternative.operator.filter(|it| it.has_left_operand) {
                Some(_) if alternative.term.left_corner().is_none() => {}
                Some(operator) => rounds.push((operator, self.round(alternative, site, next)?)),
                None => {
                    entries.push(self.alternative(alternative, &alternative.term, site, next)?)
                }
            }
        }
        // ANTLR tries the infix operators before the postfix ones.
        rounds.sort_by_key(|(operator, _)| self.checked.is_antlr && !operator.has_right_operand);
        self.code
            .operators
            .extend(rounds.iter().map(|(operator, state)| (site.routine, operator.level, *state)));
        for (ending, state) in after {
            let allowed = rounds.iter().filter(|(operator, _)| ending.allows(*operator));
            let options = allowed.map(|round| round.1).chain([self.exit(site)]);
            self.code.states[state.index()] = State::Choice(options.collect::<Vec<_>>());
            self.loop_heads.insert(state);
            if needs_lookahead {
                self.code.must_be_decided.push((state, site.rule));
            }
        }
        Ok(entries)
    }

    /// Whether the loop has just the trees that the levels allow.
    fn can_climb(&self, id: RuleId) -> bool {
        let rule = self.checked.rule(id);
        let loosest =
            rule.operators().filter(|it| it.has_left_operand).map(Operator::left_floor).min();
        let fits = |alternative: &Alternative| {
            let has_left_operand = alternative.operator.is_some_and(|it| it.has_left_operand);
            // The ban on a short form must hold only in the last round, so no round may follow one.
            let ends_loop = alternative
                .operator
                .is_some_and(|it| !it.has_left_operand && Some(it.level) < loosest);
            has_left_operand == (alternative.term.left_corner() == Some(id))
                && (alternative.short_form == 0 || ends_loop)
        };
        // A loop does not see how its last operand ended, so it would let `a * -b == c` pass.
        let refusing = || rule.operators().filter(|it| it.associativity == Associativity::None);
        let hides_prefix = refusing().any(|prefix| {
            !prefix.has_left_operand
                && refusing().any(|it| it.has_left_operand && it.level == prefix.level)
        });
        !hides_prefix
            && self.left_cycles[id.index()].len() == 1
            && rule.alternatives.iter().all(fits)
    }

    pub(super) fn climbing_operand(
        &mut self,
        operator: Operator,
        site: Site,
        next: StateId,
    ) -> Built {
        let (free, floor) = (
            Bounds { not_short: site.bounds.not_short, ..Bounds::default() },
            operator.right_floor(),
        );
        let rule = self.checked.rule(site.rule);
        let bounds = free.of(Role::Right, Some(operator), rule);
        let (operand, whole) =
            (self.routine_of(site.rule, bounds, site)?, self.routine_of(site.rule, free, site)?);
        self.code.operand_follows.push(OperandFollow { operand, whole, floor });
        let flags = self.call_flags(site.rule, site);
        self.add(site, State::Call { routine: operand, flags, is_operand: true, next })
    }
}

/// What matters of the alternative just matched to the operator that would take it as its left
/// operand.
#[derive(Clone, Copy, PartialEq)]
struct Ending {
    /// Its level, if it is open at its right end.
    level: Option<u32>,
    repetition: Option<u32>,
}

impl Ending {
    fn of(operator: Option<Operator>) -> Self {
        let level = operator.filter(|it| it.has_right_operand).map(|it| it.level);
        Self { level, repetition: operator.and_then(|it| it.repetition) }
    }

    fn allows(self, next: Operator) -> bool {
        self.level.is_none_or(|level| level >= next.left_floor())
            && (self.repetition.is_none() || self.repetition != next.repetition)
    }
}
