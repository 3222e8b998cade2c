//! Builds rules from any notation's tokens.

use super::{Bracket, Dialect, Token};
use crate::base::{Diagnostic, Location, MAX_NESTING, too_deep};
use crate::source::{Annotations, Definition, Expr, ExprKind, Member, Name, Origin, Syntax, Unit};

type Tokens<'t> = &'t [(Token, Location)];

pub(super) fn assemble(
    tokens: Vec<(Token, Location)>,
    dialect: &Dialect,
    origin: Origin,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    let mut syntax = Syntax::new(origin, Vec::new());
    let mut is_token = false;
    let mut rest = &tokens[..];
    while let [(first, location), after_first @ ..] = rest {
        let location = *location;
        match (first, after_first) {
            (
                Token::Atom(ExprKind::Name(text)),
                [(Token::Define { extends }, arrow), after @ ..],
            ) => {
                let body;
                (body, rest) = after.split_at(statement_length(after, dialect));
                let mut parser = Parser {
                    tokens: body,
                    last: *arrow,
                    rule: text,
                    dialect,
                    annotations: Vec::new(),
                };
                let mut alternatives = parser.body().unwrap_or_else(|fault| {
                    if !has_fault(body) {
                        faults.push(fault);
                    }
                    vec![Expr { kind: ExprKind::Invalid, location }]
                });
                if has_fault(body) {
                    // The text that could not be read may have held the way out of a recursion.
                    alternatives.push(Expr { kind: ExprKind::Invalid, location });
                    parser.annotations.resize_with(alternatives.len(), Annotations::default);
                }
                let definition =
                    Definition::new(Name { text: text.clone(), location }, alternatives);
                syntax.definitions.push(Definition {
                    extends: *extends,
                    is_token,
                    annotations: parser.annotations,
                    ..definition
                });
                continue;
            }
            (Token::Terminals, _) => is_token = true,
            (Token::Start(_), _) if syntax.start.is_some() => faults
                .push(Diagnostic::error(location, "the start is named a second time; keep one")),
            (Token::Start(text), _) => syntax.start = Some(Name { text: text.clone(), location }),
            (Token::End, _) => {}
            _ => {
                let stray;
                (stray, rest) = rest.split_at(1 + statement_length(after_first, dialect));
                if !has_fault(stray) {
                    let message = format!("expected a rule here, such as `{}`", dialect.example);
                    faults.push(Diagnostic::error(location, message));
                }
                continue;
            }
        }
        rest = after_first;
    }
    syntax
}

fn statement_length(tokens: Tokens<'_>, dialect: &Dialect) -> usize {
    let starts_another = |index: &usize| match &tokens[*index..] {
        [(Token::End | Token::Terminals | Token::Start(_), _), ..] => true,
        [(Token::Atom(ExprKind::Name(_)), _), (Token::Define { .. }, _), ..] => !dialect.ends_rules,
        _ => false,
    };
    (0..tokens.len()).find(starts_another).unwrap_or(tokens.len())
}

