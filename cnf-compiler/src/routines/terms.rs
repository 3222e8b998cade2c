//! The states of each kind of term.

use super::bounds::Bounds;
use super::build::{Builder, Built, Purpose, Site};
use super::code::{Spacing, State, StateId};
use crate::base::{RuleId, TerminalId};
use crate::check::{Role, TableState, Tag, Term};
use cnf_tables::{CallFlags, Op};

/// Builds one iteration of a repetition, before a given state.
type Iteration<'r, 'c> = &'r dyn Fn(&mut Builder<'c>, StateId) -> Built;

impl<'c> Builder<'c> {
    pub(super) fn term(&mut self, term: &Term, site: Site, next: StateId) -> Built {
        match term {
            Term::Sequence(items) => {
                items.iter().rev().try_fold(next, |next, item| self.term(item, site, next))
            }
            Term::Choice(options) => {
                self.choice(options, site, &|this, option| this.term(option, site, next))
            }
            Term::Repeat { item, min, max } => self.repeat(item, (*min, *max), false, site, next),
            Term::Lazy(inner, _) => match &**inner {
                Term::Repeat { item, min, max } => {
                    self.repeat(item, (*min, *max), true, site, next)
                }
                _ => self.term(inner, site, next),
            },
            Term::Table(states) => {
                let helper = self.helper_of(site.leaf, site, &|this, site, last| {
                    this.table(states, site, last)
                })?;
                let next = self.trivia_before(site, next)?;
                self.call(site, helper, CallFlags::NONE, next)
            }
            Term::Separated { item, separator } => {
                let more = self.add(site, State::Choice(Vec::new()))?;
                let entry = self.term(item, site, more)?;
                let again = self.term(separator, site, entry)?;
                self.code.states[more.index()] = State::Choice(vec![again, next]);
                self.loop_heads.extend([entry, more]);
                Ok(entry)
            }
            Term::Rule(rule) => self.reference(*rule, Bounds::default(), site, next),
            Term::Literal(terminals) => self.literal(terminals, site.leaf, site, next),
            Term::Ahead(test) => self.add(site, State::Ahead(*test, next)),
            Term::Sugar(never) => match *never {},
            Term::Tagged(Tag::Unspaced, inner) if site.spacing == Spacing::Spaced => {
                let next = self.trivia_before(site, next)?;
                self.term(inner, Site { spacing: Spacing::Tight, ..site }, next)
            }
            Term::Tagged(Tag::Operand(role), _) => self.operand(*role, site, next),
            // These need no span, so they need no routine.
            Term::Tagged(tag @ (Tag::Mark(_) | Tag::Drop(_)), inner) => {
                let next = self.emit_all(&[*tag], site, next)?;
                self.term(inner, site, next)
            }
            Term::Tagged(tag, inner) => {
                self.tagged(self.events.after(*tag), inner, self.within(*tag, site), next)
            }
        }
    }

    fn choice<T>(
        &mut self,
        options: &[T],
        site: Site,
        each: &dyn Fn(&mut Self, &T) -> Built,
    ) -> Built {
        let entries = options.iter().map(|it| each(self, it)).collect::<Result<Vec<_>, _>>()?;
        match entries[..] {
            [only] => Ok(only),
            _ => self.add(site, State::Choice(entries)),
        }
    }

    /// An event spans all that its routine has matched, so in general the term needs a routine.
    fn tagged(&mut self, event: Option<u32>, term: &Term, site: Site, next: StateId) -> Built {
        match term {
            _ if event.is_none() || site.spacing == Spacing::Silent => self.term(term, site, next),
            Term::Literal(terminals) if site.leaf.is_none() => {
                self.literal(terminals, event, site, next)
            }
            Term::Choice(options) => {
                self.choice(options, site, &|this, it| this.tagged(event, it, site, next))
            }
            Term::Rule(id) if self.is_silent_token(*id) => {
                let terms: Vec<_> =
                    self.checked.rule(*id).alternatives.iter().map(|it| it.term.clone()).collect();
                self.tagged(event, &Term::Choice(terms), site, next)
            }
            _ => {
                let helper = self.helper(term, event, site)?;
                self.call(site, helper, CallFlags::NONE, next)
            }
        }
    }

    /// Whether a rule is one token of the lexer, with no event of its own.
    fn is_silent_token(&self, id: RuleId) -> bool {
        let rule = self.checked.rule(id);
        self.checked.is_lexed
            && rule.is_token
            && rule.value_type.is_none()
            && self.events.after(Tag::Alternative(id, 0)).is_none()
    }

    fn literal(
        &mut self,
        terminals: &[TerminalId],
        event: Option<u32>,
        site: Site,
        next: StateId,
    ) -> Built {
        let event = if site.spacing == Spacing::Silent { None } else { event };
        let next = self.trivia_before(site, next)?;
        terminals.iter().enumerate().rev().try_fold(next, |next, (index, &terminal)| {
            let op = match (event, index) {
                (None, _) => Op::Skip,
                (_, 0) => Op::Leaf,
                _ => Op::Extend,
            };
            self.add(site, State::Symbol { op, tag: event.unwrap_or(0), terminal, next })
        })
    }

