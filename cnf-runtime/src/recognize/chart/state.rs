//! A chart, and the questions that can be put to it.

use super::column::{Column, Entry, Key, SLOT_WORDS};
use super::sweep::{RawEntries, Sweep};
use super::{Stack, StepError};
use cnf_tables::{ChartRules, Class, Lookahead};

pub(crate) struct Chart<'a> {
    pub(super) rules: &'a ChartRules<'a>,
    pub(super) memory: &'a mut [u64],
    pub(super) stack: &'a mut Stack,
}

impl<'a> Chart<'a> {
    /// The most memory that a chart can address.
    pub(crate) const MAX_WORDS: usize = u32::MAX as usize;

    #[inline(always)]
    pub(crate) const fn new(
        rules: &'a ChartRules<'a>,
        memory: &'a mut [u64],
        stack: &'a mut Stack,
    ) -> Self {
        let usable = if memory.len() < Self::MAX_WORDS { memory.len() } else { Self::MAX_WORDS };
        Self { rules, memory: memory.split_at_mut(usable).0, stack }
    }

    /// Sets up the state before the first symbol, unless that has been done.
    #[inline(always)]
    pub(crate) const fn start(&mut self) -> Result<(), StepError> {
        if self.stack.slots > 0 { Ok(()) } else { self.write_first_column() }
    }

    const fn write_first_column(&mut self) -> Result<(), StepError> {
        let at = self.rules.nonterminal_count();
        if self.memory.len() < at + 2 * Entry::WORDS + SLOT_WORDS {
            return Err(StepError::Full);
        }
        let mut index = 0;
        while index < at {
            self.memory[index] = 0;
            index += 1;
        }
        let column = Column::narrow(at, 1);
        Entry(column.start).write(
            self.memory,
            Key::waiting(self.rules.accept, self.rules.accept, 0),
            0,
        );
        self.push(column);
        self.stack.frontier = Column::narrow(column.end, 1);
        Entry(column.end).write(self.memory, Key::found(self.rules.begin, 0), 1);
        self.schedule_collection();
        Ok(())
    }

    /// Consumes one symbol. If it has one class, the step may be skipped as part of a run.
    #[inline(always)]
    pub(crate) fn step_on(&mut self, next: Lookahead<'_>) -> Result<(), StepError> {
        match next {
            Lookahead::One(class) => self.step_on_class(class),
            _ => self.step(next),
        }
    }

    /// Sweeps and commits.
    #[inline(never)]
    pub(super) const fn step(&mut self, next: Lookahead<'_>) -> Result<(), StepError> {
        match self.look(next, &mut []) {
            Ok(raw_entries) => self.commit(raw_entries, next),
            Err(error) => Err(error),
        }
    }

    /// Whether the input so far is a sentence. The chart stays as it is.
    pub(crate) const fn is_sentence(&mut self) -> Result<bool, StepError> {
        self.can_take(Class::END)
    }

    /// Whether a sentence goes on with this class. The chart stays as it is.
    pub(crate) const fn can_take(&mut self, class: Class) -> Result<bool, StepError> {
        match self.look(Lookahead::One(class), &mut []) {
            Ok(_) => Ok(true),
            Err(StepError::Mismatch) => Ok(false),
            Err(StepError::Full) => Err(StepError::Full),
        }
    }

    /// Adds to `classes` exactly those that can come next. The chart stays as it is.
    pub(crate) const fn expected(&mut self, classes: &mut [u8]) -> Result<(), StepError> {
        match self.look(Lookahead::Any, classes) {
            Err(StepError::Full) => Err(StepError::Full),
            _ => Ok(()),
        }
    }

    /// Copies the chart into its own free memory, and returns that.
    pub(crate) fn spare_copy(&mut self) -> Result<(&mut [u64], Stack), StepError> {
        let (used, rest) = self.memory.split_at_mut(self.stack.frontier.end);
        let (free, slot_table) = rest.split_at_mut(rest.len() - self.stack.slot_table_words());
        let between =
            free.len().checked_sub(used.len() + slot_table.len()).ok_or(StepError::Full)?;
        free[..used.len()].copy_from_slice(used);
        free[used.len() + between..].copy_from_slice(slot_table);
        Ok((free, *self.stack))
    }

    /// Sweeps, which leaves the chart as it is. All callers share this copy. One more for steps on
    /// a single class would make those a tenth faster, but each program some 15 KB larger.
    #[inline(never)]
    const fn look(
        &mut self,
        next: Lookahead<'_>,
        expected: &mut [u8],
    ) -> Result<RawEntries, StepError> {
        Sweep::new(self.rules, self.memory, self.stack, next, expected).run(self.stack)
    }

    /// Where the column above the first `slots` columns begins.
    #[inline(always)]
    pub(super) const fn end_of(&self, slots: usize) -> usize {
        if slots == 0 {
            self.rules.nonterminal_count()
        } else {
            Column::at(self.memory, slots - 1).end
        }
    }
}
