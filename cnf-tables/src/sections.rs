//! Cuts a byte string into typed slices, during const evaluation.

use core::ops::Range;

/// `u64::from_le_bytes` without its four calls, each of which const evaluation counts against its
/// limit. At run time it costs the plain chart about 6% more instructions.
macro_rules! little_endian {
    ($bytes:expr) => {{
        let [a, b, c, d, e, f, g, h] = $bytes;
        (a as u64 | (b as u64) << 8 | (c as u64) << 16 | (d as u64) << 24)
            | ((e as u64) << 32 | (f as u64) << 40 | (g as u64) << 48 | (h as u64) << 56)
    }};
}
pub(crate) use little_endian;

/// A cursor over the sections of a table.
pub struct Sections<'t>(&'t [u8]);

impl<'t> Sections<'t> {
    pub const fn new(bytes: &'t [u8]) -> Self {
        Self(bytes)
    }

    /// A reader that is out of step with its writer fails here at the latest.
    pub const fn finish(self) {
        assert!(self.0.is_empty(), "a table has sections that were not read");
    }

    /// A bare number, with no length before it.
    pub const fn number(&mut self) -> u32 {
        let (number, rest) = self.0.split_first_chunk().expect("a truncated table");
        self.0 = rest;
        u32::from_le_bytes(*number)
    }

    pub const fn bytes(&mut self) -> &'t [u8] {
        let length = self.number() as usize;
        let (section, rest) = self.0.split_at(length);
        self.0 = rest;
        section
    }

    pub const fn numbers(&mut self) -> Numbers<'t> {
        Numbers(self.bytes().as_chunks().0)
    }

    /// Records of `FIELDS` little-endian `u64`s.
    pub const fn records<const FIELDS: usize>(&mut self) -> &'t [[[u8; 8]; FIELDS]] {
        self.bytes().as_chunks().0.as_chunks().0
    }

    /// Little-endian `u16`s.
    pub const fn shorts(&mut self) -> &'t [[u8; 2]] {
        self.bytes().as_chunks().0
    }

    pub const fn lists(&mut self) -> Lists<'t> {
        Lists { bounds: self.numbers(), numbers: self.numbers() }
    }

    pub const fn strings(&mut self) -> Strings<'t> {
        Strings { bounds: self.numbers(), text: self.bytes() }
    }
}

/// A list of `u32`, unaligned and little-endian on every target.
#[derive(Clone, Copy)]
pub struct Numbers<'t>(pub(crate) &'t [[u8; 4]]);

#[allow(clippy::len_without_is_empty)]
impl<'t> Numbers<'t> {
    pub fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone + use<'t> {
        self.0.iter().map(|bytes| u32::from_le_bytes(*bytes))
    }

    #[inline]
    pub const fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub const fn get(self, index: usize) -> u32 {
        u32::from_le_bytes(self.0[index])
    }

    /// The extent of item `index` of a list whose bounds these are.
    #[inline(always)]
    pub const fn range(self, index: usize) -> Range<usize> {
        self.get(index) as usize..self.get(index + 1) as usize
    }
}

/// A list of lists of numbers.
#[derive(Clone, Copy)]
pub struct Lists<'t> {
    bounds: Numbers<'t>,
    numbers: Numbers<'t>,
}

impl<'t> Lists<'t> {
    /// How many numbers there are in all.
    #[inline]
    pub const fn total(self) -> usize {
        self.numbers.len()
    }

    #[inline]
    pub const fn get(self, index: usize) -> Numbers<'t> {
        let range = self.bounds.range(index);
        Numbers(self.numbers.0.split_at(range.end).0.split_at(range.start).1)
    }
}

/// A list of strings, stored end to end.
#[derive(Clone, Copy)]
pub struct Strings<'t> {
    bounds: Numbers<'t>,
    text: &'t [u8],
}

#[allow(clippy::len_without_is_empty)]
impl<'t> Strings<'t> {
    #[inline]
    pub const fn len(self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(self, index: usize) -> &'t [u8] {
        &self.text[self.bounds.range(index)]
    }

    pub fn get(self, index: usize) -> &'t str {
        str::from_utf8(self.bytes(index)).expect("tables hold UTF-8")
    }
}
