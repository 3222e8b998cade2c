//! The right side of a rule.

use super::lexemes::{Parsed, Parser};
use crate::base::{Diagnostic, Location, MAX_NESTING, too_deep};
use crate::source::{Associativity, Command, Expr, ExprKind, Name};

/// The name of the mode that skips what follows `type(EOF)`. No file can spell it.
pub(super) const AFTER_END: &str = "after EOF";

pub(super) struct Alternative {
    pub(super) expr: Expr,
    pub(super) associativity: Associativity,
    pub(super) commands: Vec<Command>,
    /// Whether its code and its commands leave it one of the few shapes by which ANTLR knows the
    /// rule of a literal: one action or predicate at its end, or else at most two commands, of
    /// which at most one has an argument.
    pub(super) has_alias_shape: bool,
    pub(super) code: Option<Location>,
}

impl Parser<'_, '_> {
    pub(super) fn alternatives(&mut self, depth: usize) -> Parsed<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative(depth)?];
        while self.eat("|") {
            alternatives.push(self.alternative(depth)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, depth: usize) -> Parsed<Alternative> {
        let is_right = self
            .element_options()?
            .iter()
            .any(|(name, value)| name.text == "assoc" && value == "right");
        let location = self.scanner.location();
        let mut items = Vec::new();
        let mut commands = Vec::new();
        // For each action or predicate, how many items stand before it.
        let mut code_places = Vec::new();
        while !matches!(self.scanner.peek(), None | Some('|' | ';' | ')' | '#')) && !self.at("->") {
            if self.at("{") {
                self.action()?;
                self.has_predicate |= self.eat("?");
                self.element_options()?;
                code_places.push(items.len());
            } else {
                items.push(self.element(depth)?);
            }
        }
        if self.at("->") && (!self.is_lexical || depth > 0) {
            return self.fault("commands stand only at the end of a lexer rule");
        }
        let mut written = 0;
        let mut with_argument = 0;
        while self.eat(if written == 0 { "->" } else { "," }) {
            let name = self.name()?;
            let argument = self
                .eat("(")
                .then(|| self.name().and_then(|it| self.expect(")").map(|()| it)))
                .transpose()?;
            written += 1;
            with_argument += usize::from(argument.is_some());
            commands.extend(command(name, argument)?);
        }
        if let Some(location) = commands.iter().find_map(|it| match it {
            Command::Type(name) if name.text == "EOF" => Some(name.location),
            _ => None,
        }) {
            commands =
                vec![Command::Skip, Command::SetMode(Name { text: AFTER_END.into(), location })];
        }
        if self.eat("#") {
            self.name()?;
        }
        let associativity = if is_right { Associativity::Right } else { Associativity::Left };
        let code = if depth == 0 { self.code.take() } else { None };
        let has_alias_shape = match code_places[..] {
            [] => written <= 2 && with_argument <= 1,
            [place] => place == items.len() && written == 0,
            _ => false,
        };
        Ok(Alternative {
            expr: Expr::sequence(items, location),
            associativity,
            commands,
            has_alias_shape,
            code,
        })
    }

    fn element(&mut self, depth: usize) -> Parsed<Expr> {
        let start = self.scanner.at;
        let is_labelled = self.name().is_ok() && (self.eat("=") || self.eat("+="));
        if !is_labelled {
            self.scanner.at = start;
        }
        let mut expr = self.atom(depth)?;
        self.element_options()?;
        if let (location, Some(operator @ ('?' | '*' | '+'))) =
            (self.scanner.location(), self.scanner.peek())
        {
            self.eat(operator.encode_utf8(&mut [0]));
            expr = expr.postfix(operator, false, location);
            if self.eat("?") {
                expr = expr.postfix('?', true, location);
            }
        }
        Ok(expr)
    }

    fn atom(&mut self, depth: usize) -> Parsed<Expr> {
        let location = self.scanner.location();
        if depth > MAX_NESTING {
            return self.fault(too_deep(&self.rule));
        }
        let kind = match self.scanner.peek() {
            Some('\'') => self.terminal()?,
            Some('[') if self.is_lexical => self.set()?,
            Some('(') => self.block(depth + 1)?,
            _ if self.eat(".") => ExprKind::Any,
            _ if self.eat("~") => ExprKind::Difference(
                Expr { kind: ExprKind::Any, location }.into(),
                self.excluded(depth + 1)?.into(),
            ),
            _ if self.peek_word().is_empty() => {
                return self.expected("a name, a literal, a set or a group");
            }
            _ => self.reference()?,
        };
        Ok(Expr { kind, location })
    }

    /// What follows `~`. The end of the input is no symbol, so it needs no excluding.
    fn excluded(&mut self, depth: usize) -> Parsed<Expr> {
        let mut expr = self.atom(depth)?;
        let mut members = match expr.kind {
            ExprKind::Choice(options) => options,
            kind => vec![Expr { kind, ..expr }],
        };
        members.retain(|it| !matches!(it.kind, ExprKind::EndOfInput));
        let is_several = |it: &&Expr| match &it.kind {
            ExprKind::Text { text, .. } | ExprKind::Folded(text) => {
                self.is_lexical && text.chars().nth(1).is_some()
            }
            ExprKind::Sequence(_) | ExprKind::Repeat { .. } | ExprKind::Lazy(_) => true,
            _ => false,
        };
        if let Some(member) = members.iter().find(is_several) {
            return Err(Diagnostic::error(
                member.location,
                "`~` excludes single characters or tokens, and this is not one",
            ));
        }
        expr.kind = ExprKind::Choice(members);
        Ok(expr)
    }

    fn reference(&mut self) -> Parsed<ExprKind> {
        let name = self.name()?;
        if self.at(":") {
            return Err(Diagnostic::error(
                name.location,
                format!("missing `;` before this, to end the rule `{}`", self.rule),
            ));
        }
        if self.is_lexical && !name.text.starts_with(char::is_uppercase) {
            return Err(Diagnostic::error(
                name.location,
                "a lexer rule cannot use a parser rule; a token's name begins with a capital",
            ));
        }
        if !self.is_lexical && self.at("[") {
            if name.text.starts_with(char::is_uppercase) {
                return self.fault(
                    "a set of characters stands only in a lexer rule, whose name \
                    begins with a capital",
                );
            }
            self.skip_code('[', ']')?;
        }
        Ok(if name.text == "EOF" { ExprKind::EndOfInput } else { ExprKind::Name(name.text) })
    }

    /// Always a choice, even of one option, since a rule inside a group is no operand.
    fn block(&mut self, depth: usize) -> Parsed<ExprKind> {
        let opened = self.scanner.location();
        self.eat("(");
        self.options_block()?;
        self.rule_actions()?;
        self.eat(":");
        let options: Vec<_> = self.alternatives(depth)?.into_iter().map(|it| it.expr).collect();
        if !self.eat(")") {
            return Err(Diagnostic::error(opened, "this bracket is never closed; add its match"));
        }
        Ok(ExprKind::Choice(options))
    }

    /// `@init { … }` and its like.
    pub(super) fn rule_actions(&mut self) -> Parsed<()> {
        while self.eat("@") {
            self.name()?;
            if self.eat("::") {
                self.name()?;
            }
            self.action()?;
        }
        Ok(())
    }
}

/// Returns `None` for a command that changes nothing.
fn command(name: Name, argument: Option<Name>) -> Parsed<Option<Command>> {
    Ok(Some(match (name.text.to_ascii_lowercase().as_str(), argument) {
        ("skip", None) => Command::Skip,
        ("more", None) => Command::More,
        ("popmode", None) => Command::PopMode,
        ("pushmode", Some(mode)) => Command::PushMode(mode),
        ("mode", Some(mode)) => Command::SetMode(mode),
        ("type", Some(token)) => Command::Type(token),
        ("channel", Some(channel))
            if channel.text == "0" || channel.text == "DEFAULT_TOKEN_CHANNEL" =>
        {
            return Ok(None);
        }
        ("channel", Some(_)) => Command::Hide,
        _ => {
            let message = "the commands are `skip`, `more`, `popMode`, `pushMode(…)`, \
                    `mode(…)`, `type(…)` and `channel(…)`";
            return Err(Diagnostic::error(name.location, message));
        }
    }))
}
