//! An ambiguous grammar, precedence levels and actions make a calculator.
//!
//!     cargo run --example calculator -- "2 * -(3 + 4) ^ 2"

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

cnf_grammar! {
    #[lexer]
    #[skip(Space)]
    #[unambiguous]
    grammar Calc {
        #[left("+", "-")] #[left("*", "/")] #[right("-")] #[right("^")]
        E: f64 -> a:E "+" b:E => { a + b }
                | a:E "-" b:E => { a - b }
                | a:E "*" b:E => { a * b }
                | a:E "/" b:E => { a / b }
                | a:E "^" b:E => { a.powf(b) }
                | "-" a:E     => { -a }
                | "(" E ")"
                | digits:Number => { digits.parse().expect("the token is a number") };

        #[token] Number -> ('0'..='9')+ ("." ('0'..='9')+)?;
        Space -> [' ' | '\t' | '\n' | '\r']+;
    }
}

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1);
    let mut inputs: Vec<String> = arguments.map(|it| it.to_string_lossy().into_owned()).collect();
    if inputs.is_empty() {
        inputs = ["1 + 2 * 3", "2 ^ 3 ^ 2", "-2 ^ 2", "8 / -2 / 2"].map(String::from).into();
    }
    let mut status = ExitCode::SUCCESS;
    for input in &inputs {
        match Calc::value(input) {
            Ok(value) => println!("{input} = {value}"),
            Err(error) => {
                eprintln!("{}", error.render(input));
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
