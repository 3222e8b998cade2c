//! Classes of Unicode characters by name. Their tables are large, so they are behind a feature.

use crate::base::SymbolSet;

#[cfg(feature = "unicode")]
pub(super) fn property(name: &str) -> Result<SymbolSet, String> {
    use cnf_tables::char_symbol;
    use regex_syntax::hir::{Class, HirKind};

    let unknown = || {
        format!(
            "Unicode has no general category, script or binary property `{name}`; such names are \
             `L`, `Nd`, `Greek` and `XID_Start`"
        )
    };
    let ranges =
        match regex_syntax::parse(&format!("\\p{{{name}}}")).map_err(|_| unknown())?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().map(|it| (it.start(), it.end())).collect()
            }
            // A property of one character.
            HirKind::Literal(literal) => {
                String::from_utf8_lossy(&literal.0).chars().map(|it| (it, it)).collect()
            }
            _ => Vec::new(),
        };
    Ok(SymbolSet::new(
        ranges.into_iter().map(|(first, last)| (char_symbol(first), char_symbol(last))).collect(),
    ))
}

#[cfg(not(feature = "unicode"))]
pub(super) fn property(name: &str) -> Result<SymbolSet, String> {
    Err(format!(
        "the Unicode class `{name}` needs the Cargo feature `unicode`; add `features = \
         [\"unicode\"]` to the dependency on cnf-grammar"
    ))
}
