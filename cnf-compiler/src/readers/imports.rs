//! Reads a source together with the files that it names, as ANTLR's do.

use super::read::read_with;
use crate::base::{Diagnostic, SourceId};
use crate::source::{Source, Syntax};
use cnf_tables::InputKind;

/// A source that has been read.
#[allow(missing_docs, reason = "public only through `internal`")]
pub struct Loaded {
    pub source: Source,
    pub syntax: Syntax,
}

/// The source, and then what it imports, depth first and each once. They get the ids from `first`
/// on. A file that cannot be opened is reported where it is named, and then the second result is
/// false.
pub fn load(
    source: Source,
    first: SourceId,
    kind: InputKind,
    faults: &mut Vec<Diagnostic>,
) -> (Vec<Loaded>, bool) {
    let mut loaded = Vec::<Loaded>::new();
    let mut pending = vec![(source, None)];
    let mut is_complete = true;
    while let Some((source, options)) = pending.pop() {
        if loaded.iter().any(|it| it.source.path == source.path) {
            continue;
        }
        let syntax =
            read_with(&source, SourceId(first.0 + loaded.len() as u32), kind, options, faults);
        for import in syntax.imports.iter().rev() {
            match source.sibling(&import.name.text) {
                Ok(sibling) => pending.push((sibling, import.options)),
                Err(error) => {
                    faults.push(Diagnostic::error(import.name.location, error.to_string()));
                    is_complete = false;
                }
            }
        }
        loaded.push(Loaded { source, syntax });
    }
    (loaded, is_complete)
}
