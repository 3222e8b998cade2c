//! A **stack top** is a copy of the top of the stack in which each origin is a distance downwards,
//! not a slot. It means the same at any height, which the step cache depends on.
//!
//! It also serves to remove dead columns: those in which nothing under way can complete any entry.
//! A step drops only the columns above the highest origin. Where matches overlap, as two adjacent
//! white space rules do, a dead column can lie below a live one. Tidying a stack top removes it.

use super::Chart;
use super::column::{Column, Entry, Key, SLOT_WORDS};
use super::distances::Distances;
use cnf_tables::ChartRules;

const MAX_COLUMNS: usize = 48;
const MAX_ENTRIES: usize = 128;

/// An entry of a stack top.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RelativeEntry {
    /// As in [`Key::rule`].
    pub(crate) rule: u64,
    /// Its origins, from its own column.
    pub(crate) distances: Distances,
}

impl RelativeEntry {
    pub(crate) const BLANK: Self = Self { rule: 0, distances: Distances::NONE };
}

/// The frontier, at depth 0, and the highest columns below it.
pub(crate) struct StackTop {
    entries: [RelativeEntry; MAX_ENTRIES],
    /// The entries at depth `d` are `bounds[d]..bounds[d + 1]`.
    bounds: [u8; MAX_COLUMNS + 2],
    /// The depth of the lowest column.
    pub(crate) columns: usize,
}

impl StackTop {
    pub(crate) const MAX_COLUMNS: usize = MAX_COLUMNS;
    pub(crate) const MAX_ENTRIES: usize = MAX_ENTRIES;

    pub(crate) const fn entries(&self, depth: usize) -> &[RelativeEntry] {
        debug_assert!(self.bounds[depth] <= self.bounds[depth + 1]);
        let through = self.entries.split_at(self.bounds[depth + 1] as usize).0;
        through.split_at(self.bounds[depth] as usize).1
    }

    /// Copies in the column of `slot`. Fails if it is too large or has an origin too far down.
    const fn read(&mut self, depth: usize, memory: &[u64], column: Column, slot: usize) -> bool {
        let first = self.bounds[depth] as usize;
        if first + column.entries() > MAX_ENTRIES {
            return false;
        }
        let mut count = first;
        let mut entry = Entry(column.start);
        while entry.0 < column.entries_end {
            let rule = entry.key(memory).rule();
            let band = entry.band(memory);
            let mut distances = Distances::NONE;
            let mut index = 0;
            while index < band.length {
                let drop = slot.saturating_sub(64 * (band.first + index));
                match Distances::of_origins(memory[band.at + index], drop) {
                    Some(more) => distances = distances.union(more),
                    None => return false,
                }
                index += 1;
            }
            if count > first && self.entries[count - 1].rule == rule {
                self.entries[count - 1].distances =
                    self.entries[count - 1].distances.union(distances);
            } else {
                self.entries[count] = RelativeEntry { rule, distances };
                count += 1;
            }
            entry.0 += Entry::WORDS;
        }
        self.bounds[depth + 1] = count as u8;
        true
    }

    /// Removes the entries that nothing under way can complete, the columns left empty, and all
    /// but the lowest of equal columns.
    pub(crate) const fn tidy(&mut self, rules: &ChartRules<'_>) {
        self.remove_dead(rules);
        self.merge_equal();
    }

    /// Top down, since an entry lives only through those above it.
    const fn remove_dead(&mut self, rules: &ChartRules<'_>) {
        let mut depth = 1;
        while depth <= self.columns {
            let mut index = self.bounds[depth] as usize;
            while index < self.bounds[depth + 1] as usize {
                if self.is_live(rules, depth, index) {
                    index += 1;
                } else {
                    self.remove_entry(depth, index);
                }
            }
            if self.bounds[depth] == self.bounds[depth + 1] {
                self.remove_column(depth, depth);
            } else {
                depth += 1;
            }
        }
    }

