//! The `Generator` table.

use super::extents::extents;
use super::phrases::Phrases;
use super::spelling::spellings;
use crate::base::{Diagnostic, Location, SymbolSet, Writer};
use crate::check::Checked;
use crate::grammar::Cnf;
use crate::lexer::Lexer;
use crate::regular::Alphabet;
use cnf_tables::Expansion::{Pair, Same};
use cnf_tables::{Extent, InputKind, Phrase};

/// The most symbols that the shortest sentence may have.
const MAX_LEAST: u32 = 100_000;

pub(crate) fn generator(
    checked: &Checked,
    lexer: Option<&Lexer>,
    cnf: &Cnf,
    location: Location,
) -> Result<Vec<u8>, Diagnostic> {
    let refuse = |why: &str| Err(Diagnostic::error(location, format!("`#[generate]` {why}")));
    if checked.vocabulary.kind == InputKind::Tokens {
        return refuse(
            "needs a grammar over text, bytes or words: it cannot make values from patterns",
        );
    }
    if lexer.is_some_and(|it| it.steering.is_some()) {
        return refuse(
            "cannot spell tokens that depend on their context; remove it, or do without \
             `#[contextual]`, `#[indent]`, `#[scan]` and lookaheads at skipped text",
        );
    }
    let mut phrases = Phrases::default();
    let (start, symbols, first_rule) = match lexer {
        Some(lexer) => over_tokens(cnf, lexer, &mut phrases),
        None => over_symbols(cnf, checked, &mut phrases),
    };
    let extents = extents(&mut phrases, first_rule);
    let least = extents[start.0 as usize].least;
    if least > MAX_LEAST && !(cnf.accepts_empty() && least == Extent::ENDLESS) {
        return refuse(&format!("finds no sentence of 1 to {MAX_LEAST} symbols in this grammar"));
    }

    let mut writer = Writer::default();
    writer.number(cnf.accepts_empty().into());
    writer.number(start.0);
    writer.numbers(
        &extents.iter().flat_map(|it| [it.least, it.most, it.appetite]).collect::<Vec<_>>(),
    );
    writer.lists(
        phrases
            .expansions
            .iter()
            .map(|own| own.iter().flat_map(|it| it.encode()).collect::<Vec<_>>()),
    );
    writer.lists(phrases.sets.into_iter());
    let is_words = checked.vocabulary.kind == InputKind::Words;
    writer.lists(symbols.iter().map(|class| readable_first(class, is_words)));
    Ok(writer.finish())
}

/// The start, the symbols of each class, and the first phrase that is a rule of the grammar.
type Made = (Phrase, Vec<SymbolSet>, usize);

fn over_symbols(cnf: &Cnf, checked: &Checked, phrases: &mut Phrases) -> Made {
    let grammar = cnf.grammar();
    let sets: Vec<_> = grammar.terminals.all().iter().chain(checked.terminals.all()).collect();
    let alphabet = Alphabet::new(&sets, checked.vocabulary.last_symbol());
    let heads = phrases.several(grammar.bodies.len());
    for id in cnf.heads() {
        let head = heads[id.index()];
        for (a, b) in cnf.pairs(id) {
            phrases.add(head, Pair(heads[a.index()], heads[b.index()]));
        }
        for terminal in cnf.terminals(id) {
            let symbol =
                phrases.symbol(alphabet.classes_of(grammar.terminals.get(terminal)).members());
            phrases.add(head, Same(symbol));
        }
    }
    (heads[grammar.start.index()], alphabet.symbols(), 0)
}

/// Each nonterminal has two phrases, of which one ends the sentence and so needs no separator.
fn over_tokens(cnf: &Cnf, lexer: &Lexer, phrases: &mut Phrases) -> Made {
    let grammar = cnf.grammar();
    let spellings = spellings(lexer, phrases);
    let first_rule = phrases.expansions.len();
    let [inner, last] = [(); 2].map(|()| phrases.several(grammar.bodies.len()));
    for id in cnf.heads() {
        for (left, right) in cnf.pairs(id) {
            for heads in [&inner, &last] {
                phrases.add(heads[id.index()], Pair(inner[left.index()], heads[right.index()]));
            }
        }
        let ranges = cnf.terminals(id).flat_map(|it| grammar.terminals.get(it).ranges());
        for spelling in ranges
            .flat_map(|&(first, last)| first..=last)
            .filter_map(|kind| spellings.get(kind as usize))
        {
            phrases.add(inner[id.index()], Same(spelling.spaced));
            phrases.add(last[id.index()], Same(spelling.bare));
        }
    }
    (last[grammar.start.index()], lexer.alphabet.symbols(), first_rule)
}

/// The bounds of a class's ranges: first the small letters, then the rest of printable ASCII.
fn readable_first(class: &SymbolSet, is_words: bool) -> Vec<u32> {
    const BANDS: [(u32, u32); 6] =
        [(0x61, 0x7A), (0x20, 0x60), (0x7B, 0x7E), (0x0A, 0x1F), (0, 0x09), (0x7F, u32::MAX)];
    let bands = if is_words { &[(0, u32::MAX)] } else { &BANDS[..] };
    let within = |&(low, high): &(u32, u32)| {
        class.ranges().iter().map(move |&(first, last)| [first.max(low), last.min(high)])
    };
    bands.iter().flat_map(within).filter(|[first, last]| first <= last).flatten().collect()
}
