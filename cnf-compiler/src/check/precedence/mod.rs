//! Finds the precedence level of each alternative, and tags its operands.
//!
//! An alternative is **open** at an end if its own rule stands there; that use is an **operand**.
//! Levels choose among trees by restricting what an operand may be.

mod assign;
mod dangling;
mod forms;
mod implied;
mod levels;
mod report;

pub(super) use assign::assign;
pub(super) use implied::assign_levels;
pub(crate) use implied::with_preferred_levels;
pub(super) use levels::{Declared, Level, LevelName};
