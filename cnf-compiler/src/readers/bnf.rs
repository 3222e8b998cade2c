//! BNF with names in angle brackets and terminals in quotes.

use super::scanner::{Scanned, Scanner, is_blank, is_inline_blank, literal, name, unexpected};
use super::{Bracket, Dialect, Token};

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    scanner.each_token(is_blank, token);
    Dialect { example: r#"<name> ::= "text" | <other>"#, empty: Some(r#""""#), ends_rules: false }
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    match first {
        // Within a line, a `;` before another rule ends this one. Anywhere else it is a comment.
        ';' if !scanner.is_first_on_line() && starts_rule(&scanner.rest()[1..]) => {
            scanner.single(Token::End)
        }
        ';' => scanner.comment(),
        '<' => {
            let words: Vec<_> = scanner.delimited('>')?.split_whitespace().collect();
            if words.is_empty() {
                return Err("this name is empty".into());
            }
            Ok(Some(name(&words.join(" "))))
        }
        '"' | '\'' => quoted(scanner, first),
        ':' if scanner.eat("::=") => Ok(Some(Token::Define { extends: false })),
        'ε' => scanner.single(literal("", false)),
        '|' => scanner.single(Token::Or),
        '(' => scanner.single(Token::Open(Bracket::Group)),
        ')' => scanner.single(Token::Close(Bracket::Group)),
        '[' => scanner.single(Token::Open(Bracket::Option)),
        ']' => scanner.single(Token::Close(Bracket::Option)),
        '{' => scanner.single(Token::Open(Bracket::Repetition)),
        '}' => scanner.single(Token::Close(Bracket::Repetition)),
        // Set apart by a space, these are more likely terminals that lack their quotes.
        '?' | '*' | '+' if !scanner.text[..scanner.at].ends_with(is_blank) => {
            scanner.single(Token::Postfix(first))
        }
        _ => Err(unexpected(
            first,
            "write a terminal in quotes, a name as `<name>`, the arrow as `::=`",
        )),
    }
}

/// A literal may span lines only if it is all white space, so a lost quote is caught on its line.
fn quoted(scanner: &mut Scanner<'_>, quote: char) -> Scanned {
    let after_quote = &scanner.rest()[1..];
    let blanks = after_quote.len() - after_quote.trim_start().len();
    if after_quote[blanks..].starts_with(quote) {
        scanner.at += blanks + 2;
        return Ok(Some(literal(&after_quote[..blanks], false)));
    }
    Ok(Some(literal(scanner.delimited(quote)?, false)))
}

fn starts_rule(text: &str) -> bool {
    let inside = text.trim_start_matches(is_inline_blank).strip_prefix('<').unwrap_or_default();
    let after = inside.trim_start_matches(|it| it != '>' && it != '\n').strip_prefix('>');
    after.is_some_and(|after| after.trim_start_matches(is_inline_blank).starts_with("::="))
}
