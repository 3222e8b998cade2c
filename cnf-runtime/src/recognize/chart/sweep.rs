//! The first half of a step: find every nonterminal that ends here, and what then waits.
//!
//! Origins are taken a word of 64 at a time, highest first, since completing a rule only ever
//! moves an origin down. For the current word, `seen` (the start of the memory, zero between
//! steps) holds each nonterminal's origins. Origins in lower words wait their turn: a lone word in
//! a list, a band in a full row.

use super::column::{Band, Column, Entry, Key, SLOT_WORDS};
use super::scratch::{Found, Link, NIL, Row};
use super::{Stack, StepError};
use cnf_tables::{ChartRules, Lookahead, Nonterminal};
use core::ops::Range;

/// The result of a sweep: unsorted `(key, one word of origins)` pairs in `start..end`.
pub(super) struct RawEntries {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) highest_origin: usize,
}

pub(super) struct Sweep<'a> {
    rules: &'a ChartRules<'a>,
    memory: &'a mut [u64],
    next: Lookahead<'a>,
    /// Receives the classes that can come next, in place of raw entries, under [`Lookahead::Any`].
    expected: &'a mut [u8],
    word: usize,
    /// Scratch records grow up to `low`, and raw entries down to `high`.
    low: usize,
    high: usize,
    /// What was found from the current word, before and after the entries that wait for it have
    /// been completed.
    pending: Found,
    completed: Found,
    /// What was found from a single lower word, and from bands of them.
    deferred: Found,
    rows: Row,
    /// A table from nonterminal to row, made when the first row is.
    row_index: usize,
    highest_origin: usize,
    lowest_read: usize,
    work: u64,
    full: bool,
}

impl<'a> Sweep<'a> {
    #[inline(always)]
    pub(super) const fn new(
        rules: &'a ChartRules<'a>,
        memory: &'a mut [u64],
        stack: &Stack,
        next: Lookahead<'a>,
        expected: &'a mut [u8],
    ) -> Self {
        let low = stack.frontier.end;
        // One more slot is kept free for the new column.
        let high = memory.len().saturating_sub(stack.slot_table_words() + SLOT_WORDS);
        Self {
            rules,
            memory,
            next,
            expected,
            word: (stack.slots - 1) / 64,
            low,
            high,
            pending: Found(NIL),
            completed: Found(NIL),
            deferred: Found(NIL),
            rows: Row(NIL),
            row_index: NIL,
            highest_origin: 0,
            lowest_read: stack.slots - 1,
            work: 1,
            full: false,
        }
    }

    #[inline(always)]
    pub(super) const fn run(mut self, stack: &mut Stack) -> Result<RawEntries, StepError> {
        let end = self.high;
        let mut entry = Entry(stack.frontier.start);
        while entry.0 < stack.frontier.entries_end {
            self.find_head_of(entry);
            entry.0 += Entry::WORDS;
        }
        loop {
            self.complete_word();
            self.predict_word();
            if self.full || (self.deferred.0 == NIL && self.rows.0 == NIL) || !self.descend() {
                break;
            }
        }
        stack.work += self.work;
        stack.lowest_read = self.lowest_read;
        if self.full {
            Err(StepError::Full)
        } else if self.high == end {
            Err(StepError::Mismatch)
        } else {
            Ok(RawEntries { start: self.high, end, highest_origin: self.highest_origin })
        }
    }

    /// Returns `NIL`, and dooms the sweep, if there is no room.
    #[inline(always)]
    const fn allocate(&mut self, words: usize) -> usize {
        if self.low + words > self.high {
            self.full = true;
            return NIL;
        }
        self.low += words;
        self.low - words
    }

    /// Notes that the head of an entry ends here, from each of the entry's origins.
    #[inline(always)]
    const fn find_head_of(&mut self, entry: Entry) {
        let key = entry.key(self.memory);
        let head = key.head();
        self.work += 1;
        if !self.rules.class_sets.admits(self.rules.follow(head), self.next) {
            return;
        }
        if key.is_band() {
            self.find_band(head, entry.band(self.memory));
        } else if key.word() == self.word {
            self.find(head, entry.origins(self.memory));
        } else {
            let node = Found(self.allocate(Found::DEFERRED_WORDS));
            if node.0 != NIL {
                node.join(self.memory, &mut self.deferred, head);
                *node.origins(self.memory) = entry.origins(self.memory);
                *node.word_index(self.memory) = key.word() as u64;
            }
        }
    }

