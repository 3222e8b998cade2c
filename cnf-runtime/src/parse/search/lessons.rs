//! Learns a longer lookahead from the options that fail.
//!
//! In Java a dozen options begin with a name, and most of them fail a token or two later. If an
//! option fails before its routine has returned, only the symbols that it looked at are to blame.
//! So it will fail wherever those symbols come next, and need not be tried there: a **lesson**.
//!
//! The lessons of a choice form a trie of the classes that come next. Each node names the options
//! that fail once its classes have been seen.

use super::state::{Cursor, GaveUp, Search};
use crate::input::Symbols;
use crate::limits::ErrorKind;
use crate::parse::log::NONE;
use crate::parse::meter::Meter;
use alloc::vec::Vec;
use cnf_tables::Class;

/// A longer sequence of symbols is unlikely to come again.
const MAX_SYMBOLS: usize = 8;

const SLOTS: usize = 4096;

/// Some of the first 64 options of a choice.
#[derive(Clone, Copy, Default)]
pub(super) struct Ranks(u64);

impl Ranks {
    /// It is empty for an option past the first 64.
    fn only(rank: u32) -> Self {
        Self(1u64.checked_shl(rank).unwrap_or(0))
    }

    /// The first rank from `from` on that is not one of these.
    #[inline(always)]
    pub(super) fn next_outside(self, from: u32) -> u32 {
        from + self.0.checked_shr(from).map_or(0, u64::trailing_ones)
    }
}

/// A node of a trie: the slot that holds it, or for a root, `SLOTS` more than its choice's state.
#[derive(Clone, Copy, PartialEq)]
struct NodeId(u32);

impl NodeId {
    fn root(choice: u32) -> Self {
        Self(SLOTS as u32 + choice)
    }
}

#[derive(Clone, Copy)]
struct Node {
    parent: NodeId,
    class: Class,
    failing: Ranks,
}

impl Node {
    const VACANT: Self = Self { parent: NodeId(NONE), class: Class::END, failing: Ranks(0) };
}

/// A hash table of all nodes, by parent and class. When it is half full, all is forgotten.
#[derive(Default)]
pub(super) struct Lessons {
    slots: Vec<Node>,
    used: usize,
}

impl Lessons {
    /// Whether there is any lesson for a choice that begins with this class.
    #[inline(always)]
    pub(super) fn cover(&self, choice: u32, class: Class) -> bool {
        self.used > 0 && self.find(NodeId::root(choice), class).is_ok()
    }

    /// The slot of a child, or else, as with `binary_search`, the vacant one where it belongs.
    #[inline]
    fn find(&self, parent: NodeId, class: Class) -> Result<usize, usize> {
        let hash = (parent.0 << 12 ^ class.0).wrapping_mul(0x9E37_79B9);
        let mut slot = (hash >> (32 - SLOTS.ilog2())) as usize;
        loop {
            match self.slots[slot] {
                node if node.parent == parent && node.class == class => return Ok(slot),
                node if node.parent == Node::VACANT.parent => return Err(slot),
                _ => slot = (slot + 1) % SLOTS,
            }
        }
    }

    fn add(
        &mut self,
        choice: u32,
        classes: &[Class],
        failing: Ranks,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        debug_assert!((1..=MAX_SYMBOLS).contains(&classes.len()));
        if self.slots.is_empty() {
            self.slots = meter.filled(Node::VACANT, SLOTS)?;
        } else if self.used > SLOTS / 2 {
            self.slots.fill(Node::VACANT);
            self.used = 0;
        }
        let mut parent = NodeId::root(choice);
        for &class in classes {
            let slot = self.find(parent, class).unwrap_or_else(|vacant| {
                self.slots[vacant] = Node { parent, class, failing: Ranks(0) };
                self.used += 1;
                vacant
            });
            parent = NodeId(slot as u32);
        }
        self.slots[parent.0 as usize].failing.0 |= failing.0;
        Ok(())
    }
}

impl<S: Symbols> Search<'_, S> {
    /// The options of the cursor's choice that are known to fail there.
    #[inline]
    pub(super) fn failing_options(&mut self, mut cursor: Cursor) -> Ranks {
        let mut node = NodeId::root(cursor.state);
        let mut failing = Ranks::default();
        while self.lessons.used > 0
            && let Ok(slot) = self.lessons.find(node, cursor.class)
        {
            let own = self.lessons.slots[slot].failing;
            if own.0 != 0 {
                failing.0 |= own.0;
                self.note_seen(cursor.at);
            }
            node = NodeId(slot as u32);
            let after = cursor.after;
            self.move_to(&mut cursor, after);
        }
        failing
    }

    /// The option with this rank has failed at the cursor, having looked at no symbol past `reach`.
    pub(super) fn learn(&mut self, start: Cursor, rank: u32, reach: u32) -> Result<(), GaveUp> {
        // After a return, what follows the call may be to blame.
        if self.frames[start.frame as usize].end != NONE {
            return Ok(());
        }
        let mut classes = [Class::END; MAX_SYMBOLS];
        let mut cursor = start;
        for count in 1..=MAX_SYMBOLS {
            // A token that matches several patterns has no one class.
            if matches!(cursor.class, Class::END | Class::NOTHING) {
                break;
            }
            classes[count - 1] = cursor.class;
            if cursor.at >= reach {
                self.lessons.add(
                    start.state,
                    &classes[..count],
                    Ranks::only(rank),
                    &mut self.meter,
                )?;
                break;
            }
            let after = cursor.after;
            self.move_to(&mut cursor, after);
        }
        Ok(())
    }
}
