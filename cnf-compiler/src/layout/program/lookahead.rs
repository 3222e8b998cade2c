//! What can come next in each state of a program.

use super::{Code, State};
use crate::base::{BitSet, Clauses, Graph};
use cnf_tables::{Class, Instruction, Op};
use std::rc::Rc;

/// Whether each state can reach its routine's exit without consuming anything.
pub(super) fn can_finish(code: &Code) -> Vec<bool> {
    let mut clauses = Clauses::new(code.states.len());
    for (state, index) in code.states.iter().zip(0..) {
        match state.op {
            Op::Exit | Op::Finish => clauses.add(index, []),
            Op::End => clauses.add(index, [state.next]),
            Op::Choice => {
                code.options(state).iter().for_each(|&option| clauses.add(index, [option]))
            }
            Op::Call if state.flags & Instruction::NOT_EMPTY == 0 => {
                clauses.add(index, [code.routines[state.argument as usize].entry, state.next]);
            }
            Op::Call | Op::Leaf | Op::Extend | Op::Skip => {}
        }
    }
    clauses.solve()
}

/// Calls `reach` with each state that `state` leads to before any symbol is consumed.
fn silent_moves(code: &Code, can_finish: &[bool], state: &State, mut reach: impl FnMut(u32)) {
    match state.op {
        Op::End => reach(state.next),
        Op::Choice => code.options(state).iter().copied().for_each(reach),
        Op::Call => {
            let entry = code.routines[state.argument as usize].entry;
            if state.flags & Instruction::EMPTY == 0 {
                reach(entry);
            }
            if can_finish[entry as usize] && state.flags & Instruction::NOT_EMPTY == 0 {
                reach(state.next);
            }
        }
        Op::Exit | Op::Finish | Op::Leaf | Op::Extend | Op::Skip => {}
    }
}

/// Whether there is neither left recursion nor a loop that can match nothing.
pub(super) fn always_advances(code: &Code, can_finish: &[bool]) -> bool {
    let mut moves = Graph::new(code.states.len());
    for (state, index) in code.states.iter().zip(0..) {
        silent_moves(code, can_finish, state, |next| moves.add(index, next));
    }
    !moves.on_cycles().contains(&true)
}

/// A set for each state, from the first on. `None` if they would take too long to find.
pub(super) fn lookaheads(
    code: &Code,
    can_finish: &[bool],
    terminals: &[Rc<BitSet>],
) -> Option<Vec<Rc<BitSet>>> {
    // The nodes: each state's lookahead, each state's first symbols, each routine's followers.
    let first = code.states.len() as u32;
    let follow = 2 * first;
    let mut includes = Graph::new(follow as usize + code.routines.len());
    for (state, index) in code.states.iter().zip(0..) {
        includes.add(index, first + index);
        if can_finish[index as usize] {
            includes.add(index, follow + code.routine_of[index as usize]);
        }
        silent_moves(code, can_finish, state, |next| includes.add(first + index, first + next));
        if state.op == Op::Call {
            includes.add(follow + state.argument, state.next);
        }
    }
    let own =
        |node: u32| match node.checked_sub(first).and_then(|index| code.states.get(index as usize))
        {
            Some(state) => {
                state.terminal.map(|terminal| BitSet::clone(&terminals[terminal.0 as usize]))
            }
            None => (node == follow).then(|| BitSet::single(Class::END.0)),
        };
    includes.gather(&own).ok()
}
