//! The lexer by itself.

use super::lexed::Rejection;
use crate::error::Error;
use crate::input::{Grammar, Input};
use crate::lexer::{Batch, Chunk, Memory, Reader};
use crate::limits::{Budget, Limits};
use cnf_tables::Kind;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::{Index, Range};

/// A token that the lexer of the grammar `G` has found in an input of type `I`.
pub struct Lexeme<'i, G, I: ?Sized = str> {
    input: &'i I,
    start: usize,
    end: usize,
    kind: Kind,
    grammar: PhantomData<G>,
}

impl<'i, G: Grammar, I: ?Sized + Index<Range<usize>, Output = I>> Lexeme<'i, G, I> {
    /// The bytes of the input that it covers.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The text or the bytes that it covers.
    pub fn text(&self) -> &'i I {
        &self.input[self.span()]
    }

    /// Its rule, or `None` if it is a literal or a class.
    pub fn rule(&self) -> Option<G> {
        G::__tables().lexer.as_ref()?.rule(self.kind).map(G::__rule)
    }

    /// Whether it is kept from the rules, as white space and comments are.
    pub fn is_skipped(&self) -> bool {
        self.kind.is_skipped()
    }
}

impl<G, I: ?Sized> Clone for Lexeme<'_, G, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, I: ?Sized> Copy for Lexeme<'_, G, I> {}

impl<G: Grammar, I: ?Sized + fmt::Debug + Index<Range<usize>, Output = I>> fmt::Debug
    for Lexeme<'_, G, I>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexeme")
            .field("rule", &self.rule())
            .field("span", &self.span())
            .field("text", &self.text())
            .finish()
    }
}

/// An iterator over all tokens of an input, the skipped ones too. It ends after its first error.
pub struct Lexemes<'i, G, I: ?Sized = str> {
    input: &'i I,
    /// `Input` may hold a trait object, which would keep this from being sent to another thread.
    source: Result<&'i str, &'i [u8]>,
    /// `None` at the end.
    reader: Option<Reader<'static>>,
    batch: Batch,
    taken: usize,
    budget: Budget,
    #[cfg(feature = "alloc")]
    memory: Memory<'static>,
    #[cfg(not(feature = "alloc"))]
    memory: [u64; 1024],
    grammar: PhantomData<G>,
}

/// A grammar's `tokens`. `input` and `erased` are the same input.
pub fn tokens<'i, G: Grammar, I: ?Sized>(input: &'i I, erased: Input<'i>) -> Lexemes<'i, G, I> {
    Lexemes {
        input,
        source: if let Input::Text(text) = erased { Ok(text) } else { Err(erased.bytes()) },
        reader: G::__tables().lexer.as_ref().map(Reader::new),
        batch: Batch::new(),
        taken: 0,
        budget: Budget::new(Limits::DEFAULT),
        #[cfg(feature = "alloc")]
        memory: Memory::on_heap(),
        #[cfg(not(feature = "alloc"))]
        memory: [0; _],
        grammar: PhantomData,
    }
}

impl<G: Grammar, I: ?Sized> Lexemes<'_, G, I> {
    /// Returns whether there is another batch.
    #[inline(never)]
    fn refill(&mut self) -> Result<bool, Error<G>> {
        let Some(reader) = &mut self.reader else { return Ok(false) };
        #[cfg(feature = "alloc")]
        let memory = &mut self.memory;
        #[cfg(not(feature = "alloc"))]
        let memory = &mut Memory::in_buffer(reader.lexer, &mut self.memory).0;
        let chunk = Chunk::whole(self.source.map_or_else(Input::Bytes, Input::Text));
        let filled = reader.fill(&mut self.batch, &chunk, memory, &mut self.budget, true);
        let result = filled
            .map_err(|it| Rejection::Lexer(it).error(reader, &chunk, memory, Limits::DEFAULT));
        match result {
            Ok(true) => self.taken = 0,
            _ => self.reader = None,
        }
        result
    }
}

impl<'i, G: Grammar, I: ?Sized> Iterator for Lexemes<'i, G, I> {
    type Item = Result<Lexeme<'i, G, I>, Error<G>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(&kind) = self.batch.kinds().get(self.taken) {
                let Range { start, end } = self.batch.span(self.taken);
                self.taken += 1;
                let (start, end) = (start as usize, end as usize);
                return Some(Ok(Lexeme {
                    input: self.input,
                    start,
                    end,
                    kind: Kind(kind),
                    grammar: PhantomData,
                }));
            }
            match self.refill() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl<G: Grammar, I: ?Sized> FusedIterator for Lexemes<'_, G, I> {}

impl<G, I: ?Sized> fmt::Debug for Lexemes<'_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexemes").finish_non_exhaustive()
    }
}
