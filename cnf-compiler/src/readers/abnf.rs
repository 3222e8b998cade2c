//! ABNF: RFC 5234 and RFC 7405. A rule runs to the next `name =`, so indentation does not matter.

use super::scanner::{Scanned, Scanner, is_blank, is_name_character, literal, name, unexpected};
use super::{Bracket, Dialect, Token};
use crate::source::{ExprKind, Member, Unit};
use std::ops::Range;

pub(super) const CORE_RULES: &str = r#"
    ALPHA = %x41-5A / %x61-7A    BIT = "0" / "1"         CHAR = %x01-7F    CR = %x0D
    CRLF = CR LF                 CTL = %x00-1F / %x7F    DIGIT = %x30-39   DQUOTE = %x22
    HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"   HTAB = %x09       LF = %x0A
    LWSP = *(WSP / CRLF WSP)     OCTET = %x00-FF         SP = %x20         VCHAR = %x21-7E
    WSP = SP / HTAB
"#;

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    scanner.each_token(is_blank, token);
    Dialect { example: r#"name = "text" / other"#, empty: Some(r#""""#), ends_rules: false }
}

/// The lines of an RFC's page footers and headers.
pub(super) fn page_breaks(text: &str) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    let mut after_footer = false;
    for line in text.split_inclusive(['\n', '\x0C']) {
        let content = line.trim();
        let page = content
            .strip_suffix(']')
            .and_then(|it| it.rsplit_once("[Page "))
            .map(|(_, number)| number);
        let is_footer =
            page.is_some_and(|it| it.parse::<u32>().is_ok()) && !content.contains([';', '=']);
        let is_header = after_footer
            && ["RFC ", "Internet-Draft", "INTERNET-DRAFT", "Internet Draft"]
                .iter()
                .any(|it| content.starts_with(it));
        if is_footer || is_header && !content.contains('=') {
            lines.push(start..start + line.trim_end().len());
        }
        after_footer = is_footer || line.ends_with('\x0C') || after_footer && content.is_empty();
        start += line.len();
    }
    lines
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    let token = match first {
        ';' => return scanner.comment(),
        '/' => return scanner.single(Token::Or),
        '(' => return scanner.single(Token::Open(Bracket::Group)),
        ')' => return scanner.single(Token::Close(Bracket::Group)),
        '[' => return scanner.single(Token::Open(Bracket::Option)),
        ']' => return scanner.single(Token::Close(Bracket::Option)),
        '=' => {
            scanner.eat("=");
            Token::Define { extends: scanner.eat("/") }
        }
        '"' => literal(scanner.delimited('"')?, true),
        '\'' => literal(scanner.delimited('\'')?, false),
        '<' => Token::Atom(ExprKind::Prose(prose(scanner)?.to_owned())),
        '%' => percent(scanner)?,
        '#' if scanner.is_first_on_line() && scanner.rest()[1..].starts_with(is_blank) => {
            return Err("a comment begins with `;` in ABNF, and `#` makes a list".into());
        }
        '*' | '#' | '0'..='9' => {
            let min = scanner.number(10);
            if scanner.eat("#") {
                return Ok(Some(Token::List(min.unwrap_or(0), scanner.number(10))));
            }
            let max = if scanner.eat("*") { scanner.number(10) } else { min };
            Token::Prefix(min.unwrap_or(0), max)
        }
        _ if first.is_alphabetic() => {
            name(scanner.take_while(|it| is_name_character(it) || it == '-'))
        }
        '|' => return Err("ABNF separates alternatives with `/`, not `|`".into()),
        ':' => return Err("ABNF defines a rule with `=` alone".into()),
        _ => return Err(unexpected(first, "a literal goes in quotes, and a comment after `;`")),
    };
    Ok(Some(token))
}

/// RFCs wrap long prose. It may not run into a line with an `=`, which is likely the next rule.
fn prose<'s>(scanner: &mut Scanner<'s>) -> Result<&'s str, String> {
    const MOST_LINES: usize = 8;
    let rest = &scanner.rest()[1..];
    let mut length = 0;
    let mut filled = 0;
    // A page break leaves many blank lines.
    for (index, line) in rest.split_inclusive(['\n', '>']).take(4 * MOST_LINES).enumerate() {
        length += line.len();
        filled += usize::from(!line.trim().is_empty());
        if filled > MOST_LINES || index > 0 && line.contains(['=', '<']) {
            break;
        }
        if line.ends_with('>') {
            scanner.at += 1 + length;
            return Ok(&rest[..length - 1]);
        }
    }
    scanner.delimited('>')
}

fn percent(scanner: &mut Scanner<'_>) -> Result<Token, String> {
    let location = scanner.location();
    scanner.eat("%");
    let letter = scanner.peek().unwrap_or(' ').to_ascii_lowercase();
    let (radix, digits) = match letter {
        'b' => (2, "binary"),
        'd' => (10, "decimal"),
        'x' => (16, "hexadecimal"),
        's' | 'i' if scanner.rest()[1..].starts_with('"') => {
            scanner.at += 1;
            return Ok(literal(scanner.delimited('"')?, letter == 'i'));
        }
        _ => {
            return Err(
                "after `%` write `b`, `d` or `x` and digits, or `s` or `i` and a \"literal\""
                    .into(),
            );
        }
    };
    scanner.at += 1;
    let number = |scanner: &mut Scanner<'_>| match scanner.number(radix) {
        Some(value) if !scanner.peek().is_some_and(char::is_alphanumeric) => Ok(value),
        _ => Err(format!("this value needs {digits} digits, and nothing else")),
    };
    let first = number(scanner)?;
    if scanner.eat("-") {
        let members =
            vec![Member::Range { first, last: number(scanner)?, unit: Unit::Number, location }];
        return Ok(Token::Atom(ExprKind::Class { members, negated: false }));
    }
    let mut codes = vec![first];
    while scanner.eat(".") {
        codes.push(number(scanner)?);
    }
    Ok(Token::Atom(ExprKind::Codes(codes, Unit::Number)))
}
