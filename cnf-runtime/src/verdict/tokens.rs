//! The lexer by itself.

use crate::error::Error;
use crate::input::{Grammar, Input};
#[cfg(not(feature = "alloc"))]
use crate::lexer::FEW_DOOMED_WORDS;
use crate::lexer::{Chunk, Memory, Token, TokenSource};
use crate::limits::Limits;
use crate::recognize::Engine;
#[cfg(not(feature = "alloc"))]
use crate::recognize::Parked;
use cnf_tables::{Lexer, Tables};
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::{Index, Range};

/// A token that the lexer of the grammar `G` has found in an input of type `I`.
///
/// ```
/// cnf_grammar::cnf_grammar! {
///     #[lexer] #[skip(Gap)] grammar Marks { S -> ("<" | "<=")*; Gap -> " "; }
/// }
///
/// let token = Marks::tokens("<= <").next().unwrap().unwrap();
/// assert_eq!((token.text(), token.span(), token.is_skipped()), ("<=", 0..2, false));
/// ```
pub struct Lexeme<'i, G, I: ?Sized = str> {
    input: &'i I,
    token: Token,
    fate: Fate,
    grammar: PhantomData<G>,
}

/// What recovery has done with a part of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) enum Fate {
    Kept,
    Removed,
    /// It is removed too, and its kind means nothing.
    NoToken,
}

impl<'i, G, I: ?Sized> Lexeme<'i, G, I> {
    #[inline]
    pub(crate) fn new(input: &'i I, token: Token, fate: Fate) -> Self {
        Self { input, token, fate, grammar: PhantomData }
    }

    /// [`Self::is_skipped`], for any type of input.
    pub(crate) fn is_kept_from_rules(&self) -> bool {
        self.token.kind.is_skipped()
    }
}

impl<'i, G: Grammar, I: ?Sized + Index<Range<usize>, Output = I>> Lexeme<'i, G, I> {
    /// The bytes of the input that it covers.
    pub fn span(&self) -> Range<usize> {
        self.token.start as usize..self.token.end as usize
    }

    /// The text or the bytes that it covers.
    pub fn text(&self) -> &'i I {
        &self.input[self.span()]
    }

    /// Its rule, or `None` if it is a literal, a class, or text that is no token.
    pub fn rule(&self) -> Option<G> {
        let lexer = G::__tables().lexer.as_ref().filter(|_| self.fate != Fate::NoToken)?;
        lexer.rule(self.token.kind).map(G::__rule)
    }

    /// Whether a repair has removed it. Only the lexemes of a recovered tree can be so.
    pub fn is_removed(&self) -> bool {
        self.fate != Fate::Kept
    }

    /// Whether it is kept from the rules, as white space and comments are.
    pub fn is_skipped(&self) -> bool {
        self.is_kept_from_rules()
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

impl<G, I: ?Sized + PartialEq> PartialEq for Lexeme<'_, G, I> {
    fn eq(&self, other: &Self) -> bool {
        (self.token, self.fate) == (other.token, other.fate)
            && (core::ptr::eq(self.input, other.input) || self.input == other.input)
    }
}

impl<G, I: ?Sized + Eq> Eq for Lexeme<'_, G, I> {}

/// An iterator over all tokens of an input, the skipped ones too. It ends after its first error.
///
/// With `#[contextual]` tokens it has to follow the rules, so a syntax error ends it too, and
/// a clone copies the cache of chart steps.
///
/// ```
/// cnf_grammar::cnf_grammar! {
///     #[lexer] #[skip(Gap)] grammar Marks { S -> ("<" | "<=")*; Gap -> " "; }
/// }
///
/// assert!(Marks::tokens("<= <").map(|it| it.unwrap().text()).eq(["<=", " ", "<"]));
/// ```
pub struct Lexemes<'i, G, I: ?Sized = str> {
    input: &'i I,
    erased: SendableInput<'i>,
    /// `None` at the end.
    source: Option<TokenSource<'static>>,
    room: Room,
    grammar: PhantomData<G>,
}

