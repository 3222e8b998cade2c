//! Recognition behind a lexer: its tokens go to the engine, many at a time.

use crate::error::Error;
use crate::input::{Grammar, Input};
use crate::lexer::{Batch, Chunk, Context, Failure, Memory, Reader, Rules, Steered, Steerer};
use crate::limits::{Budget, ErrorKind};
use crate::recognize::Engine;
use cnf_tables::{Kind, Lexer, Steering, Tables};

/// A lexer, with all that it keeps from one chunk to the next.
pub(crate) struct Lexing<'m> {
    pub(crate) reader: Reader<'m>,
    pub(crate) context: Context,
    pub(crate) memory: Memory<'m>,
}

/// Whether the last chunk is followed by the empty tokens that the end of the input makes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Closed,
    Open,
}

impl<'m> Lexing<'m> {
    pub(crate) fn new(lexer: &'m Lexer<'m>, memory: Memory<'m>) -> Self {
        Self { reader: Reader::new(lexer), context: Context::NEW, memory }
    }

    pub(super) fn reset(&mut self) {
        self.reader = Reader::new(self.reader.lexer);
        self.context = Context::NEW;
    }

    pub(crate) fn steerer<'a>(
        &'a mut self,
        tables: &'m Steering<'m>,
        batch: &'a mut Batch,
        chunk: &'a Chunk<'a>,
    ) -> Steerer<'a, 'm, 'm> {
        let Self { reader, context, memory } = self;
        Steerer { tables, context, reader, memory, batch, chunk }
    }

    /// Gives the engine all the tokens that are complete in a chunk.
    pub(crate) fn feed(
        &mut self,
        engine: &mut Engine<'_>,
        chunk: &Chunk<'_>,
        ending: Ending,
    ) -> Result<(), Failure> {
        let mut wanted = None;
        if self.reader.lexer.steering.is_some() {
            self.feed_steered(engine, chunk, ending, |_| Ok(()))?;
            wanted = self.context.needed_from();
        } else {
            self.feed_batches(engine, chunk, |_| {})?;
        }
        if chunk.is_last {
            return Ok(());
        }
        self.reader.hold_back(wanted, chunk, &mut self.memory, engine.limits().memory)
    }

    fn feed_batches(
        &mut self,
        engine: &mut Engine<'_>,
        chunk: &Chunk<'_>,
        mut observe: impl FnMut(u16),
    ) -> Result<(), Failure> {
        let mut batch = Batch::new();
        while self.reader.fill(&mut batch, chunk, &mut self.memory, engine.budget(), false)? {
            batch.kinds().iter().copied().for_each(&mut observe);
            if !batch.kinds().is_empty() {
                engine.feed(Input::Lexed(batch.kinds())).map_err(|stop| {
                    Failure::Refused(stop.kind, batch.kinds()[stop.at], batch.span(stop.at))
                })?;
            }
        }
        Ok(())
    }

    /// `observe` sees each token, the skipped ones too, perhaps before the engine has taken it.
    #[inline(never)]
    pub(crate) fn feed_steered(
        &mut self,
        engine: &mut Engine<'_>,
        chunk: &Chunk<'_>,
        ending: Ending,
        mut observe: impl FnMut(Steered) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Some(tables) = &self.reader.lexer.steering else { return Ok(()) };
        let mut batch = Batch::new();
        let mut steerer = self.steerer(tables, &mut batch, chunk);
        let mut queue = Queue::new(engine);
        let mut lex = || {
            while let Some(next) = steerer.next(&mut queue)? {
                observe(next)?;
                if !next.token.kind.is_skipped() {
                    queue.push(next)?;
                }
            }
            Ok(())
        };
        let lexed = lex();
        // The rules may refuse a token that comes before text which is no token.
        queue.flush().and(lexed)?;
        steerer.pause();
        while chunk.is_last
            && ending == Ending::Closed
            && let Some(next) = steerer.next_closing()
        {
            observe(next)?;
            feed_closing(engine, next)?;
        }
        Ok(())
    }

    /// Runs `job`, and then puts the lexer back as it was.
    pub(super) fn look_ahead<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.reader, self.context);
        self.memory.save();
        let result = job(self);
        self.memory.restore();
        (self.reader, self.context) = before;
        result
    }

    pub(crate) fn error<G: Grammar>(
        &mut self,
        failure: Failure,
        chunk: &Chunk<'_>,
        engine: &mut Engine<'_>,
    ) -> Error<G> {
        Error::from_failure(failure, &self.reader, chunk, &mut self.memory, engine.limits())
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
    let (memory, rest) = Memory::in_buffer(lexer, buffer);
    let mut lexing = Lexing::new(lexer, memory);
    let mut engine = Engine::in_buffer(tables, rest);
    let chunk = Chunk::whole(input);
    let mut report = |kind: Kind, symbol| {
        if !kind.is_skipped() {
            report(symbol);
        }
    };
    engine.choose_start(marker).is_ok()
        && match lexer.steering {
            Some(_) => lexing.feed_steered(&mut engine, &chunk, Ending::Closed, |it| {
                report(it.token.kind, it.symbol);
                Ok(())
            }),
            None => lexing.feed_batches(&mut engine, &chunk, |kind| report(Kind(kind), kind)),
        }
        .is_ok()
        && engine.is_sentence() == Ok(true)
}

/// Gives the engine a token that the end of the input has made.
pub(super) fn feed_closing(engine: &mut Engine<'_>, next: Steered) -> Result<(), Failure> {
    engine.feed(Input::Lexed(&[next.symbol])).map_err(|stop| {
        let kind = match stop.kind {
            ErrorKind::UnexpectedSymbol => ErrorKind::UnexpectedEnd,
            limit => limit,
        };
        Failure::Refused(kind, next.symbol, next.token.start..next.token.end)
    })
}

/// Tokens on their way to an engine, which is faster with many at a time.
struct Queue<'e, 'm> {
    engine: &'e mut Engine<'m>,
    symbols: [u16; QUEUE_LENGTH],
    spans: [[u64; 2]; QUEUE_LENGTH],
    count: usize,
}

const QUEUE_LENGTH: usize = 64;

impl<'e, 'm> Queue<'e, 'm> {
    fn new(engine: &'e mut Engine<'m>) -> Self {
        Self { engine, symbols: [0; _], spans: [[0; 2]; _], count: 0 }
    }

    #[inline(always)]
    fn push(&mut self, next: Steered) -> Result<(), Failure> {
        self.symbols[self.count] = next.symbol;
        self.spans[self.count] = [next.token.start, next.token.end];
        self.count += 1;
        if self.count == QUEUE_LENGTH { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let count = core::mem::take(&mut self.count);
        if count == 0 {
            return Ok(());
        }
        self.engine.feed(Input::Lexed(&self.symbols[..count])).map_err(|stop| {
            let [start, end] = self.spans[stop.at];
            Failure::Refused(stop.kind, self.symbols[stop.at], start..end)
        })
    }
}

impl Rules for Queue<'_, '_> {
    fn can_take(&mut self, symbol: u16, at: u64) -> Result<bool, Failure> {
        self.flush()?;
        Rules::can_take(self.engine, symbol, at)
    }

    fn budget(&mut self) -> &mut Budget {
        self.engine.budget()
    }
}

impl Rules for Engine<'_> {
    fn can_take(&mut self, symbol: u16, at: u64) -> Result<bool, Failure> {
        Engine::can_take(self, symbol.into()).map_err(|kind| Failure::Limit(kind, at))
    }

    fn budget(&mut self) -> &mut Budget {
        Engine::budget(self)
    }
}
