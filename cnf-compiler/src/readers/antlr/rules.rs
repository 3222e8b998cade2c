//! A whole file, and its rules.

use super::elements::Alternative;
use super::lexemes::{Parsed, Parser};
use crate::base::{Diagnostic, Lint};
use crate::readers::scanner::Scanner;
use crate::source::{
    Annotations, AntlrRule, Associativity, Definition, Expr, ExprKind, Import, Lexing, Name,
    Origin, Syntax,
};

/// `ignores_case` is what holds unless the file says otherwise.
pub(in crate::readers) fn read(
    scanner: &mut Scanner<'_>,
    origin: Origin,
    ignores_case: bool,
) -> Syntax {
    let mut parser =
        Parser { scanner, rule: String::new(), is_lexical: false, ignores_case, code: None };
    let mut file = File {
        syntax: Syntax::new(origin, Vec::new()),
        ignores_case,
        mode: None,
        vocabulary: None,
    };
    parser.skip_blanks();
    while parser.scanner.peek().is_some() {
        if let Err(fault) = file.statement(&mut parser) {
            parser.scanner.report(fault);
            parser.recover();
        }
    }

    let File { mut syntax, vocabulary, .. } = file;
    let is_parser_rule = |it: &&Definition| matches!(it.antlr, Some(AntlrRule::Parser));
    // A grammar with tokens of its own takes only their numbers from a vocabulary.
    let has_tokens = !syntax.definitions.iter().all(|it| is_parser_rule(&it));
    syntax.imports.extend(
        vocabulary.filter(|_| !has_tokens).map(|name| Import { name, ignores_case: false }),
    );
    let mut parser_rules = syntax.definitions.iter().filter(is_parser_rule);
    let start = parser_rules
        .clone()
        .find(|it| it.alternatives.iter().any(ends_input))
        .or(parser_rules.next());
    syntax.start = start.map(|it| it.name.clone());
    syntax
}

fn ends_input(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Sequence(items) => items.last().is_some_and(ends_input),
        ExprKind::Choice(options) => options.iter().any(ends_input),
        ExprKind::Repeat { item, .. } => ends_input(item),
        kind => matches!(kind, ExprKind::EndOfInput),
    }
}

struct File {
    syntax: Syntax,
    ignores_case: bool,
    mode: Option<String>,
    vocabulary: Option<Name>,
}

fn before_name(parser: &Parser<'_, '_>) -> bool {
    !matches!(parser.peek_word(), "" | "returns" | "locals" | "options" | "throws")
}

impl File {
    fn statement(&mut self, parser: &mut Parser<'_, '_>) -> Parsed<()> {
        parser.is_lexical = false;
        let _ = ["lexer", "parser"]
            .iter()
            .any(|kind| parser.eat_keyword(kind, |it| it.peek_word() == "grammar"));
        if parser.eat_keyword("grammar", before_name) {
            parser.name()?;
        } else if parser.eat_keyword("mode", before_name) {
            self.mode = Some(parser.name()?.text);
        } else if parser.eat_keyword("import", before_name) {
            self.import(parser)?;
            while parser.eat(",") {
                self.import(parser)?;
            }
        } else {
            return self.block_or_rule(parser);
        }
        parser.expect(";")
    }

    fn import(&mut self, parser: &mut Parser<'_, '_>) -> Parsed<()> {
        let label = parser.name()?;
        let name = if parser.eat("=") { parser.name()? } else { label };
        self.syntax.imports.push(Import { name, ignores_case: self.ignores_case });
        Ok(())
    }

    fn block_or_rule(&mut self, parser: &mut Parser<'_, '_>) -> Parsed<()> {
        if let Some(options) = parser.options_block()? {
            for (name, value) in options {
                self.option(parser, name, value);
            }
        } else if let Some(list) =
            ["tokens", "channels"].into_iter().find(|it| parser.eat_keyword(it, |it| it.at("{")))
        {
            parser.eat("{");
            let names = parser.options(",", "}")?.into_iter().map(|it| it.0);
            self.syntax.declared_tokens.extend(names.filter(|_| list == "tokens"));
        } else if parser.at("@") {
            // Headers and members serve only the code in rules, which is refused or dropped there.
            parser.rule_actions()?;
        } else {
            self.rule(parser)?;
        }
        Ok(())
    }

