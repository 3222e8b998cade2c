//! `grammar Name<'a, T: Bound>(name: Type)`. Types and bounds are passed on as tokens.

use super::{Parsed, Parser};
use crate::declaration::Parameters;
use proc_macro2::{Delimiter, Ident, TokenStream};

impl Parser<'_> {
    pub(super) fn parameters(&mut self) -> Parsed<Option<Parameters>> {
        let mut parameters = Parameters::default();
        let has_generics = self.eat("<");
        while has_generics && !self.eat(">") {
            self.generic(&mut parameters)?;
            if !self.eat(",") && !self.peek(">") {
                return self.fault("expected `,` or `>` here");
            }
        }
        let values = self
            .within(Delimiter::Parenthesis, |parser, _| parser.list(",", Self::value_parameter));
        let has_any = has_generics || values.is_some();
        parameters.values = values.transpose()?.unwrap_or_default();
        if self.cursor.ident().is_some_and(|(word, _)| word == "where") {
            return self.fault(
                "a grammar takes no `where`; write each bound at its parameter, as in `<T: Clone>`",
            );
        }
        Ok(has_any.then_some(parameters))
    }

    fn generic(&mut self, parameters: &mut Parameters) -> Parsed<()> {
        if let Some((lifetime, _)) = self.cursor.lifetime() {
            parameters.lifetimes.push((lifetime.ident.to_string(), self.type_tokens()));
            return Ok(());
        }
        let name = match self.cursor.ident() {
            Some((keyword, rest)) if keyword == "const" => rest.ident(),
            other => other,
        };
        let Some((name, _)) = name else {
            return self
                .fault("expected a lifetime or a type parameter here, as in `<'a, T: Clone>`");
        };
        parameters.generics.push((name, self.type_tokens()));
        Ok(())
    }

    fn value_parameter(&mut self) -> Parsed<(Ident, TokenStream)> {
        const USAGE: &str = "a parameter is a name and a type, as in `names: &mut Interner`";
        // Actions may change any parameter, so `mut` adds nothing.
        self.eat_keyword("mut");
        let Some((name, rest)) =
            self.cursor.ident().filter(|(name, _)| name != "_" && name != "self")
        else {
            return self.fault(USAGE);
        };
        self.move_to(rest);
        let tokens = if self.eat(":") { self.type_tokens() } else { TokenStream::new() };
        if tokens.is_empty() { self.fault(USAGE) } else { Ok((name, tokens)) }
    }

    /// Up to a `,` or a `>` that is not within angle brackets.
    fn type_tokens(&mut self) -> TokenStream {
        let mut tokens = TokenStream::new();
        let mut depth = 0;
        while !self.cursor.eof() {
            let is_fragment = self.cursor.group(Delimiter::None).is_some();
            let mut count = 1;
            if !is_fragment {
                if depth == 0 && (self.peek(",") || self.peek(">")) {
                    break;
                }
                depth = depth + usize::from(self.peek("<")) - usize::from(self.peek(">"));
                count += usize::from(self.peek("->"));
            }
            for _ in 0..count {
                tokens.extend(self.cursor.token_tree().map(|(tree, _)| tree));
                self.skip_token();
            }
        }
        tokens
    }
}
