//! Works that build a tree or a value.

use crate::grammars::{ANTLR, Json, JsonParts, UriParts};
use crate::inputs::{self, MEGABYTE};
use crate::measure::Judge;
use crate::peers;
use crate::report::table;
use crate::script::{self, Contextual, Indented, Script, Token};
use logos::Logos;

pub fn all() {
    small_language();
    documents();
    antlr();
}

fn small_language() {
    let program = match std::env::var_os("CNF_BENCH_PROGRAM") {
        Some(path) => std::fs::read_to_string(path).expect("a readable program"),
        None => script::program(MEGABYTE),
    };
    let ours = Script::value(&program).ok();
    assert!(ours == script::peg(&program).ok(), "rust-peg builds another tree");
    #[cfg(feature = "slow-peers")]
    assert!(ours == script::lalrpop(&program), "lalrpop builds another tree");
    drop(ours);

    let program = [program];
    table(
        "a small language, 1 MB",
        &program,
        "}",
        &[
            ("`value`", &|it| Script::value(it).is_ok()),
            ("`parse`", &|it| Script::parse(it).is_ok()),
            ("`recognize`", &|it| Script::recognize(it).is_ok()),
            ("`parse_recovering`", &|it| Script::parse_recovering(it).1.is_empty()),
            ("`parse` with `#[contextual]`", &|it| Contextual::parse(it).is_ok()),
            ("`recognize` with `#[contextual]`", &|it| Contextual::recognize(it).is_ok()),
            ("`parse` with `#[indent]`", &|it| Indented::parse(it).is_ok()),
            ("rust-peg", &|it| script::peg(it).is_ok()),
            #[cfg(feature = "slow-peers")]
            ("lalrpop with logos", &|it| script::lalrpop(it).is_some()),
        ],
    );
    table(
        "its tokens",
        &program,
        "#",
        &[
            ("`tokens`", &|it| Script::tokens(it).all(|token| token.is_ok())),
            ("logos", &|it| Token::lexer(it).all(|token| token.is_ok())),
        ],
    );
}

fn documents() {
    table(
        "tree of JSON records, 1 MB",
        &[inputs::json_records(MEGABYTE)],
        "]",
        &[
            ("`parse` with `#[keep]`", &|it| JsonParts::parse(it).is_ok()),
            ("`parse`", &|it| Json::parse(it).is_ok()),
            ("`forest`", &|it| Json::forest(it).is_ok()),
            ("serde_json", &|it| serde_json::from_str::<serde_json::Value>(it).is_ok()),
            ("pest", &peers::pest_tree),
        ],
    );
    table(
        "parts of a URL",
        &inputs::urls(),
        " ",
        &[
            ("`parse` with `#[keep]`", &|it| UriParts::parse(it).is_ok()),
            ("fluent-uri", &|it| fluent_uri::Uri::parse(it).is_ok()),
        ],
    );
}

fn antlr() {
    for &(name, input, parse, recognize) in ANTLR {
        let contestants: &[(&str, Judge<'_>)] = &[
            ("`parse`", &parse),
            ("`recognize`", &recognize),
            #[cfg(feature = "slow-peers")]
            ("sqlparser", &|it| {
                sqlparser::parser::Parser::parse_sql(&sqlparser::dialect::MySqlDialect {}, it)
                    .is_ok()
            }),
        ];
        let count = if name == "sql-mysql" { contestants.len() } else { 2 };
        let title = format!("ANTLR's {name}, {} KB", input.len() / 1000);
        table(&title, &[input.to_owned()], "\n) (", &contestants[..count]);
    }
}
