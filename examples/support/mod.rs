//! The command line that the validators share.

use cnf_grammar::{Error, ErrorKind, Grammar};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Valid = 0,
    Invalid = 1,
    Undecided = 2,
}

/// Checks the files named on the command line. If there are none, checks that each sample gets the
/// verdict it comes with.
pub fn validate<G: Grammar>(
    recognize: fn(&str) -> Result<(), Error<G>>,
    samples: &[(&str, bool)],
) -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut worst = Outcome::Valid;
    for path in paths.iter().map(Path::new) {
        let outcome = match read_text(path) {
            Ok(text) => {
                let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
                report(&path.display().to_string(), text, recognize(text))
            }
            Err(cause) => {
                eprintln!("{}: {cause}", path.display());
                Outcome::Undecided
            }
        };
        worst = worst.max(outcome);
    }
    for (&(text, is_valid), number) in samples.iter().zip(1..).filter(|_| paths.is_empty()) {
        if (report(&format!("sample {number}"), text, recognize(text)) == Outcome::Valid)
            != is_valid
        {
            worst = Outcome::Invalid;
        }
    }
    ExitCode::from(worst as u8)
}

fn report<G: Grammar>(name: &str, text: &str, verdict: Result<(), Error<G>>) -> Outcome {
    let (outcome, message) = match &verdict {
        Ok(()) => (Outcome::Valid, "valid".to_owned()),
        Err(error) => match error.kind() {
            ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd => {
                (Outcome::Invalid, error.render(text).to_string())
            }
            _ => (Outcome::Undecided, error.to_string()),
        },
    };
    // If nobody reads the output any more, the exit status still tells.
    let _ = writeln!(std::io::stdout(), "{name}: {message}");
    outcome
}

fn read_text(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read the file: {error}"))?;
    let start = &bytes[..bytes.len().min(16)];
    let is_mostly_nul =
        start.len() >= 4 && 2 * start.iter().filter(|&&it| it == 0).count() >= start.len();
    if is_mostly_nul || matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        return Err("not UTF-8: it looks like UTF-16 or UTF-32; save it as UTF-8".into());
    }
    String::from_utf8(bytes).map_err(|error| {
        let offset = error.utf8_error().valid_up_to();
        let line = error.as_bytes()[..offset].split(|&byte| byte == b'\n').count();
        format!("not UTF-8: invalid byte at offset {offset}, on line {line}; save it as UTF-8")
    })
}
