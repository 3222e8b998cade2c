//! Turns a log, which has children before their parents, into nodes with parents first.
//!
//! ```text
//! log:    a  Term  "+"  b  Term  Sum
//! nodes:  Sum  Term  a  "+"  Term  b
//! ```
//!
//! It takes one pass, and no memory but a stack as deep as the tree.

use crate::parse::log::{Event, trim_trivia};
use alloc::vec::Vec;
use cnf_tables::{EventTag, ParseTables};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::parse) struct NodeData {
    pub(super) tag: EventTag,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The number of nodes from this one to its last descendant.
    pub(super) size: u32,
}

/// Works backwards and in place: a node is written once all within it have been, and never over
/// an event that is still to be read. Until the end, `first` holds the size of a written node.
pub(super) fn arrange(mut log: Vec<Event>, tables: &ParseTables<'_>) -> Vec<NodeData> {
    if tables.has_trivia {
        trim_trivia(&mut log);
    }
    // The nodes around the current event, each with the place that was free when it was read.
    let mut open: Vec<(Event, u32)> = Vec::new();
    let mut free = log.len();
    let mut limit = u32::MAX;
    for index in (0..log.len()).rev() {
        let mut event = log[index];
        if !event.tag.has(EventTag::HIDDEN) || open.is_empty() && event.tag != Event::TRIVIA {
            // An empty node after skipped text is pulled back inside its parent.
            event.start = event.start.min(limit);
            event.end = event.end.min(limit);
            if event.first as usize == index {
                if event.tag.0 & !EventTag::MISSING == EventTag::LEAF {
                    event.tag.0 |= open.last().map_or(0, |(parent, _)| parent.tag.0);
                }
                free -= 1;
                log[free] = Event { first: 1, ..event };
            } else {
                open.push((event, free as u32));
                limit = event.end;
            }
        }
        while let Some((event, was_free)) = open.pop_if(|(it, _)| it.first as usize == index) {
            free -= 1;
            log[free] = Event { first: was_free - free as u32, ..event };
            limit = open.last().map_or(u32::MAX, |(parent, _)| parent.end);
        }
    }
    let node = |Event { tag, start, end, first }| NodeData { tag, start, end, size: first };
    log.drain(..free);
    let mut nodes: Vec<_> = log.into_iter().map(node).collect();
    if nodes.capacity() > 2 * nodes.len() + 64 {
        nodes.shrink_to_fit();
    }
    nodes
}
