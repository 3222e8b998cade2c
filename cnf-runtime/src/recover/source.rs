//! Where the pieces of an input come from. Unlike a lexer, a source goes on after any text.

use super::piece::{Content, Piece};
use crate::input::Input;
use crate::lexer::{
    Batch, Chunk, Excuse, Failure, Memory, Mismatch, Reader, Steered, Steerer, Token,
};
use crate::limits::{Budget, ErrorKind};
use crate::parse::Meter;
use crate::recognize::Engine;
use crate::verdict::Lexing;
use alloc::boxed::Box;
use alloc::vec::Vec;
use cnf_tables::{Lexer, Steering, char_symbol};

pub(super) struct Source<'a> {
    pub(super) input: Input<'a>,
    lexer: Option<&'static Lexer<'static>>,
    /// All the pieces, unless they depend on what the rules can take.
    pub(super) listed: Vec<Piece>,
    pub(super) mismatches: Vec<Mismatch>,
    /// The skipped tokens, in order. Those of a steered lexer are noted only while `is_recording`.
    pub(super) skipped: Vec<Token>,
    pub(super) is_recording: bool,
}

/// A place between two pieces.
pub(super) enum Place {
    Listed(usize),
    Steered(Box<SteeredPlace>),
}

pub(super) struct SteeredPlace {
    tables: &'static Steering<'static>,
    lexing: Lexing<'static>,
    batch: Batch,
}

impl Place {
    pub(super) fn copy(&self) -> Self {
        match self {
            Self::Listed(index) => Self::Listed(*index),
            Self::Steered(it) => {
                let lexing = Lexing { memory: it.lexing.memory.copy(), ..it.lexing };
                Self::Steered(Box::new(SteeredPlace {
                    tables: it.tables,
                    lexing,
                    batch: it.batch.clone(),
                }))
            }
        }
    }
}

impl<'a> Source<'a> {
    pub(super) fn new(
        lexer: Option<&'static Lexer<'static>>,
        input: Input<'a>,
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let mut source = Self {
            input,
            lexer,
            listed: Vec::new(),
            mismatches: Vec::new(),
            skipped: Vec::new(),
            is_recording: false,
        };
        let mut add = |content, start: usize, length: usize| {
            meter
                .push(
                    &mut source.listed,
                    Piece { content, start: start as u32, end: (start + length) as u32 },
                )
                .map(drop)
        };
        match (lexer, input) {
            (Some(lexer), _) if lexer.steering.is_some() => {}
            (Some(lexer), _) => source.list_tokens(lexer, meter)?,
            (None, Input::Text(text)) => text.char_indices().try_for_each(|(at, it)| {
                add(Content::Symbol(char_symbol(it)), at, it.len_utf8())
            })?,
            (None, Input::Bytes(bytes)) => bytes
                .iter()
                .enumerate()
                .try_for_each(|(at, &it)| add(Content::Symbol(it.into()), at, 1))?,
            (None, _) => (0..input.length()).try_for_each(|at| add(Content::Item, at, 1))?,
        }
        Ok(source)
    }

    fn list_tokens(&mut self, lexer: &Lexer<'_>, meter: &mut Meter) -> Result<(), ErrorKind> {
        let mut reader = Reader::new(lexer);
        let mut batch = Batch::new();
        let mut memory = Memory::on_heap();
        let chunk = Chunk::whole(self.input);
        let mut budget = Budget::new(meter.budget.limits);
        loop {
            match reader.fill(&mut batch, &chunk, &mut memory, &mut budget, true) {
                Ok(true) => {
                    while let Some(token) = batch.take() {
                        if token.kind.is_skipped() {
                            meter.push(&mut self.skipped, token)?;
                        } else {
                            meter.push(&mut self.listed, piece(token, token.kind.0))?;
                        }
                    }
                }
                Ok(false) => return Ok(()),
                Err(Failure::Text(mismatch)) => {
                    let junk = self.junk(mismatch);
                    // Text that is given up at the end of its line may have been read much further.
                    if let Mismatch::NoToken { end, .. } = mismatch {
                        budget.spend(2 * end.saturating_sub(junk.end.into()))?;
                    }
                    reader.jump_to(junk.end.into(), &chunk, &mut memory);
                    match self.listed.last_mut() {
                        Some(last)
                            if matches!(last.content, Content::Junk(_))
                                && last.end == junk.start =>
                        {
                            last.end = junk.end;
                            self.mismatches.pop();
                        }
                        _ => drop(meter.push(&mut self.listed, junk)?),
                    }
                    if junk.end as usize == self.input.length() {
                        return Ok(());
                    }
                }
                Err(limit) => return Err(limit.limit().unwrap_or(ErrorKind::WorkLimit)),
            }
        }
    }

