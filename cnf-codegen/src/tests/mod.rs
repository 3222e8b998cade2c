//! Seeded tests of whole calls, which run without rustc. `CNF_SEEDS=10` runs ten times the seeds.

mod damaged;
mod mixed;
mod traps;

fn seed_factor() -> u64 {
    std::env::var("CNF_SEEDS").map_or(1, |it| it.parse().expect("a whole number"))
}
