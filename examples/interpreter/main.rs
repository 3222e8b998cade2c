//! An interpreter for a small language, with a typed syntax tree and errors shown by
//! `annotate-snippets`. With no file it runs a built-in program.
//!
//!     cargo run --example interpreter -- FILE

mod evaluate;
mod syntax;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::process::ExitCode;
use syntax::{Fault, Language};

const SAMPLE: &str = include_str!("primes.txt");

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1);
    let name = path.as_ref().map_or("primes.txt".into(), |it| it.to_string_lossy());
    let source = match path.as_ref().map_or(Ok(SAMPLE.into()), std::fs::read_to_string) {
        Ok(source) => source,
        Err(error) => {
            eprintln!("{name}: cannot read the file: {error}");
            return ExitCode::from(2);
        }
    };
    let source = source.strip_prefix('\u{FEFF}').unwrap_or(&source);
    let Err(Fault { span, message }) = Language::value(source).and_then(|it| evaluate::run(&it))
    else {
        return ExitCode::SUCCESS;
    };
    let snippet =
        Snippet::source(source).path(&*name).annotation(AnnotationKind::Primary.span(span));
    eprintln!(
        "{}",
        Renderer::plain().render(&[Level::ERROR.primary_title(message).element(snippet)])
    );
    ExitCode::FAILURE
}
