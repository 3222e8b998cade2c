//! What can stand at a cursor.

use super::menu::Menu;
use super::piece::Piece;
use super::repair::Repairer;
use crate::error::Expected;
use crate::input::{Grammar, Input};
use crate::lexer::{Chunk, Sequel};
use crate::limits::{ErrorKind, Limits};
use crate::verdict::with_engine;
use core::fmt;
use core::ops::Range;

/// What can stand at a place in an input of the grammar `G`, for an editor to offer.
///
/// ```
/// cnf_grammar::cnf_grammar! {
///     #[lexer] #[skip(Space)]
///     grammar Query { Q -> "select" Name ("from" | "into") Name; #[token] Name -> ('a'..='z')+; Space -> " "; }
/// }
///
/// let here = Query::completions("select a fr", 11);
/// assert_eq!((here.span(), here.expected().to_string()), (9..11, r#""from" or "into""#.into()));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Completions<G: Grammar> {
    span: Range<usize>,
    expected: Expected<G>,
}

impl<G: Grammar> Completions<G> {
    /// What a completion replaces: the part of a word that stands before the cursor. It is empty if
    /// there is none.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What can stand at the start of the span, once earlier errors are repaired. It is empty if a
    /// limit was reached.
    pub fn expected(&self) -> &Expected<G> {
        &self.expected
    }
}

impl<G: Grammar> fmt::Debug for Completions<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Completions")
            .field("span", &self.span)
            .field("expected", &self.expected)
            .finish()
    }
}

/// A grammar's `completions`.
pub fn completions<G: Grammar>(input: Input<'_>, offset: usize) -> Completions<G> {
    let menu = Menu::of(G::__tables());
    let typed = before(input, offset);
    let end = typed.length();
    let found = read::<G>(typed, &menu).and_then(|(expected, last)| {
        let ends_word =
            |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        match last
            .filter(|it| it.end as usize == end && it.text(typed).last().is_some_and(ends_word))
        {
            Some(word) => {
                Ok((word.start as usize, read(before(input, word.start as usize), &menu)?.0))
            }
            None => Ok((end, expected)),
        }
    });
    let (start, expected) = found.unwrap_or((end, Expected::NOTHING));
    Completions { span: start..end, expected }
}

/// The input up to an offset, or up to the nearest one before it that is possible.
fn before(input: Input<'_>, offset: usize) -> Input<'_> {
    let offset = offset.min(input.length());
    match input {
        Input::Text(text) => {
            Input::Text((0..=offset).rev().find_map(|it| text.get(..it)).unwrap_or(""))
        }
        other => Input::Bytes(&other.bytes()[..offset]),
    }
}

/// What can follow an input once it is repaired, and the last piece that it has, kept or not.
fn read<G: Grammar>(
    input: Input<'_>,
    menu: &Menu,
) -> Result<(Expected<G>, Option<Piece>), ErrorKind> {
    with_engine(G::__tables(), Limits::DEFAULT, |engine| {
        let chunk = Chunk { sequel: Sequel::Pause, ..Chunk::whole(input) };
        let mut repairer = Repairer::new(chunk, menu, engine)?;
        let gap = repairer.repair_all()?.take_gap();
        let expected = Expected::after_gap(&repairer.expected()?, gap);
        let removed =
            repairer.mistakes.iter().flat_map(|it| &it.repairs).flat_map(|it| &it.removed);
        let all = repairer.pieces.iter().chain(removed).filter(|it| it.start < it.end);
        Ok((expected, all.max_by_key(|it| it.end).copied()))
    })
}
