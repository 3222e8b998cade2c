//! Remembers where each call of a routine at an offset can end, and what it logs on the way.
//!
//! Most inputs never pay for this. Once the search is learning, it records the calls between
//! brackets, which have one match each. Only where it is stuck does it record all others too, so
//! that no call is searched again and again.

use crate::limits::ErrorKind;
use crate::parse::log::{Event, NONE};
use crate::parse::meter::Meter;
use alloc::vec::Vec;

/// One way for a call to end. The matches of a call form a list, in the order of preference.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) end: u32,
    /// What stands for its events in the log: a copy, or a graft.
    pub(super) events: Event,
    pub(super) next: u32,
}

impl Match {
    pub(super) fn is_from_forest(self) -> bool {
        self.events.is_graft()
    }

    pub(super) fn has_events(self) -> bool {
        self.is_from_forest() || self.events.start < self.events.end
    }
}

/// Which matches of which routine a record holds, by the routine's entry.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    All(u32),
    /// Of a sealed call.
    Longest(u32),
    /// Of a delegated call, whose entry is one of the forest's program.
    Forest(u32),
}

#[derive(Clone, Copy)]
struct Record {
    key: Key,
    start: u32,
    /// A trial asks only where a call can end, so the events of its matches are void.
    is_from_trial: bool,
    first_match: u32,
}

#[derive(Default)]
pub(super) struct Memo {
    /// Calls before this offset are looked up.
    pub(super) below: u32,
    /// For each hash, the latest record whose matches have all been found. One that is lost is only
    /// searched again.
    latest: Vec<u32>,
    records: Vec<Record>,
    matches: Vec<Match>,
    /// The record of each frame that has one.
    of_frame: Vec<u32>,
}

impl Memo {
    fn slot(&self, key: Key, start: u32) -> usize {
        let (Key::All(entry) | Key::Longest(entry) | Key::Forest(entry)) = key;
        let hash = (u64::from(start) << 28 ^ u64::from(entry)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> 40) as usize & self.latest.len().wrapping_sub(1)
    }

    /// If the call's matches are all known, the first of them, or [`NONE`].
    pub(super) fn look_up(&self, key: Key, start: u32, is_trial: bool) -> Option<u32> {
        let record = self.records.get(*self.latest.get(self.slot(key, start))? as usize)?;
        (record.key == key && record.start == start && (is_trial || !record.is_from_trial))
            .then_some(record.first_match)
    }

    /// Starts the record of a call that is about to get `frame`.
    pub(super) fn open(
        &mut self,
        key: Key,
        start: u32,
        is_from_trial: bool,
        frame: usize,
        meter: &mut Meter,
    ) -> Result<u32, ErrorKind> {
        if self.records.len() >= self.latest.len() && self.latest.len() < 1 << 14 {
            self.latest = meter.filled(NONE, (8 * self.latest.len()).clamp(256, 1 << 14))?;
        }
        let record = meter
            .push(&mut self.records, Record { key, start, is_from_trial, first_match: NONE })?;
        while self.of_frame.len() <= frame {
            meter.push(&mut self.of_frame, NONE)?;
        }
        self.of_frame[frame] = record;
        Ok(record)
    }

    pub(super) fn record_of(&self, frame: u32) -> u32 {
        self.of_frame[frame as usize]
    }

    /// Adds a match, and returns how many came before it; or `None` if one of them has its end.
    pub(super) fn add(
        &mut self,
        record: u32,
        new: Match,
        meter: &mut Meter,
    ) -> Result<Option<u32>, ErrorKind> {
        let mut last = None;
        let mut next = self.records[record as usize].first_match;
        let mut count = 0;
        while let Some(known) = self.matches.get(next as usize) {
            if known.end == new.end {
                return Ok(None);
            }
            last = Some(next);
            next = known.next;
            count += 1;
        }
        let index = meter.push(&mut self.matches, new)?;
        match last {
            Some(last) => self.matches[last as usize].next = index,
            None => self.records[record as usize].first_match = index,
        }
        Ok(Some(count))
    }

    /// Gives a record all its matches at once, and returns the first, or [`NONE`].
    pub(super) fn fill(
        &mut self,
        record: u32,
        matches: impl DoubleEndedIterator<Item = (u32, Event)>,
        meter: &mut Meter,
    ) -> Result<u32, ErrorKind> {
        let mut next = NONE;
        for (end, events) in matches.rev() {
            next = meter.push(&mut self.matches, Match { end, events, next })?;
        }
        self.records[record as usize].first_match = next;
        self.close(record);
        Ok(next)
    }

    /// Only now can it be looked up. So the calls within it, however many, cannot take its slot.
    pub(super) fn close(&mut self, record: u32) {
        let Record { key, start, .. } = self.records[record as usize];
        let slot = self.slot(key, start);
        self.latest[slot] = record;
    }

    pub(super) fn get(&self, index: u32) -> Option<Match> {
        self.matches.get(index as usize).copied()
    }
}
