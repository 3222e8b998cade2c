//! Notes on which symbol a return is known to fail.
//!
//! In `if a x else if b y else if c z else w`, each `if` could end without its `else`. To find that
//! this leads nowhere, the search returns through all the `if`s around it and fails at the `else`.
//! Done for each `if` of a chain, that takes quadratic time. So the frames that it has returned
//! through remember the class of the `else`, and the next such return fails in one step.
//!
//! That is sound only if the class alone was to blame, wherever it stands. Hence the conditions
//! below.

use super::frame::{DeadEnd, FrameId};
use super::stack::Stack;
use crate::parse::tape::{Symbol, Tape};

/// The search is back within the frame `id`, so all that followed its last return has failed. None
/// of those failures has depended on a symbol past the one at `furthest`. If the frame returned
/// just there, that symbol's class is a dead end for it, and so on for its callers.
pub(super) fn note(stack: &mut Stack, mut id: FrameId, furthest: u32, tape: &Tape<'_>) {
    // An empty match may have failed for being empty, which says nothing about the next symbol.
    while stack[id].end() == Some(furthest)
        && stack[id].start < furthest
        && !stack[id].is_in_record()
        && let Some(found) = DeadEnd::on(tape.read(furthest).class)
        && stack[id].dead_end != found
    {
        stack[id].dead_end = found;
        id = stack[id].caller;
    }
}

/// Whether a return from the frame `id` before this symbol is known to fail.
pub(super) fn is_known(stack: &Stack, id: FrameId, next: Symbol) -> bool {
    stack[id].start < next.start && DeadEnd::on(next.class) == Some(stack[id].dead_end)
}
