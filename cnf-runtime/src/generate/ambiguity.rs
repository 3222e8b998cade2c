//! A bounded search for a sentence with two trees.
//!
//! It lists the shortest sentences, then tries ever larger random ones, and builds the forest of
//! each. A large witness is cut down for as long as it stays one. Each stage has a fixed amount of
//! work.

use super::sample::{Random, draw};
use super::sentences::first_symbols;
use super::shapes::Shapes;
use super::{Sentence, Source};
use crate::input::Grammar;
use crate::limits::Limits;
use crate::parse::{Count, forest};
use alloc::vec::Vec;

/// What each stage may spend, in records of forests and steps of like cost. It is sized for
/// unoptimized builds, where tests run.
const LISTING_WORK: u64 = 300_000;
const SAMPLING_WORK: u64 = 900_000;
const SHORTENING_WORK: u64 = 400_000;

/// What a sentence costs before it has a forest.
const WORK_PER_SENTENCE: u64 = 16;
const LARGEST_SAMPLE: u64 = 96;

/// A grammar's `find_ambiguity`. It lists the shortest sentences, and then tries ever larger
/// samples.
pub fn find_ambiguity<G: Grammar, S: Sentence>(source: Source) -> Option<S> {
    let generator = source.generator;
    let is_ambiguous = |symbols: &[u32], work: &mut u64| {
        *work += WORK_PER_SENTENCE + 4 * symbols.len() as u64;
        let limits = Limits::DEFAULT.work(8 * SAMPLING_WORK);
        let sentence: S = source.spell(symbols);
        match sentence.with_input(|input| forest::<G, ()>(source.parse_tables, &(), input, limits))
        {
            Ok(forest) => {
                *work += forest.size() as u64;
                forest.count() != Count::Exactly(1)
            }
            Err(error) => {
                *work +=
                    if error.kind() == crate::ErrorKind::WorkLimit { SAMPLING_WORK / 4 } else { 0 };
                false
            }
        }
    };

    let mut shapes = Shapes::new(generator);
    let mut work = 0;
    while work + shapes.work / 4 < LISTING_WORK {
        // If the shapes run out, every sentence has been tried.
        let symbols = first_symbols(generator, shapes.next()?);
        if is_ambiguous(&symbols, &mut work) {
            return Some(source.spell(&symbols));
        }
    }

    let mut random = Random(0);
    let mut work = 0;
    let least = generator.extent(generator.start).least;
    while work < SAMPLING_WORK {
        let size = least + 8 + (LARGEST_SAMPLE * work / SAMPLING_WORK) as u32;
        let symbols = draw(generator, &mut random, size);
        if is_ambiguous(&symbols, &mut work) {
            return Some(source.spell(&shorten(symbols, is_ambiguous)));
        }
    }
    None
}

/// Cuts out parts for as long as the rest is still a witness.
fn shorten(mut symbols: Vec<u32>, is_witness: impl Fn(&[u32], &mut u64) -> bool) -> Vec<u32> {
    let mut width = symbols.len();
    let mut work = 0;
    while width > 0 && work < SHORTENING_WORK {
        let mut cuts =
            (width..=symbols.len()).map(|end| [&symbols[..end - width], &symbols[end..]].concat());
        match cuts.find(|rest| work < SHORTENING_WORK && is_witness(rest, &mut work)) {
            Some(rest) => symbols = rest,
            None => width -= 1,
        }
    }
    symbols
}
