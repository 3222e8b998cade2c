//! The notations, and how to tell which one a text is in.

use crate::base::Error;
use std::path::Path;
use std::str::FromStr;

/// A way to write grammars.
///
/// ```
/// use cnf_grammar::compiler::Notation;
///
/// assert_eq!("abnf".parse(), Ok(Notation::Abnf));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// RFC 5234 and RFC 7405: `.abnf`.
    Abnf,
    /// BNF with angle brackets: `.bnf`.
    Bnf,
    /// The EBNF of W3C specifications: `.ebnf`.
    Ebnf,
    /// NLTK's: `.cfg` and `.pcfg`.
    Nltk,
    /// `S → aSb | ε`: `.txt`.
    Textbook,
    /// The EBNF of ISO 14977, and Wirth's: an `.ebnf` whose rules have `=`.
    Iso,
    /// ANTLR 4: `.g4`.
    Antlr,
}

impl Notation {
    pub(super) fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "abnf" => Some(Self::Abnf),
            "bnf" => Some(Self::Bnf),
            "ebnf" => Some(Self::Ebnf),
            "cfg" | "pcfg" => Some(Self::Nltk),
            "txt" => Some(Self::Textbook),
            "g4" => Some(Self::Antlr),
            _ => None,
        }
    }

    /// As `#[notation(…)]` has it.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Several notations go by the names BNF and EBNF. The first rule tells which a text is in.
    pub(super) fn of_first_rule(mut text: &str) -> Option<Self> {
        const SKIPPED: [(&str, &str); 8] = [
            ("/*", "*/"),
            ("(*", "*)"),
            ("<?", "?>"),
            ("[", "]"),
            ("//", "\n"),
            ("#", "\n"),
            (";", "\n"),
            ("@", "\n"),
        ];
        loop {
            text = text.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{FEFF}');
            match SKIPPED.iter().find(|(open, _)| text.starts_with(open)) {
                Some((open, close)) => text = text[open.len()..].split_once(close)?.1,
                None => break,
            }
        }
        let head = text.split_once('=')?.0;
        Some(match (head.starts_with('<'), head.ends_with("::")) {
            (true, true) => Self::Bnf,
            (false, true) => Self::Ebnf,
            (_, false) => Self::Iso,
        })
    }
}

/// Reads the names that `#[notation(…)]` takes.
impl FromStr for Notation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "abnf" => Ok(Self::Abnf),
            "bnf" => Ok(Self::Bnf),
            "ebnf" => Ok(Self::Ebnf),
            "nltk" => Ok(Self::Nltk),
            "textbook" => Ok(Self::Textbook),
            "iso" => Ok(Self::Iso),
            "antlr" => Ok(Self::Antlr),
            _ => Err(Error::new(format!(
                "unknown notation `{name}`; use `abnf`, `antlr`, `bnf`, `ebnf`, `iso`, `nltk` or \
                 `textbook`"
            ))),
        }
    }
}
