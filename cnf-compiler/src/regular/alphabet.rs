//! Partitions the symbols into the classes that a list of terminals cannot tell apart.
//!
//! The terminals `'a'..='z'` and `'e'` give three classes: `e`, the other letters, and all else. A
//! table then needs three columns, not one for each of a million characters. The symbols are cut
//! into runs at the ends of all ranges, and each terminal splits the classes of the runs that it
//! covers.

use crate::base::{BitSet, SymbolSet, Writer};
use cnf_tables::Class;
use std::ops::Range;

const MAX_DIRECT: u32 = 1 << 15;

pub(crate) struct Alphabet {
    /// Symbols `bounds[i]..bounds[i + 1]` are of class `classes[i]`.
    bounds: Vec<u32>,
    classes: Vec<u32>,
    /// The number of classes, which includes the two reserved ones.
    pub(crate) class_count: usize,
}

impl Alphabet {
    pub(crate) fn new(sets: &[&SymbolSet], last_symbol: u32) -> Self {
        let mut bounds = vec![0, last_symbol + 1];
        for set in sets {
            for &(first, last) in set.ranges() {
                bounds.extend_from_slice(&[first, last + 1]);
            }
        }
        bounds.sort_unstable();
        bounds.dedup();
        let mut alphabet = Self { classes: vec![0; bounds.len() - 1], bounds, class_count: 0 };

        // Each set moves its part of every block into a new block. Block 0 is in no set.
        let mut splits: Vec<(usize, u32)> = vec![(usize::MAX, 0)];
        for (index, set) in sets.iter().enumerate() {
            for &range in set.ranges() {
                for run in alphabet.runs(range) {
                    let block = alphabet.classes[run] as usize;
                    if splits[block].0 != index {
                        splits[block] = (index, splits.len() as u32);
                        splits.push((usize::MAX, 0));
                    }
                    alphabet.classes[run] = splits[block].1;
                }
            }
        }
        let mut numbers = vec![None; splits.len()];
        numbers[0] = Some(Class::NOTHING.0);
        let mut last = Class::NOTHING.0;
        for class in &mut alphabet.classes {
            *class = *numbers[*class as usize].get_or_insert_with(|| {
                last += 1;
                last
            });
        }
        alphabet.class_count = last as usize + 1;
        alphabet
    }

    fn runs(&self, (first, last): (u32, u32)) -> Range<usize> {
        self.bounds.partition_point(|&it| it < first)..self.bounds.partition_point(|&it| it <= last)
    }

    /// The classes of one of the sets that the alphabet was made from.
    pub(crate) fn classes_of(&self, set: &SymbolSet) -> BitSet {
        let mut classes = BitSet::default();
        for &range in set.ranges() {
            for &class in &self.classes[self.runs(range)] {
                classes.insert(class);
            }
        }
        classes
    }

    /// The classes that hold some symbol of any set.
    pub(crate) fn classes_meeting(&self, set: &SymbolSet) -> BitSet {
        let run_of = |symbol: u32| self.bounds.partition_point(|&bound| bound <= symbol) - 1;
        let runs = set.ranges().iter().flat_map(|&(first, last)| run_of(first)..=run_of(last));
        BitSet::of(runs.map(|run| self.classes[run]))
    }

    /// The symbols of each class.
    pub(crate) fn symbols(&self) -> Vec<SymbolSet> {
        let mut ranges = vec![Vec::new(); self.class_count];
        for (bounds, &class) in self.bounds.windows(2).zip(&self.classes) {
            ranges[class as usize].push((bounds[0], bounds[1] - 1));
        }
        ranges.into_iter().map(SymbolSet::new).collect()
    }

    /// Gives each class a new number, which others may share.
    pub(crate) fn merge(&mut self, numbers: &[u32], class_count: usize) {
        for class in &mut self.classes {
            *class = numbers[*class as usize];
        }
        self.class_count = class_count;
    }

    pub(crate) fn set_bytes(&self) -> usize {
        self.class_count.div_ceil(8)
    }

    pub(crate) fn write(&self, writer: &mut Writer) {
        let class = |symbol| {
            let run = self.bounds.partition_point(|&bound| bound <= symbol) - 1;
            self.classes.get(run).copied().unwrap_or(Class::NOTHING.0)
        };
        writer.number(self.class_count as u32);
        // Words and tokens are few enough for all to be looked up directly.
        let symbols = self.bounds[self.bounds.len() - 1];
        let direct = if symbols > MAX_DIRECT { 256 } else { symbols.max(256) };
        writer.numbers(&(0..direct).map(class).collect::<Vec<_>>());
        writer.numbers(&self.bounds);
        writer.numbers(&self.classes);
    }
}
