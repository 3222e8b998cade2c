//! What the readers have in common.

use super::Token;
use crate::base::{Diagnostic, Lint, Location, SourceId};
use crate::source::{ExprKind, Member};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A token, nothing (a comment), or a message about the text at the token's start.
pub(super) type Scanned = Result<Option<Token>, String>;

pub(super) struct Scanner<'s> {
    pub(super) text: &'s str,
    pub(super) at: usize,
    /// Whether a fault has made the rest of the text unreadable.
    pub(super) is_abandoned: bool,
    source: SourceId,
    tokens: Vec<(Token, Location)>,
    /// The offsets of each comment, in order.
    pub(super) comments: Vec<Range<usize>>,
    faults: &'s mut Vec<Diagnostic>,
}

/// White space, and the invisible characters that editors leave behind.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

pub(super) fn is_inline_blank(character: char) -> bool {
    character != '\n' && is_blank(character)
}

/// Marks count too, since many scripts cannot spell a word without them.
pub(super) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || !character.is_ascii() && unicode_ident::is_xid_continue(character)
}

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(character, '‘' | '’' | '“' | '”' | '„' | '‚')
}

pub(super) fn literal(text: &str, any_case: bool) -> Token {
    Token::Atom(ExprKind::Text { text: text.to_owned(), any_case })
}

pub(super) fn name(text: &str) -> Token {
    Token::Atom(ExprKind::Name(text.to_owned()))
}

/// The message for a character that cannot start a token. `advice` says what can.
pub(super) fn unexpected(character: char, advice: &str) -> String {
    match character {
        _ if is_curly_quote(character) => {
            format!(
                "`{character}` is a curly quote, as word processors type them; use a straight one"
            )
        }
        '‐'..='―' | '−' => format!("`{character}` is a typographic dash; use a plain `-`"),
        _ => format!("unexpected {character:?}; {advice}"),
    }
}

impl<'s> Scanner<'s> {
    pub(super) fn new(text: &'s str, source: SourceId, faults: &'s mut Vec<Diagnostic>) -> Self {
        Self {
            text,
            at: 0,
            is_abandoned: false,
            source,
            tokens: Vec::new(),
            comments: Vec::new(),
            faults,
        }
    }

    pub(super) fn take_tokens(&mut self) -> Vec<(Token, Location)> {
        std::mem::take(&mut self.tokens)
    }

    /// Calls `token` with the first character of each token. After a fault, the rest of its line
    /// is dropped.
    pub(super) fn each_token(
        &mut self,
        blank: fn(char) -> bool,
        mut token: impl FnMut(&mut Self, char) -> Scanned,
    ) {
        loop {
            self.take_while(blank);
            let (start, Some(first)) = (self.at, self.peek()) else { return };
            match token(self, first) {
                Ok(Some(token)) => self.push(token, start),
                Ok(None) => self.note_comment(start),
                Err(message) => {
                    self.fault(start, message);
                    self.at =
                        if self.is_abandoned { self.text.len() } else { start + first.len_utf8() };
                    self.skip_line();
                }
            }
        }
    }

    pub(super) fn push(&mut self, token: Token, at: usize) {
        self.tokens.push((token, Location { source: self.source, offset: at as u32 }));
    }

    pub(super) fn fault(&mut self, at: usize, message: String) {
        let location = Location { source: self.source, offset: at as u32 };
        self.faults.push(Diagnostic::error(location, message));
        self.push(Token::Atom(ExprKind::Invalid), at);
    }

    pub(super) fn warn(&mut self, lint: Lint, at: usize, message: &str) {
        let location = Location { source: self.source, offset: at as u32 };
        self.report(Diagnostic::warning(lint, location, message));
    }

    pub(super) fn last_token(&self) -> Option<&Token> {
        self.tokens.last().map(|(token, _)| token)
    }

    /// The names of the rules that the tokens so far define.
    pub(super) fn heads(&self) -> FxHashSet<String> {
        let head = |pair: &[(Token, Location)]| match pair {
            [(Token::Atom(ExprKind::Name(name)), _), (Token::Define { .. }, _)] => {
                Some(name.clone())
            }
            _ => None,
        };
        self.tokens.windows(2).filter_map(head).collect()
    }

    /// A comment that has been opened, and runs to `close`.
    pub(super) fn block_comment(&mut self, close: &str) -> Scanned {
        let Some(length) = self.rest().find(close) else {
            // Looking again from each later opening would take quadratic time.
            self.is_abandoned = true;
            return Err(format!("this comment is never closed; add `{close}`"));
        };
        self.at += length + close.len();
        Ok(None)
    }

    pub(super) fn report(&mut self, fault: Diagnostic) {
        self.faults.push(fault);
    }

    /// Notes that the text from `start` up to here means nothing.
    pub(super) fn note_comment(&mut self, start: usize) {
        if self.comments.last().is_none_or(|last| last.end <= start) {
            self.comments.push(start..self.at);
        }
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// Consumes one character as `token`.
    pub(super) fn single(&mut self, token: Token) -> Scanned {
        self.at += self.peek().map_or(0, char::len_utf8);
        Ok(Some(token))
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let mut length = 0;
        for character in rest.chars() {
            if !wanted(character) {
                break;
            }
            length += character.len_utf8();
        }
        self.at += length;
        &rest[..length]
    }

    pub(super) fn skip_line(&mut self) {
        self.take_while(|character| character != '\n');
    }

    pub(super) fn comment(&mut self) -> Scanned {
        self.skip_line();
        Ok(None)
    }

    pub(super) fn is_first_on_line(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches(is_inline_blank);
        before.is_empty() || before.ends_with('\n')
    }

    /// The text between the one-byte delimiter here and `close`, on one line. There are no escapes.
    pub(super) fn delimited(&mut self, close: char) -> Result<&'s str, String> {
        self.at += 1;
        let inside = self.take_while(|character| character != close && character != '\n');
        if self.peek() == Some(close) {
            self.at += close.len_utf8();
            return Ok(inside);
        }
        Err(match inside.chars().find(|&character| is_curly_quote(character)) {
            Some(curly) if matches!(close, '"' | '\'') => unexpected(curly, ""),
            _ => format!("this is not closed on its line; add the closing `{close}`"),
        })
    }

    /// A number that is too large for a `u32` becomes the largest, which every limit refuses.
    pub(super) fn number(&mut self, radix: u32) -> Option<u32> {
        let digits = self.take_while(|character| character.is_digit(radix));
        (!digits.is_empty()).then(|| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    /// `\p{Name}`, or its negation `\P{Name}`.
    pub(super) fn property(&mut self) -> Option<Member> {
        let rest = self.rest();
        let location = self.location();
        let inside = rest.strip_prefix("\\p{").or_else(|| rest.strip_prefix("\\P{"))?;
        let after =
            inside.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "_=- ".contains(it));
        let name = &inside[..inside.len() - after.len()];
        if name.is_empty() {
            return None;
        }
        self.at += rest.len() - after.strip_prefix('}')?.len();
        Some(Member::Property { name: name.to_owned(), negated: rest.starts_with("\\P"), location })
    }

    pub(super) fn location(&self) -> Location {
        Location { source: self.source, offset: self.at as u32 }
    }
}
