//! The state of the parser, and the smallest steps that it takes. The other files add its methods.

use super::templates::Templates;
use crate::declaration::{Code, InputType, VariableId};
use crate::pattern::Pattern;
use cnf_compiler::internal::{Diagnostic, Lint, Location, Name, SourceId};
use proc_macro2::{Delimiter, Ident, Spacing, Span};
use rustc_hash::FxHashMap;
use std::ops::Range;
use syn::Lit;
use syn::buffer::Cursor;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// What one alternative binds.
#[derive(Default)]
pub(super) struct Bound {
    /// The text of its action, if it has one.
    pub(super) action: Option<String>,
    /// Each name, by its identity.
    pub(super) names: Vec<(String, VariableId)>,
    /// The indices of those that cannot be bound again here.
    pub(super) taken: Vec<usize>,
    pub(super) spans: Vec<VariableId>,
}

pub(super) struct Parser<'b> {
    /// It sees through the invisible groups that `macro_rules!` puts around fragments.
    pub(super) cursor: Cursor<'b>,
    pub(super) previous: Span,
    pub(super) spans: Vec<Span>,
    pub(super) faults: Vec<Diagnostic>,
    pub(super) patterns: FxHashMap<String, Pattern>,
    pub(super) variables: Vec<String>,
    pub(super) allowances: Vec<(Range<Location>, Vec<Lint>)>,
    pub(super) code: Code,
    /// What the alternative being read binds.
    pub(super) alternative: Bound,
    /// The kind of input of the grammar being read.
    pub(super) input: InputType,
    pub(super) templates: Templates<'b>,
    /// Those of each earlier grammar, by the place of its name.
    pub(super) earlier_templates: FxHashMap<Location, Templates<'b>>,
    /// The name of the rule being read.
    pub(super) rule: String,
}

/// The cursor after `text`, if that punctuation comes next.
pub(super) fn after_punct<'b>(mut cursor: Cursor<'b>, text: &str) -> Option<Cursor<'b>> {
    for (index, wanted) in text.char_indices() {
        let (punct, rest) = cursor.punct()?;
        let is_last = index + 1 == text.len();
        if punct.as_char() != wanted || !is_last && punct.spacing() != Spacing::Joint {
            return None;
        }
        cursor = rest;
    }
    Some(cursor)
}

pub(super) fn unraw(ident: &Ident) -> String {
    let text = ident.to_string();
    text.strip_prefix("r#").map(String::from).unwrap_or(text)
}

/// A rule's name, and the cursor after it: `name`, `<some-name>` or `<"any text">`.
pub(super) fn name_at(cursor: Cursor<'_>) -> Option<(String, Cursor<'_>)> {
    if let Some((ident, rest)) = cursor.ident() {
        return (ident != "_" && ident != "ε").then(|| (unraw(&ident), rest));
    }
    let mut cursor = after_punct(cursor, "<")?;
    let mut name = String::new();
    let mut after_word = false;
    loop {
        if let Some((punct, rest)) = cursor.punct() {
            match punct.as_char() {
                '>' => return (!name.is_empty()).then_some((name, rest)),
                ';' | '<' | '|' => return None,
                other => name.push(other),
            }
            cursor = rest;
            after_word = false;
            continue;
        }
        let word;
        (word, cursor) = match cursor.literal() {
            Some((literal, rest)) => match Lit::new(literal.clone()) {
                Lit::Str(text) => (text.value(), rest),
                _ => (literal.to_string(), rest),
            },
            None => cursor.ident().map(|(ident, rest)| (unraw(&ident), rest))?,
        };
        name += if after_word { " " } else { "" };
        name += &word;
        after_word = true;
    }
}

impl<'b> Parser<'b> {
    pub(super) fn new(cursor: Cursor<'b>) -> Self {
        Self {
            cursor,
            previous: Span::call_site(),
            spans: Vec::new(),
            faults: Vec::new(),
            patterns: FxHashMap::default(),
            code: Code::default(),
            alternative: Bound::default(),
            variables: Vec::new(),
            allowances: Vec::new(),
            input: InputType::text(),
            templates: Templates::default(),
            earlier_templates: FxHashMap::default(),
            rule: String::new(),
        }
    }

    pub(super) fn locate(&mut self, span: Span) -> Location {
        self.spans.push(span);
        Location { source: SourceId::INLINE, offset: self.spans.len() as u32 - 1 }
    }

    /// The next token, or the last one if there is no next.
    pub(super) fn here(&mut self) -> Location {
        let mut cursor = self.cursor;
        while let Some((inside, _, _)) =
            cursor.group(Delimiter::None).filter(|(inside, ..)| !inside.eof())
        {
            cursor = inside;
        }
        self.locate(if cursor.eof() { self.previous } else { cursor.span() })
    }

    pub(super) fn fault<T>(&mut self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::error(self.here(), message))
    }

    pub(super) fn report(&mut self, location: Location, message: impl Into<String>) {
        self.faults.push(Diagnostic::error(location, message));
    }

    pub(super) fn move_to(&mut self, cursor: Cursor<'b>) {
        self.previous = cursor.prev_span();
        self.cursor = cursor;
    }

    pub(super) fn skip_token(&mut self) {
        if let Some((_, rest)) = self.cursor.token_tree() {
            self.move_to(rest);
        }
    }

    pub(super) fn peek(&self, punct: &str) -> bool {
        after_punct(self.cursor, punct).is_some()
    }

    pub(super) fn eat(&mut self, punct: &str) -> bool {
        let Some(rest) = after_punct(self.cursor, punct) else { return false };
        self.move_to(rest);
        true
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.cursor.ident().filter(|(ident, _)| ident == keyword);
        let Some((_, rest)) = found else { return false };
        self.move_to(rest);
        true
    }

    pub(super) fn literal(&mut self) -> Option<(Lit, Location)> {
        let (literal, rest) = self.cursor.literal()?;
        let location = self.locate(literal.span());
        self.move_to(rest);
        Some((Lit::new(literal), location))
    }

    /// Consumes a string literal, and no other kind.
    pub(super) fn string(&mut self) -> Option<Name> {
        let Lit::Str(text) = Lit::new(self.cursor.literal()?.0) else { return None };
        self.literal().map(|(_, location)| Name { text: text.value(), location })
    }

    pub(super) fn name(&mut self) -> Option<Name> {
        let (text, rest) = name_at(self.cursor)?;
        // Of `<a-b>`, the first word says more than the bracket.
        self.eat("<");
        let location = self.here();
        self.move_to(rest);
        Some(Name { text, location })
    }

    /// Runs `parse` on the inside of the next token, if it is such a group, and moves past it.
    pub(super) fn within<T>(
        &mut self,
        delimiter: Delimiter,
        parse: impl FnOnce(&mut Self, Location) -> T,
    ) -> Option<T> {
        let (inside, span, after) = self.cursor.group(delimiter)?;
        let location = self.locate(span.join());
        self.cursor = inside;
        self.previous = span.join();
        let result = parse(self, location);
        self.cursor = after;
        self.previous = span.close();
        Some(result)
    }

    /// Items separated by `separator`, to the end of the group.
    pub(super) fn list<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.cursor.eof() {
            items.push(item(self)?);
            if !self.cursor.eof() && !self.eat(separator) {
                return self.fault(format!("expected `{separator}` or the closing bracket here"));
            }
        }
        Ok(items)
    }
}
