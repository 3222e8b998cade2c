//! Names and terminals in the macro's own syntax, so that printed rules can be read back.

use super::Terminal;
use crate::{InputKind, Vocabulary};
use core::fmt::{Formatter, Result};

/// Writes a rule's name as an identifier, as `<some-name>`, or else as `<"any text">`.
pub fn write_name(f: &mut Formatter<'_>, name: &str) -> Result {
    let is_identifier = |part: &str| {
        part != "_"
            && part.starts_with(|first: char| !first.is_ascii_digit())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    if is_identifier(name) {
        f.write_str(name)
    } else if name.split('-').all(is_identifier) {
        write!(f, "<{name}>")
    } else {
        write!(f, "<{name:?}>")
    }
}

/// Writes one terminal that matches these sorted, disjoint, inclusive ranges of symbols.
pub fn write_terminal(
    f: &mut Formatter<'_>,
    vocabulary: Vocabulary<'_>,
    ranges: impl Iterator<Item = (u32, u32)> + Clone,
) -> Result {
    let members = Terminal::list(vocabulary, ranges.clone());
    let reaches_last = ranges.clone().any(|(_, last)| last == vocabulary.last_symbol());
    let is_single = members.clone().nth(1).is_none();
    // Other words can only be named by a negation.
    let negate = match vocabulary.kind {
        InputKind::Words => reaches_last,
        InputKind::Text | InputKind::Bytes => {
            reaches_last && ranges.clone().any(|(first, _)| first == 0)
        }
        InputKind::Tokens | InputKind::Lexed => false,
    };
    if negate {
        let gaps = ranges.scan(0, |from, (first, last)| {
            let gap = (*from < first).then(|| (*from, first - 1));
            *from = last + 1;
            Some(gap)
        });
        let mut excluded = Terminal::list(vocabulary, gaps.flatten()).peekable();
        match excluded.peek() {
            None => f.write_str("_"),
            Some(_) => write_list(f, "[^ ", excluded, "]"),
        }
    } else if is_single {
        write_list(f, "", members, "")
    } else if vocabulary.kind == InputKind::Tokens {
        write_list(f, "(", members, ")")
    } else {
        write_list(f, "[", members, "]")
    }
}

fn write_list<'t>(
    f: &mut Formatter<'_>,
    open: &str,
    members: impl Iterator<Item = Terminal<'t>>,
    close: &str,
) -> Result {
    f.write_str(open)?;
    for (index, member) in members.enumerate() {
        write!(f, "{}{member}", if index == 0 { "" } else { " | " })?;
    }
    f.write_str(close)
}
