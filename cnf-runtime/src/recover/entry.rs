//! `parse_recovering` and `value_recovering`.

use super::edits::Balance;
use super::help::Helper;
use super::menu::{Menu, Sort};
use super::piece::{Piece, Pieces};
use super::repair::{Mistake, Repairer};
use super::source::Source;
use super::trials::Runner;
use crate::error::{Detail, Error};
use crate::input::{Grammar, Input, Position};
use crate::lexer::{Chunk, Failure, Memory, Mismatch, Reader, Token};
use crate::limits::{Budget, ErrorKind, Limits, Stop};
use crate::parse::{Event, Meter, Reductions, Spans, Tree, find, parse, reductions, trim_gaps};
use crate::verdict::with_engine;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{EventTag, ParseTables};

/// What all trials on one input may take, in pieces: at least, and for each byte or item.
const EFFORT: usize = 8_000_000;
const EFFORT_PER_SYMBOL: usize = 2;

/// Precedence shows only in the parser, so each place that it rules out costs another round.
const MAX_ROUNDS: usize = 48;

/// A repaired input, parsed.
struct Recovered {
    pieces: Vec<Piece>,
    mistakes: Vec<Mistake>,
    mismatches: Vec<Mismatch>,
    skipped: Vec<Token>,
    /// With the offsets of pieces.
    log: Vec<Event>,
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
    let tree = recovered.map(|Recovered { pieces, skipped, mut log, .. }| {
        for (index, event) in log.iter_mut().enumerate() {
            let own = &pieces[event.start as usize..event.end as usize];
            if event.first as usize == index
                && event.tag != Event::GAP
                && !own.is_empty()
                && own.iter().all(|it| it.is_made_up())
            {
                event.tag.0 |= EventTag::MISSING;
            }
        }
        // Removed text can lie before a gap, so gaps are trimmed here, in pieces, and then emptied.
        trim_gaps(&mut log);
        for gap in log.iter_mut().filter(|it| it.tag == Event::GAP) {
            gap.end = gap.start;
        }
        spans::<G>(&pieces, erased).apply(&mut log);
        Tree::new(tables, input, log).with_skipped(skipped)
    });
    (tree, errors)
}

/// What a grammar's `value_recovering` runs. `recoveries` has, in order, each reduction of a rule
/// with a `#[recover]` alternative, and the reduction of that alternative.
pub fn reductions_recovering<G: Grammar>(
    tables: &ParseTables<'static>,
    tokens: &[ParseTables<'static>],
    recoveries: &[[u32; 2]],
    input: Input<'_>,
    limits: Limits,
) -> (Option<Reductions>, Vec<Error<G>>) {
    let (recovered, mut errors) = match reductions(tables, tokens, input, limits) {
        Ok(steps) => return (Some(steps), Vec::new()),
        Err(first) => recover(tables, input, limits, first),
    };
    let steps = recovered.and_then(|recovered| {
        let log = without_repairs(&recovered, recoveries)?;
        Reductions::new(log, tables, tokens, &spans::<G>(&recovered.pieces, input), input, limits)
            .map_err(|limit| errors.push(limit))
            .ok()
    });
    (steps, errors)
}

/// The log with one event in place of the innermost recovering match around each repair, if each
/// has such a match.
fn without_repairs(recovered: &Recovered, recoveries: &[[u32; 2]]) -> Option<Vec<Event>> {
    // A made-up piece, or the two pieces around what was removed, as the least range that holds it.
    let mut open = alloc::collections::BTreeSet::new();
    for repair in recovered.mistakes.iter().flat_map(|it| &it.repairs) {
        let index = repair.index as u32;
        open.extend((index..index + repair.inserted as u32).map(|it| (it, it + 1)));
        if repair.inserted == 0 {
            open.insert((index.checked_sub(1)?, index + 1));
        }
    }
    let mut log: Vec<Event> = Vec::new();
    // For each event, the length of the new log before it.
    let mut moved = Vec::with_capacity(recovered.log.len());
    for &event in &recovered.log {
        moved.push(log.len() as u32);
        let mut event = Event { first: moved[event.first as usize], ..event };
        let is_reduction = !event.tag.has(EventTag::LEAF | EventTag::HIDDEN | EventTag::REPARSE);
        if is_reduction
            && let Ok(found) = recoveries.binary_search_by_key(&event.tag.number(), |it| it[0])
        {
            let held: Vec<_> = open
                .range((event.start, 0)..(event.end, 0))
                .filter(|it| it.1 <= event.end)
                .copied()
                .collect();
            if !held.is_empty() {
                log.truncate(event.first as usize);
                event.tag = EventTag(recoveries[found][1]);
            }
            for repair in held {
                open.remove(&repair);
            }
        }
        log.push(event);
    }
    open.is_empty().then_some(log)
}

fn spans<G: Grammar>(pieces: &[Piece], input: Input<'_>) -> Spans {
    let places = pieces.iter().map(|it| [it.start, it.end]).chain([[input.length() as u32; 2]]);
    Spans::new(places.collect(), G::__tables().lexer.as_ref(), |index| pieces[index].symbol())
}

/// `first` is the error that parsing gave.
fn recover<G: Grammar>(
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
            let error = |mistake: &Mistake| {
                let own = error_of(mistake, &recovered.mismatches, input, limits);
                let own = if (own.offset(), own.kind()) == (first.offset(), first.kind()) {
                    first.clone()
                } else {
                    own
                };
                let help = helper.help(&mistake.repairs, own.offset());
                own.with_help(help)
            };
            let errors = led_by(first.clone(), recovered.mistakes.iter().map(error).collect());
            (Some(recovered), errors)
        }
        Err(kind) => (
            None,
            vec![first, Error::new(kind, Position::START.after(input, input.length()), limits)],
        ),
    }
}