    #[inline(always)]
    const fn find(&mut self, found: Nonterminal, origins: u64) {
        let new = origins & !self.memory[found.0 as usize];
        if new != 0 {
            let node = Found(self.allocate(Found::WORDS));
            if node.0 != NIL {
                self.memory[found.0 as usize] |= new;
                *node.origins(self.memory) = new;
                let list = if self.rules.is_ever_awaited(found) {
                    &mut self.pending
                } else {
                    &mut self.completed
                };
                node.join(self.memory, list, found);
            }
        }
    }

    #[inline(always)]
    const fn find_band(&mut self, found: Nonterminal, mut band: Band) {
        if band.first + band.length > self.word {
            band.length -= 1;
            self.find(found, self.memory[band.at + band.length]);
        }
        let row = self.row_of(found, band.first);
        if row.0 == NIL {
            return;
        }
        // A row is cleared only as far as it is used, or a deep stack would cost quadratic time.
        let Range { start: mut first, mut end } = row.valid(self.memory);
        while first > band.first {
            first -= 1;
            self.memory[row.word(first)] = 0;
        }
        while end < band.first + band.length {
            self.memory[row.word(end)] = 0;
            end += 1;
        }
        row.set_valid(self.memory, first, end);
        let (columns, scratch) = self.memory.split_at_mut(row.word(band.first));
        or_into(scratch, columns.split_at(band.at).1.split_at(band.length).0);
        self.work += 2 + band.length as u64 / 8;
    }

    #[inline(always)]
    const fn row_of(&mut self, found: Nonterminal, first_word: usize) -> Row {
        if self.row_index == NIL {
            let count = self.rules.nonterminal_count();
            self.row_index = self.allocate(count);
            if self.row_index == NIL {
                return Row(NIL);
            }
            let mut index = 0;
            while index < count {
                self.memory[self.row_index + index] = NIL as u64;
                index += 1;
            }
            self.work += count as u64 / 8;
        }
        let mut row = Row(self.memory[self.row_index + found.0 as usize] as usize);
        if row.0 == NIL {
            row = Row(self.allocate(Row::HEADER_WORDS + self.word));
            if row.0 != NIL {
                self.memory[self.row_index + found.0 as usize] = row.0 as u64;
                row.join(self.memory, &mut self.rows, found);
                row.set_valid(self.memory, first_word, first_word);
            }
        }
        row
    }

    /// The column of the highest of `origins`, and those of them that lie in its run.
    #[inline(always)]
    const fn highest_run(&mut self, origins: u64) -> (Column, u64) {
        let base = self.word * 64;
        let column = Column::at(self.memory, base + 63 - origins.leading_zeros() as usize);
        self.work += 1;
        (
            column,
            if column.run_start > base {
                origins & !0 << (column.run_start - base)
            } else {
                origins
            },
        )
    }

    /// Finds the head of every entry that waits for something found from the current word.
    #[inline(always)]
    const fn complete_word(&mut self) {
        while self.pending.0 != NIL {
            let node = self.pending;
            let Link { next, nonterminal: found } = node.link(self.memory);
            self.pending = next;
            node.join(self.memory, &mut self.completed, found);

            let mut origins = *node.origins(self.memory);
            while origins != 0 {
                let (column, run) = self.highest_run(origins);
                origins ^= run;
                let mut entry = column.search(self.memory, found);
                while column.awaits_at(self.memory, entry, found) {
                    self.find_head_of(entry);
                    entry.0 += Entry::WORDS;
                }
            }
        }
    }

    /// Starts every rule whose left child was found from the current word, and clears `seen`.
    #[inline(always)]
    const fn predict_word(&mut self) {
        while self.completed.0 != NIL {
            let Link { next, nonterminal: left } = self.completed.link(self.memory);
            self.completed = next;
            let origins = self.memory[left.0 as usize];
            if origins == 0 {
                continue;
            }
            self.memory[left.0 as usize] = 0;
            let lowest = self.word * 64 + origins.trailing_zeros() as usize;
            if lowest < self.lowest_read {
                self.lowest_read = lowest;
            }
            let mut indices = self.rules.rules_with_left(left);
            self.work += (indices.end - indices.start) as u64;
            while indices.start < indices.end {
                self.start_rule(indices.start, origins);
                indices.start += 1;
            }
        }
    }

