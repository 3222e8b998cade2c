//! An interpreter for a small language, with a typed syntax tree and all of a file's errors shown
//! by `annotate-snippets`. With no file it runs a built-in program. With `--repl` it evaluates an
//! expression on each line of its input.
//!
//!     cargo run --example interpreter -- FILE

mod evaluate;
mod names;
mod syntax;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use evaluate::Scope;
use names::Names;
use std::process::ExitCode;
use syntax::{Fault, Language};

const SAMPLE: &str = include_str!("primes.txt");

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1);
    let name = path.as_ref().map_or("primes.txt".into(), |it| it.to_string_lossy());
    let outcome = match &path {
        None => Ok(run(&name, SAMPLE)),
        Some(flag) if flag == "--repl" => repl(),
        Some(path) => std::fs::read_to_string(path).map(|source| run(&name, &source)),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("{name}: cannot read the file: {error}");
        ExitCode::from(2)
    })
}

fn run(name: &str, source: &str) -> ExitCode {
    let source = source.strip_prefix('\u{FEFF}').unwrap_or(source);
    let mut names = Names::default();
    let (program, mut faults) = Language::value_recovering(source, &mut names);
    if let Some(program) = program.filter(|_| faults.is_empty()) {
        faults.extend(Scope::new(&names).block(&program).err());
    }
    for fault in &faults {
        report(name, source, fault);
    }
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn repl() -> std::io::Result<ExitCode> {
    let mut names = Names::default();
    for line in std::io::stdin().lines() {
        let line = line?;
        let expr = Language::value_expr(&line, &mut names);
        match expr.and_then(|it| Scope::new(&names).evaluate(&it)) {
            Ok(value) => println!("{value}"),
            Err(fault) => report("input", &line, &fault),
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn report(name: &str, source: &str, Fault { span, message, help }: &Fault) {
    let annotation = AnnotationKind::Primary.span(span.clone());
    let snippet = Snippet::source(source).path(name).annotation(annotation);
    let help = help.iter().map(|it| Level::HELP.message(it));
    let group = Level::ERROR.primary_title(message).element(snippet).elements(help);
    eprintln!("{}", Renderer::plain().render(&[group]));
}
