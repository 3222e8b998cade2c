//! From the bytes of a file to text.

pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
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
