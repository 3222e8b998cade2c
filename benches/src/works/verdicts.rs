//! Works that only validate.

use crate::grammars::{English, Json, Pairs, Palindromes, Sums, Triples, Uri};
use crate::inputs::{self, MEGABYTE};
use crate::peers::{self, Gearley, TextbookCyk};
use crate::report::table;
use cnf_grammar::Recognizer;

pub fn all() {
    ambiguous();
    json();
    short_inputs();
}

fn run<G: cnf_grammar::Grammar<Kind = cnf_grammar::kind::Text>>(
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

    table(
        "`S → S S S \\| a \\| b`, 4,001 letters",
        &[inputs::palindrome(4000) + "a"],
        "a",
        &[("`accepts`", &Triples::accepts)],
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
                ("no heap, 32 KB", &|it| run(Json::recognizer_in(&mut [0; 4096]), it)),
                ("no heap, 4 KB", &|it| run(Json::recognizer_in(&mut [0; 512]), it)),
                ("pest", &peers::pest_accepts),
                ("rust-peg", &peers::peg_accepts),
            ],
        );
    }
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
