//! Counts the memory and the work that building a tree takes.

use crate::limits::{Budget, ErrorKind, Limits, Stop};
use alloc::vec::Vec;

/// Why there is no tree, and the bound on memory that held by then.
pub(crate) struct Refusal {
    pub(crate) stop: Stop,
    pub(crate) bytes_allowed: usize,
}

/// Holds a tree builder to its limits. Memory is charged by the capacity of each list.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    pub(crate) budget: Budget,
    bytes_left: usize,
    /// The bytes that it started with, and those earned since.
    bytes_allowed: usize,
}

impl Meter {
    /// Offsets and indices are `u32`, and the highest is kept to mean "none".
    pub(crate) const MAX_LENGTH: usize = (u32::MAX - 1) as usize;

    pub(crate) fn new(limits: Limits) -> Self {
        Self::with(Budget::new(limits))
    }

    /// For a part of a call, whose earlier parts have left this budget.
    pub(crate) fn with(budget: Budget) -> Self {
        Self { budget, bytes_left: budget.limits.memory, bytes_allowed: budget.limits.memory }
    }

    pub(crate) fn earn(&mut self, symbols: usize) {
        self.budget.earn(symbols);
        self.earn_memory(symbols);
    }

    pub(crate) fn earn_memory(&mut self, symbols: usize) {
        let bytes = self.budget.limits.tree_memory_per_symbol.saturating_mul(symbols);
        self.bytes_left = self.bytes_left.saturating_add(bytes);
        self.bytes_allowed = self.bytes_allowed.saturating_add(bytes);
    }

    pub(crate) fn charge(&mut self, bytes: usize) -> Result<(), ErrorKind> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(ErrorKind::MemoryLimit)?;
        Ok(())
    }

    pub(crate) fn bytes_charged(&self) -> usize {
        self.bytes_allowed.saturating_sub(self.bytes_left)
    }

    pub(crate) fn refusal(&self, stop: Stop) -> Refusal {
        Refusal { stop, bytes_allowed: self.bytes_allowed }
    }

    /// Returns the new item's index.
    #[inline(always)]
    pub(crate) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<u32, ErrorKind> {
        if list.len() == list.capacity() {
            self.grow(list)?;
        }
        list.push(item);
        Ok(list.len() as u32 - 1)
    }

    /// Appends `count` copies of `item`.
    pub(crate) fn lengthen<T: Clone>(
        &mut self,
        list: &mut Vec<T>,
        item: T,
        count: usize,
    ) -> Result<(), ErrorKind> {
        while list.capacity() - list.len() < count {
            self.grow(list)?;
        }
        list.resize(list.len() + count, item);
        Ok(())
    }

    /// Puts `item` at an index. If the list is too short for that, copies of it fill the gap.
    pub(crate) fn put<T: Copy>(
        &mut self,
        list: &mut Vec<T>,
        index: usize,
        item: T,
    ) -> Result<(), ErrorKind> {
        self.lengthen(list, item, (index + 1).saturating_sub(list.len()))?;
        list[index] = item;
        Ok(())
    }

    /// Doubles a list, or near the limit takes half of what is left.
    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>) -> Result<(), ErrorKind> {
        let affordable = self.bytes_left / 2 / size_of::<T>();
        let room = list.capacity();
        let spare = list.capacity() - list.len();
        self.reserve(list, spare + room.max(32).min(affordable).max(room / 16 + 1))
    }

    pub(crate) fn reserve_if_affordable<T>(&mut self, list: &mut Vec<T>, more: usize) {
        if more <= self.bytes_left / 2 / size_of::<T>() {
            // A refusal is no loss: the list can still grow as it is filled.
            let _ = self.reserve(list, more);
        }
    }

    /// Gives back the room that a list does not use.
    pub(crate) fn trim<T>(&mut self, list: &mut Vec<T>) {
        let before = list.capacity();
        list.shrink_to_fit();
        self.bytes_left =
            self.bytes_left.saturating_add((before - list.capacity()) * size_of::<T>());
    }

    pub(crate) fn filled<T: Clone>(&mut self, item: T, count: usize) -> Result<Vec<T>, ErrorKind> {
        let mut list = Vec::new();
        self.reserve(&mut list, count)?;
        list.resize(count, item);
        Ok(list)
    }

    /// Makes room for `more` items, and charges for what the capacity grew by.
    pub(crate) fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), ErrorKind> {
        let length = list.len().saturating_add(more);
        let bytes = length.saturating_sub(list.capacity()).saturating_mul(size_of::<T>());
        if length > Self::MAX_LENGTH || bytes > self.bytes_left {
            return Err(ErrorKind::MemoryLimit);
        }
        list.try_reserve_exact(more).map_err(|_| ErrorKind::MemoryLimit)?;
        self.bytes_left -= bytes;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_that_a_list_already_has_is_not_charged_again() {
        let mut meter = Meter::new(Limits::DEFAULT.memory(1000));
        let mut list: Vec<u8> = Vec::new();
        for _ in 0..5 {
            meter.reserve_if_affordable(&mut list, 100);
        }
        assert_eq!((list.capacity(), meter.bytes_left), (100, 900));
    }
}
