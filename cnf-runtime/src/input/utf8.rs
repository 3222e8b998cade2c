//! UTF-8 decoding that works in const evaluation and across chunks.

/// Decodes the character of two bytes or more at `at` in valid UTF-8.
#[inline]
pub(crate) const fn decode_wide(text: &[u8], at: usize) -> char {
    let length = text[at].leading_ones() as usize;
    let mut code = (text[at] & (0x7F >> length)) as u32;
    let mut index = 1;
    while index < length {
        code = code << 6 | (text[at + index] & 0x3F) as u32;
        index += 1;
    }
    match char::from_u32(code) {
        Some(character) => character,
        None => char::REPLACEMENT_CHARACTER,
    }
}

/// The bytes are not UTF-8, whatever follows.
pub(crate) struct Invalid;

/// The start of a character that the end of a chunk cut in two.
#[derive(Clone, Copy, Default)]
pub(crate) struct Carry {
    bytes: [u8; 4],
    length: u8,
}

impl Carry {
    pub(crate) fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Takes text off the front of `chunk`, which must not be empty. The text is empty when the
    /// bytes taken were only part of a character.
    pub(crate) fn take<'a, 'c: 'a>(&'a mut self, chunk: &mut &'c [u8]) -> Result<&'a str, Invalid> {
        if self.is_empty() {
            let valid = str::from_utf8(chunk)
                .unwrap_or_else(|_| chunk.utf8_chunks().next().map_or("", |part| part.valid()));
            if !valid.is_empty() {
                *chunk = &chunk[valid.len()..];
                return Ok(valid);
            }
        }
        self.bytes[usize::from(self.length)] = chunk[0];
        self.length += 1;
        *chunk = &chunk[1..];
        match str::from_utf8(&self.bytes[..usize::from(self.length)]) {
            Ok(character) => {
                self.length = 0;
                Ok(character)
            }
            Err(error) if error.error_len().is_none() => Ok(""),
            Err(_) => Err(Invalid),
        }
    }
}
