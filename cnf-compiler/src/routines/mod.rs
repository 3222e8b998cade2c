//! Compiles the rules as written into **routines**, small state machines that call one another.
//! Trees and values come from these, so no normalization can merge or multiply derivations.

mod bounds;
mod brackets;
mod build;
mod code;
mod events;
mod factoring;
mod inlining;
mod lookahead;
mod loops;
mod plan;
mod sealing;
mod terms;

pub(crate) use bounds::Bounds;
pub(crate) use build::for_forest;
pub(crate) use code::{Code, State, StateId};
pub(crate) use events::Events;
pub(crate) use lookahead::Lookaheads;
pub(crate) use plan::{Plan, plan};