    fn option(&mut self, parser: &mut Parser<'_, '_>, name: Name, value: String) {
        match name.text.as_str() {
            "tokenVocab" => self.vocabulary = Some(Name { text: value, ..name }),
            "caseInsensitive" => {
                self.ignores_case = value == "true";
                for it in &mut self.syntax.imports {
                    it.ignores_case = self.ignores_case;
                }
            }
            "superClass" => {
                let message = "this class cannot run here, so whatever it does to the tokens is \
                    not done; add `#[allow(actions)]` if the grammar works without it";
                parser.scanner.report(Diagnostic::warning(
                    Lint::ForeignCode,
                    name.location,
                    message,
                ));
            }
            _ => {}
        }
    }

    fn rule(&mut self, parser: &mut Parser<'_, '_>) -> Parsed<()> {
        let _ = ["public", "private", "protected"]
            .iter()
            .any(|word| parser.eat_keyword(word, before_name));
        let is_fragment = parser.eat_keyword("fragment", before_name);
        let name = parser
            .name()
            .or_else(|_| parser.expected("a rule, such as `name : 'text' | other ;`"))?;
        (parser.rule, parser.is_lexical) =
            (name.text.clone(), name.text.starts_with(char::is_uppercase));
        (parser.ignores_case, parser.code) = (self.ignores_case, None);

        // A faulty rule keeps its name, so that its uses are no further errors.
        let invalid = Expr { kind: ExprKind::Invalid, location: name.location };
        let (mut definition, body) = (Definition::new(name, vec![invalid]), parser.body());
        let mut lexing = Lexing { mode: self.mode.clone(), ..Lexing::default() };
        let result = body.map(|alternatives| {
            let is_text = |it: &Alternative| {
                matches!(it.expr.kind, ExprKind::Text { .. } | ExprKind::Folded(_))
            };
            lexing.is_literal = alternatives.len() == 1 && is_text(&alternatives[0]);
            definition.annotations = annotations(parser, &alternatives);
            (definition.alternatives, lexing.commands) =
                alternatives.into_iter().map(|it| (it.expr, it.commands)).unzip();
        });
        definition.is_token = parser.is_lexical && !is_fragment;
        definition.antlr = Some(match parser.is_lexical {
            false => AntlrRule::Parser,
            true if is_fragment => AntlrRule::Fragment,
            true => AntlrRule::Token(lexing),
        });
        self.syntax.definitions.push(definition);
        result
    }
}

impl Parser<'_, '_> {
    /// All of a rule that follows its name. Arguments, results and locals serve only code.
    fn body(&mut self) -> Parsed<Vec<Alternative>> {
        while !self.eat(":") {
            if let Some(options) = self.options_block()? {
                let own = options.iter().find(|it| it.0.text == "caseInsensitive");
                self.ignores_case = own.map_or(self.ignores_case, |it| it.1 == "true");
            } else if self.at("@") {
                self.rule_actions()?;
            } else if self.eat_keyword("throws", before_name) {
                while self.name().is_ok() && (self.eat(",") || self.eat(".")) {}
            } else if ["returns", "locals"]
                .iter()
                .any(|word| self.eat_keyword(word, |it| it.at("[")))
                || self.at("[")
            {
                self.skip_code('[', ']')?;
            } else {
                return self.expected("`:`");
            }
        }
        let before = self.code.take();
        let mut alternatives = self.alternatives(0)?;
        self.expect(";")?;
        while self.eat_keyword("catch", |it| it.at("[")) {
            self.skip_code('[', ']')?;
            self.action()?;
        }
        if self.eat_keyword("finally", |it| it.at("{")) {
            self.action()?;
        }
        alternatives[0].code = before.or(alternatives[0].code).or(self.code.take());
        Ok(alternatives)
    }
}

/// In a left-recursive rule, each alternative that has the rule at an end binds tighter than the
/// next.
fn annotations(parser: &Parser<'_, '_>, alternatives: &[Alternative]) -> Vec<Annotations> {
    let is_operand = |end: Option<&Expr>| matches!(end.map(|it| &it.kind), Some(ExprKind::Name(name)) if *name == parser.rule);
    let ends = |it: &Alternative| match &it.expr.kind {
        ExprKind::Sequence(items) => [items.first(), items.last()].map(is_operand),
        _ => [false; 2],
    };
    let is_left_recursive = !parser.is_lexical && alternatives.iter().any(|it| ends(it)[0]);
    let annotate = |(alternative, level): (&Alternative, u32)| {
        let level = match ends(alternative) {
            [true, true] => Some((level, alternative.associativity)),
            [true, false] => Some((level, Associativity::Left)),
            [false, true] if is_left_recursive => Some((level, Associativity::Right)),
            _ => None,
        };
        Annotations {
            level: level.filter(|_| is_left_recursive),
            foreign_code: alternative.code,
            ..Annotations::default()
        }
    };
    alternatives.iter().zip((0..alternatives.len() as u32).rev()).map(annotate).collect()
}
