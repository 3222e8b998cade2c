//! Recognition of a whole input in one call.

use super::lexed::Lexing;
use crate::error::Error;
use crate::input::{Grammar, Input, Position, with_symbols};
use crate::lexer::{Chunk, Rules};
use crate::limits::{Budget, ErrorKind, Limits, Stop};
use crate::recognize::{Engine, walk};
use cnf_tables::{Class, Lexer, Method, Tables};

/// The most bytes of a chart that a thread keeps for its next call.
#[cfg(feature = "std")]
const KEPT_CHART_BYTES: usize = 1 << 20;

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
    let verdict = with_engine(tables, Limits::NONE, |engine| {
        let fed = match &tables.lexer {
            Some(lexer) => Lexing::on_heap(lexer)
                .feed(engine, &Chunk::whole(input))
                .map_err(|failure| failure.limit().unwrap_or(ErrorKind::UnexpectedSymbol)),
            None => engine.feed(input).map_err(|stop| stop.kind),
        };
        fed.and_then(|()| engine.is_sentence())
    });
    match verdict {
        Ok(verdict) => verdict,
        Err(ErrorKind::UnexpectedSymbol) => false,
        Err(_) => panic!("out of memory in `accepts`, which has no limits: use `recognize`"),
    }
}

/// A grammar's `recognize`.
#[inline]
pub fn recognize<G: Grammar>(input: Input<'_>, limits: Limits) -> Result<(), Error<G>> {
    if table_verdict(G::__tables(), input) == Some(true) {
        return Ok(());
    }
    recognize_from(None, input, limits)
}

/// `recognize` from the start that has this marker, or else from the first.
#[inline(never)]
pub fn recognize_from<G: Grammar>(
    marker: Option<u32>,
    input: Input<'_>,
    limits: Limits,
) -> Result<(), Error<G>> {
    with_engine(G::__tables(), limits, |engine| {
        engine.choose_start(marker).map_err(|kind| Error::new(kind, Position::START, limits))?;
        if let Some(lexer) = &G::__tables().lexer {
            let mut lexing = Lexing::on_heap(lexer);
            let chunk = Chunk::whole(input);
            lexing.feed(engine, &chunk).map_err(|it| lexing.error(it, &chunk, engine))?;
        } else {
            engine
                .feed(input)
                .map_err(|stop| Error::from_stop(engine, Position::START, input, stop))?;
        }
        let kind = match engine.is_sentence() {
            Ok(true) => return Ok(()),
            Ok(false) => ErrorKind::UnexpectedEnd,
            Err(kind) => kind,
        };
        Err(Error::from_stop(engine, Position::START, input, Stop { at: input.length(), kind }))
    })
}

/// The verdict of a regular grammar without a lexer, which needs no engine.
#[inline]
fn table_verdict(tables: &Tables<'_>, input: Input<'_>) -> Option<bool> {
    let (Method::Automaton(automaton), None) = (&tables.method, &tables.lexer) else { return None };
    let (state, at) = with_symbols!(input.view(), symbols => {
        walk(automaton, &tables.alphabet, automaton.start, symbols)
    });
    Some(at == input.length() && automaton.step(state, Class::END).is_some())
}

/// For a job that wants only the tokens of an input. It gets an engine only if the lexer needs one.
pub(crate) fn with_rules<T>(
    tables: &'static Tables<'static>,
    marker: Option<u32>,
    limits: Limits,
    job: impl FnOnce(&mut dyn Rules) -> T,
) -> Result<T, ErrorKind> {
    if !tables.lexer.as_ref().is_some_and(Lexer::asks_rules) {
        return Ok(job(&mut Budget::new(limits)));
    }
    with_engine(tables, limits, |engine| {
        engine.choose_start(marker)?;
        Ok(job(engine))
    })
}

pub(crate) fn with_engine<T>(
    tables: &'static Tables<'static>,
    limits: Limits,
    job: impl FnOnce(&mut Engine<'static>) -> T,
) -> T {
    #[cfg(feature = "std")]
    if !tables.is_automaton() {
        let address = core::ptr::from_ref(tables).addr();
        let key = crate::limits::SpareKey { tables: address, cache: limits.cache };
        let mut engine = key.take().unwrap_or_else(|| Engine::on_heap(tables).into());
        engine.reset(limits);
        let result = job(&mut engine);
        engine.release_memory_beyond(KEPT_CHART_BYTES);
        key.put::<Engine<'static>>(engine);
        return result;
    }
    let mut engine = Engine::on_heap(tables);
    engine.reset(limits);
    job(&mut engine)
}
