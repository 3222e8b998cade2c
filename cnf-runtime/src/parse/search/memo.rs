//! A packrat table: where each call of a routine at an offset can end, and what it logs on the way.
//!
//! Unlike a PEG's, a call here can have many matches, so its **record** holds a list. The search
//! adds to the list each time the call returns, and closes the record when no choice point within
//! the call is left. Only a closed record is looked up. Most inputs never pay for any of this,
//! since the search remembers calls only where it is stuck.

use super::frame::FrameId;
use super::journal::Detour;
use crate::limits::ErrorKind;
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use cnf_tables::PlanState;

/// The index of records grows to this many slots.
const MAX_SLOTS: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RecordId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MatchId(u32);

/// One way for a call to end.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) end: u32,
    /// What stands for its events in the journal: a copy, or a graft.
    pub(super) events: Detour,
    /// The match that comes next in the order of preference.
    pub(super) next: Option<MatchId>,
}

/// Which matches of which routine a record holds. A routine is named by its first state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Matches {
    All(PlanState),
    /// A sealed call finds only its longest match, which would not do for other calls.
    Longest(PlanState),
    /// All those of a delegated call, whose routine is one of the forest's program.
    OfForest(u32),
}

/// What a record is looked up by.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key {
    pub(super) matches: Matches,
    pub(super) start: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    key: Key,
    /// A trial asks only where a call can end. Its events are thrown away, so only another trial
    /// can use such a record.
    is_from_trial: bool,
    pub(super) first_match: Option<MatchId>,
}

#[derive(Default)]
pub(super) struct Memo {
    /// For each hash, the record that was closed last. One that loses its slot is only searched
    /// again.
    slots: Vec<Option<RecordId>>,
    records: Vec<Record>,
    matches: Vec<Match>,
    /// The record of each frame whose role is to be recorded. The other entries are stale.
    of_frame: Vec<RecordId>,
}

impl Memo {
    fn slot(&self, Key { matches, start }: Key) -> usize {
        let (Matches::All(PlanState(entry))
        | Matches::Longest(PlanState(entry))
        | Matches::OfForest(entry)) = matches;
        let hash = (u64::from(start) << 28 ^ u64::from(entry)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> 40) as usize & self.slots.len().wrapping_sub(1)
    }

    /// The record of a call whose matches are all known.
    pub(super) fn look_up(&self, key: Key, is_in_trial: bool) -> Option<Record> {
        let id = (*self.slots.get(self.slot(key))?)?;
        let record = self.records[id.0 as usize];
        (record.key == key && (is_in_trial || !record.is_from_trial)).then_some(record)
    }

    /// Starts a record with no matches.
    pub(super) fn open(
        &mut self,
        key: Key,
        is_from_trial: bool,
        meter: &mut Meter,
    ) -> Result<RecordId, ErrorKind> {
        if self.records.len() >= self.slots.len() && self.slots.len() < MAX_SLOTS {
            self.slots = meter.filled(None, (8 * self.slots.len()).clamp(256, MAX_SLOTS))?;
        }
        meter
            .push(&mut self.records, Record { key, is_from_trial, first_match: None })
            .map(RecordId)
    }

    /// Notes that the matches of this frame go into this record.
    pub(super) fn attach(
        &mut self,
        frame: FrameId,
        record: RecordId,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        meter.put(&mut self.of_frame, frame.index(), record)
    }

    pub(super) fn record_of(&self, frame: FrameId) -> RecordId {
        self.of_frame[frame.index()]
    }

    /// Adds a match, and returns how many came before it; or `None` if one of them has its end.
    pub(super) fn add(
        &mut self,
        record: RecordId,
        end: u32,
        events: Detour,
        meter: &mut Meter,
    ) -> Result<Option<u32>, ErrorKind> {
        let first = self.records[record.0 as usize].first_match;
        let (mut last, mut count) = (None, 0);
        for id in core::iter::successors(first, |&it| self.get(it).next) {
            if self.get(id).end == end {
                return Ok(None);
            }
            (last, count) = (Some(id), count + 1);
        }
        let new = MatchId(meter.push(&mut self.matches, Match { end, events, next: None })?);
        match last {
            Some(last) => self.matches[last.0 as usize].next = Some(new),
            None => self.records[record.0 as usize].first_match = Some(new),
        }
        Ok(Some(count))
    }

    /// Gives a record all its matches at once, closes it, and returns the first.
    pub(super) fn fill(
        &mut self,
        record: RecordId,
        matches: impl DoubleEndedIterator<Item = (u32, Detour)>,
        meter: &mut Meter,
    ) -> Result<Option<MatchId>, ErrorKind> {
        let mut next = None;
        for (end, events) in matches.rev() {
            next = Some(MatchId(meter.push(&mut self.matches, Match { end, events, next })?));
        }
        self.records[record.0 as usize].first_match = next;
        self.close(record);
        Ok(next)
    }

    /// Only now does a record get its slot. So the calls within it, however many, cannot take that.
    pub(super) fn close(&mut self, record: RecordId) {
        let slot = self.slot(self.records[record.0 as usize].key);
        self.slots[slot] = Some(record);
    }

    pub(super) fn get(&self, id: MatchId) -> Match {
        self.matches[id.0 as usize]
    }
}
