//! A chart together with the memory that it and the step cache lie in.
//!
//! On the heap each has an allocation of its own, which grows on demand. In a fixed
//! buffer the chart starts small and the cache has the rest. A chart that needs more takes it
//! from the cache, which starts afresh in what is left. So a cache never makes an input too deep
//! for a buffer.

use super::chart::{Chart, Stack, StepError};
use crate::limits::{Budget, ErrorKind, Limits};
#[cfg(feature = "alloc")]
use alloc::{vec, vec::Vec};
use cnf_tables::{ChartRules, Lookahead};

/// A smaller buffer has no cache: it would be cleared too often to pay.
const FEWEST_WORDS_FOR_A_CACHE: usize = 1024;

/// The most 32-bit words of a cache.
const MAX_CACHE_WORDS: usize = usize::MAX >> (usize::BITS.saturating_sub(28));

/// A cache on the heap starts with at most so many bytes, which are enough for most grammars. Each
/// time that it is full it grows by this factor, up to its limit.
#[cfg(feature = "alloc")]
const FIRST_CACHE_BYTES: u32 = 1 << 20;
#[cfg(feature = "alloc")]
const CACHE_GROWTH: usize = 4;

pub(super) enum Backing<'m> {
    /// The chart has the first `chart_words`. It may not grow past `ceiling`.
    Fixed { words: &'m mut [u64], chart_words: usize, ceiling: usize },
    #[cfg(feature = "alloc")]
    Heap { chart: Vec<u64>, cache: Vec<u32> },
}

pub(super) struct Storage<'m> {
    pub(super) memory: Backing<'m>,
    pub(super) stack: Stack,
    pub(super) budget: Budget,
    /// The size of the cache's memory, in its 32-bit words. Zero if there is no cache.
    pub(super) cache_words: usize,
}

impl<'m> Storage<'m> {
    pub(super) fn in_buffer(words: &'m mut [u64]) -> Self {
        let ceiling = words.len();
        Self::new(Backing::Fixed { words, chart_words: ceiling, ceiling })
    }

    #[cfg(feature = "alloc")]
    pub(super) fn on_heap() -> Self {
        Self::new(Backing::Heap { chart: Vec::new(), cache: Vec::new() })
    }

    fn new(memory: Backing<'m>) -> Self {
        Self { memory, stack: Stack::NEW, budget: Budget::new(Limits::DEFAULT), cache_words: 0 }
    }

    pub(super) fn is_fixed(&self) -> bool {
        matches!(self.memory, Backing::Fixed { .. })
    }

    /// Sets memory aside for a cache, if there should be one. The chart must not have been started.
    pub(super) fn reserve_cache(&mut self, rules: &ChartRules<'_>) {
        self.cache_words = match &mut self.memory {
            Backing::Fixed { words, chart_words, .. } => {
                let spare = words.len().saturating_sub(rules.nonterminal_count());
                let taken = if spare < FEWEST_WORDS_FOR_A_CACHE {
                    0
                } else {
                    (spare / 10 * 9).min(MAX_CACHE_WORDS / 2)
                };
                *chart_words = words.len() - taken;
                2 * taken
            }
            #[cfg(feature = "alloc")]
            Backing::Heap { cache, .. } => {
                let first = usize::try_from(FIRST_CACHE_BYTES).unwrap_or(usize::MAX);
                let bytes = self.budget.limits.cache.min(first);
                *cache =
                    vec![0; if bytes == 0 { 0 } else { (bytes / 4).clamp(384, MAX_CACHE_WORDS) }];
                cache.len()
            }
        };
    }

    /// Replaces the cache's memory by a larger one, if it is on the heap and the limit allows.
    pub(super) fn grow_cache(&mut self) -> bool {
        #[cfg(feature = "alloc")]
        if let Backing::Heap { cache, .. } = &mut self.memory {
            let most = (self.budget.limits.cache / 4).min(MAX_CACHE_WORDS);
            let words = cache.len().saturating_mul(CACHE_GROWTH).min(most);
            if words > cache.len() {
                *cache = vec![0; words];
                self.cache_words = words;
                return true;
            }
        }
        false
    }

