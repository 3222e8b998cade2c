//! The runtime's `Program`: the rules as written, for building trees.

mod bounds;
mod build;
mod lookahead;

use super::alphabet::Alphabet;
use super::sets::SetPool;
use crate::base::{BitSet, Limit, TerminalId, TooLarge, Writer};
use crate::check::Checked;
use cnf_tables::{Class, Instruction, Op};
use std::rc::Rc;

/// Past this many bytes of lookahead sets, further states get the set of all classes. That costs
/// time when parsing, never a tree.
const LOOKAHEAD_BYTES: usize = 2 << 20;

/// An instruction without its lookahead.
#[derive(Clone, Copy)]
struct State {
    op: Op,
    flags: u8,
    argument: u32,
    next: u32,
    terminal: Option<TerminalId>,
}

impl State {
    fn new(op: Op, argument: u32, next: u32) -> Self {
        Self { op, flags: 0, argument, next, terminal: None }
    }
}

#[derive(Clone, Copy)]
struct Routine {
    entry: u32,
    exit: u32,
}

/// A call's argument is still the index of a routine. Routine 0 matches the whole input.
#[derive(Default)]
struct Code {
    states: Vec<State>,
    /// Each state's routine.
    routine_of: Vec<u32>,
    routines: Vec<Routine>,
    targets: Vec<u32>,
    productions: Vec<u32>,
}

impl Code {
    fn options(&self, choice: &State) -> &[u32] {
        &self.targets[choice.argument as usize..][..choice.next as usize]
    }
}

pub(crate) fn program(checked: &Checked) -> Result<Vec<u8>, TooLarge> {
    let code = build::build(checked)?;
    let sets: Vec<_> = checked.terminals.all().iter().collect();
    let alphabet = Alphabet::new(&sets, checked.vocabulary.last_symbol());
    let terminals: Vec<_> = sets.iter().map(|set| Rc::new(alphabet.classes_of(set))).collect();
    let can_finish = lookahead::can_finish(&code);
    let lookaheads = lookahead::lookaheads(&code, &can_finish, &terminals);

    let end = Rc::new(BitSet::single(Class::END.0));
    let mut all = BitSet::default();
    (0..alphabet.class_count as u32).rev().for_each(|class| all.insert(class));
    let all = Rc::new(all);
    let (mut pool, mut records) = (SetPool::new(alphabet.class_count), Vec::new());
    let mut sets = Vec::new();
    for (index, state) in code.states.iter().enumerate() {
        let set = match (state.terminal, &lookaheads) {
            (Some(terminal), _) => &terminals[terminal.0 as usize],
            _ if state.op == Op::End => &end,
            (None, Some(sets)) if pool.bytes() < LOOKAHEAD_BYTES => &sets[index],
            _ => &all,
        };
        let too_large = TooLarge { limit: Limit::TableBytes, rule: checked.start };
        let State { op, flags, mut argument, next, .. } = *state;
        if op == Op::Call {
            argument = code.routines[argument as usize].entry;
        }
        sets.push(&**set);
        let lookahead = pool.add(set).ok_or(too_large)?;
        records.extend_from_slice(&Instruction { op, flags, argument, next, lookahead }.encode());
    }

    let mut alternatives = checked.rules.iter().flat_map(|rule| &rule.alternatives);
    let mut writer = Writer::default();
    alphabet.write(&mut writer);
    writer.number(code.routines[0].entry);
    writer.number(lookahead::always_advances(&code, &can_finish).into());
    writer.number((!checked.skip.is_empty()).into());
    writer.number(alternatives.any(|alternative| alternative.operator.is_some()).into());
    writer.records(&records);
    let mut targets = Vec::new();
    for (&state, overlaps) in code.targets.iter().zip(overlaps(&code, &sets)) {
        targets.push(u64::from(state) | u64::from(overlaps) << 32);
        targets.push(records[2 * state as usize + 1]);
    }
    writer.records(&targets);
    writer.numbers(&code.productions);
    pool.write(&mut writer);
    Ok(writer.finish())
}

/// For each option of a choice, whether its lookahead meets that of a later one.
fn overlaps(code: &Code, lookaheads: &[&BitSet]) -> Vec<bool> {
    let mut overlaps = vec![false; code.targets.len()];
    for choice in code.states.iter().filter(|state| state.op == Op::Choice) {
        let mut later = BitSet::default();
        for (rank, &option) in code.options(choice).iter().enumerate().rev() {
            overlaps[choice.argument as usize + rank] =
                later.intersects(lookaheads[option as usize]);
            later.add_all(lookaheads[option as usize]);
        }
    }
    overlaps
}
