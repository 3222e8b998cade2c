//! `parse_recovering`: repairs an input, parses the result, and makes an error of each mistake.
//!
//! The recognizer that guides the repairs knows nothing of precedence. So the parser may refuse the
//! result, as with `a < b < c` and `#[nonassoc]`. The piece at which it stopped is then
//! **refused**, or **banned** if a repair made it up, and all is run again.

use super::edits::edits;
use super::help::Helper;
use super::menu::Menu;
use super::piece::{Piece, Pieces};
use super::placing::place_made_up;
use super::repair::{Mistake, Repairer};
use crate::error::{Detail, Error, Remedy};
use crate::input::{Grammar, Input, Position};
use crate::lexer::{Chunk, Failure, Memory, Mismatch, Reader, Token};
use crate::limits::{Budget, ErrorKind, Limits, Stop};
use crate::parse::{Event, Spans, Tree, find, parse, trim_trivia};
use crate::verdict::{Fate, with_engine};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{EventTag, Kind, Lexer, ParseTables};

/// Precedence shows only in the parser, so each place that it rules out costs another run over the
/// input.
const MAX_RUNS: usize = 48;

/// A repaired input, parsed.
pub(super) struct Recovered {
    pub(super) pieces: Vec<Piece>,
    pub(super) mistakes: Vec<Mistake>,
    mismatches: Vec<Mismatch>,
    skipped: Vec<Token>,
    /// The log of the repaired input. Its offsets count pieces, not bytes.
    pub(super) log: Vec<Event>,
}

fn is_syntax_error(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd | ErrorKind::Precedence)
}

/// A grammar's `parse_recovering`. `input` and `erased` are the same input.
pub fn parse_recovering<'i, G: Grammar, I: ?Sized>(
    tables: &'static ParseTables<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> (Option<Tree<'i, G, I>>, Vec<Error<G>>) {
    let (recovered, errors) = match parse(tables, input, erased, limits) {
        Ok(tree) => return (Some(tree), Vec::new()),
        Err(first) => recover(tables, erased, limits, first),
    };
    let tree = recovered.map(|recovered| {
        let lexer = G::__tables().lexer.as_ref();
        let tiles = lexer.map(|it| tile(tokens(&recovered, it), erased.length()));
        let Recovered { pieces, mut log, .. } = recovered;
        for (index, event) in log.iter_mut().enumerate() {
            let own = &pieces[event.start as usize..event.end as usize];
            if event.first as usize == index
                && event.tag != Event::TRIVIA
                && !own.is_empty()
                && own.iter().all(|it| it.is_made_up())
            {
                event.tag.0 |= EventTag::MISSING;
            }
        }
        // Removed text can lie before trivia. So the trivia are trimmed off the events here, while
        // offsets still count pieces, and are then emptied so that the tree trims nothing more.
        trim_trivia(&mut log);
        for trivia in log.iter_mut().filter(|it| it.tag == Event::TRIVIA) {
            trivia.end = trivia.start;
        }
        spans::<G>(&pieces, erased).apply(&mut log);
        Tree::new(tables, input, log).with_tokens(tiles.into_iter().flatten())
    });
    (tree, errors)
}

/// The tokens of the input, with what became of each, in no order.
fn tokens(recovered: &Recovered, lexer: &Lexer<'_>) -> Vec<(Token, Fate)> {
    let repairs = recovered.mistakes.iter().flat_map(|it| &it.repairs);
    let removed = repairs.flat_map(|it| &it.removed).filter(|it| it.start < it.end);
    let kept = recovered.pieces.iter().filter(|it| !it.is_made_up());
    let token = |(piece, fate): (&Piece, Fate)| {
        let kind = lexer.kind_of(piece.symbol()? as u16);
        let is_trailing = lexer.steering.is_some_and(|it| it.trailing() == kind);
        (!is_trailing).then_some((Token::new(kind, piece.start.into()..piece.end.into()), fate))
    };
    let pieces = kept.map(|it| (it, Fate::Kept)).chain(removed.map(|it| (it, Fate::Removed)));
    let skipped = recovered.skipped.iter().map(|&it| (it, Fate::Kept));
    let mut all = Vec::with_capacity(recovered.pieces.len() + skipped.len());
    all.extend(pieces.filter_map(token).chain(skipped));
    all
}

/// Puts tokens in order, and fills the gaps between them with text that is no token.
fn tile(mut tokens: Vec<(Token, Fate)>, length: usize) -> impl Iterator<Item = (Token, Fate)> {
    tokens.sort_by_key(|(token, _)| (token.start, token.end));
    let junk = |start, end| (start < end).then(|| (Token::new(Kind(0), start..end), Fate::NoToken));
    let last = junk(tokens.last().map_or(0, |(token, _)| token.end), length as u64);
    let mut end = 0;
    let with_junk_before = move |(token, fate): (Token, Fate)| {
        debug_assert!(end <= token.start, "no two tokens overlap");
        let before = junk(core::mem::replace(&mut end, token.end), token.start);
        before.into_iter().chain([(token, fate)])
    };
    tokens.into_iter().flat_map(with_junk_before).chain(last)
}

pub(super) fn spans<G: Grammar>(pieces: &[Piece], input: Input<'_>) -> Spans {
    let places = pieces.iter().map(|it| [it.start, it.end]).chain([[input.length() as u32; 2]]);
    Spans::new(places.collect(), G::__tables().lexer.as_ref(), |index| pieces[index].symbol())
}

