//! Compiles each rule into a routine, from its end backwards. Each derivation as written is one
//! path, and each choice lists the earlier alternative, or the longer repetition, first.

use super::bounds::Bounds;
use super::{Code, Routine, State};
use crate::base::{RuleId, TooLarge};
use crate::check::{Alternative, Checked, Term};
use crate::grammar::Size;
use cnf_tables::{Instruction, Op};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    /// Skipped text may follow each terminal.
    Spaced,
    /// Within a token.
    Tight,
    /// Within skipped text, which makes no nodes.
    Skipped,
}

/// Where in the grammar a term stands.
#[derive(Clone, Copy)]
struct Site {
    rule: RuleId,
    production: u32,
    routine: u32,
    context: Context,
}

/// A state, or the limit that was passed.
type Built = Result<u32, TooLarge>;

struct Builder<'c> {
    checked: &'c Checked,
    code: Code,
    /// Each rule's first production.
    productions: Vec<u32>,
    routines: FxHashMap<(RuleId, Context, Bounds), u32>,
    pending: Vec<(Site, Bounds)>,
    /// The routine of any amount of skipped text.
    gap: Option<u32>,
    /// States that a loop leads back to. The runtime needs an entry to be none of them.
    loop_heads: FxHashSet<u32>,
    size: Size,
}

pub(super) fn build(checked: &Checked) -> Result<Code, TooLarge> {
    let mut builder = Builder {
        checked,
        code: Code::default(),
        productions: Vec::new(),
        routines: FxHashMap::default(),
        pending: Vec::new(),
        gap: None,
        loop_heads: FxHashSet::default(),
        size: Size::default(),
    };
    let mut variant = 0;
    for rule in &checked.rules {
        builder.productions.push(builder.code.productions.len() as u32 / 2);
        if rule.is_reachable {
            for alternative in &rule.alternatives {
                builder.code.productions.extend_from_slice(&[variant, alternative.index]);
            }
            variant += 1;
        }
    }
    builder.top()?;
    while let Some((site, bounds)) = builder.pending.pop() {
        builder.rule(site, bounds)?;
    }
    Ok(builder.code)
}

