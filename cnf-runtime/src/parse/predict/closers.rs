//! Matches the brackets of an input, in one pass.

use crate::limits::ErrorKind;
use crate::parse::meter::Meter;
use crate::parse::tape::Tape;
use alloc::vec::Vec;
use cnf_tables::Plan;
use core::num::NonZeroU32;

/// For the offset of each opener that is closed, the offset behind its closer.
pub(super) struct Closers(Vec<Option<NonZeroU32>>);

impl Closers {
    /// It does not ask whether a closer is of its opener's kind. In a sentence it always is.
    #[cold]
    pub(super) fn of(
        plan: &Plan<'_>,
        tape: &Tape<'_>,
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let mut ends = meter.filled(None, tape.length as usize)?;
        let mut open = Vec::new();
        let mut symbol = tape.read(0);
        while symbol.start < tape.length {
            let is_in = |set| plan.routines.sets.contains(set, symbol.class.0);
            if is_in(plan.brackets.opening) {
                meter.push(&mut open, symbol.start)?;
            } else if is_in(plan.brackets.closing)
                && let Some(opener) = open.pop()
            {
                ends[opener as usize] = NonZeroU32::new(symbol.end);
            }
            symbol = tape.read_inline(symbol.end);
        }
        Ok(Self(ends))
    }

    #[inline]
    pub(super) fn behind(&self, opener: u32) -> Option<u32> {
        self.0[opener as usize].map(NonZeroU32::get)
    }
}
