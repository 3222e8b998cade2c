//! The text of a grammar, however it was saved.

use super::{
    Notation,
    encoding::{Decoded, decode},
};
use crate::base::{Error, MAX_SOURCE_BYTES};
use cnf_tables::Excerpt;
use std::io::Read;
use std::path::{Path, PathBuf};

/// A grammar's text, with its notation and a name for messages.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("bits.abnf", "bits = 1*BIT", Notation::Abnf);
/// assert_eq!(Grammar::read(&source, &Options::default())?.start(), "bits");
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    /// Lines end in `\n` alone.
    pub(crate) text: String,
    /// The offsets of the characters that were not UTF-8, and were taken for Latin-1.
    pub(crate) guessed: Vec<usize>,
    pub(crate) notation: Notation,
    pub(crate) path: Option<PathBuf>,
    /// Whether it may be somebody else's.
    pub(crate) is_file: bool,
}

impl Source {
    /// A grammar in a string.
    pub fn new(name: &str, text: &str, notation: Notation) -> Self {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        let is_iso =
            notation == Notation::Ebnf && Notation::of_first_rule(&text) == Some(Notation::Iso);
        let notation = if is_iso { Notation::Iso } else { notation };
        Self {
            name: name.to_owned(),
            text,
            guessed: Vec::new(),
            notation,
            path: None,
            is_file: false,
        }
    }

    /// A grammar in a file of UTF-8, UTF-16, UTF-32 or Latin-1. Without a `notation`, the extension
    /// gives it, and for `.bnf` and `.ebnf` the first rule.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or its notation is unknown.
    pub fn open(path: impl AsRef<Path>, notation: Option<Notation>) -> Result<Self, Error> {
        Self::open_as(&path.as_ref().display().to_string(), path.as_ref(), notation)
    }

    #[doc(hidden)]
    pub fn open_as(name: &str, path: &Path, notation: Option<Notation>) -> Result<Self, Error> {
        let fail = |cause: String| Error::new(format!("cannot read `{name}`: {cause}"));
        let bytes = read_file(path).map_err(fail)?;
        let chosen = notation.or_else(|| Notation::of_file(path)).ok_or_else(|| {
            let known = "`.abnf`, `.bnf`, `.ebnf`, `.cfg`, `.pcfg`, `.txt` or `.g4`";
            fail(format!("its extension is none of {known}; rename it, or state its notation"))
        })?;
        let Decoded { text, guessed } = decode(&bytes).map_err(fail)?;
        let is_open = notation.is_none() && matches!(chosen, Notation::Bnf | Notation::Ebnf);
        let notation =
            if is_open { Notation::of_first_rule(&text).unwrap_or(chosen) } else { chosen };
        Ok(Self {
            path: Some(path.to_owned()),
            is_file: true,
            guessed,
            ..Self::new(name, &text, notation)
        })
    }

    /// The ANTLR grammar of this name that lies beside this one.
    pub(crate) fn sibling(&self, grammar: &str) -> Result<Self, Error> {
        let file = format!("{grammar}.g4");
        let Some(path) = &self.path else {
            return Err(Error::new(format!(
                "a grammar in a string has no `{file}` beside it; put this one in a file"
            )));
        };
        let name = Path::new(&self.name).with_file_name(&file);
        Self::open_as(
            &name.display().to_string(),
            &path.with_file_name(file),
            Some(Notation::Antlr),
        )
    }

    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The notation that it is read in.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    pub(crate) fn describe(&self, offset: u32) -> String {
        let before = self.text.get(..offset as usize).unwrap_or(&self.text);
        let line = 1 + before.matches('\n').count();
        let column = 1 + before.chars().rev().take_while(|&character| character != '\n').count();
        let excerpt = Excerpt { text: &self.text, offset: before.len(), line };
        format!("--> {}:{line}:{column}\n{excerpt}", self.name)
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    let explain = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            let full = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
            format!("no such file; it was looked for at `{}`", full.display())
        }
        _ => error.to_string(),
    };
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(explain)?;
    file.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(explain)?;
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20));
    }
    Ok(bytes)
}
