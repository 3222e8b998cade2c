//! Repairs as changes to the text.
//!
//! The pieces that were kept cut the input into **stretches**, each from the end of one kept token
//! to the start of the next. A stretch is written anew: with its skipped text, without what was
//! removed, and with an example of each made-up token. What differs from the old text is an edit.
//!
//! With layout, each line is also given the indentation of the block that it now lies in. So
//! repairing the edge of one block may change many lines.

use super::examples::{Examples, text_of_symbol};
use super::lines::is_line_break;
use super::menu::Menu;
use super::piece::Piece;
use super::proposal::Manner;
use super::repair::{Mistake, Repair};
use super::source::open_quote;
use crate::error::Edit;
use crate::input::Input;
use alloc::borrow::ToOwned;
use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::Terminal;

/// What a block is indented by if the input does not say.
const INDENTATION: &[u8] = b"    ";

/// The edits of each mistake. The made-up pieces must have their places.
pub(super) fn edits(
    pieces: &[Piece],
    mistakes: &[Mistake],
    menu: &Menu,
    input: Input<'_>,
) -> Vec<Vec<Edit>> {
    if !matches!(input, Input::Text(_) | Input::Bytes(_)) {
        let of_repair = |repair| edit_of_items(repair, pieces, menu);
        return mistakes.iter().map(|it| it.repairs.iter().map(of_repair).collect()).collect();
    }
    let mut writer = Writer::new(menu, input, pieces);
    let mut edits = vec![Vec::new(); mistakes.len()];
    let all = mistakes
        .iter()
        .enumerate()
        .flat_map(|(number, it)| it.repairs.iter().map(move |it| (number, it)));
    let mut repairs = all.peekable();
    // The mistake of the last repair, to which the indentation of the lines after it belongs too.
    let mut owner = None;
    let mut is_stretch_owned = false;
    let end = input.length() as u32;
    for index in 0..=pieces.len() {
        while let Some((number, repair)) = repairs.next_if(|(_, repair)| repair.index == index) {
            if !core::mem::replace(&mut is_stretch_owned, true) {
                owner = Some(number);
            }
            writer.note_repair(repair, &pieces[index..][..repair.inserted]);
        }
        let piece = pieces.get(index).copied();
        match piece {
            Some(piece) if piece.start == piece.end => writer.write_empty(piece),
            _ => {
                let edit = writer.end_stretch(piece, end);
                if let Some((owner, edit)) = owner.zip(edit) {
                    edits[owner].push(edit);
                }
                is_stretch_owned = false;
            }
        }
    }
    edits
}

/// Words and tokens have no text between them, so the edit just names what is made up.
fn edit_of_items(repair: &Repair, pieces: &[Piece], menu: &Menu) -> Edit {
    let made_up = &pieces[repair.index..][..repair.inserted];
    let name = |symbol| match menu.terminal(symbol) {
        Terminal::Word(text) | Terminal::WordInAnyCase(text) => text.into(),
        other => other.to_string(),
    };
    let names: Vec<String> = made_up.iter().filter_map(|it| it.symbol()).map(name).collect();
    let own = if repair.removed.is_empty() { made_up } else { &repair.removed };
    let span = own.first().zip(own.last()).map_or(0..0, |(a, b)| a.start as usize..b.end as usize);
    Edit::new(span, names.join(" "))
}

/// How the input ends its lines. If it has no line end, this is LF where the layout allows that.
fn line_break(menu: &Menu, examples: &Examples, input: Input<'_>, pieces: &[Piece]) -> Vec<u8> {
    let Some(kinds) = menu.layout() else { return Vec::new() };
    let is_typed =
        |it: &&Piece| it.start < it.end && it.symbol().is_some_and(|it| menu.is_line_end(it));
    match pieces.iter().find(is_typed) {
        Some(typed) => typed.text(input).into(),
        None if examples.is_token(b"\n") => b"\n".into(),
        None => examples.of_symbol(kinds.line_end.symbol()).into(),
    }
}