    /// An unfinished token is given up at the end of its first line.
    fn junk(&mut self, mismatch: Mismatch) -> Piece {
        let index = self.mismatches.len() as u32;
        self.mismatches.push(mismatch);
        let (start, end) = match mismatch {
            Mismatch::Indentation { at, .. } => {
                return Piece {
                    content: Content::Misindented(index),
                    start: at as u32,
                    end: at as u32,
                };
            }
            Mismatch::NoToken { start, end, .. } | Mismatch::NoMode { start, end } => {
                (start as usize, end as usize)
            }
        };
        let first = match self.input {
            Input::Text(text) => text[start..].chars().next().map_or(0, char::len_utf8),
            bytes => usize::from(start < bytes.length()),
        };
        let rest = self.input.bytes().get(start + first..end).unwrap_or_default();
        let length =
            first + rest.iter().position(|&it| it == b'\n' || it == b'\r').unwrap_or(rest.len());
        Piece { content: Content::Junk(index), start: start as u32, end: (start + length) as u32 }
    }

    pub(super) fn start(&self) -> Place {
        match self.lexer.and_then(|lexer| Some((lexer, lexer.steering.as_ref()?))) {
            Some((lexer, tables)) => Place::Steered(Box::new(SteeredPlace {
                tables,
                lexing: Lexing::new(lexer, Memory::on_heap()),
                batch: Batch::new(),
            })),
            None => Place::Listed(0),
        }
    }

    fn steer<T>(
        &self,
        place: &mut SteeredPlace,
        job: impl FnOnce(&mut Steerer<'_, '_, '_>) -> T,
    ) -> T {
        job(&mut place.lexing.steerer(place.tables, &mut place.batch, &Chunk::whole(self.input)))
    }

    /// The engine has taken all before the place. It is to take this piece, or else
    /// [`Self::remove`] must be told.
    pub(super) fn next(
        &mut self,
        place: &mut Place,
        engine: &mut Engine<'_>,
    ) -> Result<Option<Piece>, ErrorKind> {
        let place = match place {
            Place::Listed(index) => {
                let piece = self.listed.get(*index).copied();
                *index += usize::from(piece.is_some());
                return Ok(piece);
            }
            Place::Steered(place) => place,
        };
        loop {
            match self.steer(place, |it| Ok(it.next(engine)?.or_else(|| it.next_closing()))) {
                Ok(Some(Steered { token, .. })) if token.kind.is_skipped() => self.record(token),
                Ok(next) => {
                    if let Some(it) = next {
                        self.forget_from(it.token.start);
                    }
                    return Ok(next.map(|it| piece(it.token, it.symbol)));
                }
                Err(Failure::Text(mismatch)) => return Ok(Some(self.junk(mismatch))),
                Err(limit) => return Err(limit.limit().unwrap_or(ErrorKind::WorkLimit)),
            }
        }
    }

    fn record(&mut self, skipped: Token) {
        self.forget_from(skipped.start);
        if self.is_recording {
            self.skipped.push(skipped);
        }
    }

    /// After a repair, some text is read again.
    fn forget_from(&mut self, offset: u64) {
        while self.is_recording && self.skipped.pop_if(|it| it.start >= offset).is_some() {}
    }

    /// Leaves out the piece that has just been given.
    pub(super) fn remove(&self, place: &mut Place, piece: Piece, excuse: Excuse) {
        let Place::Steered(place) = place else { return };
        self.steer(place, |steerer| match piece.content {
            Content::Symbol(symbol) => steerer.note_removed(symbol),
            Content::Junk(_) => steerer.skip_text(piece.end.into()),
            Content::Misindented(_) => steerer.excuse_indentation(excuse),
            Content::Item | Content::MadeUp(_) => {}
        });
    }

    pub(super) fn insert(&self, place: &mut Place, symbol: u32) {
        if let Place::Steered(place) = place {
            self.steer(place, |steerer| steerer.note_inserted(symbol));
        }
    }
}

fn piece(token: Token, symbol: u16) -> Piece {
    Piece {
        content: Content::Symbol(symbol.into()),
        start: token.start as u32,
        end: token.end as u32,
    }
}
