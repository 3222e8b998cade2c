//! Recognition of a whole input in one call.

use crate::error::{Error, ErrorKind};
use crate::grammar::Grammar;
use crate::input::{Input, with_source};
use crate::limits::Limits;
use crate::machine::{Machine, Stop};
use crate::position::Position;
use crate::tables::{Class, Engine, Tables};

/// A grammar's `accepts`.
///
/// # Panics
///
/// If the allocator refuses, since a `bool` has no room for that answer.
#[inline]
pub fn accepts(tables: &'static Tables<'static>, input: Input<'_>) -> bool {
    table_verdict(tables, input).unwrap_or_else(|| chart_accepts(tables, input))
}

fn chart_accepts(tables: &'static Tables<'static>, input: Input<'_>) -> bool {
    match with_machine(tables, Limits::NONE, |machine| run(machine, input)) {
        Ok(()) => true,
        Err(Stop { kind: ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd, .. }) => false,
        Err(_) => panic!("out of memory in `accepts`, which has no limits: use `recognize`"),
    }
}

/// A grammar's `recognize`.
#[inline]
pub fn recognize<G: Grammar>(input: Input<'_>, limits: Limits) -> Result<(), Error<G>> {
    if table_verdict(G::__tables(), input) == Some(true) {
        return Ok(());
    }
    explain(input, limits)
}

#[inline(never)]
fn explain<G: Grammar>(input: Input<'_>, limits: Limits) -> Result<(), Error<G>> {
    with_machine(G::__tables(), limits, |machine| {
        run(machine, input).map_err(|stop| Error::from_stop(machine, Position::START, input, stop))
    })
}

/// The verdict of a regular grammar, which needs no machine.
#[inline]
fn table_verdict(tables: &Tables<'_>, input: Input<'_>) -> Option<bool> {
    let Engine::Automaton(automaton) = &tables.engine else { return None };
    let (state, at) =
        with_source!(input, source => automaton.walk(&tables.alphabet, automaton.start, source));
    Some(at == input.length() && automaton.step(state, Class::END).is_some())
}

fn run(machine: &mut Machine<'_>, input: Input<'_>) -> Result<(), Stop> {
    machine.feed(input)?;
    match machine.is_sentence() {
        Ok(true) => Ok(()),
        Ok(false) => Err(Stop { at: input.length(), kind: ErrorKind::UnexpectedEnd }),
        Err(kind) => Err(Stop { at: input.length(), kind }),
    }
}

fn with_machine<T>(
    tables: &'static Tables<'static>,
    limits: Limits,
    job: impl FnOnce(&mut Machine<'static>) -> T,
) -> T {
    #[cfg(feature = "std")]
    if !tables.is_automaton() && limits.cache == Limits::DEFAULT.cache {
        let mut machine = spares::take(tables);
        machine.reset(limits);
        let result = job(&mut machine);
        spares::put(machine);
        return result;
    }
    let mut machine = Machine::on_heap(tables);
    machine.reset(limits);
    job(&mut machine)
}

/// Each thread keeps the machines of the grammars it used last, so that a short input pays for
/// neither allocation nor a cold cache.
#[cfg(feature = "std")]
mod spares {
    use crate::machine::Machine;
    use crate::tables::Tables;
    use std::cell::RefCell;
    use std::vec::Vec;

    const MACHINES: usize = 8;
    const CHART_BYTES: usize = 1 << 20;

    std::thread_local! {
        static SPARES: RefCell<Vec<Machine<'static>>> = const { RefCell::new(Vec::new()) };
    }

    /// The machine leaves the list while it runs, since a pattern's guard may call a grammar too.
    pub(super) fn take(tables: &'static Tables<'static>) -> Machine<'static> {
        let spare = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            let index = spares.iter().rposition(|machine| machine.runs_on(tables))?;
            Some(spares.remove(index))
        });
        spare.ok().flatten().unwrap_or_else(|| Machine::on_heap(tables))
    }

    pub(super) fn put(mut machine: Machine<'static>) {
        machine.release_memory_beyond(CHART_BYTES);
        // A thread that is shutting down keeps nothing.
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() == MACHINES {
                spares.remove(0);
            }
            spares.push(machine);
        });
    }
}
