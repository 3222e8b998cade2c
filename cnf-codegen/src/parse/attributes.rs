//! The attributes of grammars and of rules.

use super::{Parsed, Parser, after_punct};
use crate::declaration::{Allowed, Settings};
use cnf_compiler::internal::{
    Annotations, Associativity, Diagnostic, IgnoreCase, Indent, Level, Lint, Location, Name,
    ScanId, TokenName,
};
use proc_macro2::{Delimiter, TokenStream};
use quote::quote;
use syn::Lit;

#[derive(Default)]
pub(super) struct RuleAttributes {
    pub(super) is_token: bool,
    pub(super) is_contextual: bool,
    pub(super) scan: Option<ScanId>,
    pub(super) allowed: Allowed,
    pub(super) label: Option<String>,
    pub(super) levels: Vec<Level>,
    pub(super) others: Vec<TokenStream>,
}

/// An attribute whose name has been read.
struct Attribute {
    name: String,
    location: Location,
    /// All that stands between its brackets.
    tokens: TokenStream,
}

impl Attribute {
    fn misused<T>(&self, why: &str) -> Parsed<T> {
        Err(Diagnostic::error(self.location, format!("`#[{}]` {why}", self.name)))
    }
}

impl Parser<'_> {
    pub(super) fn at_attribute(&self) -> bool {
        after_punct(self.cursor, "#").is_some_and(|rest| rest.group(Delimiter::Bracket).is_some())
    }

    fn each_attribute(&mut self, mut handle: impl FnMut(&mut Self, Attribute) -> Parsed<()>) {
        while self.at_attribute() {
            self.eat("#");
            let result = self.within(Delimiter::Bracket, |parser, _| {
                let tokens = parser.cursor.token_stream();
                let location = parser.here();
                let name = match parser.name() {
                    Some(name) if !parser.peek("::") => name.text,
                    _ => String::new(),
                };
                handle(parser, Attribute { name, location, tokens })
            });
            self.faults.extend(result.and_then(Result::err));
        }
    }

    pub(super) fn grammar_attributes(&mut self) -> Settings {
        let mut settings = Settings::default();
        self.each_attribute(|parser, attribute| {
            let is_repeated = match attribute.name.as_str() {
                "start" => {
                    let starts = parser.arguments(&attribute, "start(Rule)", Self::rule_name)?;
                    !std::mem::replace(&mut settings.starts, starts).is_empty()
                }
                "notation" => {
                    let repeated = settings.notation.replace((None, attribute.location)).is_some();
                    let name = parser.only(&attribute, "notation(abnf)", Self::rule_name)?;
                    let notation = name
                        .text
                        .parse()
                        .map_err(|error| Diagnostic::error(name.location, format!("{error}")))?;
                    settings.notation = Some((Some(notation), attribute.location));
                    repeated
                }
                "runtime" => settings
                    .runtime
                    .replace(parser.only(&attribute, "runtime(::my_name)", Self::path)?)
                    .is_some(),
                "error" => {
                    let Some(error) = parser.code_in_parentheses() else {
                        return attribute.misused("is written like `#[error(MyError)]`");
                    };
                    settings.error.replace(error).is_some()
                }
                "indent" => settings.indent.replace(parser.indent(&attribute)?).is_some(),
                "lexer" => std::mem::replace(&mut settings.lexer, parser.flag(&attribute)?),
                "unambiguous" => {
                    std::mem::replace(&mut settings.unambiguous, parser.flag(&attribute)?)
                }
                "generate" => std::mem::replace(&mut settings.generate, parser.flag(&attribute)?),
                "steps" => std::mem::replace(&mut settings.steps, parser.flag(&attribute)?),
                _ => return parser.repeatable_attribute(attribute, &mut settings),
            };
            if is_repeated { attribute.misused("is given twice; keep one") } else { Ok(()) }
        });
        settings
    }

    fn repeatable_attribute(
        &mut self,
        attribute: Attribute,
        settings: &mut Settings,
    ) -> Parsed<()> {
        match attribute.name.as_str() {
            "skip" => {
                settings.skip.extend(self.arguments(&attribute, "skip(Space)", Self::rule_name)?)
            }
            "ignore_case" => settings.ignore_case.push(self.ignore_case(&attribute)?),
            "keep" => {
                settings.keep.extend(self.arguments(&attribute, "keep(Rule)", Self::rule_name)?)
            }
            "token" if self.cursor.eof() => {
                return attribute.misused(
                    "goes on a rule; on a grammar it lists rules, as in `#[token(Number)]`",
                );
            }
            "token" => settings.tokens.extend(self.arguments(
                &attribute,
                "token(Number)",
                Self::rule_name,
            )?),
            "contextual" if self.cursor.eof() => {
                return attribute.misused(
                    "goes on a rule; on a grammar it lists tokens, as in `#[contextual(\">>\")]`",
                );
            }
            "contextual" => settings.contextual.extend(self.arguments(
                &attribute,
                "contextual(\">>\", Rule)",
                Self::token_name,
            )?),
            "left" | "right" | "nonassoc" => {
                return attribute.misused("goes on the rule that holds the operators");
            }
            "label" | "scan" => return attribute.misused("goes on a rule"),
            "prec" | "weight" | "recover" => {
                return attribute.misused("goes before an alternative");
            }
            "allow" => self.allow(&attribute, &mut settings.allowed, &mut settings.others)?,
            _ => settings.others.push(attribute.tokens),
        }
        Ok(())
    }

    /// Rust code, which is passed on as it is.
    fn code_in_parentheses(&mut self) -> Option<TokenStream> {
        let code = self.within(Delimiter::Parenthesis, |parser, _| parser.cursor.token_stream());
        code.filter(|it| !it.is_empty())
    }

    fn token_name(&mut self) -> Parsed<TokenName> {
        if let Some(name) = self.name() {
            return Ok(TokenName::Rule(name));
        }
        let (text, location) = match self.literal() {
            Some((Lit::Str(text), location)) => (text.value(), location),
            Some((Lit::Char(it), location)) => (it.value().into(), location),
            Some((Lit::Byte(it), location)) => (char::from(it.value()).into(), location),
            Some((Lit::ByteStr(it), location)) => {
                (String::from_utf8_lossy(&it.value()).into_owned(), location)
            }
            _ => return self.fault("expected a token here: the name of a rule, or a literal"),
        };
        Ok(TokenName::Literal(Name { text, location }))
    }

    fn indent(&mut self, attribute: &Attribute) -> Parsed<Indent> {
        const USAGE: &str = "indent(Newline, Indent, Dedent, brackets(\"(\", \")\"))";
        let mut brackets = Vec::new();
        let names = self.arguments(attribute, USAGE, |parser| {
            let name = parser.rule_name()?;
            let list = parser
                .within(Delimiter::Parenthesis, |parser, _| parser.list(",", Self::token_name));
            match list.transpose()? {
                None => Ok(Some(name)),
                Some(list) if name.text == "brackets" => {
                    brackets.extend(list);
                    Ok(None)
                }
                Some(_) => attribute.misused(&format!("is written like `#[{USAGE}]`")),
            }
        })?;
        if brackets.len() % 2 != 0 {
            return attribute
                .misused("takes brackets in pairs, each opening one before its closing one");
        }
        match <[Name; 3]>::try_from(names.into_iter().flatten().collect::<Vec<_>>()) {
            Ok([line_end, indent, dedent]) => Ok(Indent { line_end, indent, dedent, brackets }),
            Err(_) => attribute.misused(&format!("is written like `#[{USAGE}]`")),
        }
    }

    fn ignore_case(&mut self, attribute: &Attribute) -> Parsed<IgnoreCase> {
        const USAGE: &str = "ignore_case(\"a\", \"b\")]`, or `#[ignore_case(except(\"c\"))";
        if self.cursor.eof() {
            return Ok(IgnoreCase::Except(Vec::new()));
        }
        let start = self.cursor;
        let literal = |parser: &mut Self| {
            parser
                .string()
                .map_or_else(|| attribute.misused(&format!("is written like `#[{USAGE}]`")), Ok)
        };
        let excepted = self.within(Delimiter::Parenthesis, |parser, _| {
            parser.eat_keyword("except").then(|| parser.arguments(attribute, USAGE, literal))
        });
        if let Some(Some(names)) = excepted {
            return names.map(IgnoreCase::Except);
        }
        self.cursor = start;
        self.arguments(attribute, USAGE, literal).map(IgnoreCase::Only)
    }

    pub(super) fn rule_attributes(&mut self) -> RuleAttributes {
        let mut rule = RuleAttributes::default();
        self.each_attribute(|parser, attribute| {
            let associativity = match attribute.name.as_str() {
                "left" => Associativity::Left,
                "right" => Associativity::Right,
                "nonassoc" => Associativity::None,
                _ => return parser.plain_rule_attribute(attribute, &mut rule),
            };
            let usage = format!("{}(\"+\", \"-\")", attribute.name);
            let operators = parser.arguments(&attribute, &usage, |parser| parser.primary(0))?;
            rule.levels.push(Level { associativity, operators });
            Ok(())
        });
        rule
    }

    fn plain_rule_attribute(
        &mut self,
        attribute: Attribute,
        rule: &mut RuleAttributes,
    ) -> Parsed<()> {
        match attribute.name.as_str() {
            "label" => {
                let text = |parser: &mut Self| {
                    parser.string().map_or_else(|| parser.fault("expected a text in quotes"), Ok)
                };
                let label = self.only(&attribute, "label(\"an expression\")", text)?;
                if rule.label.replace(label.text).is_some() {
                    return attribute.misused("is given twice; keep one");
                }
            }
            "scan" => {
                let Some(path) = self.code_in_parentheses() else {
                    return attribute.misused("is written like `#[scan(my_function)]`");
                };
                if rule.scan.replace(ScanId(self.code.scans.len() as u32)).is_some() {
                    return attribute.misused("is given twice; keep one");
                }
                self.code.scans.push(path);
            }
            "token" => rule.is_token = self.flag(&attribute)?,
            "contextual" => rule.is_contextual = self.flag(&attribute)?,
            "start" | "notation" | "skip" | "keep" | "lexer" | "error" | "ignore_case"
            | "steps" | "generate" | "runtime" | "indent" | "unambiguous" | "cfg" => {
                return attribute
                    .misused("goes on the grammar, not on a rule; move it above `grammar`");
            }
            "prec" | "weight" | "recover" => {
                return attribute.misused("goes before an alternative, after the arrow or a `|`");
            }
            "allow" => {
                self.allow(&attribute, &mut rule.allowed, &mut rule.others)?;
                if std::mem::take(&mut rule.allowed.undefined) {
                    return attribute.misused("of `undefined` goes on the grammar, not on a rule");
                }
                if std::mem::take(&mut rule.allowed.actions) {
                    return attribute.misused("of `actions` goes on the grammar, not on a rule");
                }
            }
            _ => rule.others.push(attribute.tokens),
        }
        Ok(())
    }

    /// The attributes before an alternative.
    pub(super) fn annotations(&mut self) -> Annotations {
        let mut annotations = Annotations::default();
        self.each_attribute(|parser, attribute| {
            let is_repeated = match attribute.name.as_str() {
                "prec" => {
                    let name =
                        parser.only(&attribute, "prec(\"name\")", |parser| parser.primary(0))?;
                    annotations.prec.replace(name).is_some()
                }
                "recover" => {
                    std::mem::replace(&mut annotations.is_recovery, parser.flag(&attribute)?)
                }
                "weight" => {
                    let weight = parser.only(&attribute, "weight(0.25)", Self::weight)?;
                    annotations.weight.replace(weight).is_some()
                }
                _ => {
                    return attribute.misused(
                        "cannot stand before an alternative; only `#[prec]`, `#[weight]` and \
                         `#[recover]` can",
                    );
                }
            };
            if is_repeated { attribute.misused("is given twice; keep one") } else { Ok(()) }
        });
        annotations
    }

    /// The names that Rust knows pass through to `others`.
    fn allow(
        &mut self,
        attribute: &Attribute,
        allowed: &mut Allowed,
        others: &mut Vec<TokenStream>,
    ) -> Parsed<()> {
        for name in self.arguments(attribute, "allow(unused)", Self::tokens_to_comma)? {
            match name.to_string().as_str() {
                "undefined" => allowed.undefined = true,
                "actions" => {
                    allowed.actions = true;
                    allowed.lints.push(Lint::ForeignCode);
                }
                "unused" => {
                    allowed.unused = true;
                    allowed.lints.extend(Lint::UNUSED);
                    others.push(quote!(allow(#name)));
                }
                other => match Lint::named(other) {
                    Some(lint) => allowed.lints.push(lint),
                    None => others.push(quote!(allow(#name))),
                },
            }
        }
        Ok(())
    }

    fn weight(&mut self) -> Parsed<f64> {
        let location = self.here();
        let text = self.tokens_to_comma()?.to_string().replace('_', "");
        match text.trim_end_matches("f64").trim_end_matches("f32").parse() {
            Ok(weight @ 0.0..=1.0) => Ok(weight),
            _ => {
                Err(Diagnostic::error(location, "a weight is a probability: a number from 0 to 1"))
            }
        }
    }

    fn flag(&mut self, attribute: &Attribute) -> Parsed<bool> {
        if self.cursor.eof() {
            Ok(true)
        } else {
            attribute.misused("takes no arguments here; remove them")
        }
    }

    fn arguments<T>(
        &mut self,
        attribute: &Attribute,
        usage: &str,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        match self.within(Delimiter::Parenthesis, |parser, _| parser.list(",", item)).transpose()? {
            Some(items) if !items.is_empty() && self.cursor.eof() => Ok(items),
            _ => attribute.misused(&format!("is written like `#[{usage}]`")),
        }
    }

    fn only<T>(
        &mut self,
        attribute: &Attribute,
        usage: &str,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        match <[T; 1]>::try_from(self.arguments(attribute, usage, item)?) {
            Ok([only]) => Ok(only),
            Err(_) => attribute.misused(&format!("takes one argument, as in `#[{usage}]`")),
        }
    }

    fn rule_name(&mut self) -> Parsed<Name> {
        match self.name().or_else(|| self.string()) {
            Some(name) if !self.peek("-") => Ok(name),
            _ => self.fault("expected a name; one that is no Rust identifier goes in quotes"),
        }
    }

    fn path(&mut self) -> Parsed<TokenStream> {
        let start = self.cursor;
        self.eat("::");
        while let Some((_, rest)) = self.cursor.ident() {
            self.move_to(rest);
            if self.cursor.eof() {
                return Ok(start.token_stream());
            }
            if !self.eat("::") {
                break;
            }
        }
        self.fault(
            "expected the path of the `cnf_grammar` crate, without quotes, as in \
         `#[runtime(::my_name)]`",
        )
    }

    fn tokens_to_comma(&mut self) -> Parsed<TokenStream> {
        let mut tokens = TokenStream::new();
        while !self.peek(",")
            && let Some((tree, rest)) = self.cursor.token_tree()
        {
            tokens.extend([tree]);
            self.move_to(rest);
        }
        Ok(tokens)
    }
}
