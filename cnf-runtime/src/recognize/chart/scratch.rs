//! The records that a sweep keeps in scratch memory. Each kind forms linked lists: a record's
//! first word holds the address of the next record and a nonterminal.

use cnf_tables::Nonterminal;

/// Ends a list. No record lies at address 0, which belongs to `seen`.
pub(super) const NIL: usize = 0;

/// The first word of a record.
#[derive(Clone, Copy)]
pub(super) struct Link<T> {
    pub(super) next: T,
    pub(super) nonterminal: Nonterminal,
}

macro_rules! linked {
    ($record:ident) => {
        impl $record {
            #[inline(always)]
            pub(super) const fn link(self, memory: &[u64]) -> Link<Self> {
                let word = memory[self.0];
                Link {
                    next: Self(word as u32 as usize),
                    nonterminal: Nonterminal((word >> 32) as u32),
                }
            }

            /// Makes this record the first of `list`.
            #[inline(always)]
            pub(super) const fn join(self, memory: &mut [u64], list: &mut Self, of: Nonterminal) {
                memory[self.0] = list.0 as u64 | (of.0 as u64) << 32;
                *list = self;
            }
        }
    };
}

/// A nonterminal that ends here, and one word of its origins. If that is not the word being swept,
/// the record also says which it is.
#[derive(Clone, Copy)]
pub(super) struct Found(pub(super) usize);

linked!(Found);

impl Found {
    pub(super) const WORDS: usize = 2;
    pub(super) const DEFERRED_WORDS: usize = 3;

    #[inline(always)]
    pub(super) const fn origins(self, memory: &mut [u64]) -> &mut u64 {
        &mut memory[self.0 + 1]
    }

    #[inline(always)]
    pub(super) const fn word_index(self, memory: &mut [u64]) -> &mut u64 {
        &mut memory[self.0 + 2]
    }
}

/// A nonterminal that ends here, with room for all its origins below the word being swept.
#[derive(Clone, Copy)]
pub(super) struct Row(pub(super) usize);

linked!(Row);

impl Row {
    pub(super) const HEADER_WORDS: usize = 2;

    /// The indices of the words that have been written. The others count as zero.
    #[inline(always)]
    pub(super) const fn valid(self, memory: &[u64]) -> core::ops::Range<usize> {
        let word = memory[self.0 + 1];
        word as u32 as usize..(word >> 32) as usize
    }

    #[inline(always)]
    pub(super) const fn set_valid(self, memory: &mut [u64], first: usize, end: usize) {
        memory[self.0 + 1] = first as u64 | (end as u64) << 32;
    }

    /// The address of one word of origins.
    #[inline(always)]
    pub(super) const fn word(self, index: usize) -> usize {
        self.0 + Self::HEADER_WORDS + index
    }
}
