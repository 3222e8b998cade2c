//! From symbols to their classes.

use crate::{Numbers, Sections, Vocabulary};

/// A set of symbols that the tables never tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(pub u32);

impl Class {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// The symbols that no terminal matches.
    pub const NOTHING: Self = Self(1);

    #[inline]
    pub const fn is_in(self, classes: &[u8]) -> bool {
        classes[self.0 as usize / 8] >> (self.0 % 8) & 1 != 0
    }

    pub const fn add_to(self, classes: &mut [u8]) {
        classes[self.0 as usize / 8] |= 1 << (self.0 % 8);
    }
}

/// Maps symbols to classes.
#[derive(Clone, Copy)]
pub struct Alphabet<'t> {
    pub vocabulary: Vocabulary<'t>,
    pub class_count: usize,
    /// The class of each of the first symbols: at least 256, and all if they are few.
    direct: Numbers<'t>,
    first_256: &'t [[u8; 4]; 256],
    /// Symbols `bounds[i]..bounds[i + 1]` are of class `classes[i]`.
    pub(crate) bounds: Numbers<'t>,
    pub(crate) classes: Numbers<'t>,
}

impl<'t> Alphabet<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        let class_count = sections.number() as usize;
        let direct = sections.numbers();
        Self {
            vocabulary,
            class_count,
            direct,
            first_256: direct.0.first_chunk().expect("a truncated table"),
            bounds: sections.numbers(),
            classes: sections.numbers(),
        }
    }

    #[inline(always)]
    pub const fn byte_class(&self, byte: u8) -> Class {
        Class(u32::from_le_bytes(self.first_256[byte as usize]))
    }

    #[inline(always)]
    pub const fn class(&self, symbol: u32) -> Class {
        if symbol < self.direct.len() as u32 {
            Class(self.direct.get(symbol as usize))
        } else {
            self.search(symbol)
        }
    }

    /// The runs of symbols that are of one class.
    pub fn runs(&self) -> impl Iterator<Item = (core::ops::Range<u32>, Class)> {
        (0..self.classes.len())
            .map(|it| (self.bounds.get(it)..self.bounds.get(it + 1), Class(self.classes.get(it))))
    }

    const fn search(&self, symbol: u32) -> Class {
        let mut low = 0;
        let mut high = self.classes.len();
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.bounds.get(middle) <= symbol { low = middle } else { high = middle }
        }
        Class(self.classes.get(low))
    }
}
