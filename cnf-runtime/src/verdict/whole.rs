//! Recognition of a whole input in one call.

use crate::error::Error;
use crate::input::{Grammar, Input, Position, with_symbols};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::recognize::{Engine, walk};
use cnf_tables::{Class, Method, Tables};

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
    match with_engine(tables, Limits::NONE, |engine| run(engine, input)) {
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
    with_engine(G::__tables(), limits, |engine| {
        run(engine, input).map_err(|stop| Error::from_stop(engine, Position::START, input, stop))
    })
}

/// The verdict of a regular grammar, which needs no engine.
#[inline]
fn table_verdict(tables: &Tables<'_>, input: Input<'_>) -> Option<bool> {
    let Method::Automaton(automaton) = &tables.method else { return None };
    let (state, at) = with_symbols!(input, symbols => walk(automaton, &tables.alphabet, automaton.start, symbols));
    Some(at == input.length() && automaton.step(state, Class::END).is_some())
}

fn run(engine: &mut Engine<'_>, input: Input<'_>) -> Result<(), Stop> {
    engine.feed(input)?;
    match engine.is_sentence() {
        Ok(true) => Ok(()),
        Ok(false) => Err(Stop { at: input.length(), kind: ErrorKind::UnexpectedEnd }),
        Err(kind) => Err(Stop { at: input.length(), kind }),
    }
}

fn with_engine<T>(
    tables: &'static Tables<'static>,
    limits: Limits,
    job: impl FnOnce(&mut Engine<'static>) -> T,
) -> T {
    #[cfg(feature = "std")]
    if !tables.is_automaton() && limits.cache == Limits::DEFAULT.cache {
        let mut engine = super::spares::take(tables);
        engine.reset(limits);
        let result = job(&mut engine);
        super::spares::put(engine);
        return result;
    }
    let mut engine = Engine::on_heap(tables);
    engine.reset(limits);
    job(&mut engine)
}
