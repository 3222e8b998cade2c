//! The macro's own syntax. After a fault the parser goes on at the next rule or grammar.

mod attributes;
mod code;
mod expression;
mod grammar;
mod parameters;
mod path;
mod regex;
mod rule;
mod template;

use crate::declaration::{Call, Code, InputType};
use crate::pattern::Pattern;
use cnf_compiler::internal::{Diagnostic, Lint, Location, MAX_NESTING, Name, SourceId};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use rustc_hash::FxHashMap;
use std::ops::Range;
use syn::Lit;
use syn::buffer::{Cursor, TokenBuffer};
use template::Templates;

type Parsed<T> = Result<T, Diagnostic>;

pub(crate) fn call(tokens: TokenStream) -> Call {
    let mut too_deep = None;
    let buffer = TokenBuffer::new2(prune(tokens, 0, &mut too_deep));
    let mut parser = Parser {
        cursor: buffer.begin(),
        previous: Span::call_site(),
        spans: Vec::new(),
        faults: Vec::new(),
        patterns: FxHashMap::default(),
        code: Code::default(),
        alternative: code::Bound::default(),
        variables: Vec::new(),
        allowances: Vec::new(),
        input: InputType::text(),
        templates: Templates::default(),
        earlier_templates: FxHashMap::default(),
        rule: String::new(),
    };
    let grammars = parser.grammars();
    if let Some(span) = too_deep
        && grammars.iter().all(|it| it.faults.is_empty())
    {
        let message = format!("this nests deeper than the limit of {MAX_NESTING}; flatten it");
        let location = parser.locate(span);
        parser.report(location, message);
    }
    Call {
        grammars,
        faults: parser.faults,
        spans: parser.spans,
        patterns: parser.patterns,
        variables: parser.variables,
        allowances: parser.allowances,
        code: parser.code,
    }
}

/// Empties the groups that lie well past the nesting limit, since syn's buffer recurses into all.
fn prune(tokens: TokenStream, depth: usize, too_deep: &mut Option<Span>) -> TokenStream {
    let mut changed = false;
    let trees: Vec<TokenTree> = (tokens.clone().into_iter())
        .map(|tree| {
            let TokenTree::Group(group) = &tree else { return tree };
            let mut found = (depth > 2 * MAX_NESTING).then(|| group.span());
            let inside = if found.is_some() {
                TokenStream::new()
            } else {
                prune(group.stream(), depth + 1, &mut found)
            };
            let Some(span) = found else { return tree };
            too_deep.get_or_insert(span);
            changed = true;
            let mut pruned = Group::new(group.delimiter(), inside);
            pruned.set_span(group.span());
            pruned.into()
        })
        .collect::<Vec<_>>();
    if changed { trees.into_iter().collect() } else { tokens }
}

struct Parser<'b> {
    /// It sees through the invisible groups that `macro_rules!` puts around fragments.
    cursor: Cursor<'b>,
    previous: Span,
    spans: Vec<Span>,
    faults: Vec<Diagnostic>,
    patterns: FxHashMap<String, Pattern>,
    variables: Vec<String>,
    allowances: Vec<(Range<Location>, Vec<Lint>)>,
    code: Code,
    /// What the alternative being read binds.
    alternative: code::Bound,
    /// Of the grammar being read.
    input: InputType,
    templates: Templates<'b>,
    /// Those of each earlier grammar, by the place of its name.
    earlier_templates: FxHashMap<Location, Templates<'b>>,
    /// The name of the rule being read.
    rule: String,
}

/// The cursor after `text`, if that punctuation comes next.
fn after_punct<'b>(mut cursor: Cursor<'b>, text: &str) -> Option<Cursor<'b>> {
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

fn unraw(ident: &Ident) -> String {
    let text = ident.to_string();
    text.strip_prefix("r#").map(String::from).unwrap_or(text)
}

/// A rule's name, and the cursor after it: `name`, `<some-name>` or `<"any text">`.
fn name_at(cursor: Cursor<'_>) -> Option<(String, Cursor<'_>)> {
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
    fn locate(&mut self, span: Span) -> Location {
        self.spans.push(span);
        Location { source: SourceId::INLINE, offset: self.spans.len() as u32 - 1 }
    }

    /// The next token, or the last one if there is no next.
    fn here(&mut self) -> Location {
        let mut cursor = self.cursor;
        while let Some((inside, _, _)) = cursor.group(Delimiter::None).filter(|it| !it.0.eof()) {
            cursor = inside;
        }
        self.locate(if cursor.eof() { self.previous } else { cursor.span() })
    }

    fn fault<T>(&mut self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::error(self.here(), message))
    }

    fn report(&mut self, location: Location, message: impl Into<String>) {
        self.faults.push(Diagnostic::error(location, message));
    }

    fn move_to(&mut self, cursor: Cursor<'b>) {
        self.previous = cursor.prev_span();
        self.cursor = cursor;
    }

    fn skip_token(&mut self) {
        if let Some((_, rest)) = self.cursor.token_tree() {
            self.move_to(rest);
        }
    }

    fn peek(&self, punct: &str) -> bool {
        after_punct(self.cursor, punct).is_some()
    }

    fn eat(&mut self, punct: &str) -> bool {
        let Some(rest) = after_punct(self.cursor, punct) else { return false };
        self.move_to(rest);
        true
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.cursor.ident().filter(|(ident, _)| ident == keyword);
        let Some((_, rest)) = found else { return false };
        self.move_to(rest);
        true
    }

    fn literal(&mut self) -> Option<(Lit, Location)> {
        let (literal, rest) = self.cursor.literal()?;
        let location = self.locate(literal.span());
        self.move_to(rest);
        Some((Lit::new(literal), location))
    }

    /// Consumes a string literal, and no other kind.
    fn string(&mut self) -> Option<Name> {
        let Lit::Str(text) = Lit::new(self.cursor.literal()?.0) else { return None };
        self.literal().map(|(_, location)| Name { text: text.value(), location })
    }

    fn name(&mut self) -> Option<Name> {
        let (text, rest) = name_at(self.cursor)?;
        // Of `<a-b>`, the first word says more than the bracket.
        self.eat("<");
        let location = self.here();
        self.move_to(rest);
        Some(Name { text, location })
    }

    /// Runs `parse` on the inside of the next token, if it is such a group, and moves past it.
    fn within<T>(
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
    fn list<T>(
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