struct Writer<'a> {
    menu: &'a Menu,
    input: Input<'a>,
    examples: Option<Examples>,
    /// The start of the stretch, its new text so far, and the offset up to which that stands for
    /// it.
    start: usize,
    text: Vec<u8>,
    copied: usize,
    /// The removed pieces that lie ahead in the stretch.
    removed: VecDeque<Piece>,
    /// Whether the skipped text must go too. It must after a line end of the layout has been
    /// removed, or a blank line would take its place, and where the rules refuse it at the end.
    drops_skipped: bool,
    /// The text that the next made-up token has in place of an example.
    finished: Option<Vec<u8>>,
    /// The last token, as long as nothing has been written after it.
    last_token: Vec<u8>,
    line: Line,
    /// The text of a made-up line end.
    line_break: Vec<u8>,
    /// The indentation of each open block. It is `None` until the block's first line comes.
    blocks: Vec<Option<Vec<u8>>>,
}

/// Where the text stands, for a grammar with layout.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Within,
    /// After a line end that has no text yet.
    BreakDue,
    AtStart,
}

impl<'a> Writer<'a> {
    fn new(menu: &'a Menu, input: Input<'a>, pieces: &[Piece]) -> Self {
        let examples = menu.tables.lexer.as_ref().map(Examples::of);
        Self {
            menu,
            input,
            line_break: examples
                .as_ref()
                .map_or(Vec::new(), |it| line_break(menu, it, input, pieces)),
            examples,
            start: 0,
            text: Vec::new(),
            copied: 0,
            removed: VecDeque::new(),
            drops_skipped: false,
            finished: None,
            last_token: Vec::new(),
            line: if menu.has_layout() { Line::AtStart } else { Line::Within },
            blocks: Vec::new(),
        }
    }

    fn note_repair(&mut self, repair: &Repair, made_up: &[Piece]) {
        self.removed.extend(repair.removed.iter().filter(|it| it.start < it.end));
        let mut symbols = repair.removed.iter().filter_map(|it| it.symbol());
        self.drops_skipped |= symbols.any(|it| self.menu.is_trailing(it));
        if repair.manner == Manner::Finishing {
            self.finished = self.closed_string(repair.removed[0].text(self.input), &made_up[1..]);
        }
    }

    /// An unfinished string has often swallowed the marks that are made up after it, as in
    /// `print("hello)`. Its quote goes before those.
    fn closed_string(&self, typed: &[u8], later: &[Piece]) -> Option<Vec<u8>> {
        let quote = open_quote(typed)?;
        let mut text = typed;
        for symbol in later.iter().rev().filter_map(|it| it.symbol()) {
            let shorter =
                text.trim_ascii_end().strip_suffix(self.examples.as_ref()?.of_symbol(symbol));
            text = shorter.filter(|it| !it.is_empty()).unwrap_or(text);
        }
        let closed = [text, &[quote]].concat();
        self.examples.as_ref()?.is_token(&closed).then_some(closed)
    }

    fn append(&mut self, text: &[u8]) {
        let Some(&next) = text.first() else { return };
        if self.examples.as_ref().is_some_and(|it| it.needs_space(&self.last_token, next)) {
            self.text.push(b' ');
        }
        self.last_token.clear();
        self.text.extend(text);
    }

    /// Copies the skipped text up to an offset.
    fn copy_to(&mut self, end: usize) {
        let bytes = self.input.bytes();
        while let Some(&piece) = self.removed.front().filter(|it| (it.start as usize) < end) {
            self.removed.pop_front();
            let before = &bytes[self.copied.min(piece.start as usize)..piece.start as usize];
            // A comment before a line end that is removed would take what comes after it.
            let is_line_end = piece.is_blank(self.input) && self.examples.is_some();
            if !is_line_end {
                self.append_skipped(before);
            }
            self.drops_skipped |=
                is_line_end && self.line == Line::Within && self.menu.has_layout();
            self.copied = self.copied.max(piece.end as usize);
        }
        self.append_skipped(&bytes[self.copied.min(end)..end]);
        self.copied = self.copied.max(end);
    }

    fn append_skipped(&mut self, text: &[u8]) {
        if !(self.drops_skipped && self.line == Line::Within) {
            self.append(text);
        }
    }

