//! The CYK chart, filled from left to right in memory that the caller provides.
//!
//! - A **column** holds the rules that are half done at one position of the input. For
//!   `head → left awaited`, where `left` has just ended there, it has an **entry** that names
//!   `awaited` and `head`, and the positions at which `left` began: the entry's **origins**.
//! - Columns lie on a stack, and a column's index there is its **slot**. Origins are stored as a
//!   **row** of bits, one for each slot. A **band** is a stretch of neighbouring words of a row.
//! - The **frontier** holds the nonterminals that the last symbol completed, with their origins.
//!
//! ```text
//! | seen | column 0 | column 1 | … | frontier | scratch →    ← raw entries | slot table |
//! ```
//!
//! A step first [sweeps](sweep) from the frontier down the stack, and writes the entries that it
//! finds as unsorted **raw entries**. Then it [commits](commit) them as a new column and frontier.
//! If it fails, for want of room or of a match, the chart is as it was.
//!
//! Everything here is `const fn` over one `&mut [u64]`, so the same code serves const evaluation,
//! fixed buffers and the heap. Const evaluation counts each call against its limit, which is why
//! the accessors of the handles call nothing themselves.

mod column;
mod commit;
mod distances;
#[cfg(feature = "alloc")]
mod finish;
mod runs;
mod scratch;
mod stack;
mod stack_top;
mod state;
mod sweep;

pub(crate) use distances::Distances;
#[cfg(feature = "alloc")]
pub(crate) use finish::ChartCopy;
pub(crate) use stack::{Stack, StepError};
pub(crate) use stack_top::{RelativeEntry, StackTop};
pub(crate) use state::Chart;
