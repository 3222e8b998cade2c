//! Literals, ranges and sets, with their escapes and their folding of case.

use super::lexemes::{Parsed, Parser};
use crate::base::{Diagnostic, Location};
use crate::source::{ExprKind, Member, Unit, letter_cases};

impl Parser<'_, '_> {
    /// The code of the character or escape here. `specials` can be escaped to stand for themselves.
    fn code_point(&mut self, specials: &str) -> Parsed<u32> {
        let location = self.scanner.location();
        let mut take = || {
            let Some(next) = self.scanner.peek() else { return '\n' };
            self.scanner.at += next.len_utf8();
            next
        };
        let first = take();
        if first != '\\' {
            return Ok(first.into());
        }
        let code = match take() {
            'u' if self.scanner.eat("{") => {
                self.scanner.number(16).filter(|&it| it <= 0x10FFFF && self.scanner.eat("}"))
            }
            'u' => {
                let digits = self
                    .scanner
                    .rest()
                    .get(..4)
                    .filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
                self.scanner.at += digits.map_or(0, str::len);
                digits.and_then(|it| u32::from_str_radix(it, 16).ok())
            }
            letter if specials.contains(letter) => Some(letter.into()),
            letter => "nrtbf".find(letter).map(|index| b"\n\r\t\x08\x0C"[index].into()),
        };
        let message = format!(
            "ANTLR has no such escape; it has `\\n`, `\\r`, `\\t`, `\\b`, `\\f`, `\\u1234`, \
             `\\u{{12345}}`, and here `\\` before any of `{specials}`"
        );
        code.ok_or_else(|| Diagnostic::error(location, message))
    }

    /// After a fault, recovery must see the opening quote or bracket.
    fn back_at(&mut self, opened: Location, fault: Diagnostic) -> Diagnostic {
        self.scanner.at = opened.offset as usize;
        fault
    }

    /// Whether `close` comes next, which is then taken.
    fn closes(&mut self, close: &str, opened: Location) -> Parsed<bool> {
        if matches!(self.scanner.peek(), None | Some('\n')) {
            self.scanner.at = opened.offset as usize;
            return self
                .fault(format!("this is not closed on its line; add the closing `{close}`"));
        }
        Ok(self.at(close) && self.eat(close))
    }

    /// In UTF-16, since a pair of escapes can be one character.
    pub(super) fn literal(&mut self) -> Parsed<Vec<u16>> {
        let location = self.scanner.location();
        let mut units = Vec::new();
        self.scanner.eat("'");
        let inside = self.scanner.rest();
        let mut length = 0;
        while !self.closes("'", location)? {
            let code = self.code_point("\\'").map_err(|fault| self.back_at(location, fault))?;
            match char::from_u32(code) {
                Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
                None => units.push(code as u16),
            }
            length = inside.len() - self.scanner.rest().len();
        }
        if inside[..length].contains('\\') {
            self.escaped_literals.insert(location.offset, inside[..length].to_owned());
        }
        Ok(units)
    }

    /// A literal, or the range that it begins.
    pub(super) fn terminal(&mut self) -> Parsed<ExprKind> {
        let codes = |units: &[u16]| {
            let decoded = char::decode_utf16(units.iter().copied());
            Vec::from_iter(
                decoded
                    .map(|it| it.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from)),
            )
        };
        let location = self.scanner.location();
        let units = self.literal()?;
        let fail = |message: &str| Err(Diagnostic::error(location, message));
        if self.eat("..") {
            let last = if self.at("'") { codes(&self.literal()?) } else { Vec::new() };
            let (&[first], &[last]) = (&codes(&units)[..], &last[..]) else {
                return fail("a range runs between two single characters, as in `'a'..'z'`");
            };
            return Ok(ExprKind::Class {
                members: self.range(first, last, location),
                negated: false,
            });
        }
        match String::from_utf16(&units) {
            _ if units.is_empty() => {
                fail("a literal cannot be empty; for the empty string leave the alternative empty")
            }
            Ok(text) if self.ignores_case && !text.is_ascii() => Ok(ExprKind::Folded(text)),
            Ok(text) => Ok(ExprKind::Text { text, any_case: self.ignores_case }),
            Err(_) => Ok(ExprKind::Codes(codes(&units), Unit::Number)),
        }
    }

    /// `[a-z\p{L}]`
    pub(super) fn set(&mut self) -> Parsed<ExprKind> {
        let opened = self.scanner.location();
        let mut members = Vec::new();
        self.scanner.eat("[");
        while !self.closes("]", opened)? {
            if let Some(property) = self.scanner.property() {
                members.push(property);
                continue;
            }
            let location = self.scanner.location();
            let mut ends = || {
                let first = self.code_point("\\]-")?;
                let is_range = !self.at("-]") && !self.at("-\n") && self.scanner.eat("-");
                Ok((first, if is_range { self.code_point("\\]-")? } else { first }))
            };
            let (first, last) = ends().map_err(|fault| self.back_at(opened, fault))?;
            members.extend(self.range(first, last, location));
        }
        Ok(ExprKind::Class { members, negated: false })
    }

    /// ANTLR folds a range by its two ends, and only if they are of one case.
    fn range(&self, first: u32, last: u32, location: Location) -> Vec<Member> {
        let range = |first, last| Member::Range { first, last, unit: Unit::Number, location };
        let [low_first, high_first] = letter_cases(first);
        let [low_last, high_last] = letter_cases(last);
        let is_of_one_case = (low_first == first) == (low_last == last);
        let is_parallel = low_last
            .checked_sub(low_first)
            .is_some_and(|it| Some(it) == high_last.checked_sub(high_first));
        let mut members = vec![range(first, last)];
        if self.ignores_case && is_of_one_case && is_parallel {
            members.extend([range(low_first, low_last), range(high_first, high_last)]);
        }
        members
    }
}
