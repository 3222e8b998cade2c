use crate::input::Input;

/// A place in the input. Only text has more than one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// The place `length` into a chunk that starts here. A stream can outrun `usize`, so this
    /// saturates.
    pub(crate) fn after(mut self, chunk: Input<'_>, length: usize) -> Self {
        self.offset = self.offset.saturating_add(length);
        let mut columns = length;
        if let Input::Text(text) = chunk {
            let mut text = &text[..length];
            if let Some(last_break) = text.rfind('\n') {
                self.line = self.line.saturating_add(count_line_breaks(text.as_bytes()));
                self.column = 1;
                text = &text[last_break + 1..];
            }
            columns = text.chars().count();
        }
        self.column = self.column.saturating_add(columns);
        self
    }

    /// For bytes of text, which may begin or end within a character.
    #[cfg(feature = "alloc")]
    pub(crate) fn after_bytes(self, text: &[u8]) -> Self {
        text.iter().fold(self, |position, &byte| position.after_byte(byte, true))
    }

    pub(crate) fn after_byte(self, byte: u8, is_text: bool) -> Self {
        let offset = self.offset.saturating_add(1);
        match byte {
            b'\n' if is_text => Self { offset, line: self.line.saturating_add(1), column: 1 },
            0x80..0xC0 if is_text => Self { offset, ..self },
            _ => Self { offset, column: self.column.saturating_add(1), ..self },
        }
    }
}

/// Sums in bytes, a block at a time, which the compiler vectorizes well.
fn count_line_breaks(text: &[u8]) -> usize {
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    text.chunks(128).map(|block| usize::from(in_block(block))).sum()
}
