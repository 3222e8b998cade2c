//! Remembers before which symbols the return from a call is known to fail.
//!
//! In `if a x else if b y else if c z else w`, each `if` could end without its `else`. To find that
//! this leads nowhere, the search returns through all the `if`s around it and fails at the `else`.
//! Done for each `if` of a chain, that takes quadratic time. So the frames that it has returned
//! through note the `else` as a **dead end**, and the next such return fails in one step.
//!
//! A dead end is the classes of all the symbols that the failure has depended on. What follows the
//! return from a frame is always the same, so it fails before those classes wherever they stand.

use super::frame::{Frame, FrameId};
use super::stack::Stack;
use crate::limits::ErrorKind;
use crate::parse::meter::Meter;
use crate::parse::predict::Sight;
use crate::parse::tape::Tape;
use alloc::vec::Vec;
use cnf_tables::Class;

/// A failure that has depended on symbols this far past a return is not noted.
const MAX_LENGTH: u32 = 6;

/// Only so many of a frame's latest dead ends are looked at.
const MAX_LOOKED_AT: usize = 16;

/// The calls that have returned at a failure are looked for this far above its choice point.
const MAX_FRAMES_BETWEEN: usize = 8;

/// The offsets of its first and its last symbol, where it was found.
#[derive(Clone, Copy, PartialEq)]
struct DeadEnd {
    first: u32,
    last: u32,
}

impl DeadEnd {
    /// If the same classes stand at another offset, the offset of the last. A token of several
    /// classes equals none.
    fn find_at(self, at: u32, tape: &Tape<'_>) -> Option<u32> {
        let [mut own, mut other] = [self.first, at].map(|it| tape.read(it));
        while own.class == other.class && own.class != Class::NOTHING {
            if own.start >= self.last || own.class == Class::END {
                return Some(other.start);
            }
            [own, other] = [own.end, other.end].map(|it| tape.read(it));
        }
        None
    }
}

/// What the failures so far can have depended on.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    /// No failure lies past this offset.
    pub(super) furthest: u32,
    pub(super) sight: &'a Sight,
    pub(super) tape: &'a Tape<'a>,
}

impl Evidence<'_> {
    /// The dead end after the last return of a frame, if that is short.
    fn after(&self, frame: &Frame) -> Option<DeadEnd> {
        let first = frame.end()?;
        let last = self.sight.reach_from(first)?.max(self.furthest);
        (last.saturating_sub(first) < MAX_LENGTH).then_some(DeadEnd { first, last })
    }
}

#[derive(Clone, Copy, PartialEq)]
struct LinkId(u32);

/// The dead ends of a frame are a linked list, the latest first. Frames share the tails of theirs.
#[derive(Clone, Copy, PartialEq)]
struct Link {
    dead_end: DeadEnd,
    earlier: Option<LinkId>,
}

#[derive(Default)]
pub(super) struct DeadEnds {
    links: Vec<Link>,
    /// The list of each frame that has dead ends. The other entries are stale.
    of_frame: Vec<LinkId>,
}

impl DeadEnds {
    /// If a return from the frame `id` at this offset is known to fail, the offset of the last
    /// symbol that is to blame. An empty match is never known to, since a call may allow only
    /// those.
    #[inline]
    pub(super) fn failure(
        &self,
        stack: &Stack,
        id: FrameId,
        at: u32,
        tape: &Tape<'_>,
    ) -> Option<u32> {
        let latest = self.latest(stack, id).filter(|_| stack[id].start < at);
        let link = |id: Option<LinkId>| id.map(|id| self.links[id.0 as usize]);
        let links = core::iter::successors(link(latest), |it| link(it.earlier));
        links.take(MAX_LOOKED_AT).find_map(|it| it.dead_end.find_at(at, tape))
    }

    /// The search is back within the frame `id`, so all that followed the last return of that
    /// frame, and of its callers, has failed. Those that returned shortly before the failure note
    /// it.
    pub(super) fn note(
        &mut self,
        stack: &mut Stack,
        id: FrameId,
        evidence: Evidence<'_>,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        let returned = stack.returns_around(id);
        let first =
            returned.take(MAX_FRAMES_BETWEEN).find(|&it| evidence.after(&stack[it]).is_some());
        let Some(mut id) = first else { return Ok(()) };

        // The memo must learn of every match, even one that leads nowhere in this caller.
        while let Some(dead_end) = evidence.after(&stack[id])
            && stack[id].start < dead_end.first
            && !stack[id].is_in_record
            && self.failure(stack, id, dead_end.first, evidence.tape).is_none()
        {
            let new = Link { dead_end, earlier: self.latest(stack, id) };
            if self.links.last() != Some(&new) {
                meter.push(&mut self.links, new)?;
            }
            let link = LinkId(self.links.len() as u32 - 1);
            meter.put(&mut self.of_frame, id.index(), link)?;
            stack[id].has_dead_ends = true;
            id = stack[id].caller;
        }
        Ok(())
    }

    #[inline]
    fn latest(&self, stack: &Stack, id: FrameId) -> Option<LinkId> {
        stack[id].has_dead_ends.then(|| self.of_frame[id.index()])
    }
}
