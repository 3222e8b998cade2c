//! A repair in words.

use super::menu::{Menu, Sort};
use super::piece::{Content, Piece};
use super::proposal::Manner;
use super::repair::Repair;
use super::source::open_quote;
use crate::input::{Input, Position};
use crate::lexer::Snippet;
use crate::parse::Event;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// The most symbols that are listed.
const MAX_LISTED: usize = 6;

/// How far back an opener is looked for, in pieces or events.
const MAX_SEARCHED: usize = 100_000;

pub(super) struct Helper<'a> {
    pub(super) menu: &'a Menu,
    pub(super) input: Input<'a>,
    pub(super) pieces: &'a [Piece],
    /// With the offsets of pieces. It is in the order of the events' ends.
    pub(super) log: &'a [Event],
}

struct Quoted(Snippet, bool);

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write(f, self.1)
    }
}

impl Helper<'_> {
    /// `error` is the offset of the error.
    pub(super) fn help(&self, repairs: &[Repair], error: usize) -> String {
        let parts: Vec<_> =
            repairs.iter().take(MAX_LISTED).map(|it| self.describe(it, error)).collect();
        let preface = if repairs.iter().any(|it| it.is_guess) {
            "no likely repair was found; to go on, "
        } else {
            ""
        };
        format!("{preface}{}", parts.join(", then "))
    }

    /// The span of the first bracket, keyword or quote that these repairs close.
    pub(super) fn first_opener(&self, repairs: &[Repair]) -> Option<Range<usize>> {
        repairs.iter().take(MAX_LISTED).find_map(|repair| match self.open_quote(repair) {
            Some(_) => Some(repair.removed[0].start as usize..repair.removed[0].start as usize + 1),
            None => self.opener_of(repair).map(|it| it.start as usize..it.end as usize),
        })
    }

    fn opener_of(&self, repair: &Repair) -> Option<Piece> {
        (repair.index..repair.index + repair.inserted.min(MAX_LISTED))
            .find_map(|it| self.opener(it))
    }

    /// The quote of the string that a repair closes.
    fn open_quote(&self, repair: &Repair) -> Option<char> {
        let piece = repair.removed.first().filter(|_| repair.manner == Manner::Finishing)?;
        open_quote(piece.text(self.input)).map(char::from)
    }

    fn describe(&self, repair: &Repair, error: usize) -> String {
        let made_up = &self.pieces[repair.index..][..repair.inserted];
        if let [Piece { content: Content::Misindented(_), .. }] = repair.removed[..] {
            return "indent or dedent this line to the level of its block".into();
        }
        match (repair.manner, self.open_quote(repair)) {
            (Manner::Indent, _) => return "indent this line".into(),
            (Manner::Dedent, _) => return "dedent this line".into(),
            (_, Some(quote)) => {
                return format!("insert {:?} to close the string", quote.to_string());
            }
            _ => {}
        }
        let names = made_up
            .iter()
            .take(MAX_LISTED)
            .filter_map(|it| it.symbol())
            .map(|it| self.menu.terminal(it).to_string());
        let mut inserted = names.collect::<Vec<_>>().join(" ");
        if made_up.len() > MAX_LISTED {
            inserted += &format!(" and {} more", made_up.len() - MAX_LISTED);
        }

        let Some(&first) = repair.removed.first() else {
            let opener = self.opener_of(repair);
            let purpose = opener
                .map(|it| format!(" to close the {} of {}", self.quoted(it, it), self.place(it)));
            let next = self
                .pieces
                .get(repair.index + repair.inserted)
                .filter(|it| it.start as usize != error && it.start < it.end);
            let place = next.map(|&it| match it.text(self.input) {
                b"\n" | b"\r\n" | b"\r" => format!(" at the end of {}", self.place(it)),
                _ => format!(" before the {} of {}", self.quoted(it, it), self.place(it)),
            });
            return format!(
                "insert {inserted}{}{}",
                place.unwrap_or_default(),
                purpose.unwrap_or_default()
            );
        };
        let last = repair.removed[repair.removed.len() - 1];
        if let (Some(only), [_], []) = (first.symbol(), &repair.removed[..], made_up) {
            if self.menu.is_indent(only) {
                return "dedent this line to the level of its block".into();
            } else if self.menu.is_trailing(only) {
                return "remove the skipped text at the end".into();
            }
        }
        let removed = match self.quoted(first, last) {
            text if first.start as usize == error => text,
            text => format!("the {text} of {}", self.place(first)),
        };
        if made_up.is_empty() {
            format!("remove {removed}")
        } else {
            format!("replace {removed} with {inserted}")
        }
    }

    fn quoted(&self, first: Piece, last: Piece) -> String {
        match self.input {
            _ if first.start == last.end => {
                first.symbol().map_or(String::new(), |it| self.menu.terminal(it).to_string())
            }
            Input::Text(_) | Input::Bytes(_) => {
                let mut text = Snippet::default();
                text.extend(Piece { end: last.end, ..first }.text(self.input).iter().copied());
                Quoted(text, matches!(self.input, Input::Text(_))).to_string()
            }
            _ if last.end - first.start == 1 => "item".into(),
            _ => format!("{} items", last.end - first.start),
        }
    }

    fn place(&self, piece: Piece) -> String {
        match self.input {
            Input::Text(_) => {
                format!("line {}", Position::START.after(self.input, piece.start as usize).line())
            }
            _ => format!("index {}", piece.start),
        }
    }

    /// The piece of the input that a made-up one closes.
    fn opener(&self, index: usize) -> Option<Piece> {
        let sort = |piece: &Piece| piece.symbol().map(|it| self.menu.sort(it));
        let opener = match sort(&self.pieces[index])? {
            Sort::Closer(pair) => {
                let mut depth = 1;
                self.pieces[..index].iter().rev().take(MAX_SEARCHED).find(|it| {
                    depth += i32::from(sort(it) == Some(Sort::Closer(pair)))
                        - i32::from(sort(it) == Some(Sort::Opener(pair)));
                    depth == 0
                })
            }
            // The innermost match that ends with this keyword and begins with another.
            Sort::Keyword => {
                let from = self.log.partition_point(|it| it.end as usize <= index);
                let ending = self.log[from..]
                    .iter()
                    .take(MAX_SEARCHED)
                    .take_while(|it| it.end as usize == index + 1);
                ending
                    .filter(|it| (it.start as usize) < index)
                    .map(|it| &self.pieces[it.start as usize])
                    .find(|it| sort(it) == Some(Sort::Keyword))
            }
            _ => None,
        };
        opener.copied().filter(|it| !it.is_made_up())
    }
}
