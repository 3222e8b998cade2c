//! The `ParseTables`: a program for a forest, and a plan for a search.

use super::rows;
use super::sets::SetPool;
use crate::base::{BitSet, Limit, TooLarge, Writer};
use crate::check::{Ahead, Checked};
use crate::regular::Alphabet;
use crate::routines::{Code, Events, Lookaheads, Plan, State, StateId, for_forest, plan};
use cnf_tables::{
    Call, CallFlags, Choice, Class, Directive, EventTag, Instruction, NoPlan, Op, PlanState, SetRef,
};
use std::rc::Rc;

/// Past this many bytes of lookahead sets, further states of a program get the set of all classes.
/// That costs time when parsing, never a tree.
const LOOKAHEAD_BYTES: usize = 2 << 20;

pub(crate) fn parse_tables(checked: &Checked, events: &Events<'_>) -> Result<Vec<u8>, TooLarge> {
    let sets: Vec<_> = checked.terminals.all().iter().collect();
    let alphabet = Alphabet::new(&sets, checked.vocabulary.last_symbol());
    let terminals: Vec<_> = sets.iter().map(|set| Rc::new(alphabet.classes_of(set))).collect();

    let code = for_forest(checked, events)?;
    let sets = Lookaheads::of(&code, &terminals).sets;
    let too_large = TooLarge { limit: Limit::TableBytes, rule: checked.start };
    let program = Layout::new(&alphabet, &terminals).program(&code, sets.as_deref());
    let mut writer = program.ok_or(too_large)?;

    let plan = plan(checked, events, &code, &terminals)
        .and_then(|it| Layout::new(&alphabet, &terminals).plan(&it).ok_or(NoPlan::TooLarge));
    writer.number(plan.as_ref().map_or_else(|&reason| reason as u32, |_| 0));
    writer.append(plan.unwrap_or_default());
    writer.number((!checked.skip.is_empty()).into());
    writer.number(events.encloses.contains(&true).into());
    writer.numbers(&events.productions);
    writer.records(&events.weights.iter().map(|it| it.to_bits()).collect::<Vec<_>>());
    Ok(writer.finish())
}

/// The parts of one `Routines`. Its methods return `None` past the size limit.
struct Layout<'l> {
    alphabet: &'l Alphabet,
    /// The classes of each terminal.
    terminals: &'l [Rc<BitSet>],
    pool: SetPool,
    records: Vec<[u64; 2]>,
    options: Vec<[u64; 2]>,
}

impl<'l> Layout<'l> {
    fn new(alphabet: &'l Alphabet, terminals: &'l [Rc<BitSet>]) -> Self {
        let pool = SetPool::new(alphabet.class_count);
        Self { alphabet, terminals, pool, records: Vec::new(), options: Vec::new() }
    }

    fn program(mut self, code: &Code, sets: Option<&[Rc<BitSet>]>) -> Option<Writer> {
        let terminals = self.terminals;
        let end = Rc::new(BitSet::single(Class::END.0));
        let all = Rc::new(BitSet::of((0..self.alphabet.class_count as u32).rev()));
        let lookahead = |index: usize, pool: &mut SetPool| match (&code.states[index], sets) {
            (State::Symbol { terminal, .. }, _) => pool.add(&terminals[terminal.0 as usize]),
            (State::End(_), _) => pool.add(&end),
            (_, Some(sets)) if pool.bytes() < LOOKAHEAD_BYTES => pool.add(&sets[index]),
            _ => pool.add(&all),
        };
        for (index, state) in code.states.iter().enumerate() {
            let mut flags = CallFlags::NONE;
            let (op, argument, next) = match *state {
                State::Symbol { op, tag, next, .. } => (op, tag, next.0),
                State::Choice(ref own) => {
                    (Op::Choice, self.add_options(own, lookahead)?, own.len() as u32)
                }
                State::Call { routine, flags: own, next, .. } => {
                    flags = own;
                    (Op::Call, code.routine(routine).entry.0, next.0)
                }
                State::Emit { tag, next } => (Op::Emit, tag, next.0),
                State::Exit(variant) => (Op::Exit, variant, 0),
                State::End(next) => (Op::End, 0, next.0),
                State::Ahead(test, next) => {
                    let (set, is_negated) = self.test(test)?;
                    let option = self.add_options(&[next], |_, _| Some(set))?;
                    (if is_negated { Op::NotAhead } else { Op::Ahead }, option, next.0)
                }
                State::Share { .. } | State::Delegate { .. } => {
                    unreachable!("only a plan has these")
                }
            };
            let lookahead = lookahead(index, &mut self.pool)?;
            self.records.push(Instruction { op, flags, argument, next, lookahead }.encode());
        }
        Some(self.finish(code))
    }

