//! Offsets, lines and columns.

use crate::input::Input;

/// A place in the input. Only text has more than one line. Its lines end at LF, CRLF or CR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) offset: usize,
    line: usize,
    column: usize,
    /// Whether the byte before is a CR that ends its line unless an LF comes next. `line` and
    /// `column` do not count it as a line end yet.
    follows_cr: bool,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1, follows_cr: false };

    pub(crate) fn line(self) -> usize {
        self.before(None).line
    }

    pub(crate) fn column(self) -> usize {
        self.before(None).column
    }

    /// The same place, once the byte that comes next is known.
    pub(crate) fn before(self, next: Option<u8>) -> Self {
        if self.follows_cr && next != Some(b'\n') {
            self.on_next_line()
        } else {
            Self { follows_cr: false, ..self }
        }
    }

    fn on_next_line(self) -> Self {
        Self { line: self.line.saturating_add(1), column: 1, follows_cr: false, ..self }
    }

    /// The place `length` into a chunk that starts here. A stream can outrun `usize`, so this
    /// saturates.
    pub(crate) fn after(mut self, chunk: Input<'_>, length: usize) -> Self {
        let offset = self.offset.saturating_add(length);
        let Input::Text(text) = chunk else {
            return Self { offset, column: self.column.saturating_add(length), ..self };
        };
        let (read, rest) = text.split_at(length);
        if let Some(first) = text.bytes().next() {
            self = self.before(Some(first));
        }
        // What a last CR means depends on the byte after it.
        let settled = read.strip_suffix('\r').unwrap_or(read);
        let mut last_line = settled;
        if let Some(last_break) = settled.rfind(['\n', '\r']) {
            self.line = self.line.saturating_add(count_line_ends(settled.as_bytes()));
            self.column = 1;
            last_line = &settled[last_break + 1..];
        }
        self.column = self.column.saturating_add(last_line.chars().count());
        if settled.len() < read.len() {
            self = self.after_byte(b'\r', true);
        }
        self.offset = offset;
        rest.bytes().next().map_or(self, |next| self.before(Some(next)))
    }

    /// For bytes of text, which may begin or end within a character.
    #[cfg(feature = "alloc")]
    pub(crate) fn after_bytes(self, text: &[u8]) -> Self {
        text.iter().fold(self, |position, &byte| position.after_byte(byte, true))
    }

    pub(crate) fn after_byte(self, byte: u8, is_text: bool) -> Self {
        let moved = Self { offset: self.offset.saturating_add(1), ..self.before(Some(byte)) };
        match byte {
            b'\n' if is_text => moved.on_next_line(),
            0x80..0xC0 if is_text => moved,
            _ => Self {
                column: moved.column.saturating_add(1),
                follows_cr: is_text && byte == b'\r',
                ..moved
            },
        }
    }
}

/// A CR at the very end counts. Sums in bytes, a block at a time, which the compiler vectorizes
/// well.
fn count_line_ends(text: &[u8]) -> usize {
    let ends_line =
        |(&byte, &next): (&u8, &u8)| u8::from((byte == b'\n') | (byte == b'\r') & (next != b'\n'));
    let Some((last, before_last)) = text.split_last() else { return 0 };
    let blocks = before_last.chunks(128).zip(text[1..].chunks(128));
    let in_block = |(own, next): (&[u8], &[u8])| own.iter().zip(next).map(ends_line).sum::<u8>();
    blocks.map(|block| usize::from(in_block(block))).sum::<usize>()
        + usize::from(ends_line((last, &0)))
}
