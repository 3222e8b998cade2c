//! Recognition behind a lexer: the engine as the rules that its tokens go to.

use crate::error::Error;
use crate::input::{Grammar, Input};
use crate::lexer::{Chunk, Edges, Failure, Memory, Observer, Rules, TokenSource};
use crate::limits::{Budget, ErrorKind, Stop};
use crate::recognize::Engine;
use cnf_tables::{Lexer, Tables};

/// A lexer, with all that it keeps from one chunk to the next.
pub(crate) struct Lexing<'m> {
    pub(crate) source: TokenSource<'m>,
    pub(crate) memory: Memory<'m>,
}

impl<'m> Lexing<'m> {
    #[cfg(feature = "alloc")]
    pub(crate) fn on_heap(lexer: &'m Lexer<'m>) -> Self {
        Self { source: TokenSource::new(lexer), memory: Memory::on_heap() }
    }

    /// Also returns the part of the buffer that it does not need.
    pub(super) fn in_buffer(lexer: &'m Lexer<'m>, buffer: &'m mut [u64]) -> (Self, &'m mut [u64]) {
        let (memory, rest) = Memory::in_buffer(lexer, buffer);
        (Self { source: TokenSource::new(lexer), memory }, rest)
    }

    pub(super) fn reset(&mut self) {
        self.source = TokenSource::new(self.source.reader.lexer);
    }

    /// Gives the engine all the tokens that are complete in a chunk.
    pub(crate) fn feed(
        &mut self,
        engine: &mut Engine<'_>,
        chunk: &Chunk<'_>,
    ) -> Result<(), Failure> {
        self.source.feed(chunk, &mut self.memory, engine, &mut |_| Ok(()))
    }

    /// Runs `job`, and then puts the lexer back as it was.
    pub(super) fn look_ahead<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.source.clone();
        self.memory.save();
        let result = job(self);
        self.memory.restore();
        self.source = before;
        result
    }

    pub(crate) fn error<G: Grammar>(
        &mut self,
        failure: Failure,
        chunk: &Chunk<'_>,
        engine: &mut Engine<'_>,
    ) -> Error<G> {
        Error::from_failure(failure, &self.source.reader, chunk, &mut self.memory, engine.limits())
            .with_expected(engine)
    }
}

/// For the compiler, which checks its examples: reports the symbol of each token, and returns
/// whether the input is a sentence. It needs neither a heap nor a grammar's type.
pub fn recognized_symbols(
    tables: &Tables<'_>,
    marker: Option<u32>,
    input: Input<'_>,
    buffer: &mut [u64],
    report: &mut dyn FnMut(u16),
) -> bool {
    let Some(lexer) = &tables.lexer else { return false };
    let (Lexing { mut source, mut memory }, rest) = Lexing::in_buffer(lexer, buffer);
    let mut engine = Engine::in_buffer(tables, rest);
    let observe: Observer<'_> = &mut |batch| {
        batch.symbols().iter().copied().for_each(&mut *report);
        Ok(())
    };
    engine.choose_start(marker).is_ok()
        && source.feed(&Chunk::whole(input), &mut memory, &mut engine, observe).is_ok()
        && engine.is_sentence() == Ok(true)
}

impl Rules for Engine<'_> {
    fn take(&mut self, symbols: &[u16]) -> Result<(), Stop> {
        self.feed(Input::Lexed(symbols))
    }

    fn can_take(&mut self, edges: Edges, symbol: u16, at: u64) -> Result<bool, Failure> {
        let answer = if edges.count == 0 {
            Engine::can_take(self, symbol.into())
        } else {
            can_take_after(self, edges, symbol)
        };
        answer.map_err(|kind| Failure::Limit(kind, at))
    }

    fn budget(&mut self) -> &mut Budget {
        Engine::budget(self)
    }
}

/// What taking the edge of a block on a copy of the engine is charged, in steps.
const EDGE_COST: u64 = 32;

#[cold]
fn can_take_after(engine: &mut Engine<'_>, edges: Edges, symbol: u16) -> Result<bool, ErrorKind> {
    engine.budget().spend(EDGE_COST * edges.count as u64)?;
    engine.look_ahead(|copy| {
        match (0..edges.count).try_for_each(|_| copy.feed_symbol(edges.symbol.into())) {
            Ok(()) => copy.can_take(symbol.into()),
            Err(ErrorKind::UnexpectedSymbol) => Ok(false),
            Err(limit) => Err(limit),
        }
    })
}
