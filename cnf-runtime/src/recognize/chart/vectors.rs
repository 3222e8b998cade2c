//! The step, compiled once for each width of vector instructions.

use super::{Chart, Refusal};
use crate::limits::Vectors;
use cnf_tables::{Class, Lookahead};

impl Chart<'_> {
    /// One class is by far the commonest lookahead, so only that case is compiled for each width.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) fn step_with(
        &mut self,
        widest: Vectors,
        next: Lookahead<'_>,
    ) -> Result<(), Refusal> {
        let Lookahead::One(class) = next else { return self.step_on_several(next) };
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if self.stack.has_wide_rows && widest.supported() == Vectors::Avx2 {
            // SAFETY: `supported` has just found AVX2 on this CPU.
            return unsafe { self.step_avx2(class) };
        }
        let _ = widest;
        self.step_portable(class)
    }

    #[inline(never)]
    fn step_on_several(&mut self, next: Lookahead<'_>) -> Result<(), Refusal> {
        let pieces = self.look(next, &mut [])?;
        self.commit(pieces, next)
    }

    #[inline(never)]
    pub(crate) const fn step_portable(&mut self, class: Class) -> Result<(), Refusal> {
        self.skip_watch_or_step(class)
    }

    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    #[target_feature(enable = "avx2")]
    fn step_avx2(&mut self, class: Class) -> Result<(), Refusal> {
        self.skip_watch_or_step(class)
    }
}
