//! The right side of a rule.

use super::regex::regex_as_literal;
use super::{Parsed, Parser, after_punct};
use crate::pattern::Pattern;
use cnf_compiler::internal::{
    Diagnostic, Expr, ExprKind, InputKind, Lint, Location, MAX_NESTING, Member, Unit,
    ascii_case_only, too_deep,
};
use proc_macro2::Delimiter;
use syn::Lit;

const SPAN_AS_POSITION: &str = "`@` is the span of the whole alternative, wherever it stands; for \
    the span of one item, put a rule or a template around it, as in `Spanned<T>: (T, Range<usize>) \
    -> it:T at:@ => { (it, at) };`";

impl Parser<'_> {
    /// To the end of the rule or of the group.
    pub(super) fn alternatives<T>(
        &mut self,
        mut alternative: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut alternatives = Vec::new();
        loop {
            alternatives.push(alternative(self)?);
            if self.peek("/") {
                let location = self.here();
                self.report(
                    location,
                    "alternatives are separated by `|`, not `/`, and their order does not matter",
                );
            }
            if !self.eat("|") && !self.eat("/") {
                return Ok(alternatives);
            }
        }
    }

    pub(super) fn sequence(&mut self, depth: usize) -> Parsed<Expr> {
        let location = self.here();
        let mut items = Vec::new();
        while !self.at_end_of_alternative(depth) {
            let spans = self.alternative.spans.len();
            let item = self.difference(depth)?;
            let is_span = self.alternative.spans.len() > spans
                && matches!(&item.kind, ExprKind::Sequence(inner) if inner.is_empty());
            if is_span
                && (depth > 0
                    || spans > 0
                    || !items.is_empty() && !self.at_end_of_alternative(depth))
            {
                self.faults.push(Diagnostic::warning(
                    Lint::SpanAsPosition,
                    item.location,
                    SPAN_AS_POSITION,
                ));
            }
            items.push(item);
        }
        if items.is_empty() {
            let location = self.locate(self.previous);
            return Err(Diagnostic::error(
                location,
                "nothing follows this; for the empty string write `()`",
            ));
        }
        // A span that is bound is no item, and must not stand between an operand and its end.
        items.retain(|item| {
            !matches!(&item.kind, ExprKind::Sequence(inner) if inner.is_empty())
                || !self.binds_span()
        });
        Ok(Expr::sequence(items, location))
    }

    fn at_end_of_alternative(&self, depth: usize) -> bool {
        let punct = self.cursor.punct().map(|(punct, _)| punct.as_char());
        self.cursor.eof()
            || matches!(punct, Some('|' | '/'))
            || depth == 0 && (punct == Some(';') || self.peek("=>") || self.at_rule())
    }

    pub(super) fn difference(&mut self, depth: usize) -> Parsed<Expr> {
        let mut expr = self.item(depth)?;
        while self.peek("-") && !self.peek("->") {
            let location = self.here();
            self.eat("-");
            expr = Expr {
                kind: ExprKind::Difference(expr.into(), self.item(depth)?.into()),
                location,
            };
            if expr.is_too_deep() {
                return Err(Diagnostic::error(location, too_deep(&self.rule)));
            }
        }
        Ok(expr)
    }

    fn item(&mut self, depth: usize) -> Parsed<Expr> {
        if self.peek("!") || self.peek("&") {
            return self.lookahead(depth);
        }
        let mut expr = self.bound(depth)?;
        let mut follows_operator = false;
        loop {
            let operator = self.cursor.punct().map(|(punct, _)| punct.as_char());
            expr = if let Some(operator @ ('?' | '*' | '+')) = operator {
                let location = self.here();
                if self.eat("**") || self.eat("++") {
                    follows_operator = false;
                    let separator = Box::new(self.bound(depth)?);
                    let list = Expr {
                        kind: ExprKind::Separated { item: Box::new(expr), separator },
                        location,
                    };
                    if operator == '*' {
                        Expr {
                            kind: ExprKind::List(list.repeat(0, Some(1), location).into()),
                            location,
                        }
                    } else {
                        list
                    }
                } else {
                    self.eat(operator.encode_utf8(&mut [0]));
                    expr.postfix(operator, std::mem::replace(&mut follows_operator, true), location)
                }
            } else if let Some(counts) = self.within(Delimiter::Brace, Self::counts) {
                let (min, max, location) = counts?;
                follows_operator = false;
                expr.repeat(min, max, location)
            } else {
                return Ok(expr);
            };
            if expr.is_too_deep() {
                return Err(Diagnostic::error(expr.location, too_deep(&self.rule)));
            }
        }
    }

    fn lookahead(&mut self, depth: usize) -> Parsed<Expr> {
        let location = self.here();
        let negated = self.eat("!");
        if !negated {
            self.eat("&");
        }
        let item = Box::new(self.primary(depth)?);
        if ["?", "*", "+"].iter().any(|operator| self.peek(operator)) {
            return self.fault("a lookahead sees one symbol, and cannot be repeated; remove this");
        }
        Ok(Expr { kind: ExprKind::Lookahead { item, negated }, location })
    }

    fn counts(&mut self, location: Location) -> Parsed<(u32, Option<u32>, Location)> {
        let min = self.count();
        let has_comma = self.eat(",");
        let max = if has_comma { self.count() } else { min };
        if !self.cursor.eof() || min.or(max).is_none() {
            return Err(Diagnostic::error(
                location,
                "a count is written `{3}`, `{2,}` or `{1,4}`; an action is written `=> { … }`",
            ));
        }
        Ok((min.unwrap_or(0), max, location))
    }

    /// A count too large for a `u32` becomes the largest, which the limit refuses.
    fn count(&mut self) -> Option<u32> {
        let (literal, rest) = self.cursor.literal()?;
        let Lit::Int(number) = Lit::new(literal) else { return None };
        self.move_to(rest);
        Some(number.base10_parse().unwrap_or(u32::MAX))
    }

    pub(super) fn primary(&mut self, depth: usize) -> Parsed<Expr> {
        let location = self.here();
        if self.at_fragment_of_several()
            && let Some(group) =
                self.within(Delimiter::None, |parser, at| parser.group(depth + 1, at))
        {
            return group;
        }
        if let Some(property) = self.property() {
            return Ok(Expr {
                kind: ExprKind::Class { members: vec![property?], negated: false },
                location,
            });
        }
        if let Some(name) = self.name() {
            if self.peek("::") && !self.peek("::=") {
                let message = "a rule's name has no `::`; a token pattern goes in square \
                    brackets, as in `[Token::Plus]`, and needs `for [Token]`";
                return Err(Diagnostic::error(name.location, message));
            }
            return self.named(name, depth);
        }
        if let Some((literal, location)) = self.literal() {
            return Ok(Expr { kind: self.terminal(&literal, location)?, location });
        }
        if let Some(group) =
            self.within(Delimiter::Parenthesis, |parser, at| parser.group(depth + 1, at))
        {
            return group;
        }
        if let Some(class) = self.within(Delimiter::Bracket, Self::bracketed) {
            return class;
        }
        if self.eat("$") {
            return Ok(Expr { kind: ExprKind::EndOfInput, location });
        }
        if self.eat_keyword("_") {
            return Ok(Expr { kind: ExprKind::Any, location });
        }
        if self.eat_keyword("ε") {
            return Ok(Expr::sequence(Vec::new(), location));
        }
        self.fault(match self.cursor.punct().map(|(punct, _)| punct.as_char()) {
            Some(',' | '~') => "the items of a sequence stand side by side; remove this",
            Some('!' | '&') => {
                "a lookahead has no value and takes a plain item; write `!X` or `&X` by itself"
            }
            Some('#') if self.at_attribute() => {
                "an attribute goes before a whole alternative of a rule, not inside a group"
            }
            Some('=') if self.peek("=>") => {
                "an action goes after a whole alternative of a rule, \
                not inside a group"
            }
            Some('<') => "expected a name and `>` after this; a terminal `<` goes in quotes",
            Some('.') => "any one symbol is written `_`; a terminal `.` goes in quotes",
            _ if self.cursor.group(Delimiter::Brace).is_some() => {
                "a group is written `( … )`, and a repetition `( … )*`; braces only hold counts"
            }
            _ => "expected a name, a literal, a class or a group here; a terminal goes in quotes",
        })
    }

    /// Whether a fragment of `macro_rules!` comes next that is more than one token. It is a group.
    pub(super) fn at_fragment_of_several(&self) -> bool {
        let mut cursor = self.cursor;
        while let Some((inside, ..)) = cursor.group(Delimiter::None) {
            if inside.token_tree().is_some_and(|(_, rest)| !rest.eof()) {
                return true;
            }
            cursor = inside;
        }
        false
    }

    fn group(&mut self, depth: usize, location: Location) -> Parsed<Expr> {
        if depth > MAX_NESTING {
            return Err(Diagnostic::error(location, too_deep(&self.rule)));
        }
        if self.cursor.eof() {
            return Ok(Expr::sequence(Vec::new(), location));
        }
        // Each branch may bind the names of the others, and what follows the group may bind none.
        let before = self.alternative.taken.clone();
        let mut in_branches = Vec::new();
        let options = self.alternatives(|parser| {
            let option = parser.sequence(depth);
            in_branches.append(&mut parser.alternative.taken);
            parser.alternative.taken.clone_from(&before);
            option
        });
        in_branches.sort_unstable();
        in_branches.dedup();
        self.alternative.taken = in_branches;
        Ok(Expr::choice(options?, location))
    }

    /// A pattern among tokens, and otherwise a class.
    fn bracketed(&mut self, location: Location) -> Parsed<Expr> {
        let negated = self.eat("^");
        if self.input.kind != InputKind::Tokens {
            let members = self.list("|", Self::member)?;
            return Ok(Expr { kind: ExprKind::Class { members, negated }, location });
        }
        let tokens = self.cursor.token_stream();
        if tokens.is_empty() {
            return Err(Diagnostic::error(
                location,
                "this pattern is empty; write one, as in `[Token::Plus]`",
            ));
        }
        let pattern = Pattern::new(tokens, negated);
        let text = pattern.text();
        self.patterns.entry(text.clone()).or_insert(pattern);
        Ok(Expr { kind: ExprKind::Pattern(text), location })
    }

    /// `unicode::Name`
    fn property(&mut self) -> Option<Parsed<Member>> {
        let (_, rest) = self.cursor.ident().filter(|(word, _)| word == "unicode")?;
        self.move_to(after_punct(rest, "::").filter(|&rest| after_punct(rest, "=").is_none())?);
        Some(match self.name() {
            Some(name) => {
                Ok(Member::Property { name: name.text, negated: false, location: name.location })
            }
            None => {
                self.fault("expected the name of a Unicode class here, as in `unicode::XID_Start`")
            }
        })
    }

    fn member(&mut self) -> Parsed<Member> {
        if let Some(property) = self.property() {
            return property;
        }
        let Some((literal, location)) = self.literal() else {
            return self.fault(
                "a class holds literals and ranges, as in `['a'..='z' | '_']`; an optional part is \
                 written `( … )?`, and a pattern needs `for [Token]`",
            );
        };
        match self.terminal(&literal, location)? {
            ExprKind::Text { text, any_case } => Ok(Member::Text { text, any_case, location }),
            ExprKind::Class { mut members, .. } => Ok(members.remove(0)),
            ExprKind::Codes(codes, unit) if codes.len() == 1 => {
                Ok(Member::Range { first: codes[0], last: codes[0], unit, location })
            }
            _ => Err(Diagnostic::error(
                location,
                "a class matches one byte, and this literal is not one; use a group, `( … | … )`",
            )),
        }
    }

    /// A literal, or the range that it begins.
    fn terminal(&mut self, literal: &Lit, location: Location) -> Parsed<ExprKind> {
        let fail = |message: &str| Err(Diagnostic::error(location, message));
        if self.peek("..") {
            if !self.eat("..=") {
                return self.fault("a range includes both its ends, and is written with `..=`");
            }
            let last = self.literal().and_then(|(last, _)| self.code(&last));
            return match (self.code(literal), last) {
                (Some((first, unit)), Some((last, same))) if unit == same => Ok(ExprKind::Class {
                    members: vec![Member::Range { first, last, unit, location }],
                    negated: false,
                }),
                _ => fail("a range runs between two characters or two bytes, as in `'a'..='z'`"),
            };
        }
        match (literal, literal.suffix(), self.code(literal)) {
            (_, _, Some((code, unit))) => Ok(ExprKind::Codes(vec![code], unit)),
            (Lit::Str(text), suffix @ ("" | "i"), _) => {
                if suffix == "i" {
                    self.faults.extend(ascii_case_only("`i`", &text.value(), location));
                }
                self.faults.extend(regex_as_literal(text, location));
                Ok(ExprKind::Text { text: text.value(), any_case: suffix == "i" })
            }
            (Lit::ByteStr(bytes), "", _) => Ok(ExprKind::Codes(
                bytes.value().into_iter().map(u32::from).collect::<Vec<_>>(),
                Unit::Byte,
            )),
            (Lit::Str(_) | Lit::Char(_) | Lit::Byte(_) | Lit::ByteStr(_), _, _) => fail(
                "the only suffix is `i` on a string, as in `\"select\"i`; before a name, \
                 leave a space",
            ),
            _ => fail("this literal is no terminal; put text in quotes, as in `\"1\"`"),
        }
    }

    fn code(&self, literal: &Lit) -> Option<(u32, Unit)> {
        match literal {
            _ if !literal.suffix().is_empty() => None,
            Lit::Char(character) => Some((character.value().into(), Unit::Char)),
            Lit::Byte(byte) => Some((byte.value().into(), Unit::Byte)),
            Lit::Int(number) if self.input.kind == InputKind::Bytes => {
                Some((number.base10_parse().ok()?, Unit::Byte))
            }
            _ => None,
        }
    }
}