    fn plan(mut self, plan: &Plan) -> Option<Writer> {
        let Plan { code, sets, twins, brackets, surfaces } = plan;
        let (rows, cells) = rows::rows(code, sets, self.alphabet.class_count);
        // A plan's lookahead can decide which tree is found, so it is always the true one.
        let lookahead = |index: usize, pool: &mut SetPool| pool.add(&sets[index]);
        let mut exits = Vec::new();
        for (index, routine) in code.routines.iter().enumerate() {
            let surface =
                surfaces.as_ref().map_or(Some(SetRef::EMPTY), |it| self.pool.add(&it[index]));
            exits.push((surface?, self.add_options(&[routine.exit], lookahead)?));
        }
        let exit = |index: usize, event| {
            let (surface, follow) = exits[code.routine_of[index].index()];
            Directive::Exit { event, surface, follow }
        };
        let number = |state: StateId| PlanState(state.0);
        for (index, state) in code.states.iter().enumerate() {
            let directive = match *state {
                State::Symbol { op, tag, next, .. } => {
                    let next = number(next);
                    let set = lookahead(index, &mut self.pool)?;
                    match op {
                        Op::Leaf => Directive::Leaf { set, tag: EventTag(tag), next },
                        Op::Extend => Directive::Extend { set, next },
                        _ => Directive::Skip { set, next },
                    }
                }
                State::Choice(ref own) => Directive::Choice(Choice {
                    first: self.add_options(own, lookahead)?,
                    count: own.len() as u32,
                    row: rows[index],
                }),
                State::Call { routine, flags, is_operand, next } => Directive::Call(Call {
                    entry: number(code.routine(routine).entry),
                    flags,
                    twin: if is_operand { None } else { twins.get(&routine).map(|entry| entry.0) },
                    next: number(next),
                }),
                State::Delegate { routine, flags, next } => Directive::Delegate(Call {
                    entry: number(code.routine(routine).entry),
                    flags,
                    twin: Some(twins[&routine].0),
                    next: number(next),
                }),
                State::Share { call, joined, fallback } => Directive::Share {
                    call: number(call),
                    joined: number(joined),
                    fallback: number(fallback),
                },
                State::Emit { tag, next }
                    if matches!(code.states[next.index()], State::Exit(_)) =>
                {
                    exit(index, Some(EventTag(tag)))
                }
                State::Emit { tag, next } => {
                    Directive::Emit { tag: EventTag(tag), next: number(next) }
                }
                State::Exit(_) => exit(index, None),
                State::End(next) => Directive::End { next: number(next) },
                State::Ahead(test, next) => {
                    let (set, is_negated) = self.test(test)?;
                    Directive::Ahead { set, is_negated, next: number(next) }
                }
            };
            self.records.push(directive.encode());
        }
        let (opening, closing) = match brackets {
            Some(found) => (self.pool.add(&found.opening)?, self.pool.add(&found.closing)?),
            None => (SetRef::EMPTY, SetRef::EMPTY),
        };
        let mut writer = self.finish(code);
        writer.number(code.reorders().into());
        writer.records(&[opening.0, closing.0]);
        writer.numbers(&cells);
        Some(writer)
    }

    /// Returns the index of the first.
    fn add_options(
        &mut self,
        options: &[StateId],
        lookahead: impl Fn(usize, &mut SetPool) -> Option<SetRef>,
    ) -> Option<u32> {
        let first = self.options.len() as u32;
        for option in options {
            self.options.push([option.0.into(), lookahead(option.index(), &mut self.pool)?.0]);
        }
        Some(first)
    }

    /// The set of a lookahead, and whether the next symbol must lie outside it.
    fn test(&mut self, test: Ahead) -> Option<(SetRef, bool)> {
        Some(match test {
            Ahead::In(set) => (self.pool.add(&self.terminals[set.0 as usize])?, false),
            Ahead::NotIn(set) => (self.pool.add(&self.terminals[set.0 as usize])?, true),
            Ahead::End => {
                let symbols = BitSet::of(Class::NOTHING.0..self.alphabet.class_count as u32);
                (self.pool.add(&Rc::new(symbols))?, true)
            }
        })
    }

    fn finish(self, code: &Code) -> Writer {
        let mut writer = Writer::default();
        self.alphabet.write(&mut writer);
        writer.numbers(&code.entries().iter().map(|entry| entry.0).collect::<Vec<_>>());
        writer.records(self.records.as_flattened());
        writer.records(self.options.as_flattened());
        self.pool.write(&mut writer);
        writer
    }
}
