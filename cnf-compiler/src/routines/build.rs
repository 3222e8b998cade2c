//! Makes a routine for each rule, in each context that it is used in. A routine is built from its
//! end backwards, and each choice lists the preferred option first.

use super::bounds::Bounds;
use super::code::{Code, Routine, RoutineId, Spacing, State, StateId};
use super::{Events, inlining};
use crate::base::{Growth, RuleId, TooLarge};
use crate::check::{Alternative, Checked, Operator, Tag, Term};
use crate::grammar::Size;
use cnf_tables::CallFlags;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Each derivation as written is one path.
    Forest,
    /// Left recursion becomes loops, and small rules are written out.
    Search,
}

/// Where in the grammar a term stands.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// The rule whose levels apply, with the bounds on it and the alternative's level.
    pub(super) rule: RuleId,
    pub(super) bounds: Bounds,
    pub(super) operator: Option<Operator>,
    /// The event of a terminal.
    pub(super) leaf: Option<u32>,
    pub(super) routine: RoutineId,
    pub(super) spacing: Spacing,
}

/// A state, or the limit that was passed.
pub(super) type Built = Result<StateId, TooLarge>;

pub(super) struct Builder<'c> {
    pub(super) checked: &'c Checked,
    pub(super) events: &'c Events<'c>,
    pub(super) code: Code,
    pub(super) purpose: Purpose,
    /// For each rule, those with which it becomes a loop. Empty if left recursion stays.
    pub(super) left_cycles: Vec<Arc<[RuleId]>>,
    pub(super) is_small: Vec<bool>,

    pending: Vec<Site>,
    /// The routine of any amount of skipped text.
    pub(super) trivia: Option<RoutineId>,
    /// States that a loop leads back to. The forest needs an entry to be none of them.
    pub(super) loop_heads: FxHashSet<StateId>,
    size: Size,
}

/// The code that a forest runs.
pub(crate) fn for_forest(checked: &Checked, events: &Events<'_>) -> Result<Code, TooLarge> {
    // ANTLR defines its choice of tree by loops, so its forest has them too.
    if checked.conventions.loops_choose_the_tree {
        let code = build(checked, events, Purpose::Forest, checked.left_cycles())?;
        if code.bad_loops.is_empty() {
            return Ok(code);
        }
    }
    build(checked, events, Purpose::Forest, Vec::new())
}

pub(super) fn build(
    checked: &Checked,
    events: &Events<'_>,
    purpose: Purpose,
    left_cycles: Vec<Arc<[RuleId]>>,
) -> Result<Code, TooLarge> {
    let is_search = purpose == Purpose::Search;
    let mut builder = Builder {
        checked,
        events,
        code: Code::default(),
        purpose,
        left_cycles,
        is_small: if is_search { inlining::small_rules(checked, events) } else { Vec::new() },

        pending: Vec::new(),
        trivia: None,
        loop_heads: FxHashSet::default(),
        size: Size::new(Growth::Repetitions),
    };
    for start in checked.starts() {
        builder.top(start)?;
    }
    while let Some(site) = builder.pending.pop() {
        let entries =
            if builder.is_loop(site.rule) { builder.looped(site)? } else { builder.plain(site)? };
        builder.enter(site, entries)?;
    }
    let rules: BTreeSet<_> = builder.code.by_key.keys().map(|key| key.0).collect();
    let is_bad = |&rule: &RuleId| builder.is_loop(rule) && !builder.is_loop_exact(rule);
    Ok(Code { bad_loops: rules.into_iter().filter(is_bad).collect(), ..builder.code })
}

