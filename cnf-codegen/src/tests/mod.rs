//! Seeded tests of whole calls, which run without rustc. `CNF_SEEDS=10` runs ten times the seeds.

mod ambiguity;
mod damaged;
mod mixed;
mod refusals;
mod traps;

use crate::{build, parse, sources};

const LEXED: &str = "#[token] Name -> ('a'..='z')+; Space -> ' '+;";

/// The diagnostics of a call, in which `LEXED` stands for the usual names and spaces.
fn messages(text: &str) -> Vec<String> {
    let call = parse::call(text.replace("LEXED", LEXED).parse().unwrap());
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    let grammars = build::build(&call, &sources, &overlaps);
    grammars.into_iter().flat_map(|it| it.faults).map(|it| it.message).collect()
}

fn seed_factor() -> u64 {
    std::env::var("CNF_SEEDS").map_or(1, |it| it.parse().expect("a whole number"))
}
