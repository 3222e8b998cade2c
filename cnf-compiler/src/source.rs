//! The text of a grammar, however it was saved.

use crate::error::Error;
use crate::limits::MAX_SOURCE_BYTES;
use cnf_runtime::internal::Excerpt;
use std::io::Read;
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
}

impl Notation {
    fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "abnf" => Some(Self::Abnf),
            "bnf" => Some(Self::Bnf),
            "ebnf" => Some(Self::Ebnf),
            "cfg" | "pcfg" => Some(Self::Nltk),
            "txt" => Some(Self::Textbook),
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
            _ => Err(Error::new(format!(
                "unknown notation `{name}`; use `abnf`, `bnf`, `ebnf`, `nltk` or `textbook`"
            ))),
        }
    }
}

/// A grammar's text, with its notation and a name for messages.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    /// Lines end in `\n` alone.
    pub(crate) text: String,
    pub(crate) notation: Notation,
    pub(crate) is_file: bool,
}

impl Source {
    /// A grammar in a string.
    pub fn new(name: &str, text: &str, notation: Notation) -> Self {
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.to_owned(), text, notation, is_file: false }
    }

    /// A grammar in a file of UTF-8, UTF-16, UTF-32 or Latin-1. Without a `notation`, the extension
    /// gives it.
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
        let notation = notation.or_else(|| Notation::of_file(path)).ok_or_else(|| {
            let known = "`.abnf`, `.bnf`, `.ebnf`, `.cfg`, `.pcfg` or `.txt`";
            fail(format!("its extension is none of {known}; rename it, or state its notation"))
        })?;
        let text = decode(&bytes).map_err(fail)?;
        Ok(Self { is_file: true, ..Self::new(name, &text, notation) })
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

fn decode(bytes: &[u8]) -> Result<String, String> {
    // No notation has a use for NUL, so NULs give away UTF-16 that has no byte-order mark.
    let nuls = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if !bytes.contains(&0) => narrow(bytes),
        _ if nuls(1) > bytes.len() / 8 && nuls(1) > 4 * nuls(0) => utf16(bytes, u16::from_le_bytes),
        _ if nuls(0) > bytes.len() / 8 && nuls(0) > 4 * nuls(1) => utf16(bytes, u16::from_be_bytes),
        _ => {
            Err("it holds NUL bytes, so it is not text in a known encoding; save it as UTF-8"
                .into())
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<_, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<_> = units.iter().copied().map(unit).map(char::from_u32).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> String {
    format!("it begins as {encoding} but is not valid {encoding}; save it as UTF-8")
}

/// UTF-8, or else Latin-1. A mixture of the two could be read either way, so it is refused.
fn narrow(bytes: &[u8]) -> Result<String, String> {
    let error = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(error) => error,
    };
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return Ok(bytes.iter().copied().map(windows_1252).collect());
    }
    let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
    Err(format!("it is partly UTF-8, but line {line} is in another encoding; save it as UTF-8"))
}

/// Latin-1, with the printable characters that Windows puts in its unused range.
fn windows_1252(byte: u8) -> char {
    const HIGH: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let index = usize::from(byte).checked_sub(0x80);
    index.and_then(|index| HIGH.chars().nth(index)).unwrap_or(char::from(byte))
}
