//! Bit sets of classes or of nonterminals.

use crate::Class;
use crate::sections::little_endian;

/// Names a bit set of a [`Sets`] pool, or where the members are few is that set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetRef(pub u64);

impl SetRef {
    pub const EMPTY: Self = Self(0);

    /// The set whose words `first..first + length` lie at `offset` in the pool. The rest are zero.
    pub const fn new(offset: u32, first: u16, length: u16) -> Self {
        Self(offset as u64 | (first as u64) << 32 | (length as u64) << 48)
    }
}

/// What is known of the next symbol.
#[derive(Clone, Copy)]
pub enum Lookahead<'a> {
    One(Class),
    /// A bit set of classes: a token can match several patterns.
    Several(&'a [u64]),
    /// Anything may come; used to list what is expected.
    Any,
}

/// A pool of bit sets, equal ones shared. It is empty if every member is below 64: each [`SetRef`]
/// then holds its own bits.
#[derive(Clone, Copy)]
pub struct Sets<'t> {
    words: &'t [[[u8; 8]; 1]],
    is_inline: bool,
}

impl<'t> Sets<'t> {
    pub(crate) const fn new(words: &'t [[[u8; 8]; 1]]) -> Self {
        Self { words, is_inline: words.is_empty() }
    }

    #[inline(always)]
    pub const fn contains(&self, set: SetRef, member: u32) -> bool {
        let word = if self.is_inline { set.0 } else { self.word(set, member as usize / 64) };
        word >> (member % 64) & 1 != 0
    }

    #[inline(always)]
    pub const fn admits(&self, set: SetRef, next: Lookahead<'_>) -> bool {
        match next {
            Lookahead::One(class) => self.contains(set, class.0),
            Lookahead::Several(classes) => self.intersects(set, classes),
            Lookahead::Any => true,
        }
    }

    /// The words outside which a set is zero.
    #[inline(always)]
    pub const fn extent(&self, set: SetRef) -> core::ops::Range<usize> {
        let first = (set.0 >> 32) as u16 as usize;
        if self.is_inline { 0..1 } else { first..first + (set.0 >> 48) as usize }
    }

    /// `index` must lie within the range of the pool's members.
    #[inline(always)]
    pub const fn word(&self, set: SetRef, index: usize) -> u64 {
        if self.is_inline {
            return set.0;
        }
        // An index below the first word becomes a huge one.
        let index = (index as isize - (set.0 >> 32) as u16 as isize) as usize;
        if index < (set.0 >> 48) as usize {
            little_endian!(self.words[set.0 as u32 as usize + index][0])
        } else {
            0
        }
    }

    #[inline(never)]
    const fn intersects(&self, set: SetRef, other: &[u64]) -> bool {
        let mut words = self.extent(set);
        while words.start < words.end && words.start < other.len() {
            if self.word(set, words.start) & other[words.start] != 0 {
                return true;
            }
            words.start += 1;
        }
        false
    }

    /// Whether two sets of this pool have a member in common.
    pub fn overlap(&self, first: SetRef, second: SetRef) -> bool {
        self.extent(first).any(|index| self.word(first, index) & self.word(second, index) != 0)
    }

    #[inline(never)]
    pub const fn add_to(&self, set: SetRef, union: &mut [u8]) {
        let words = self.extent(set);
        let mut byte = 8 * words.start;
        while byte < 8 * words.end && byte < union.len() {
            union[byte] |= (self.word(set, byte / 8) >> (byte % 8 * 8)) as u8;
            byte += 1;
        }
    }
}
