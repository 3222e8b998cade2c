//! Shows a conflict to be harmless by following both parsers with their whole stacks.
//!
//! `walk` forgets the stacks, so it cannot count brackets. That fails on the usual conflict between
//! a target and an expression: in `((x)) = 1` and `((x))`, one parser makes a target of each level
//! and the other an expression, and only the last `)` is followed by what tells them apart.
//!
//! Both parsers shift at the same time, so their stacks grow together, and the pair is itself a
//! pushdown automaton. This explores it with summaries, as an analysis of a program with procedures
//! does (Reps, Horwitz and Sagiv, 1995). Each shift *calls* the **frame** of the two states that it
//! leads to. What the parsers do above those states does not depend on what lies below, so a frame
//! is explored only once. When they need to pop the frame's states, they *return* to each caller.
//!
//! Above its frame, each parser has a short stack of its own. That stays short unless one parser
//! pops far more than the other, and if both then get far enough to need all of it, this stage
//! gives up. Otherwise it is exact. In particular it clears each conflict of an LR(1) grammar,
//! where the two never both get to shift. Its cost is polynomial in the states for a fixed length
//! of those stacks.

use super::automaton::{Automaton, Conflict, StateId};
use super::budget::{Budget, Doubt};
use super::classes::Classes;
use super::rules::{ProductionId, Rules};
use cnf_tables::Class;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The most states that a parser may have above its frame while it waits to shift.
const MAX_WAITING: usize = 6;

/// What looking at a configuration, and at a pair of actions in it, is charged.
const VISIT_STEPS: usize = 40;
const ACTION_STEPS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Action {
    Shift,
    Reduce(ProductionId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    states: [StateId; 2],
    /// Whether it lies in the stack that the parsers shared at the conflict. Nothing has called
    /// such a frame, so it returns to each state that can lie below it.
    is_shared: bool,
}

/// One parser, above a frame.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Parser {
    stack: Vec<StateId>,
    /// Whether states between the frame and `stack` have been dropped.
    is_cut: bool,
    /// The action that it has to take next, if that is settled.
    duty: Option<Action>,
}

type Pair = [Parser; 2];

#[derive(Default)]
struct Summary {
    /// Each frame that has called this one, with the parsers as they were there.
    callers: Vec<(Frame, Pair)>,
    /// The pairs that want to pop the frame, each with the classes that can come next.
    returns: Vec<(Pair, Classes)>,
}

pub(super) struct Pushdown<'a> {
    rules: &'a Rules,
    automaton: &'a Automaton,
    all: Classes,
    summaries: FxHashMap<Frame, Summary>,
    /// The classes before which each configuration has been reached.
    seen: FxHashMap<(Frame, Pair), Classes>,
    pending: VecDeque<(Frame, Pair, Classes)>,
}

impl<'a> Pushdown<'a> {
    pub(super) fn new(rules: &'a Rules, automaton: &'a Automaton) -> Self {
        Self {
            rules,
            automaton,
            all: rules.all_classes(),
            summaries: FxHashMap::default(),
            seen: FxHashMap::default(),
            pending: VecDeque::new(),
        }
    }

    /// What a success has explored is harmless, and serves the next conflict too.
    pub(super) fn clear(&mut self, conflict: &Conflict, budget: &mut Budget) -> Result<(), Doubt> {
        let duties = [
            Action::Reduce(conflict.reduction),
            conflict.other.map_or(Action::Shift, Action::Reduce),
        ];
        let pair = duties.map(|it| Parser { duty: Some(it), ..Parser::default() });
        self.visit(
            Frame { states: [conflict.state; 2], is_shared: true },
            pair,
            &conflict.next,
            budget,
        )?;
        while let Some((frame, pair, next)) = self.pending.pop_front() {
            if let Err(doubt) = self.step(frame, &pair, &next, budget) {
                *self = Self::new(self.rules, self.automaton);
                return Err(doubt);
            }
        }
        Ok(())
    }

    fn visit(
        &mut self,
        frame: Frame,
        pair: Pair,
        next: &Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        budget.spend(VISIT_STEPS)?;
        let seen =
            self.seen.entry((frame, pair.clone())).or_insert_with(|| self.rules.no_classes());
        let new = next.without(seen);
        if seen.add(&new) {
            self.pending.push_back((frame, pair, new));
        }
        Ok(())
    }

    /// The actions that a parser can take, each with the classes before which it can.
    fn actions(&self, base: StateId, parser: &Parser, next: &Classes) -> Vec<(Action, Classes)> {
        let top = self.automaton.state(parser.top(base));
        let reductions = top.reductions.iter().map(|(it, own)| (Action::Reduce(*it), own));
        let all = reductions.chain([(Action::Shift, &top.shifts)]);
        let possible = all.filter(|(action, own)| {
            parser.duty.is_none_or(|it| it == *action) && own.intersects(next)
        });
        possible.map(|(action, own)| (action, own.and(next))).collect()
    }

