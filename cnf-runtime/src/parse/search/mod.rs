//! The fast way to one tree: a top-down search with a symbol of lookahead and full backtracking.
//!
//! It takes the options of each choice in order, so the first tree that it finds is the preferred
//! one. Where a later option could apply too, it leaves a **fork** to come back to (`forks`). A
//! call that has only one useful end is **sealed**, and drops its forks as it returns (`returns`).
//! If the search keeps coming back, it learns which options fail (`lessons`), and remembers what
//! calls have matched (`memo`, `calls`).
//!
//! A left-recursive rule runs as a loop, which meets its choices in another order than the one
//! that defines the preferred tree. So a fork inside a loop has to be shown harmless (`proof`). If
//! that fails, the loop's call is in **doubt**, and the search starts again and **delegates** that
//! one call to the forest (`rounds`). It always delegates the calls that it cannot run at all.
//!
//! If even that does not keep it linear (`credit`), it gives up, and the whole input is left to
//! the forest.

mod calls;
mod credit;
mod forks;
mod frame;
mod lessons;
mod memo;
mod proof;
mod returns;
mod rounds;
mod run;
mod state;

pub(super) use rounds::search;
pub use state::GaveUp;
