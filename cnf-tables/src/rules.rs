//! The normal form, as the chart reads it.

use crate::sections::little_endian;
use crate::{Class, Numbers, Sections, SetRef, Sets};
use core::ops::Range;

/// A nonterminal of the chart's rules.
#[derive(Clone, Copy)]
pub struct Nonterminal(pub u32);

impl Nonterminal {
    /// Bits in an id. The highest id is reserved.
    pub const BITS: u32 = 19;
}

/// The binary rule `head → left right`, found under its left child.
#[derive(Clone, Copy)]
pub struct Rule {
    pub head: Nonterminal,
    pub right: Nonterminal,
    /// Whether a derivation of `head` can end in `head` again.
    pub right_recursive: bool,
    /// Whether nothing but `head` could have predicted the left child, so that it needs no check.
    pub always_predicted: bool,
}

impl Rule {
    pub const fn encode(self) -> u64 {
        let flags = (self.right_recursive as u64) << 31 | (self.always_predicted as u64) << 30;
        self.head.0 as u64 | flags | (self.right.0 as u64) << 32
    }
}

/// The CNF rules, indexed for the chart, with its filters.
///
/// The compiler wraps the start in `accept → (begin start) end`, where `end` matches
/// [`Class::END`] and `begin` counts as found before the first symbol. So neither edge of the input
/// is a special case.
#[derive(Clone, Copy)]
pub struct ChartRules<'t> {
    pub accept: Nonterminal,
    pub begin: Nonterminal,
    /// Five fields each, in the order of the accessors below.
    nonterminals: &'t [[[u8; 8]; 5]],
    rules: &'t [[[u8; 8]; 1]],
    seed_bounds: Numbers<'t>,
    seeds: Numbers<'t>,
    pub class_sets: Sets<'t>,
    pub corner_sets: Sets<'t>,
}

impl<'t> ChartRules<'t> {
    pub(crate) const fn read(sections: &mut Sections<'t>) -> Self {
        Self {
            accept: Nonterminal(sections.number()),
            begin: Nonterminal(sections.number()),
            nonterminals: sections.records(),
            rules: sections.records(),
            seed_bounds: sections.numbers(),
            seeds: sections.numbers(),
            class_sets: Sets::new(sections.records()),
            corner_sets: Sets::new(sections.records()),
        }
    }

    #[inline(always)]
    pub const fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    #[inline(always)]
    const fn field(&self, of: Nonterminal, field: usize) -> u64 {
        little_endian!(self.nonterminals[of.0 as usize][field])
    }

    /// The classes that can follow `of`.
    #[inline(always)]
    pub const fn follow(&self, of: Nonterminal) -> SetRef {
        SetRef(self.field(of, 0))
    }

    /// The classes that begin a match of `of` of two symbols or more.
    #[inline(always)]
    pub const fn opening(&self, of: Nonterminal) -> SetRef {
        SetRef(self.field(of, 1))
    }

    /// Whether a column can wait for it: it is a right child, and can be longer than one symbol.
    #[inline(always)]
    pub const fn is_ever_awaited(&self, it: Nonterminal) -> bool {
        self.opening(it).0 != SetRef::EMPTY.0
    }

    /// The classes that are a whole match of `of`.
    #[inline(always)]
    pub const fn terminals(&self, of: Nonterminal) -> SetRef {
        SetRef(self.field(of, 2))
    }

    /// The nonterminals that lie strictly below `of` on the left edge of some derivation. Stored
    /// only for those that a column can wait for.
    #[inline(always)]
    pub const fn left_corners(&self, of: Nonterminal) -> SetRef {
        SetRef(self.field(of, 3))
    }

    #[inline(always)]
    pub const fn rules_with_left(&self, left: Nonterminal) -> Range<usize> {
        let bounds = self.field(left, 4);
        bounds as u32 as usize..(bounds >> 32) as usize
    }

    #[inline(always)]
    pub const fn rule(&self, index: usize) -> Rule {
        let bits = little_endian!(self.rules[index][0]);
        Rule {
            head: Nonterminal(bits as u32 % (1 << Nonterminal::BITS)),
            right: Nonterminal((bits >> 32) as u32),
            right_recursive: bits >> 31 & 1 != 0,
            always_predicted: bits >> 30 & 1 != 0,
        }
    }

    /// The left children that match `class` by themselves, as indices for [`Self::seed`].
    #[inline(always)]
    pub const fn seeds_of(&self, class: Class) -> Range<usize> {
        self.seed_bounds.range(class.0 as usize)
    }

    #[inline(always)]
    pub const fn seed(&self, index: usize) -> Nonterminal {
        Nonterminal(self.seeds.get(index))
    }
}
