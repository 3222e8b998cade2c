use crate::error::{Error, Expected};
use crate::input::utf8::Carry;
use crate::input::{
    Bytes, Classify, Grammar, Input, Position, Text, TokenItems, Tokens, WordItems, Words,
};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::recognize::Engine;
use core::fmt;
use core::marker::PhantomData;

/// Recognizes one input after another, each in chunks.
///
/// Get one from a grammar's `recognizer()` or `recognizer_in(buffer)`. Feed it chunks cut anywhere,
/// then [`finish`](Self::finish). Once a chunk is rejected, every call gives that same error until
/// `finish` or [`reset`](Self::reset) starts the next input. Memory is kept between inputs.
///
/// `'m` is the lifetime of the buffer, and `'static` on the heap. Leave `K`, the kind of input, to
/// its default.
pub struct Recognizer<'m, G: Grammar, K = <G as Grammar>::Kind> {
    engine: Engine<'m>,
    position: Position,
    carry: Carry,
    error: Option<Error<G>>,
    kind: PhantomData<fn() -> K>,
}

/// A grammar's `recognizer`.
#[cfg(feature = "alloc")]
pub fn recognizer<G: Grammar>() -> Recognizer<'static, G> {
    Recognizer::new(Engine::on_heap(G::__tables()))
}

/// A grammar's `recognizer_in`.
pub fn recognizer_in<G: Grammar>(buffer: &mut [u64]) -> Recognizer<'_, G> {
    Recognizer::new(Engine::in_buffer(G::__tables(), buffer))
}

impl<'m, G: Grammar, K> Recognizer<'m, G, K> {
    fn new(engine: Engine<'m>) -> Self {
        let (position, carry) = (Position::START, Carry::default());
        Self { engine, position, carry, error: None, kind: PhantomData }
    }

    /// Sets the limits, and starts a new input. A recognizer in a buffer heeds only those on work.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.reset();
        self.engine.reset(limits);
        self
    }

    /// Abandons the current input.
    pub fn reset(&mut self) {
        self.engine.reset(self.engine.limits());
        (self.position, self.carry, self.error) = (Position::START, Carry::default(), None);
    }

    /// How much of the current input has been consumed.
    pub fn offset(&self) -> usize {
        self.error.as_ref().map_or(self.position.offset, Error::offset)
    }

    /// Ends the input and gives the verdict. The recognizer is then ready for the next.
    ///
    /// # Errors
    ///
    /// If the input is not a sentence, or could not be decided within the limits.
    pub fn finish(&mut self) -> Result<(), Error<G>> {
        let verdict = match self.is_sentence() {
            Ok(true) => Ok(()),
            Ok(false) if self.carry.is_empty() => Err(self.fail_here(ErrorKind::UnexpectedEnd)),
            Ok(false) => Err(self.fail_here(ErrorKind::InvalidUtf8)),
            Err(error) => Err(error),
        };
        self.reset();
        verdict
    }

    /// Whether the input so far is a sentence. More can be fed afterwards.
    ///
    /// # Errors
    ///
    /// If a chunk has been rejected, or memory runs out.
    pub fn is_sentence(&mut self) -> Result<bool, Error<G>> {
        self.check()?;
        let is_sentence = self.engine.is_sentence().map_err(|kind| self.fail_here(kind))?;
        Ok(is_sentence && self.carry.is_empty())
    }

    /// Exactly what may come after the symbols so far. More can be fed afterwards.
    ///
    /// # Errors
    ///
    /// If a chunk has been rejected, or memory runs out.
    pub fn expected(&mut self) -> Result<Expected<G>, Error<G>> {
        self.check()?;
        let mut expected = Expected::<G>::NOTHING;
        self.engine.expected(expected.0.as_mut()).map_err(|kind| self.fail_here(kind))?;
        Ok(expected)
    }

    fn check(&self) -> Result<(), Error<G>> {
        self.error.clone().map_or(Ok(()), Err)
    }

    fn consume(&mut self, chunk: Input<'_>) -> Result<(), Error<G>> {
        self.check()?;
        self.engine.feed(chunk).map_err(|stop| self.fail(chunk, stop))?;
        self.position = self.position.after(chunk, chunk.length());
        Ok(())
    }

    fn fail(&mut self, chunk: Input<'_>, stop: Stop) -> Error<G> {
        self.error.insert(Error::from_stop(&mut self.engine, self.position, chunk, stop)).clone()
    }

    fn fail_here(&mut self, kind: ErrorKind) -> Error<G> {
        self.fail(Input::Bytes(&[]), Stop { at: 0, kind })
    }
}

impl<G: Grammar> Recognizer<'_, G, Text> {
    /// Consumes a chunk of text.
    ///
    /// # Errors
    ///
    /// As soon as the input is not the start of any sentence, or a limit is reached.
    pub fn feed(&mut self, chunk: &str) -> Result<(), Error<G>> {
        if self.carry.is_empty() {
            self.consume(Input::Text(chunk))
        } else {
            self.feed_bytes(chunk.as_bytes())
        }
    }

    /// Consumes a chunk of UTF-8, which may begin or end inside a character.
    ///
    /// # Errors
    ///
    /// As [`feed`](Self::feed), and at the first sequence that is not UTF-8.
    pub fn feed_bytes(&mut self, mut chunk: &[u8]) -> Result<(), Error<G>> {
        self.check()?;
        let mut carry = self.carry;
        while !chunk.is_empty() {
            let text =
                carry.take(&mut chunk).map_err(|_| self.fail_here(ErrorKind::InvalidUtf8))?;
            self.consume(Input::Text(text))?;
        }
        self.carry = carry;
        Ok(())
    }
}

impl<G: Grammar> Recognizer<'_, G, Bytes> {
    /// Consumes a chunk of bytes.
    ///
    /// # Errors
    ///
    /// As soon as the input is not the start of any sentence, or a limit is reached.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<(), Error<G>> {
        self.consume(Input::Bytes(chunk))
    }
}

impl<G: Grammar> Recognizer<'_, G, Words> {
    /// Consumes some words.
    ///
    /// # Errors
    ///
    /// As soon as the input is not the start of any sentence, or a limit is reached.
    pub fn feed(&mut self, words: &[impl AsRef<str>]) -> Result<(), Error<G>> {
        self.consume(Input::Items(&WordItems(words)))
    }
}

impl<G: Grammar> Recognizer<'_, G, Tokens> {
    /// Consumes some tokens.
    ///
    /// # Errors
    ///
    /// As soon as the input is not the start of any sentence, or a limit is reached.
    pub fn feed<T>(&mut self, tokens: &[T]) -> Result<(), Error<G>>
    where
        G: Classify<T>,
    {
        self.consume(Input::Items(&TokenItems::<G, T>::new(tokens)))
    }
}

impl<G: Grammar, K> fmt::Debug for Recognizer<'_, G, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer")
            .field("offset", &self.offset())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
