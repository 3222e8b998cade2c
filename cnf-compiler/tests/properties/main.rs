//! Seeded property tests. Random grammars go through the compiler and run on the engine without
//! rustc in between, and everything is held against the simple algorithms of `reference`.
//!
//! `CNF_SEEDS=10` runs ten times as many seeds, and CI runs four times as many.

#![allow(clippy::result_large_err, reason = "one grammar type has room for the classes of all")]

mod differences;
mod engine;
mod generation;
mod lexer;
#[path = "../../../tests/support/loaded.rs"]
mod loaded;
mod lookahead;
mod model;
mod passes;
mod precedence;
mod readers;
mod recognition;
mod reference;
mod search;
mod search_cases;
mod search_guards;
mod trees;
mod values;
mod weights;

/// Runs a property on each of `count` seeds, and names the one that fails.
fn for_seeds(count: u64, mut property: impl FnMut(&mut fastrand::Rng)) {
    struct Running(u64);
    impl Drop for Running {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed on seed {}", self.0);
            }
        }
    }
    let factor = std::env::var("CNF_SEEDS").map_or(1, |it| it.parse().expect("a whole number"));
    for seed in 0..count * factor {
        let _running = Running(seed);
        property(&mut fastrand::Rng::with_seed(seed));
    }
}
