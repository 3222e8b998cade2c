//! Formats a file of settings, and keeps its comments. With no file it formats a built-in one.
//!
//!     cargo run --example formatter -- FILE

use cnf_grammar::{Node, cnf_grammar};
use std::io::Write;
use std::process::ExitCode;

cnf_grammar! {
    #[lexer]
    #[skip(Space, Comment)]
    #[unambiguous]
    grammar Settings {
        File  -> Entry*;
        Entry -> Word "=" Word ";" | Word "{" Entry* "}";
        #[token] Word -> ['a'..='z' | 'A'..='Z' | '0'..='9' | '.' | '_']+;
        Comment -> "#" [^ '\r' | '\n']*;
        Space   -> [' ' | '\t' | '\r' | '\n']+;
    }
}

const SAMPLE: &str =
    "# Where to listen.\nserver{port=80;   # Not 8080.\n  tls { on=yes ;}}\n# The end.\n";

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
    is_line_over: bool,
}

impl Printer {
    fn word(&mut self, word: &str, starts_line: bool) {
        if starts_line && !self.text.is_empty() {
            self.text += "\n";
            self.text += &"    ".repeat(self.depth);
        } else if word != ";" && !self.text.is_empty() {
            self.text += " ";
        }
        self.text += word;
    }

    /// A comment stays on the line of the token before it, if it was there.
    fn comments<'i>(&mut self, skipped: impl Iterator<Item = &'i str>) {
        let mut starts_line = false;
        for text in skipped {
            if text.starts_with('#') {
                self.word(text.trim_end(), starts_line);
                self.is_line_over = true;
            }
            starts_line = text.contains(['\r', '\n']);
        }
    }

    fn token(&mut self, node: Node<'_, '_, Settings>) {
        self.comments(node.skipped_before().map(|it| it.text()));
        self.depth -= usize::from(node.text() == "}");
        self.word(node.text(), self.is_line_over);
        self.depth += usize::from(node.text() == "{");
        self.is_line_over = matches!(node.text(), ";" | "{" | "}");
    }
}

fn format_file() -> Result<(), String> {
    let source = std::env::args_os().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string);
    let source = source.map_err(|error| format!("cannot read the file: {error}"))?;
    let source = source.strip_prefix('\u{FEFF}').unwrap_or(&source);
    let tree = Settings::parse(source).map_err(|error| error.render(source).to_string())?;

    let mut printer = Printer::default();
    let mut end = 0;
    for node in tree.nodes().filter(|it| it.is_terminal() || it.rule() == Settings::Word) {
        printer.token(node);
        end = node.span().end;
    }
    printer.comments(Settings::tokens(&source[end..]).flatten().map(|it| it.text()));
    writeln!(std::io::stdout(), "{}", printer.text)
        .map_err(|error| format!("cannot print: {error}"))
}

fn main() -> ExitCode {
    let Err(message) = format_file() else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}
