//! Each thread keeps the engines of the grammars it used last, so that a short input pays for
//! neither allocation nor a cold cache.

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
pub(super) fn take(tables: &'static Tables<'static>) -> Engine<'static> {
    let spare = SPARES.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        let index = spares.iter().rposition(|engine| core::ptr::eq(engine.tables, tables))?;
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
