//! A random sentence of about a given size.
//!
//! Each phrase that is still to be written has a share of the size. What one leaves over, or takes
//! beyond its share, is passed on to those after it.

use super::{Sentence, Source, sentences};
use crate::input::Grammar;
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Expansion, Extent, Generator, InputKind, Phrase};

/// Up to this share, all expansions that fit are equally likely.
const SMALL_SHARE: i64 = 24;

const TRIES: u32 = 1024;
const TRIES_BEFORE_SHRINKING: u32 = 32;

/// A grammar's `sample`.
pub fn sample<G: Grammar, S: Sentence>(source: Source, seed: u64, size: usize) -> S {
    let mut random = Random(seed);
    let mut size = u32::try_from(size).unwrap_or(u32::MAX);
    for count in 0..TRIES {
        if let Some(sentence) = source.checked::<G, S>(&draw(source.generator, &mut random, size)) {
            return sentence;
        }
        // The longer a text, the likelier that some place in it is refused.
        if count >= TRIES_BEFORE_SHRINKING && size > 16 {
            size -= size / 16;
        }
    }
    sentences::<G, S>(source).next().expect("a grammar whose tokens can stand side by side")
}

/// SplitMix64. It is written out because a sample must not change with another crate's version.
pub(super) struct Random(pub(super) u64);

impl Random {
    /// From zero to `most`, inclusive.
    fn up_to(&mut self, most: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((u128::from(bits ^ bits >> 31) * (u128::from(most) + 1)) >> 64) as u64
    }

    fn one_in(&mut self, odds: u64) -> bool {
        self.up_to(odds - 1) == 0
    }

    /// Each item with the chance of its weight; `None` if all weights are zero.
    fn choose<T>(
        &mut self,
        items: impl Iterator<Item = T> + Clone,
        weight: impl Fn(&T) -> u64,
    ) -> Option<T> {
        let total: u64 = items.clone().map(|it| weight(&it)).sum();
        let mut left = self.up_to(total.checked_sub(1)?);
        items.into_iter().find(|it| left.checked_sub(weight(it)).map(|rest| left = rest).is_none())
    }
}

#[derive(Clone, Copy)]
struct Task {
    phrase: Phrase,
    share: i64,
    /// The highest appetite among the tasks that come after it.
    rival: u32,
}

/// The symbols of a text that the generator's rules allow.
pub(super) fn draw(generator: &Generator<'_>, random: &mut Random, size: u32) -> Vec<u32> {
    let start = generator.extent(generator.start);
    let mut symbols = Vec::new();
    let is_too_small = size < start.least || random.one_in(2 + u64::from(size).pow(2));
    if generator.accepts_empty && is_too_small {
        return symbols;
    }
    let mut tasks =
        vec![Task { phrase: generator.start, share: size.max(start.least).into(), rival: 0 }];
    // What is passed on is never below minus the slack, which bounds the whole.
    let mut passed_on = 0;
    let slack = i64::from(size / 4 + 2);
    while let Some(Task { phrase, mut share, rival }) = tasks.pop() {
        let own = generator.extent(phrase);
        if passed_on < 0 || own.appetite >= rival {
            share += core::mem::take(&mut passed_on);
        }
        let room = if random.one_in(4) { share + slack } else { share.max(own.least.into()) };
        let is_small = share <= SMALL_SHARE;
        let may_stop = rival > 1 && (is_small || rival >= own.appetite) && random.one_in(3);
        let wanted = if may_stop { 0 } else { share - share / 4 };

        let options = generator.expansions(phrase).map(|it| (it, generator.extent_of(it)));
        let fitting = options.filter(|(_, it)| i64::from(it.least) <= room);
        let longest = fitting.clone().map(|(_, extent)| i64::from(extent.most)).max().unwrap_or(0);
        let wanted = if wanted > longest && rival > 1 { 0 } else { wanted.min(longest) };
        let weight = |&(_, it): &(Expansion, Extent)| match i64::from(it.most) >= wanted {
            true if !is_small => u64::from(it.appetite.min(10_000)).pow(3),
            is_long_enough => u64::from(is_long_enough),
        };
        let Some((expansion, extent)) = random.choose(fitting, weight) else { continue };

        let extra = (share - i64::from(extent.least)).clamp(0, (extent.most - extent.least).into());
        passed_on += share - i64::from(extent.least) - extra;
        match expansion {
            Expansion::Symbol(set) => symbols.extend(symbol(generator, set, random)),
            Expansion::Same(phrase) => {
                tasks.push(Task { phrase, share: i64::from(extent.least) + extra, rival })
            }
            Expansion::Pair(left, right) => {
                let a = generator.extent(left);
                let b = generator.extent(right);
                let first = split(a, b, extra as u64, random) as i64;
                tasks.push(Task {
                    phrase: right,
                    share: i64::from(b.least) + extra - first,
                    rival,
                });
                tasks.push(Task {
                    phrase: left,
                    share: i64::from(a.least) + first,
                    rival: rival.max(b.appetite),
                });
            }
        }
    }
    symbols
}

/// How much of `extra`, which the two can hold together, goes to the first.
fn split(a: Extent, b: Extent, extra: u64, random: &mut Random) -> u64 {
    let less = u64::from(a.appetite.min(b.appetite));
    let more = u64::from(a.appetite.max(b.appetite));
    let mut modest = random.up_to(extra);
    if less < more {
        // Each order of size is as likely as another.
        let most = (extra * less / more).max(extra.min(4));
        let halvings = random.up_to(most.max(1).ilog2().into());
        modest = random.up_to(most >> halvings);
    }
    let first = if a.appetite <= b.appetite { modest } else { extra - modest };
    first.clamp(extra.saturating_sub((b.most - b.least).into()), (a.most - a.least).into())
}

/// Mostly a readable one.
fn symbol(generator: &Generator<'_>, set: u32, random: &mut Random) -> Option<u32> {
    let is_free = generator.vocabulary.kind == InputKind::Words || random.one_in(16);
    let weight = |&(first, _): &(u32, u32)| {
        if is_free || (0x20..0x7F).contains(&first) { 1 << 16 } else { 1 }
    };
    let of_class = |&class: &u32| generator.ranges(class).next().as_ref().map_or(0, weight);
    let class = random.choose(generator.sets.get(set as usize).iter(), of_class)?;
    let (first, last) = random.choose(generator.ranges(class), weight)?;
    Some(first + random.up_to((last - first).into()) as u32)
}
