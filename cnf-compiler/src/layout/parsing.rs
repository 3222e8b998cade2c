//! The `ParseTables`: routines for a forest, and a plan for a search.

use super::rows;
use super::sets::SetPool;
use crate::base::{BitSet, Limit, TooLarge, Writer};
use crate::check::{Ahead, Checked};
use crate::regular::Alphabet;
use crate::routines::{Code, Events, Lookaheads, Plan, State, for_forest, plan};
use cnf_tables::{Class, Instruction, Op, SetRef};
use std::rc::Rc;

/// Past this many bytes of lookahead sets, further states get the set of all classes. That costs
/// time when parsing, never a tree.
const LOOKAHEAD_BYTES: usize = 2 << 20;

pub(crate) fn parse_tables(checked: &Checked, events: &Events<'_>) -> Result<Vec<u8>, TooLarge> {
    let sets: Vec<_> = checked.terminals.all().iter().collect();
    let alphabet = Alphabet::new(&sets, checked.vocabulary.last_symbol());
    let terminals: Vec<_> = sets.iter().map(|set| Rc::new(alphabet.classes_of(set))).collect();
    let layout = Layout { alphabet, terminals };

    let mut writer = Writer::default();
    let code = for_forest(checked, events)?;
    let sets = Lookaheads::of(&code, &layout.terminals).sets;
    let too_large = TooLarge { limit: Limit::TableBytes, rule: checked.start };
    layout.program(&code, sets.as_deref(), None, &mut writer).ok_or(too_large)?;

    // A grammar whose plan would be too large does without.
    let plan = plan(checked, events, &code, &layout.terminals).and_then(|it| layout.plan(&it));
    writer.number(plan.is_some().into());
    writer.append(plan.unwrap_or_default());
    writer.number((!checked.skip.is_empty()).into());
    writer.number(events.encloses.contains(&true).into());
    writer.numbers(&events.productions);
    writer.records(&events.weights.iter().map(|it| it.to_bits()).collect::<Vec<_>>());
    Ok(writer.finish())
}

struct Layout {
    alphabet: Alphabet,
    /// The classes of each terminal.
    terminals: Vec<Rc<BitSet>>,
}

impl Layout {
    fn plan(&self, plan: &Plan) -> Option<Writer> {
        let Plan { code, sets, .. } = plan;
        let (offsets, cells) = rows::rows(code, sets, self.alphabet.class_count);
        let mut writer = Writer::default();
        self.program(code, Some(sets), Some((plan, &offsets)), &mut writer)?;
        writer.number(code.reorders.into());
        writer.numbers(&cells);
        Some(writer)
    }

    /// A plan comes with the offset of each choice's row. Returns `None` past the size limit.
    fn program(
        &self,
        code: &Code,
        sets: Option<&[Rc<BitSet>]>,
        plan: Option<(&Plan, &[u64])>,
        writer: &mut Writer,
    ) -> Option<()> {
        let end = Rc::new(BitSet::single(Class::END.0));
        let all = Rc::new(BitSet::of((0..self.alphabet.class_count as u32).rev()));
        let mut pool = SetPool::new(self.alphabet.class_count);
        let symbols =
            Rc::new(BitSet::of(all.members().into_iter().filter(|&it| it != Class::END.0)));
        let lookahead = |index: usize, pool: &mut SetPool| -> Option<SetRef> {
            let set = match (&code.states[index], sets) {
                (State::Symbol { .. }, Some(sets)) if plan.is_some() => &sets[index],
                (State::Symbol { terminal, .. }, _) => &self.terminals[terminal.0 as usize],
                (State::End(_), _) => &end,
                // A plan's lookahead can decide which tree is found, so it is always the true one.
                (_, Some(sets)) if plan.is_some() || pool.bytes() < LOOKAHEAD_BYTES => &sets[index],
                _ => &all,
            };
            pool.add(set)
        };

        let (mut records, mut options) = (Vec::new(), Vec::new());
        for (index, state) in code.states.iter().enumerate() {
            let (op, flags, argument, next) = match *state {
                State::Symbol { op, tag, next, .. } => (op, 0, tag, next.0),
                State::Choice(ref own) => {
                    let first = options.len() as u32 / 2;
                    for option in own {
                        options.extend_from_slice(&[
                            option.0.into(),
                            lookahead(option.index(), &mut pool)?.0,
                        ]);
                    }
                    (Op::Choice, 0, first, own.len() as u32)
                }
                State::Call { routine, flags, next, .. } => {
                    (Op::Call, flags, code.routine(routine).entry.0, next.0)
                }
                State::Delegate { flags, next, .. } => (Op::Delegate, flags, 0, next.0),
                State::Emit { tag, next } => (Op::Emit, 0, tag, next.0),
                State::Exit(variant) => (Op::Exit, 0, variant, 0),
                State::End(next) => (Op::End, 0, 0, next.0),
                State::Ahead(test, next) => {
                    let (set, flags) = match test {
                        Ahead::In(set) => (&self.terminals[set.0 as usize], 0),
                        Ahead::NotIn(set) => {
                            (&self.terminals[set.0 as usize], Instruction::NEGATED)
                        }
                        Ahead::End => (&symbols, Instruction::NEGATED),
                    };
                    options.extend_from_slice(&[next.0.into(), pool.add(set)?.0]);
                    (Op::Ahead, flags, options.len() as u32 / 2 - 1, next.0)
                }
                State::Share { call, joined, .. } => (Op::Share, 0, joined.0, call.0),
            };
            let lookahead = match (plan, state) {
                (Some((_, rows)), State::Choice(_)) => SetRef(rows[index]),
                (Some((plan, _)), State::Call { routine, is_operand, .. }) => {
                    let twin = if *is_operand { None } else { plan.twins.get(routine) };
                    SetRef(twin.map_or(Instruction::NO_TWIN, |it| it.0).into())
                }
                (_, State::Delegate { twin, .. }) => SetRef(twin.0.into()),
                (Some(_), State::Emit { .. }) => SetRef::EMPTY,
                (_, State::Share { fallback, .. }) => SetRef(fallback.0.into()),
                _ => lookahead(index, &mut pool)?,
            };
            records
                .extend_from_slice(&Instruction { op, flags, argument, next, lookahead }.encode());
        }
        self.alphabet.write(writer);
        writer.numbers(&code.entries().iter().map(|it| it.0).collect::<Vec<_>>());
        writer.records(&records);
        writer.records(&options);
        pool.write(writer);
        Some(())
    }
}
