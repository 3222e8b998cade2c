//! Left recursion as a loop, which a top-down search can follow.
//!
//! The routine first matches an alternative that does not begin with the rule. Then it loops,
//! each time matching the rest of an alternative that does. An event spans all that its routine has
//! matched, so each iteration's node takes in the iterations before it.
//!
//! With levels this is **precedence climbing**: a right operand is a routine whose loop has only
//! the operators from some level, its **minimum level** (Pratt's minimum binding power), upwards.

use super::bounds::Bounds;
use super::build::{Builder, Built, Site};
use super::code::{OperandFollow, State, StateId};
use crate::base::{RuleId, TooLarge};
use crate::check::{Alternative, Operator, Role};
use crate::source::Associativity;
use std::collections::btree_map::{BTreeMap, Entry};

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
    fn iteration(&mut self, alternative: &Alternative, site: Site, next: StateId) -> Built {
        let (tags, rest) = alternative.term.after_left_corner();
        let rest = self.alternative(alternative, &rest, site, next)?;
        self.emit_all(&tags, site, rest)
    }

    /// Has a state for each rule of the cycle, which stands for having matched that rule.
    fn left_corners(&mut self, site: Site) -> Entries {
        let checked = self.checked;
        let cycle = self.left_cycles[site.rule.index()].clone();
        let mut matched = BTreeMap::new();
        for &member in cycle.iter() {
            matched.insert(member, (self.add(site, State::Choice(Vec::new()))?, Vec::new()));
        }
        let mut entries = Vec::new();
        for &member in cycle.iter() {
            let inside = Site { rule: member, ..site };
            let next = matched[&member].0;
            for alternative in &checked.rule(member).alternatives {
                match alternative.term.left_corner().and_then(|corner| matched.get_mut(&corner)) {
                    Some((_, iterations)) => {
                        iterations.push(self.iteration(alternative, inside, next)?)
                    }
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

    /// After each alternative comes a state that lists the operators that may take it as their left
    /// operand. [`Bounds`] says which those are, as it does for the forest.
    fn climbing(&mut self, site: Site) -> Entries {
        let rule = self.checked.rule(site.rule);
        let is_strict = rule
            .operators()
            .any(|it| it.associativity == Associativity::None || it.repetition.is_some());
        let needs_lookahead = is_strict && rule.operators().any(|it| !it.has_left_operand);

        let allowed: Vec<_> = rule.alternatives.iter().filter(|it| site.bounds.allow(it)).collect();
        let mut operators: Vec<_> = allowed
            .iter()
            .enumerate()
            .filter(|(_, it)| it.term.left_corner().is_some())
            .filter_map(|(index, it)| Some((index, it.operator.filter(|it| it.has_left_operand)?)))
            .collect();
        // ANTLR tries the infix operators before the postfix ones.
        operators.sort_by_key(|(_, operator)| {
            self.checked.conventions.loops_choose_the_tree && !operator.has_right_operand
        });
        let on_left =
            |&(index, operator)| (index, Bounds::default().of(Role::Left, Some(operator), rule));
        let left_bounds: Vec<_> = operators.iter().map(on_left).collect();

        let mut entries = Vec::new();
        let mut iterations = BTreeMap::new();
        let mut heads: BTreeMap<Vec<usize>, StateId> = BTreeMap::new();
        for (index, alternative) in allowed.iter().enumerate() {
            let takers = left_bounds.iter().filter(|(_, bounds)| bounds.allow(alternative));
            let next = match heads.entry(takers.map(|&(index, ..)| index).collect()) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(self.add(site, State::Choice(Vec::new()))?),
            };
            if !alternative.operator.is_some_and(|it| it.has_left_operand) {
                entries.push(self.alternative(alternative, &alternative.term, site, next)?);
            } else if alternative.term.left_corner().is_some() {
                iterations.insert(index, self.iteration(alternative, site, next)?);
            }
        }
        let levels =
            operators.iter().map(|(index, it)| (site.routine, it.level, iterations[index]));
        self.code.operators.extend(levels);
        for (takers, state) in heads {
            let options = takers.iter().map(|index| iterations[index]).chain([self.exit(site)]);
            self.code.states[state.index()] = State::Choice(options.collect());
            self.loop_heads.insert(state);
            if needs_lookahead {
                self.code.must_be_decided.push((state, site.rule));
            }
        }
        Ok(entries)
    }

    /// Whether a rule's loop has just the trees that the rule has.
    pub(super) fn is_loop_exact(&self, rule: RuleId) -> bool {
        if self.climbs(rule) {
            return self.can_climb(rule);
        }
        let cycle = || self.left_cycles[rule.index()].iter().map(|&it| self.checked.rule(it));
        let is_partly_tokens = cycle().any(|it| it.is_token) && !cycle().all(|it| it.is_token);
        let is_partly_spaced = is_partly_tokens && self.trivia.is_some();
        !is_partly_spaced && cycle().all(|it| !it.has_levels())
    }

    fn can_climb(&self, id: RuleId) -> bool {
        let rule = self.checked.rule(id);
        let loosest =
            rule.operators().filter(|it| it.has_left_operand).map(Operator::left_min_level).min();
        let fits = |alternative: &Alternative| {
            let has_left_operand = alternative.operator.is_some_and(|it| it.has_left_operand);
            // The ban on a short form must hold only in the last iteration, so no iteration may
            // follow one.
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
        let free = Bounds { not_short: site.bounds.not_short, ..Bounds::default() };
        let min_level = operator.right_min_level();
        let rule = self.checked.rule(site.rule);
        let bounds = free.of(Role::Right, Some(operator), rule);
        let operand = self.routine_of(site.rule, bounds, site)?;
        let whole = self.routine_of(site.rule, free, site)?;
        self.code.operand_follows.push(OperandFollow { operand, whole, min_level });
        let flags = self.call_flags(site.rule, site);
        self.add(site, State::Call { routine: operand, flags, is_operand: true, next })
    }
}