/// Parsing tells of precedence only in a sentence, so its error can come after those of precedence,
/// whose repair may even have mended it.
fn led_by<G: Grammar>(first: Error<G>, mut errors: Vec<Error<G>>) -> Vec<Error<G>> {
    let earlier = errors.partition_point(|it| it.offset() < first.offset());
    if earlier > 0 && errors.get(earlier).is_none_or(|it| it.offset() != first.offset()) {
        let help = errors[earlier - 1].help().unwrap_or_default().into();
        errors.insert(earlier, first.with_help(help));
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
    let mut effort = EFFORT.saturating_add(EFFORT_PER_SYMBOL.saturating_mul(input.length()));
    let mut budget = Budget::new(limits);
    for _ in 0..MAX_ROUNDS {
        let mut meter = Meter::new(limits);
        meter.earn_memory(input.length());
        let source = Source::new(G::__tables().lexer.as_ref(), input, &mut meter)?;
        let mut recovered = with_engine(G::__tables(), limits, |engine| {
            let mut repairer = Repairer {
                runner: Runner { source, engine, refused: &refused, effort },
                menu,
                banned: &banned,
                meter,
                pieces: Vec::new(),
                mistakes: Vec::new(),
                tables: G::__tables(),
                balance: Balance::default(),
                cheapest: None,
                indentation: None,
            };
            repairer.repair_all()?;
            let Repairer { runner, pieces, mistakes, .. } = repairer;
            effort = runner.effort;
            Ok(Recovered {
                pieces,
                mistakes,
                mismatches: runner.source.mismatches,
                skipped: runner.source.skipped,
                log: Vec::new(),
            })
        })?;
        place_made_up(&mut recovered, menu, input);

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

/// Gives each made-up piece an empty span: in the place of what it replaces, or else beside the
/// piece that it belongs with.
fn place_made_up(recovered: &mut Recovered, menu: &Menu, input: Input<'_>) {
    let pieces = &mut recovered.pieces;
    for repair in recovered.mistakes.iter().flat_map(|it| &it.repairs) {
        let before = repair.index.checked_sub(1).map(|it| pieces[it].end);
        let next = pieces[repair.index + repair.inserted..]
            .iter()
            .find(|it| !it.is_made_up())
            .map(|it| it.start);
        let mut at = repair.removed.first().map(|it| it.start).max(before).or(next).unwrap_or(0);
        for piece in &mut pieces[repair.index..][..repair.inserted] {
            let leads = piece
                .symbol()
                .is_some_and(|it| matches!(menu.sort(it), Sort::Opener(_) | Sort::Name));
            let ends_line = next.is_none_or(|next| {
                input.bytes().get(at as usize..next as usize).is_some_and(|it| it.contains(&b'\n'))
            });
            if leads && !ends_line && repair.removed.is_empty() {
                at = next.unwrap_or(at);
            }
            piece.start = at;
            piece.end = at;
        }
    }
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
