//! Recognition of an input that comes in chunks.

use super::lexed::Lexing;
use crate::error::{Error, Expected};
use crate::input::utf8::Carry;
use crate::input::{
    Bytes, Classify, Grammar, Input, Position, Text, TokenItems, Tokens, WordItems, Words,
};
use crate::lexer::{Chunk, Failure, Sequel};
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
/// `'m` is the lifetime of the buffer, and `'static` on the heap. `K` is the grammar's
/// [kind of input](Grammar::Kind), which decides what `feed` takes. Leave it to its default.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let mut stream = List::recognizer();
/// assert!(stream.feed("[x,").is_ok() && stream.feed("x]").is_ok() && stream.finish().is_ok());
/// ```
pub struct Recognizer<'m, G: Grammar, K = <G as Grammar>::Kind> {
    engine: Engine<'m>,
    lexer: Option<Lexing<'m>>,
    position: Position,
    carry: Carry,
    error: Option<Error<G>>,
    kind: PhantomData<fn() -> K>,
}

/// A grammar's `recognizer`.
#[cfg(feature = "alloc")]
pub fn recognizer<G: Grammar>() -> Recognizer<'static, G> {
    let lexer = G::__tables().lexer.as_ref().map(Lexing::on_heap);
    Recognizer::new(Engine::on_heap(G::__tables()), lexer)
}

/// A grammar's `recognizer_in`.
pub fn recognizer_in<G: Grammar>(buffer: &mut [u64]) -> Recognizer<'_, G> {
    let tables = G::__tables();
    let Some(lexer) = &tables.lexer else {
        return Recognizer::new(Engine::in_buffer(tables, buffer), None);
    };
    let (lexing, rest) = Lexing::in_buffer(lexer, buffer);
    Recognizer::new(Engine::in_buffer(tables, rest), Some(lexing))
}

impl<'m, G: Grammar, K> Recognizer<'m, G, K> {
    fn new(engine: Engine<'m>, lexer: Option<Lexing<'m>>) -> Self {
        let position = Position::START;
        let carry = Carry::default();
        Self { engine, lexer, position, carry, error: None, kind: PhantomData }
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
        if let Some(lexer) = &mut self.lexer {
            lexer.reset();
        }
        self.position = Position::START;
        self.carry = Carry::default();
        self.error = None;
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
        let verdict = self.conclude();
        self.reset();
        verdict
    }

    fn conclude(&mut self) -> Result<(), Error<G>> {
        self.check()?;
        if !self.carry.is_empty() {
            return Err(self.fail_here(ErrorKind::InvalidUtf8));
        }
        self.lex(Input::Bytes(&[]), Sequel::End).unwrap_or(Ok(()))?;
        match self.engine.is_sentence() {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.fail_here(ErrorKind::UnexpectedEnd)),
            Err(kind) => Err(self.fail_here(kind)),
        }
    }

    /// Consumes a chunk through the lexer, if there is one.
    fn lex(&mut self, input: Input<'_>, sequel: Sequel) -> Option<Result<(), Error<G>>> {
        let lexer = self.lexer.as_mut()?;
        let chunk = Chunk { input, start: self.position, sequel };
        let fed = lexer.feed(&mut self.engine, &chunk);
        Some(fed.map_err(|failure| {
            self.error.insert(lexer.error(failure, &chunk, &mut self.engine)).clone()
        }))
    }

    /// Asks the engine a question as if the input ended here. With a lexer that ends the token
    /// under way, so it is put to a copy, which is told whether it could take that token.
    fn ask<T>(
        &mut self,
        sequel: Sequel,
        mut question: impl FnMut(&mut Engine<'_>, bool) -> Result<T, ErrorKind>,
    ) -> Result<T, Error<G>> {
        self.check()?;
        let chunk = Chunk { input: Input::Bytes(&[]), start: self.position, sequel };
        let answer = match &mut self.lexer {
            Some(lexer) => self.engine.look_ahead(|engine| {
                let fed = lexer.look_ahead(|lexer| lexer.feed(engine, &chunk));
                match fed.as_ref().err().and_then(Failure::limit) {
                    Some(limit) => Err(limit),
                    None => question(engine, fed.is_ok()),
                }
            }),
            None => question(&mut self.engine, true),
        };
        answer.map_err(|kind| self.fail_here(kind))
    }

    /// Whether the input so far is a sentence. More can be fed afterwards.
    ///
    /// # Errors
    ///
    /// If a chunk has been rejected, or memory runs out.
    pub fn is_sentence(&mut self) -> Result<bool, Error<G>> {
        Ok(self.ask(Sequel::End, |engine, is_taken| Ok(is_taken && engine.is_sentence()?))?
            && self.carry.is_empty())
    }

    /// Exactly what may come after the symbols so far. More can be fed afterwards.
    ///
    /// With a lexer, the input so far is taken to end with a whole token. If it does not, or if
    /// that token cannot stand there, this is what may stand in its place. With `#[indent]`, at the
    /// start of a line it is what the line can begin with if it is indented as it is so far.
    ///
    /// # Errors
    ///
    /// If a chunk has been rejected, or memory runs out.
    pub fn expected(&mut self) -> Result<Expected<G>, Error<G>> {
        let mut expected = Expected::<G>::NOTHING;
        self.ask(Sequel::Pause, |engine, _| engine.expected(expected.classes.as_mut()))?;
        Ok(expected)
    }

    fn check(&self) -> Result<(), Error<G>> {
        self.error.clone().map_or(Ok(()), Err)
    }

    fn consume(&mut self, chunk: Input<'_>) -> Result<(), Error<G>> {
        self.check()?;
        match self.lex(chunk, Sequel::More) {
            Some(result) => result?,
            None => self.engine.feed(chunk).map_err(|stop| self.fail(chunk, stop))?,
        }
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

/// A bound that no type meets, for the streams of a grammar that cannot have any.
#[diagnostic::on_unimplemented(
    message = "a grammar with `#[scan]` has no streams",
    label = "call `recognize` with the whole input",
    note = "a `#[scan]` function is given the whole input, which a stream never has"
)]
pub trait TokensWithoutScan {}