/// `Input` may hold a trait object, which would keep an iterator from being sent to another thread.
#[derive(Clone, Copy)]
enum SendableInput<'i> {
    Text(&'i str),
    Bytes(&'i [u8]),
}

/// Where the lexer and the recognizer work.
#[cfg(feature = "alloc")]
struct Room {
    memory: Memory<'static>,
    engine: Engine<'static>,
}

#[cfg(feature = "alloc")]
impl Room {
    fn new(tables: &'static Tables<'static>, limits: Limits) -> Self {
        let mut engine = Engine::on_heap(tables);
        engine.reset(limits);
        Self { memory: Memory::on_heap(), engine }
    }

    fn with<T>(
        &mut self,
        _: &Tables<'_>,
        _: &Lexer<'_>,
        job: impl FnOnce(&mut Memory<'_>, &mut Engine<'_>) -> T,
    ) -> T {
        job(&mut self.memory, &mut self.engine)
    }
}

#[cfg(feature = "alloc")]
impl Clone for Room {
    fn clone(&self) -> Self {
        Self { memory: self.memory.copy(), engine: self.engine.copy() }
    }
}

#[cfg(not(feature = "alloc"))]
#[derive(Clone)]
struct Room {
    lexer: [u64; 1024],
    doomed: [u64; FEW_DOOMED_WORDS],
    chart: [u64; 1024],
    engine: Parked,
}

#[cfg(not(feature = "alloc"))]
impl Room {
    fn new(_: &Tables<'_>, limits: Limits) -> Self {
        Self { lexer: [0; _], doomed: [0; _], chart: [0; _], engine: Parked::new(limits) }
    }

    fn with<T>(
        &mut self,
        tables: &Tables<'_>,
        lexer: &Lexer<'_>,
        job: impl FnOnce(&mut Memory<'_>, &mut Engine<'_>) -> T,
    ) -> T {
        let mut memory = Memory::in_buffer(lexer, &mut self.lexer).0;
        memory.split().0.doomed.copy_from_slice(&self.doomed);
        let result = self.engine.with(tables, &mut self.chart, |engine| job(&mut memory, engine));
        self.doomed.copy_from_slice(memory.split().0.doomed);
        result
    }
}

/// A grammar's `tokens_with_limits`. `input` and `erased` are the same input.
pub fn tokens<'i, G: Grammar, I: ?Sized>(
    input: &'i I,
    erased: Input<'i>,
    limits: Limits,
) -> Lexemes<'i, G, I> {
    Lexemes {
        input,
        erased: match erased {
            Input::Text(text) => SendableInput::Text(text),
            other => SendableInput::Bytes(other.bytes()),
        },
        source: G::__tables().lexer.as_ref().map(TokenSource::new),
        room: Room::new(G::__tables(), limits),
        grammar: PhantomData,
    }
}

impl<G: Grammar, I: ?Sized> Lexemes<'_, G, I> {
    #[inline(never)]
    fn find_next(&mut self) -> Option<Result<Token, Error<G>>> {
        let source = self.source.as_mut()?;
        let chunk = &Chunk::whole(match self.erased {
            SendableInput::Text(text) => Input::Text(text),
            SendableInput::Bytes(bytes) => Input::Bytes(bytes),
        });
        let next = self.room.with(G::__tables(), source.reader.lexer, |memory, engine| {
            source.next_followed(chunk, memory, engine).map_err(|failure| {
                Error::from_failure(failure, &source.reader, chunk, memory, engine.limits())
            })
        });
        if !matches!(next, Ok(Some(_))) {
            self.source = None;
        }
        next.transpose()
    }
}

impl<'i, G: Grammar, I: ?Sized> Iterator for Lexemes<'i, G, I> {
    type Item = Result<Lexeme<'i, G, I>, Error<G>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(token) = self.source.as_mut()?.next_at_hand() {
            return Some(Ok(Lexeme::new(self.input, token, Fate::Kept)));
        }
        Some(self.find_next()?.map(|token| Lexeme::new(self.input, token, Fate::Kept)))
    }
}

impl<G: Grammar, I: ?Sized> FusedIterator for Lexemes<'_, G, I> {}

impl<G, I: ?Sized> Clone for Lexemes<'_, G, I> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), room: self.room.clone(), ..*self }
    }
}

impl<G, I: ?Sized> fmt::Debug for Lexemes<'_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexemes").finish_non_exhaustive()
    }
}
