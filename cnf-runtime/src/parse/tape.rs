//! The input as the search and its predictions read it: classes at offsets.
//!
//! Each read asks which kind of input it has. The processor predicts that branch, and in return the
//! search is compiled once, not once for each kind.

use crate::input::{ClassBuffer, Input, Symbols, View, with_symbols};
use cnf_tables::{Class, Routines, SetRef};

/// One symbol of the input. At the end of the input it is empty, and of [`Class::END`].
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub(super) start: u32,
    pub(super) end: u32,
    /// A token that matches several patterns has no one class, and reads as [`Class::NOTHING`].
    pub(super) class: Class,
}

#[derive(Clone, Copy)]
pub(super) struct Tape<'a> {
    pub(super) input: Input<'a>,
    view: View<'a>,
    pub(super) length: u32,
    routines: Routines<'a>,
}

impl<'a> Tape<'a> {
    pub(super) fn new(input: Input<'a>, routines: Routines<'a>) -> Self {
        debug_assert!(input.length() < u32::MAX as usize);
        Self { input, view: input.view(), length: input.length() as u32, routines }
    }

    #[inline(never)]
    pub(super) fn read(&self, start: u32) -> Symbol {
        self.read_inline(start)
    }

    /// The same, for the few loops that do little else.
    #[inline(always)]
    pub(super) fn read_inline(&self, start: u32) -> Symbol {
        if start >= self.length {
            return Symbol { start, end: start, class: Class::END };
        }
        let alphabet = &self.routines.alphabet;
        let (class, end) =
            with_symbols!(self.view, symbols => symbols.class(alphabet, start as usize));
        Symbol { start, end: end as u32, class }
    }

    /// The symbol that ends at this offset.
    pub(super) fn read_before(&self, end: u32) -> Symbol {
        self.read(with_symbols!(self.view, symbols => symbols.before(end as usize)) as u32)
    }

    /// The first symbol from `start` on whose class is not to be skipped.
    #[inline(always)]
    pub(super) fn skip_while(&self, start: u32, skips: impl FnMut(Class) -> bool) -> Symbol {
        let alphabet = &self.routines.alphabet;
        let end = with_symbols!(self.view, symbols => {
            symbols.skip_while(alphabet, start as usize, skips)
        });
        self.read_inline(end as u32)
    }

    /// Whether a symbol is in a set.
    #[inline(always)]
    pub(super) fn admits(&self, set: SetRef, symbol: Symbol) -> bool {
        if symbol.class == Class::NOTHING {
            return self.admits_any_class(set, symbol.start);
        }
        self.routines.sets.contains(set, symbol.class.0)
    }

    /// Whether a lookahead finds a symbol in its set. The input may be the text of just one token,
    /// and then a lookahead at its end sees what follows the token.
    #[inline(always)]
    pub(super) fn sees(&self, set: SetRef, symbol: Symbol) -> bool {
        // `admits` would not do: what follows the token may be of no class, and cannot be read.
        let class = if symbol.class == Class::END { self.routines.beyond } else { symbol.class };
        if symbol.class == Class::NOTHING {
            return self.admits_any_class(set, symbol.start);
        }
        self.routines.sets.contains(set, class.0)
    }

    #[inline(never)]
    fn admits_any_class(&self, set: SetRef, at: u32) -> bool {
        let mut buffer = ClassBuffer::new();
        let (classes, _) = self.view.lookahead(&self.routines.alphabet, at as usize, &mut buffer);
        self.routines.sets.admits(set, classes)
    }
}
