//! The examples, run as programs.

use crate::messages::assert_in_order;
use crate::project::{CHECKOUT, Project};
use std::process::Command;

/// The exit status, and all output.
fn run(example: &str, arguments: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(CHECKOUT).args(["run", "--offline", "--quiet", "--example", example, "--"]);
    let output = command.args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn assert_runs(example: &str, arguments: &[&str], status: i32, parts: &[&str]) {
    let (found, output) = run(example, arguments);
    assert_in_order(&output, parts);
    assert_eq!(found, status, "{output}");
}

#[test]
#[ignore = "builds the examples anew"]
fn json() {
    assert_runs("json", &[], 0, &["sample 1: valid", "sample 3: line 1, column 16"]);
    let files = Project::empty("json-files");
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    for (content, status, message) in [
        (&b"\xEF\xBB\xBF{\"a\": [1e5]}\r\n"[..], 0, ": valid"),
        (deep.as_bytes(), 0, ": valid"),
        (b"[1,\n tru]", 1, "line 2, column 2: "),
        (b"", 1, "unexpected end of input"),
        (b"[\n\"\xE9\"]", 2, "not UTF-8: invalid byte at offset 3, on line 2"),
        (b"[\0]\0", 2, "looks like UTF-16"),
    ] {
        files.write("a file.json", content);
        assert_runs(
            "json",
            &[files.folder.join("a file.json").to_str().unwrap()],
            status,
            &[message],
        );
    }
    assert_runs("json", &["no such file.json"], 2, &["no such file.json: cannot read the file"]);
}

#[test]
#[ignore = "builds the examples anew"]
fn normalize() {
    assert_runs("normalize", &["--help"], 0, &["abnf, antlr, bnf, ebnf, iso, nltk or textbook"]);
    assert_runs(
        "normalize",
        &[],
        0,
        &["// Isolate terminals", "// nullable: {A}", "// unproductive: {C}"],
    );
    assert_runs(
        "normalize",
        &["examples/grammars/exercise.txt", "--order", "classroom", "--greibach", "--input", "aab"],
        0,
        &[
            "// Remove ε-rules",
            "// Isolate terminals",
            "// Greibach normal form",
            "\"aab\" is accepted",
            "| \"a\"",
        ],
    );
    assert_runs(
        "normalize",
        &["examples/grammars/crontab.abnf", "--start", "hour", "--input", "24"],
        0,
        &["is rejected"],
    );
    assert_runs(
        "normalize",
        &["--order", "empty,unit", "--greibach"],
        1,
        &["these passes are not enough"],
    );
    assert_runs("normalize", &["--order", "nope"], 1, &["unknown pass `nope`", "usage:"]);
    assert_runs("normalize", &["none.abnf"], 1, &["no such file"]);
}

#[test]
#[ignore = "builds the examples anew"]
fn the_small_ones() {
    assert_runs("crontab", &[], 0, &["sample 2: valid", "sample 3: line 1, column 4"]);
    assert_runs("calculator", &[], 0, &["= 7\n", "= 512\n", "= -4\n", "= -2\n"]);
    assert_runs("calculator", &["1 + * 2"], 1, &["column 5"]);
    assert_runs(
        "english",
        &[],
        0,
        &["readings: 2\n", "[VP [V saw] [NP [NP", "60.0%", "[VP [VP", "40.0%", "ambiguous VP: saw"],
    );
    assert_runs("english", &["the", "saw"], 1, &["index 1: unexpected word"]);
    assert_runs(
        "tokens",
        &[],
        0,
        &["Program\n  Statement\n    [Let]\n", "prints ((print + 1) * x)"],
    );
    assert_runs("tokens", &["let = 1;"], 1, &["byte 4", "expected a name"]);
    assert_runs(
        "checked_literals",
        &["a & b", "a &"],
        1,
        &["by the compiler", "just now: a & b", "column 4"],
    );
}

#[test]
#[ignore = "builds the examples anew"]
fn grammars_from_files() {
    assert_runs(
        "url",
        &[],
        0,
        &["host: example.org\nport: 8080\n", "parameter year: 1843\nparameter all: \n"],
    );
    assert_runs("url", &["http://a b"], 1, &["column 9"]);
    assert_runs(
        "recipes",
        &[],
        0,
        &["sample 1: valid", "unexpected \"water\"", "unfinished TITLE"],
    );
}

#[test]
#[ignore = "builds the examples anew"]
fn interpreter() {
    assert_runs("interpreter", &[], 0, &["primes: 2 3 5 7 11 13 17 19\n"]);
    let (files, deep) = (Project::empty("programs"), format!("print {}1;", "-".repeat(100_000)));
    for (program, parts) in [
        ("let x = 1;\nprint x +;", ["unexpected \";\"; expected an expression", "program:2:10"]),
        (
            "print 1;\nprint 2 / (1 - 1);",
            ["1\nerror: this overflows, or divides by zero", "^^^^^^^^^^^"],
        ),
        (
            "print (1;\nprint 2;\nprint 3 4;",
            ["help: insert \")\" to close the \"(\" of line 1", "program:3:9"],
        ),
        ("// A note.\rprint 7;\rprint y;", ["7\n", "there is no variable `y`"]),
        ("{ let x = 1; } x = 2;", ["there is no variable `x`", "program:1:16"]),
        (&deep, ["nests deeper than 500 levels", "program:1:"]),
    ] {
        files.write("program", program);
        assert_runs("interpreter", &[files.folder.join("program").to_str().unwrap()], 1, &parts);
    }
}

#[test]
#[ignore = "builds the examples anew"]
fn indented_and_formatted() {
    assert_runs("greetings", &[], 0, &["Hello, Ada!\n", "Ada, meet \"Grace\".\n"]);
    assert_runs(
        "formatter",
        &[],
        0,
        &["# Where to listen.\nserver {\n    port = 80; # Not 8080.\n"],
    );
}

#[test]
#[ignore = "builds the examples anew"]
fn the_repl_goes_on_after_an_error() {
    let files = Project::empty("repl");
    files.write("lines", "1 +\n2 * 3\n");
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(CHECKOUT)
        .args("run --offline -q --example interpreter -- --repl".split(' '));
    let output =
        command.stdin(std::fs::File::open(files.folder.join("lines")).unwrap()).output().unwrap();
    assert_eq!(output.stdout, b"6\n");
    assert_in_order(&String::from_utf8_lossy(&output.stderr), &["unexpected end of input"]);
}
