//! Routines, before they are laid out as a table.

use super::bounds::Bounds;
use crate::base::{RuleId, TerminalId};
use crate::check::Ahead;
use cnf_tables::{CallFlags, Op};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Spacing {
    /// Skipped text may follow each terminal.
    Spaced,
    /// Within a token.
    Tight,
    /// Within skipped text, which logs no events.
    Silent,
}

/// What tells the routines of rules apart.
pub(super) type Key = (RuleId, Spacing, Bounds);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StateId(pub(crate) u32);

impl StateId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RoutineId(pub(crate) u32);

impl RoutineId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(crate) enum State {
    /// A [`Op::Leaf`] with its tag, an [`Op::Extend`] or an [`Op::Skip`].
    Symbol {
        op: Op,
        tag: u32,
        terminal: TerminalId,
        next: StateId,
    },
    /// Goes on in one of these states. The preferred one comes first.
    Choice(Vec<StateId>),
    /// An operand of a loop of operators is followed by what [`Code::operand_follows`] says.
    Call {
        routine: RoutineId,
        flags: CallFlags,
        is_operand: bool,
        next: StateId,
    },
    /// Only in a search: a call of a routine that the forest runs.
    Delegate {
        routine: RoutineId,
        flags: CallFlags,
        next: StateId,
    },
    Emit {
        tag: u32,
        next: StateId,
    },
    /// With the rule's variant, if the routine is a rule's.
    Exit(u32),
    /// The input ends here. Only the routine of the whole input has this.
    End(StateId),
    Ahead(Ahead, StateId),
    /// Only in a search: options that begin with the same call, of which `call` is the first. If
    /// that has just one match, the search goes on at `joined`, a choice of what follows in each.
    /// Otherwise it keeps to the first option, and `fallback` has the others.
    Share {
        call: StateId,
        joined: StateId,
        fallback: StateId,
    },
}

impl State {
    /// Calls `each` with the states of its own routine that it leads to.
    pub(super) fn for_each_next(&self, mut each: impl FnMut(StateId)) {
        match *self {
            Self::Symbol { next, .. }
            | Self::Emit { next, .. }
            | Self::End(next)
            | Self::Call { next, .. }
            | Self::Delegate { next, .. }
            | Self::Ahead(_, next) => each(next),
            Self::Choice(ref options) => options.iter().copied().for_each(each),
            Self::Share { call, joined, fallback } => {
                [call, joined, fallback].into_iter().for_each(each)
            }
            Self::Exit(_) => {}
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Routine {
    pub(crate) entry: StateId,
    pub(crate) exit: StateId,
    /// The routine of a rule that it is a helper of, or else itself.
    pub(super) owner: RoutineId,
}

/// An operand takes every operator that it can. So only what follows the `whole` expression can
/// follow it, and the operators that are too loose for it: those of `whole` below `min_level`.
pub(crate) struct OperandFollow {
    pub(crate) operand: RoutineId,
    pub(crate) whole: RoutineId,
    pub(crate) min_level: u32,
}

#[derive(Default)]
pub(crate) struct Code {
    pub(crate) states: Vec<State>,
    /// Each state's routine.
    pub(crate) routine_of: Vec<RoutineId>,
    pub(crate) routines: Vec<Routine>,
    /// For each start, the routine that matches a whole input.
    pub(crate) tops: Vec<RoutineId>,
    pub(crate) operand_follows: Vec<OperandFollow>,
    /// In each loop of operators, the level and the first state of each operator.
    pub(crate) operators: Vec<(RoutineId, u32, StateId)>,
    /// Choices whose last option must never apply where another does, or a search could find a
    /// tree that the levels rule out.
    pub(crate) must_be_decided: Vec<(StateId, RuleId)>,

    /// The left-recursive rules whose loops would not give the right trees.
    pub(crate) bad_loops: BTreeSet<RuleId>,
    /// The routines of rules.
    pub(super) by_key: FxHashMap<Key, RoutineId>,
}

impl Code {
    pub(crate) fn routine(&self, id: RoutineId) -> Routine {
        self.routines[id.index()]
    }

    pub(super) fn add(&mut self, state: State, routine: RoutineId) -> StateId {
        self.states.push(state);
        self.routine_of.push(routine);
        StateId(self.states.len() as u32 - 1)
    }

    /// Adds the states that `state` leads to, the entry of a routine that it calls included.
    pub(crate) fn push_successors(&self, state: &State, list: &mut Vec<StateId>) {
        if let State::Call { routine, .. } = *state {
            list.push(self.routine(routine).entry);
        }
        state.for_each_next(|next| list.push(next));
    }

    /// Whether some loop tries derivations in another order than the preferred one.
    pub(crate) fn reorders(&self) -> bool {
        self.states
            .iter()
            .any(|it| matches!(it, State::Call { flags, .. } if flags.has(CallFlags::LOOP)))
    }

    pub(crate) fn entries(&self) -> Vec<StateId> {
        self.tops.iter().map(|&top| self.routine(top).entry).collect()
    }
}
