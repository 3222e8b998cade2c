//! `Name -> …;`

use super::code::is_before_body;
use super::instances::head_at;
use super::{Parsed, Parser, after_punct, name_at};
use crate::declaration::Block;
use cnf_compiler::internal::{
    Annotations, Definition, Diagnostic, Expr, ExprKind, Lint, Location, Name, Origin, Syntax,
    TypeId,
};
use proc_macro2::Delimiter;
use rustc_hash::FxHashMap;
use syn::buffer::Cursor;

const ARROWS: [&str; 2] = ["->", "::="];
/// Other tools' arrows, each before any that it begins with.
const FOREIGN_ARROWS: [&str; 5] = ["=>", ":=", "<-", "=", ":"];

fn at_any(cursor: Cursor<'_>, puncts: &[&str]) -> bool {
    puncts.iter().any(|punct| after_punct(cursor, punct).is_some())
}

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Block {
        let syntax = Syntax::new(Origin::Block, Vec::new());
        let mut block = Block { syntax, attributes: FxHashMap::default() };
        self.find_templates();
        while !self.cursor.eof() {
            let start = self.cursor;
            if self.template_ahead().is_some() {
                self.skip_to_next_rule();
            } else {
                self.cursor = start;
                self.rule(&mut block);
            }
        }
        self.instantiate(&mut block);
        block
    }

    pub(super) fn rule(&mut self, block: &mut Block) {
        let first = self.here();
        let attributes = self.rule_attributes();
        let (name, value_type) = match self.head() {
            Ok(head) => head,
            Err(fault) => {
                self.faults.push(fault);
                self.skip_token();
                return self.skip_rule();
            }
        };
        self.rule.clone_from(&name.text);
        if let Some(id) = value_type {
            self.templates
                .types
                .insert(name.text.clone(), self.code.types[id.number as usize].clone());
        } else if !block.attributes.contains_key(&name.text) {
            self.templates.types.remove(&name.text);
        }
        let mut levels = attributes.levels;
        let (annotations, alternatives) = self.body().unwrap_or_else(|fault| {
            let invalid = Expr { kind: ExprKind::Invalid, location: fault.location };
            self.faults.push(fault);
            self.skip_rule();
            levels.clear();
            (Vec::new(), vec![invalid])
        });
        block.attributes.entry(name.text.clone()).or_default().extend(attributes.others);
        block.syntax.definitions.push(Definition {
            is_token: attributes.is_token || attributes.is_contextual || attributes.scan.is_some(),
            scan: attributes.scan,
            is_contextual: attributes.is_contextual,
            is_instance: self.templates.current.is_some(),
            allow_unused: attributes.allowed.unused,
            allow_ambiguity: attributes.allowed.lints.contains(&Lint::Ambiguity),
            label: attributes.label,
            value_type,
            levels,
            annotations,
            ..Definition::new(name, alternatives)
        });
        if !attributes.allowed.lints.is_empty() {
            let tokens = first..self.here();
            self.allowances.push((tokens, attributes.allowed.lints));
        }
    }

    /// Whether a new rule begins here.
    pub(super) fn at_rule(&self) -> bool {
        let before_arrow = |(_, rest)| {
            // `name:` binds, and `=> { … }` is an action.
            let is_action =
                after_punct(rest, "=>").is_some_and(|it| it.group(Delimiter::Brace).is_some());
            let is_foreign = at_any(rest, &FOREIGN_ARROWS[..4]) && !is_action;
            is_foreign || is_before_body(rest)
        };
        self.at_attribute() || name_at(self.cursor).is_some_and(before_arrow)
    }

    fn skip_rule(&mut self) {
        while !self.cursor.eof() && !self.at_rule() && !self.eat(";") {
            self.skip_token();
        }
    }

    /// The left side and its arrow. Most faults here are reported and read past.
    fn head(&mut self) -> Parsed<(Name, Option<TypeId>)> {
        let start = self.here();
        let name = match (&self.templates.current, head_at(self.cursor)) {
            (Some(instance), Some((_, rest))) => {
                let name = instance.name.clone();
                self.move_to(rest);
                Some(name)
            }
            _ => self.name(),
        };
        let value_type = self.rule_type();
        Ok((self.arrow(start, name)?, value_type))
    }

    fn arrow(&mut self, start: Location, name: Option<Name>) -> Parsed<Name> {
        let location = self.here();
        if let Some(name) = &name
            && let Some(arrow) = ARROWS.iter().chain(&FOREIGN_ARROWS).find(|arrow| self.eat(arrow))
        {
            if !ARROWS.contains(arrow) {
                self.report(location, format!("a rule's arrow is `->` or `::=`, not `{arrow}`"));
            }
            return Ok(name.clone());
        }

        let mut cursor = self.cursor;
        let mut last_name = None;
        while !cursor.eof() && !at_any(cursor, &[";", "->", "::="]) {
            last_name = name_at(cursor).map(|(text, _)| Name { text, location }).or(last_name);
            cursor = cursor.token_tree().map_or(cursor, |(_, rest)| rest);
        }
        if !at_any(cursor, &ARROWS) {
            let name = name.ok_or_else(|| Diagnostic::error(start, EXPECTED_RULE))?;
            self.report(location, format!("missing `->` after the rule's name `{}`", name.text));
            return Ok(name);
        }
        let message = if self.peek("-") && name.is_some() {
            "a name with a hyphen goes in angle brackets, as in `<some-name>`"
        } else {
            "the left side of a rule must be one name: with several symbols it is not context-free"
        };
        let fault = Diagnostic::error(if name.is_some() { location } else { start }, message);
        self.move_to(cursor);
        let name = name.or(last_name).ok_or_else(|| Diagnostic::error(start, EXPECTED_RULE))?;
        self.faults.push(fault);
        ARROWS.iter().any(|arrow| self.eat(arrow));
        Ok(name)
    }

    fn alternative(&mut self) -> Parsed<(Annotations, Expr)> {
        let annotations = self.annotations();
        self.begin_alternative();
        let expr = if annotations.is_recovery { self.recovery()? } else { self.sequence(0)? };
        let uses_span = self.binds_span();
        Ok((Annotations { action: self.action()?, uses_span, ..annotations }, expr))
    }

    /// What stands between `#[recover]` and its action.
    fn recovery(&mut self) -> Parsed<Expr> {
        const USAGE: &str = "a `#[recover]` alternative matches nothing; write `#[recover] => { … \
            }` or `#[recover] at:@ => { … }`";
        let location = self.here();
        let is_bare = self.peek("=>") || self.bound(0).is_ok() && self.binds_span();
        if !is_bare || !self.peek("=>") {
            return Err(Diagnostic::error(location, USAGE));
        }
        Ok(Expr { kind: ExprKind::Choice(Vec::new()), location })
    }

    fn body(&mut self) -> Parsed<(Vec<Annotations>, Vec<Expr>)> {
        // A fragment of `macro_rules!` that is the whole right side holds the rule's alternatives.
        let whole = self
            .cursor
            .group(Delimiter::None)
            .filter(|&(_, _, rest)| self.at_fragment_of_several() && at_any(rest, &[";"]));
        let inside = whole.and_then(|_| {
            self.within(Delimiter::None, |parser, _| parser.alternatives(Self::alternative))
        });
        let alternatives = inside.unwrap_or_else(|| self.alternatives(Self::alternative))?;
        if !self.eat(";") {
            let location = self.locate(self.previous);
            self.report(
                location,
                format!("missing `;` after this, to end the rule `{}`", self.rule),
            );
        }
        Ok(alternatives.into_iter().unzip())
    }
}

const EXPECTED_RULE: &str = "expected a rule here, such as `Name -> \"text\" | Other;`";
