//! The log while the search is writing it.
//!
//! Going back to a choice point usually just cuts the list of events. But the memo remembers a
//! match as a range of that list, so those events must stay where they are even when the search
//! abandons them. The journal then gets a **detour**, which says how to read around them. Say that
//! `S -> A "x" | A "y"` has remembered the two events of `A`, and has failed after the `x`:
//!
//! ```text
//! index   0   1   2                  3                        4     5
//! event   a   A   Discard { 0 }      Copy { 0..2 }            "y"   S
//!         └─A─┘   ignore 0 and 1     the second option's A
//! ```
//!
//! At the end [`Journal::into_log`] carries the detours out, which here gives `a A "y" S`. So a
//! remembered match costs constant time to reuse, and only the final tree is ever copied.

use crate::limits::ErrorKind;
use crate::parse::forest::{Graph, log_of_match};
use crate::parse::log::{Event, NONE};
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use cnf_tables::EventTag;

/// A place in the journal.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EventIndex(u32);

impl EventIndex {
    pub(super) const ZERO: Self = Self(0);
}

/// An entry of the journal that is no event of the tree.
#[derive(Clone, Copy)]
pub(super) enum Detour {
    /// The entries from `first` up to this one were abandoned.
    Discard { first: EventIndex },
    /// Stands for the entries from `first` up to `end`.
    Copy { first: EventIndex, end: EventIndex },
    /// Stands for the events of the match with this rank, in the forest with this number.
    Graft { forest: u32, rank: u32 },
}

/// A detour is stored as an event with a tag that no grammar has. That way a journal without
/// detours is a log already, and need not be copied.
impl Detour {
    const DISCARD: EventTag = EventTag(NONE - 1);
    const COPY: EventTag = EventTag(NONE - 2);
    const GRAFT: EventTag = EventTag(NONE - 3);

    fn encode(self) -> Event {
        let (tag, start, end) = match self {
            Self::Discard { first } => (Self::DISCARD, first.0, 0),
            Self::Copy { first, end } => (Self::COPY, first.0, end.0),
            Self::Graft { forest, rank } => (Self::GRAFT, forest, rank),
        };
        Event { tag, start, end, first: 0 }
    }

