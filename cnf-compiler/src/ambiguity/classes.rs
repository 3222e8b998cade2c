//! Small bit sets of classes, which the check handles by the million.

/// A set of classes of the next symbol. All sets of one grammar have the same number of words.
///
/// The loops use indices, which are several times faster than iterators without optimization.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Classes(Vec<u64>);

impl Classes {
    pub(super) fn none(count: usize) -> Self {
        Self(vec![0; count.div_ceil(64)])
    }

    pub(super) fn of(count: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::none(count);
        for class in members {
            set.0[class / 64] |= 1 << (class % 64);
        }
        set
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }

    pub(super) fn contains(&self, class: usize) -> bool {
        self.0[class / 64] >> (class % 64) & 1 != 0
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    pub(super) fn members(&self) -> Vec<usize> {
        let mut members = Vec::new();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                members.push(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        members
    }

    pub(super) fn intersects(&self, other: &Self) -> bool {
        debug_assert!(self.0.len() == other.0.len());
        let own = &self.0[..];
        let other = &other.0[..];
        let mut index = 0;
        while index < own.len() && own[index] & other[index] == 0 {
            index += 1;
        }
        index < own.len()
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        let mut both = Self(vec![0; self.0.len()]);
        both.add_masked(self, other);
        both
    }

    pub(super) fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(own, other)| own & !other).collect())
    }

    /// Returns whether the set grew.
    pub(super) fn add(&mut self, other: &Self) -> bool {
        self.add_masked(other, other)
    }

    /// Adds what is in both others, and returns whether the set grew.
    pub(super) fn add_masked(&mut self, other: &Self, mask: &Self) -> bool {
        debug_assert!(self.0.len() == other.0.len() && self.0.len() == mask.0.len());
        let own = &mut self.0[..];
        let other = &other.0[..];
        let mask = &mask.0[..];
        let mut gained = 0;
        let mut index = 0;
        while index < own.len() {
            gained |= other[index] & mask[index] & !own[index];
            own[index] |= other[index] & mask[index];
            index += 1;
        }
        gained != 0
    }
}
