//! A chart together with its memory, which grows on demand if it is on the heap.

use super::{Chart, Refusal, Stack};
use crate::error::ErrorKind;
use crate::limits::Budget;
use crate::tables::{ChartRules, Lookahead};
#[cfg(feature = "alloc")]
use alloc::vec::Vec;

pub(crate) enum Memory<'m> {
    Fixed(&'m mut [u64]),
    #[cfg(feature = "alloc")]
    Heap(Vec<u64>),
}

pub(crate) struct Storage<'m> {
    pub(crate) memory: Memory<'m>,
    pub(crate) stack: Stack,
    pub(crate) budget: Budget,
}

impl Storage<'_> {
    #[inline(always)]
    pub(crate) fn chart<'a>(&'a mut self, rules: &'a ChartRules<'a>) -> Chart<'a> {
        match &mut self.memory {
            Memory::Fixed(words) => Chart::new(rules, words, &mut self.stack),
            #[cfg(feature = "alloc")]
            Memory::Heap(words) => Chart::new(rules, words, &mut self.stack),
        }
    }

    /// Runs an operation that changes nothing when it fails, with more memory until it fits.
    #[inline(always)]
    pub(crate) fn with_room<T>(
        &mut self,
        rules: &ChartRules<'_>,
        mut operation: impl FnMut(&mut Chart<'_>) -> Result<T, Refusal>,
    ) -> Result<T, ErrorKind> {
        loop {
            self.stack.work = 0;
            match operation(&mut self.chart(rules)) {
                Ok(result) => return Ok(result),
                Err(Refusal::Mismatch) => return Err(ErrorKind::UnexpectedSymbol),
                Err(Refusal::Full) => self.grow(rules)?,
            }
        }
    }

    /// Consumes a symbol, and pays for it.
    #[inline(always)]
    pub(crate) fn step(
        &mut self,
        rules: &ChartRules<'_>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        let vectors = self.budget.limits.vectors;
        self.with_room(rules, |chart| chart.step_with(vectors, next))?;
        self.budget.spend(self.stack.work)
    }

    /// [`Self::step`] for a chart that no cache is looking after.
    #[inline(always)]
    pub(crate) fn step_alone(
        &mut self,
        rules: &ChartRules<'_>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        match next {
            Lookahead::One(class) if self.chart(rules).is_settled_on(class) => return Ok(()),
            Lookahead::One(class) if self.chart(rules).is_in_run_of(class) => {
                self.with_room(rules, |chart| chart.step_and_watch(class))?;
                self.budget.spend(self.stack.work)?;
            }
            _ => self.step(rules, next)?,
        }
        self.chart(rules).collect_if_due();
        Ok(())
    }

    #[cfg(not(feature = "alloc"))]
    fn grow(&mut self, _: &ChartRules<'_>) -> Result<(), ErrorKind> {
        Err(ErrorKind::BufferFull)
    }

    #[cfg(feature = "alloc")]
    #[cold]
    fn grow(&mut self, rules: &ChartRules<'_>) -> Result<(), ErrorKind> {
        let Memory::Heap(words) = &mut self.memory else { return Err(ErrorKind::BufferFull) };
        let old = words.len();
        let wanted = (2 * old).max(rules.nonterminal_count() + 1024);
        let new = wanted.min(self.budget.limits.memory / 8).min(Chart::MAX_WORDS);
        if new <= old || words.try_reserve_exact(new - old).is_err() {
            return Err(ErrorKind::MemoryLimit);
        }
        words.resize(new, 0);
        let slot_table = self.stack.slot_table_words();
        words.copy_within(old - slot_table..old, new - slot_table);
        Ok(())
    }
}
