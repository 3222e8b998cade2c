use super::Class;

/// Names a bit set in a [`Sets`] pool. Only the bytes between its first and last member are stored.
#[derive(Clone, Copy)]
pub struct SetRef(pub u64);

impl SetRef {
    /// The set whose bytes `first..first + length` lie at `offset` in the pool.
    pub const fn new(offset: u32, first: u16, length: u16) -> Self {
        Self(offset as u64 | (first as u64) << 32 | (length as u64) << 48)
    }
}

/// What is known of the next symbol.
#[derive(Clone, Copy)]
pub enum Lookahead<'a> {
    One(Class),
    /// A bit set of classes: a token can match several patterns.
    Several(&'a [u8]),
    /// Anything may come; used to list what is expected.
    Any,
}

/// A pool of bit sets, equal ones shared.
#[derive(Clone, Copy)]
pub struct Sets<'t>(pub(super) &'t [u8]);

impl<'t> Sets<'t> {
    #[inline(always)]
    pub(crate) const fn contains(self, set: SetRef, member: u32) -> bool {
        let byte = (member >> 3).wrapping_sub((set.0 >> 32) as u16 as u32);
        byte < (set.0 >> 48) as u32
            && self.0[set.0 as u32 as usize + byte as usize] >> (member & 7) & 1 != 0
    }

    #[inline(always)]
    pub(crate) const fn admits(self, set: SetRef, next: Lookahead<'_>) -> bool {
        match next {
            Lookahead::One(class) => self.contains(set, class.0),
            Lookahead::Several(classes) => self.intersects(set, classes),
            Lookahead::Any => true,
        }
    }

    /// The index of the first stored byte, and the stored bytes.
    #[inline(always)]
    pub(crate) const fn band(self, set: SetRef) -> (usize, &'t [u8]) {
        let bytes = self.0.split_at(set.0 as u32 as usize).1;
        ((set.0 >> 32) as u16 as usize, bytes.split_at((set.0 >> 48) as usize).0)
    }

    const fn intersects(self, set: SetRef, other: &[u8]) -> bool {
        let (first, bytes) = self.band(set);
        let mut index = 0;
        while index < bytes.len() && first + index < other.len() {
            if bytes[index] & other[first + index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    pub(crate) const fn add_to(self, set: SetRef, union: &mut [u8]) {
        let (first, bytes) = self.band(set);
        let mut index = 0;
        while index < bytes.len() {
            union[first + index] |= bytes[index];
            index += 1;
        }
    }
}
