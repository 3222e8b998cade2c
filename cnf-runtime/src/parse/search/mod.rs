//! The fast way to one tree: a top-down search with a symbol of lookahead and full backtracking.
//!
//! It takes the options of each choice in order, so the first tree that it finds is the preferred
//! one. Where a later option could apply too, it leaves a **fork** to come back to (`forks`). If it
//! keeps coming back, it starts to remember what each call matched (`memo`). If even that does not
//! keep it linear, it gives up, and the input is left to the forest.
//!
//! A left-recursive rule runs as a loop, which meets its choices in another order than the one
//! that defines the preferred tree. So a fork inside a loop has to be shown harmless (`proof`).

mod forks;
mod memo;
mod proof;
mod run;
mod state;

pub(super) use run::search;