    /// Bottom up, since merging two columns can make those above them equal.
    const fn merge_equal(&mut self) {
        let mut depth = self.columns;
        while depth > 1 {
            depth -= 1;
            // An equal column has the same origins, so it lies above the nearest of them.
            let nearest_origin = depth + self.entries(depth)[0].distances.nearest();
            let mut lower = depth + 1;
            while lower <= self.columns && lower < nearest_origin {
                if self.are_equal(depth, lower) {
                    while self.bounds[depth] < self.bounds[depth + 1] {
                        self.remove_entry(depth, self.bounds[depth + 1] as usize - 1);
                    }
                    self.remove_column(depth, lower);
                    break;
                }
                lower += 1;
            }
        }
    }

    /// Whether something that began at `depth` can grow into what the entry waits for.
    const fn is_live(&self, rules: &ChartRules<'_>, depth: usize, index: usize) -> bool {
        let awaited = Key(self.entries[index].rule).awaited();
        let corners = rules.left_corners(awaited);
        let mut above = depth;
        while above > 0 {
            above -= 1;
            let mut other = self.bounds[above] as usize;
            while other < self.bounds[above + 1] as usize {
                let RelativeEntry { rule, distances } = self.entries[other];
                if distances.contains(depth - above) {
                    let head = Key(rule).head();
                    if head.0 == awaited.0 || rules.corner_sets.contains(corners, head.0) {
                        return true;
                    }
                }
                other += 1;
            }
        }
        false
    }

    const fn are_equal(&self, upper: usize, lower: usize) -> bool {
        let high = self.entries(upper);
        let low = self.entries(lower);
        let mut index = 0;
        while high.len() == low.len() && index < high.len() {
            let same_origins =
                high[index].distances.equal_lower(low[index].distances, lower - upper);
            if high[index].rule != low[index].rule || !same_origins {
                return false;
            }
            index += 1;
        }
        high.len() == low.len()
    }

    const fn remove_entry(&mut self, mut depth: usize, mut index: usize) {
        debug_assert!(
            self.bounds[depth] as usize <= index && index < self.bounds[depth + 1] as usize
        );
        while index + 1 < self.bounds[self.columns + 1] as usize {
            self.entries[index] = self.entries[index + 1];
            index += 1;
        }
        while depth <= self.columns {
            depth += 1;
            self.bounds[depth] -= 1;
        }
    }

    /// Removes an empty column. Whatever began there now begins at the depth `heir`.
    const fn remove_column(&mut self, mut depth: usize, heir: usize) {
        debug_assert!(self.entries(depth).is_empty());
        let mut above = 0;
        while above < depth {
            let mut index = self.bounds[above] as usize;
            while index < self.bounds[above + 1] as usize {
                let entry = &mut self.entries[index];
                entry.distances = entry.distances.without_column(depth - above, heir - above);
                index += 1;
            }
            above += 1;
        }
        while depth <= self.columns {
            self.bounds[depth] = self.bounds[depth + 1];
            depth += 1;
        }
        self.columns -= 1;
    }
}