impl Builder<'_> {
    fn top(&mut self, rule: RuleId) -> Result<(), TooLarge> {
        let top = self.new_routine(Site {
            rule,
            bounds: Bounds::default(),
            operator: None,
            leaf: None,
            routine: RoutineId(0),
            spacing: Spacing::Spaced,
        })?;
        self.code.tops.push(top.routine);
        if self.trivia.is_none() && !self.checked.skip.is_empty() {
            let skipped = Term::Choice(self.checked.skipped_terms());
            let trivia = self.new_routine(Site { spacing: Spacing::Silent, ..top })?;
            let helper = if skipped.is_never_empty() {
                None
            } else {
                Some(self.helper(&skipped, None, trivia)?)
            };
            let entry = self.repeat_freely(
                trivia,
                self.exit(trivia),
                0,
                false,
                &|this, next| match helper {
                    Some(helper) => this.call(trivia, helper, CallFlags::NOT_EMPTY, next),
                    None => this.term(&skipped, trivia, next),
                },
            )?;
            self.enter(trivia, vec![entry])?;
            self.trivia = Some(trivia.routine);
        }
        let end = self.add(top, State::End(self.exit(top)))?;
        let start = self.term(&self.checked.sentence(rule), top, end)?;
        let entry = self.trivia_before(top, start)?;
        self.enter(top, vec![entry])
    }

    pub(super) fn add(&mut self, site: Site, state: State) -> Built {
        self.size.add(1, site.rule)?;
        Ok(self.code.add(state, site.routine))
    }

    fn new_routine(&mut self, site: Site) -> Result<Site, TooLarge> {
        let site = Site { routine: RoutineId(self.code.routines.len() as u32), ..site };
        let exit = self.add(site, State::Exit(self.events.variant(site.rule)))?;
        self.code.routines.push(Routine { entry: exit, exit, owner: site.routine });
        Ok(site)
    }

    pub(super) fn exit(&self, site: Site) -> StateId {
        self.code.routine(site.routine).exit
    }

    fn enter(&mut self, site: Site, options: Vec<StateId>) -> Result<(), TooLarge> {
        self.code.routines[site.routine.0 as usize].entry = match options[..] {
            [only] if !self.loop_heads.contains(&only) => only,
            _ => self.add(site, State::Choice(options))?,
        };
        Ok(())
    }

    pub(super) fn call(
        &mut self,
        site: Site,
        routine: RoutineId,
        flags: CallFlags,
        next: StateId,
    ) -> Built {
        self.add(site, State::Call { routine, flags, is_operand: false, next })
    }

    /// A routine of no rule: for a term that is matched in several places, or has an event.
    pub(super) fn helper(
        &mut self,
        term: &Term,
        event: Option<u32>,
        site: Site,
    ) -> Result<RoutineId, TooLarge> {
        self.helper_of(event, site, &|this, site, last| this.term(term, site, last))
    }

    pub(super) fn helper_of(
        &mut self,
        event: Option<u32>,
        site: Site,
        body: &dyn Fn(&mut Self, Site, StateId) -> Built,
    ) -> Result<RoutineId, TooLarge> {
        let owner = self.code.routine(site.routine).owner;
        let site = self.new_routine(site)?;
        self.code.routines[site.routine.0 as usize].owner = owner;
        let last = self.emit(event, site, self.exit(site))?;
        let entry = body(self, site, last)?;
        self.enter(site, vec![entry])?;
        Ok(site.routine)
    }

    pub(super) fn emit(&mut self, event: Option<u32>, site: Site, next: StateId) -> Built {
        match event {
            Some(tag) if site.spacing != Spacing::Silent => {
                self.add(site, State::Emit { tag, next })
            }
            _ => Ok(next),
        }
    }

    /// The events of `tags`, innermost first, each of which spans all that the routine has matched.
    pub(super) fn emit_all(&mut self, tags: &[Tag], site: Site, next: StateId) -> Built {
        tags.iter().rev().try_fold(next, |next, &tag| self.emit(self.events.after(tag), site, next))
    }

    pub(super) fn routine_of(
        &mut self,
        rule: RuleId,
        bounds: Bounds,
        site: Site,
    ) -> Result<RoutineId, TooLarge> {
        let key = (rule, site.spacing, bounds);
        if let Some(&known) = self.code.by_key.get(&key) {
            return Ok(known);
        }
        let callee = self.new_routine(Site { rule, bounds, ..site })?;
        self.pending.push(callee);
        Ok(*self.code.by_key.entry(key).or_insert(callee.routine))
    }

    fn plain(&mut self, site: Site) -> Result<Vec<StateId>, TooLarge> {
        let allowed =
            self.checked.rule(site.rule).alternatives.iter().filter(|it| site.bounds.allow(it));
        allowed.map(|it| self.alternative(it, &it.term, site, self.exit(site))).collect()
    }

    /// `term`, which is the alternative's or the end of it, and then the alternative's events.
    pub(super) fn alternative(
        &mut self,
        alternative: &Alternative,
        term: &Term,
        site: Site,
        next: StateId,
    ) -> Built {
        let tags =
            [&alternative.via[..], &[Tag::Alternative(site.rule, alternative.index)]].concat();
        let next = self.emit_all(&tags, site, next)?;
        let site = Site { operator: alternative.operator, ..site };
        self.term(term, tags.iter().rev().fold(site, |site, &tag| self.within(tag, site)), next)
    }

    /// The site of a term that has this tag.
    pub(super) fn within(&self, tag: Tag, site: Site) -> Site {
        match tag {
            Tag::Alternative(..) => Site { leaf: self.events.leaf(), ..site },
            _ => site,
        }
    }
}
