//! Remembers chart steps, so that a situation met before costs a table lookup. It is a pushdown
//! automaton that is made deterministic on demand, as a lazy DFA is for a regular expression.
//!
//! A **state** is a frontier together with the highest column. Each column under it is known by an
//! id, and those ids form a stack. Origins are stored as distances, so a state means the same at
//! any height. A step is keyed on the state, the symbol's class, and just those lower columns that
//! it read. `docs/how-recognition-works.md` has an example.
//!
//! While the cache is **attached**, it holds the truth and the chart lags behind. A step that it
//! does not know brings the chart up to date, is taken there, and is recorded. That costs about
//! sixteen plain steps, so a cache that misses too often detaches for a while.

mod flat;
mod learn;
mod lists;
mod meaning;
mod replay;
mod steps;
mod store;

pub(super) use learn::Cache;
