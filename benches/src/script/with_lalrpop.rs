use super::Token;
use super::ast::Step;
use logos::Logos;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/script/script.rs"
);

pub fn parse(input: &str) -> Option<Vec<Step<'_>>> {
    let tokens = Token::lexer(input).spanned();
    let located = tokens.map(|(token, span)| token.map(|it| (span.start, it, span.end)));
    grammar::UnitParser::new().parse(located).ok()
}
