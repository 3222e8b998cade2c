//! Parts the input's symbols into classes, so that each terminal is a set of them.
//!
//! The patterns of a user's own tokens can overlap. Each pair that does gets a further class, for
//! the tokens that match both.

use super::classes::Classes;
use super::rules::Rules;
use crate::base::SymbolSet;
use crate::check::{Ahead, Checked, Overlap, Overlaps, Term};
use crate::regular::Alphabet;
use cnf_tables::InputKind;

/// Rules with nothing but their classes, and a terminal for each of the checked grammar.
pub(super) fn classify(checked: &Checked, overlaps: Option<Overlaps<'_>>) -> Rules {
    let patterns = match checked.vocabulary.kind {
        InputKind::Tokens => &checked.vocabulary.entries[..],
        _ => &[],
    };
    let singles: Vec<_> = (0..patterns.len() as u32).map(SymbolSet::single).collect();
    let sets: Vec<_> = checked.terminals.all().iter().chain(&singles).collect();
    let alphabet = Alphabet::new(&sets, checked.vocabulary.last_symbol());
    let mut classes = alphabet.symbols();
    let mut members: Vec<_> =
        checked.terminals.all().iter().map(|it| alphabet.classes_of(it).members()).collect();

    let tested = if patterns.is_empty() { Vec::new() } else { tested_patterns(checked) };
    let mut doubtful = Vec::new();
    let mut doubtful_patterns = Vec::new();
    for (second, first) in
        (0..patterns.len() as u32).flat_map(|second| (0..second).map(move |first| (second, first)))
    {
        let overlap = overlaps
            .map_or(Overlap::Maybe, |it| it(&patterns[first as usize], &patterns[second as usize]));
        if overlap == Overlap::Never {
            continue;
        }
        if overlap == Overlap::Maybe {
            doubtful.push(classes.len());
        }
        for (own, other) in [(first, second), (second, first)] {
            if tested.contains(&other) {
                doubtful_patterns.push(own);
            }
        }
        for (set, members) in checked.terminals.all().iter().zip(&mut members) {
            if set.contains(first) || set.contains(second) {
                members.push(classes.len() as u32);
            }
        }
        classes.push(SymbolSet::of([first, second]));
    }
    doubtful.extend(
        (0..classes.len())
            .filter(|&class| doubtful_patterns.iter().any(|&it| classes[class].contains(it))),
    );

    let count = classes.len();
    let terminals = members
        .into_iter()
        .map(|it| Classes::of(count, it.into_iter().map(|class| class as usize)));
    Rules {
        nonterminals: Vec::new(),
        productions: Vec::new(),
        terminals: terminals.collect(),
        classes,
        doubtful: Classes::of(count, doubtful),
        sentences: Vec::new(),
    }
}

/// The patterns that some lookahead names.
fn tested_patterns(checked: &Checked) -> Vec<u32> {
    let mut tested = Vec::new();
    for rule in &checked.rules {
        rule.walk(&mut |term| {
            if let Term::Ahead(Ahead::In(set) | Ahead::NotIn(set)) = term {
                tested.extend(checked.terminals.get(*set).members());
            }
        });
    }
    tested
}
