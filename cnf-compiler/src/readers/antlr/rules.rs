//! A whole file, and its rules.

use super::elements::AFTER_END;
use super::elements::Alternative;
use super::lexemes::{Parsed, Parser};
use crate::base::{Diagnostic, Lint};
use crate::readers::scanner::Scanner;
use crate::source::{
    Annotations, AntlrRule, Associativity, Command, Definition, Expr, ExprKind, Import,
    ImporterOptions, Lexing, Name, Origin, Syntax,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(in crate::readers) fn read(
    scanner: &mut Scanner<'_>,
    origin: Origin,
    importer: Option<ImporterOptions>,
) -> Syntax {
    let ignores_case = importer.is_some_and(|it| it.ignores_case);
    let mut parser = Parser {
        scanner,
        rule: String::new(),
        is_lexical: false,
        ignores_case,
        code: None,
        has_predicate: false,
        escaped_literals: FxHashMap::default(),
    };
    let mut file = File {
        syntax: Syntax::new(origin, Vec::new()),
        is_imported: importer.is_some(),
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
    syntax.escaped_literals = parser.escaped_literals;
    let is_parser_rule = |it: &&Definition| matches!(it.antlr, Some(AntlrRule::Parser));
    // A grammar with tokens of its own takes only their numbers from a vocabulary.
    let has_tokens = !syntax.definitions.iter().all(|it| is_parser_rule(&it));
    if let Some(name) = vocabulary
        && !has_tokens
    {
        syntax.imports.push(Import { name, options: None });
    }
    let mut parser_rules = syntax.definitions.iter().filter(is_parser_rule);
    let used = used_by_others(&syntax);
    let start = parser_rules
        .clone()
        .find(|it| it.alternatives.iter().any(ends_input) && !used.contains(it.name.text.as_str()))
        .or(parser_rules.next());
    syntax.start = start.map(|it| it.name.clone());
    syntax.definitions.extend(rule_after_end(&syntax));
    syntax
}

fn used_by_others(syntax: &Syntax) -> FxHashSet<&str> {
    let mut used = FxHashSet::default();
    for definition in &syntax.definitions {
        for alternative in &definition.alternatives {
            alternative.walk(&mut |expr| match &expr.kind {
                ExprKind::Name(name) if *name != definition.name.text => {
                    used.insert(name.as_str());
                }
                _ => {}
            });
        }
    }
    used
}

/// ANTLR reads nothing after a token of `type(EOF)`, so that leads to a mode which skips all.
fn rule_after_end(syntax: &Syntax) -> Option<Definition> {
    let lexings = syntax.definitions.iter().filter_map(|it| match &it.antlr {
        Some(AntlrRule::Token(lexing)) => Some(lexing),
        _ => None,
    });
    let name = lexings.flat_map(|it| &it.commands).flatten().find_map(|it| match it {
        Command::SetMode(name) if name.text == AFTER_END => Some(name),
        _ => None,
    })?;
    let rest = Expr { kind: ExprKind::Any, location: name.location }.repeat(1, None, name.location);
    let lexing = Lexing {
        mode: Some(name.text.clone()),
        commands: vec![vec![Command::Skip]],
        ..Lexing::default()
    };
    let mut name = Name { text: "AfterEOF".to_owned(), ..*name };
    while syntax.definitions.iter().any(|it| it.name.text == name.text) {
        name.text.push('_');
    }
    Some(Definition {
        is_token: true,
        antlr: Some(AntlrRule::Token(lexing)),
        ..Definition::new(name, vec![rest])
    })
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
    is_imported: bool,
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
        for kind in ["lexer", "parser"] {
            parser.eat_keyword(kind, |it| it.peek_word() == "grammar");
        }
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
        let options = Some(ImporterOptions { ignores_case: self.ignores_case });
        self.syntax.imports.push(Import { name, options });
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
            let names = parser.options(",", "}")?.into_iter().map(|(name, _)| name);
            if list == "tokens" {
                self.syntax.declared_tokens.extend(names);
            }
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
            _ if self.is_imported => {}
            "tokenVocab" => self.vocabulary = Some(Name { text: value, ..name }),
            "caseInsensitive" => {
                self.ignores_case = value == "true";
                for it in &mut self.syntax.imports {
                    it.options = Some(ImporterOptions { ignores_case: self.ignores_case });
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
        for word in ["public", "private", "protected"] {
            parser.eat_keyword(word, before_name);
        }
        let is_fragment = parser.eat_keyword("fragment", before_name);
        let name = parser
            .name()
            .or_else(|_| parser.expected("a rule, such as `name : 'text' | other ;`"))?;
        parser.rule.clone_from(&name.text);
        parser.is_lexical = name.text.starts_with(char::is_uppercase);
        parser.ignores_case = self.ignores_case;
        parser.code = None;
        parser.has_predicate = false;

        // A faulty rule keeps its name, so that its uses are no further errors.
        let invalid = Expr { kind: ExprKind::Invalid, location: name.location };
        let mut definition = Definition::new(name, vec![invalid]);
        let body = parser.body();
        let mut lexing = Lexing { mode: self.mode.clone(), ..Lexing::default() };
        let result = body.map(|Body { alternatives, has_options }| {
            let is_text = |it: &Alternative| {
                matches!(it.expr.kind, ExprKind::Text { .. } | ExprKind::Folded(_))
            };
            lexing.has_predicate = parser.has_predicate;
            lexing.is_literal = !has_options
                && matches!(&alternatives[..], [only] if is_text(only) && only.has_alias_shape);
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

struct Body {
    alternatives: Vec<Alternative>,
    has_options: bool,
}

impl Parser<'_, '_> {
    /// All of a rule that follows its name. Arguments, results and locals serve only code.
    fn body(&mut self) -> Parsed<Body> {
        let mut has_options = false;
        while !self.eat(":") {
            if let Some(options) = self.options_block()? {
                has_options = true;
                let own = options.iter().find(|(name, _)| name.text == "caseInsensitive");
                self.ignores_case = own.map_or(self.ignores_case, |(_, value)| *value == "true");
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
        Ok(Body { alternatives, has_options })
    }
}

/// In a left-recursive rule, each alternative that has the rule at an end binds tighter than the
/// next.
fn annotations(parser: &Parser<'_, '_>, alternatives: &[Alternative]) -> Vec<Annotations> {
    let is_operand = |end: Option<&Expr>| match end.map(|it| &it.kind) {
        Some(ExprKind::Name(name)) => *name == parser.rule,
        _ => false,
    };
    let ends = |it: &Alternative| match &it.expr.kind {
        ExprKind::Sequence(items) => [items.first(), items.last()].map(is_operand),
        _ => [false; 2],
    };
    let is_left_recursive = !parser.is_lexical && alternatives.iter().any(|it| ends(it)[0]);
    let annotate = |(alternative, level): (&Alternative, u32)| {
        let level = match ends(alternative) {
            _ if !is_left_recursive => None,
            [true, true] => Some((level, alternative.associativity)),
            [true, false] => Some((level, Associativity::Left)),
            [false, true] => Some((level, Associativity::Right)),
            _ => None,
        };
        Annotations { level, foreign_code: alternative.code, ..Annotations::default() }
    };
    alternatives.iter().zip((0..alternatives.len() as u32).rev()).map(annotate).collect()
}
