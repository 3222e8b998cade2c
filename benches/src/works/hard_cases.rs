//! Inputs on which a general parser is apt to be slow.

use crate::grammars::{Arith, Pairs};
use crate::inputs::{self, MEGABYTE};
use crate::measure::{duration, race, size};
use crate::report::is_wanted;
use crate::script::{self, Script};
use cnf_grammar::{Error, Grammar};

fn outcome<T, G: Grammar>(result: Result<T, Error<G>>) -> String {
    result.map_or_else(|error| format!("`{:?}`", error.kind()), |_| "accepted".to_owned())
}

pub fn all() {
    let sum = "1+2*".repeat(50_000) + "3";
    let (program, letters) = (script::program(MEGABYTE), "a".repeat(550));
    let (broken_sum, broken) = (format!("{sum}+"), format!("{program}show 1 +;"));
    let errors = |text: &str| match Script::parse_recovering(text).1.len() {
        1 => "1 error".to_owned(),
        count => format!("{count} errors"),
    };
    let (json, comments) = (inputs::json_records(MEGABYTE), "/* ".repeat(300_000));
    let cases: [(&str, &(dyn Fn() -> String + Sync)); 12] = [
        ("`recognize` of a sum of 200 KB", &|| outcome(Arith::recognize(&sum))),
        ("`parse` of it", &|| outcome(Arith::parse(&sum))),
        ("`parse` of it with a `+` at the end", &|| outcome(Arith::parse(&broken_sum))),
        ("`parse` of a program of 1 MB", &|| outcome(Script::parse(&program))),
        ("`parse` of it with an error in its last line", &|| outcome(Script::parse(&broken))),
        ("`parse_recovering` of that", &|| errors(&broken)),
        ("`parse_recovering` of 1 MB of JSON, as that language", &|| errors(&json)),
        ("`tokens` of `/* ` 300,000 times", &|| {
            outcome(Script::tokens(&comments).try_for_each(|it| it.map(drop)))
        }),
        ("`parse` of 400 letters of `S → S S \\| a`", &|| outcome(Pairs::parse(&letters[..400]))),
        ("`forest` of them", &|| outcome(Pairs::forest(&letters[..400]))),
        ("the same, then `count` and `ambiguities`", &|| {
            outcome(Pairs::forest(&letters[..400]).map(|it| (it.count(), it.ambiguities().count())))
        }),
        ("`forest` of 550 letters", &|| outcome(Pairs::forest(&letters))),
    ];
    println!("\n| hard case | outcome | time | peak heap |\n| --- | --- | --- | --- |");
    for (name, job) in cases.iter().filter(|(name, _)| is_wanted(&format!("hard case: {name}"))) {
        let result = &race(&[job], |job| drop(job()))[0];
        let (time, peak) = (duration(result.seconds), size(result.peak_bytes));
        println!("| {name} | {} | {time} | {peak} |", job());
    }
}
