//! The pool behind the runtime's `Sets`.

use crate::bitset::BitSet;
use crate::limits::MAX_TABLE_BYTES;
use cnf_runtime::internal::SetRef;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Sets of up to this many bytes are stored whole, so that a lookup's range check never varies.
const SMALL_SET_BYTES: usize = 16;

#[derive(Default)]
pub(super) struct SetPool {
    pub(super) bytes: Vec<u8>,
    offsets: FxHashMap<Vec<u8>, u32>,
    /// Spares hashing a set that many share. The `Rc` is kept, so that its address stays its own.
    by_address: FxHashMap<*const BitSet, (Rc<BitSet>, SetRef)>,
}

impl SetPool {
    /// Adds a set whose members all lie in the first `width` bytes. It starts on a whole word, and
    /// ends on one if `width` does. Returns `None` past the size limit.
    pub(super) fn add(&mut self, set: &Rc<BitSet>, width: usize) -> Option<SetRef> {
        if let Some(&(_, known)) = self.by_address.get(&Rc::as_ptr(set)) {
            return Some(known);
        }
        let first = if width <= SMALL_SET_BYTES { 0 } else { 8 * set.first };
        let mut band = vec![0; 8 * set.first - first];
        set.words.iter().for_each(|word| band.extend_from_slice(&word.to_le_bytes()));
        let length = if width <= SMALL_SET_BYTES { width } else { band.len().min(width - first) };
        band.resize(length, 0);
        let offset = *self.offsets.entry(band).or_insert_with_key(|band| {
            self.bytes.extend_from_slice(band);
            (self.bytes.len() - band.len()) as u32
        });
        let reference = SetRef::new(offset, first.try_into().ok()?, length.try_into().ok()?);
        self.by_address.insert(Rc::as_ptr(set), (Rc::clone(set), reference));
        (self.bytes.len() <= MAX_TABLE_BYTES).then_some(reference)
    }
}
