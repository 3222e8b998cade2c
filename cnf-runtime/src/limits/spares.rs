//! What a thread keeps from one call to the next, so that a short input pays for neither allocation
//! nor a cold cache: the engines and the predictions of the grammars that it used last.

use core::any::Any;
use std::boxed::Box;
use std::cell::RefCell;
use std::vec::Vec;

/// How many spares of one type are kept. The one that was used longest ago makes room.
const MOST_OF_A_TYPE: usize = 8;

/// What a spare is good for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SpareKey {
    /// The address of the static tables that it was made from.
    pub(crate) tables: usize,
    /// The `Limits::cache` that it was made under.
    pub(crate) cache: usize,
}

std::thread_local! {
    static SPARES: RefCell<Vec<(SpareKey, Box<dyn Any>)>> = const { RefCell::new(Vec::new()) };
}

impl SpareKey {
    /// A spare leaves the list while it is in use, since a pattern's guard may call a grammar too.
    pub(crate) fn take<T: Any>(self) -> Option<Box<T>> {
        let taken = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            let index = spares.iter().rposition(|(key, spare)| *key == self && spare.is::<T>())?;
            spares.remove(index).1.downcast().ok()
        });
        taken.ok().flatten()
    }

    pub(crate) fn put<T: Any>(self, spare: Box<T>) {
        // A thread that is shutting down keeps nothing.
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            let mut alike = (0..spares.len()).rev().filter(|&index| spares[index].1.is::<T>());
            if let Some(oldest) = alike.nth(MOST_OF_A_TYPE - 1) {
                spares.remove(oldest);
            }
            spares.push((self, spare));
        });
    }
}

/// Frees the charts, step caches and predictions that this thread keeps for the grammars it used
/// last. The next call with each of them starts cold, and gives the same results.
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
