//! The **log**: what parsing has matched, as a list of events with children before their parents.
//! Both the search and the forest write one, and both trees and values are made from one.

use super::forest::{Graph, log_of_match};
use super::meter::Meter;
use crate::limits::ErrorKind;
use alloc::vec::Vec;
use cnf_tables::EventTag;

/// In place of an index or an offset.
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
    pub(crate) const GAP: EventTag = EventTag(NONE);
    /// Only while searching: the events from `first` up to this one were abandoned.
    const DISCARD: EventTag = EventTag(NONE - 1);
    /// Only while searching: stands for a copy of the events with the indices `start..end`.
    const COPY: EventTag = EventTag(NONE - 2);

    /// Only while searching: stands for the match with the rank `end` in the forest numbered
    /// `start`.
    const GRAFT: EventTag = EventTag(NONE - 3);

    pub(super) fn graft(forest: u32, rank: u32) -> Self {
        Self { tag: Self::GRAFT, start: forest, end: rank, first: 0 }
    }

    pub(super) fn is_graft(self) -> bool {
        self.tag == Self::GRAFT
    }

    pub(super) fn is_detour(self) -> bool {
        matches!(self.tag, Self::DISCARD | Self::COPY | Self::GRAFT)
    }

    pub(super) fn discard_from(first: u32) -> Self {
        Self { tag: Self::DISCARD, start: 0, end: 0, first }
    }

    pub(super) fn copy_of(start: u32, end: u32) -> Self {
        Self { tag: Self::COPY, start, end, first: 0 }
    }
}

/// Carries out the discards, the copies and the grafts. It reads backwards, since each points back.
pub(super) fn straighten(
    log: &[Event],
    forests: &[Graph],
    meter: &mut Meter,
) -> Result<Vec<Event>, ErrorKind> {
    /// What is to be done once reading has got back to the index `until`.
    enum Pending {
        /// All within the event that was put at `place` has been read.
        Event {
            until: u32,
            place: u32,
        },
        Copy {
            until: u32,
            resume_at: u32,
        },
    }
    let mut reversed = Vec::<Event>::new();
    let mut pending = Vec::new();
    // With heavy backtracking half of the log is abandoned. Otherwise this doubles once.
    meter.reserve_if_affordable(&mut reversed, log.len() / 32 * 17);
    let mut at = log.len() as u32;
    let mut paid_for = 0;
    loop {
        match pending.last() {
            Some(&Pending::Event { until, place }) if until == at => {
                reversed[place as usize].first = reversed.len() as u32;
            }
            Some(&Pending::Copy { until, resume_at }) if until == at => at = resume_at,
            None if at == 0 => break,
            _ => {
                at -= 1;
                let event = log[at as usize];
                if event.tag == Event::DISCARD {
                    at = event.first;
                } else if event.is_graft() {
                    let own = log_of_match(&forests[event.start as usize], event.end, meter)?;
                    let end = (reversed.len() + own.len()) as u32;
                    for &event in own.iter().rev() {
                        meter.push(&mut reversed, Event { first: end - event.first, ..event })?;
                    }
                } else if event.tag == Event::COPY {
                    meter
                        .budget
                        .earn(reversed.len() - core::mem::replace(&mut paid_for, reversed.len()));
                    meter.budget.spend(1)?;
                    meter
                        .push(&mut pending, Pending::Copy { until: event.start, resume_at: at })?;
                    at = event.end;
                } else {
                    let place = reversed.len() as u32;
                    meter.push(&mut reversed, Event { first: place + 1, ..event })?;
                    if event.first < at {
                        meter.push(&mut pending, Pending::Event { until: event.first, place })?;
                    }
                }
                continue;
            }
        }
        pending.pop();
    }
    let length = reversed.len() as u32;
    reversed.reverse();
    reversed.iter_mut().for_each(|event| event.first = length - event.first);
    Ok(reversed)
}

/// Skipped text follows a terminal, so a rule can end in some. This ends each event before it.
pub(crate) fn trim_gaps(log: &mut [Event]) {
    let mut gap = NONE..NONE;
    for event in log {
        if event.tag == Event::GAP {
            gap = event.start..event.end;
        } else if event.end == gap.end {
            event.end = gap.start.max(event.start);
        }
    }
}

/// An empty event stands where the next symbol begins, which can be past the end of the event that
/// holds it. This pulls it back.
pub(super) fn pull_inside(log: &mut [Event]) {
    // The events around the current one: the index of the first within each, and its end.
    let mut around: Vec<(u32, u32)> = Vec::new();
    for (index, event) in log.iter_mut().enumerate().rev().filter(|it| it.1.tag != Event::GAP) {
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
