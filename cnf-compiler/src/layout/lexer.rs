//! The `Lexer` table.

use super::lexer_states::write_states;
use super::sets::SetPool;
use crate::base::{BitSet, Limit, TooLarge, Writer};
use crate::check::Checked;
use crate::lexer::{Lexer, Neighbours, Steering, passes};
use crate::regular::NfaState;
use cnf_tables::{Candidate, Class, Kind, Nested};
use std::rc::Rc;

pub(crate) fn lexer(
    checked: &Checked,
    lexer: &Lexer,
    neighbours: Option<&Neighbours>,
    writer: &mut Writer,
) -> Result<(), TooLarge> {
    let too_large = TooLarge { limit: Limit::TableBytes, rule: checked.start };
    let (program, pool, nested_entries) = nested_program(lexer).ok_or(too_large)?;
    lexer.alphabet.write(writer);
    writer.number(lexer.is_text.into());
    write_states(lexer, checked.conventions.end_is_a_symbol, &nested_entries, writer);
    writer
        .numbers(&lexer.actions.all.iter().map(|(action, _)| action.encode()).collect::<Vec<_>>());
    writer.lists(lexer.actions.all.iter().map(|(_, changes)| changes.clone()));
    writer.records(&program);
    pool.write(writer);

    let variants = checked.variants();
    writer.numbers(
        &lexer
            .rules
            .iter()
            .map(|rule| rule.map_or(u32::MAX, |it| variants[it.index()]))
            .collect::<Vec<_>>(),
    );
    writer.numbers(&lexer.actions.kinds.iter().map(|(tied, _)| tied[0].0).collect::<Vec<_>>());
    writer.strings(lexer.tokens.iter().map(|it| it.name.as_str()));
    writer.numbers(&lexer.tokens.iter().map(|it| it.style as u32).collect::<Vec<_>>());
    writer.lists(lexer.tokens.iter().map(|it| it.kinds.clone()));
    writer.lists(lexer.beaten.iter().map(|it| it.iter().copied().collect()));
    writer.number(lexer.steering.is_some().into());
    if let Some(steering) = &lexer.steering {
        write_steering(lexer, steering, neighbours.ok_or(too_large)?, writer);
        writer.strings(steering.gap_names.iter().map(String::as_str));
    }
    Ok(())
}

fn write_steering(
    lexer: &Lexer,
    steering: &Steering,
    neighbours: &Neighbours,
    writer: &mut Writer,
) {
    let candidates = &lexer.modes.candidates;
    let produced = lexer.produced_kinds();
    // A token that matches nothing produces no kind, and is never asked about.
    let kind_of =
        |index: usize| produced[candidates[index].token.index()].first().copied().unwrap_or(0);
    let filter = |passes: &dyn Fn(usize) -> bool| {
        (0..candidates.len())
            .filter(|&it| passes(it))
            .fold(0, |bits, index| bits | 1u64 << (index % 64))
    };
    let anywhere = filter(&|index| !candidates[index].is_contextual);
    writer.number(steering.kind_count());
    writer.number(steering.gap_count());
    writer.number(steering.layout.is_some().into());
    for &kind in steering.layout.iter().flatten() {
        writer.number(kind);
    }

    let mut records = Vec::new();
    let mut contested = neighbours.first.clone();
    for (&(role, gap), followers) in steering.kinds.iter().zip(&neighbours.followers) {
        let following =
            filter(&|index| candidates[index].is_contextual && followers.contains(kind_of(index)));
        records.extend([role as u64, gap.into(), following | anywhere]);
        if following != 0 {
            contested.add_all(followers);
        }
    }
    writer.records(&records);

    let beginnings: Vec<BitSet> = lexer
        .automaton
        .entries
        .iter()
        .map(|&(entry, ..)| BitSet::of(lexer.first_classes(&[entry])))
        .collect();
    let classes = 0..lexer.alphabet.class_count as u32;
    let begins =
        |class| filter(&|index| beginnings[candidates[index].token.index()].contains(class));
    writer.records(&classes.clone().map(begins).collect::<Vec<_>>());

    let mut rivals = vec![Vec::new(); classes.len()];
    for token in lexer.modes.ordinary() {
        for &kind in produced[token.index()].iter().filter(|&&it| contested.contains(it)) {
            for class in beginnings[token.index()].members() {
                rivals[class as usize].push(kind);
            }
        }
    }
    // Rules come last among the tokens, and are the likeliest to be taken.
    writer.lists(rivals.into_iter().map(|kinds| kinds.into_iter().rev().collect()));

    let scans = lexer.scans();
    let records = candidates.iter().enumerate().flat_map(|(index, it)| {
        let candidate = Candidate {
            token: it.token.0 as u16,
            kind: Kind(kind_of(index) as u16),
            mode: it.mode as u16,
            home: lexer.modes.homes[it.token.index()] as u16,
            is_contextual: it.is_contextual,
            function: scans.iter().position(|&scan| Some(scan) == it.scan).map(|it| it as u16),
        };
        candidate.encode()
    });
    writer.shorts(&records.collect::<Vec<_>>());
}

/// The instructions of the tokens that need a stack, their sets, and each mode's first instruction.
fn nested_program(lexer: &Lexer) -> Option<(Vec<u64>, SetPool, Vec<u32>)> {
    let states = lexer.automaton.nfa.states.iter().zip(&lexer.nested_owners);
    let mut places = Vec::new();
    let mut length = 0;
    for (state, owner) in states.clone() {
        places.push(length);
        length += match (state, owner) {
            (_, None) => 0,
            (NfaState::Fork(targets), _) => targets.len() as u32 + 1,
            _ => 1,
        };
    }
    let mut program = Vec::new();
    let mut pool = SetPool::new(lexer.alphabet.class_count);
    let place = |state: u32| places[state as usize];
    let fork = |targets: &[u32]| {
        targets.iter().map(|&it| Nested::Try(place(it))).chain([Nested::Fail]).collect::<Vec<_>>()
    };
    for (state, owner) in states.filter_map(|(state, owner)| Some((state, (*owner)?))) {
        let instructions = match *state {
            NfaState::Fork(ref targets) => fork(targets),
            NfaState::Symbol(terminal, next) => {
                let set = BitSet::of(lexer.classes_of[terminal.0 as usize].iter().copied());
                vec![Nested::Symbol(pool.add(&Rc::new(set))?, place(next))]
            }
            NfaState::Accept(number) => vec![Nested::Accept(lexer.actions.of_match(number))],
            NfaState::Lazy(next) => vec![Nested::Lazy(place(next))],
            NfaState::Ahead(test, next) => {
                let classes = 0..lexer.alphabet.class_count as u32;
                let set =
                    BitSet::of(classes.filter(|&it| passes(test, Class(it), &lexer.classes_of)));
                vec![Nested::Ahead(pool.add(&Rc::new(set))?, place(next))]
            }
            NfaState::Call { entry, next } => {
                vec![Nested::Call { entry: place(entry), next: place(next) }]
            }
            NfaState::Return => vec![Nested::Return],
        };
        program.extend(instructions.iter().flat_map(|it| it.encode(owner)));
    }
    let mut entries = Vec::new();
    for mode in &lexer.starts {
        if mode.nested.is_empty() {
            entries.push(u32::MAX);
        } else {
            entries.push(program.len() as u32 / 2);
            program.extend(fork(&mode.nested).iter().flat_map(|it| it.encode(0)));
        }
    }
    Some((program, pool, entries))
}