    fn step(
        &mut self,
        frame: Frame,
        pair: &Pair,
        next: &Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        let [firsts, seconds] =
            [0, 1].map(|side| self.actions(frame.states[side], &pair[side], next));
        budget.spend(VISIT_STEPS + ACTION_STEPS * firsts.len() * seconds.len())?;
        for (first, before_first) in &firsts {
            for (second, before_second) in
                seconds.iter().filter(|(_, it)| it.intersects(before_first))
            {
                let next = before_first.and(before_second);
                let actions = [*first, *second];
                if actions == [Action::Shift; 2] {
                    self.shift(frame, pair, &next, budget)?;
                    continue;
                }
                let reduced =
                    [0, 1].map(|side| self.reduced(frame.states[side], &pair[side], actions[side]));
                let has_moved = reduced.iter().any(Option::is_some);
                let [first, second] = reduced;
                let after = [
                    first.unwrap_or_else(|| pair[0].bound_to(actions[0])),
                    second.unwrap_or_else(|| pair[1].bound_to(actions[1])),
                ];
                if has_moved {
                    self.visit(frame, after, &next, budget)?;
                } else if after.iter().any(|it| it.is_cut && it.duty != Some(Action::Shift)) {
                    return Err(Doubt::OutOfStep);
                } else {
                    self.leave(frame, after, next, budget)?;
                }
            }
        }
        Ok(())
    }

    /// The parser after an action, if that is a reduction which leaves the frame in place.
    fn reduced(&self, base: StateId, parser: &Parser, action: Action) -> Option<Parser> {
        let Action::Reduce(id) = action else { return None };
        let production = self.rules.production(id);
        let kept = parser.stack.len().checked_sub(production.body.len())?;
        let mut stack = parser.stack[..kept].to_vec();
        let uncovered = stack.last().copied().or((!parser.is_cut).then_some(base))?;
        stack.push(self.automaton.state(uncovered).after(self.rules.number(production.head))?);
        Some(Parser { stack, duty: None, ..*parser })
    }

    fn shift(
        &mut self,
        frame: Frame,
        pair: &Pair,
        next: &Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        let pair = pair.each_ref().map(|it| it.bound_to(Action::Shift));
        if frame.is_shared && pair[0] == pair[1] || next.contains(Class::END.0 as usize) {
            return Err(Doubt::TheyMeet);
        }
        let tops = [0, 1].map(|side| self.automaton.state(pair[side].top(frame.states[side])));
        let classes = next.members();
        budget.spend(4 * classes.len())?;
        let mut targets: Vec<_> = classes
            .iter()
            .filter_map(|&it| Some([tops[0].after(it)?, tops[1].after(it)?]))
            .collect();
        targets.sort_unstable();
        targets.dedup();
        for states in targets {
            let callee = Frame { states, is_shared: false };
            let summary = self.summaries.entry(callee).or_default();
            summary.callers.push((frame, pair.clone()));
            for (inner, next) in summary.returns.clone() {
                self.visit(frame, returned(&inner, callee, &pair), &next, budget)?;
            }
            self.visit(callee, Pair::default(), &self.all.clone(), budget)?;
        }
        Ok(())
    }

    /// Returns from a frame to all that can lie below it.
    fn leave(
        &mut self,
        frame: Frame,
        pair: Pair,
        next: Classes,
        budget: &mut Budget,
    ) -> Result<(), Doubt> {
        let callers = if frame.is_shared {
            let below = self.automaton.state(frame.states[0]).predecessors.iter();
            below.map(|&it| (Frame { states: [it; 2], ..frame }, Pair::default())).collect()
        } else {
            let summary = self.summaries.entry(frame).or_default();
            summary.returns.push((pair.clone(), next.clone()));
            summary.callers.clone()
        };
        for (caller, outer) in callers {
            self.visit(caller, returned(&pair, frame, &outer), &next, budget)?;
        }
        Ok(())
    }
}

impl Parser {
    fn top(&self, base: StateId) -> StateId {
        self.stack.last().copied().unwrap_or(base)
    }

    /// A parser that waits to shift keeps its stack while the other pops. Cutting that stack keeps
    /// the configurations finite, and does no harm if one parser fails before the cut is reached.
    fn bound_to(&self, action: Action) -> Self {
        if action == Action::Shift && self.stack.len() > MAX_WAITING {
            let stack = self.stack[self.stack.len() - 1..].to_vec();
            return Self { stack, is_cut: true, duty: Some(action) };
        }
        Self { duty: Some(action), ..self.clone() }
    }
}

/// A pair that leaves the frame `callee`, above the frame of a caller that left `outer` there.
fn returned(pair: &Pair, callee: Frame, outer: &Pair) -> Pair {
    [0, 1].map(|side| match &pair[side] {
        parser if parser.is_cut => parser.clone(),
        Parser { stack, duty, .. } => Parser {
            stack: [&outer[side].stack[..], &[callee.states[side]], stack].concat(),
            is_cut: outer[side].is_cut,
            duty: *duty,
        },
    })
}