    #[inline(always)]
    const fn start_rule(&mut self, index: usize, mut origins: u64) {
        let rules = self.rules;
        let rule = self.rules.rule(index);
        let rest = Rest {
            right: rule.right,
            opens: rules.class_sets.admits(rules.opening(rule.right), self.next),
            ends: rules.class_sets.admits(rules.terminals(rule.right), self.next),
        };
        if !(rest.opens | rest.ends) {
            return;
        }
        let mut predicted = if rule.always_predicted { origins } else { 0 };
        origins ^= predicted;
        while origins != 0 {
            let (column, run) = self.highest_run(origins);
            origins ^= run;
            if column.has_left_corner(rules, self.memory, rule.head) {
                predicted |= run;
                continue;
            }
            let mut entry = column.search(self.memory, rule.head);
            while column.awaits_at(self.memory, entry, rule.head) {
                if !rule.right_recursive {
                    predicted |= run;
                    break;
                }
                self.hand_over(entry, rest);
                entry.0 += Entry::WORDS;
            }
        }
        if predicted != 0 {
            self.emit(rest, rule.head, self.word, predicted);
        }
    }

    /// A tail call. The rule's head would do nothing but complete `entry`, so that entry waits for
    /// the rule's right child itself. Right recursion then takes no stack and no chain of
    /// completions (Leo's method, done early).
    #[inline(always)]
    const fn hand_over(&mut self, entry: Entry, rest: Rest) {
        let head = entry.key(self.memory).head();
        let band = entry.band(self.memory);
        let mut index = band.length;
        while index > 0 {
            index -= 1;
            self.emit(rest, head, band.first + index, self.memory[band.at + index]);
        }
    }

    /// A right child that is just the next symbol goes straight to the frontier, so that a rule
    /// which only scans leaves no column behind.
    #[inline(always)]
    const fn emit(&mut self, rest: Rest, head: Nonterminal, word: usize, origins: u64) {
        if let Lookahead::Any = self.next {
            self.rules.class_sets.add_to(self.rules.opening(rest.right), self.expected);
            self.rules.class_sets.add_to(self.rules.terminals(rest.right), self.expected);
            return;
        }
        let highest = word * 64 + 63 - origins.leading_zeros() as usize;
        if highest > self.highest_origin {
            self.highest_origin = highest;
        }
        if rest.ends {
            self.push_raw_entry(Key::found(head, word), origins);
        }
        if rest.opens {
            self.push_raw_entry(Key::waiting(rest.right, head, word), origins);
        }
    }

    #[inline(always)]
    const fn push_raw_entry(&mut self, key: Key, origins: u64) {
        if self.low + Entry::WORDS > self.high {
            self.full = true;
            return;
        }
        self.high -= Entry::WORDS;
        Entry(self.high).write(self.memory, key, origins);
    }

    /// Moves on to the highest lower word that has origins, if there is one.
    #[inline(always)]
    const fn descend(&mut self) -> bool {
        let mut above_next = 0;
        let mut node = self.deferred;
        while node.0 != NIL {
            above_next = max(above_next, *node.word_index(self.memory) as usize + 1);
            node = node.link(self.memory).next;
            self.work += 1;
        }
        let mut row = self.rows;
        while row.0 != NIL {
            let Range { start, end } = row.valid(self.memory);
            if start < self.word {
                above_next = max(above_next, if end < self.word { end } else { self.word });
            }
            row = row.link(self.memory).next;
            self.work += 1;
        }
        if above_next == 0 {
            return false;
        }
        self.word = above_next - 1;
        self.gather_word();
        true
    }

    #[inline(always)]
    const fn gather_word(&mut self) {
        let mut node = self.deferred;
        self.deferred = Found(NIL);
        while node.0 != NIL {
            let Link { next, nonterminal } = node.link(self.memory);
            if *node.word_index(self.memory) as usize == self.word {
                let origins = *node.origins(self.memory);
                self.find(nonterminal, origins);
            } else {
                node.join(self.memory, &mut self.deferred, nonterminal);
            }
            node = next;
        }
        let mut row = self.rows;
        while row.0 != NIL {
            let Link { next, nonterminal } = row.link(self.memory);
            let valid = row.valid(self.memory);
            if valid.start <= self.word && self.word < valid.end {
                self.find(nonterminal, self.memory[row.word(self.word)]);
            }
            row = next;
        }
    }
}

/// The right child of a started rule, and what the next symbol can be to it.
#[derive(Clone, Copy)]
struct Rest {
    right: Nonterminal,
    /// Whether the symbol can be the first of several that the child matches.
    opens: bool,
    /// Whether the symbol can be all that the child matches.
    ends: bool,
}

/// The cubic part of CYK. The compiler turns this loop into the vector instructions that the target
/// has. A copy for AVX2, chosen at run time, measured no faster.
#[inline(always)]
const fn or_into(row: &mut [u64], band: &[u64]) {
    let row = row.split_at_mut(band.len()).0;
    let mut index = 0;
    while index < band.len() {
        row[index] |= band[index];
        index += 1;
    }
}

#[inline(always)]
const fn max(a: usize, b: usize) -> usize {
    if a > b { a } else { b }
}