    /// Gives the part of a buffer that a grown chart has left to a new cache, if that is enough.
    #[inline(always)]
    pub(super) fn reclaim_cache(&mut self) -> bool {
        if let (0, Backing::Fixed { words, chart_words, .. }) = (self.cache_words, &self.memory)
            && words.len() - chart_words >= FEWEST_WORDS_FOR_A_CACHE
        {
            self.cache_words = 2 * (words.len() - chart_words);
            return true;
        }
        false
    }

    /// The last `words` of the cache's memory.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn cache_memory(&mut self, words: usize) -> &mut [u32] {
        let all = match &mut self.memory {
            // SAFETY: any bits are a valid `u32` or `u64`, and the former's alignment is no
            // stricter.
            Backing::Fixed { words, .. } => unsafe { words.align_to_mut().1 },
            #[cfg(feature = "alloc")]
            Backing::Heap { cache, .. } => &mut cache[..],
        };
        let start = all.len() - words;
        &mut all[start..]
    }

    /// Keeps the chart out of the last `words` of the cache's memory. Returns how many words of
    /// its own it can still gain.
    pub(super) fn protect(&mut self, protected: usize) -> usize {
        match &mut self.memory {
            Backing::Fixed { words, chart_words, ceiling } => {
                *ceiling = words.len() - protected.div_ceil(2);
                ceiling.saturating_sub(*chart_words)
            }
            #[cfg(feature = "alloc")]
            Backing::Heap { .. } => usize::MAX,
        }
    }

    #[inline(always)]
    pub(super) fn chart<'a>(&'a mut self, rules: &'a ChartRules<'a>) -> Chart<'a> {
        let words = match &mut self.memory {
            Backing::Fixed { words, chart_words, .. } => &mut words[..*chart_words],
            #[cfg(feature = "alloc")]
            Backing::Heap { chart, .. } => &mut chart[..],
        };
        Chart::new(rules, words, &mut self.stack)
    }

    /// Runs an operation that changes nothing when it fails, with more memory until it fits.
    #[inline(always)]
    pub(super) fn with_room<T>(
        &mut self,
        rules: &ChartRules<'_>,
        mut operation: impl FnMut(&mut Chart<'_>) -> Result<T, StepError>,
    ) -> Result<T, ErrorKind> {
        loop {
            self.stack.work = 0;
            match operation(&mut self.chart(rules)) {
                Ok(result) => return Ok(result),
                Err(StepError::Mismatch) => return Err(ErrorKind::UnexpectedSymbol),
                Err(StepError::Full) => self.grow(rules.nonterminal_count())?,
            }
        }
    }

    /// Consumes a symbol, and pays for it.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        rules: &ChartRules<'_>,
        next: Lookahead<'_>,
    ) -> Result<(), ErrorKind> {
        self.with_room(rules, |chart| chart.step_on(next))?;
        self.budget.spend(self.stack.work)
    }

    #[cold]
    #[cfg_attr(not(feature = "alloc"), allow(unused_variables))]
    fn grow(&mut self, nonterminals: usize) -> Result<(), ErrorKind> {
        let (words, old) = match &mut self.memory {
            Backing::Fixed { words, chart_words, ceiling } if *chart_words < *ceiling => {
                self.cache_words = 0;
                let new = (2 * *chart_words).min(*ceiling);
                (&mut words[..new], core::mem::replace(chart_words, new))
            }
            Backing::Fixed { .. } => return Err(ErrorKind::BufferFull),
            #[cfg(feature = "alloc")]
            Backing::Heap { chart, .. } => {
                let old = chart.len();
                let wanted = (2 * old).max(nonterminals + 1024);
                let new = wanted.min(self.budget.limits.memory / 8).min(Chart::MAX_WORDS);
                if new <= old || chart.try_reserve_exact(new - old).is_err() {
                    return Err(ErrorKind::MemoryLimit);
                }
                chart.resize(new, 0);
                (&mut chart[..], old)
            }
        };
        let slot_table = self.stack.slot_table_words();
        words.copy_within(old - slot_table..old, words.len().min(Chart::MAX_WORDS) - slot_table);
        Ok(())
    }
}
