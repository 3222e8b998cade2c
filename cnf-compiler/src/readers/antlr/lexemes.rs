//! The small parts of a `.g4` file. What they are depends on where they stand, so the parser asks
//! for them one at a time.

use crate::base::{Diagnostic, Location};
use crate::readers::scanner::{Scanner, is_blank, is_name_character, unexpected};
use crate::source::Name;
use rustc_hash::FxHashMap;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// After each thing that it takes, the parser stands at the start of the next.
pub(super) struct Parser<'s, 'p> {
    pub(super) scanner: &'p mut Scanner<'s>,
    /// Of the rule being read: its name, whether it is the lexer's, and whether it ignores case.
    pub(super) rule: String,
    pub(super) is_lexical: bool,
    pub(super) ignores_case: bool,
    /// The first code in the alternative being read.
    pub(super) code: Option<Location>,
    /// Whether the rule being read has had a predicate.
    pub(super) has_predicate: bool,
    /// What [`Syntax::escaped_literals`](crate::source::Syntax) is to hold.
    pub(super) escaped_literals: FxHashMap<u32, String>,
}

impl<'s> Parser<'s, '_> {
    pub(super) fn fault<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::error(self.scanner.location(), message))
    }

    pub(super) fn expected<T>(&self, what: &str) -> Parsed<T> {
        self.fault(match self.scanner.peek() {
            Some(found) => unexpected(found, &format!("expected {what} here")),
            None => format!("the text ends here; expected {what}"),
        })
    }

    pub(super) fn skip_blanks(&mut self) {
        loop {
            self.scanner.take_while(is_blank);
            let start = self.scanner.at;
            if self.scanner.eat("//") {
                self.scanner.skip_line();
            } else if self.scanner.eat("/*") {
                let length = self.scanner.rest().find("*/");
                if length.is_none() {
                    self.scanner.fault(start, "this comment is never closed; add `*/`".into());
                }
                self.scanner.at += length.map_or(self.scanner.rest().len(), |it| it + 2);
            } else {
                return;
            }
            self.scanner.note_comment(start);
        }
    }

    pub(super) fn at(&self, mark: &str) -> bool {
        self.scanner.rest().starts_with(mark)
    }

    pub(super) fn eat(&mut self, mark: &str) -> bool {
        let found = self.scanner.eat(mark);
        self.skip_blanks();
        found
    }

    pub(super) fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&format!("`{mark}`")) }
    }

    pub(super) fn peek_word(&self) -> &'s str {
        let rest = self.scanner.rest();
        &rest[..rest.len() - rest.trim_start_matches(is_name_character).len()]
    }

    pub(super) fn name(&mut self) -> Parsed<Name> {
        let word = self.peek_word();
        let location = self.scanner.location();
        if word.is_empty() {
            return self.expected("a name");
        }
        self.eat(word);
        Ok(Name { text: word.to_owned(), location })
    }

    /// Takes `word` if `next` follows it. Elsewhere such a word can be the name of a rule.
    pub(super) fn eat_keyword(&mut self, word: &str, next: fn(&Self) -> bool) -> bool {
        let start = self.scanner.at;
        let found = self.peek_word() == word && self.eat(word) && next(self);
        if !found {
            self.scanner.at = start;
        }
        found
    }

    /// Takes balanced brackets, in which quotes and comments are respected. Returns whether they
    /// hold anything but comments.
    pub(super) fn skip_code(&mut self, open: char, close: char) -> Parsed<bool> {
        let start = self.scanner.at;
        let mut depth = 0;
        let mut is_filled = false;
        while let Some(character) = self.scanner.peek() {
            self.scanner.at += character.len_utf8();
            depth += i32::from(character == open) - i32::from(character == close);
            is_filled |= depth > 0 && self.scanner.at > start + 1;
            let mut is_escaped = character == '\\';
            let mut ends_quote = |it: char| {
                let ends = !is_escaped && it == character;
                is_escaped = it == '\\' && !is_escaped;
                ends
            };
            match character {
                '\\' => self.scanner.at += self.scanner.peek().map_or(0, char::len_utf8),
                // An apostrophe that is not closed on its line is no quote.
                '"' | '\'' => {
                    let mut line = self
                        .scanner
                        .rest()
                        .char_indices()
                        .take(1000)
                        .take_while(|&(_, character)| character != '\n');
                    self.scanner.at += line
                        .find(|&(_, character)| ends_quote(character))
                        .map_or(0, |(at, _)| at + 1);
                }
                _ => {}
            }
            self.skip_blanks();
            if depth == 0 {
                return Ok(is_filled);
            }
        }
        self.scanner.at = start;
        self.fault(format!("this `{open}` is never closed; add its `{close}`"))
    }

    /// An action, which is noted if it holds code.
    pub(super) fn action(&mut self) -> Parsed<()> {
        let location = self.scanner.location();
        if !self.at("{") {
            return self.expected("`{`");
        }
        if self.skip_code('{', '}')? {
            self.code.get_or_insert(location);
        }
        Ok(())
    }

    /// Options up to `close`, each with the text of its value.
    pub(super) fn options(&mut self, separator: &str, close: &str) -> Parsed<Vec<(Name, String)>> {
        let mut options = Vec::new();
        while !self.eat(close) {
            let name = self.name()?;
            let mut value = String::new();
            if self.eat("=") || self.at(".") {
                if self.at("{") {
                    self.skip_code('{', '}')?;
                } else if self.at("'") {
                    value = String::from_utf16_lossy(&self.literal()?);
                } else {
                    self.eat(".");
                    value = self.name()?.text;
                    while self.eat(".") || self.eat("::") {
                        self.name()?;
                    }
                }
            }
            options.push((name, value));
            if !self.at(close) {
                self.expect(separator)?;
            }
        }
        Ok(options)
    }

    /// `<assoc=right>` and its like.
    pub(super) fn element_options(&mut self) -> Parsed<Vec<(Name, String)>> {
        if self.eat("<") { self.options(",", ">") } else { Ok(Vec::new()) }
    }

    /// `options { … }`
    pub(super) fn options_block(&mut self) -> Parsed<Option<Vec<(Name, String)>>> {
        let is_block = self.eat_keyword("options", |it| it.at("{")) && self.eat("{");
        is_block.then(|| self.options(";", "}")).transpose()
    }

    /// Goes past the next `;` that stands outside literals and sets.
    pub(super) fn recover(&mut self) {
        while let Some(character) = self.scanner.peek() {
            let start = self.scanner.at;
            let is_quoted = character == '\'' || character == '[' && self.is_lexical;
            let is_read = is_quoted
                && if character == '[' { self.set().is_ok() } else { self.literal().is_ok() };
            if !is_read {
                self.scanner.at = start + character.len_utf8();
                // What is not closed would be tried again from each mark on its line.
                if is_quoted && self.scanner.take_while(|it| it != '\n').trim_end().ends_with(';') {
                    return self.skip_blanks();
                }
                self.skip_blanks();
            }
            if character == ';' {
                return;
            }
        }
    }
}