    /// A made-up piece, or one that the layout has made.
    fn write_empty(&mut self, piece: Piece) {
        let Some(symbol) = piece.symbol() else { return };
        if self.takes_as_layout(symbol, Line::BreakDue) || !piece.is_made_up() {
            return;
        }
        self.copy_to(piece.start as usize);
        let (gap, token) = match &self.examples {
            Some(examples) => (examples.gap_before(symbol), examples.of_symbol(symbol).to_vec()),
            None => (Vec::new(), text_of_symbol(symbol, matches!(self.input, Input::Text(_)))),
        };
        // What takes the place of a removed token has that token's skipped text before it.
        if !self.last_token.is_empty() || self.text.is_empty() {
            self.append(&gap);
        }
        let token = self.finished.take().unwrap_or(token);
        self.begin_line();
        self.append(&token);
        self.last_token = token;
    }

    /// Returns whether the symbol is one of the layout. `after` is where a line end leaves the
    /// text.
    fn takes_as_layout(&mut self, symbol: u32, after: Line) -> bool {
        if self.menu.is_line_end(symbol) {
            self.line = after;
        } else if self.menu.is_indent(symbol) {
            self.blocks.push(None);
        } else if self.menu.is_dedent(symbol) {
            self.blocks.pop();
        } else {
            return false;
        }
        true
    }

    /// Before a token: if it is the first of its line, indents that line as its block needs.
    fn begin_line(&mut self) {
        let line_start =
            |text: &[u8]| text.iter().rposition(|&it| is_line_break(it)).map(|it| it + 1);
        match core::mem::replace(&mut self.line, Line::Within) {
            Line::Within => return,
            Line::BreakDue => {
                self.text.truncate(self.text.trim_ascii_end().len());
                self.text.extend(&self.line_break);
            }
            Line::AtStart => {}
        }
        self.last_token.clear();
        let start = line_start(&self.text).unwrap_or(0);
        let width = self.text[start..].iter().take_while(|&&it| it == b' ' || it == b'\t').count();
        let found = &self.text[start..start + width];
        let mut wanted: &[u8] = &[];
        for block in &mut self.blocks {
            let is_deeper = found.len() > wanted.len() && found.starts_with(wanted);
            wanted = block.get_or_insert_with(|| {
                if is_deeper { found.into() } else { [wanted, INDENTATION].concat() }
            });
        }
        self.text.splice(start..start + width, wanted.iter().copied());
    }

    /// Ends the stretch before a kept token, or else at `end`, and begins the next.
    fn end_stretch(&mut self, kept: Option<Piece>, end: u32) -> Option<Edit> {
        let (token, until) = kept.map_or((&[][..], end), |it| (it.text(self.input), it.start));
        let old = &self.input.bytes()[self.start..until as usize];
        let is_untouched = self.removed.is_empty() && self.text.is_empty() && !self.drops_skipped;
        if is_untouched {
            self.text.extend(old);
        } else {
            self.copy_to(until as usize);
        }
        let symbol = kept.and_then(Piece::symbol);
        if symbol.is_some_and(|it| !self.takes_as_layout(it, Line::AtStart)) {
            self.begin_line();
        }
        if !is_untouched {
            let first = &token[..token.len().min(1)];
            self.append(first);
            self.text.truncate(self.text.len() - first.len());
        }
        let edit = (self.text != old).then(|| difference(self.start, old, &self.text));
        self.start = kept.map_or(end, |it| it.end) as usize;
        self.copied = self.start;
        self.text.clear();
        self.removed.clear();
        self.drops_skipped = false;
        token.clone_into(&mut self.last_token);
        edit
    }
}

/// The edit that makes `new` of `old`, which lies at `start`. It splits no word or character.
fn difference(start: usize, old: &[u8], new: &[u8]) -> Edit {
    let is_same_mark = |(a, b): &(&u8, &u8)| a == b && a.is_ascii() && !a.is_ascii_alphanumeric();
    let head = if new.starts_with(old) {
        old.len()
    } else {
        old.iter().zip(new).take_while(is_same_mark).count()
    };
    let (old, new) = (&old[head..], &new[head..]);
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_same_mark).count();
    let text = String::from_utf8_lossy(&new[..new.len() - tail]).into_owned();
    Edit::new(start + head..start + head + old.len() - tail, text)
}
