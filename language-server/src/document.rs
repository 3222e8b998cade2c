//! A text, and the conversion between its byte offsets and the protocol's positions, which count
//! lines and UTF-16 code units.

use lsp_types::{Position, Range};
use std::ops;

pub struct Document {
    pub text: String,
    /// The offset of each line's start. A line ends in LF, CRLF or CR.
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(text: String) -> Self {
        let breaks =
            text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let line_starts = std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect();
        Self { text, line_starts }
    }

    /// The bytes of a line, without its line end. A line past the last is empty.
    fn line(&self, number: usize) -> ops::Range<usize> {
        let start_of =
            |number: usize| self.line_starts.get(number).copied().unwrap_or(self.text.len());
        let start = start_of(number);
        start..start + self.text[start..start_of(number + 1)].trim_end_matches(['\n', '\r']).len()
    }

    fn line_number(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_number(offset);
        let units = self.text[self.line_starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, span: ops::Range<usize>) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line as usize);
        let mut units = 0;
        for (index, character) in self.text[line.clone()].char_indices() {
            units += character.len_utf16();
            if units > position.character as usize {
                return line.start + index;
            }
        }
        line.end
    }

    /// The parts of a span on each of its lines, unless they are empty.
    pub fn lines_of(&self, span: ops::Range<usize>) -> impl Iterator<Item = ops::Range<usize>> {
        let lines =
            (self.line_number(span.start)..=self.line_number(span.end)).map(|it| self.line(it));
        lines
            .map(move |it| it.start.max(span.start)..it.end.min(span.end))
            .filter(|it| !it.is_empty())
    }
}
