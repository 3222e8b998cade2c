//! Each thread keeps the engines of the grammars it used last, so that a short input pays for
//! neither allocation nor a cold cache.

use crate::limits::Limits;
use crate::recognize::Engine;
use cnf_tables::Tables;
use std::cell::RefCell;
use std::vec::Vec;

const ENGINES: usize = 8;
const CHART_BYTES: usize = 1 << 20;

std::thread_local! {
    static SPARES: RefCell<Vec<Engine<'static>>> = const { RefCell::new(Vec::new()) };
}

/// The engine leaves the list while it runs, since a pattern's guard may call a grammar too.
pub(super) fn take(tables: &'static Tables<'static>, limits: Limits) -> Engine<'static> {
    let spare = SPARES.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        let fits = |engine: &Engine<'_>| {
            core::ptr::eq(engine.tables, tables) && engine.limits().cache == limits.cache
        };
        let index = spares.iter().rposition(fits)?;
        Some(spares.remove(index))
    });
    spare.ok().flatten().unwrap_or_else(|| Engine::on_heap(tables))
}

pub(super) fn put(mut engine: Engine<'static>) {
    engine.release_memory_beyond(CHART_BYTES);
    // A thread that is shutting down keeps nothing.
    let _ = SPARES.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        if spares.len() == ENGINES {
            spares.remove(0);
        }
        spares.push(engine);
    });
}

/// Frees the charts and caches that this thread keeps for the grammars it used last. The next call
/// with each of them starts cold, and gives the same results.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Nest { S -> "(" S* ")"; } }
///
/// assert!(Nest::accepts("(())"));
/// cnf_grammar::release_caches();
/// ```
pub fn release_caches() {
    // A thread that is shutting down has freed them already.
    let _ = SPARES.try_with(RefCell::take);
}
