//! Takes lookaheads out of plain rules, and keeps the language.
//!
//! What a nonterminal can match depends on the symbol that follows it, but only through the few
//! lookaheads that can stand at its end. So the pass hands the follower down. It makes a **copy**
//! `A[f, n]` for the matches of `A` that are not empty, begin with a symbol in `f`, and are
//! followed by a symbol that answers those lookaheads as `n` says. A rule `A → B C` becomes
//!
//! ```text
//! A[f, n] → B[f, b] C[b, n]     for each block b of followers that B tells apart
//! ```
//!
//! and one more rule each for an empty `B` and an empty `C`. Take `S → A B`, `A → "a" !"b" | "d"`
//! and `B → "b" | "c"`. `A` tells `"b"` from all else. Before `"b"` its copy has only `"d"`, and
//! before `"c"` it has both.
//!
//! Copies are made on demand, and a nonterminal that no lookahead touches stays as it is. A
//! nonterminal has at most as many blocks as there are classes of symbols, so a rule has a
//! polynomial number of copies. The exception is patterns that may overlap: a token can match any
//! choice of those, so `k` of them at the end of one nonterminal make 2ᵏ blocks.

mod binary;
mod copies;
#[allow(missing_docs, reason = "public only through `internal`")]
mod regions;

use super::Lowered;
use crate::base::{Limit, TooLarge};
use crate::check::Overlaps;
use cnf_tables::{InputKind, MAX_PATTERNS};
use copies::Copier;
pub use regions::Compound;
use regions::Regions;

/// The most blocks that one nonterminal may tell apart, if patterns can overlap in any way.
const FEW_BLOCKS: usize = 16;

/// `overlaps` judges the patterns of a grammar `for [T]`.
pub(crate) fn apply_lookaheads(
    lowered: &mut Lowered,
    overlaps: Option<Overlaps<'_>>,
) -> Result<(), TooLarge> {
    if lowered.grammar.vocabulary.kind == InputKind::Tokens && overlaps.is_some() {
        // What the names in patterns stand for is known only to rustc. So for as long as that is
        // cheap, nothing is assumed of them.
        let mut cautious = lowered.clone();
        if apply(&mut cautious, None, FEW_BLOCKS).is_ok() {
            *lowered = cautious;
            return Ok(());
        }
        lowered.trusts_patterns = true;
    }
    apply(lowered, overlaps, MAX_PATTERNS)
}

fn apply(
    lowered: &mut Lowered,
    overlaps: Option<Overlaps<'_>>,
    most_blocks: usize,
) -> Result<(), TooLarge> {
    let Lowered { grammar, tests, further_starts, labelled, compounds, .. } = lowered;
    let rule = grammar.owner(grammar.start);
    let regions = Regions::new(grammar, tests.iter().map(|&(_, test)| test), overlaps, most_blocks);
    let mut start = grammar.start;
    let mut copier = Copier::new(grammar, tests, regions)?;
    for start in [&mut start].into_iter().chain(further_starts) {
        *start = copier.sentence(*start)?;
    }
    let regions = copier.finish(labelled)?;
    grammar.start = start;
    *compounds = regions.into_compounds(grammar);
    if !compounds.is_empty() && grammar.vocabulary.entries.len() > MAX_PATTERNS {
        return Err(TooLarge { limit: Limit::Patterns, rule });
    }
    Ok(())
}
