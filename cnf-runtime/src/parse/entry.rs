//! `parse` and `forest`: which engine runs, and which error is reported.

use super::forest::{Forest, Graph, preferred_log};
use super::log::Event;
use super::meter::Meter;
use super::search::search;
use super::tree::Tree;
use crate::error::Error;
use crate::input::{Grammar, Input, Position};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::verdict::recognize;
use alloc::vec::Vec;
use cnf_tables::ParseTables;

/// A grammar's `parse`. `input` and `erased` are the same input.
pub fn parse<'i, G: Grammar, I: ?Sized>(
    tables: &'static ParseTables<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Tree<'i, G, I>, Error<G>> {
    Ok(Tree::new(tables, input, log(tables, erased, limits)?))
}

/// A grammar's `forest`. `input` and `erased` are the same input.
pub fn forest<'i, G: Grammar, I: ?Sized>(
    tables: &'static ParseTables<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Forest<'i, G, I>, Error<G>> {
    check_length(erased, limits)?;
    // The recognizer rejects far more cheaply.
    recognize::<G>(erased, limits)?;
    let graph = Graph::build(&tables.program, erased, limits)
        .map_err(|stop| refusal(stop, erased, limits))?;
    Ok(Forest::new(graph, tables, input, Position::START.after(erased, erased.length())))
}

fn log<G: Grammar>(
    tables: &'static ParseTables<'static>,
    input: Input<'_>,
    limits: Limits,
) -> Result<Vec<Event>, Error<G>> {
    check_length(input, limits)?;
    let mut verdict = None;
    let mut is_sentence = || verdict.get_or_insert_with(|| recognize::<G>(input, limits)).is_ok();
    if let Some(plan) = &tables.plan
        && let Ok(log) = search(plan, input, limits, &mut is_sentence)
    {
        return Ok(log);
    }
    verdict.unwrap_or_else(|| recognize(input, limits))?;
    let graph = Graph::build(&tables.program, input, limits);
    let log = graph
        .and_then(|graph| preferred_log(&graph).map_err(|kind| Stop { at: input.length(), kind }));
    log.map_err(|stop| refusal(stop, input, limits))
}

fn check_length<G: Grammar>(input: Input<'_>, limits: Limits) -> Result<(), Error<G>> {
    let fits = input.length() < Meter::MAX_LENGTH;
    fits.then_some(()).ok_or_else(|| Error::new(ErrorKind::MemoryLimit, Position::START, limits))
}

/// Why a sentence has no tree.
fn refusal<G: Grammar>(Stop { at, kind }: Stop, input: Input<'_>, limits: Limits) -> Error<G> {
    let kind = if kind == ErrorKind::UnexpectedSymbol { ErrorKind::Precedence } else { kind };
    Error::new(kind, Position::START.after(input, at), limits)
}
