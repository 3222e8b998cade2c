//! Reads the files and strings of a call.

use crate::declaration::{Call, Declaration, Import};
use cnf_compiler::internal::{Diagnostic, Loaded, Location, SourceId, load};
use cnf_compiler::{Notation, Source};
use std::path::PathBuf;

pub(crate) struct Sources {
    /// Each with the literal that names or holds it, or names the file that imports it. The index
    /// is its [`SourceId`].
    pub(crate) loaded: Vec<(Loaded, Location)>,
    /// For each grammar: what was found while reading, and whether all its sources could be opened.
    pub(crate) findings: Vec<(Vec<Diagnostic>, bool)>,
}

impl Sources {
    pub(crate) fn load(call: &Call) -> Self {
        let mut sources = Self { loaded: Vec::new(), findings: Vec::new() };
        for grammar in &call.grammars {
            let mut faults = Vec::new();
            let mut is_complete = true;
            for (import, to_come) in grammar.imports.iter().zip((0..grammar.imports.len()).rev()) {
                is_complete &=
                    sources.load_one(grammar, import, to_come < grammar.suppliers, &mut faults);
            }

            sources.findings.push((faults, is_complete));
        }
        sources
    }

    /// Returns whether all could be opened.
    fn load_one(
        &mut self,
        grammar: &Declaration,
        import: &Import,
        is_supplier: bool,
        faults: &mut Vec<Diagnostic>,
    ) -> bool {
        let (source, anchor) = match (import, grammar.settings.notation.map(|(it, _)| it)) {
            (Import::Earlier(_), _) => return true,
            (Import::Literal(text, anchor), Some(Some(notation))) => {
                (Ok(Source::new("(string)", text, notation)), *anchor)
            }
            (Import::File(name, anchor), notation @ (None | Some(Some(_)))) => {
                let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
                let path = PathBuf::from(root).join(name);
                // `#[notation]` is that of the grammar's own file. A supplier may be in another.
                let by_extension = is_supplier
                    .then(|| Source::open_as(name, &path, None).ok())
                    .flatten()
                    .filter(|it| it.notation() != Notation::Textbook);
                let open = || Source::open_as(name, &path, notation.flatten());
                (by_extension.map_or_else(open, Ok), *anchor)
            }
            // The parser has reported a notation that is unknown, or missing for a string.
            _ => return false,
        };
        let Ok(source) =
            source.map_err(|error| faults.push(Diagnostic::error(anchor, error.to_string())))
        else {
            return false;
        };
        let (loaded, is_complete) =
            load(source, SourceId(self.loaded.len() as u32), grammar.input.kind, faults);
        self.loaded.extend(loaded.into_iter().map(|it| (it, anchor)));
        is_complete
    }
}
