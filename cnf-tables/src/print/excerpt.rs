//! Shows a line of a text with a caret under one place.

use core::fmt::{self, Write};
use unicode_width::UnicodeWidthChar;

/// The characters shown on each side of the caret.
const CONTEXT: usize = 40;

/// One line of a text, or a window of it if it is long, with a caret under an offset.
pub struct Excerpt<'a> {
    /// The whole text.
    pub text: &'a str,
    /// Where the caret goes. An offset that is no character boundary moves back to one.
    pub offset: usize,
    /// The number to put in the margin.
    pub line: usize,
}

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut offsets = (0..=self.offset.min(self.text.len())).rev();
        let split = offsets.find_map(|offset| self.text.split_at_checked(offset));
        let (before, after) = split.unwrap_or_default();
        // The second half of a CRLF is still on the line that the pair ends.
        let kept = usize::from(before.ends_with('\r') && after.starts_with('\n'));
        let line_start = before[..before.len() - kept].rfind(['\n', '\r']).map_or(0, |it| it + 1);
        let before = &before[line_start..];
        let after = after.split(['\n', '\r']).next().unwrap_or_default();

        let cut = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(index, _)| index);
        let ellipsis = if cut > 0 { "..." } else { "" };
        let before = ellipsis.chars().chain(before[cut..].chars().map(visible));
        write!(f, "{} | ", self.line)?;
        let mut shown = before.clone().chain(after.chars().take(CONTEXT).map(visible));
        shown.try_for_each(|character| f.write_char(character))?;
        if after.chars().nth(CONTEXT).is_some() {
            f.write_str("...")?;
        }
        let margin = self.line.max(1).ilog10() as usize + 1;
        let indent: usize = before.map(|character| character.width().unwrap_or(1)).sum();
        write!(f, "\n{:margin$} | {:indent$}^", "", "")
    }
}

/// Keeps control characters and changes of direction from acting on the reader's terminal.
fn visible(character: char) -> char {
    match character {
        '\t' => ' ',
        '\0'..='\x1F' => char::from_u32(0x2400 + character as u32).unwrap_or('?'),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => character,
    }
}