/// Whether the scanner has reported a fault here, of which any other is likely a consequence.
fn has_fault(tokens: Tokens<'_>) -> bool {
    tokens.iter().any(|(token, _)| matches!(token, Token::Atom(ExprKind::Invalid)))
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    /// Where the last token taken was.
    last: Location,
    rule: &'t str,
    dialect: &'t Dialect,
    /// One for each alternative of the rule so far.
    annotations: Vec<Annotations>,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> Option<&'t Token> {
        self.tokens.first().map(|(token, _)| token)
    }

    fn take(&mut self) -> Option<&'t Token> {
        let ((token, location), rest) = self.tokens.split_first()?;
        self.tokens = rest;
        self.last = *location;
        Some(token)
    }

    fn fault<T>(&self, message: impl Into<String>) -> Result<T, Diagnostic> {
        Err(Diagnostic::error(self.last, message))
    }

    fn body(&mut self) -> Result<Vec<Expr>, Diagnostic> {
        let alternatives = self.alternatives(0)?;
        match self.take() {
            None => Ok(alternatives),
            Some(_) => self.fault("this bracket closes nothing; remove it, or add its opening one"),
        }
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Expr>, Diagnostic> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            let mut weight = None;
            while !matches!(self.peek(), None | Some(Token::Or | Token::Close(_))) {
                let Some(&Token::Weight(new)) = self.peek() else {
                    items.push(self.difference(depth)?);
                    continue;
                };
                self.take();
                if weight.replace(new).is_some() {
                    return self.fault("this alternative has a weight already; is a `|` missing?");
                }
            }
            if depth == 0 {
                self.annotations.push(Annotations { weight, ..Annotations::default() });
            }
            if let ([], Some(empty)) = (&items[..], self.dialect.empty) {
                return self
                    .fault(format!("nothing follows this; for the empty string write `{empty}`"));
            }
            let location = items.first().map_or(self.last, |item| item.location);
            alternatives.push(Expr::sequence(items, location));
            let Some(Token::Or) = self.peek() else { return Ok(alternatives) };
            self.take();
        }
    }

    fn difference(&mut self, depth: usize) -> Result<Expr, Diagnostic> {
        let mut expr = self.item(depth)?;
        while let Some(Token::Minus) = self.peek() {
            self.take();
            let location = self.last;
            let kind = ExprKind::Difference(Box::new(expr), Box::new(self.item(depth)?));
            expr = self.within_limit(Expr { kind, location })?;
        }
        Ok(expr)
    }

    fn item(&mut self, depth: usize) -> Result<Expr, Diagnostic> {
        if let Some(&Token::Prefix(min, max)) = self.peek() {
            self.take();
            let location = self.last;
            return Ok(self.primary(depth)?.repeat(min, max, location));
        }
        if let Some(&Token::List(min, max)) = self.peek() {
            self.take();
            let location = self.last;
            return self.primary(depth).and_then(|item| list(item, min, max, location));
        }
        let mut expr = self.primary(depth)?;
        let mut follows_operator = false;
        while let Some(&Token::Postfix(operator)) = self.peek() {
            self.take();
            expr = self.within_limit(expr.postfix(operator, follows_operator, self.last))?;
            follows_operator = true;
        }
        Ok(expr)
    }

    fn within_limit(&self, expr: Expr) -> Result<Expr, Diagnostic> {
        if expr.is_too_deep() { self.fault(too_deep(self.rule)) } else { Ok(expr) }
    }

    fn primary(&mut self, depth: usize) -> Result<Expr, Diagnostic> {
        match self.take() {
            Some(Token::Atom(kind)) => Ok(Expr { kind: kind.clone(), location: self.last }),
            Some(Token::Open(_)) if depth == MAX_NESTING => self.fault(too_deep(self.rule)),
            Some(&Token::Open(bracket)) => self.group(bracket, depth + 1),
            Some(Token::Define { .. }) if self.dialect.ends_rules => self.fault(
                "this begins a second rule before the first has ended; end the first, and give \
                each a line of its own",
            ),
            Some(Token::Define { .. }) => self.fault("only a rule's name can stand before this"),
            Some(_) => self.fault("expected a name, a literal or a group here"),
            None => self.fault("expected a name, a literal or a group after this"),
        }
    }

    fn group(&mut self, bracket: Bracket, depth: usize) -> Result<Expr, Diagnostic> {
        let location = self.last;
        let inside = Expr::choice(self.alternatives(depth)?, location);
        if !matches!(self.take(), Some(&Token::Close(closing)) if closing == bracket) {
            return Err(Diagnostic::error(location, "this bracket is never closed; add its match"));
        }
        Ok(match bracket {
            Bracket::Group => inside,
            Bracket::Option => inside.repeat(0, Some(1), location),
            Bracket::Repetition if matches!(self.peek(), Some(Token::AtLeastOnce)) => {
                self.take();
                inside.repeat(1, None, location)
            }
            Bracket::Repetition => inside.repeat(0, None, location),
        })
    }
}

/// A list as RFC 9110 has a sender write it: with commas, and any spaces and tabs around those.
fn list(item: Expr, min: u32, max: Option<u32>, location: Location) -> Result<Expr, Diagnostic> {
    const MAX_COPIED: usize = 1000;
    let at = |kind| Expr { kind, location };
    let blank = |code| Member::Range { first: code, last: code, unit: Unit::Number, location };
    let blanks = at(ExprKind::Class { members: vec![blank(0x20), blank(0x09)], negated: false })
        .repeat(0, None, location);
    let comma = Expr::sequence(
        vec![blanks.clone(), at(ExprKind::Codes(vec![0x2C], Unit::Number)), blanks],
        location,
    );
    let mut size = 0;
    item.walk(&mut |_| size += 1);
    let filled = match max {
        None if min <= 1 => at(ExprKind::Separated { item: item.into(), separator: comma.into() }),
        // The checks report a reversed count.
        Some(max) if max == 0 || max < min => return Ok(item.repeat(min, Some(max), location)),
        _ if size > MAX_COPIED => {
            return Err(Diagnostic::error(
                location,
                "the item of this list is too large; give it a rule of its own",
            ));
        }
        _ => {
            let more = Expr::sequence(vec![comma, item.clone()], location).repeat(
                min.saturating_sub(1),
                max.map(|it| it - 1),
                location,
            );
            Expr::sequence(vec![item, more], location)
        }
    };
    Ok(if min == 0 { filled.repeat(0, Some(1), location) } else { filled })
}
