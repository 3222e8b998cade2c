//! Classes of Unicode characters by name. Their tables are large, so they are behind a feature.

#[cfg(feature = "unicode")]
pub(super) use tables::property;

#[cfg(not(feature = "unicode"))]
pub(super) fn property(name: &str) -> Result<crate::base::SymbolSet, String> {
    Err(format!(
        "the Unicode class `{name}` needs the Cargo feature `unicode`; add `features = \
         [\"unicode\"]` to the dependency on cnf-grammar"
    ))
}

#[cfg(feature = "unicode")]
mod tables {
    use crate::base::SymbolSet;
    use cnf_tables::char_symbol;
    use regex_syntax::hir::{Class, HirKind};

    /// The names that Annex C of UTS #18 adds, by their definitions there.
    const COMPATIBLE: [(&str, &str); 5] = [
        ("alnum", r"[\p{Alphabetic}\p{Nd}]"),
        ("blank", r"[\p{Zs}\t]"),
        ("graph", r"[^\p{White_Space}\p{Cc}\p{Cn}]"),
        ("print", r"[[^\p{White_Space}\p{Cc}\p{Cn}]\p{Zs}]"),
        ("xdigit", r"[\p{Nd}\p{Hex_Digit}]"),
    ];

    /// The classes that only ANTLR has, by its definitions.
    const OF_ANTLR: [(&str, &str); 6] = [
        ("ep", r"\p{Extended_Pictographic}"),
        ("emojipresentation=emojidefault", r"[\p{Emoji}&&\p{Emoji_Presentation}]"),
        ("emojipresentation=textdefault", r"[\p{Emoji}--\p{Emoji_Presentation}]"),
        ("emojipresentation=text", r"\P{Emoji}"),
        ("emojirk", r"[\p{Regional_Indicator}*#0-9©®™〰〽]"),
        ("emojinrk", r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]"),
    ];

    pub(in crate::check) fn property(name: &str) -> Result<SymbolSet, String> {
        let ranges = ranges(name).ok_or_else(|| {
            format!(
                "Unicode has no general category, script, block or binary property `{name}`; such \
                 names are `L`, `Nd`, `Greek`, `InBasic_Latin` and `XID_Start`"
            )
        })?;
        let symbols = |(first, last)| (char_symbol(first), char_symbol(last));
        Ok(SymbolSet::new(ranges.into_iter().map(symbols).collect()))
    }

    /// Unicode compares names without regard to case and to the marks between words.
    fn loosely(name: &str) -> String {
        name.replace(['_', '-', ' '], "").to_ascii_lowercase()
    }

    fn ranges(name: &str) -> Option<Vec<(char, char)>> {
        let loose = loosely(name);
        if let Some((_, pattern)) = OF_ANTLR.iter().find(|&&(name, _)| name == loose) {
            return class(pattern);
        }
        let named = |sign: char, name: &str| class(&format!("\\{sign}{{{name}}}"));
        let (key, value) = loose.split_once('=').unwrap_or(("", &loose));
        match (key, value) {
            // No `char` is a surrogate.
            ("" | "gc" | "generalcategory", "cs" | "surrogate") => Some(Vec::new()),
            ("blk" | "block", _) => block(value),
            ("", _) => named('p', name)
                .or_else(|| class(COMPATIBLE.iter().find(|&&(name, _)| name == value)?.1))
                .or_else(|| block(value.strip_prefix("in")?)),
            (_, "y" | "yes" | "t" | "true") => named('p', name).or_else(|| named('p', key)),
            (_, "n" | "no" | "f" | "false") => named('p', name).or_else(|| named('P', key)),
            _ => named('p', name),
        }
    }

    fn class(pattern: &str) -> Option<Vec<(char, char)>> {
        Some(match regex_syntax::parse(pattern).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().map(|it| (it.start(), it.end())).collect()
            }
            // A property of one character.
            HirKind::Literal(literal) => {
                String::from_utf8_lossy(&literal.0).chars().map(|it| (it, it)).collect()
            }
            _ => Vec::new(),
        })
    }

    fn block(name: &str) -> Option<Vec<(char, char)>> {
        if ["highsurrogates", "highprivateusesurrogates", "lowsurrogates"].contains(&name) {
            return Some(Vec::new());
        }
        // Each block begins at a multiple of 16.
        let starts = (0..=u32::from(char::MAX)).step_by(16).filter_map(char::from_u32);
        let block = starts
            .filter_map(|it| {
                unicode_blocks::find_unicode_block(it).filter(|block| block.start() == it.into())
            })
            .find(|it| loosely(it.name()) == name)?;
        Some(vec![(char::from_u32(block.start())?, char::from_u32(block.end())?)])
    }
}