    fn decode(Event { tag, start, end, .. }: Event) -> Option<Self> {
        match tag {
            Self::DISCARD => Some(Self::Discard { first: EventIndex(start) }),
            Self::COPY => Some(Self::Copy { first: EventIndex(start), end: EventIndex(end) }),
            Self::GRAFT => Some(Self::Graft { forest: start, rank: end }),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<Event>,
    /// The entries below this must stay, since the memo points at them.
    unpinned: EventIndex,
    /// Whether a detour has ever been written. It may have been cut off since.
    has_detours: bool,
}

impl Journal {
    /// The place that the next entry gets.
    #[inline(always)]
    pub(super) fn end(&self) -> EventIndex {
        EventIndex(self.entries.len() as u32)
    }

    /// Logs an event that holds those from `first` on. `length` is that of the input.
    #[inline(always)]
    pub(super) fn write(
        &mut self,
        tag: EventTag,
        [start, end]: [u32; 2],
        first: EventIndex,
        length: u32,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        if self.entries.len() == self.entries.capacity() {
            self.make_room(end, length, meter);
        }
        meter.push(&mut self.entries, Event { tag, start, end, first: first.0 })?;
        Ok(())
    }

    /// Once a fair part of the input has shown how many events it makes, reserves for all the rest
    /// at once. Doubling would copy, and fault in, twice the memory.
    #[cold]
    fn make_room(&mut self, read: u32, length: u32, meter: &mut Meter) {
        let events = self.entries.len();
        if events >= 1024 && read > length / 32 {
            let estimate = events as u64 / 8 * 9 * u64::from(length - read) / u64::from(read);
            meter.reserve_if_affordable(&mut self.entries, (estimate as usize).max(events / 8));
        }
    }

    /// Makes the last event, which is a leaf, end at this offset.
    #[inline(always)]
    pub(super) fn extend_leaf(&mut self, end: u32) {
        if let Some(leaf) = self.entries.last_mut() {
            leaf.end = end;
        }
    }

    pub(super) fn write_detour(
        &mut self,
        detour: Detour,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        if matches!(detour, Detour::Copy { first, end } if first == end) {
            return Ok(());
        }
        self.has_detours = true;
        meter.push(&mut self.entries, detour.encode())?;
        Ok(())
    }

    /// Keeps all entries so far in their places, for good.
    pub(super) fn pin(&mut self) {
        self.unpinned = self.end();
    }

    /// Abandons the entries from `first` on.
    pub(super) fn rewind(&mut self, first: EventIndex, meter: &mut Meter) -> Result<(), ErrorKind> {
        debug_assert!(first <= self.end());
        self.entries.truncate(first.max(self.unpinned).0 as usize);
        if first < self.unpinned {
            self.write_detour(Detour::Discard { first }, meter)
        } else {
            Ok(())
        }
    }

    /// Empties it, but keeps its memory.
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.unpinned = EventIndex::ZERO;
    }

    /// The events of the tree. `forests` are those that the grafts name.
    pub(super) fn into_log(
        self,
        forests: &[Graph],
        meter: &mut Meter,
    ) -> Result<Vec<Event>, ErrorKind> {
        if self.has_detours { straighten(&self.entries, forests, meter) } else { Ok(self.entries) }
    }
}

/// What [`straighten`] has to do once it has read back to the index `until`.
enum Pending {
    /// All within the event that it has put at `place` has been read, so that event's size is
    /// known.
    FinishEvent { until: u32, place: u32 },
    /// A copy has been read, so reading goes on before the detour that asked for it.
    LeaveCopy { until: u32, detour: u32 },
}

/// Carries out the detours. Each points back, so it reads backwards, and writes the log in reverse.
/// Until that is turned round, an event's `first` is the index behind the last event within it.
fn straighten(
    entries: &[Event],
    forests: &[Graph],
    meter: &mut Meter,
) -> Result<Vec<Event>, ErrorKind> {
    let mut reversed = Vec::<Event>::new();
    let mut pending = Vec::new();
    // With heavy backtracking half of the journal is abandoned. Otherwise this doubles once.
    meter.reserve_if_affordable(&mut reversed, entries.len() / 32 * 17);
    let mut at = entries.len() as u32;
    let mut earned_by = 0;
    while at > 0 || !pending.is_empty() {
        match pending.last() {
            Some(&Pending::FinishEvent { until, place }) if until == at => {
                reversed[place as usize].first = reversed.len() as u32;
                pending.pop();
                continue;
            }
            Some(&Pending::LeaveCopy { until, detour }) if until == at => {
                at = detour;
                pending.pop();
                continue;
            }
            _ => at -= 1,
        }
        let event = entries[at as usize];
        match Detour::decode(event) {
            None => {
                let place = reversed.len() as u32;
                meter.push(&mut reversed, Event { first: place + 1, ..event })?;
                if event.first < at {
                    meter.push(&mut pending, Pending::FinishEvent { until: event.first, place })?;
                }
            }
            Some(Detour::Discard { first }) => at = first.0,
            Some(Detour::Copy { first, end }) => {
                // Copies of copies can take long and write nothing. So each costs a step, and the
                // events that were written since the last one earn steps.
                meter.budget.earn(reversed.len() - earned_by);
                earned_by = reversed.len();
                meter.budget.spend(1)?;
                meter.push(&mut pending, Pending::LeaveCopy { until: first.0, detour: at })?;
                at = end.0;
            }
            Some(Detour::Graft { forest, rank }) => {
                let own = log_of_match(&forests[forest as usize], rank, meter)?;
                let end = (reversed.len() + own.len()) as u32;
                for &event in own.iter().rev() {
                    meter.push(&mut reversed, Event { first: end - event.first, ..event })?;
                }
            }
        }
    }
    let length = reversed.len() as u32;
    reversed.reverse();
    reversed.iter_mut().for_each(|event| event.first = length - event.first);
    Ok(reversed)
}
