//! The pool behind the runtime's `Sets`.

use crate::base::{BitSet, MAX_TABLE_BYTES, Writer};
use cnf_tables::SetRef;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Sets of up to this many words are stored whole, so that a lookup's range check never varies.
const SMALL_SET_WORDS: usize = 4;

pub(super) struct SetPool {
    /// The words of a set that could hold every member.
    width: usize,
    words: Vec<u64>,
    offsets: FxHashMap<Vec<u64>, u32>,
    /// Spares hashing a set that many share. The `Rc` is kept, so that its address stays its own.
    by_address: FxHashMap<*const BitSet, (Rc<BitSet>, SetRef)>,
}

impl SetPool {
    /// For sets of the numbers below `members`.
    pub(super) fn new(members: usize) -> Self {
        // To the runtime, an empty pool means that each reference is its set.
        let words = Vec::from_iter((members > 64).then_some(0));
        Self {
            width: members.div_ceil(64),
            words,
            offsets: FxHashMap::default(),
            by_address: FxHashMap::default(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// Returns `None` past the size limit.
    pub(super) fn add(&mut self, set: &Rc<BitSet>) -> Option<SetRef> {
        if set.is_empty() {
            return Some(SetRef::EMPTY);
        }
        if self.words.is_empty() {
            return Some(SetRef(set.words[0]));
        }
        if let Some(&(_, known)) = self.by_address.get(&Rc::as_ptr(set)) {
            return Some(known);
        }
        let (first, length) = if self.width <= SMALL_SET_WORDS {
            (0, self.width)
        } else {
            (set.first, set.words.len())
        };
        let mut band = vec![0; length];
        band[set.first - first..][..set.words.len()].copy_from_slice(&set.words);
        let offset = *self.offsets.entry(band).or_insert_with_key(|band| {
            self.words.extend_from_slice(band);
            (self.words.len() - length) as u32
        });
        let reference = SetRef::new(offset, first.try_into().ok()?, length.try_into().ok()?);
        self.by_address.insert(Rc::as_ptr(set), (Rc::clone(set), reference));
        (self.bytes() <= MAX_TABLE_BYTES).then_some(reference)
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.records(&self.words);
    }
}