impl Chart<'_> {
    /// The frontier and as many of the highest `columns` columns as fit.
    pub(crate) const fn stack_top(&self, columns: usize) -> Option<StackTop> {
        let slots = self.stack.slots;
        let mut stack_top =
            StackTop { entries: [RelativeEntry::BLANK; _], bounds: [0; _], columns: 0 };
        if !stack_top.read(0, self.memory, self.stack.frontier, slots) {
            return None;
        }
        while stack_top.columns < columns
            && stack_top.columns < MAX_COLUMNS
            && stack_top.columns < slots
        {
            let slot = slots - stack_top.columns - 1;
            if !stack_top.read(
                stack_top.columns + 1,
                self.memory,
                Column::at(self.memory, slot),
                slot,
            ) {
                break;
            }
            stack_top.columns += 1;
        }
        Some(stack_top)
    }

    /// Tidies the top of the stack whenever it has grown well past its last tidy height.
    #[inline(always)]
    pub(crate) const fn collect_if_due(&mut self) {
        if self.stack.slots >= self.stack.collect_at {
            self.collect();
        } else if self.stack.collect_at > 2 * self.stack.slots + 24 {
            self.schedule_collection();
        }
    }

    /// A deep stack is mostly live, so it is looked at only when it has doubled.
    pub(super) const fn schedule_collection(&mut self) {
        let slots = self.stack.slots;
        self.stack.collect_at = slots + if slots < 64 { 6 } else { slots };
    }

    #[inline(never)]
    const fn collect(&mut self) {
        if let Some(mut stack_top) = self.stack_top(StackTop::MAX_COLUMNS) {
            let lowest = self.stack.slots - stack_top.columns;
            let before = stack_top.columns;
            stack_top.tidy(self.rules);
            if stack_top.columns < before && self.has_room_for(&stack_top, lowest) {
                let mut depth = stack_top.columns;
                while depth > 0 {
                    self.write_column(lowest + stack_top.columns - depth, stack_top.entries(depth));
                    depth -= 1;
                }
                self.write_frontier(lowest + stack_top.columns, stack_top.entries(0));
            }
        }
        self.schedule_collection();
    }

    const fn has_room_for(&self, stack_top: &StackTop, lowest: usize) -> bool {
        let mut words = self.end_of(lowest) + SLOT_WORDS * (lowest + stack_top.columns);
        let mut depth = 0;
        while depth <= stack_top.columns {
            words += self.most_words(lowest + stack_top.columns - depth, stack_top.entries(depth));
            depth += 1;
        }
        words <= self.memory.len()
    }

    /// The most words that a column of these entries takes, at any height.
    pub(crate) const fn room_for(&self, entries: &[RelativeEntry]) -> usize {
        self.most_words(usize::MAX, entries) + SLOT_WORDS
    }

    /// Beyond the first word of slots, an entry's origins can straddle two words.
    const fn most_words(&self, slot: usize, entries: &[RelativeEntry]) -> usize {
        let count = if slot <= 64 { entries.len() } else { 2 * entries.len() };
        Entry::WORDS * count + Column::corner_words(self.rules, count)
    }

    /// Makes `entries` the column of `slot`, or the frontier above that many columns, and drops
    /// everything above.
    pub(crate) const fn restore(
        &mut self,
        slot: usize,
        entries: &[RelativeEntry],
        is_frontier: bool,
    ) -> Result<(), super::StepError> {
        let words = self.end_of(slot) + self.most_words(slot, entries) + SLOT_WORDS * (slot + 1);
        if words > self.memory.len() {
            return Err(super::StepError::Full);
        }
        if is_frontier {
            self.write_frontier(slot, entries)
        } else {
            self.write_column(slot, entries)
        }
        Ok(())
    }

    const fn write_column(&mut self, slot: usize, entries: &[RelativeEntry]) {
        let column = self.write_absolute(slot, entries);
        self.push(column);
    }

    const fn write_frontier(&mut self, slots: usize, entries: &[RelativeEntry]) {
        self.stack.frontier = self.write_absolute(slots, entries);
        self.stack.is_settled = false;
    }

    const fn write_absolute(&mut self, slot: usize, entries: &[RelativeEntry]) -> Column {
        self.stack.slots = slot;
        let start = self.end_of(slot);
        let mut at = start;
        let mut index = 0;
        while index < entries.len() {
            let RelativeEntry { rule, distances } = entries[index];
            let [before, own] = distances.origins(slot);
            let key = rule + (slot / 64) as u64 * Key::NEXT_WORD;
            if before != 0 {
                Entry(at).write(self.memory, Key(key - Key::NEXT_WORD), before);
                at += Entry::WORDS;
            }
            // The one entry of the first column has no origin.
            if own != 0 || distances.is_empty() {
                Entry(at).write(self.memory, Key(key), own);
                at += Entry::WORDS;
            }
            index += 1;
        }
        Column::narrow(start, (at - start) / Entry::WORDS)
    }
}
