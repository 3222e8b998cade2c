//! The first half of a step: find every nonterminal that ends here, and what then waits.
//!
//! Origins are taken a word of 64 at a time, highest first, since completing a rule only ever
//! moves an origin down. For the current word, `seen` (the start of the memory, zero between
//! steps) holds each nonterminal's origins. Origins in lower words wait their turn: a lone word in
//! a list, a band in a full row.

use super::column::{Band, Column, Key, SLOT_WORDS, pack, unpack};
use super::{Refusal, Stack};
use crate::tables::{ChartRules, Lookahead, Nonterminal};

/// Ends a linked list. No node lies at address 0, which belongs to `seen`.
const NIL: usize = 0;

/// The result of a sweep: unsorted `(key, one word of origins)` pairs in `start..end`.
pub(super) struct Pieces {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) highest_origin: usize,
}

pub(super) struct Sweep<'a> {
    rules: &'a ChartRules<'a>,
    memory: &'a mut [u64],
    next: Lookahead<'a>,
    /// Receives the classes that can come next, in place of pieces, under [`Lookahead::Any`].
    expected: &'a mut [u8],
    word: usize,
    /// List nodes grow up to `low`, and pieces down to `high`.
    low: usize,
    high: usize,
    /// Nodes `[link and nonterminal, origins]` of this word, before and after completion.
    pending: usize,
    completed: usize,
    /// Nodes `[link and nonterminal, origins, word]`.
    deferred: usize,
    /// Nodes `[link and nonterminal, range of valid words, a word for each below the current]`.
    rows: usize,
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
            pending: NIL,
            completed: NIL,
            deferred: NIL,
            rows: NIL,
            row_index: NIL,
            highest_origin: 0,
            lowest_read: stack.slots - 1,
            work: 1,
            full: false,
        }
    }

    #[inline(always)]
    pub(super) const fn run(mut self, stack: &mut Stack) -> Result<Pieces, Refusal> {
        let end = self.high;
        let mut entry = stack.frontier.start;
        while entry < stack.frontier.entries_end {
            self.find_head_of(entry);
            entry += 2;
        }
        loop {
            self.complete_word();
            self.predict_word();
            if self.full || (self.deferred == NIL && self.rows == NIL) || !self.descend() {
                break;
            }
        }
        stack.work += self.work;
        stack.lowest_read = self.lowest_read;
        if self.full {
            Err(Refusal::Full)
        } else if self.high == end {
            Err(Refusal::Mismatch)
        } else {
            Ok(Pieces { start: self.high, end, highest_origin: self.highest_origin })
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
    const fn find_head_of(&mut self, entry: usize) {
        let key = Key(self.memory[entry]);
        let head = key.head();
        self.work += 1;
        if !self.rules.class_sets.admits(self.rules.follow(head), self.next) {
            return;
        }
        if key.is_band() {
            self.find_band(head, Band::of(self.memory, entry));
        } else if key.word() == self.word {
            self.find(head, self.memory[entry + 1]);
        } else {
            let node = self.allocate(3);
            if node != NIL {
                self.memory[node] = pack(self.deferred, head.0 as usize);
                self.memory[node + 1] = self.memory[entry + 1];
                self.memory[node + 2] = key.word() as u64;
                self.deferred = node;
            }
        }
    }

    #[inline(always)]
    const fn find(&mut self, found: Nonterminal, origins: u64) {
        let new = origins & !self.memory[found.0 as usize];
        if new != 0 {
            let node = self.allocate(2);
            if node != NIL {
                self.memory[found.0 as usize] |= new;
                self.memory[node + 1] = new;
                let list = if self.rules.is_ever_awaited(found) {
                    &mut self.pending
                } else {
                    &mut self.completed
                };
                self.memory[node] = pack(*list, found.0 as usize);
                *list = node;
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
        if row == NIL {
            return;
        }
        // A row is cleared only as far as it is used, or a deep stack would cost quadratic time.
        let (mut first, mut end) = unpack(self.memory[row + 1]);
        while first > band.first {
            first -= 1;
            self.memory[row + 2 + first] = 0;
        }
        while end < band.first + band.length {
            self.memory[row + 2 + end] = 0;
            end += 1;
        }
        self.memory[row + 1] = pack(first, end);
        let (columns, scratch) = self.memory.split_at_mut(row + 2 + band.first);
        or_into(scratch, columns.split_at(band.at).1.split_at(band.length).0);
        self.work += 2 + band.length as u64 / 8;
    }

    #[inline(always)]
    const fn row_of(&mut self, found: Nonterminal, first_word: usize) -> usize {
        if self.row_index == NIL {
            let count = self.rules.nonterminal_count();
            self.row_index = self.allocate(count);
            if self.row_index == NIL {
                return NIL;
            }
            let mut index = 0;
            while index < count {
                self.memory[self.row_index + index] = NIL as u64;
                index += 1;
            }
            self.work += count as u64 / 8;
        }
        let mut row = self.memory[self.row_index + found.0 as usize] as usize;
        if row == NIL {
            row = self.allocate(2 + self.word);
            if row != NIL {
                self.memory[self.row_index + found.0 as usize] = row as u64;
                self.memory[row] = pack(self.rows, found.0 as usize);
                self.memory[row + 1] = pack(first_word, first_word);
                self.rows = row;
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
        while self.pending != NIL {
            let node = self.pending;
            let (link, found) = unpack(self.memory[node]);
            self.pending = link;
            self.memory[node] = pack(self.completed, found);
            self.completed = node;

            let found = Nonterminal(found as u32);
            let mut origins = self.memory[node + 1];
            while origins != 0 {
                let (column, run) = self.highest_run(origins);
                origins ^= run;
                let mut entry = column.search(self.memory, found);
                while column.awaits_at(self.memory, entry, found) {
                    self.find_head_of(entry);
                    entry += 2;
                }
            }
        }
    }

    /// Starts every rule whose left child was found from the current word, and clears `seen`.
    #[inline(always)]
    const fn predict_word(&mut self) {
        while self.completed != NIL {
            let (link, left) = unpack(self.memory[self.completed]);
            self.completed = link;
            let origins = self.memory[left];
            if origins == 0 {
                continue;
            }
            self.memory[left] = 0;
            let lowest = self.word * 64 + origins.trailing_zeros() as usize;
            if lowest < self.lowest_read {
                self.lowest_read = lowest;
            }
            let mut indices = self.rules.rules_with_left(Nonterminal(left as u32));
            self.work += (indices.end - indices.start) as u64;
            while indices.start < indices.end {
                self.start_rule(indices.start, origins);
                indices.start += 1;
            }
        }
    }

    #[inline(always)]
    const fn start_rule(&mut self, index: usize, mut origins: u64) {
        let (rules, rule) = (self.rules, self.rules.rule(index));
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
                entry += 2;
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
    const fn hand_over(&mut self, entry: usize, rest: Rest) {
        let (head, band) = (Key(self.memory[entry]).head(), Band::of(self.memory, entry));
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
            self.push_piece(Key::found(head, word), origins);
        }
        if rest.opens {
            self.push_piece(Key::waiting(rest.right, head, word), origins);
        }
    }

    #[inline(always)]
    const fn push_piece(&mut self, key: Key, origins: u64) {
        if self.low + 2 > self.high {
            self.full = true;
            return;
        }
        self.high -= 2;
        self.memory[self.high + 1] = origins;
        self.memory[self.high] = key.0;
    }

    /// Moves on to the highest lower word that has origins, if there is one.
    #[inline(always)]
    const fn descend(&mut self) -> bool {
        let mut above_next = 0;
        let mut node = self.deferred;
        while node != NIL {
            above_next = max(above_next, self.memory[node + 2] as usize + 1);
            node = unpack(self.memory[node]).0;
            self.work += 1;
        }
        node = self.rows;
        while node != NIL {
            let (first, end) = unpack(self.memory[node + 1]);
            if first < self.word {
                above_next = max(above_next, if end < self.word { end } else { self.word });
            }
            node = unpack(self.memory[node]).0;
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
        self.deferred = NIL;
        while node != NIL {
            let (link, found) = unpack(self.memory[node]);
            if self.memory[node + 2] as usize == self.word {
                self.find(Nonterminal(found as u32), self.memory[node + 1]);
            } else {
                self.memory[node] = pack(self.deferred, found);
                self.deferred = node;
            }
            node = link;
        }
        node = self.rows;
        while node != NIL {
            let (link, found) = unpack(self.memory[node]);
            let (first, end) = unpack(self.memory[node + 1]);
            if first <= self.word && self.word < end {
                self.find(Nonterminal(found as u32), self.memory[node + 2 + self.word]);
            }
            node = link;
        }
    }
}

/// The right child of a started rule, and what the next symbol can be to it.
#[derive(Clone, Copy)]
struct Rest {
    right: Nonterminal,
    /// The first of several symbols.
    opens: bool,
    /// All of it.
    ends: bool,
}

/// The cubic part of CYK. The compiler turns this loop into the widest vector instructions of the
/// function that it is inlined into.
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
