//! `pub grammar Name for [T] from "file" { … }`

use super::{Parsed, Parser};
use crate::declaration::{Declaration, Import, InputType, Settings};
use cnf_compiler::internal::{Diagnostic, InputKind, Location};
use proc_macro2::{Delimiter, TokenStream};

impl Parser<'_> {
    pub(super) fn grammars(&mut self) -> Vec<Declaration> {
        let mut grammars: Vec<Declaration> = Vec::new();
        let mut strays = Vec::new();
        if self.cursor.eof() {
            strays.push(Diagnostic::error(self.here(), EXPECTED_GRAMMAR));
        }
        while !self.cursor.eof() {
            match self.grammar(&grammars) {
                Ok(mut grammar) if grammars.iter().any(|earlier| clash(earlier, &grammar)) => {
                    let message = format!(
                        "a grammar named `{}` is already declared above; rename one",
                        grammar.name
                    );
                    strays.push(Diagnostic::error(grammar.location, message));
                    strays.append(&mut grammar.faults);
                }
                Ok(grammar) => grammars.push(grammar),
                Err(fault) => {
                    strays.append(&mut self.faults);
                    strays.push(fault);
                    self.skip_token();
                    self.skip_to_grammar();
                }
            }
        }
        self.faults = strays;
        grammars
    }

    fn skip_to_grammar(&mut self) {
        while !self.cursor.eof() && !self.at_grammar() {
            self.skip_token();
        }
    }

    fn at_grammar(&self) -> bool {
        let mut cursor = self.cursor;
        while let Some((_, _, rest)) =
            super::after_punct(cursor, "#").and_then(|it| it.group(Delimiter::Bracket))
        {
            cursor = rest;
        }
        cursor.ident().is_some_and(|(word, _)| word == "pub" || word == "grammar")
    }

    fn grammar(&mut self, earlier: &[Declaration]) -> Parsed<Declaration> {
        let settings = self.grammar_attributes();
        let visibility = self.visibility();
        if !self.eat_keyword("grammar") {
            return self.fault(EXPECTED_GRAMMAR);
        }
        let Some((name, rest)) = self.cursor.ident() else {
            return self
                .fault("expected the grammar's name here, which becomes the name of its enum");
        };
        let location = self.here();
        self.move_to(rest);
        let mut grammar = Declaration {
            name,
            location,
            visibility,
            settings,
            parameters: None,
            input: InputType::text(),
            imports: Vec::new(),
            suppliers: 0,
            block: None,
            faults: Vec::new(),
            is_incomplete: false,
        };
        if let Err(fault) = self.definition(&mut grammar, earlier) {
            self.faults.push(fault);
            grammar.is_incomplete = true;
            while !self.cursor.eof() && !self.at_grammar() {
                match self.within(Delimiter::Brace, |parser, _| parser.block()) {
                    Some(block) => grammar.block = Some(block),
                    None => self.skip_token(),
                }
            }
        }
        grammar.faults = std::mem::take(&mut self.faults);
        self.earlier_templates.insert(location, std::mem::take(&mut self.templates));
        Ok(grammar)
    }

    fn visibility(&mut self) -> TokenStream {
        let mut tokens = TokenStream::new();
        if let Some((keyword, rest)) = self.cursor.ident().filter(|(word, _)| word == "pub") {
            tokens.extend([proc_macro2::TokenTree::from(keyword)]);
            self.move_to(rest);
            if rest.group(Delimiter::Parenthesis).is_some() {
                tokens.extend(rest.token_tree().map(|(scope, _)| scope));
                self.skip_token();
            }
        }
        tokens
    }

    /// All that follows the name.
    fn definition(&mut self, grammar: &mut Declaration, earlier: &[Declaration]) -> Parsed<()> {
        self.input = InputType::text();
        grammar.parameters = self.parameters()?;
        let is_typed = self.eat_keyword("for");
        if is_typed {
            grammar.input = self.input_type()?;
            self.input = grammar.input.clone();
        }
        if self.eat("=") {
            match self.string() {
                Some(rules) => grammar.imports.push(Import::Literal(rules.text, rules.location)),
                _ if self.macro_name().is_some() => {
                    return self.fault(
                        "a macro cannot give the rules; to read a file, write \
                        `from \"g.abnf\"` in place of `= …`",
                    );
                }
                _ => {
                    return self.fault(
                        "expected the grammar in a string here; rules go in braces, without `=`",
                    );
                }
            }
        } else if self.eat_keyword("from") {
            while grammar.imports.is_empty() || self.eat(",") {
                let import = self.import(earlier)?;
                if let (Import::Earlier(index), false) = (&import, is_typed) {
                    grammar.input = earlier[*index].input.clone();
                    self.input = grammar.input.clone();
                }
                if let Import::Earlier(index) = import {
                    self.templates.inherit(&self.earlier_templates[&earlier[index].location]);
                }
                grammar.imports.push(import);
            }
        }
        let mut has_more = self.eat_keyword("using");
        while has_more {
            let location = self.here();
            grammar.imports.push(Import::File(self.file_path()?, location));
            grammar.suppliers += 1;
            has_more = self.eat(",");
        }
        self.check_notation(&grammar.settings, &grammar.imports);

        grammar.block = self.within(Delimiter::Brace, |parser, _| parser.block());
        if self.eat(";") || grammar.block.is_some() {
            return Ok(());
        }
        if grammar.imports.is_empty() || !self.cursor.eof() && !self.at_grammar() {
            return self
                .fault("expected rules in braces here, or `from \"file\";`, or `= \"rules\";`");
        }
        let location = self.locate(self.previous);
        self.report(location, "missing `;` after this grammar");
        Ok(())
    }

    fn input_type(&mut self) -> Parsed<InputType> {
        let element = self.within(Delimiter::Bracket, |parser, _| {
            let mut cursor = parser.cursor;
            let is_reference = parser.peek("&");
            cursor = super::after_punct(cursor, "&").unwrap_or(cursor);
            cursor = cursor.lifetime().map_or(cursor, |(_, rest)| rest);
            let word =
                cursor.ident().filter(|(_, rest)| rest.eof()).map(|(word, _)| word.to_string());
            let kind = match (is_reference, word.as_deref()) {
                (false, Some("u8")) => InputKind::Bytes,
                (true, Some("str")) => InputKind::Words,
                _ => InputKind::Tokens,
            };
            InputType { kind, element: parser.cursor.token_stream() }
        });
        element.filter(|it| !it.element.is_empty()).map_or_else(
            || {
                self.fault(
                    "expected `[u8]`, `[&str]` or `[Token]` after `for`; for text, leave `for` out",
                )
            },
            Ok,
        )
    }

    fn import(&mut self, earlier: &[Declaration]) -> Parsed<Import> {
        if let Some((name, rest)) = self.cursor.ident()
            && self.macro_name().is_none()
        {
            let Some(index) = earlier.iter().rposition(|grammar| grammar.name == name) else {
                return self.fault(format!(
                    "no grammar named `{name}` comes earlier in this call; declare it \
                     first, or put a path in quotes"
                ));
            };
            self.move_to(rest);
            return Ok(Import::Earlier(index));
        }
        let location = self.here();
        Ok(Import::File(self.file_path()?, location))
    }

    fn check_notation(&mut self, settings: &Settings, imports: &[Import]) {
        let reads_text = imports.iter().any(|import| !matches!(import, Import::Earlier(_)));
        let fault: Option<(Location, &str)> = match (settings.notation, imports) {
            (Some((_, location)), _) if !reads_text => Some((
                location,
                "`#[notation]` is for a file or a string, and this grammar has neither; remove it",
            )),
            (None, [Import::Literal(_, location), ..]) => Some((
                *location,
                "a grammar in a string needs its notation; add `#[notation(…)]` with \
                 `abnf`, `antlr`, `bnf`, `ebnf`, `iso`, `nltk` or `textbook`",
            )),
            _ => None,
        };
        self.faults.extend(fault.map(|(location, message)| Diagnostic::error(location, message)));
    }
}

const EXPECTED_GRAMMAR: &str = "expected a grammar here, such as `grammar Name { S -> \"a\"; }`";

/// Two grammars may share a name if `#[cfg]` chooses between them; rustc checks that it does.
fn clash(a: &Declaration, b: &Declaration) -> bool {
    let is_conditional = |grammar: &Declaration| grammar.settings.conditions().next().is_some();
    super::unraw(&a.name) == super::unraw(&b.name) && !(is_conditional(a) && is_conditional(b))
}