/// `first` is the error that parsing gave.
pub(super) fn recover<G: Grammar>(
    tables: &ParseTables<'static>,
    input: Input<'_>,
    limits: Limits,
    first: Error<G>,
) -> (Option<Recovered>, Vec<Error<G>>) {
    if !is_syntax_error(first.kind()) {
        return (None, vec![first]);
    }
    let menu = Menu::of(G::__tables());
    match repair_and_parse::<G>(tables, &menu, input, limits) {
        Ok(recovered) => {
            let helper =
                Helper { menu: &menu, input, pieces: &recovered.pieces, log: &recovered.log };
            let edits = edits(&recovered.pieces, &recovered.mistakes, &menu, input);
            let error = |(mistake, edits): (&Mistake, _)| {
                let own = error_of(mistake, &recovered.mismatches, input, limits);
                let own = if own.offset() == first.offset() { first.clone() } else { own };
                let help = helper.help(&mistake.repairs, own.offset());
                own.with_remedy(Remedy {
                    help,
                    edits,
                    opener: helper.first_opener(&mistake.repairs),
                })
            };
            let errors =
                led_by(first.clone(), recovered.mistakes.iter().zip(edits).map(error).collect());
            (Some(recovered), errors)
        }
        Err(kind) => (
            None,
            vec![first, Error::new(kind, Position::START.after(input, input.length()), limits)],
        ),
    }
}

/// Puts the error that `parse` gives at the front. `parse` reports precedence only in an input with
/// no other error, so recovery may have found errors of precedence before that one. Their repair
/// may even have mended it, and then it is added.
fn led_by<G: Grammar>(first: Error<G>, mut errors: Vec<Error<G>>) -> Vec<Error<G>> {
    let earlier = errors.partition_point(|it| it.offset() < first.offset());
    if earlier > 0 && errors.get(earlier).is_none_or(|it| it.offset() != first.offset()) {
        let help = errors[earlier - 1].help().unwrap_or_default().into();
        errors.insert(earlier, first.with_remedy(Remedy { help, edits: Vec::new(), opener: None }));
    }
    if let Some(leading) = errors.get_mut(..=earlier) {
        leading.rotate_right(1);
    }
    errors
}

fn repair_and_parse<G: Grammar>(
    tables: &ParseTables<'static>,
    menu: &Menu,
    input: Input<'_>,
    limits: Limits,
) -> Result<Recovered, ErrorKind> {
    let mut refused = Vec::new();
    let mut banned = Vec::new();
    // What the earlier runs have left.
    let mut effort = None;
    let mut budget = Budget::new(limits);
    for _ in 0..MAX_RUNS {
        let mut recovered = with_engine(G::__tables(), limits, |engine| {
            engine.choose_start(tables.marker)?;
            let mut repairer = Repairer::new(Chunk::whole(input), menu, engine)?;
            repairer.banned = &banned;
            repairer.runner.refused = &refused;
            repairer.runner.effort = effort.unwrap_or(repairer.runner.effort);
            repairer.repair_all()?;
            let Repairer { runner, pieces, mistakes, .. } = repairer;
            effort = Some(runner.effort);
            Ok(Recovered {
                pieces,
                mistakes,
                mismatches: runner.source.mismatches,
                skipped: runner.source.skipped,
                log: Vec::new(),
            })
        })?;
        place_made_up(&mut recovered.pieces, &recovered.mistakes, menu, input);

        let pieces = &recovered.pieces;
        match find(tables, Input::Items(&Pieces { pieces, input }), &mut budget, &mut || true)
            .map_err(|it| it.stop)
        {
            Ok(log) => return Ok(Recovered { log, ..recovered }),
            Err(Stop { at, kind: ErrorKind::UnexpectedSymbol }) => {
                let made_up = pieces
                    .get(at)
                    .filter(|it| it.is_made_up())
                    .and_then(|it| Some((at, it.symbol()?)));
                match made_up.filter(|it| !banned.contains(it)) {
                    Some(symbol) => banned.push(symbol),
                    None => refused.extend(
                        pieces.iter().take(at + 1).rfind(|it| it.start < it.end).map(|it| it.start),
                    ),
                }
                refused.sort_unstable();
                budget.spend(pieces.len() as u64 * 64)?;
            }
            Err(stop) => return Err(stop.kind),
        }
    }
    Err(ErrorKind::WorkLimit)
}

fn error_of<G: Grammar>(
    mistake: &Mistake,
    mismatches: &[Mismatch],
    input: Input<'_>,
    limits: Limits,
) -> Error<G> {
    let at = mistake.piece.map_or(input.length(), |it| it.start as usize);
    let position = || Position::START.after(input, at);
    let error = match (mistake.piece, &G::__tables().lexer) {
        (Some(piece), _) if mistake.is_refused => {
            return Error::new(ErrorKind::Precedence, position(), limits)
                .with_found((piece.end - piece.start) as usize, Detail::None);
        }
        (Some(piece), Some(lexer)) if at < input.length() => {
            let refused = Failure::Refused(
                ErrorKind::UnexpectedSymbol,
                piece.symbol().unwrap_or(0) as u16,
                piece.start.into()..piece.end.into(),
            );
            let failure = piece.mismatch(mismatches).map_or(refused, Failure::Text);
            Error::from_failure(
                failure,
                &Reader::new(lexer),
                &Chunk::whole(input),
                &mut Memory::on_heap(),
                limits,
            )
        }
        _ if at == input.length() => Error::new(ErrorKind::UnexpectedEnd, position(), limits),
        _ => Error::at_symbol(
            Position::START,
            input,
            Stop { at, kind: ErrorKind::UnexpectedSymbol },
            limits,
        ),
    };
    error.with_classes(&mistake.expected)
}
