//! The rules that sentences are made from.

use crate::{Lists, Numbers, Sections, Vocabulary};

/// A nonterminal of a [`Generator`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Phrase(pub u32);

/// One way to write a phrase. None is empty, and no chain of `Same` leads back to where it began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expansion {
    /// One symbol of a class in the set with this number.
    Symbol(u32),
    Same(Phrase),
    Pair(Phrase, Phrase),
}

impl Expansion {
    const SYMBOL: u32 = u32::MAX;
    const SAME: u32 = u32::MAX - 1;

    pub const fn encode(self) -> [u32; 2] {
        match self {
            Self::Symbol(set) => [set, Self::SYMBOL],
            Self::Same(only) => [only.0, Self::SAME],
            Self::Pair(left, right) => [left.0, right.0],
        }
    }
}

/// What is known of the texts of a phrase.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The lengths of the shortest and the longest, or [`Self::ENDLESS`].
    pub least: u32,
    pub most: u32,
    /// How much structure lies within it. A sample spends its size where this is high, and so not
    /// on white space or names.
    pub appetite: u32,
}

impl Extent {
    pub const ENDLESS: u32 = u32::MAX;
    pub const SYMBOL: Self = Self { least: 1, most: 1, appetite: 1 };

    pub fn then(self, next: Self) -> Self {
        Self {
            least: self.least.saturating_add(next.least),
            most: self.most.saturating_add(next.most),
            appetite: self.appetite.max(next.appetite),
        }
    }
}

/// The rules that sentences are made from: the normal form, with a lexer's tokens spelled out.
/// Its classes are as fine as the rules as written need, so all symbols of one have the same trees.
#[derive(Clone, Copy)]
pub struct Generator<'t> {
    pub vocabulary: Vocabulary<'t>,
    pub accepts_empty: bool,
    pub start: Phrase,
    extents: Numbers<'t>,
    expansions: Lists<'t>,
    /// The classes of each set.
    pub sets: Lists<'t>,
    ranges: Lists<'t>,
}

impl<'t> Generator<'t> {
    pub const fn new(vocabulary: Vocabulary<'t>, bytes: &'t [u8]) -> Self {
        let mut sections = Sections::new(bytes);
        let read = Self {
            vocabulary,
            accepts_empty: sections.number() != 0,
            start: Phrase(sections.number()),
            extents: sections.numbers(),
            expansions: sections.lists(),
            sets: sections.lists(),
            ranges: sections.lists(),
        };
        sections.finish();
        read
    }

    pub fn phrase_count(&self) -> usize {
        self.extents.len() / 3
    }

    pub fn extent(&self, phrase: Phrase) -> Extent {
        let field = |index| self.extents.get(3 * phrase.0 as usize + index);
        Extent { least: field(0), most: field(1), appetite: field(2) }
    }

    pub fn extent_of(&self, expansion: Expansion) -> Extent {
        match expansion {
            Expansion::Symbol(_) => Extent::SYMBOL,
            Expansion::Same(only) => self.extent(only),
            Expansion::Pair(left, right) => self.extent(left).then(self.extent(right)),
        }
    }

    pub fn expansions(&self, phrase: Phrase) -> impl Iterator<Item = Expansion> + Clone + use<'t> {
        pairs(self.expansions.get(phrase.0 as usize)).map(|pair| match pair {
            (set, Expansion::SYMBOL) => Expansion::Symbol(set),
            (only, Expansion::SAME) => Expansion::Same(Phrase(only)),
            (left, right) => Expansion::Pair(Phrase(left), Phrase(right)),
        })
    }

    /// The symbols of a class as inclusive ranges, the most readable first.
    pub fn ranges(&self, class: u32) -> impl Iterator<Item = (u32, u32)> + Clone + use<'t> {
        pairs(self.ranges.get(class as usize))
    }
}

fn pairs(numbers: Numbers<'_>) -> impl Iterator<Item = (u32, u32)> + Clone {
    (0..numbers.len() / 2).map(move |index| (numbers.get(2 * index), numbers.get(2 * index + 1)))
}
