//! One recognizer for every grammar and kind of input: a state table, or a chart and its cache.

#[cfg(feature = "alloc")]
use crate::cache::Cache;
use crate::chart::{Memory, Stack, Storage};
use crate::error::ErrorKind;
use crate::input::{ClassBuffer, Input, Source, with_source};
use crate::limits::{Budget, Limits};
use crate::tables::automaton::State;
use crate::tables::{ChartRules, Class, Engine, Tables};
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};

/// Where in a chunk the machine stopped, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    /// The offset of the symbol that was not consumed.
    pub(crate) at: usize,
    /// The reason.
    pub(crate) kind: ErrorKind,
}

/// A recognizer without its grammar's type. After a mismatch it stays just before that symbol.
pub(crate) struct Machine<'m> {
    tables: &'m Tables<'m>,
    /// `None` stands for the automaton's start.
    state: Option<State>,
    storage: Storage<'m>,
    #[cfg(feature = "alloc")]
    cache: Option<Box<Cache>>,
}

impl<'m> Machine<'m> {
    /// A machine that never allocates.
    pub(crate) fn in_buffer(tables: &'m Tables<'m>, buffer: &'m mut [u64]) -> Self {
        Self::new(tables, Memory::Fixed(buffer))
    }

    /// A machine that allocates when it first needs to.
    #[cfg(feature = "alloc")]
    pub(crate) fn on_heap(tables: &'m Tables<'m>) -> Self {
        Self::new(tables, Memory::Heap(Vec::new()))
    }

    fn new(tables: &'m Tables<'m>, memory: Memory<'m>) -> Self {
        Self {
            tables,
            state: None,
            storage: Storage { memory, stack: Stack::NEW, budget: Budget::new(Limits::DEFAULT) },
            #[cfg(feature = "alloc")]
            cache: None,
        }
    }

    pub(crate) fn limits(&self) -> Limits {
        self.storage.budget.limits
    }

    /// Starts a new input, under these limits.
    pub(crate) fn reset(&mut self, limits: Limits) {
        #[cfg(feature = "alloc")]
        {
            self.release_memory_beyond(limits.memory);
            if limits.cache != self.limits().cache {
                self.cache = None;
            }
            if let Some(cache) = &mut self.cache {
                cache.reset();
            }
        }
        self.state = None;
        self.storage.stack = Stack::NEW;
        self.storage.budget = Budget::new(limits);
    }

    /// Frees the chart if it is larger than `bytes`. Only a reset may follow.
    #[cfg(feature = "alloc")]
    pub(crate) fn release_memory_beyond(&mut self, bytes: usize) {
        if let Memory::Heap(words) = &mut self.storage.memory
            && size_of_val(&words[..]) > bytes
        {
            *words = Vec::new();
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn runs_on(&self, tables: &Tables<'_>) -> bool {
        core::ptr::eq(self.tables, tables)
    }

    /// Consumes a chunk.
    pub(crate) fn feed(&mut self, input: Input<'_>) -> Result<(), Stop> {
        let tables = self.tables;
        match &tables.engine {
            Engine::Automaton(automaton) => {
                let from = self.state.unwrap_or(automaton.start);
                let (state, at) =
                    with_source!(input, source => automaton.walk(&tables.alphabet, from, source));
                self.state = Some(state);
                let stop = Stop { at, kind: ErrorKind::UnexpectedSymbol };
                if at == input.length() { Ok(()) } else { Err(stop) }
            }
            Engine::Chart(rules) => with_source!(input, source => self.feed_chart(rules, source)),
        }
    }

    fn feed_chart(&mut self, rules: &ChartRules<'_>, source: impl Source) -> Result<(), Stop> {
        let (alphabet, storage) = (&self.tables.alphabet, &mut self.storage);
        storage.with_room(rules, |chart| chart.start()).map_err(|kind| Stop { at: 0, kind })?;
        #[cfg(feature = "alloc")]
        if self.cache.is_none()
            && matches!(storage.memory, Memory::Heap(_))
            && let bytes @ 1.. = storage.budget.limits.cache
        {
            self.cache = Some(Box::new(Cache::new(bytes, alphabet.class_count)));
        }

        let mut buffer = ClassBuffer::new();
        let mut at = 0;
        while at < source.length() {
            #[cfg(feature = "alloc")]
            if let Some(cache) = &mut self.cache
                && cache.engage(rules, storage)
            {
                let start = at;
                at = cache.replay(alphabet, source, start);
                storage.budget.earn(at - start);
                if at < source.length() {
                    let (next, after) = source.lookahead(alphabet, at, &mut buffer);
                    storage.budget.earn(after - at);
                    cache.learn(rules, storage, next).map_err(|kind| Stop { at, kind })?;
                    at = after;
                }
                continue;
            }
            let (next, after) = source.lookahead(alphabet, at, &mut buffer);
            storage.budget.earn(after - at);
            storage.step_alone(rules, next).map_err(|kind| Stop { at, kind })?;
            at = after;
        }
        Ok(())
    }

    /// Whether the input so far is a sentence.
    pub(crate) fn is_sentence(&mut self) -> Result<bool, ErrorKind> {
        match &self.tables.engine {
            Engine::Automaton(automaton) => {
                Ok(automaton.step(self.state.unwrap_or(automaton.start), Class::END).is_some())
            }
            Engine::Chart(rules) => self.current(rules)?.with_room(rules, |it| it.is_sentence()),
        }
    }

    /// Adds the classes that can come next to a bit set.
    pub(crate) fn expected(&mut self, classes: &mut [u8]) -> Result<(), ErrorKind> {
        match &self.tables.engine {
            Engine::Automaton(automaton) => {
                let state = self.state.unwrap_or(automaton.start);
                automaton.expected(&self.tables.alphabet, state, classes);
                Ok(())
            }
            Engine::Chart(rules) => {
                self.current(rules)?.with_room(rules, |it| it.expected(classes))
            }
        }
    }

    /// The chart, started and up to date.
    fn current(&mut self, rules: &ChartRules<'_>) -> Result<&mut Storage<'m>, ErrorKind> {
        #[cfg(feature = "alloc")]
        if let Some(cache) = &mut self.cache {
            cache.write_back(rules, &mut self.storage)?;
        }
        self.storage.with_room(rules, |chart| chart.start())?;
        Ok(&mut self.storage)
    }
}
