//! Times cnf-grammar against its peers, and prints Markdown tables. An argument runs only the
//! works whose title contains it. See `docs/performance.md`.

mod inputs;
mod measure;
mod peers;

use cnf_grammar::__private::Vectors;
use cnf_grammar::{Limits, Recognizer, cnf_grammar};
use measure::{Judge, compare, duration, figure, race, size};
use peers::{Gearley, TextbookCyk};

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

cnf_grammar! {
    grammar Sums { E -> E "+" E | E "*" E | "(" E ")" | "n"; }
    grammar Pairs { S -> S S | "a"; }
    grammar Triples { S -> S S S | "a" | "b"; }
    grammar Palindromes { S -> "a" S "a" | "b" S "b" | (); }
    // The brackets keep the lists from being regular.
    grammar LeftList { L -> L "," Item | Item; Item -> "a" | "(" L ")"; }
    grammar RightList { S -> L ",ab"; L -> Item "," L | Item; Item -> "a" | "(" L ")"; }
}

const MEGABYTE: usize = 1_000_000;

fn is_wanted(title: &str) -> bool {
    std::env::args().nth(1).is_none_or(|filter| title.contains(&filter))
}

/// Ratios are to the first contestant. `junk` makes the first input invalid when put after it.
fn table(title: &str, valid: &[String], junk: &str, contestants: &[(&str, Judge<'_>)]) {
    if !is_wanted(title) {
        return;
    }
    let results = compare(contestants, valid, &format!("{}{junk}", valid[0]));
    for (index, ((name, _), result)) in contestants.iter().zip(&results).enumerate() {
        let (time, ratio) = (duration(result.seconds), figure(result.seconds / results[0].seconds));
        println!(
            "| {} | {name} | {time} | {ratio} | {} |",
            if index == 0 { title } else { "" },
            size(result.peak_bytes)
        );
    }
}

fn run<G: cnf_grammar::Grammar<Kind = cnf_grammar::__private::Text>>(
    mut recognizer: Recognizer<'_, G>,
    input: &str,
) -> bool {
    recognizer.feed(input).and_then(|()| recognizer.finish()).is_ok()
}

fn ambiguous() {
    let (gearley, textbook) =
        (Gearley::new(&["S+S", "S*S", "(S)", "n"]), TextbookCyk::new(Sums::CNF));
    for (title, odds) in [
        ("ambiguous expressions, 1,001 characters", None),
        ("the same, a fifth of operands in brackets", Some(5)),
    ] {
        table(
            title,
            &[inputs::expression(1001, odds)],
            "+",
            &[
                ("`accepts`", &Sums::accepts),
                ("gearley", &|it| gearley.accepts(it)),
                ("textbook CYK", &|it| textbook.accepts(it)),
            ],
        );
    }
    let (gearley, textbook) = (Gearley::new(&["SS", "a"]), TextbookCyk::new(Pairs::CNF));
    table(
        "`S → S S \\| a`, 400 letters",
        &["a".repeat(400)],
        "b",
        &[
            ("`accepts`", &Pairs::accepts),
            ("gearley", &|it| gearley.accepts(it)),
            ("textbook CYK", &|it| textbook.accepts(it)),
        ],
    );
    table(
        "`S → S S \\| a`, 2,000 letters",
        &["a".repeat(2000)],
        "b",
        &[("`accepts`", &Pairs::accepts)],
    );
    let gearley = Gearley::new(&["aSa", "bSb", ""]);
    table(
        "even palindromes, 10,000 letters",
        &[inputs::palindrome(10_000)],
        "a",
        &[
            ("`accepts`", &Palindromes::accepts),
            ("cold cache", &|it| run(Palindromes::recognizer(), it)),
            ("gearley", &|it| gearley.accepts(it)),
        ],
    );

    let with = |vectors: Vectors| {
        move |it: &str| run(Triples::recognizer().with_limits(Limits::NONE.__vectors(vectors)), it)
    };
    let paths =
        [("portable", Vectors::Portable), ("AVX2", Vectors::Avx2), ("AVX-512", Vectors::Avx512)];
    let judges: Vec<_> = paths
        .into_iter()
        .filter(|(_, it)| it.supported() == *it)
        .map(|(name, it)| (name, with(it)))
        .collect();
    let contestants: Vec<_> =
        judges.iter().map(|(name, judge)| (*name, judge as Judge<'_>)).collect();
    table(
        "vectors: `S → S S S \\| a \\| b`, 4,001 letters",
        &[inputs::palindrome(4000) + "a"],
        "a",
        &contestants,
    );
}

fn json() {
    let documents = [
        ("JSON records, indented, 1 MB", inputs::json_records(MEGABYTE)),
        ("JSON of irregular shape, compact, 300 KB", inputs::json_irregular(300_000, false)),
        ("JSON of irregular shape, indented, 1 MB", inputs::json_irregular(MEGABYTE, true)),
    ];
    for (title, document) in documents {
        table(
            title,
            &[document],
            "]",
            &[
                ("`accepts`", &Json::accepts),
                ("`recognize`", &|it| Json::recognize(it).is_ok()),
                ("cold cache", &|it| run(Json::recognizer(), it)),
                ("no heap, 4 KB", &|it| run(Json::recognizer_in(&mut [0; 512]), it)),
                ("pest", &peers::pest_accepts),
                ("rust-peg", &peers::peg_accepts),
            ],
        );
    }
    table(
        "tree of JSON records, 1 MB",
        &[inputs::json_records(MEGABYTE)],
        "]",
        &[
            ("pest", &peers::pest_tree),
            ("`parse`", &|it| Json::parse(it).is_ok()),
            ("`forest`", &|it| Json::forest(it).is_ok()),
        ],
    );
    let spaces = format!("[{0}[]{0}]", " ".repeat(10_000));
    table(
        "JSON, 20,000 spaces in a row",
        &[format!("[{}]", " ".repeat(20_000)), spaces],
        "]",
        &[
            ("`accepts`", &Json::accepts),
            ("no heap, 4 KB", &|it| run(Json::recognizer_in(&mut [0; 512]), it)),
        ],
    );
}

fn short_inputs() {
    let regex = peers::uri_regex();
    table(
        "a URL of 30 to 100 bytes",
        &inputs::urls(),
        " ",
        &[
            ("`accepts`", &Uri::accepts),
            ("`recognize`", &|it| Uri::recognize(it).is_ok()),
            ("regex", &|it| regex.is_match(it)),
        ],
    );
    fn words(sentence: &str) -> Vec<&str> {
        sentence.split_whitespace().collect()
    }
    let lines = include_str!(env!("CNF_BENCH_SENTENCES")).lines();
    let sentences: Vec<_> =
        lines.filter(|it| English::accepts(&words(it))).map(String::from).collect();
    table(
        "a sentence of words",
        &sentences,
        " \0",
        &[
            ("`accepts`", &|it| English::accepts(&words(it))),
            ("`forest`", &|it| English::forest(&words(it)).is_ok()),
        ],
    );
}

fn growth() {
    type Work<'a> = (&'a str, fn(usize) -> String, Judge<'a>);
    let list = |bytes| "a,".repeat(bytes / 2) + "a";
    let works: [Work<'_>; 5] = [
        ("JSON", inputs::json_records, &Json::accepts),
        ("JSON, `parse`", inputs::json_records, &|it| Json::parse(it).is_ok()),
        ("TOML", inputs::toml, &Toml::accepts),
        ("left-recursive list", list, &LeftList::accepts),
        ("right-recursive list", |bytes| "a,".repeat(bytes / 2) + "ab", &RightList::accepts),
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

fn main() {
    println!("| work | contestant | time | ratio | peak heap |\n| --- | --- | --- | --- | --- |");
    ambiguous();
    json();
    short_inputs();
    growth();
}
