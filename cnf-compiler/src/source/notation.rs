use crate::base::Error;
use std::path::Path;
use std::str::FromStr;

/// A way to write grammars.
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
            "antlr" => Ok(Self::Antlr),
            _ => Err(Error::new(format!(
                "unknown notation `{name}`; use `abnf`, `antlr`, `bnf`, `ebnf`, `nltk` or `textbook`"
            ))),
        }
    }
}
