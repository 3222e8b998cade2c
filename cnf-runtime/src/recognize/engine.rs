//! One recognizer for every grammar and kind of input: a state table, or a chart and its cache.

use super::automaton;
use super::cache::Cache;
use super::chart::{Stack, StepError};
use super::storage::Storage;
use crate::input::{ClassBuffer, Input, Symbols, with_symbols};
use crate::limits::{Budget, ErrorKind, Limits, Stop};
use cnf_tables::{ChartRules, Class, Method, State, Tables};

/// What an engine in a buffer keeps outside it.
#[cfg(not(feature = "alloc"))]
#[derive(Clone, Copy)]
pub(crate) struct Parked {
    state: Option<State>,
    stack: Stack,
    budget: Budget,
}

#[cfg(not(feature = "alloc"))]
impl Parked {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { state: None, stack: Stack::NEW, budget: Budget::new(limits) }
    }

    /// Goes on in the same buffer as before, which is too small for a cache.
    pub(crate) fn with<T>(
        &mut self,
        tables: &Tables<'_>,
        buffer: &mut [u64; 1024],
        job: impl FnOnce(&mut Engine<'_>) -> T,
    ) -> T {
        let mut engine = Engine::in_buffer(tables, buffer);
        engine.state = self.state;
        engine.storage.stack = self.stack;
        engine.storage.budget = self.budget;
        let result = job(&mut engine);
        debug_assert_eq!(engine.storage.cache_words, 0);
        *self = Self {
            state: engine.state,
            stack: engine.storage.stack,
            budget: engine.storage.budget,
        };
        result
    }
}

/// A recognizer without its grammar's type. After a mismatch it stays just before that symbol.
pub(crate) struct Engine<'m> {
    pub(crate) tables: &'m Tables<'m>,
    /// `None` stands for the automaton's start.
    pub(super) state: Option<State>,
    pub(super) storage: Storage<'m>,
    /// It is void once the storage has no memory for it.
    pub(super) cache: Option<Cache>,
}

impl<'m> Engine<'m> {
    /// An engine that never allocates.
    pub(crate) fn in_buffer(tables: &'m Tables<'m>, buffer: &'m mut [u64]) -> Self {
        Self { tables, state: None, storage: Storage::in_buffer(buffer), cache: None }
    }

    /// An engine that allocates when it first needs to.
    #[cfg(feature = "alloc")]
    pub(crate) fn on_heap(tables: &'m Tables<'m>) -> Self {
        Self { tables, state: None, storage: Storage::on_heap(), cache: None }
    }

    pub(crate) fn limits(&self) -> Limits {
        self.storage.budget.limits
    }

    /// Starts a new input, under these limits.
    pub(crate) fn reset(&mut self, limits: Limits) {
        self.release_memory_beyond(limits.memory);
        if limits.cache != self.limits().cache {
            self.storage.cache_words = 0;
        }
        if let Some(cache) = &mut self.cache {
            cache.reset();
        }
        self.state = None;
        self.storage.stack = Stack::NEW;
        self.storage.budget = Budget::new(limits);
    }

    /// Frees the chart if it is on the heap and larger than `bytes`. Only a reset may follow.
    #[cfg_attr(not(feature = "alloc"), allow(unused_variables))]
    pub(crate) fn release_memory_beyond(&mut self, bytes: usize) {
        #[cfg(feature = "alloc")]
        if let super::storage::Backing::Heap { chart, .. } = &mut self.storage.memory
            && size_of_val(&chart[..]) > bytes
        {
            *chart = alloc::vec::Vec::new();
        }
    }

    /// Consumes a chunk.
    pub(crate) fn feed(&mut self, input: Input<'_>) -> Result<(), Stop> {
        with_symbols!(input.view(), symbols => self.feed_symbols(symbols))
    }

    /// Consumes one symbol, which need not be one that an input can hold.
    pub(crate) fn feed_symbol(&mut self, symbol: u32) -> Result<(), ErrorKind> {
        self.feed(Input::Items(&crate::input::OneSymbol(symbol))).map_err(|stop| stop.kind)
    }

    /// Before any input, turns to a further start, whose sentences the tables have behind a marker.
    pub(crate) fn choose_start(&mut self, marker: Option<u32>) -> Result<(), ErrorKind> {
        marker.map_or(Ok(()), |marker| self.feed_symbol(marker))
    }

    fn feed_symbols(&mut self, symbols: impl Symbols) -> Result<(), Stop> {
        let tables = self.tables;
        match &tables.method {
            Method::Automaton(table) => {
                let from = self.state.unwrap_or(table.start);
                let (state, at) = automaton::walk(table, &tables.alphabet, from, symbols);
                self.state = Some(state);
                let stop = Stop { at, kind: ErrorKind::UnexpectedSymbol };
                if at == symbols.length() { Ok(()) } else { Err(stop) }
            }
            Method::Chart(rules) => self.feed_chart(rules, symbols),
        }
    }

