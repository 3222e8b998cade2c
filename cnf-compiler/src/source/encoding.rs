//! From the bytes of a file to text.

pub(super) struct Decoded {
    pub(super) text: String,
    /// The offsets of the characters whose bytes were not UTF-8.
    pub(super) guessed: Vec<usize>,
}

pub(super) fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    // No notation has a use for NUL, so NULs give away UTF-16 that has no byte-order mark.
    let nuls = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if !bytes.contains(&0) => return Ok(narrow(bytes)),
        _ if nuls(1) > bytes.len() / 8 && nuls(1) > 4 * nuls(0) => utf16(bytes, u16::from_le_bytes),
        _ if nuls(0) > bytes.len() / 8 && nuls(0) > 4 * nuls(1) => utf16(bytes, u16::from_be_bytes),
        _ => {
            Err("it holds NUL bytes, so it is not text in a known encoding; save it as UTF-8"
                .into())
        }
    };
    wide.map(|text| Decoded { text, guessed: Vec::new() })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<_, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    match text {
        Ok(text) if rest.is_empty() => Ok(text),
        _ => Err(damaged("UTF-16")),
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<_> = units.iter().copied().map(unit).map(char::from_u32).collect();
    match text {
        Some(text) if rest.is_empty() => Ok(text),
        _ => Err(damaged("UTF-32")),
    }
}

fn damaged(encoding: &str) -> String {
    format!("it begins as {encoding} but is not valid {encoding}; save it as UTF-8")
}

/// UTF-8 as far as it goes, and Latin-1 for the rest. Whether that guess matters is for the reader
/// to say, which knows where the comments are. Line ends are made plain here, so that the offsets
/// last.
fn narrow(bytes: &[u8]) -> Decoded {
    let mut text = String::new();
    let mut guessed = Vec::new();
    for chunk in bytes.utf8_chunks() {
        let valid = if text.is_empty() {
            chunk.valid().trim_start_matches('\u{FEFF}')
        } else {
            chunk.valid()
        };
        text += &valid.replace("\r\n", "\n");
        for &byte in chunk.invalid() {
            guessed.push(text.len());
            text.push(windows_1252(byte));
        }
    }
    Decoded { text, guessed }
}

/// Latin-1, with the printable characters that Windows puts in its unused range.
fn windows_1252(byte: u8) -> char {
    const HIGH: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let index = usize::from(byte).checked_sub(0x80);
    index.and_then(|index| HIGH.chars().nth(index)).unwrap_or(char::from(byte))
}
