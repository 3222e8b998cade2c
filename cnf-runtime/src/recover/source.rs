//! Where the pieces of an input come from. Unlike a lexer, a source goes on after any text.

use super::lines::is_line_break;
use super::menu::QUOTES;
use super::piece::{Content, Piece};
use crate::input::Input;
use crate::lexer::{Change, Chunk, Excuse, Failure, Mismatch, Rules, Sequel, Token};
use crate::limits::{Budget, ErrorKind};
use crate::parse::Meter;
use crate::verdict::Lexing;
use alloc::boxed::Box;
use alloc::vec::Vec;
use cnf_tables::{Lexer, char_symbol};

pub(super) struct Source<'a> {
    pub(super) input: Input<'a>,
    /// Whether the input ends for good, or at a cursor.
    sequel: Sequel,
    lexer: Option<&'static Lexer<'static>>,
    /// All the pieces. Those of a steered lexer depend on the repairs, so they are found anew, and
    /// this list, which has no contextual tokens, serves only to count brackets.
    pub(super) listed: Vec<Piece>,
    pub(super) mismatches: Vec<Mismatch>,
    /// The skipped tokens, in order. Those of a steered lexer are noted only while `is_recording`.
    pub(super) skipped: Vec<Token>,
    pub(super) is_recording: bool,
}

/// A place between two pieces.
pub(super) enum Place {
    Listed(usize),
    Lexed(Box<Lexing<'static>>),
}

impl Place {
    /// What has been skipped since the last token, as far as a lookahead can see it.
    pub(super) fn take_gap(&mut self) -> u32 {
        match self {
            Self::Listed(_) => 0,
            Self::Lexed(it) => it.source.take_gap(),
        }
    }

    pub(super) fn copy(&self) -> Self {
        match self {
            Self::Listed(index) => Self::Listed(*index),
            Self::Lexed(it) => Self::Lexed(Box::new(Lexing {
                source: it.source.clone(),
                memory: it.memory.copy(),
            })),
        }
    }
}

impl<'a> Source<'a> {
    pub(super) fn new(
        lexer: Option<&'static Lexer<'static>>,
        Chunk { input, sequel, .. }: Chunk<'a>,
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let mut source = Self {
            input,
            sequel,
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

    /// A plain lexer's tokens do not depend on the repairs, so they are found only once.
    fn list_tokens(
        &mut self,
        lexer: &'static Lexer<'static>,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        let mut place = Place::Lexed(Box::new(Lexing::on_heap(lexer)));
        let mut budget = Budget::new(meter.budget.limits);
        self.is_recording = lexer.steering.is_none();
        while let Some(piece) = self.next(&mut place, &mut budget)? {
            if piece.symbol().is_none() {
                self.remove(&mut place, piece, Excuse::Alone);
            }
            match (self.listed.last_mut(), piece.content) {
                (Some(last @ Piece { content: Content::Junk(_), .. }), Content::Junk(_))
                    if last.end == piece.start =>
                {
                    last.end = piece.end;
                    self.mismatches.pop();
                }
                _ => drop(meter.push(&mut self.listed, piece)?),
            }
            if piece.end as usize == self.input.length() && piece.symbol().is_none() {
                break;
            }
        }
        self.is_recording = false;
        Ok(())
    }

    /// An unfinished token is given up at the end of its first line. A string that goes wrong
    /// before that, as at a bad escape, is given up at its closing quote.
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
        let bytes = self.input.bytes();
        let rest = bytes.get(start + first..end).unwrap_or_default();
        let length = match rest.iter().position(|&it| is_line_break(it)) {
            Some(length) => first + length,
            None if matches!(mismatch, Mismatch::NoToken { unfinished: Some(_), .. }) => {
                quoted_length(&bytes[start..]).unwrap_or(0).max(first + rest.len())
            }
            None => first + rest.len(),
        };
        Piece { content: Content::Junk(index), start: start as u32, end: (start + length) as u32 }
    }

    fn chunk(&self) -> Chunk<'a> {
        Chunk { sequel: self.sequel, ..Chunk::whole(self.input) }
    }

    pub(super) fn may_go_on(&self) -> bool {
        self.sequel != Sequel::End
    }

    pub(super) fn start(&self) -> Place {
        match self.lexer.filter(|it| it.steering.is_some()) {
            Some(lexer) => Place::Lexed(Box::new(Lexing::on_heap(lexer))),
            None => Place::Listed(0),
        }
    }

    /// The engine has taken all before the place. It is to take this piece, or else
    /// [`Self::remove`] must be told.
    pub(super) fn next(
        &mut self,
        place: &mut Place,
        rules: &mut dyn Rules,
    ) -> Result<Option<Piece>, ErrorKind> {
        let place = match place {
            Place::Listed(index) => {
                let piece = self.listed.get(*index).copied();
                *index += usize::from(piece.is_some());
                return Ok(piece);
            }
            Place::Lexed(place) => place,
        };
        loop {
            match place.source.next(&self.chunk(), &mut place.memory, rules) {
                Ok(Some(token)) if token.kind.is_skipped() => self.record(token),
                Ok(Some(token)) => {
                    self.forget_from(token.start);
                    return Ok(Some(piece(token)));
                }
                Ok(None) => {
                    let end = self.input.length() as u64;
                    let unfinished =
                        |start| self.junk(Mismatch::NoToken { start, end, unfinished: None });
                    return Ok(place.source.forgotten_token().map(unfinished));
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
        let Place::Lexed(place) = place else { return };
        let Lexing { source, memory } = &mut **place;
        let chunk = &self.chunk();
        match piece.content {
            Content::Symbol(symbol) => source.note(Change::Removed(symbol), chunk, memory),
            Content::Junk(_) => source.skip_text(piece.end.into(), chunk, memory),
            Content::Misindented(_) => source.note(Change::Excused(excuse), chunk, memory),
            Content::Item | Content::MadeUp(_) => {}
        }
    }

    pub(super) fn note(&self, place: &mut Place, change: Change) {
        if let Place::Lexed(place) = place {
            place.source.note(change, &self.chunk(), &mut place.memory);
        }
    }

    /// The symbol as it is after the text that has just been skipped, which the next token then
    /// lacks.
    pub(super) fn give_gap(&self, place: &mut Place, symbol: u32) -> u32 {
        let Some(steering) = self.lexer.and_then(|it| it.steering.as_ref()) else { return symbol };
        steering.symbol(steering.kind_of(symbol), place.take_gap()).into()
    }
}

/// The quote that a text begins with, if none closes it.
pub(super) fn open_quote(text: &[u8]) -> Option<u8> {
    text.first().copied().filter(|&it| QUOTES.contains(&it.into()) && quoted_length(text).is_none())
}

/// The length of the string that a text begins with, if a quote closes it on its line.
fn quoted_length(text: &[u8]) -> Option<usize> {
    /// Keeps the time for each error bounded.
    const LONGEST: usize = 1000;
    let quote = *text.first().filter(|&&it| QUOTES.contains(&it.into()))?;
    let mut bytes = text
        .iter()
        .enumerate()
        .take(LONGEST)
        .skip(1)
        .take_while(|&(_, byte)| !is_line_break(*byte));
    loop {
        match bytes.next()? {
            (index, &byte) if byte == quote => return Some(index + 1),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

fn piece(token: Token) -> Piece {
    Piece {
        content: Content::Symbol(token.symbol.into()),
        start: token.start as u32,
        end: token.end as u32,
    }
}
