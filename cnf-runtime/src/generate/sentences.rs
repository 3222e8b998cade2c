//! The iterator behind `sentences`.

use super::shapes::Shapes;
use super::{Sentence, Source};
use crate::input::Grammar;
use alloc::vec::Vec;
use cnf_tables::Generator;

/// After so many shapes in a row that are no sentences, the rest are taken to be none either. It
/// takes tokens that cannot stand side by side, or levels that refuse all that is longer.
const MOST_REFUSALS: usize = 10_000;

/// A grammar's `sentences`.
pub fn sentences<G: Grammar, S: Sentence>(source: Source) -> impl Iterator<Item = S> {
    let generator = source.generator;
    let mut shapes = Shapes::new(source.generator);
    let mut shape = Vec::new();
    let mut symbols = Vec::new();
    let next = move || {
        if advance(generator, &shape, &mut symbols) {
            return Some(source.spell(&symbols));
        }
        let mut refusals = 0;
        while refusals < MOST_REFUSALS {
            shape = shapes.next()?.to_vec();
            symbols = first_symbols(generator, &shape);
            // All the sentences of one shape have the same verdict.
            if let Some(sentence) = source.checked::<G, S>(&symbols) {
                return Some(sentence);
            }
            refusals += 1 + shape.len() / 16;
        }
        None
    };
    core::iter::from_fn(next).fuse()
}

pub(super) fn first_symbols(generator: &Generator<'_>, shape: &[u32]) -> Vec<u32> {
    shape.iter().filter_map(|&class| Some(generator.ranges(class).next()?.0)).collect()
}

/// Counts on through the symbols of the classes, and returns whether there was a next string.
fn advance(generator: &Generator<'_>, shape: &[u32], symbols: &mut [u32]) -> bool {
    symbols.iter_mut().zip(shape).rev().any(|(symbol, &class)| {
        let from_here =
            generator.ranges(class).skip_while(|&(first, last)| !(first..=last).contains(symbol));
        let mut later = from_here
            .enumerate()
            .flat_map(|(index, (first, last))| if index == 0 { *symbol + 1 } else { first }..=last);
        let next = later.next();
        *symbol = next.or(generator.ranges(class).next().map(|(first, _)| first)).unwrap_or(0);
        next.is_some()
    })
}
