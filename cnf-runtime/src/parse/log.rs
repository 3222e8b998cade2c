//! The **log**: what parsing has matched, as a list of events with children before their parents.
//! Both the search and the forest write one, and both trees and values are made from one.

use alloc::vec::Vec;
use cnf_tables::EventTag;

/// Stands for no index or offset, where an `Option` would make a hot record larger.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) tag: EventTag,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The index of the first event within this one, or its own if there is none.
    pub(crate) first: u32,
}

impl Event {
    /// Skipped text.
    pub(crate) const TRIVIA: EventTag = EventTag(NONE);
}

/// Skipped text follows a terminal, so a rule can end in some. This ends each event before it.
pub(crate) fn trim_trivia(log: &mut [Event]) {
    let mut trivia = NONE..NONE;
    for event in log {
        if event.tag == Event::TRIVIA {
            trivia = event.start..event.end;
        } else if event.end == trivia.end {
            event.end = trivia.start.max(event.start);
        }
    }
}

/// An empty event stands where the next symbol begins, which can be past the end of the event that
/// holds it. This pulls it back.
pub(super) fn pull_inside(log: &mut [Event]) {
    // The events around the current one: the index of the first within each, and its end.
    let mut around: Vec<(u32, u32)> = Vec::new();
    for (index, event) in
        log.iter_mut().enumerate().rev().filter(|(_, event)| event.tag != Event::TRIVIA)
    {
        while around.pop_if(|&mut (first, _)| first as usize > index).is_some() {}
        if let Some(&(_, limit)) = around.last()
            && event.end > limit
        {
            event.start = event.start.min(limit);
            event.end = limit;
        }
        if event.tag.has(EventTag::ENCLOSES) {
            around.push((event.first, event.end));
        }
    }
}