    fn feed_chart(&mut self, rules: &ChartRules<'_>, symbols: impl Symbols) -> Result<(), Stop> {
        self.start(rules).map_err(|kind| Stop { at: 0, kind })?;
        let alphabet = &self.tables.alphabet;
        let storage = &mut self.storage;
        let mut buffer = ClassBuffer::new();
        let mut at = 0;
        while at < symbols.length() {
            if let Some(cache) = &mut self.cache
                && storage.cache_words > 0
                && cache.engage(rules, storage)
            {
                let start = at;
                at = cache.replay(storage, alphabet, symbols, start);
                storage.budget.earn(at - start);
                if at < symbols.length() {
                    let (next, after) = symbols.lookahead(alphabet, at, &mut buffer);
                    storage.budget.earn(after - at);
                    cache.learn(rules, storage, next).map_err(|kind| Stop { at, kind })?;
                    at = after;
                }
                continue;
            }
            let (next, after) = symbols.lookahead(alphabet, at, &mut buffer);
            storage.budget.earn(after - at);
            storage.step(rules, next).map_err(|kind| Stop { at, kind })?;
            storage.chart(rules).collect_if_due();
            if storage.reclaim_cache() {
                self.cache = Some(Cache::new(storage, alphabet.class_count));
            }
            at = match storage.chart(rules).settled_on() {
                Some(class) => symbols.skip_while(alphabet, after, |next| next == class),
                None => after,
            };
        }
        Ok(())
    }

    /// Sets up the chart and the cache, unless this input has done so.
    fn start(&mut self, rules: &ChartRules<'_>) -> Result<(), ErrorKind> {
        let storage = &mut self.storage;
        if storage.stack.slots == 0 && storage.cache_words == 0 {
            storage.reserve_cache(rules);
            let classes = self.tables.alphabet.class_count;
            self.cache = (storage.cache_words > 0).then(|| Cache::new(storage, classes));
        }
        storage.with_room(rules, |chart| chart.start())
    }

    /// Whether the input so far is a sentence.
    pub(crate) fn is_sentence(&mut self) -> Result<bool, ErrorKind> {
        match &self.tables.method {
            Method::Automaton(table) => {
                Ok(table.step(self.state.unwrap_or(table.start), Class::END).is_some())
            }
            Method::Chart(rules) => self.current(rules)?.with_room(rules, |it| it.is_sentence()),
        }
    }

    /// Whether a sentence goes on with this symbol. It is not consumed.
    pub(crate) fn can_take(&mut self, symbol: u32) -> Result<bool, ErrorKind> {
        let class = self.tables.alphabet.class(symbol);
        let rules = match &self.tables.method {
            Method::Automaton(table) => {
                return Ok(table.step(self.state.unwrap_or(table.start), class).is_some());
            }
            Method::Chart(rules) => rules,
        };
        if self.storage.cache_words > 0
            && let Some(answer) =
                self.cache.as_mut().and_then(|it| it.answer(&mut self.storage, class))
        {
            return Ok(answer);
        }
        let answer = self.current(rules)?.with_room(rules, |chart| chart.can_take(class))?;
        self.storage.budget.spend(self.storage.stack.work)?;
        if let Some(cache) = &mut self.cache
            && self.storage.cache_words > 0
        {
            cache.note_answer(&mut self.storage, class, answer);
        }
        Ok(answer)
    }

    /// Adds the classes that can come next to a bit set.
    pub(crate) fn expected(&mut self, classes: &mut [u8]) -> Result<(), ErrorKind> {
        match &self.tables.method {
            Method::Automaton(table) => {
                automaton::expected(
                    table,
                    &self.tables.alphabet,
                    self.state.unwrap_or(table.start),
                    classes,
                );
                Ok(())
            }
            Method::Chart(rules) => {
                self.current(rules)?.with_room(rules, |it| it.expected(classes))
            }
        }
    }

    pub(crate) fn budget(&mut self) -> &mut Budget {
        &mut self.storage.budget
    }

    /// Runs `job` on a copy of this engine, which lies in the chart's spare memory. Whenever `job`
    /// fills that, it is run again with more.
    pub(crate) fn look_ahead<T>(
        &mut self,
        mut job: impl FnMut(&mut Engine<'_>) -> Result<T, ErrorKind>,
    ) -> Result<T, ErrorKind> {
        let tables = self.tables;
        let state = self.state;
        let budget = self.storage.budget;
        let mut run = |words: &mut [u64], stack: Stack| {
            let mut copy = Engine::in_buffer(tables, words);
            copy.state = state;
            copy.storage.stack = stack;
            copy.storage.budget = budget;
            job(&mut copy)
        };
        let Method::Chart(rules) = &tables.method else { return run(&mut [], Stack::NEW) };
        self.current(rules)?.with_room(rules, |chart| {
            let (words, stack) = chart.spare_copy()?;
            match run(words, stack) {
                Err(ErrorKind::BufferFull) => Err(StepError::Full),
                result => Ok(result),
            }
        })?
    }

    /// The chart, started and up to date.
    pub(super) fn current(
        &mut self,
        rules: &ChartRules<'_>,
    ) -> Result<&mut Storage<'m>, ErrorKind> {
        if let Some(cache) = &mut self.cache {
            cache.write_back(rules, &mut self.storage)?;
        }
        self.start(rules)?;
        Ok(&mut self.storage)
    }
}
