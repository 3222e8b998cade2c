//! Where in the text a made-up piece stands.

use super::lines::is_line_break;
use super::menu::{Menu, Sort};
use super::piece::Piece;
use super::proposal::Manner;
use super::repair::Mistake;
use crate::input::Input;

/// Gives each made-up piece an empty span: in the place of what it replaces, or else beside the
/// piece that it belongs with. A name or an opener belongs with the next, and all else with the one
/// before.
pub(super) fn place_made_up(
    pieces: &mut [Piece],
    mistakes: &[Mistake],
    menu: &Menu,
    input: Input<'_>,
) {
    let mut repairs = mistakes.iter().flat_map(|it| &it.repairs).peekable();
    while let Some(repair) = repairs.next() {
        let end = repair.index + repair.inserted;
        let before = repair.index.checked_sub(1).map(|it| pieces[it]);
        let removed_next =
            repairs.peek().filter(|it| it.index == end).and_then(|it| it.removed.first());
        let next = removed_next.or(pieces[end..].iter().find(|it| !it.is_made_up())).copied();

        // Where a lookahead sees skipped text, what is inserted must not come between that text and
        // the next token.
        let is_pinned = menu.sees_gaps() && repair.manner == Manner::Plain;
        let first = repair.removed.first();
        // With layout, the line ends among the removed pieces were read before the insertion.
        let replaced = if menu.has_layout() {
            repair.removed.iter().rfind(|it| !it.is_blank(input)).or(first)
        } else {
            first
        };
        let replaced = replaced.filter(|_| !is_pinned).map(|it| it.start);
        let begins_line =
            before.is_none_or(|it| menu.has_layout() && it.is_blank(input) && !it.is_made_up());
        let mut at = replaced.max(before.map(|it| it.end)).unwrap_or(0);
        let may_move = repair.removed.is_empty() && !is_pinned;

        for piece in &mut pieces[repair.index..end] {
            let leads = piece
                .symbol()
                .is_some_and(|it| matches!(menu.sort(it), Sort::Opener(_) | Sort::Name));
            if let Some(next) = next.filter(|_| may_move) {
                let between =
                    input.bytes().get(at as usize..next.start as usize).unwrap_or_default();
                let ends_line = between.iter().any(|&it| is_line_break(it))
                    || menu.tables.lexer.is_some() && next.is_blank(input);
                if begins_line || leads && !ends_line {
                    at = at.max(next.start);
                }
            }
            (piece.start, piece.end) = (at, at);
        }
    }
}