    fn table(&mut self, states: &[TableState], site: Site, last: StateId) -> Built {
        let choices: Vec<_> = states
            .iter()
            .map(|_| self.add(site, State::Choice(Vec::new())))
            .collect::<Result<Vec<_>, _>>()?;
        for (state, choice) in states.iter().zip(&choices) {
            let skip = |&(terminal, to): &(TerminalId, usize)| {
                self.add(site, State::Symbol { op: Op::Skip, tag: 0, terminal, next: choices[to] })
            };
            let mut options: Vec<_> =
                state.moves.iter().map(skip).collect::<Result<Vec<_>, _>>()?;
            if state.accepts {
                options.push(last);
            }
            self.code.states[choice.index()] = State::Choice(options);
        }
        Ok(choices[0])
    }

    pub(super) fn trivia_before(&mut self, site: Site, next: StateId) -> Built {
        match self.trivia {
            Some(trivia) if site.spacing == Spacing::Spaced => {
                self.call(site, trivia, CallFlags::TRIVIA, next)
            }
            _ => Ok(next),
        }
    }

    fn operand(&mut self, role: Role, site: Site, next: StateId) -> Built {
        let rule = self.checked.rule(site.rule);
        let climbs = self.climbs(site.rule) && !matches!(role, Role::BeforeElse(_));
        match site.operator {
            Some(operator) if climbs => self.climbing_operand(operator, site, next),
            _ => self.reference(site.rule, site.bounds.of(role, site.operator, rule), site, next),
        }
    }

    fn reference(&mut self, id: RuleId, bounds: Bounds, site: Site, next: StateId) -> Built {
        let rule = self.checked.rule(id);
        if self.checked.is_lexed && rule.is_token {
            let event = |this: &Self, index| this.events.after(Tag::Alternative(id, index));
            let childless = Site { leaf: None, ..site };
            return self.choice(&rule.alternatives, site, &|this, it| {
                this.tagged(event(this, it.index), &it.term, childless, next)
            });
        }
        let starts_token =
            self.trivia.is_some() && site.spacing == Spacing::Spaced && rule.is_token;
        let inside =
            Site { spacing: if starts_token { Spacing::Tight } else { site.spacing }, ..site };
        let after = if starts_token { self.trivia_before(site, next)? } else { next };
        let may_be_empty =
            starts_token && !rule.alternatives.iter().all(|it| it.term.is_never_empty());
        if !may_be_empty && self.is_small.get(id.index()) == Some(&true) {
            let inside = Site { rule: id, bounds, ..inside };
            return self.choice(&rule.alternatives, site, &|this, it| {
                this.alternative(it, &it.term, inside, after)
            });
        }
        let routine = self.routine_of(id, bounds, inside)?;
        let flags = self.call_flags(id, inside);
        if !may_be_empty {
            return self.call(site, routine, flags, after);
        }
        // No trivia follows an empty token, or one stretch of skipped text could be split between
        // two.
        let filled = self.call(site, routine, flags | CallFlags::NOT_EMPTY, after)?;
        let empty = self.call(site, routine, flags | CallFlags::EMPTY, next)?;
        self.add(site, State::Choice(vec![filled, empty]))
    }

    pub(super) fn call_flags(&self, rule: RuleId, site: Site) -> CallFlags {
        // ANTLR prefers the tree that a loop finds first, and a proof leaves no other to prefer.
        let may_reorder =
            !self.checked.conventions.loops_choose_the_tree && !self.checked.is_unambiguous;
        match self.purpose {
            Purpose::Forest if site.spacing != Spacing::Silent => CallFlags::RULE,
            Purpose::Search if self.is_loop(rule) && may_reorder => CallFlags::LOOP,
            _ => CallFlags::NONE,
        }
    }

    fn repeat(
        &mut self,
        item: &Term,
        (min, max): (u32, Option<u32>),
        is_lazy: bool,
        site: Site,
        next: StateId,
    ) -> Built {
        // Nested counts would multiply, so only a small item is spelled out more than once.
        let is_small =
            matches!(item, Term::Rule(_)) || matches!(item, Term::Literal(it) if it.len() == 1);
        let helper = (max.unwrap_or(min) > 1 && !is_small)
            .then(|| self.helper(item, None, site))
            .transpose()?;
        let iteration = |this: &mut Self, next| match helper {
            Some(routine) => this.call(site, routine, CallFlags::NONE, next),
            None => this.term(item, site, next),
        };
        let (rest, required) = match max {
            None => {
                (self.repeat_freely(site, next, min, is_lazy, &iteration)?, min.saturating_sub(1))
            }
            Some(max) => {
                let optional = (min..max).try_fold(next, |rest, _| {
                    let present = iteration(self, rest)?;
                    self.add(site, more_or_enough(present, next, is_lazy))
                });
                (optional?, min)
            }
        };
        (0..required).try_fold(rest, |rest, _| iteration(self, rest))
    }

    /// A loop that runs at least once unless `min` is zero.
    pub(super) fn repeat_freely(
        &mut self,
        site: Site,
        next: StateId,
        min: u32,
        is_lazy: bool,
        iteration: Iteration<'_, 'c>,
    ) -> Built {
        let more = self.add(site, State::Choice(Vec::new()))?;
        let again = iteration(self, more)?;
        self.code.states[more.index()] = more_or_enough(again, next, is_lazy);
        self.loop_heads.extend([more, again]);
        Ok(if min > 0 { again } else { more })
    }
}

fn more_or_enough(more: StateId, enough: StateId, is_lazy: bool) -> State {
    State::Choice(if is_lazy { vec![enough, more] } else { vec![more, enough] })
}
