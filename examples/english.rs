//! Ranks the readings of an ambiguous sentence by their probability, and shows where the readings
//! part.
//!
//!     cargo run --example english -- she saw the man on the hill with a telescope

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

cnf_grammar! {
    grammar English for [&str] {
        S   -> NP VP;
        VP  -> #[weight(0.8)] V NP | #[weight(0.2)] VP PP;
        NP  -> #[weight(0.5)] Det N | #[weight(0.1)] "i"i | #[weight(0.1)] "she"i | #[weight(0.3)] NP PP;
        PP  -> P NP;
        Det -> "a"i | "the"i;
        N   -> "man" | "dog" | "hill" | "park" | "telescope";
        V   -> "saw" | "walked";
        P   -> "in" | "on" | "with";
    }
}

/// The number of readings grows exponentially, and the forest builds only those asked for.
const MOST_SHOWN: usize = 20;

fn main() -> ExitCode {
    let arguments: Vec<_> =
        std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()).collect();
    let sentence = if arguments.is_empty() {
        "I saw the man with a telescope".into()
    } else {
        arguments.join(" ")
    };
    let words: Vec<&str> = sentence.split_whitespace().collect();
    let forest = match English::forest(&words) {
        Ok(forest) => forest,
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    };

    println!("readings: {}", forest.count());
    // The best may lie beyond those that are listed.
    let best = forest.best();
    let total = forest.log_probability();
    let mut trees = vec![best.clone()];
    trees.extend(forest.trees().filter(|it| *it != best).take(MOST_SHOWN - 1));
    trees[1..].sort_by(|a, b| b.log_probability().total_cmp(&a.log_probability()));
    for tree in trees {
        let reading = tree.fold(|node, children| match node.rule() {
            _ if node.is_terminal() => node.tokens().join(" "),
            rule => format!("[{} {}]", rule.name(), children.collect::<Vec<_>>().join(" ")),
        });
        println!("{reading}  {:.1}%", 100.0 * (tree.log_probability() - total).exp());
    }
    for place in forest.ambiguities() {
        println!("ambiguous {}: {}", place.rule().name(), words[place.span()].join(" "));
    }
    ExitCode::SUCCESS
}
