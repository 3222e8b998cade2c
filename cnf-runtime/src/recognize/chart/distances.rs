//! Origins, told by how far down the stack they lie.

/// A set of columns below some column. Bit `n` stands for the one at the distance `n + 1`.
///
/// A row of the chart has a bit for each slot, so there the nearest origin is the highest bit, and
/// here it is the lowest. Below the slot 5, the row `0b10010` has the distances 1 and 4: `0b1001`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distances(pub(crate) u64);

impl Distances {
    pub(super) const NONE: Self = Self(0);
    const MAX: usize = 64;

    /// Of a word of a row, whose lowest bit is `drop` slots down. `None` if any is too far.
    pub(super) const fn of_origins(origins: u64, drop: usize) -> Option<Self> {
        if origins == 0 {
            return Some(Self::NONE);
        }
        debug_assert!((origins.ilog2() as usize) < drop, "an origin lies below its entry");
        if drop - origins.trailing_zeros() as usize > Self::MAX {
            return None;
        }
        Some(Self(((origins.reverse_bits() as u128) << drop >> 64) as u64))
    }

    /// Two words of a row for the column of `slot`: the one before that slot's, and its own.
    pub(super) const fn origins(self, slot: usize) -> [u64; 2] {
        let both = (self.0.reverse_bits() as u128) << (slot % 64);
        [both as u64, (both >> 64) as u64]
    }

    pub(super) const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) const fn contains(self, distance: usize) -> bool {
        self.0 >> (distance - 1) & 1 != 0
    }

    /// Past any stack top if there is none.
    pub(super) const fn nearest(self) -> usize {
        self.0.trailing_zeros() as usize + 1
    }

    /// Whether these are the same columns as `lower`, which is told from `apart` columns further
    /// down.
    pub(super) const fn equal_lower(self, lower: Self, apart: usize) -> bool {
        self.0 as u128 == (lower.0 as u128) << apart
    }

    /// After the column at one distance has been removed, and that at `heir` has taken its place.
    pub(super) const fn without_column(self, removed: usize, heir: usize) -> Self {
        debug_assert!(removed <= heir);
        let bits = self.0 | (self.contains(removed) as u64) << (heir - 1);
        let nearer = bits & ((1 << (removed - 1)) - 1);
        Self(nearer | bits >> removed << (removed - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_and_origins_turn_into_each_other() {
        assert_eq!(Distances::of_origins(0b10010, 5), Some(Distances(0b1001)));
        assert_eq!(Distances(0b1001).origins(5), [0, 0b10010]);
        assert_eq!(Distances(0b1001).origins(65), [1 << 61, 1]);
        assert_eq!(Distances::of_origins(1, 64), Some(Distances(1 << 63)));
        assert_eq!(Distances::of_origins(1, 65), None);
    }

    #[test]
    fn removing_a_column_brings_those_below_it_nearer() {
        assert_eq!(Distances(0b1001).without_column(2, 2), Distances(0b101));
        assert_eq!(Distances(0b0011).without_column(2, 4), Distances(0b101));
    }
}
