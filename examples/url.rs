//! Takes URLs apart with a grammar from an ABNF file. `#[keep]` names the parts that the tree
//! holds.
//!
//!     cargo run --example url -- "https://ada@example.org:8080/notes?year=1843#g"

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

cnf_grammar! {
    #[keep(scheme, user, host, port, path, parameter, key, value, fragment)]
    grammar Url from "examples/grammars/url.abnf";
}

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1);
    let argument = argument.unwrap_or("https://ada@example.org:8080/notes?year=1843&all#g".into());
    let input = argument.to_string_lossy();
    let tree = match Url::parse(&input) {
        Ok(tree) => tree,
        Err(error) => {
            eprintln!("{}", error.render(&input));
            return ExitCode::FAILURE;
        }
    };
    for part in [Url::Scheme, Url::User, Url::Host, Url::Port, Url::Path, Url::Fragment] {
        if let Some(node) = tree.find(part) {
            println!("{}: {}", part.name(), node.text());
        }
    }
    for parameter in tree.find_all(Url::Parameter) {
        let [key, value] =
            [Url::Key, Url::Value].map(|it| parameter.child(it).map_or("", |it| it.text()));
        println!("parameter {key}: {value}");
    }
    ExitCode::SUCCESS
}