impl Builder<'_> {
    fn top(&mut self) -> Result<(), TooLarge> {
        let checked = self.checked;
        let site =
            Site { rule: checked.start, production: 0, routine: 0, context: Context::Spaced };
        let top = self.new_routine(site)?;
        if !checked.skip.is_empty() {
            let skipped = Site { context: Context::Skipped, ..site };
            let piece = self.helper(&Term::Choice(checked.skip.clone()), skipped)?;
            let gap = self.new_routine(skipped)?;
            let finish = self.finish(gap)?;
            let entry = self.repeat_freely(gap, finish, false, |this, next| {
                this.call(gap, piece, Instruction::NOT_EMPTY, next)
            })?;
            self.enter(gap, &[entry])?;
            self.gap = Some(gap.routine);
        }
        let finish = self.finish(top)?;
        let end = self.add(top, State::new(Op::End, 0, finish))?;
        let start = self.term(&Term::Rule(checked.start), top, end)?;
        let entry = self.gap_before(top, start)?;
        self.enter(top, &[entry])
    }

    fn add(&mut self, site: Site, state: State) -> Built {
        self.size.add(1, site.rule)?;
        self.code.states.push(state);
        self.code.routine_of.push(site.routine);
        Ok(self.code.states.len() as u32 - 1)
    }

    fn new_routine(&mut self, site: Site) -> Result<Site, TooLarge> {
        let site = Site { routine: self.code.routines.len() as u32, ..site };
        let exit = self.add(site, State::new(Op::Exit, 0, 0))?;
        self.code.routines.push(Routine { entry: exit, exit });
        Ok(site)
    }

    fn finish(&mut self, site: Site) -> Built {
        self.add(
            site,
            State::new(Op::Finish, site.production, self.code.routines[site.routine as usize].exit),
        )
    }

    fn enter(&mut self, site: Site, alternatives: &[u32]) -> Result<(), TooLarge> {
        self.code.routines[site.routine as usize].entry = match alternatives {
            [only] if !self.loop_heads.contains(only) => *only,
            _ => self.choice(site, alternatives)?,
        };
        Ok(())
    }

    fn choice(&mut self, site: Site, options: &[u32]) -> Built {
        let state = self.choice_state(options);
        self.add(site, state)
    }

    fn choice_state(&mut self, options: &[u32]) -> State {
        self.code.targets.extend_from_slice(options);
        State::new(
            Op::Choice,
            (self.code.targets.len() - options.len()) as u32,
            options.len() as u32,
        )
    }

    fn call(&mut self, site: Site, routine: u32, flags: u8, next: u32) -> Built {
        self.add(site, State { flags, ..State::new(Op::Call, routine, next) })
    }

    /// A routine that makes no node, for a term that is matched in several places.
    fn helper(&mut self, term: &Term, site: Site) -> Result<u32, TooLarge> {
        let site = self.new_routine(site)?;
        let finish = self.finish(site)?;
        let entry = self.term(term, site, finish)?;
        self.enter(site, &[entry])?;
        Ok(site.routine)
    }

    fn rule(&mut self, site: Site, bounds: Bounds) -> Result<(), TooLarge> {
        let mut entries = Vec::new();
        let first = self.productions[site.rule.0 as usize];
        for (alternative, production) in
            self.checked.rule(site.rule).alternatives.iter().zip(first..)
        {
            if alternative.operator.is_none_or(|operator| bounds.allow(operator)) {
                entries.push(self.alternative(alternative, Site { production, ..site }, bounds)?);
            }
        }
        self.enter(site, &entries)
    }

    fn alternative(&mut self, alternative: &Alternative, site: Site, bounds: Bounds) -> Built {
        let mut next = self.finish(site)?;
        let (Some(operator), Term::Sequence(items)) = (alternative.operator, &alternative.term)
        else {
            return self.term(&alternative.term, site, next);
        };
        let rule = self.checked.rule(site.rule);
        for (index, item) in items.iter().enumerate().rev() {
            next = if index == 0 && operator.has_left_operand {
                self.reference(site.rule, bounds.left_of(operator, rule), site, next)?
            } else if index + 1 == items.len() && operator.has_right_operand {
                self.reference(site.rule, bounds.right_of(operator, rule), site, next)?
            } else {
                self.term(item, site, next)?
            };
        }
        Ok(next)
    }

    fn term(&mut self, term: &Term, site: Site, next: u32) -> Built {
        match term {
            Term::Sequence(items) => {
                items.iter().rev().try_fold(next, |next, item| self.term(item, site, next))
            }
            Term::Choice(options) => {
                let entries: Result<Vec<_>, _> =
                    options.iter().map(|it| self.term(it, site, next)).collect();
                self.choice(site, &entries?)
            }
            Term::Repeat { item, min, max } => self.repeat(item, *min, *max, site, next),
            Term::Separated { item, separator } => {
                let more = self.choice(site, &[])?;
                let entry = self.term(item, site, more)?;
                let again = self.term(separator, site, entry)?;
                self.code.states[more as usize] = self.choice_state(&[again, next]);
                self.loop_heads.insert(entry);
                Ok(entry)
            }
            Term::Rule(rule) => self.reference(*rule, Bounds::default(), site, next),
            Term::Literal(terminals) => {
                let next = self.gap_before(site, next)?;
                terminals.iter().enumerate().rev().try_fold(next, |next, (index, &terminal)| {
                    let op = match (site.context, index) {
                        (Context::Skipped, _) => Op::Skip,
                        (_, 0) => Op::Leaf,
                        _ => Op::Extend,
                    };
                    self.add(
                        site,
                        State { terminal: Some(terminal), ..State::new(op, site.production, next) },
                    )
                })
            }
            Term::EndOfInput => self.add(site, State::new(Op::End, 0, next)),
        }
    }

    fn gap_before(&mut self, site: Site, next: u32) -> Built {
        match self.gap.filter(|_| site.context == Context::Spaced) {
            Some(gap) => self.call(site, gap, Instruction::GAP, next),
            None => Ok(next),
        }
    }

    fn reference(&mut self, rule: RuleId, bounds: Bounds, site: Site, next: u32) -> Built {
        let starts_token = self.gap.is_some()
            && site.context == Context::Spaced
            && self.checked.rule(rule).is_token;
        let context = if starts_token { Context::Tight } else { site.context };
        let routine = match self.routines.get(&(rule, context, bounds)) {
            Some(&known) => known,
            None => {
                let callee = self.new_routine(Site { rule, context, ..site })?;
                self.pending.push((callee, bounds));
                *self.routines.entry((rule, context, bounds)).or_insert(callee.routine)
            }
        };
        let flags = if context == Context::Skipped { 0 } else { Instruction::NODE };
        if !starts_token {
            return self.call(site, routine, flags, next);
        }
        // No gap follows an empty token, or one stretch of skipped text could be split between two.
        let gap = self.gap_before(site, next)?;
        let filled = self.call(site, routine, flags | Instruction::NOT_EMPTY, gap)?;
        let empty = self.call(site, routine, flags | Instruction::EMPTY, next)?;
        self.choice(site, &[filled, empty])
    }

    fn repeat(&mut self, item: &Term, min: u32, max: Option<u32>, site: Site, next: u32) -> Built {
        // Nested counts would multiply, so only a small item is spelled out more than once.
        let is_small =
            matches!(item, Term::Rule(_)) || matches!(item, Term::Literal(it) if it.len() == 1);
        let helper =
            (max.unwrap_or(min) > 1 && !is_small).then(|| self.helper(item, site)).transpose()?;
        let copy = |this: &mut Self, next| match helper {
            Some(routine) => this.call(site, routine, 0, next),
            None => this.term(item, site, next),
        };
        let (rest, required) = match max {
            None => (self.repeat_freely(site, next, min > 0, copy)?, min.saturating_sub(1)),
            Some(max) => {
                let optional = (min..max).try_fold(next, |rest, _| {
                    let present = copy(self, rest)?;
                    self.choice(site, &[present, next])
                });
                (optional?, min)
            }
        };
        (0..required).try_fold(rest, |rest, _| copy(self, rest))
    }

    fn repeat_freely(
        &mut self,
        site: Site,
        next: u32,
        at_least_once: bool,
        item: impl Fn(&mut Self, u32) -> Built,
    ) -> Built {
        let more = self.choice(site, &[])?;
        let again = item(self, more)?;
        self.code.states[more as usize] = self.choice_state(&[again, next]);
        self.loop_heads.extend([more, again]);
        Ok(if at_least_once { again } else { more })
    }
}
