//! Shows the conversion of a grammar to Chomsky normal form, step by step.
//!
//!     cargo run --example normalize -- --help

use cnf_grammar::compiler::{Cnf, Grammar, Notation, Options, Pass, Source};
use std::error::Error;
use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

const USAGE: &str = "\
usage: normalize [FILE] [options]

Without FILE, it converts a built-in exercise.

  --order ORDER    `standard` (the default), `classroom`, or passes separated by commas:
                   start, terminals, long, empty, unit, useless, merge
  --greibach       go on to Greibach normal form
  --input TEXT     draw the CYK triangle for TEXT
  --start RULE     the start rule, in place of the first
  --notation NAME  abnf, antlr, bnf, ebnf, iso, nltk or textbook, in place of the extension's
  --words          make each literal a whole word, as it always is in NLTK's notation";

const PASSES: [(&str, Pass); 7] = [
    ("start", Pass::FreshStart),
    ("terminals", Pass::IsolateTerminals),
    ("long", Pass::SplitLongRules),
    ("empty", Pass::RemoveEmptyRules),
    ("unit", Pass::RemoveUnitRules),
    ("useless", Pass::RemoveUselessSymbols),
    ("merge", Pass::MergeEqualNonterminals),
];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Arguments {
    file: Option<OsString>,
    notation: Option<Notation>,
    options: Options,
    order: Option<Vec<Pass>>,
    input: Option<String>,
    greibach: bool,
    words: bool,
    help: bool,
}

impl Arguments {
    fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Self> {
        let mut arguments = Self::default();
        while let Some(word) = words.next() {
            let flag = word.to_string_lossy();
            let mut value = || {
                let value = words.next().ok_or_else(|| format!("`{flag}` needs a value"))?;
                value.into_string().map_err(|_| format!("the value of `{flag}` is not UTF-8"))
            };
            match &*flag {
                "--order" => arguments.order = Some(order(&value()?)?),
                "--input" => arguments.input = Some(value()?),
                "--start" => arguments.options = arguments.options.start(&value()?),
                "--notation" => arguments.notation = Some(value()?.parse()?),
                "--greibach" => arguments.greibach = true,
                "--words" => arguments.words = true,
                "--help" | "-h" => arguments.help = true,
                _ if arguments.file.is_none() && !flag.starts_with('-') => {
                    arguments.file = Some(word)
                }
                _ => return Err(format!("unexpected argument `{flag}`\n\n{USAGE}").into()),
            }
        }
        Ok(arguments)
    }
}

fn order(text: &str) -> Result<Vec<Pass>> {
    let pass = |name: &str| match PASSES.iter().find(|(known, _)| *known == name.trim()) {
        Some(&(_, pass)) => Ok(pass),
        None => Err(format!("unknown pass `{name}`\n\n{USAGE}").into()),
    };
    match text {
        "standard" => Ok(Pass::STANDARD.to_vec()),
        "classroom" => Ok(Pass::CLASSROOM.to_vec()),
        _ => text.split(',').map(pass).collect(),
    }
}

fn run(out: &mut impl Write) -> Result<()> {
    let arguments = Arguments::parse(std::env::args_os().skip(1))?;
    if arguments.help {
        return Ok(writeln!(out, "{USAGE}")?);
    }
    let source = match &arguments.file {
        Some(path) => Source::open(path, arguments.notation)?,
        None => Source::new("exercise", include_str!("grammars/exercise.txt"), Notation::Textbook),
    };
    let words = arguments.words || source.notation() == Notation::Nltk;
    let mut grammar =
        Grammar::read(&source, &arguments.options.words(words).regular_differences(true))?;
    write!(out, "// In plain rules\n{grammar}")?;
    for &pass in arguments.order.as_deref().unwrap_or(Pass::STANDARD) {
        let step = grammar.apply(pass)?;
        write!(out, "\n{step}")?;
        grammar = step.into_grammar();
    }

    let cnf = Cnf::new(grammar).map_err(|error| format!("these passes are not enough: {error}"));
    if arguments.greibach {
        write!(out, "\n// Greibach normal form\n{}", cnf.clone()?.to_greibach()?)?;
    }
    if let Some(input) = &arguments.input {
        let triangle = cnf?.triangle(input)?;
        let verdict = if triangle.accepts() { "accepted" } else { "rejected" };
        write!(out, "\n// CYK: {input:?} is {verdict}\n{triangle}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&mut std::io::stdout().lock()) {
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_none_or(|it| it.kind() != ErrorKind::BrokenPipe) =>
        {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
