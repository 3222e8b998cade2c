//! The memory of a lexer. Most need none: it serves modes, nested tokens, and streams.

use super::doomed::ENTRY_WORDS;
#[cfg(feature = "alloc")]
use super::nested;
use crate::limits::ErrorKind;
#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use cnf_tables::Lexer;

/// What the scanner works in.
pub(crate) struct Scratch<'a> {
    pub(crate) modes: &'a mut [u64],
    pub(crate) threads: &'a mut [u64],
    pub(crate) doomed: &'a mut [u64],
}

#[derive(Clone, Copy)]
pub(crate) enum Part {
    Modes,
    Threads,
    Doomed,
    Columns,
    Held,
}

/// Room for the doomed states that are remembered without a heap.
pub(crate) const FEW_DOOMED_WORDS: usize = 8 * ENTRY_WORDS;

enum Words<'m> {
    Fixed(&'m mut [u64]),
    #[cfg(feature = "alloc")]
    Heap(Vec<u64>),
}

impl Words<'_> {
    fn get(&mut self) -> &mut [u64] {
        match self {
            Self::Fixed(words) => words,
            #[cfg(feature = "alloc")]
            Self::Heap(words) => words,
        }
    }
}

pub(crate) struct Memory<'m> {
    /// The words of each [`Part`], in that order.
    parts: [Words<'m>; 5],
    /// Copies of all but the held bytes, while the lexer looks ahead.
    saved: [Words<'m>; 4],
    /// The doomed states for as long as their own part is empty, and their saved copy.
    few_doomed: [[u64; FEW_DOOMED_WORDS]; 2],
}

impl<'m> Memory<'m> {
    #[cfg(feature = "alloc")]
    pub(crate) fn on_heap() -> Self {
        Self {
            parts: core::array::from_fn(|_| Words::Heap(Vec::new())),
            saved: core::array::from_fn(|_| Words::Heap(Vec::new())),
            few_doomed: [[0; _]; _],
        }
    }

    /// A copy on the heap.
    #[cfg(feature = "alloc")]
    pub(crate) fn copy(&self) -> Memory<'static> {
        let copy = |words: &Words<'_>| {
            Words::Heap(match words {
                Words::Fixed(words) => words.to_vec(),
                Words::Heap(words) => words.clone(),
            })
        };
        let parts = self.parts.each_ref().map(copy);
        Memory { parts, few_doomed: self.few_doomed, ..Memory::on_heap() }
    }

    /// Takes a quarter of the buffer to hold text back in, or five eighths if there are nested
    /// tokens, and a sixteenth more if there are modes or indentation. Returns the rest too.
    pub(crate) fn in_buffer(lexer: &Lexer<'_>, mut buffer: &'m mut [u64]) -> (Self, &'m mut [u64]) {
        let quarter = buffer.len() / 4;
        let modes = usize::from(lexer.has_modes()) * quarter / 8;
        let threads = lexer.nested_length().min(1) * quarter;
        let has_layout = lexer.steering.is_some_and(|it| it.layout.is_some());
        let columns = usize::from(has_layout) * quarter / 8;
        let held = if threads > 0 { quarter / 2 } else { quarter };
        let mut take =
            |words: usize| Words::Fixed(buffer.split_off_mut(..words).unwrap_or_default());
        (
            Self {
                parts: [take(modes), take(threads), take(0), take(columns), take(held)],
                saved: [take(modes), take(threads), take(0), take(columns)],
                few_doomed: [[0; _]; _],
            },
            buffer,
        )
    }

    /// The scratch, and the held bytes.
    pub(crate) fn split(&mut self) -> (Scratch<'_>, &mut [u64]) {
        let [modes, threads, doomed, _, held] = self.parts.each_mut().map(Words::get);
        let doomed = if doomed.is_empty() { &mut self.few_doomed[0] } else { doomed };
        (Scratch { modes, threads, doomed }, held)
    }

    /// The indentation of lines, and the held bytes.
    pub(super) fn columns(&mut self) -> (&mut [u64], &[u64]) {
        let [.., columns, held] = &mut self.parts;
        (columns.get(), held.get())
    }

    /// Doubles a part, unless all would then take more than `limit` bytes.
    #[cold]
    #[cfg_attr(not(feature = "alloc"), allow(unused_variables))]
    pub(super) fn grow(&mut self, part: Part, limit: usize) -> Result<(), ErrorKind> {
        let others: usize = self.parts.iter_mut().map(|it| it.get().len()).sum();
        match &mut self.parts[part as usize] {
            Words::Fixed(_) => Err(ErrorKind::BufferFull),
            #[cfg(feature = "alloc")]
            Words::Heap(words) => {
                let old = words.len();
                let new = (2 * words.len()).max(64);
                if others - old + new > (limit / 8).min(u32::MAX as usize)
                    || words.try_reserve_exact(new - old).is_err()
                {
                    return Err(ErrorKind::MemoryLimit);
                }
                words.resize(new, 0);
                if let (Part::Doomed, 0) = (part, old) {
                    words[..FEW_DOOMED_WORDS].copy_from_slice(&self.few_doomed[0]);
                }
                if let Part::Threads = part {
                    let old = old / nested::PARTS;
                    let new = new / nested::PARTS;
                    (1..nested::PARTS)
                        .rev()
                        .for_each(|it| words.copy_within(it * old..(it + 1) * old, it * new));
                }
                Ok(())
            }
        }
    }

    pub(crate) fn save(&mut self) {
        self.few_doomed[1] = self.few_doomed[0];
        for (saved, part) in self.saved.iter_mut().zip(&mut self.parts) {
            match saved {
                Words::Fixed(_) => saved.get().copy_from_slice(part.get()),
                #[cfg(feature = "alloc")]
                Words::Heap(words) => alloc::borrow::ToOwned::clone_into(&*part.get(), words),
            }
        }
    }

    pub(crate) fn restore(&mut self) {
        self.few_doomed[0] = self.few_doomed[1];
        self.parts[..Part::Held as usize].swap_with_slice(&mut self.saved);
    }
}
