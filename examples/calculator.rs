//! An ambiguous grammar, precedence levels and a fold make a calculator.
//!
//!     cargo run --example calculator -- "2 * -(3 + 4) ^ 2"

use cnf_grammar::{Error, cnf_grammar};
use std::process::ExitCode;

cnf_grammar! {
    #[skip(Space)]
    grammar Calc {
        #[left("+", "-")]
        #[left("*", "/")]
        #[right("-")]
        #[right("^")]
        E -> E "+" E | E "-" E | E "*" E | E "/" E | E "^" E | "-" E | "(" E ")" | Number;

        #[token]
        Number -> ('0'..='9')+ ("." ('0'..='9')+)?;
        Space -> [' ' | '\t' | '\n' | '\r'];
    }
}

fn evaluate(input: &str) -> Result<f64, Error<Calc>> {
    let value = Calc::parse(input)?.fold(|node, children| {
        let mut operands = children.flatten();
        let mut next = || operands.next().expect("an operand of this alternative");
        Some(match (node.rule(), node.alternative()) {
            _ if node.is_terminal() => return None,
            (Calc::Number, _) => node.text().parse().expect("digits"),
            (_, 0) => next() + next(),
            (_, 1) => next() - next(),
            (_, 2) => next() * next(),
            (_, 3) => next() / next(),
            (_, 4) => f64::powf(next(), next()),
            (_, 5) => -next(),
            _ => next(),
        })
    });
    Ok(value.expect("the root is no terminal"))
}

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1);
    let mut inputs: Vec<String> = arguments.map(|it| it.to_string_lossy().into_owned()).collect();
    if inputs.is_empty() {
        inputs = ["1 + 2 * 3", "2 ^ 3 ^ 2", "-2 ^ 2", "8 / -2 / 2"].map(String::from).into();
    }
    let mut status = ExitCode::SUCCESS;
    for input in &inputs {
        match evaluate(input) {
            Ok(value) => println!("{input} = {value}"),
            Err(error) => {
                eprintln!("{}", error.render(input));
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
