//! The path of a grammar's file. Rust expands a macro before its arguments, so `concat!` and `env!`
//! are worked out here.

use super::{Parsed, Parser, after_punct};
use cnf_compiler::internal::Diagnostic;
use proc_macro2::Delimiter;
use syn::buffer::Cursor;

impl<'b> Parser<'b> {
    /// The name of a macro that is called here, without its path.
    pub(super) fn macro_name(&self) -> Option<String> {
        self.macro_call().map(|(name, ..)| name)
    }

    pub(super) fn file_path(&mut self) -> Parsed<String> {
        if let Some(path) = self.string() {
            return Ok(path.text);
        }
        let location = self.here();
        let Some((name, rest)) = self.macro_call() else {
            return self.fault("expected a path in quotes, or the name of an earlier grammar");
        };
        self.move_to(rest);
        let mut arguments =
            |delimiter| self.within(delimiter, |parser, _| parser.list(",", Self::file_path));
        let arguments = [Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace]
            .into_iter()
            .find_map(&mut arguments);
        match (name.as_str(), &arguments.transpose()?.unwrap_or_default()[..]) {
            ("concat", parts) => Ok(parts.concat()),
            ("env", [variable, ..]) => {
                let message = format!(
                    "the variable `{variable}` is not set; `OUT_DIR` is set only for a crate \
                     with a build script"
                );
                let value =
                    std::env::var(variable).map_err(|_| Diagnostic::error(location, message))?;
                self.variables.push(variable.clone());
                Ok(value)
            }
            _ => Err(Diagnostic::error(
                location,
                "write the path itself, as in `from \"g.abnf\"`; of macros it can use only \
                 `concat!` and `env!`",
            )),
        }
    }

    fn macro_call(&self) -> Option<(String, Cursor<'b>)> {
        let mut cursor = after_punct(self.cursor, "::").unwrap_or(self.cursor);
        loop {
            let (name, rest) = cursor.ident()?;
            match after_punct(rest, "!") {
                Some(arguments) => return Some((name.to_string(), arguments)),
                None => cursor = after_punct(rest, "::")?,
            }
        }
    }
}
