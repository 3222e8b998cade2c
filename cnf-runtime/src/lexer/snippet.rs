//! The start of some text, kept for a message.

use core::fmt;

/// The start of a token's text, which an error keeps without borrowing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Snippet {
    bytes: [u8; 24],
    length: u8,
    is_cut: bool,
}

impl Snippet {
    pub(crate) fn extend(&mut self, mut bytes: impl Iterator<Item = u8>) {
        for (place, byte) in self.bytes[usize::from(self.length)..].iter_mut().zip(&mut bytes) {
            *place = byte;
            self.length += 1;
        }
        self.is_cut |= bytes.next().is_some();
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// In quotes and with escapes, as Rust would write it.
    pub(crate) fn write(&self, f: &mut fmt::Formatter<'_>, is_text: bool) -> fmt::Result {
        let bytes = &self.bytes[..usize::from(self.length)];
        match bytes.utf8_chunks().next() {
            Some(chunk) if is_text => write!(f, "{:?}", chunk.valid())?,
            _ => write!(f, "{}\"{}\"", if is_text { "" } else { "b" }, bytes.escape_ascii())?,
        }
        f.write_str(if self.is_cut { "..." } else { "" })
    }
}
