//! Reads the files and strings of a call.

use crate::declaration::{Call, Declaration, Import};
use cnf_compiler::Source;
use cnf_compiler::internal::{Diagnostic, Loaded, Location, Severity, SourceId, load};
use std::path::PathBuf;

pub(crate) struct Sources {
    /// Each with the literal that names or holds it, or names the file that imports it. The index is
    /// its [`SourceId`].
    pub(crate) loaded: Vec<(Loaded, Location)>,
    /// For each grammar: what was found while reading, and whether all its sources could be opened.
    pub(crate) findings: Vec<(Vec<Diagnostic>, bool)>,
}

impl Sources {
    pub(crate) fn load(call: &Call) -> Self {
        let mut sources = Self { loaded: Vec::new(), findings: Vec::new() };
        for grammar in &call.grammars {
            let (mut faults, mut is_complete, settings) = (Vec::new(), true, &grammar.settings);
            for import in &grammar.imports {
                is_complete &= sources.load_one(grammar, import, &mut faults);
            }
            faults.retain(|fault| match fault.severity {
                Severity::Error => true,
                Severity::ForeignCode => !settings.allow_actions && !settings.allow_unused,
                _ => !settings.allow_unused,
            });
            sources.findings.push((faults, is_complete));
        }
        sources
    }

    /// Returns whether all could be opened.
    fn load_one(
        &mut self,
        grammar: &Declaration,
        import: &Import,
        faults: &mut Vec<Diagnostic>,
    ) -> bool {
        let (source, anchor) = match (import, grammar.settings.notation.map(|(it, _)| it)) {
            (Import::Earlier(_), _) => return true,
            (Import::Literal(text, anchor), Some(Some(notation))) => {
                (Ok(Source::new("(string)", text, notation)), *anchor)
            }
            (Import::File(name, anchor), notation @ (None | Some(Some(_)))) => {
                let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
                (
                    Source::open_as(name, &PathBuf::from(root).join(name), notation.flatten()),
                    *anchor,
                )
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
