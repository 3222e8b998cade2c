//! Time and memory at ten times the input.

use crate::grammars::{Chains, Json, LeftList, Paths, RightList, Toml};
use crate::inputs::{self, MEGABYTE};
use crate::measure::{Judge, duration, figure, race, size};
use crate::report::is_wanted;
use crate::script::{self, Script};

pub fn all() {
    type Work<'a> = (&'a str, fn(usize) -> String, Judge<'a>);
    let list = |bytes| "a,".repeat(bytes / 2) + "a";
    let else_ifs = |bytes| "if (a == 1) { x; } else ".repeat(bytes / 24) + "y;";
    let value = |it: &str| Chains::value(it).is_ok();
    let works: [Work<'_>; 12] = [
        ("JSON", inputs::json_records, &Json::accepts),
        ("JSON, `parse`", inputs::json_records, &|it| Json::parse(it).is_ok()),
        ("TOML", inputs::toml, &Toml::accepts),
        ("left-recursive list", list, &LeftList::accepts),
        ("right-recursive list", |bytes| "a,".repeat(bytes / 2) + "ab", &RightList::accepts),
        ("left recursion, `parse`", |bytes| "n.n,".repeat(bytes / 4) + "n", &|it| {
            Paths::parse(it).is_ok()
        }),
        ("left recursion, `value`", |bytes| "n.".repeat(bytes / 2) + "n;", &value),
        ("right recursion, `value`", |bytes| "n^".repeat(bytes / 2) + "n;", &value),
        ("operator chain, `value`", |bytes| "n+n*".repeat(bytes / 4) + "n;", &value),
        ("`else if` chain, `value`", |bytes| "if(n)n;else".repeat(bytes / 11) + "n;", &value),
        ("`else if` chain, `recognize`", else_ifs, &|it| Script::recognize(it).is_ok()),
        ("small language, `value`", script::program, &|it| Script::value(it).is_ok()),
    ];
    println!(
        "\n| growth | 1 MB | 10 MB | ratio | peak at 1 MB | peak at 10 MB |\n| --- | --- | \
         --- | --- | --- | --- |"
    );
    for (name, input, judge) in
        works.into_iter().filter(|(name, ..)| is_wanted(&format!("growth: {name}")))
    {
        // The small input runs ten times over, so that both are as exposed to noise.
        let entrants = [(input(MEGABYTE), 10), (input(10 * MEGABYTE), 1)];
        let results = race(&entrants, |(input, runs)| assert!((0..*runs).all(|_| judge(input))));
        let (small, large) = (&results[0], &results[1]);
        let times = [small.seconds / 10.0, large.seconds].map(duration).join(" | ");
        let peaks = [small.peak_bytes, large.peak_bytes].map(size).join(" | ");
        println!(
            "| {name} | {times} | {} | {peaks} |",
            figure(10.0 * large.seconds / small.seconds)
        );
    }
}
